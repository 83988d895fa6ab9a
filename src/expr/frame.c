#include "expr/frame.h"

#include <stdlib.h>

#include "solvers/vector_path.h"

QS_DECLARE_ON_PATHS(qs_operations, qs_operations);

void qs_nodes_append(qs_nodes *nodes, qs_node_id id)
{
    nodes->ids = qs_reserve(nodes->ids, &nodes->capacity, nodes->count + 1, sizeof id);
    nodes->ids[nodes->count++] = id;
}

void qs_nodes_add(qs_nodes *nodes, qs_node_id id)
{
    for (size_t i = 0; i < nodes->count; i++) {
        if (nodes->ids[i] == id) {
            return;
        }
    }
    qs_nodes_append(nodes, id);
}

void qs_nodes_free(qs_nodes *nodes)
{
    free(nodes->ids);
    *nodes = (qs_nodes){0};
}

qs_frame qs_frame_create(const qs_program *program, size_t capacity)
{
    qs_frame frame = {.program = program,
                      .operations = QS_COPY_IN_USE(qs_operations, qs_operations),
                      .capacity = qs_padded(capacity)};
    frame.slots = qs_arena_allocate(&frame.arena, program->count, sizeof *frame.slots);
    return frame;
}

void qs_frame_free(qs_frame *frame)
{
    qs_arena_free(&frame->arena);
}

double *qs_frame_storage(qs_frame *frame, qs_node_id node)
{
    qs_frame_slot *slot = &frame->slots[node];
    if (!slot->storage) {
        slot->storage = qs_arena_allocate(&frame->arena, frame->capacity, sizeof(double));
    }
    slot->column = (qs_column){slot->storage, false};
    slot->filled = 0;
    return slot->storage;
}

void qs_frame_set(qs_frame *frame, qs_node_id node, double value)
{
    qs_frame_slot *slot = &frame->slots[node];
    size_t needed = qs_padded(frame->count);
    if (slot->filled < needed || slot->storage[0] != value ||
        signbit(slot->storage[0]) != signbit(value)) {
        frame->operations->fill(needed, value, qs_frame_storage(frame, node));
        slot->filled = needed;
    }
    slot->column = (qs_column){slot->storage, true};
}

void qs_frame_borrow(qs_frame *frame, qs_node_id node, qs_column column)
{
    frame->slots[node].column = column;
}

void qs_frame_run(qs_frame *frame, const qs_nodes *steps)
{
    for (size_t i = 0; i < steps->count; i++) {
        qs_node_id id = steps->ids[i];
        const qs_node *node = &frame->program->nodes[id];
        qs_column left = frame->slots[node->left].column;
        qs_column right = frame->slots[node->right].column;
        if (left.uniform && right.uniform) {
            qs_frame_set(frame, id, qs_op_apply(node->op, left.values[0], right.values[0]));
        } else if (node->op == QS_OP_MULTIPLY && left.uniform && left.values[0] == 1) {
            qs_frame_borrow(frame, id, right); /* the usual weight of a cost's first term */
        } else {
            frame->operations->apply(node->op, frame->count, left.values, right.values,
                                     qs_frame_storage(frame, id));
        }
    }
}

void qs_pad(double *values, size_t count)
{
    for (size_t i = count; i % QS_BLOCK; i++) {
        values[i] = values[count - 1];
    }
}
