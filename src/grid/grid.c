#include "grid/grid.h"

/* Inner scenarios are all held at once, so there may not be many. */
enum { MOST_INNER = 4096, MOST_SCENARIOS_A_GROUP = 1 << 20 };

static bool has(qs_axis_set set, size_t axis)
{
    return (set & qs_axis_bit(axis)) != 0;
}

/* ---- Choosing the order ---- */

qs_axis_set qs_part_axes(const qs_sweep *sweep, size_t part)
{
    qs_axis_set axes = 0;
    for (size_t i = 0; i < sweep->binding_count; i++) {
        if (qs_part_reads(sweep->model, part, sweep->bindings[i].parameter)) {
            axes |= sweep->program.nodes[sweep->binding_nodes[i]].axes;
        }
    }
    return axes;
}

/* The axes that reach a parameter that is not cheap, and of those, the ones that reach an integer
 * or a label. */
static qs_axis_set dear_axes(const qs_sweep *sweep, qs_axis_set *structural)
{
    qs_axis_set dear = 0;
    for (size_t i = 0; i < sweep->binding_count; i++) {
        const qs_parameter *parameter = &sweep->model->parameters[sweep->bindings[i].parameter];
        qs_axis_set axes =
            parameter->cheap ? 0 : sweep->program.nodes[sweep->binding_nodes[i]].axes;
        dear |= axes;
        *structural |= parameter->kind == QS_REAL || parameter->kind == QS_SLOTS ? 0 : axes;
    }
    return dear;
}

static qs_axis_set frontier_axes(const qs_sweep *sweep, const qs_grid *grid)
{
    qs_axis_set axes = grid->solver;
    for (size_t i = 0; i < sweep->frontier_count; i++) {
        axes |= sweep->program.nodes[sweep->outputs[sweep->frontier[i]].node].axes;
    }
    for (size_t i = 0; i < sweep->condition_count; i++) {
        axes |= sweep->program.nodes[sweep->conditions[i].node].axes;
    }
    return axes & grid->scenario;
}

/* Cheap scenario axes go inside the policy only if a dear policy axis would otherwise part them. */
static qs_axis_set inner_axes(const qs_grid *grid)
{
    qs_axis_set inner = grid->cheap & grid->scenario;
    uint64_t size = qs_grid_size(grid, inner);
    bool parted = qs_grid_size(grid, grid->policy & grid->solver & ~grid->cheap) > 1;
    return parted && size <= MOST_INNER &&
                   size * qs_grid_size(grid, grid->price) <= MOST_SCENARIOS_A_GROUP
               ? inner
               : 0;
}

static void place(qs_grid *grid, qs_axis_set *unplaced, qs_axis_set set)
{
    size_t next = grid->axis_count - (size_t)__builtin_popcount(*unplaced);
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        if (has(set & *unplaced, axis)) {
            grid->order[next++] = axis;
        }
    }
    *unplaced &= ~set;
}

/* Within the scenario and within the policy, what is best kept steady goes first: the axes that
 * change a kernel's shape, so that lanes agree, and then those that comparators read. */
static void choose_order(qs_grid *grid, qs_axis_set structural, qs_axis_set compared)
{
    qs_axis_set unplaced = grid->all;
    const qs_axis_set blocks[] = {grid->scenario & grid->solver & ~grid->inner, grid->policy};
    for (size_t i = 0; i < QS_COUNT(blocks); i++) {
        qs_axis_set dear = blocks[i] & grid->solver & ~grid->cheap;
        place(grid, &unplaced, dear & structural);
        place(grid, &unplaced, dear & compared);
        place(grid, &unplaced, dear);
        place(grid, &unplaced, blocks[i] & grid->solver);
        place(grid, &unplaced, blocks[i]);
    }
    place(grid, &unplaced, grid->inner);
    place(grid, &unplaced, grid->price);
}

qs_grid qs_grid_of(const qs_sweep *sweep)
{
    qs_grid grid = {.axis_count = sweep->axis_count, .solver = qs_part_axes(sweep, 0)};
    for (size_t a = 0; a < sweep->axis_count; a++) {
        const qs_axis *axis = &sweep->axes[a];
        grid.length[a] = axis->length;
        grid.all |= qs_axis_bit(a);
        grid.policy |= axis->is_policy ? qs_axis_bit(a) : 0;
        grid.continuous |= sweep->refine && axis->is_continuous ? qs_axis_bit(a) & grid.policy : 0;
    }
    qs_axis_set structural = 0;
    qs_axis_set compared = 0;
    for (size_t part = 1; part < qs_part_count(sweep->model); part++) {
        compared |= qs_part_axes(sweep, part);
    }
    grid.cheap = grid.solver & ~dear_axes(sweep, &structural);
    grid.scenario = grid.all & ~grid.policy;
    grid.price = grid.scenario & ~grid.solver;
    grid.point = grid.all & ~grid.price;
    grid.inner = inner_axes(&grid);
    grid.frontier = frontier_axes(sweep, &grid);
    choose_order(&grid, structural, compared);

    grid.points = qs_grid_size(&grid, grid.point);
    grid.policies = qs_grid_size(&grid, grid.policy);
    grid.inner_count = qs_grid_size(&grid, grid.inner);
    grid.prices = qs_grid_size(&grid, grid.price);
    grid.group_points = grid.policies * grid.inner_count;
    return grid;
}

/* ---- Indices ---- */

uint64_t qs_grid_size(const qs_grid *grid, qs_axis_set set)
{
    uint64_t size = 1;
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        size *= has(set, axis) ? grid->length[axis] : 1;
    }
    return size;
}

uint64_t qs_grid_stride(const qs_grid *grid, qs_axis_set set, size_t axis)
{
    uint64_t stride = 1;
    for (size_t i = grid->axis_count - 1; grid->order[i] != axis; i--) {
        stride *= has(set, grid->order[i]) ? grid->length[grid->order[i]] : 1;
    }
    return stride;
}

size_t qs_grid_position(const qs_grid *grid, qs_axis_set set, uint64_t index, size_t axis)
{
    return index / qs_grid_stride(grid, set, axis) % grid->length[axis];
}

size_t qs_grid_axes(const qs_grid *grid, qs_axis_set set, size_t axes[QS_MAX_AXES])
{
    size_t count = 0;
    for (size_t i = 0; i < grid->axis_count; i++) {
        if (has(set, grid->order[i])) {
            axes[count++] = grid->order[i];
        }
    }
    return count;
}

void qs_grid_print_axes(const qs_grid *grid, const qs_sweep *sweep, qs_axis_set set, qs_buffer *out)
{
    size_t axes[QS_MAX_AXES];
    for (size_t i = 0, count = qs_grid_axes(grid, set, axes); i < count; i++) {
        qs_buffer_print(out, "%s%s", i ? " " : "", sweep->axes[axes[i]].coordinate.name);
    }
}

uint64_t qs_grid_project(const qs_grid *grid, qs_axis_set from, uint64_t index, qs_axis_set to)
{
    uint64_t projected = 0;
    for (size_t axis = 0; axis < grid->axis_count; axis++) {
        if (has(from & to, axis)) {
            projected += qs_grid_position(grid, from, index, axis) * qs_grid_stride(grid, to, axis);
        }
    }
    return projected;
}

/* How many cells have their first point before `point`. Once the point has left the start of an
 * axis that the variable lacks, every cell under its position so far has been passed. */
static uint64_t cells_before(const qs_grid *grid, uint64_t point, qs_axis_set set)
{
    uint64_t under = qs_grid_size(grid, set);
    if (point == grid->points) {
        return under;
    }
    size_t axes[QS_MAX_AXES];
    size_t count = qs_grid_axes(grid, grid->point, axes);
    uint64_t cells = 0;
    for (size_t i = 0; i < count; i++) {
        size_t position = qs_grid_position(grid, grid->point, point, axes[i]);
        if (has(set, axes[i])) {
            under /= grid->length[axes[i]];
            cells += position * under;
        } else if (position > 0) {
            return cells + under;
        }
    }
    return cells;
}

qs_span qs_grid_cells(const qs_grid *grid, qs_span points, qs_axis_set set)
{
    if ((set & grid->point) == grid->point) {
        uint64_t each = qs_grid_size(grid, set & grid->price);
        return (qs_span){points.first * each, points.end * each};
    }
    return (qs_span){cells_before(grid, points.first, set), cells_before(grid, points.end, set)};
}

uint64_t qs_grid_row(const qs_grid *grid, uint64_t least)
{
    size_t axes[QS_MAX_AXES];
    uint64_t row = 1;
    for (size_t i = qs_grid_axes(grid, grid->point, axes); i-- > 0 && row < least;) {
        row *= grid->length[axes[i]];
    }
    return row;
}

uint64_t qs_grid_grain(const qs_grid *grid, uint64_t most)
{
    size_t axes[QS_MAX_AXES];
    uint64_t grain = 1;
    for (size_t i = qs_grid_axes(grid, grid->point, axes); i-- > 0;) {
        uint64_t length = grid->length[axes[i]];
        if ((length > 1 && has(grid->solver & ~grid->cheap, axes[i])) || grain * length > most) {
            break;
        }
        grain *= length;
    }
    return grain;
}
