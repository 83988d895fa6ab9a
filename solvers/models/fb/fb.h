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

/* A job as the server sees it at top speed. */
QS_INLINE qs_coxian qs_fb_job(const qs_batch *batch, size_t first)
{
    qs_vec top = qs_load_input(batch, S_MAX, first);
    return (qs_coxian){{1 / (qs_load_input(batch, MU1, first) * top),
                        1 / (qs_load_input(batch, MU2, first) * top)},
                       {qs_load_input(batch, Q, first)}};
}

/* The kernel for points that have the same K. It has workspace area 0. */
void QS_ON_PATH(qs_fb_solve_columns)(const qs_batch *batch, qs_workspace *workspace);

/* Solves one point in extended precision. It has workspace areas 1 and 2. */
void QS_ON_PATH(qs_fb_solve_extended)(const qs_batch *batch, size_t point, qs_workspace *workspace);

#endif
