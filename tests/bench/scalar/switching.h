/* The switching model in plain scalar C, for the benchmark to compare with. */
#ifndef QS_BENCH_SCALAR_SWITCHING_H
#define QS_BENCH_SCALAR_SWITCHING_H

#include <stdbool.h>

typedef struct {
    double arrival_rate, mu1, mu2, p1, p2;
    double idle_power, low_power, high_power;
} scalar_switching_point;

/* False if the point has no steady state. */
bool scalar_switching(const scalar_switching_point *point, double *mean_jobs, double *power);

#endif
