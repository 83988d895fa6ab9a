/* A batch of consecutive points, just solved, as those who store or reduce it see it. */
#ifndef QS_SOLVED_H
#define QS_SOLVED_H

#include "expr/frame.h"
#include "grid/grid.h"

typedef struct {
    qs_span points;
    const qs_frame *frame;
    const double *status;
    bool all_ok;
} qs_solved;

/* The policies of one scenario that lie in a batch: every `stride`-th point from `start`. */
typedef struct {
    size_t scenario; /* counted from the batch's first group, price axes aside */
    size_t start, count, stride;
    uint64_t first_policy;
} qs_segment;

/* Returns how many; `segments` has room for one a point. */
size_t qs_solved_segments(const qs_grid *grid, qs_span points, qs_segment *segments);

#endif
