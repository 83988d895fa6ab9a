/* What the steps of one run share, on one rank. */
#ifndef QS_ATTEMPT_H
#define QS_ATTEMPT_H

#include "run/ledger.h"
#include "run/run.h"

typedef struct {
    const qs_ranks *ranks;
    const qs_run_options *options;
    const atomic_bool *stop_asked;
    qs_job *job;
    qs_folder folder;
    qs_manifest manifest;
    uint64_t *offsets; /* of the arrays in the data file */
    qs_data data;
    qs_ledger ledger;
    size_t threads;   /* of this rank */
    uint64_t workers; /* threads of all ranks */
} qs_attempt;

#endif
