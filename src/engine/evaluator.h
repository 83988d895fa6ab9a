/* From positions on the axes to the values of some nodes: the inputs, the solves that those nodes
 * need, and the expressions after them. One point takes the same road as a billion. */
#ifndef QS_EVALUATOR_H
#define QS_EVALUATOR_H

#include "engine/stage.h"

typedef struct {
    const qs_nodes *targets; /* may be NULL */
    bool solves;             /* solve the model even if no target needs it, for the status */
    qs_axis_set moving;      /* the axes along which neighbouring points differ */
    qs_stage *model;         /* a stage for part 0 with all its metrics, to share; or NULL */
} qs_evaluator_setup;

/* Set the frame's count, load `leaves` into it, run, and read the targets from it. */
typedef struct {
    qs_frame frame;
    qs_nodes leaves;
    double *status; /* of the model; all ok if it is not solved */
    bool known_ok;  /* if true, every status is ok */

    qs_nodes before, after;
    qs_stage *stages[QS_MAX_PARTS];
    bool repeats[QS_MAX_PARTS];
    bool owns_model;
} qs_evaluator;

qs_evaluator *qs_evaluator_create(const qs_job *job, const qs_evaluator_setup *setup);
void qs_evaluator_free(qs_evaluator *evaluator);

void qs_evaluator_run(qs_evaluator *evaluator);

/* Without solving: the loaded points as the model sees them, and its guess at the slowest. */
qs_batch qs_evaluator_view(qs_evaluator *evaluator);
double qs_evaluator_nanoseconds(qs_evaluator *evaluator);

#endif
