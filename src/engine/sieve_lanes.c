#include "engine/sieve.h"

#include "solvers/lanes.h"

enum { SIFT_BLOCK = 32 };

typedef uint64_t cell_vector __attribute__((vector_size(sizeof(qs_vec))));

/* As qs_bucket_of; NaN lands in the first. */
QS_INLINE cell_vector buckets_of(const qs_buckets *buckets, qs_vec x)
{
    x = qs_min(qs_max(x, qs_splat(buckets->low)), qs_splat(buckets->high));
    return (cell_vector)((qs_mask)(x - buckets->low + buckets->offset) - buckets->base) >>
           buckets->shift;
}

QS_INLINE unsigned passing_lanes(const qs_sieve *sieve, size_t dimensions, const qs_vec *at)
{
    cell_vector cells = buckets_of(&sieve->buckets[0], at[0]);
    if (dimensions == 3) {
        cells = (cells << sieve->row_shift) + buckets_of(&sieve->buckets[1], at[1]);
    }
    qs_vec floors = {0};
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        floors[lane] = sieve->floors[cells[lane]];
    }
    return qs_lane_bits(~(at[dimensions - 1] >= floors) & ~qs_is_nan(at[0]));
}

/* Lane by lane, the least of SIFT_BLOCK points in each coordinate: if those fail, all of them do.
 * Neighbours are mostly alike, so this dismisses whole blocks. */
QS_INLINE bool block_may_pass(const qs_sieve *sieve, size_t dimensions,
                              const double *const *columns, size_t first)
{
    qs_vec ideal[QS_PARETO_DIMENSIONS] = {0};
    for (size_t d = 0; d < dimensions; d++) {
        ideal[d] = qs_splat(INFINITY);
        for (size_t i = 0; i < SIFT_BLOCK; i += QS_LANES) {
            ideal[d] = qs_min(qs_load(columns[d] + first + i), ideal[d]);
        }
    }
    return passing_lanes(sieve, dimensions, ideal) != 0;
}

/* Returns 1 if the point stands. */
QS_INLINE size_t copy_point(size_t dimensions, const double *const *columns, size_t i, double first,
                            qs_pareto_point *out)
{
    double x = columns[0][i];
    double y = columns[1][i];
    double z = dimensions == 3 ? columns[2][i] : 0;
    *out = (qs_pareto_point){{x, y, z}, first + (double)(int64_t)i};
    return !isunordered(x, y) && !isnan(z);
}

QS_INLINE size_t sift_in(size_t dimensions, const qs_sieve *shared, const qs_candidates *candidates,
                         qs_pareto_point *out)
{
    /* Local copies, which the writes to `out` cannot change. */
    const qs_sieve sieve = *shared;
    const qs_candidates from = *candidates;
    double first = (double)from.first_policy;
    size_t passed = 0;
    size_t i = 0;
    for (; sieve.floors && i + QS_LANES <= from.count; i += QS_LANES) {
        if (i % SIFT_BLOCK == 0 && i + SIFT_BLOCK <= from.count &&
            !block_may_pass(&sieve, dimensions, from.columns, i)) {
            i += SIFT_BLOCK - QS_LANES;
            continue;
        }
        qs_vec at[QS_PARETO_DIMENSIONS] = {0};
        for (size_t d = 0; d < dimensions; d++) {
            at[d] = qs_load(from.columns[d] + i);
        }
        for (unsigned lanes = passing_lanes(&sieve, dimensions, at); lanes; lanes &= lanes - 1) {
            size_t point = i + (size_t)__builtin_ctz(lanes);
            passed += copy_point(dimensions, from.columns, point, first, out + passed);
        }
    }
    for (; i < from.count; i++) {
        passed += copy_point(dimensions, from.columns, i, first, out + passed);
    }
    return passed;
}

static size_t sift(const qs_sieve *sieve, const qs_candidates *candidates, qs_pareto_point *out)
{
    return sieve->dimensions == 2 ? sift_in(2, sieve, candidates, out)
                                  : sift_in(3, sieve, candidates, out);
}

const qs_sifter QS_ON_PATH(qs_sifter) = {sift};
