/* A run from start to end: claim the output, recover earlier work, do the passes, and finish. */
#ifndef QS_RUN_H
#define QS_RUN_H

#include "cluster/ranks.h"
#include "store/folder.h"

typedef struct {
    const char *output;
    qs_shard shard;      /* the part to do */
    bool merge;          /* take the work of the output's shards */
    bool force;          /* another sweep's result or work may be replaced */
    bool no_lock;        /* for a file system without locks */
    bool quiet;          /* no progress */
    size_t threads;      /* 0 to choose */
    uint64_t tile_items; /* the most in a tile; 0 for no limit */
} qs_run_options;

/* Call it before MPI starts: USR1, TERM and INT then ask for a stop. */
void qs_run_catch_signals(void);

/* Every rank calls it, with the same sweep, and gets the same outcome. After a failure or a stop,
 * threads may still be in a long solve, so the caller must end with _Exit and free nothing. */
bool qs_run(const qs_ranks *ranks, const qs_sweep *sweep, const qs_run_options *options,
            bool *was_up_to_date, qs_error *error);

#endif
