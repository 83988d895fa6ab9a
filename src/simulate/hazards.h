/* Which rare events a simulation must have seen before it can be believed: see qs_watch. */
#ifndef QS_HAZARDS_H
#define QS_HAZARDS_H

#include <stddef.h>

/* Of levels 1 to `top`, the highest that could matter however seldom it is reached; 0 if none. A
 * queue can stick at a level that is too slow for the `demand`, or not far above it after faster
 * levels. A level can also draw far more power than the one below. */
size_t qs_highest_hazard(const double *speed, const double *power, size_t top, double demand);

/* The last of `count` weights that, with those after it, would be a noticeable part of their
 * sum if it were `magnified`. */
size_t qs_last_that_weighs(const double *weights, size_t count, double magnified);

#endif
