/* Shortest remaining tasks first, with K frequency levels (Marin, Mitrani, Elahi and Williamson,
 * "Control and optimization of the SRPT service policy by frequency scaling").
 *
 * A job is a random number of exponential tasks, and the job with the fewest left is served: at
 * rate mu_m with m < K jobs present, and at the top rate from K on. The paper's (4) and (6) give
 * every metric from the states with fewer than K jobs, and each method finds those by taking the
 * sizes j = 1, 2, ... in turn: two_levels.c for K = 2, and ladder.c for any K.
 *
 * Here all rates are in units of the top rate. */
#ifndef QS_SRPT_H
#define QS_SRPT_H

#include "solvers/lanes.h"
#include "solvers/numerics/job_sizes.h"

enum {
    ARRIVAL_RATE,
    LEVELS,
    MU,
    MU_MAX,
    SIZES,
    MEAN_SIZE,
    MAX_SIZE,
    POWER_EXPONENT,
    METHOD,
    HOLDING_WEIGHT,
    ENERGY_WEIGHT,
};

enum { MEAN_TASKS, POWER, P_EMPTY, P_TOP_SPEED, LARGEST_JOB_TIME, METRICS };
enum { EXACT, APPROX };
enum { MOST_LEVELS = 8 };
enum { SIZES_AREA, ROOTS_AREA, LADDER_AREA, PROFILES_AREA, ALONE_AREA };

/* Stable points with one law of sizes, one K and one method, a point a lane. */
typedef struct {
    const qs_job_sizes *sizes;
    size_t levels; /* at least 2 */
    bool exact;
    qs_vec lambda;
    qs_vec slack;                 /* 1 - load */
    qs_vec rate[MOST_LEVELS];     /* by number of jobs, from 1 to K - 1 */
    qs_vec short_by[MOST_LEVELS]; /* 1 - rate */
} point_group;

/* The states with m < K jobs, up to one factor. */
typedef struct {
    qs_vec time[MOST_LEVELS];  /* their probability */
    qs_vec tasks[MOST_LEVELS]; /* the same, weighted by the tasks left */
    /* That of one job, weighted at size s by P(S = s | S >= s). By the paper's (7), mu_1 times this
     * is the rate at which the largest job is replaced. */
    qs_vec spells;
} tally;

/* ---- roots.c ---- */

/* For each size j below the largest, the root z = 1 / (1 + theta) of the paper's d_j, as the first
 * K - 1 terms of a series. With K > 2 as many terms of z^-j - 1 follow. */
static inline size_t root_stride(size_t levels)
{
    return levels == 2 ? 1 : 2 * (levels - 1);
}

/* The lower rates play no part, and the roots are kept for as long as the others stay the same.
 * NULL if memory is short. */
const qs_vec *QS_ON_PATH(qs_srpt_roots)(const point_group *group, qs_workspace *workspace);

/* ---- two_levels.c ---- */

/* If `alone` is not NULL, it gets lane 0's terms of time[1], by size. */
void QS_ON_PATH(qs_srpt_two_exact)(const point_group *group, const qs_vec *roots, tally *low,
                                   double *alone);
void QS_ON_PATH(qs_srpt_two_approx)(const point_group *group, tally *result);

/* ---- ladder.c ---- */

/* `roots` is for the exact method. A `noise` above 0 adds that share of every sum in which terms
 * cancel, to show what rounding can do. Returns false if memory is short. */
bool QS_ON_PATH(qs_srpt_ladder)(const point_group *group, const qs_vec *roots, double noise,
                                qs_workspace *workspace, tally *low);

/* ---- kernel.c ---- */

void QS_ON_PATH(qs_srpt_solve)(const qs_batch *batch, qs_workspace *workspace);

/* Fills every lane with the first point, which is ok, and gives the probabilities of 0 to K - 1
 * jobs and of K or more. Returns false if memory is short. */
bool QS_ON_PATH(qs_srpt_solve_first)(const qs_batch *batch, qs_workspace *workspace,
                                     point_group *group, double jobs[MOST_LEVELS + 1]);

static inline qs_size_source size_source_at(const qs_batch *batch, size_t point)
{
    return (qs_size_source){qs_size_table_at(batch->structure, qs_values(batch, SIZES)[point]),
                            qs_values(batch, MEAN_SIZE)[point], qs_values(batch, MAX_SIZE)[point]};
}

#endif
