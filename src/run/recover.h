/* Taking up the work of earlier attempts and of shards. The ranks share out the journals, and
 * accept a tile only if its data is what its record says. */
#ifndef QS_RECOVER_H
#define QS_RECOVER_H

#include "cluster/dealer.h"
#include "run/attempt.h"

/* Every rank calls it. It starts the ledger, and on rank 0 adds what is left of each pass to
 * `work`, in order. */
bool qs_recover(qs_attempt *attempt, qs_spans work[QS_PASSES], qs_error *error);

/* How many items of each pass the journals in a folder claim, without a look at the data. */
void qs_recorded_items(qs_folder *folder, const qs_manifest *manifest, uint64_t items[QS_PASSES]);

#endif
