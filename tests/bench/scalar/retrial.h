/* The retrial queue, one point at a time in plain C: the baseline for the benchmark. */
#ifndef QS_BENCH_SCALAR_RETRIAL_H
#define QS_BENCH_SCALAR_RETRIAL_H

#include <stdbool.h>

typedef struct {
    double arrival_rate, mu, retrial_rate;
    bool linear;
    double setup_rate, timeout_rate;
    double setup_power, idle_power;
} scalar_retrial_point;

/* mean_orbit + energy_weight * power, with a power exponent of 2. */
double scalar_retrial_cost(const scalar_retrial_point *point, double energy_weight);

#endif
