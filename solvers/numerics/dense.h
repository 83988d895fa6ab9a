/* Parts of row-major matrices, and the work on them that is too light for BLAS. */
#ifndef QS_DENSE_H
#define QS_DENSE_H

#include "solvers/numerics/lapack.h"

static inline double *qs_row(qs_dense matrix, size_t row)
{
    return matrix.cells + row * matrix.stride;
}

static inline qs_dense qs_dense_part(qs_dense matrix, size_t row, size_t column, size_t rows,
                                     size_t columns)
{
    return (qs_dense){qs_row(matrix, row) + column, rows, columns, matrix.stride};
}

/* A matrix at `*memory`, which moves past it. */
static inline qs_dense qs_dense_take(double **memory, size_t rows, size_t columns)
{
    qs_dense matrix = {*memory, rows, columns, columns};
    *memory += rows * columns;
    return matrix;
}

/* In these, `to` must not overlap `from`. */
void qs_dense_clear(qs_dense to);
void qs_dense_copy(qs_dense to, qs_dense from);
void qs_dense_add(qs_dense to, qs_dense from);

double qs_sum(const double *values, size_t count);

/* Probabilities that die away pass through the subnormal numbers, on which some processors are a
 * hundred times slower. Between these two calls this thread takes them for zero. */
unsigned qs_flush_subnormals(void);
void qs_restore_subnormals(unsigned saved);

#endif
