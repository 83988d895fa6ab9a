/* The frontiers of the groups that a batch touches. */
#ifndef QS_FRONTIER_H
#define QS_FRONTIER_H

#include "base/buffer.h"
#include "engine/job.h"
#include "engine/pareto.h"
#include "engine/solved.h"

enum { QS_MAX_FRONTIER_POINTS = 1 << 21 }; /* of one scenario */

typedef struct qs_frontiers qs_frontiers;

/* As for qs_best. */
qs_frontiers *qs_frontiers_create(const qs_job *job, size_t most_groups, qs_nodes *wanted);
void qs_frontiers_free(qs_frontiers *frontiers);

bool qs_frontiers_take(qs_frontiers *frontiers, const qs_solved *solved, const qs_segment *segments,
                       size_t segment_count, qs_error *error);

/* Appends the frontiers of the open groups in `groups` to `out`. */
bool qs_frontiers_emit(qs_frontiers *frontiers, qs_span groups, qs_buffer *out, qs_error *error);

/* Forgets the first `groups` groups. At most one more is open. */
void qs_frontiers_close(qs_frontiers *frontiers, size_t groups);

/* How many frontiers a group has. */
size_t qs_frontiers_per_group(const qs_job *job);

/* Appends a settled set to `out`, as its count (a uint64_t) and then its points. */
bool qs_frontier_encode(const qs_job *job, const qs_pareto *set, qs_buffer *out, qs_error *error);

#endif
