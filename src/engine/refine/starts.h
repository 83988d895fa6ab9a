/* Where the local searches start: the local minima of the grid, feasible or least infeasible. */
#ifndef QS_STARTS_H
#define QS_STARTS_H

#include "engine/refine/problem.h"

enum { QS_MOST_STARTS = 12 };

typedef struct qs_scout qs_scout;

qs_scout *qs_scout_create(qs_problem *problem);
void qs_scout_free(qs_scout *scout);

/* Scouts the problem as it is selected now. Returns how many starts it found, the best first. */
size_t qs_scout_starts(qs_scout *scout, qs_trial starts[QS_MOST_STARTS]);

/* Of that scouting: the best point on the face where `dimension` is at its first value, or its
 * last. */
const qs_trial *qs_scout_face(const qs_scout *scout, size_t dimension, size_t side);

#endif
