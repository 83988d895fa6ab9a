#include "engine/sieve.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

enum { SAMPLE = 63, MOST_CELL_BITS = 16 };

static int64_t bits_of(double value)
{
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* A sorted sample of the values that are safe to subtract. Returns its size. */
static size_t take_sample(const qs_pareto_point *points, size_t count, size_t coordinate,
                          double sample[SAMPLE])
{
    size_t size = 0;
    for (size_t i = 0; i < SAMPLE; i++) {
        double value = points[i * (count - 1) / (SAMPLE - 1)].at[coordinate];
        if (fabs(value) < 1e300) {
            size_t place = size++;
            for (; place > 0 && sample[place - 1] > value; place--) {
                sample[place] = sample[place - 1];
            }
            sample[place] = value;
        }
    }
    return size;
}

qs_buckets qs_buckets_fit(const qs_pareto_point *points, size_t count, size_t coordinate,
                          size_t bucket_count)
{
    double sample[SAMPLE] = {0};
    size_t size = take_sample(points, count, coordinate, sample);
    double low = sample[0];
    double high = sample[size ? size - 1 : 0];
    double spread = sample[size / 2] > low ? sample[size / 2] - low : high - low;
    /* Some room at both ends, for the points that the sample missed. */
    qs_buckets buckets = {low - spread / 4, high + (high - low), spread > 0 ? spread : 1};
    buckets.base = bits_of(buckets.offset);
    int64_t width = bits_of(buckets.high - buckets.low + buckets.offset) - buckets.base;
    while ((size_t)(width >> buckets.shift) >= bucket_count) {
        buckets.shift++;
    }
    return buckets;
}

/* The caller frees it. The sieve is a copy, so that it can stay in registers. */
static uint16_t *cells_of(qs_sieve sieve, const qs_pareto_point *points, size_t count)
{
    uint16_t *cells = qs_or_exit(malloc(count * sizeof *cells));
    for (size_t i = 0; i < count; i++) {
        cells[i] = (uint16_t)qs_bucket_of(&sieve.buckets[0], points[i].at[0]);
    }
    for (size_t i = 0; sieve.dimensions == 3 && i < count; i++) {
        cells[i] = (uint16_t)(((size_t)cells[i] << sieve.row_shift) +
                              qs_bucket_of(&sieve.buckets[1], points[i].at[1]));
    }
    return cells;
}

/* As fmin, which is a call. */
static double lower(double a, double b)
{
    return a < b || isnan(b) ? a : b;
}

/* Turns each cell's least value into the least of the cells before it, in place. */
static void spread_floors(const qs_sieve *sieve, size_t cells)
{
    double *floors = sieve->floors;
    size_t width = (size_t)1 << sieve->row_shift;
    size_t runs = sieve->dimensions == 2 ? 1 : cells / width;
    size_t run = cells / runs;
    for (size_t r = 0; r < runs; r++) {
        double before = NAN;
        for (size_t c = r * run; c < (r + 1) * run; c++) {
            double own = floors[c];
            floors[c] = before;
            before = lower(own, before);
        }
    }
    for (size_t column = 0; runs > 1 && column < width; column++) {
        double before = NAN;
        for (size_t c = column; c < cells; c += width) {
            double own = floors[c];
            floors[c] = before;
            before = lower(own, before);
        }
    }
}

size_t qs_sieve_rebuild(qs_sieve *sieve, qs_pareto_point *points, size_t count)
{
    int bits = 4;
    while (bits < MOST_CELL_BITS && ((size_t)2 << bits) < count) {
        bits++;
    }
    size_t cells = (size_t)1 << bits;
    size_t last = sieve->dimensions - 1;
    sieve->row_shift = sieve->dimensions == 2 ? 0 : bits / 2;
    sieve->buckets[0] = qs_buckets_fit(points, count, 0, cells >> sieve->row_shift);
    if (sieve->dimensions == 3) {
        sieve->buckets[1] = qs_buckets_fit(points, count, 1, (size_t)1 << sieve->row_shift);
    }
    double *floors = qs_or_exit(realloc(sieve->floors, cells * sizeof *floors));
    sieve->floors = floors;
    for (size_t c = 0; c < cells; c++) {
        floors[c] = NAN;
    }
    uint16_t *cell = cells_of(*sieve, points, count);
    for (size_t i = 0; i < count; i++) {
        double *floor = &floors[cell[i]];
        *floor = *floor < points[i].at[last] ? *floor : points[i].at[last];
    }
    spread_floors(sieve, cells);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        bool dominated = points[i].at[last] >= floors[cell[i]];
        points[kept] = points[i];
        kept += !dominated;
    }
    free(cell);
    return kept;
}
