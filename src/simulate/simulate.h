/* A second opinion on one point, by discrete-event simulation. */
#ifndef QS_SIMULATE_H
#define QS_SIMULATE_H

#include "base/error.h"
#include "simulate/estimate.h"
#include "simulate/subject.h"

/* The result depends on `jobs`, `seed` and `stream`, and never on `threads`. */
typedef struct {
    uint64_t jobs; /* measured, in all; the warm-up comes on top */
    uint64_t seed;
    uint64_t stream; /* simulations that differ in this are independent */
    size_t threads;  /* 0 for OpenMP's choice */

    /* By metric index. A comparator is simulated only if it is wanted. NULL wants them all. */
    const bool *wanted;
    bool percentiles;
} qs_effort;

enum { QS_PERCENTILES = 3 };

typedef struct {
    const char *name;
    double share;
} qs_percentile;

extern const qs_percentile qs_percentiles[QS_PERCENTILES];

typedef struct {
    uint64_t jobs;        /* as asked, rounded up to fill the slices */
    qs_estimate *metrics; /* by metric index */
    size_t metric_count;
    qs_estimate queue;                       /* the metric that tells the length of the queue */
    qs_estimate percentiles[QS_PERCENTILES]; /* of the response time: `mean` and `error` alone */
    bool is_approximate;                     /* the solver only approximates this system */
    char doubt[160];                         /* why the run is too short to trust, or else empty */
} qs_simulation;

/* Fails, with QS_BAD_INPUT, only if the model has no simulator. */
bool qs_simulate(const qs_subject *point, const qs_effort *effort, qs_simulation *simulation,
                 qs_error *error);
void qs_simulation_free(qs_simulation *simulation);

#endif
