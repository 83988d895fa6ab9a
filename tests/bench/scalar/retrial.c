#include "retrial.h"

/* The recursion of solvers/models/retrial/retrial.h, with the setup terms summed in closed form. */
double scalar_retrial_cost(const scalar_retrial_point *point, double energy_weight)
{
    double lambda = point->arrival_rate;
    double load = lambda / point->mu;
    double wait = lambda / point->retrial_rate;
    double x = lambda / point->setup_rate;
    double decay = 1 / (1 + x);
    double off = 1 / (1 + lambda / point->timeout_rate);
    double busy = load;
    double setup = off * x * decay;
    double all_busy = busy;
    double all_idle = 1 - off;
    double orbit = 0;
    double energy = busy;
    double over_n = 1;
    for (int step = 1;; step++) {
        double n = step;
        double over_next = 1 / (n + 1);
        double a = point->linear ? wait * over_n : wait;
        double c = load * (1 + a) * over_next;
        double held = busy + setup;
        double idle = a * held;
        busy = c * held;
        setup -= decay * setup;
        over_n = over_next;
        all_busy += busy;
        all_idle += idle;
        orbit += n * (idle + busy);
        energy += (n + 1) * (n + 1) * busy;
        if (all_busy > 0x1p500) {
            busy *= 0x1p-500;
            setup *= 0x1p-500;
            off *= 0x1p-500;
            all_busy *= 0x1p-500;
            all_idle *= 0x1p-500;
            orbit *= 0x1p-500;
            energy *= 0x1p-500;
        }
        double reach = n + 1 + x;
        if (c < 1 && c * (busy + (1 + x) * setup) * reach * reach < 1e-15 * (1 - c) * energy) {
            break;
        }
    }
    double all_setup = off * x;
    double drawn = energy + point->setup_power * all_setup + point->idle_power * all_idle;
    return (orbit + all_setup * x + energy_weight * point->mu * point->mu * drawn) /
           (off + all_idle + all_busy + all_setup);
}
