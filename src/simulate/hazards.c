#include "simulate/hazards.h"

static const double POWER_JUMP = 100;
static const double NOTICEABLE = 0.003;

size_t qs_highest_hazard(const double *speed, const double *power, size_t top, double demand)
{
    size_t level = top;
    while (level > 0 && speed[level] > demand && power[level] <= POWER_JUMP * power[level - 1]) {
        level--;
    }
    return level;
}

size_t qs_last_that_weighs(const double *weights, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += weights[i];
    }
    size_t last = count - 1;
    for (double tail = weights[last]; last > 0 && tail < NOTICEABLE * sum;) {
        tail += weights[--last];
    }
    return last;
}
