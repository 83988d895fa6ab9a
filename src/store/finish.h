/* Turning the working copy into the result: the frontiers, whose size is only known now, and the
 * run's summary are added, and then the file gets its final name. */
#ifndef QS_FINISH_H
#define QS_FINISH_H

#include "engine/settler.h"
#include "store/folder.h"

/* Frontier points wait in a file, in blocks of columns. Start it zeroed but for `job`
 * and `path`. */
typedef struct {
    const qs_job *job;
    const char *path;
    bool is_open;
    int file;
    uint64_t points, stored;
    double *block;
} qs_spool;

qs_frontier_sink qs_spool_sink(qs_spool *spool);
void qs_spool_free(qs_spool *spool);

typedef struct {
    qs_tally tally;
    uint64_t ranks, threads;
    double wall_seconds, core_seconds;
} qs_run_facts;

bool qs_finish_result(const qs_folder *folder, qs_spool *spool, const qs_run_facts *facts,
                      const char *output, qs_error *error);

#endif
