#include "simulate/hazards.h"

static const double SAFE_MARGIN = 3;
static const double POWER_JUMP = 100;
static const double NOTICEABLE = 0.003;

size_t qs_highest_hazard(const double *speed, const double *power, size_t top, double demand)
{
    size_t hazard = 0;
    double fastest = 0;
    for (size_t level = 1; level <= top; level++) {
        double safe = speed[level] < fastest ? SAFE_MARGIN * demand : demand;
        if (speed[level] <= safe || power[level] > POWER_JUMP * power[level - 1]) {
            hazard = level;
        }
        fastest = speed[level] > fastest ? speed[level] : fastest;
    }
    return hazard;
}

size_t qs_last_that_weighs(const double *weights, size_t count, double magnified)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += weights[i];
    }
    size_t last = count - 1;
    for (double tail = weights[last]; last > 0 && magnified * tail < NOTICEABLE * sum;) {
        tail += weights[--last];
    }
    return last;
}
