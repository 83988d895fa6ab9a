/* The methods of solvers/models/srpt/roots.c and two_levels.c. */
#include "srpt.h"

enum { TERMS = 18 };

static double root_of(const double coefficients[TERMS + 1], double theta)
{
    for (;;) {
        double value = 0;
        double slope = 0;
        for (int m = TERMS; m >= 0; m--) {
            slope = slope * theta + value;
            value = value * theta + coefficients[m];
        }
        double fall = value / slope;
        theta -= fall;
        if (!(fall > 3e-9 * theta)) {
            return theta;
        }
    }
}

void scalar_srpt_prepare(scalar_srpt_scenario *scenario, double arrival_rate, double mu_max,
                         double mean_size, int max_size)
{
    double weight[SCALAR_SRPT_LARGEST + 1] = {0, 1};
    double total = 1;
    for (int size = 2; size <= max_size; size++) {
        weight[size] = weight[size - 1] * (1 - 1 / mean_size);
        total += weight[size];
    }
    double above[SCALAR_SRPT_LARGEST + 1] = {0};
    double excess[SCALAR_SRPT_LARGEST + 1] = {0};
    double triangular = 0;
    for (int j = max_size - 1; j >= 0; j--) {
        above[j] = above[j + 1] + weight[j + 1] / total;
        excess[j] = excess[j + 1] + above[j];
        triangular += excess[j];
    }
    scenario->largest = max_size;
    scenario->arrival_rate = arrival_rate;
    scenario->mu_max = mu_max;
    scenario->mean_size = excess[0];
    scenario->triangular = triangular;

    double coefficients[TERMS + 1] = {0};
    for (int j = 0; j < max_size; j++) {
        double bigger = arrival_rate * above[j];
        coefficients[0] = -bigger;
        coefficients[1] = mu_max - arrival_rate * (excess[0] - excess[j]);
        scenario->theta[j] = root_of(coefficients, bigger / (coefficients[1] + j * bigger));
        for (int m = TERMS; m >= 2; m--) {
            coefficients[m] += coefficients[m - 1];
        }
    }
}

double scalar_srpt_cost(const scalar_srpt_scenario *scenario, double mu1, double energy_weight)
{
    double mu_max = scenario->mu_max;
    double feedback = (mu_max - mu1) / mu1;
    double sums[TERMS] = {mu_max / mu1};
    double empty = 1;
    double alone = 0;
    double alone_tasks = 0;
    for (int j = 0; j < scenario->largest; j++) {
        double theta = scenario->theta[j];
        double x = 0;
        for (int m = TERMS - 1; m > 0; m--) {
            x = (x + sums[m]) * theta;
            sums[m] += sums[m - 1];
        }
        x = (x + sums[0]) * theta;
        sums[0] += feedback * x;
        alone += x;
        alone_tasks += (j + 1) * x;
        if (alone > 1e60) {
            for (int m = 0; m < TERMS; m++) {
                sums[m] /= alone;
            }
            empty /= alone;
            alone_tasks /= alone;
            alone = 1;
        }
    }
    double work = scenario->arrival_rate * scenario->mean_size;
    double share = (mu_max - work) / (mu_max * empty + (mu_max - mu1) * alone);
    double slow = (empty + alone) * share;
    double tasks =
        ((mu_max - mu1) * alone_tasks * share + scenario->arrival_rate * scenario->triangular) /
        (mu_max - work);
    return tasks + energy_weight * (slow * mu1 * mu1 + (1 - slow) * mu_max * mu_max);
}
