#include "expr/program.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* ---- Arithmetic ---- */

static double compare(qs_op op, double left, double right)
{
    switch (op) {
    case QS_OP_LESS:
        return left < right;
    case QS_OP_LESS_EQUAL:
        return left <= right;
    case QS_OP_EQUAL:
        return left == right;
    default:
        return left != right;
    }
}

double qs_op_apply(qs_op op, double left, double right)
{
    if (isnan(left) || isnan(right)) {
        return NAN;
    }
    switch (op) {
    case QS_OP_NEGATE:
        return -left;
    case QS_OP_ABS:
        return fabs(left);
    case QS_OP_SQRT:
        return sqrt(left);
    case QS_OP_EXP:
        return exp(left);
    case QS_OP_LOG:
        return log(left);
    case QS_OP_FLOOR:
        return floor(left);
    case QS_OP_CEIL:
        return ceil(left);
    case QS_OP_ADD:
        return left + right;
    case QS_OP_SUBTRACT:
        return left - right;
    case QS_OP_MULTIPLY:
        return left * right;
    case QS_OP_DIVIDE:
        return left / right;
    case QS_OP_POWER:
        return right == 2 ? left * left : pow(left, right);
    case QS_OP_MIN:
        return left < right ? left : right;
    case QS_OP_MAX:
        return left > right ? left : right;
    default:
        return compare(op, left, right);
    }
}

/* ---- Finding equal nodes: an open-addressed table of node ids plus one ---- */

static uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool same_node(const qs_node *a, const qs_node *b)
{
    return a->op == b->op && a->left == b->left && a->right == b->right && a->index == b->index &&
           a->values == b->values && bits_of(a->constant) == bits_of(b->constant);
}

static qs_node_id *lookup_slot(const qs_program *program, const qs_node *node)
{
    const uint64_t fields[] = {node->op,
                               node->left,
                               node->right,
                               node->index,
                               (uintptr_t)node->values,
                               bits_of(node->constant)};
    uint64_t hash = 0;
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        hash = (hash ^ fields[i]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    for (;; hash++) {
        qs_node_id *slot = &program->lookup[hash % program->lookup_size];
        if (!*slot || same_node(&program->nodes[*slot - 1], node)) {
            return slot;
        }
    }
}

static void grow_lookup(qs_program *program)
{
    free(program->lookup);
    program->lookup_size = 4 * program->count + 61;
    program->lookup = qs_allocate(program->lookup_size, sizeof *program->lookup);
    for (size_t i = 0; i < program->count; i++) {
        *lookup_slot(program, &program->nodes[i]) = (qs_node_id)i + 1;
    }
}

static qs_node_id intern(qs_program *program, qs_node node)
{
    if (2 * program->count >= program->lookup_size) {
        grow_lookup(program);
    }
    qs_node_id *slot = lookup_slot(program, &node);
    if (!*slot) {
        program->nodes =
            qs_reserve(program->nodes, &program->capacity, program->count + 1, sizeof node);
        program->nodes[program->count++] = node;
        *slot = (qs_node_id)program->count;
    }
    return *slot - 1;
}

/* ---- Building ---- */

qs_node_id qs_program_constant(qs_program *program, double value)
{
    return intern(program, (qs_node){.op = QS_OP_CONSTANT, .constant = value});
}

qs_node_id qs_program_axis(qs_program *program, size_t axis, const double *values)
{
    return intern(
        program,
        (qs_node){.op = QS_OP_AXIS, .axes = qs_axis_bit(axis), .index = axis, .values = values});
}

qs_node_id qs_program_metric(qs_program *program, size_t metric, qs_axis_set axes)
{
    return intern(program, (qs_node){.op = QS_OP_METRIC, .axes = axes, .index = metric});
}

qs_node_id qs_program_unary(qs_program *program, qs_op op, qs_node_id operand)
{
    return qs_program_binary(program, op, operand, operand);
}

static bool is_constant(const qs_node *node, double value)
{
    return node->op == QS_OP_CONSTANT && node->constant == value;
}

/* A metric with a fixed weight of 0 adds nothing to a cost, and need not be solved for. */
static bool adds_nothing_to(const qs_program *program, const qs_node *term, const qs_node *other)
{
    return term->op == QS_OP_MULTIPLY && is_constant(&program->nodes[term->left], 0) &&
           program->nodes[term->right].op == QS_OP_METRIC && other->op != QS_OP_CONSTANT &&
           (term->axes & ~other->axes) == 0;
}

qs_node_id qs_program_binary(qs_program *program, qs_op op, qs_node_id left, qs_node_id right)
{
    const qs_node *a = &program->nodes[left];
    const qs_node *b = &program->nodes[right];
    if (a->op == QS_OP_CONSTANT && b->op == QS_OP_CONSTANT) {
        return qs_program_constant(program, qs_op_apply(op, a->constant, b->constant));
    }
    if ((op == QS_OP_MULTIPLY && is_constant(a, 1)) ||
        (op == QS_OP_ADD && adds_nothing_to(program, a, b))) {
        return right;
    }
    if (op == QS_OP_ADD && adds_nothing_to(program, b, a)) {
        return left;
    }
    if (op == QS_OP_POWER && is_constant(b, 2)) {
        op = QS_OP_MULTIPLY;
        right = left;
    }
    return intern(program,
                  (qs_node){.op = op, .left = left, .right = right, .axes = a->axes | b->axes});
}

void qs_program_mark_operands(const qs_program *program, bool *marked)
{
    for (size_t i = program->count; i-- > 0;) {
        const qs_node *node = &program->nodes[i];
        if (marked[i] && !qs_op_is_leaf(node->op)) {
            marked[node->left] = marked[node->right] = true;
        }
    }
}

void qs_program_free(qs_program *program)
{
    free(program->nodes);
    free(program->lookup);
    *program = (qs_program){0};
}
