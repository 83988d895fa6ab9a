/* A truncated chain whose states are numbered level * phases + phase. */
#ifndef QS_TEST_LEVELS_H
#define QS_TEST_LEVELS_H

#include "solvers/arrays.h"
#include "truncated_chain.h"

double chain_mean_level(const truncated_chain *chain, size_t phases);

/* Asserts that the first array is the distribution of the level, and that it ends at the first
 * level with less than QS_DISTRIBUTION_TAIL beyond it. */
void assert_lists_levels(const qs_arrays *arrays, const truncated_chain *chain, size_t phases);

#endif
