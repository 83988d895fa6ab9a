/* One refinement: a scenario and a discrete policy, as a function of the continuous policy axes. */
#ifndef QS_PROBLEM_H
#define QS_PROBLEM_H

#include "engine/evaluator.h"

typedef struct {
    size_t axis;
    const qs_axis *of;
    double low, high;
} qs_dimension;

/* How good a point is. Feasible ones have no violation, and compare by objective; the others
 * compare by violation, which is infinite where the model or an expression has no value. */
typedef struct {
    double violation, objective;
} qs_merit;

static inline bool qs_merit_beats(qs_merit a, qs_merit b)
{
    return a.violation < b.violation ||
           (a.violation == 0 && b.violation == 0 && a.objective < b.objective);
}

typedef struct {
    double at[QS_MAX_AXES]; /* by dimension */
    qs_merit merit;
} qs_trial;

#define QS_NO_TRIAL ((qs_trial){.merit = {INFINITY, NAN}})

typedef struct {
    const qs_job *job;
    qs_evaluator *evaluator;
    qs_dimension dimensions[QS_MAX_AXES];
    size_t dimension_count;
    qs_nodes inequalities; /* the conditions that a search can follow by their slopes */
    bool has_kinks;        /* min, max, abs, floor or ceil lies between the axes and the answer */

    uint64_t scenario, discrete;
    uint64_t seen; /* the statuses met so far, a bit each */

    /* Of the points evaluated last. A point's functions are its objective, its violation, and for
     * each inequality how far its left side exceeds its right. */
    qs_merit *merits;
    double *functions;
    size_t function_count, room;
} qs_problem;

enum { QS_OBJECTIVE, QS_VIOLATION, QS_FIRST_EXCESS };

qs_problem qs_problem_create(const qs_job *job, qs_stage *model);
void qs_problem_free(qs_problem *problem);

/* `discrete` is an index of the policy axes that are not continuous. */
void qs_problem_select(qs_problem *problem, uint64_t scenario, uint64_t discrete);

/* Evaluates points of `dimension_count` values each, and lets each challenge `best` unless that is
 * NULL. */
void qs_problem_evaluate(qs_problem *problem, size_t count, const double *points, qs_trial *best);

#endif
