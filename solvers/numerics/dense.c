#include "solvers/numerics/dense.h"

#include <string.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

void qs_dense_clear(qs_dense to)
{
    for (size_t i = 0; i < to.rows; i++) {
        memset(qs_row(to, i), 0, to.columns * sizeof(double));
    }
}

void qs_dense_copy(qs_dense to, qs_dense from)
{
    for (size_t i = 0; i < to.rows; i++) {
        memcpy(qs_row(to, i), qs_row(from, i), to.columns * sizeof(double));
    }
}

void qs_dense_add(qs_dense to, qs_dense from)
{
    for (size_t i = 0; i < to.rows; i++) {
        double *restrict sum = qs_row(to, i);
        const double *restrict added = qs_row(from, i);
        for (size_t j = 0; j < to.columns; j++) {
            sum[j] += added[j];
        }
    }
}

/* Four running sums, as one would wait on each addition. */
double qs_sum(const double *values, size_t count)
{
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        for (size_t k = 0; k < 4; k++) {
            sums[k] += values[i + k];
        }
    }
    for (; i < count; i++) {
        sums[0] += values[i];
    }
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

unsigned qs_flush_subnormals(void)
{
#ifdef __SSE2__
    unsigned saved = _MM_GET_FLUSH_ZERO_MODE();
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    return saved;
#else
    return 0;
#endif
}

void qs_restore_subnormals(unsigned saved)
{
#ifdef __SSE2__
    _MM_SET_FLUSH_ZERO_MODE(saved);
#else
    (void)saved;
#endif
}
