/* What the caller has said about a set of points. */
#ifndef QS_PROBLEM_H
#define QS_PROBLEM_H

#include "library/qsweep.h"
#include "solvers/parameters.h"

typedef struct {
    qs_binding binding;
    const double *values; /* the caller's array, or NULL for `number` at every point */
    ptrdiff_t stride;
    double number;
} qs_source;

struct qsweep_problem {
    const qs_model *model;
    qs_source *sources;
    size_t source_count;
    double **outputs; /* by metric, then the cost; NULL if not wanted */
    qs_size_table sizes;
    qs_structure structure;
    qsweep_error error;
    char message[1024];
};

static inline double qs_source_value(const qs_source *source, size_t point)
{
    return source->values ? source->values[(ptrdiff_t)point * source->stride] : source->number;
}

/* NULL if the caller has not set it. */
qs_source *qs_problem_source(const qsweep_problem *problem, qs_binding binding);

qsweep_error qs_problem_error(const qsweep_problem *problem);

/* Each records an error and returns it. */
qsweep_error qs_problem_refuse(qsweep_problem *problem, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
qsweep_error qs_problem_out_of_memory(qsweep_problem *problem);

#endif
