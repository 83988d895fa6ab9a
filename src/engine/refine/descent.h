/* From one start to a local optimum. Rounds of NLopt alternate with probes along each axis at every
 * scale; it has converged when neither gains any more. */
#ifndef QS_DESCENT_H
#define QS_DESCENT_H

#include "engine/refine/problem.h"

/* Improves `trial`, and returns whether it converged. It gives up early if it is plainly on its way
 * to `known`, an optimum that another start has found. */
bool qs_descend(qs_problem *problem, qs_trial *trial, const qs_trial *known);

/* One round within a face of the box, where `trial` lies: `dimension` stays as it is. */
void qs_descend_on_face(qs_problem *problem, size_t dimension, qs_trial *trial);

#endif
