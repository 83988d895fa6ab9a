/* The operations of expressions over padded arrays, with the bits that qs_op_apply gives. */
#ifndef QS_OPERATIONS_H
#define QS_OPERATIONS_H

#include "expr/program.h"

typedef struct {
    void (*apply)(qs_op op, size_t count, const double *left, const double *right, double *out);
    void (*fill)(size_t count, double value, double *out); /* exactly `count` values */
} qs_operations;

#endif
