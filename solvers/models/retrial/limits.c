/* The two ways in which the series of retrial.h grows too long to sum term by term. In both, the
 * terms are then so smooth in n that calculus gives their sums to full accuracy. */
#include "solvers/models/retrial/retrial.h"

/* The orbit is all but normal about the n at which c_n = 1, and is never small enough for a setup.
 * The slope and curvature of log c_n there give its variance and skew, which leaves a relative
 * error of the order of 1 / n^2. */
void QS_ON_PATH(qs_retrial_far_peak)(const ratios *r, double exponent, size_t lane,
                                     series_sums *sums)
{
    double half = (r->single[lane] - 1) / 2;
    double peak = half + sqrt(half * half + r->paired[lane]);
    double rise = r->single[lane] / peak;
    double spread = 1 / (2 - rise); /* the variance over the mean */
    double mean = peak - 0.5 + spread * spread * (1 - rise * rise / 2);
    double variation = spread / mean;
    sums->busy[lane] = 1;
    sums->orbit[lane] = mean;
    sums->energy[lane] = pow(mean + 1, exponent) * exp(exponent * (exponent - 1) / 2 * variation);
    sums->held[lane] = (1 + variation) / (mean + 1);
}

typedef struct {
    double single, paired, exponent;
    double setup; /* the term at SMOOTH_FROM */
    double delay;
    double busy, orbit, energy, held;
} tail;

static double ratio_at(const tail *t, double n)
{
    return (t->single + t->paired / n) / (n + 1);
}

/* Adds `weight` times the terms at a real n. So far past the peak, all that is busy comes from
 * recent setup terms, by the recursion unrolled. */
static void add_at(tail *t, double n, double weight)
{
    double part = t->setup * exp((SMOOTH_FROM + 1 - n) * log1p(1 / t->delay));
    double held = part;
    for (int back = 1; part > 1e-17 * held; back++) {
        part *= ratio_at(t, n - back) * (1 + 1 / t->delay);
        held += part;
    }
    double busy = weight * ratio_at(t, n) * held;
    t->busy += busy;
    t->orbit += n * busy;
    t->energy += qs_scalar_pow(n + 1, t->exponent) * busy;
    t->held += weight * held / n;
}

/* By the Euler-Maclaurin formula, the rest of a sum is the integral from half a step on and 1/24 of
 * the slope there. The trapezoidal rule in the logarithm of the distance is exact to rounding. */
void QS_ON_PATH(qs_retrial_slow_tail)(const ratios *r, double exponent, size_t lane, double setup,
                                      series_sums *sums)
{
    const double step = 0.125;
    tail t = {r->single[lane], r->paired[lane], exponent, setup, r->delay[lane]};
    add_at(&t, SMOOTH_FROM + 1, 1.0 / 24);
    add_at(&t, SMOOTH_FROM, -1.0 / 24);
    double farthest = log(100 * t.delay);
    for (int node = -240; node * step < farthest; node++) {
        double distance = exp(node * step);
        add_at(&t, SMOOTH_FROM + 0.5 + distance, step * distance);
    }
    sums->busy[lane] += t.busy;
    sums->orbit[lane] += t.orbit;
    sums->energy[lane] += t.energy;
    sums->held[lane] += t.held;
}
