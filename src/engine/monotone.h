/* Proof that only non-dominated policies need pricing.
 *
 * A term is a largest subexpression that the policy changes and the prices do not, such as
 * `mean_jobs` and `power` in the usual cost. If the objective never falls, and no priced constraint
 * gets easier, when a term rises, then at any prices some non-dominated policy is best. That holds
 * in floating point too, since the operations allowed here round monotonically. */
#ifndef QS_MONOTONE_H
#define QS_MONOTONE_H

#include "engine/job.h"
#include "expr/frame.h"

/* Adds the terms to the empty list `terms`; false if there is no proof. */
bool qs_monotone_terms(const qs_job *job, qs_nodes *terms);

#endif
