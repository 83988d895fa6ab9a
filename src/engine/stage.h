/* One part of the model, fed from a frame. It solves a run of equal points once, and remembers
 * recent points, so that an axis that does not reach it never causes a solve. */
#ifndef QS_STAGE_H
#define QS_STAGE_H

#include "engine/job.h"
#include "expr/frame.h"
#include "solvers/solver.h"

typedef struct qs_stage qs_stage;

/* It gives those of the part's metrics whose nodes are `wanted`; all of them if that is NULL. With
 * `remembers` it keeps thousands of points, and otherwise one. */
qs_stage *qs_stage_create(const qs_job *job, size_t part, const bool *wanted, bool remembers);
void qs_stage_free(qs_stage *stage);

/* Sets the metrics' nodes, and `status` unless that is NULL. Without `repeats` it does not look for
 * equal neighbours. Returns true only if every point is ok. */
bool qs_stage_solve(qs_stage *stage, qs_frame *frame, bool repeats, double *status);

/* See qs_solver_view and qs_solver_nanoseconds. */
qs_batch qs_stage_view(qs_stage *stage, const qs_frame *frame);
double qs_stage_nanoseconds(qs_stage *stage, const qs_frame *frame);

#endif
