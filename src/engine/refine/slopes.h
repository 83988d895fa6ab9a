/* A problem's functions and their slopes at one point, by differences, all in one batch. */
#ifndef QS_SLOPES_H
#define QS_SLOPES_H

#include "engine/refine/problem.h"

typedef struct {
    bool has_value; /* the model and the expressions have one at this point */
    double *values; /* by function */
    double *slopes; /* by function and dimension, for a step of one `scale` */
} qs_slopes;

qs_slopes qs_slopes_create(const qs_problem *problem);
void qs_slopes_free(qs_slopes *slopes);

/* Never leaves the box. Every point that it evaluates challenges `best`. */
void qs_slopes_at(qs_problem *problem, const double *at, const double *scale, qs_trial *best,
                  qs_slopes *slopes);

#endif
