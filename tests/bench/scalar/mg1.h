/* M/G/1 under LAS with two phases, one point at a time in plain C: the baseline for
 * the benchmark. */
#ifndef QS_BENCH_SCALAR_MG1_H
#define QS_BENCH_SCALAR_MG1_H

/* mean_jobs; NaN if unstable. */
double scalar_mg1_las_jobs(double arrival_rate, double mu1, double mu2, double q);

#endif
