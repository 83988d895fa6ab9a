/* The best policies of the groups that a batch touches. */
#ifndef QS_BEST_H
#define QS_BEST_H

#include "engine/job.h"
#include "engine/solved.h"
#include "engine/standing.h"

typedef struct qs_best qs_best;

/* For batches that touch at most `most_groups` groups. Adds to `wanted` what it needs. */
qs_best *qs_best_create(const qs_job *job, size_t most_groups, qs_nodes *wanted);
void qs_best_free(qs_best *best);

/* Whether it keeps a shortlist, which takes policies in any order; otherwise they must rise. */
bool qs_best_is_shortlisted(const qs_best *best);

/* The batch's first group is the first that is still open. */
void qs_best_take(qs_best *best, const qs_solved *solved, const qs_segment *segments,
                  size_t segment_count);

/* The standings of the first `groups` open groups, by scenario. */
const qs_standing *qs_best_standings(qs_best *best, size_t groups);

/* Forgets the first `groups` groups. At most one more is open. */
void qs_best_close(qs_best *best, size_t groups);

#endif
