/* Whether the values stored for one point agree with its simulation.
 *
 * Runs grow until every value is decided or the longest allowed would not decide it. A value is a
 * fault only if it lies outside a wide allowance in two independent runs, on the same side. */
#ifndef QS_JUDGE_H
#define QS_JUDGE_H

#include "verify/probe.h"

typedef enum {
    QS_AGREES,
    QS_DIFFERS,
    QS_APPROXIMATES, /* the method is approximate, so its error is no fault */
    QS_NOT_JUDGED,
    QS_NOT_SIMULATED, /* a simulation cannot estimate it */
    QS_VERDICTS,
} qs_verdict;

/* The caller sets the first three fields. */
typedef struct {
    const char *name;
    qs_node_id node;
    double stored;
    qs_verdict verdict;
    qs_estimate simulated;
    int strayed; /* +1 or -1 if it lay above or below the allowance in the last run */
} qs_finding;

typedef struct {
    qs_verdict verdict; /* never QS_NOT_SIMULATED */
    char reason[200];   /* what there is to add to the verdict, or empty */
    uint64_t jobs;      /* of the longest run */
} qs_ruling;

/* `effort` gives the longest run, and names the point by its stream. */
bool qs_judge(qs_probe *probe, qs_effort effort, qs_finding *findings, size_t finding_count,
              qs_ruling *ruling, qs_error *error);

#endif
