/* A cheap test that rules out most dominated points without a sort.
 *
 * All coordinates but the last are cut into buckets. A cell's floor is the least last coordinate
 * among the known points in earlier buckets, so a point at or above its floor is dominated. */
#ifndef QS_SIEVE_H
#define QS_SIEVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { QS_PARETO_DIMENSIONS = 3 };

/* Coordinates that are not in use are 0. */
typedef struct {
    double at[QS_PARETO_DIMENSIONS];
    double policy;
} qs_pareto_point;

static inline bool qs_pareto_comes_before(const qs_pareto_point *a, const qs_pareto_point *b)
{
    for (size_t d = 0; d < QS_PARETO_DIMENSIONS; d++) {
        if (a->at[d] != b->at[d]) {
            return a->at[d] < b->at[d];
        }
    }
    return a->policy < b->policy;
}

/* Buckets follow the bits of x - low + offset: even up to the offset, logarithmic beyond it, which
 * suits values that soar near saturation. A later bucket always means a larger x. */
typedef struct {
    double low, high, offset;
    int64_t base;
    int shift;
} qs_buckets;

typedef struct {
    size_t dimensions; /* 2 or 3 */
    qs_buckets buckets[2];
    int row_shift;  /* in three dimensions a row has 2^row_shift cells */
    double *floors; /* NaN where nothing is known; NULL lets everything pass */
} qs_sieve;

static inline size_t qs_bucket_of(const qs_buckets *buckets, double x)
{
    x = x > buckets->low ? x : buckets->low;
    x = x < buckets->high ? x : buckets->high;
    x = x - buckets->low + buckets->offset;
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return (size_t)(bits - buckets->base) >> buckets->shift;
}

/* At most `bucket_count` buckets that fit one coordinate of `count` >= 1 points. */
qs_buckets qs_buckets_fit(const qs_pareto_point *points, size_t count, size_t coordinate,
                          size_t bucket_count);

/* Builds the sieve from `points`, and drops those that fail it. Returns how many are left. */
size_t qs_sieve_rebuild(qs_sieve *sieve, qs_pareto_point *points, size_t count);

/* Consecutive policies as columns; a policy with a NaN is out of the running. */
typedef struct {
    const double *columns[QS_PARETO_DIMENSIONS];
    size_t count;
    uint64_t first_policy;
} qs_candidates;

/* Copies the candidates that pass to `out`, which has room for all. Returns how many. */
typedef struct {
    size_t (*sift)(const qs_sieve *sieve, const qs_candidates *candidates, qs_pareto_point *out);
} qs_sifter;

#endif
