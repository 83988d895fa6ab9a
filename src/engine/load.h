/* Putting positions on the grid into a frame. Each function sets those of `leaves`, the axis nodes,
 * whose axis is in `set`, for the frame's `count` points; indices are those of `set`. */
#ifndef QS_LOAD_H
#define QS_LOAD_H

#include "expr/frame.h"
#include "grid/grid.h"

/* The same position at every point. */
void qs_load_one(qs_frame *frame, const qs_nodes *leaves, const qs_grid *grid, qs_axis_set set,
                 uint64_t index);

/* Consecutive positions, starting again after the last. */
void qs_load_run(qs_frame *frame, const qs_nodes *leaves, const qs_grid *grid, qs_axis_set set,
                 uint64_t first);

/* Any positions. */
void qs_load_indices(qs_frame *frame, const qs_nodes *leaves, const qs_grid *grid, qs_axis_set set,
                     const uint64_t *indices);

/* Values between the grid's, on one axis: every `stride`-th of `values`. */
void qs_load_values(qs_frame *frame, const qs_nodes *leaves, size_t axis, const double *values,
                    size_t stride);

#endif
