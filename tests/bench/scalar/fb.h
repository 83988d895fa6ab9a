/* The foreground-background queue, one point at a time in plain C: the baseline for
 * the benchmark. */
#ifndef QS_BENCH_SCALAR_FB_H
#define QS_BENCH_SCALAR_FB_H

enum { SCALAR_FB_MOST_LEVELS = 16 };

/* The speeds with 1 to K - 1 jobs are positive; s0 is 0 and s_max is 1. */
typedef struct {
    double arrival_rate, mu1, mu2, q;
    int levels;                           /* K */
    double speeds[SCALAR_FB_MOST_LEVELS]; /* s1 is speeds[1] */
} scalar_fb_point;

/* mean_jobs + energy_weight * power, with a power exponent of 2; NaN if unstable. */
double scalar_fb_cost(const scalar_fb_point *point, double energy_weight);

#endif
