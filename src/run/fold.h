/* The pieces of a pass flow up a tree of ranks, in order of group, and merge on the way. Each rank
 * reads only its own journals, and rank 0 gets one piece for each group, however many tiles shared
 * it; so its work grows with the result, and not with the run. */
#ifndef QS_FOLD_H
#define QS_FOLD_H

#include "engine/settler.h"
#include "run/attempt.h"

/* Every rank calls it, and takes part to the end even if it fails. `settler` is for rank 0. */
bool qs_fold(qs_attempt *attempt, qs_pass pass, qs_settler *settler, qs_error *error);

#endif
