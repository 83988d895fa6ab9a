/* The point to simulate, with its parameters by their canonical names. */
#ifndef QS_SUBJECT_H
#define QS_SUBJECT_H

#include "solvers/model.h"

typedef struct {
    const qs_model *model;
    const qs_batch *batch; /* its first point, which is neither invalid nor unstable */
} qs_subject;

/* NaN if it was not given and its default is left to the model. */
double qs_subject_value(const qs_subject *point, const char *name);
size_t qs_subject_whole(const qs_subject *point, const char *name);
bool qs_subject_has_label(const qs_subject *point, const char *name, const char *label);

/* Member `n` of a family, or NaN if it was not given. */
double qs_subject_member(const qs_subject *point, const char *family, size_t n);

#endif
