/* What a chosen policy is and does: its choices, and every output at it. Only winners come here, so
 * a sweep need not work out, for every policy, outputs that decide nothing. */
#ifndef QS_DESCRIBER_H
#define QS_DESCRIBER_H

#include "engine/evaluator.h"

typedef struct qs_describer qs_describer;

/* Without `with_outputs` it gives the choices alone, and solves nothing. `model` may be NULL. */
qs_describer *qs_describer_create(const qs_job *job, bool with_outputs, qs_stage *model);
void qs_describer_free(qs_describer *describer);

/* Up to the job's capacity of policies, each with its scenario. */
typedef struct {
    size_t count;
    qs_axis_set scenario_axes; /* what `scenarios` index; any others are at their start */
    const uint64_t *scenarios, *policies;
    const double *refined; /* for one policy, by axis: its values on the continuous axes; or NULL */
} qs_chosen;

void qs_describer_run(qs_describer *describer, const qs_chosen *chosen);

/* A variable that holds an output, a choice or a status, at those policies. A choice that its point
 * does not use is NaN. The array lasts until the next call. */
const double *qs_describer_values(qs_describer *describer, const qs_variable *variable);

#endif
