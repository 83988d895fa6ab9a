/* Best policies at many prices for little more than one: only the policies that are non-dominated
 * in the objective's terms (monotone.h) are kept, and they are priced once a group ends. The terms
 * break ties, so that the outcome does not depend on which policies met in a tile. */
#ifndef QS_SHORTLIST_H
#define QS_SHORTLIST_H

#include "engine/job.h"
#include "engine/solved.h"
#include "engine/standing.h"

typedef struct qs_shortlist qs_shortlist;

/* NULL if the sweep allows no shortlist or would not gain. Adds to `wanted` what it needs. */
qs_shortlist *qs_shortlist_create(const qs_job *job, qs_nodes *wanted);
void qs_shortlist_free(qs_shortlist *shortlist);

/* The batch lies within one group. `standings`, by price, are only up to date after a flush. */
void qs_shortlist_take(qs_shortlist *shortlist, const qs_solved *solved, qs_standing *standings);
void qs_shortlist_flush(qs_shortlist *shortlist, qs_standing *standings);

#endif
