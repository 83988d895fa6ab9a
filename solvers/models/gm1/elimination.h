/* Elimination in the manner of Grassmann, Taksar and Heyman. A pivot is the sum of the rates out
 * of a state, so nothing is subtracted: every entry of a result keeps its digits however far the
 * rates lie apart, and what should be zero is zero. The diagonal of `rates` is never read. */
#ifndef QS_GM1_ELIMINATION_H
#define QS_GM1_ELIMINATION_H

#include "solvers/models/gm1/matrix.h"

#define qs_gm1_sojourn_times QS_ON_PATH(qs_gm1_sojourn_times)
#define qs_gm1_geometric_sum QS_ON_PATH(qs_gm1_geometric_sum)
#define qs_gm1_stationary QS_ON_PATH(qs_gm1_stationary)

/* Replaces the rates between states by the mean time spent in each (column) from each (row), until
 * the chain leaves at the rates of the column `exits`, which is used up. */
void qs_gm1_sojourn_times(const qs_matrix *rates, const qs_matrix *exits, qs_stack stack);

/* Replaces R by (I - R)^-1. These pivots do subtract; the result is NaN if one is not positive. */
void qs_gm1_geometric_sum(const qs_matrix *r, qs_stack stack);

/* Fills the row `probability` and uses up the rates. Returns the lanes where the chain has one
 * closed class, so that the answer is unique. */
qs_mask qs_gm1_stationary(const qs_matrix *probability, const qs_matrix *rates, qs_stack stack);

#endif
