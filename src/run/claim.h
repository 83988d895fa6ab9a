/* Before any work, on rank 0: may this run write its output, and what is there already? */
#ifndef QS_CLAIM_H
#define QS_CLAIM_H

#include "run/attempt.h"

/* Locks the working folder and readies its data file, unless the result is up to date. On failure
 * it leaves all earlier work as it was. */
bool qs_claim(qs_attempt *attempt, bool *up_to_date, qs_error *error);

/* Changes nothing, and fails as a later run would, whole or in `shard_count` shards: for a job that
 * is about to be queued. */
bool qs_claim_would_hold(const char *output, uint64_t shard_count, bool force,
                         const qs_sweep *sweep, bool *up_to_date, qs_error *error);

/* Fails with the lines in which two fingerprints differ, after `problem` and before `advice`. */
bool qs_refuse_other_sweep(const char *path, const char *problem, const char *there,
                           const char *here, const char *advice, qs_error *error);

#endif
