/* One replication, as a model's simulator sees it: random numbers, a clock, and tallies to add to.
 * The simulator loops while qs_running, and reports time, arrivals and departures. */
#ifndef QS_REPLICATION_H
#define QS_REPLICATION_H

#include <stdbool.h>

#include "simulate/estimate.h"
#include "simulate/histogram.h"
#include "simulate/random.h"

enum { QS_MAX_WATCHES = 4, QS_WARM_UP_SLICES = 2 };

/* Unless it is a count, a tally is an integral over time. A simulator numbers its own from
 * QS_TALLY_OWN, and a chain's rewards follow from QS_TALLY_REWARDS. */
enum {
    QS_TALLY_TIME,
    QS_TALLY_JOBS,
    QS_TALLY_ENERGY,
    QS_TALLY_EMPTY,
    QS_TALLY_OCCUPIED,
    QS_TALLY_DEPARTURES, /* a count */
    QS_TALLY_RESPONSE,   /* the sum of their response times */
    QS_TALLY_OWN,
    QS_TALLY_REWARDS = QS_TALLY_OWN + 9,
};

/* An event that may be rare and yet weigh on the means. A simulation that has hardly seen it looks
 * steady and is wrong, so only a count can tell that it was too short. */
typedef struct {
    const char *event; /* "a switch-off"; NULL if there is nothing to watch for */
    double seen;
    double needed; /* in all replications together, if more than a handful */
} qs_watch;

typedef struct {
    qs_random random;
    double clock;
    double *tally; /* the row of the current slice */
    size_t tally_count;
    uint64_t slice_length, left_in_slice;
    size_t slices_left;
    qs_watch watches[QS_MAX_WATCHES];

    /* Whether response times go into the histogram. A simulator clears it if its model leaves the
     * order of service open. */
    bool keeps_responses;
    qs_histogram responses;
} qs_replication;

/* `rows` has a row of tallies for each slice, those of the warm-up first, and one to spare. */
void qs_replication_start(qs_replication *run, double *rows, size_t tally_count,
                          uint64_t slice_length);
void qs_replication_next_slice(qs_replication *run);

static inline bool qs_running(const qs_replication *run)
{
    return run->slices_left > 0;
}

/* `time` passes with `jobs` present. */
static inline void qs_elapse(qs_replication *run, double time, size_t jobs, double power)
{
    run->clock += time;
    run->tally[QS_TALLY_TIME] += time;
    run->tally[QS_TALLY_JOBS] += time * (double)jobs;
    run->tally[QS_TALLY_ENERGY] += time * power;
    run->tally[QS_TALLY_EMPTY + (jobs > 0)] += time;
}

/* Counts towards the length of the run. */
static inline void qs_step(qs_replication *run)
{
    if (--run->left_in_slice == 0) {
        qs_replication_next_slice(run);
    }
}

/* A job arrives and finds `jobs` others; returns its time of arrival. The clock starts afresh in
 * an empty system, so that a short response time keeps its digits in a long run. */
static inline double qs_arrive(qs_replication *run, size_t jobs)
{
    qs_step(run);
    run->clock = jobs > 0 ? run->clock : 0;
    return run->clock;
}

static inline void qs_depart(qs_replication *run, double arrived)
{
    run->tally[QS_TALLY_DEPARTURES] += 1;
    run->tally[QS_TALLY_RESPONSE] += run->clock - arrived;
    if (run->keeps_responses && run->slices_left <= QS_SLICES) {
        qs_histogram_add(&run->responses, run->clock - arrived);
    }
}

#endif
