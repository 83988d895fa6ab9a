/* The part of some expressions that depends on price axes. Its inputs come from points that have
 * been solved already, so they can be priced many times. */
#ifndef QS_PRICER_H
#define QS_PRICER_H

#include "engine/job.h"
#include "engine/scans.h"
#include "expr/frame.h"

typedef struct {
    qs_frame frame;
    qs_nodes inputs; /* the largest subexpressions that no price axis reaches */
    qs_nodes leaves, steps;
    const qs_grid *grid;
    const qs_scans *scans;
    double *kept;
} qs_pricer;

/* Adds its inputs to `wanted`, the nodes that the solved points must have. */
qs_pricer qs_pricer_create(const qs_job *job, const qs_nodes *targets, qs_nodes *wanted);
void qs_pricer_free(qs_pricer *pricer);

/* Takes all points of `solved` as they are. */
void qs_pricer_take(qs_pricer *pricer, const qs_frame *solved);

/* Prices the points taken at one position on the price axes in `set`. */
void qs_pricer_run(qs_pricer *pricer, qs_axis_set set, uint64_t price);

/* `values`, with NaN at the points whose status is not ok or that break one of `conditions`, which
 * are nodes of the frame. `status` is NULL if all are ok. It lasts until the next call. */
const double *qs_pricer_feasible(qs_pricer *pricer, const double *values, const double *status,
                                 const qs_nodes *conditions);

#endif
