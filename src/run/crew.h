/* A rank's worker threads for one pass. Each takes a deal from the desk, does the tile, writes its
 * data, and commits it to the journal; none waits for another. */
#ifndef QS_CREW_H
#define QS_CREW_H

#include "cluster/desk.h"
#include "run/attempt.h"

typedef struct {
    qs_attempt *attempt;
    qs_pass pass;
    uint64_t grain;
    qs_desk desk;
    pthread_t host; /* of the OpenMP team, so that the main thread stays free for messages */
    atomic_flag has_failed;
    qs_error failure; /* the first */
} qs_crew;

qs_crew *qs_crew_start(qs_attempt *attempt, qs_pass pass, uint64_t grain, qs_error *error);

/* Ends the crew, and returns false if a worker failed. Workers that are still in a long solve after
 * a moment are abandoned, with all that they use. */
bool qs_crew_finish(qs_crew *crew, qs_error *error);

#endif
