/* Counts of non-negative numbers of any size, in bins no wider than a thousandth of their values.
 * A bin is the leading bits of a double: the exponent gives the octave, the next bits the rest. */
#ifndef QS_HISTOGRAM_H
#define QS_HISTOGRAM_H

#include <stddef.h>
#include <stdint.h>

enum { QS_OCTAVES = 2048, QS_BINS_AN_OCTAVE = 1024 };

/* Start it zeroed. */
typedef struct {
    uint64_t *octaves[QS_OCTAVES]; /* NULL until used */
    uint64_t counts[QS_OCTAVES];   /* in each octave */
} qs_histogram;

void qs_histogram_add(qs_histogram *histogram, double value);
void qs_histogram_merge(qs_histogram *into, const qs_histogram *from);

/* The value with `share` of the counts below it, for 0 < share < 1; NaN if there are none. */
double qs_histogram_quantile(const qs_histogram *histogram, double share);

void qs_histogram_free(qs_histogram *histogram);

#endif
