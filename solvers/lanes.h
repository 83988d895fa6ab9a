/* A point a vector lane. A qs_vec holds QS_LANES doubles (2, 4 or 8, by vector path) and takes the
 * usual operators, with scalars too; a comparison gives a qs_mask.
 *
 * Every operation here rounds as its scalar twin does, and multiplications are never fused with
 * additions, so all paths give the same bits. */
#ifndef QS_LANES_H
#define QS_LANES_H

#include <string.h>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#include "solvers/model.h"
#include "solvers/vector_path.h"

typedef double qs_vec __attribute__((vector_size(QS_LANES * sizeof(double))));
typedef int64_t qs_mask __attribute__((vector_size(QS_LANES * sizeof(double)))); /* -1 or 0 */

/* For helpers whose constant arguments must fold into the caller. */
#define QS_INLINE static inline __attribute__((always_inline))

QS_INLINE qs_vec qs_splat(double value)
{
    return value - (qs_vec){0};
}

/* Unlike memcpy, a store of this type cannot change a pointer or a size, so those stay in
 * registers across it. */
typedef qs_vec qs_unaligned __attribute__((aligned(sizeof(double))));

QS_INLINE qs_vec qs_load(const double *from)
{
    return *(const qs_unaligned *)from;
}

QS_INLINE void qs_store(double *to, qs_vec vector)
{
    *(qs_unaligned *)to = vector;
}

QS_INLINE qs_vec qs_select(qs_mask mask, qs_vec if_true, qs_vec if_false)
{
#if QS_LANES == 4 && defined(__AVX2__)
    return _mm256_blendv_pd(if_false, if_true, (qs_vec)mask);
#else
    return (qs_vec)((mask & (qs_mask)if_true) | (~mask & (qs_mask)if_false));
#endif
}

/* Bit l is set if lane l is true. */
QS_INLINE unsigned qs_lane_bits(qs_mask mask)
{
#if QS_LANES == 8 && defined(__AVX512DQ__)
    return _mm512_movepi64_mask((__m512i)mask);
#elif QS_LANES == 4 && defined(__AVX2__)
    return (unsigned)_mm256_movemask_pd((qs_vec)mask);
#elif QS_LANES == 2 && defined(__SSE2__)
    return (unsigned)_mm_movemask_pd((qs_vec)mask);
#else
    unsigned bits = 0;
    for (unsigned lane = 0; lane < QS_LANES; lane++) {
        bits |= (mask[lane] ? 1U : 0U) << lane;
    }
    return bits;
#endif
}

QS_INLINE bool qs_any(qs_mask mask)
{
    return qs_lane_bits(mask) != 0;
}

QS_INLINE bool qs_all(qs_mask mask)
{
    return qs_lane_bits(mask) == (1U << QS_LANES) - 1;
}

QS_INLINE qs_vec qs_sqrt(qs_vec x)
{
#if QS_LANES == 8 && defined(__AVX512DQ__)
    return _mm512_sqrt_pd(x);
#elif QS_LANES == 4 && defined(__AVX2__)
    return _mm256_sqrt_pd(x);
#elif QS_LANES == 2 && defined(__SSE2__)
    return _mm_sqrt_pd(x);
#else
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        x[lane] = sqrt(x[lane]);
    }
    return x;
#endif
}

QS_INLINE qs_vec qs_abs(qs_vec x)
{
    return (qs_vec)((qs_mask)x & INT64_MAX);
}

QS_INLINE qs_mask qs_is_nan(qs_vec x)
{
    return x != x; // NOLINT(misc-redundant-expression): only NaN differs from itself
}

QS_INLINE qs_mask qs_is_finite(qs_vec x)
{
    return qs_abs(x) <= QS_HUGE;
}

/* For a result that can be infinite only by overflow, which then fails its point. */
QS_INLINE qs_vec qs_nan_if_infinite(qs_vec x)
{
    return x + 0 * x;
}

/* These two give `b` if either is NaN. */
QS_INLINE qs_vec qs_min(qs_vec a, qs_vec b)
{
#if QS_LANES == 8 && defined(__AVX512DQ__)
    return _mm512_min_pd(a, b);
#elif QS_LANES == 4 && defined(__AVX2__)
    return _mm256_min_pd(a, b);
#else
    return qs_select(a < b, a, b);
#endif
}

QS_INLINE qs_vec qs_max(qs_vec a, qs_vec b)
{
#if QS_LANES == 8 && defined(__AVX512DQ__)
    return _mm512_max_pd(a, b);
#elif QS_LANES == 4 && defined(__AVX2__)
    return _mm256_max_pd(a, b);
#else
    return qs_select(a > b, a, b);
#endif
}

/* The usual exponents, 2 and 3, need no call. */
QS_INLINE double qs_scalar_pow(double base, double exponent)
{
    if (exponent == 2) {
        return base * base;
    }
    return exponent == 3 ? base * base * base : pow(base, exponent);
}

QS_INLINE qs_vec qs_pow(qs_vec base, qs_vec exponent)
{
    if (qs_all(exponent == 2)) {
        return base * base;
    }
    if (qs_all(exponent == 3)) {
        return base * base * base;
    }
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        base[lane] = qs_scalar_pow(base[lane], exponent[lane]);
    }
    return base;
}

/* ---- The points `first` to `first` + QS_LANES - 1 of a batch ---- */

QS_INLINE qs_vec qs_load_input(const qs_batch *batch, size_t parameter, size_t first)
{
    return qs_load(qs_values(batch, parameter) + first);
}

QS_INLINE void qs_store_metric(const qs_batch *batch, size_t metric, size_t first, qs_vec value)
{
    if (batch->metrics[metric]) {
        qs_store(batch->metrics[metric] + first, value);
    }
}

/* `status` in the lanes of `mask`, and `otherwise` in the rest. */
QS_INLINE qs_vec qs_status_where(qs_mask mask, qs_status status, qs_vec otherwise)
{
    return qs_select(mask, qs_splat(status), otherwise);
}

#endif
