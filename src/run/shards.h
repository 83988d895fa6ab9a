/* A shard is a run over every N-th stripe of the grid, with a working folder of its own. Merging is
 * a run that recovers the shards' tiles as if they were its own earlier work. */
#ifndef QS_SHARDS_H
#define QS_SHARDS_H

#include "cluster/dealer.h"
#include "run/attempt.h"

/* Adds a shard's items of a pass to `spans`, in order. A shard refines only if it has whole
 * scenarios; if there are fewer groups than shards, refinement is left to the merge. */
void qs_shard_items(const qs_job *job, qs_shard shard, qs_pass pass, qs_spans *spans);

/* Fails, naming them, if shards of the output are missing, unfinished or of another sweep. */
bool qs_shards_check(qs_attempt *attempt, qs_error *error);

/* The spec that most of the output's shards were run with, or NULL if there is none; free it. */
char *qs_shards_spec(const char *output);

void qs_shards_remove(const qs_attempt *attempt);

#endif
