/* Single runs of NLopt's local methods. They work in units of `scale` around their start (0 holds a
 * dimension still), and only ever improve `best`, which is judged by the spec's own constraints and
 * not by NLopt's. */
#ifndef QS_LOCAL_H
#define QS_LOCAL_H

#include "engine/refine/slopes.h"

/* SLSQP on one function: QS_OBJECTIVE under the inequalities, or QS_VIOLATION alone. It stays just
 * off the edges that `at` is not on. `at` becomes the point where it stopped, feasible or not. */
void qs_local_follow_slopes(qs_problem *problem, size_t function, const double *scale, double *at,
                            qs_trial *best);

/* Nelder and Mead's simplex from `best`, for functions with kinks. */
void qs_local_simplex(qs_problem *problem, const double *scale, qs_trial *best);

/* How far from an edge, in units of the scale, the first of these stops. */
#define QS_EDGE_GAP 1e-7

#endif
