/* All the expressions of a sweep as one graph. Equal subexpressions are one node, an operand comes
 * before its user, and every node knows which axes it depends on. */
#ifndef QS_PROGRAM_H
#define QS_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { QS_MAX_AXES = 32 }; /* HDF5's limit on dimensions */

typedef uint32_t qs_axis_set; /* bit a stands for axis a of the sweep */
typedef uint32_t qs_node_id;

static inline qs_axis_set qs_axis_bit(size_t axis)
{
    return (qs_axis_set)1 << axis;
}

/* NaN goes through every operation. A comparison gives 1 or 0 otherwise; `a > b` is `b < a`. */
typedef enum {
    /* leaves */
    QS_OP_CONSTANT,
    QS_OP_AXIS,
    QS_OP_METRIC,
    /* of `left` */
    QS_OP_NEGATE,
    QS_OP_ABS,
    QS_OP_SQRT,
    QS_OP_EXP,
    QS_OP_LOG,
    QS_OP_FLOOR,
    QS_OP_CEIL,
    /* of `left` and `right` */
    QS_OP_ADD,
    QS_OP_SUBTRACT,
    QS_OP_MULTIPLY,
    QS_OP_DIVIDE,
    QS_OP_POWER,
    QS_OP_MIN,
    QS_OP_MAX,
    QS_OP_LESS,
    QS_OP_LESS_EQUAL,
    QS_OP_EQUAL,
    QS_OP_NOT_EQUAL,
} qs_op;

static inline bool qs_op_is_leaf(qs_op op)
{
    return op <= QS_OP_METRIC;
}

static inline bool qs_op_is_comparison(qs_op op)
{
    return op >= QS_OP_LESS;
}

typedef struct {
    qs_op op;
    qs_node_id left, right; /* the same node for an operation of one operand */
    qs_axis_set axes;
    double constant;
    size_t index;         /* of the axis or the metric */
    const double *values; /* QS_OP_AXIS: one for each position on the axis; not owned */
} qs_node;

/* Start it zeroed. */
typedef struct {
    qs_node *nodes;
    size_t count, capacity;
    qs_node_id *lookup;
    size_t lookup_size;
} qs_program;

qs_node_id qs_program_constant(qs_program *program, double value);
qs_node_id qs_program_axis(qs_program *program, size_t axis, const double *values);

/* `axes` are those of the inputs that the metric's part of the model reads. */
qs_node_id qs_program_metric(qs_program *program, size_t metric, qs_axis_set axes);

/* Both fold constants, to the bits that a run over points would give. */
qs_node_id qs_program_unary(qs_program *program, qs_op op, qs_node_id operand);
qs_node_id qs_program_binary(qs_program *program, qs_op op, qs_node_id left, qs_node_id right);

/* Extends `marked`, a flag for each node, to the operands of every marked node, and theirs. */
void qs_program_mark_operands(const qs_program *program, bool *marked);

void qs_program_free(qs_program *program);

/* One operation on one pair of numbers. */
double qs_op_apply(qs_op op, double left, double right);

#endif
