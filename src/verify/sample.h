/* A seeded sample of what a result holds. Only the cells of the sample are read. */
#ifndef QS_SAMPLE_H
#define QS_SAMPLE_H

#include "store/reader.h"
#include "verify/judge.h"

/* A point whose status is ok, and every value that one part of the result has for it. */
typedef struct {
    const char *part; /* "surface", "best policy" or "frontier" */
    qs_location location;
    qs_finding *findings;
    size_t finding_count;
} qs_sampled;

typedef struct {
    qs_sampled *points;
    size_t count;
    qs_arena arena;
} qs_sample;

/* Takes points from each part in turn, none twice, until it has `count` or finds no more. `sweep`
 * is that of the result's spec; a result that does not match it is QS_BAD_INPUT. Free the sample
 * either way. */
bool qs_sample_draw(qs_result *result, const qs_sweep *sweep, size_t count, uint64_t seed,
                    qs_sample *sample, qs_error *error);
void qs_sample_free(qs_sample *sample);

#endif
