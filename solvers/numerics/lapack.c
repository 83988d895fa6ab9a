#include "solvers/numerics/lapack.h"

#include <cblas.h>
#include <dlfcn.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

void qs_dense_stop_blas_threads(void)
{
    enum { OWN_THREADS = 1 };
    int (*threading)(void);
    void (*set_threads)(int);
    *(void **)&threading = dlsym(RTLD_DEFAULT, "openblas_get_parallel");
    *(void **)&set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    if (threading && set_threads && threading() == OWN_THREADS) {
        set_threads(1);
    }
}

void qs_dense_multiply(qs_dense product, qs_dense a, qs_dense b, bool add)
{
    double keep = add ? 1 : 0;
    if (b.columns == 1) {
        cblas_dgemv(CblasRowMajor, CblasNoTrans, (int)a.rows, (int)a.columns, 1, a.cells,
                    (int)a.stride, b.cells, (int)b.stride, keep, product.cells,
                    (int)product.stride);
    } else if (a.rows == 1) {
        cblas_dgemv(CblasRowMajor, CblasTrans, (int)b.rows, (int)b.columns, 1, b.cells,
                    (int)b.stride, a.cells, 1, keep, product.cells, 1);
    } else {
        cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, (int)a.rows, (int)b.columns,
                    (int)a.columns, 1, a.cells, (int)a.stride, b.cells, (int)b.stride, keep,
                    product.cells, (int)product.stride);
    }
}

/* LAPACK sees the transpose. That saves a copy, and makes pivoting blind to the scale of a row. */
bool qs_dense_factor(qs_dense square, int *pivots)
{
    int size = (int)square.rows;
    return LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, size, size, square.cells, (int)square.stride,
                               pivots) == 0;
}

void qs_dense_solve(qs_dense factors, const int *pivots, double *vector)
{
    int size = (int)factors.rows;
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'T', size, 1, factors.cells, (int)factors.stride, pivots,
                        vector, size);
}

/* Read by columns it is the transpose, which has the same eigenvalues and needs no copy. */
double qs_dense_spectral_radius(qs_dense matrix)
{
    enum { WORK_PER_ROW = 64, ALIGNMENT = 64 };
    size_t order = matrix.rows;
    double *work = aligned_alloc(ALIGNMENT, 2 * WORK_PER_ROW * order * sizeof *work);
    if (!work) {
        return NAN;
    }
    double *real = work + WORK_PER_ROW * order;
    double *imaginary = real + order;
    lapack_int trouble = LAPACKE_dgeev_work(
        LAPACK_COL_MAJOR, 'N', 'N', (lapack_int)order, matrix.cells, (lapack_int)matrix.stride,
        real, imaginary, NULL, 1, NULL, 1, work, (lapack_int)(WORK_PER_ROW * order));
    double radius = trouble ? NAN : 0;
    for (size_t i = 0; !trouble && i < order; i++) {
        radius = fmax(radius, hypot(real[i], imaginary[i]));
    }
    free(work);
    return radius;
}
