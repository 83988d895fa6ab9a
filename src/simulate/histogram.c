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
    bins_of(histogram, bin / QS_BINS_AN_OCTAVE % QS_OCTAVES)[bin % QS_BINS_AN_OCTAVE]++;
}

void qs_histogram_merge(qs_histogram *into, const qs_histogram *from)
{
    for (size_t octave = 0; octave < QS_OCTAVES; octave++) {
        for (size_t bin = 0; from->octaves[octave] && bin < QS_BINS_AN_OCTAVE; bin++) {
            bins_of(into, octave)[bin] += from->octaves[octave][bin];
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

static double total_count(const qs_histogram *histogram)
{
    uint64_t total = 0;
    for (size_t octave = 0; octave < QS_OCTAVES; octave++) {
        for (size_t bin = 0; histogram->octaves[octave] && bin < QS_BINS_AN_OCTAVE; bin++) {
            total += histogram->octaves[octave][bin];
        }
    }
    return (double)total;
}

double qs_histogram_quantile(const qs_histogram *histogram, double share)
{
    double wanted = share * total_count(histogram);
    for (size_t octave = 0; octave < QS_OCTAVES; octave++) {
        for (size_t bin = 0; histogram->octaves[octave] && bin < QS_BINS_AN_OCTAVE; bin++) {
            double count = (double)histogram->octaves[octave][bin];
            if (count > 0 && wanted <= count) {
                double low = lower_edge(octave, bin);
                return low + (lower_edge(octave, bin + 1) - low) * (wanted / count);
            }
            wanted -= count;
        }
    }
    return NAN;
}

void qs_histogram_free(qs_histogram *histogram)
{
    for (size_t octave = 0; octave < QS_OCTAVES; octave++) {
        free(histogram->octaves[octave]);
        histogram->octaves[octave] = NULL;
    }
}
