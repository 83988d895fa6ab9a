/* A retrial queue with speed scaling, setup and deactivation (Phung-Duc, Rogiest and Wittevrongel,
 * "Single server retrial queues with speed scaling", sections 2 to 7).
 *
 * With n jobs in orbit the server is idle, busy (at rate (n + 1) mu) or in setup; with none it may
 * also be off. One recursion of positive terms, as in the paper's section 8, covers all six of its
 * models. Let x = lambda / alpha, and a_n = lambda / (the retrial rate with n in orbit). Up to a
 * common factor,
 *
 *     off = beta / (lambda + beta),  idle_0 = 1 - off,  busy_0 = lambda / mu,
 *     setup_n = off (x / (1 + x))^(n + 1),
 *     idle_n = a_n (busy_(n-1) + setup_(n-1)),
 *     busy_n = c_n (busy_(n-1) + setup_(n-1)),  where c_n = (lambda / mu) (1 + a_n) / (n + 1).
 */
#ifndef QS_RETRIAL_H
#define QS_RETRIAL_H

#include "solvers/lanes.h"

enum {
    ARRIVAL_RATE,
    MU,
    RETRIAL_RATE,
    RETRIALS,
    SETUP_RATE,
    TIMEOUT_RATE,
    POWER_EXPONENT,
    SETUP_POWER,
    IDLE_POWER,
    INPUTS,
    HOLDING_WEIGHT = INPUTS,
    ENERGY_WEIGHT,
};

enum {
    MEAN_ORBIT,
    MEAN_JOBS,
    RESPONSE_TIME,
    POWER,
    P_BUSY,
    P_SETUP,
    P_IDLE,
    P_OFF,
    CYCLE_RATE,
    METRICS,
};

enum { LINEAR, CONSTANT };

/* Terms are summed for a group of points at once: two vectors hide each other's latency. */
enum { WAYS = 2, GROUP = WAYS * QS_LANES };

/* With a larger x, the terms beyond SMOOTH_FROM are left to limits.c. */
#define SLOW_SETUP 1000
enum { SMOOTH_FROM = 8192 };

/* What the recursion needs. c_n = `single` / (n + 1) + `paired` / (n (n + 1)) under both retrial
 * rules, so lanes may mix them freely. */
typedef struct {
    qs_mask linear;
    qs_vec load;  /* lambda / mu */
    qs_vec wait;  /* lambda / nu */
    qs_vec delay; /* x */
    qs_vec single, paired;
    qs_vec off, idle;
} ratios;

QS_INLINE ratios ratios_at(const qs_batch *batch, size_t first)
{
    qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, first);
    qs_vec patience = lambda / qs_load_input(batch, TIMEOUT_RATE, first);
    ratios r = {.linear = qs_load_input(batch, RETRIALS, first) == (double)LINEAR,
                .load = lambda / qs_load_input(batch, MU, first),
                .wait = lambda / qs_load_input(batch, RETRIAL_RATE, first),
                .delay = lambda / qs_load_input(batch, SETUP_RATE, first),
                .off = 1 / (1 + patience)};
    r.idle = qs_select(r.off > 0, patience * r.off, qs_splat(1));
    r.delay = qs_select(r.off > 0, r.delay, qs_splat(0));
    r.single = qs_select(r.linear, r.load, r.load + r.load * r.wait);
    r.paired = qs_select(r.linear, r.load * r.wait, qs_splat(0));
    return r;
}

/* Whether c_n is still above 1 at so large an n that limits.c can do without the terms. */
QS_INLINE qs_mask has_far_peak(const ratios *r, qs_vec exponent)
{
    qs_vec n = 2e6 * (2 + exponent);
    return ~(r->single * n + r->paired <= n * n);
}

/* Roughly. The tail of a setup does not count beneath a high peak. */
QS_INLINE qs_vec terms_expected(const ratios *r, qs_vec exponent)
{
    qs_vec peak = 0.5 * r->single + qs_sqrt(0.25 * r->single * r->single + r->paired);
    qs_vec tail = qs_select(r->delay < SLOW_SETUP, 40 * r->delay, qs_splat(SMOOTH_FROM));
    qs_vec terms = peak + 9 * qs_sqrt(peak) + qs_select(peak < 500, tail, qs_splat(0));
    return 8 + qs_select(has_far_peak(r, exponent), qs_splat(0), terms);
}

/* Sums over the orbit's sizes, which share a factor that keeps them within range. */
typedef struct {
    qs_vec busy;   /* busy_n */
    qs_vec orbit;  /* n busy_n */
    qs_vec energy; /* (n + 1)^sigma busy_n */
    qs_vec held;   /* (busy_n + setup_n) / (n + 1) */
} series_sums;

typedef struct {
    series_sums sums;
    qs_vec factor; /* NaN if the sums are beyond the range of a double */
} series_result;

typedef struct term_table term_table;

/* The coefficients of the first terms for one power exponent; NULL if memory is short. */
term_table *QS_ON_PATH(qs_retrial_table)(qs_workspace *workspace);

/* Sums the series of a group of points with one power exponent. */
void QS_ON_PATH(qs_retrial_sum)(term_table *table, double exponent, const ratios group[WAYS],
                                series_result results[WAYS]);

/* Sets the sums of one lane; their factor is 0. */
void QS_ON_PATH(qs_retrial_far_peak)(const ratios *r, double exponent, size_t lane,
                                     series_sums *sums);

/* Adds to one lane all terms beyond n = SMOOTH_FROM, whose setup term is given. */
void QS_ON_PATH(qs_retrial_slow_tail)(const ratios *r, double exponent, size_t lane, double setup,
                                      series_sums *sums);

void QS_ON_PATH(qs_retrial_solve)(const qs_batch *batch, qs_workspace *workspace);

enum { TABLE_AREA, QUEUE_AREA };

#endif
