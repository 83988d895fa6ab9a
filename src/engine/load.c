#include "engine/load.h"

#include <string.h>

#include "base/numbers.h"

void qs_load_one(qs_frame *frame, const qs_nodes *leaves, const qs_grid *grid, qs_axis_set set,
                 uint64_t index)
{
    for (size_t i = 0; i < leaves->count; i++) {
        const qs_node *leaf = &frame->program->nodes[leaves->ids[i]];
        if (leaf->axes & set) {
            size_t position = qs_grid_position(grid, set, index, leaf->index);
            qs_frame_set(frame, leaves->ids[i], leaf->values[position]);
        }
    }
}

/* Each value is held for `stride` points, of which the first has `held` behind it already. */
static void fill_cycle(const qs_frame *frame, const double *values, size_t length, size_t position,
                       uint64_t stride, uint64_t held, double *out)
{
    size_t count = frame->count;
    size_t cycle = qs_least(count, stride * length);
    for (size_t i = 0; i < cycle; held = 0) {
        size_t run = qs_least(cycle - i, stride == 1 ? length - position : stride - held);
        if (stride == 1) {
            memcpy(out + i, values + position, run * sizeof *out);
        } else {
            frame->operations->fill(run, values[position], out + i);
        }
        position = stride == 1 || position + 1 == length ? 0 : position + 1;
        i += run;
    }
    for (size_t filled = cycle; filled < count; filled *= 2) {
        memcpy(out + filled, out, qs_least(filled, count - filled) * sizeof *out);
    }
    qs_pad(out, count);
}

void qs_load_run(qs_frame *frame, const qs_nodes *leaves, const qs_grid *grid, qs_axis_set set,
                 uint64_t first)
{
    for (size_t i = 0; i < leaves->count; i++) {
        qs_node_id id = leaves->ids[i];
        const qs_node *leaf = &frame->program->nodes[id];
        if (!(leaf->axes & set)) {
            continue;
        }
        uint64_t stride = qs_grid_stride(grid, set, leaf->index);
        size_t length = grid->length[leaf->index];
        size_t position = first / stride % length;
        uint64_t held = first % stride;
        if (length == 1 || held + frame->count <= stride) {
            qs_frame_set(frame, id, leaf->values[position]);
        } else if (stride == 1 && position + frame->count <= length &&
                   frame->count % QS_BLOCK == 0) {
            qs_frame_borrow(frame, id, (qs_column){leaf->values + position, false});
        } else {
            fill_cycle(frame, leaf->values, length, position, stride, held,
                       qs_frame_storage(frame, id));
        }
    }
}

void qs_load_indices(qs_frame *frame, const qs_nodes *leaves, const qs_grid *grid, qs_axis_set set,
                     const uint64_t *indices)
{
    for (size_t i = 0; i < leaves->count; i++) {
        const qs_node *leaf = &frame->program->nodes[leaves->ids[i]];
        if (leaf->axes & set) {
            uint64_t stride = qs_grid_stride(grid, set, leaf->index);
            double *out = qs_frame_storage(frame, leaves->ids[i]);
            for (size_t point = 0; point < frame->count; point++) {
                out[point] = leaf->values[indices[point] / stride % grid->length[leaf->index]];
            }
            qs_pad(out, frame->count);
        }
    }
}

void qs_load_values(qs_frame *frame, const qs_nodes *leaves, size_t axis, const double *values,
                    size_t stride)
{
    for (size_t i = 0; i < leaves->count; i++) {
        if (frame->program->nodes[leaves->ids[i]].index == axis) {
            double *out = qs_frame_storage(frame, leaves->ids[i]);
            for (size_t point = 0; point < frame->count; point++) {
                out[point] = values[point * stride];
            }
            qs_pad(out, frame->count);
        }
    }
}
