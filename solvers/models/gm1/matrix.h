/* The matrices of several points at once, or of one.
 *
 * A cell holds `width` doubles. Small chains take a point a lane (width QS_LANES); large ones take
 * one point (width 1) and multiply on BLAS. A cell is read as a qs_vec either way, with a lone
 * point in every lane, so each algorithm is written once. */
#ifndef QS_GM1_MATRIX_H
#define QS_GM1_MATRIX_H

#include "solvers/lanes.h"
#include "solvers/numerics/dense.h"

typedef struct {
    double *cells; /* row-major */
    size_t rows, columns, stride, width;
} qs_matrix;

/* Free memory. A function that takes it by value gives back what it used when it returns. */
typedef struct {
    double *next;
    size_t width;
} qs_stack;

enum { QS_MATRIX_PADDING = QS_ALIGNMENT / sizeof(double) };

/* Its cells are not set. */
QS_INLINE qs_matrix qs_matrix_take(qs_stack *stack, size_t rows, size_t columns)
{
    qs_matrix matrix = {stack->next, rows, columns, columns, stack->width};
    size_t doubles = rows * columns * stack->width;
    stack->next += (doubles + QS_MATRIX_PADDING - 1) / QS_MATRIX_PADDING * QS_MATRIX_PADDING;
    return matrix;
}

QS_INLINE double *qs_cell(const qs_matrix *matrix, size_t row, size_t column)
{
    return matrix->cells + (row * matrix->stride + column) * matrix->width;
}

/* A view, which shares its cells. */
QS_INLINE qs_matrix qs_matrix_part(const qs_matrix *matrix, size_t row, size_t column, size_t rows,
                                   size_t columns)
{
    return (qs_matrix){qs_cell(matrix, row, column), rows, columns, matrix->stride, matrix->width};
}

/* The matrix of a lone point. */
QS_INLINE qs_dense qs_matrix_dense(const qs_matrix *matrix)
{
    return (qs_dense){matrix->cells, matrix->rows, matrix->columns, matrix->stride};
}

QS_INLINE qs_vec qs_get(const qs_matrix *matrix, size_t row, size_t column)
{
    const double *cell = qs_cell(matrix, row, column);
    return matrix->width == 1 ? qs_splat(*cell) : qs_load(cell);
}

QS_INLINE void qs_put(const qs_matrix *matrix, size_t row, size_t column, qs_vec value)
{
    double *cell = qs_cell(matrix, row, column);
    if (matrix->width == 1) {
        *cell = value[0];
    } else {
        qs_store(cell, value);
    }
}

/* to += factor * from, over a run of whole cells. Only a lone point can leave a remainder. */
QS_INLINE void qs_add_scaled(double *to, qs_vec factor, const double *from, size_t doubles)
{
    size_t i = 0;
    for (; i + QS_LANES <= doubles; i += QS_LANES) {
        qs_store(to + i, qs_load(to + i) + factor * qs_load(from + i));
    }
    for (size_t rest = 0; rest < doubles % QS_LANES; rest++) {
        to[i + rest] += factor[0] * from[i + rest];
    }
}

#define qs_matrix_fill QS_ON_PATH(qs_matrix_fill)
#define qs_matrix_copy QS_ON_PATH(qs_matrix_copy)
#define qs_matrix_set_sum QS_ON_PATH(qs_matrix_set_sum)
#define qs_matrix_multiply QS_ON_PATH(qs_matrix_multiply)
#define qs_matrix_add_product QS_ON_PATH(qs_matrix_add_product)
#define qs_matrix_add_row_sums QS_ON_PATH(qs_matrix_add_row_sums)
#define qs_matrix_sum QS_ON_PATH(qs_matrix_sum)

void qs_matrix_copy(const qs_matrix *to, const qs_matrix *from);

/* These two take no matrix with gaps between its rows. `sum` may be `a`. */
void qs_matrix_fill(const qs_matrix *matrix, double value);
void qs_matrix_set_sum(const qs_matrix *sum, const qs_matrix *a, const qs_matrix *b);

/* The result must not share cells with a factor. */
void qs_matrix_multiply(const qs_matrix *product, const qs_matrix *a, const qs_matrix *b);
void qs_matrix_add_product(const qs_matrix *sum, const qs_matrix *a, const qs_matrix *b);

/* `sums` is a column. */
void qs_matrix_add_row_sums(const qs_matrix *sums, const qs_matrix *matrix);
qs_vec qs_matrix_sum(const qs_matrix *matrix);

QS_INLINE void qs_matrix_add(const qs_matrix *to, const qs_matrix *from)
{
    qs_matrix_set_sum(to, to, from);
}

QS_INLINE qs_matrix qs_matrix_zero(qs_stack *stack, size_t rows, size_t columns)
{
    qs_matrix matrix = qs_matrix_take(stack, rows, columns);
    qs_matrix_fill(&matrix, 0);
    return matrix;
}

QS_INLINE qs_matrix qs_matrix_clone(qs_stack *stack, const qs_matrix *from)
{
    qs_matrix matrix = qs_matrix_take(stack, from->rows, from->columns);
    qs_matrix_copy(&matrix, from);
    return matrix;
}

QS_INLINE qs_matrix qs_matrix_product(qs_stack *stack, const qs_matrix *a, const qs_matrix *b)
{
    qs_matrix product = qs_matrix_take(stack, a->rows, b->columns);
    qs_matrix_multiply(&product, a, b);
    return product;
}

QS_INLINE qs_matrix qs_matrix_row_sums(qs_stack *stack, const qs_matrix *matrix)
{
    qs_matrix sums = qs_matrix_zero(stack, matrix->rows, 1);
    qs_matrix_add_row_sums(&sums, matrix);
    return sums;
}

QS_INLINE qs_vec qs_matrix_dot(const qs_matrix *row, const qs_matrix *column)
{
    qs_vec sum = {0};
    for (size_t i = 0; i < row->columns; i++) {
        sum += qs_get(row, 0, i) * qs_get(column, i, 0);
    }
    return sum;
}

QS_INLINE void qs_matrix_swap(qs_matrix *a, qs_matrix *b)
{
    qs_matrix kept = *a;
    *a = *b;
    *b = kept;
}

#endif
