#include "engine/sieve.h"

#include "solvers/lanes.h"

typedef uint64_t cell_vector __attribute__((vector_size(sizeof(qs_vec))));

/* As qs_bucket_of; NaN lands in the first. */
QS_INLINE cell_vector buckets_of(const qs_buckets *buckets, qs_vec x)
{
    x = qs_min(qs_max(x, qs_splat(buckets->low)), qs_splat(buckets->high));
    return (cell_vector)((qs_mask)(x - buckets->low + buckets->offset) - buckets->base) >>
           buckets->shift;
}

QS_INLINE unsigned passing_lanes(const qs_sieve *sieve, size_t dimensions,
                                 const double *const *columns, size_t first)
{
    qs_vec x = qs_load(columns[0] + first);
    qs_vec last = qs_load(columns[dimensions - 1] + first);
    cell_vector cells = buckets_of(&sieve->buckets[0], x);
    if (dimensions == 3) {
        cells = (cells << sieve->row_shift) +
                buckets_of(&sieve->buckets[1], qs_load(columns[1] + first));
    }
    qs_vec floors = {0};
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        floors[lane] = sieve->floors[cells[lane]];
    }
    return qs_lane_bits(~(last >= floors) & ~qs_is_nan(x));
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
        for (unsigned lanes = passing_lanes(&sieve, dimensions, from.columns, i); lanes;
             lanes &= lanes - 1) {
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
