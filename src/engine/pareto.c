#include "engine/pareto.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"
#include "solvers/vector_path.h"

QS_DECLARE_ON_PATHS(qs_sifter, qs_sifter);

enum { SHORT_SORT = 24, WORTH_SIEVING = 256 };

qs_pareto qs_pareto_create(size_t dimensions, size_t slack)
{
    return (qs_pareto){.slack = slack,
                       .sieve = {.dimensions = dimensions},
                       .sifter = QS_COPY_IN_USE(qs_sifter, qs_sifter)};
}

void qs_pareto_clear(qs_pareto *set)
{
    free(set->sieve.floors);
    set->sieve.floors = NULL;
    set->count = set->sieved = set->exact = 0;
}

void qs_pareto_free(qs_pareto *set)
{
    qs_pareto_clear(set);
    free(set->points);
    set->points = NULL;
}

/* ---- Sorting ---- */

static int compare(const void *a, const void *b)
{
    return qs_pareto_comes_before(b, a) - qs_pareto_comes_before(a, b);
}

static void sort_few(qs_pareto_point *points, size_t count)
{
    if (count > SHORT_SORT) {
        qsort(points, count, sizeof *points, compare);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        qs_pareto_point moved = points[i];
        size_t place = i;
        for (; place > 0 && qs_pareto_comes_before(&moved, &points[place - 1]); place--) {
            points[place] = points[place - 1];
        }
        points[place] = moved;
    }
}

/* Deals the points into about as many buckets, which leaves few to sort in each. */
static void sort_many(qs_pareto *set)
{
    size_t count = set->count;
    qs_buckets buckets = qs_buckets_fit(set->points, count, 0, 2 * count);
    uint32_t *ends = qs_allocate(2 * count + 1, sizeof *ends);
    for (size_t i = 0; i < count; i++) {
        ends[qs_bucket_of(&buckets, set->points[i].at[0]) + 1]++;
    }
    for (size_t b = 1; b <= 2 * count; b++) {
        ends[b] += ends[b - 1];
    }
    set->points = qs_reserve(set->points, &set->capacity, 2 * count, sizeof *set->points);
    qs_pareto_point *unsorted = memcpy(set->points + count, set->points, count * sizeof *unsorted);
    for (size_t i = 0; i < count; i++) {
        set->points[ends[qs_bucket_of(&buckets, unsorted[i].at[0])]++] = unsorted[i];
    }
    for (size_t b = 0, start = 0; start < count; start = ends[b++]) {
        if (ends[b] - start > 1) {
            sort_few(set->points + start, ends[b] - start);
        }
    }
    free(ends);
}

/* ---- Pruning sorted points: only an earlier one can dominate ---- */

static size_t prune_in_two(qs_pareto_point *points, size_t count)
{
    size_t kept = 1;
    for (size_t i = 1; i < count; i++) {
        if (points[i].at[1] < points[kept - 1].at[1]) {
            points[kept++] = points[i];
        }
    }
    return kept;
}

static int compare_values(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* How many of the sorted values are at most `value`. */
static size_t rank_of(const double *sorted, size_t count, double value)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (sorted[middle] <= value) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

/* A Fenwick tree over the ranks of the second coordinate names, for any prefix, the kept points
 * with the least third; entries count from 1. */
static size_t prune_in_three(qs_pareto_point *points, size_t count)
{
    double *seconds = qs_allocate(count, sizeof *seconds);
    size_t *tree = qs_allocate(count + 1, sizeof *tree);
    for (size_t i = 0; i < count; i++) {
        seconds[i] = points[i].at[1];
    }
    qsort(seconds, count, sizeof *seconds, compare_values);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t rank = rank_of(seconds, count, points[i].at[1]);
        double third = points[i].at[2];
        bool dominated = false;
        for (size_t r = rank; r > 0 && !dominated; r &= r - 1) {
            dominated = tree[r] && points[tree[r] - 1].at[2] <= third;
        }
        if (dominated) {
            continue;
        }
        points[kept++] = points[i];
        for (size_t r = rank; r <= count; r += r & -r) {
            tree[r] = tree[r] && points[tree[r] - 1].at[2] <= third ? tree[r] : kept;
        }
    }
    free(tree);
    free(seconds);
    return kept;
}

static void prune_sorted(qs_pareto *set)
{
    if (set->count > 1) {
        set->count = set->sieve.dimensions == 2 ? prune_in_two(set->points, set->count)
                                                : prune_in_three(set->points, set->count);
    }
    set->sieved = set->exact = set->count;
}

static void prune(qs_pareto *set)
{
    if (set->count > SHORT_SORT) {
        sort_many(set);
    } else {
        sort_few(set->points, set->count);
    }
    prune_sorted(set);
}

void qs_pareto_settle(qs_pareto *set)
{
    if (set->count > WORTH_SIEVING + set->sieved) {
        set->count = qs_sieve_rebuild(&set->sieve, set->points, set->count);
    }
    prune(set);
}

/* ---- Adding ---- */

/* Each step waits for the set to grow by a factor, so a point bears a constant share of
 * the work. */
static void thin_if_due(qs_pareto *set)
{
    if (set->count < set->slack + 2 * set->sieved) {
        return;
    }
    set->sieved = set->count = qs_sieve_rebuild(&set->sieve, set->points, set->count);
    if (set->count > 4 * set->slack + 2 * set->exact) {
        prune(set);
    }
}

static qs_pareto_point *room_for(qs_pareto *set, size_t count)
{
    set->points = qs_reserve(set->points, &set->capacity, set->count + count, sizeof *set->points);
    return set->points + set->count;
}

void qs_pareto_add(qs_pareto *set, const qs_candidates *candidates)
{
    qs_pareto_point *room = room_for(set, candidates->count);
    set->count += set->sifter->sift(&set->sieve, candidates, room);
    thin_if_due(set);
}

void qs_pareto_merge(qs_pareto *set, const qs_pareto_point *points, size_t count)
{
    room_for(set, count);
    size_t own = set->count;
    set->count += count;
    while (count > 0) {
        bool own_is_later =
            own > 0 && qs_pareto_comes_before(&points[count - 1], &set->points[own - 1]);
        size_t place = own + count - 1;
        set->points[place] = own_is_later ? set->points[--own] : points[--count];
    }
    prune_sorted(set);
}
