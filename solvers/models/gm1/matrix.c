#include "solvers/models/gm1/matrix.h"

static size_t doubles_in(const qs_matrix *matrix)
{
    return matrix->rows * matrix->columns * matrix->width;
}

void qs_matrix_fill(const qs_matrix *matrix, double value)
{
    size_t doubles = doubles_in(matrix);
    size_t i = 0;
    for (; i + QS_LANES <= doubles; i += QS_LANES) {
        qs_store(matrix->cells + i, qs_splat(value));
    }
    for (size_t rest = 0; rest < doubles % QS_LANES; rest++) {
        matrix->cells[i + rest] = value;
    }
}

void qs_matrix_set_sum(const qs_matrix *sum, const qs_matrix *a, const qs_matrix *b)
{
    size_t doubles = doubles_in(sum);
#pragma GCC unroll 4
    for (size_t i = 0; i < doubles / QS_LANES * QS_LANES; i += QS_LANES) {
        qs_store(sum->cells + i, qs_load(a->cells + i) + qs_load(b->cells + i));
    }
    for (size_t i = doubles / QS_LANES * QS_LANES; i < doubles; i++) {
        sum->cells[i] = a->cells[i] + b->cells[i];
    }
}

void qs_matrix_copy(const qs_matrix *to, const qs_matrix *from)
{
    if (to->stride == to->columns && from->stride == from->columns) {
        memcpy(to->cells, from->cells, doubles_in(to) * sizeof(double));
        return;
    }
    for (size_t i = 0; i < to->rows; i++) {
        memcpy(qs_cell(to, i, 0), qs_cell(from, i, 0), to->columns * to->width * sizeof(double));
    }
}

/* ---- Products ---- */

enum { TILE_ROWS = 2, TILE_COLUMNS = 4 };

/* Distances in doubles. */
typedef struct {
    size_t product_row, a_row, b_row, depth;
    bool add;
} product_shape;

/* One tile of a product, held in registers. */
QS_INLINE void multiply_tile(double *product, const double *a, const double *b, product_shape shape,
                             size_t rows, size_t columns)
{
    qs_vec sums[TILE_ROWS][TILE_COLUMNS];
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < columns; j++) {
            sums[i][j] = qs_load(a + i * shape.a_row) * qs_load(b + j * QS_LANES);
        }
    }
    for (size_t k = 1; k < shape.depth; k++) {
        a += QS_LANES;
        b += shape.b_row;
        for (size_t i = 0; i < rows; i++) {
            for (size_t j = 0; j < columns; j++) {
                sums[i][j] += qs_load(a + i * shape.a_row) * qs_load(b + j * QS_LANES);
            }
        }
    }
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < columns; j++) {
            double *cell = product + i * shape.product_row + j * QS_LANES;
            qs_store(cell, shape.add ? qs_load(cell) + sums[i][j] : sums[i][j]);
        }
    }
}

QS_INLINE void multiply_rows(double *product, const double *a, const qs_matrix *b,
                             product_shape shape, size_t rows)
{
    const double *cells = b->cells;
    size_t length = b->columns * QS_LANES;
    size_t at = 0;
    for (; at + TILE_COLUMNS * QS_LANES <= length; at += TILE_COLUMNS * QS_LANES) {
        multiply_tile(product + at, a, cells + at, shape, rows, TILE_COLUMNS);
    }
    if (at + 2 * QS_LANES <= length) {
        multiply_tile(product + at, a, cells + at, shape, rows, 2);
        at += 2 * QS_LANES;
    }
    if (at < length) {
        multiply_tile(product + at, a, cells + at, shape, rows, 1);
    }
}

QS_INLINE void multiply(const qs_matrix *product, const qs_matrix *a, const qs_matrix *b, bool add)
{
    if (a->width == 1) {
        qs_dense_multiply(qs_matrix_dense(product), qs_matrix_dense(a), qs_matrix_dense(b), add);
        return;
    }
    product_shape shape = {product->stride * QS_LANES, a->stride * QS_LANES, b->stride * QS_LANES,
                           a->columns, add};
    size_t row = 0;
    for (; row + TILE_ROWS <= a->rows; row += TILE_ROWS) {
        multiply_rows(qs_cell(product, row, 0), qs_cell(a, row, 0), b, shape, TILE_ROWS);
    }
    if (row < a->rows) {
        multiply_rows(qs_cell(product, row, 0), qs_cell(a, row, 0), b, shape, 1);
    }
}

void qs_matrix_multiply(const qs_matrix *product, const qs_matrix *a, const qs_matrix *b)
{
    multiply(product, a, b, false);
}

void qs_matrix_add_product(const qs_matrix *sum, const qs_matrix *a, const qs_matrix *b)
{
    multiply(sum, a, b, true);
}

/* ---- Sums ---- */

QS_INLINE qs_vec row_sum(const qs_matrix *matrix, size_t row)
{
    const double *cells = qs_cell(matrix, row, 0);
    if (matrix->width == 1) {
        return qs_splat(qs_sum(cells, matrix->columns));
    }
    qs_vec sum = qs_load(cells);
    for (size_t j = 1; j < matrix->columns; j++) {
        sum += qs_load(cells + j * QS_LANES);
    }
    return sum;
}

void qs_matrix_add_row_sums(const qs_matrix *sums, const qs_matrix *matrix)
{
    enum { TOGETHER = 4 }; /* rows, so that an addition need not wait for the last */
    size_t i = 0;
    for (; matrix->width > 1 && i + TOGETHER <= matrix->rows; i += TOGETHER) {
        qs_vec sum[TOGETHER];
        for (size_t row = 0; row < TOGETHER; row++) {
            sum[row] = qs_load(qs_cell(sums, i + row, 0));
        }
        for (size_t j = 0; j < matrix->columns; j++) {
            for (size_t row = 0; row < TOGETHER; row++) {
                sum[row] += qs_load(qs_cell(matrix, i + row, j));
            }
        }
        for (size_t row = 0; row < TOGETHER; row++) {
            qs_store(qs_cell(sums, i + row, 0), sum[row]);
        }
    }
    for (; i < matrix->rows; i++) {
        qs_put(sums, i, 0, qs_get(sums, i, 0) + row_sum(matrix, i));
    }
}

qs_vec qs_matrix_sum(const qs_matrix *matrix)
{
    qs_vec sum = {0};
    for (size_t i = 0; i < matrix->rows; i++) {
        sum += row_sum(matrix, i);
    }
    return sum;
}
