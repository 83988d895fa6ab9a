/* The exact SRPT model at K = 2, one point at a time in plain C: the baseline for the benchmark. */
#ifndef QS_BENCH_SCALAR_SRPT_H
#define QS_BENCH_SCALAR_SRPT_H

enum { SCALAR_SRPT_LARGEST = 1000 };

/* All that does not depend on mu1. */
typedef struct {
    int largest;
    double arrival_rate, mu_max;
    double mean_size, triangular;
    double theta[SCALAR_SRPT_LARGEST];
} scalar_srpt_scenario;

/* For geometric sizes and a stable load. */
void scalar_srpt_prepare(scalar_srpt_scenario *scenario, double arrival_rate, double mu_max,
                         double mean_size, int max_size);

/* mean_tasks + energy_weight * power, with a power exponent of 2. */
double scalar_srpt_cost(const scalar_srpt_scenario *scenario, double mu1, double energy_weight);

#endif
