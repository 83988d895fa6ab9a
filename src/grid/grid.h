/* The order of a sweep's axes, and arithmetic on indices. The grid itself is never built.
 *
 * From slowest to fastest the axes are: the scenario's, the policy's, `inner` scenario axes that
 * are cheap for the solver, and `price` axes, which are the scenario axes that reach no solver. A
 * point is a position on all but the price axes. A group is the run of points that share their
 * position on the axes before the policy's: it holds every policy of `inner` x `price` scenarios.
 *
 * Any set of axes has an index of its own, row-major in that order. */
#ifndef QS_GRID_H
#define QS_GRID_H

#include "base/buffer.h"
#include "spec/sweep.h"

/* The indices from `first` up to, but not including, `end`. */
typedef struct {
    uint64_t first, end;
} qs_span;

typedef struct {
    size_t axis_count;
    size_t order[QS_MAX_AXES];
    uint64_t length[QS_MAX_AXES]; /* by axis, not by place in the order */
    qs_axis_set all, solver, cheap, policy, scenario, inner, price, point;
    qs_axis_set frontier;   /* the scenario axes that a frontier can depend on */
    qs_axis_set continuous; /* the policy axes to refine */
    uint64_t points, policies, inner_count, prices, group_points;
} qs_grid;

qs_grid qs_grid_of(const qs_sweep *sweep);

uint64_t qs_grid_size(const qs_grid *grid, qs_axis_set set);

/* How far the index of `set` moves for one step along one of its axes. */
uint64_t qs_grid_stride(const qs_grid *grid, qs_axis_set set, size_t axis);

size_t qs_grid_position(const qs_grid *grid, qs_axis_set set, uint64_t index, size_t axis);

/* The index in `to` of the same position; axes that `from` lacks are at their start. */
uint64_t qs_grid_project(const qs_grid *grid, qs_axis_set from, uint64_t index, qs_axis_set to);

/* The cells of a variable over `set` that a span of points is to write: those whose first point
 * lies in it. They are always a span too. */
qs_span qs_grid_cells(const qs_grid *grid, qs_span points, qs_axis_set set);

/* The axes of `set` in order; returns how many. */
size_t qs_grid_axes(const qs_grid *grid, qs_axis_set set, size_t axes[QS_MAX_AXES]);

/* Appends their names in that order, separated by spaces. */
void qs_grid_print_axes(const qs_grid *grid, const qs_sweep *sweep, qs_axis_set set,
                        qs_buffer *out);

/* The shortest run of points over whole axes that has at least `least` points, or all of them. */
uint64_t qs_grid_row(const qs_grid *grid, uint64_t least);

/* The longest run of points, up to `most`, that differ only in whole cheap axes. */
uint64_t qs_grid_grain(const qs_grid *grid, uint64_t most);

/* The axes that reach one part of the model. */
qs_axis_set qs_part_axes(const qs_sweep *sweep, size_t part);

#endif
