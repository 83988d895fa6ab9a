/* One pass, as the main threads see it. Rank 0 coordinates: it answers each report with a new deal,
 * and keeps every rank a deal ahead, so that no worker waits for a message. Its own workers compute
 * like any others. */
#ifndef QS_EXCHANGE_H
#define QS_EXCHANGE_H

#include "cluster/desk.h"
#include "cluster/ranks.h"

typedef struct {
    const qs_ranks *ranks;
    qs_desk *desk;
    size_t threads;                /* of this rank */
    const atomic_bool *stop_asked; /* on any one rank, it halts them all */

    /* On rank 0 alone. `observe` hears how many items are done, several times a second. */
    qs_dealer *dealer;
    void (*observe)(void *context, uint64_t done);
    void *context;
} qs_exchange;

/* Every rank calls it. Returns true when the pass is complete. If it was halted instead, the desk
 * is told so, and the tiles in hand are still being put down. */
bool qs_exchange_run(const qs_exchange *exchange);

#endif
