#include "simulate/histogram.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static const uint64_t BIN_STEP = ((uint64_t)1 << 52) / QS_BINS_AN_OCTAVE;

static uint64_t *bins_of(qs_histogram *histogram, size_t octave)
{
    if (!histogram->octaves[octave]) {
        histogram->octaves[octave] = qs_allocate(QS_BINS_AN_OCTAVE, sizeof(uint64_t));
    }
    return histogram->octaves[octave];
}

void qs_histogram_add(qs_histogram *histogram, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    uint64_t bin = bits / BIN_STEP;
    size_t octave = bin / QS_BINS_AN_OCTAVE % QS_OCTAVES;
    bins_of(histogram, octave)[bin % QS_BINS_AN_OCTAVE]++;
    histogram->counts[octave]++;
}

void qs_histogram_merge(qs_histogram *into, const qs_histogram *from)
{
    for (size_t octave = 0; octave < QS_OCTAVES; octave++) {
        if (from->counts[octave] > 0) {
            uint64_t *bins = bins_of(into, octave);
            for (size_t bin = 0; bin < QS_BINS_AN_OCTAVE; bin++) {
                bins[bin] += from->octaves[octave][bin];
            }
            into->counts[octave] += from->counts[octave];
        }
    }
}

static double lower_edge(size_t octave, size_t bin)
{
    uint64_t bits = (octave * QS_BINS_AN_OCTAVE + bin) * BIN_STEP;
    double edge;
    memcpy(&edge, &bits, sizeof edge);
    return edge;
}

/* The first of `length` counts that reaches `*rank`, which is lowered by those before it. */
static size_t find_rank(const uint64_t *counts, size_t length, double *rank)
{
    size_t i = 0;
    for (; i + 1 < length && (double)counts[i] < *rank; i++) {
        *rank -= (double)counts[i];
    }
    return i;
}

double qs_histogram_quantile(const qs_histogram *histogram, double share)
{
    uint64_t total = 0;
    for (size_t octave = 0; octave < QS_OCTAVES; octave++) {
        total += histogram->counts[octave];
    }
    if (total == 0) {
        return NAN;
    }
    double rank = share * (double)total;
    size_t octave = find_rank(histogram->counts, QS_OCTAVES, &rank);
    const uint64_t *bins = histogram->octaves[octave];
    size_t bin = find_rank(bins, QS_BINS_AN_OCTAVE, &rank);
    double low = lower_edge(octave, bin);
    return low + (lower_edge(octave, bin + 1) - low) * (rank / (double)bins[bin]);
}

void qs_histogram_free(qs_histogram *histogram)
{
    for (size_t octave = 0; octave < QS_OCTAVES; octave++) {
        free(histogram->octaves[octave]);
    }
}
