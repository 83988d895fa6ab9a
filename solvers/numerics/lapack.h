/* Row-major matrices on BLAS and LAPACKE. */
#ifndef QS_NUMERICS_LAPACK_H
#define QS_NUMERICS_LAPACK_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double *cells;
    size_t rows, columns, stride;
} qs_dense;

/* product = a b, or if `add`, product += a b. */
void qs_dense_multiply(qs_dense product, qs_dense a, qs_dense b, bool add);

/* LU factors in place, with a pivot a row; false if the matrix is singular. */
bool qs_dense_factor(qs_dense square, int *pivots);

/* Replaces the column `vector` with the inverse of a factored matrix times it. */
void qs_dense_solve(qs_dense factors, const int *pivots, double *vector);

/* The largest modulus of an eigenvalue, or NaN. It uses up the matrix. */
double qs_dense_spectral_radius(qs_dense matrix);

/* Threads inside BLAS change the bits. An OpenMP build of it heeds omp_set_num_threads, but a
 * pthreads build of OpenBLAS must be told. That holds for the whole process, so only a program may
 * call this, and not the library. */
void qs_dense_stop_blas_threads(void);

#endif
