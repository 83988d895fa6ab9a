/* Where a rank's main thread, which alone talks to other ranks, meets its worker threads: deals go
 * one way and reports the other. */
#ifndef QS_DESK_H
#define QS_DESK_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/buffer.h"
#include "cluster/dealer.h"

typedef struct {
    qs_span done, returned;
    double seconds;
} qs_report;

typedef struct {
    pthread_mutex_t mutex;
    pthread_cond_t for_workers, for_main;
    qs_buffer deals, reports;
    bool closed;
    size_t idle, working; /* workers that wait for a deal, and that have one */
    atomic_bool halt;     /* cut the tiles in hand short */
} qs_desk;

void qs_desk_init(qs_desk *desk);
void qs_desk_free(qs_desk *desk);

/* For workers. Taking waits for a deal, and gives false once the desk is closed. Every deal that
 * was taken is answered: by a report, or by NULL if the work failed. */
bool qs_desk_take(qs_desk *desk, qs_deal *deal);
void qs_desk_report(qs_desk *desk, const qs_report *report);

/* For the main thread. */
void qs_desk_deal(qs_desk *desk, qs_deal deal);
bool qs_desk_collect(qs_desk *desk, qs_report *report);

/* Sleeps until a report comes, or for `seconds`; for `hurried` instead if a worker is idle. */
void qs_desk_wait(qs_desk *desk, double seconds, double hurried);

/* Deals that nobody has taken are dropped. Returns whether the workers have all put theirs down
 * within `seconds`. */
bool qs_desk_close(qs_desk *desk, double seconds);

#endif
