/* The point to simulate, with its parameters by their canonical names. */
#ifndef QS_SIMULATE_POINT_H
#define QS_SIMULATE_POINT_H

#include "solvers/model.h"

typedef struct {
    const qs_model *model;
    const qs_batch *batch; /* its first point, which is neither invalid nor unstable */
} qs_point;

/* NaN if it was not given and its default is left to the model. */
double qs_point_value(const qs_point *point, const char *name);
size_t qs_point_whole(const qs_point *point, const char *name);
bool qs_point_has_label(const qs_point *point, const char *name, const char *label);

/* Member `n` of a family, or NaN if it was not given. */
double qs_point_member(const qs_point *point, const char *family, size_t n);

#endif
