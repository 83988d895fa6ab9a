/* The values of a program's nodes at a batch of points. A node that is the same at all of them is
 * worked out once, so whatever the fastest axis does not change costs nothing a point. */
#ifndef QS_FRAME_H
#define QS_FRAME_H

#include "base/memory.h"
#include "expr/operations.h"
#include "solvers/model.h"

typedef struct {
    qs_node_id *ids;
    size_t count, capacity;
} qs_nodes;

/* Appends a node, unless the list has it. */
void qs_nodes_add(qs_nodes *nodes, qs_node_id id);
void qs_nodes_append(qs_nodes *nodes, qs_node_id id);
void qs_nodes_free(qs_nodes *nodes);

typedef struct {
    qs_column column;
    double *storage;
    size_t filled; /* how much of `storage` holds copies of its first value */
} qs_frame_slot;

typedef struct {
    const qs_program *program;
    const qs_operations *operations;
    size_t capacity;
    size_t count; /* of points; set it before filling the frame */
    qs_frame_slot *slots;
    qs_arena arena;
} qs_frame;

qs_frame qs_frame_create(const qs_program *program, size_t capacity);
void qs_frame_free(qs_frame *frame);

static inline const double *qs_frame_values(const qs_frame *frame, qs_node_id node)
{
    return frame->slots[node].column.values;
}

/* Three ways to set a node: one value for all points, an array for the caller to fill, or someone
 * else's padded array. */
void qs_frame_set(qs_frame *frame, qs_node_id node, double value);
double *qs_frame_storage(qs_frame *frame, qs_node_id node);
void qs_frame_borrow(qs_frame *frame, qs_node_id node, qs_column column);

/* Works out `steps`, which are operations in the program's order. */
void qs_frame_run(qs_frame *frame, const qs_nodes *steps);

/* Pads an array of `count` >= 1 values with copies of the last. */
void qs_pad(double *values, size_t count);

#endif
