/* Which rare events a simulation must have seen before it can be believed: see qs_watch. */
#ifndef QS_HAZARDS_H
#define QS_HAZARDS_H

#include <stddef.h>

/* Of levels 1 to `top`, the highest that could matter however seldom it is reached: one too slow
 * for the `demand`, where a queue would stick, or one that draws far more than the level below.
 * 0 if there is none. */
size_t qs_highest_hazard(const double *speed, const double *power, size_t top, double demand);

/* The last of `count` weights that, with those after it, is a noticeable part of their sum. */
size_t qs_last_that_weighs(const double *weights, size_t count);

#endif
