/* For kernels whose lanes have to agree in a size or a label: a mixed batch is sorted into batches
 * that do. */
#ifndef QS_GROUPING_H
#define QS_GROUPING_H

#include "solvers/model.h"

typedef struct {
    qs_kernel *solve; /* is given points that agree in both keys */
    size_t keys[2];   /* parameters; name one twice if there is no other */
    size_t parameter_count, metric_count;
} qs_grouping;

/* Takes the last area of the workspace for itself. */
void qs_solve_in_groups(const qs_grouping *grouping, const qs_batch *batch,
                        qs_workspace *workspace);

/* Marks every point failed, for want of memory. */
void qs_fail_batch(const qs_batch *batch);

#endif
