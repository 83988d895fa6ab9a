/* What the files of the fb model share. */
#ifndef QS_FB_H
#define QS_FB_H

#include "solvers/models/mg1/coxian.h"

enum {
    ARRIVAL_RATE,
    MU1,
    MU2,
    Q,
    LEVELS,
    S0,
    SPEEDS,
    S_MAX,
    POWER_EXPONENT,
    HOLDING_WEIGHT,
    ENERGY_WEIGHT
};
enum {
    MEAN_JOBS,
    MEAN_FOREGROUND,
    MEAN_BACKGROUND,
    RESPONSE_TIME,
    POWER,
    P_EMPTY,
    MEAN_JOBS_FCFS,
    MEAN_JOBS_LAS
};
enum { KERNEL_AREA, SPEED_AREA, POWER_AREA, POINT_AREA, EXTENDED_AREA }; /* of the workspace */

/* A job as the server sees it at top speed. */
QS_INLINE qs_coxian qs_fb_job(const qs_batch *batch, size_t first)
{
    qs_vec top = qs_load_input(batch, S_MAX, first);
    return (qs_coxian){{1 / (qs_load_input(batch, MU1, first) * top),
                        1 / (qs_load_input(batch, MU2, first) * top)},
                       {qs_load_input(batch, Q, first)}};
}

/* ---- Speeds ---- */

/* A value for each point of a batch. If they are all the same, `mask` is 0 and few are stored. */
typedef struct {
    const double *values;
    size_t mask;
} qs_fb_column;

QS_INLINE qs_vec qs_fb_load(qs_fb_column column, size_t first)
{
    return qs_load(column.values + (first & column.mask));
}

typedef struct {
    qs_fb_column speed, draw; /* s_n, and if power is wanted, s_n^alpha */
} qs_fb_gear;

/* Those of levels 0 to K, for points that have the same K; NULL if memory is short. */
const qs_fb_gear *QS_ON_PATH(qs_fb_gears)(const qs_batch *batch, size_t levels,
                                          qs_workspace *workspace);

/* ---- Results ---- */

/* Sums over the chain of probabilities that are not yet normalised. */
typedef struct {
    qs_vec mass, empty, jobs, foreground, background, power;
} qs_fb_sums;

/* The metrics that a cost seldom needs. Kernels have a copy that leaves them out. */
QS_INLINE bool qs_fb_wants_extras(const qs_batch *batch)
{
    return batch->metrics[MEAN_FOREGROUND] || batch->metrics[MEAN_BACKGROUND] ||
           batch->metrics[P_EMPTY];
}

QS_INLINE void qs_fb_report(const qs_batch *batch, size_t first, const qs_fb_sums *sums,
                            qs_vec per_arrival, bool extras)
{
    qs_vec scale = 1 / sums->mass;
    qs_store_metric(batch, MEAN_JOBS, first, sums->jobs * scale);
    qs_store_metric(batch, POWER, first, qs_nan_if_infinite(sums->power * scale));
    qs_store_metric(batch, RESPONSE_TIME, first, sums->jobs * scale * per_arrival);
    if (extras) {
        qs_store_metric(batch, MEAN_FOREGROUND, first, sums->foreground * scale);
        qs_store_metric(batch, MEAN_BACKGROUND, first, sums->background * scale);
        qs_store_metric(batch, P_EMPTY, first, sums->empty * scale);
    }
}

/* ---- Kernels, for points that have the same K ---- */

enum { QS_FB_FEW_LEVELS = 3 };

void QS_ON_PATH(qs_fb_solve_few)(const qs_batch *batch, const qs_fb_gear *gears,
                                 qs_workspace *workspace);
void QS_ON_PATH(qs_fb_solve_many)(const qs_batch *batch, const qs_fb_gear *gears,
                                  qs_workspace *workspace);

/* In the block of points from `first`, solves again in extended precision the stable ones whose bit
 * of `trusted` is clear. */
void QS_ON_PATH(qs_fb_solve_again)(const qs_batch *batch, size_t first, unsigned trusted,
                                   qs_workspace *workspace);

enum { QS_FB_ALL_TRUSTED = (1 << QS_BLOCK) - 1 };

#endif
