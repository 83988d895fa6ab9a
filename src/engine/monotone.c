#include "engine/monotone.h"

#include <stdlib.h>

/* The values of a node over the whole grid; both ends are NaN if they are unknown or not finite. */
typedef struct {
    double low, high;
} bounds;

/* What must be true of a node for the whole to rise. */
enum { RISES = 1, FALLS = 2 };

static const bounds unknown = {NAN, NAN};

static bounds spanning(const double *values, size_t count)
{
    bounds found = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        if (!isfinite(values[i])) {
            return unknown;
        }
        found = (bounds){fmin(found.low, values[i]), fmax(found.high, values[i])};
    }
    return found;
}

/* For an operation that is monotone in each operand, the extremes lie at the corners. */
static bounds bounds_of(const qs_sweep *sweep, const qs_node *node, const bounds *known)
{
    if (qs_op_is_leaf(node->op)) {
        return node->op == QS_OP_AXIS ? spanning(node->values, sweep->axes[node->index].length)
               : node->op == QS_OP_CONSTANT ? spanning(&node->constant, 1)
                                            : unknown;
    }
    bounds a = known[node->left];
    bounds b = known[node->right];
    if (qs_op_is_comparison(node->op) || (node->op == QS_OP_DIVIDE && b.low <= 0 && b.high >= 0) ||
        ((node->op == QS_OP_POWER || node->op == QS_OP_ABS) && a.low < 0)) {
        return unknown;
    }
    const double corners[] = {
        qs_op_apply(node->op, a.low, b.low), qs_op_apply(node->op, a.low, b.high),
        qs_op_apply(node->op, a.high, b.low), qs_op_apply(node->op, a.high, b.high)};
    return spanning(corners, QS_COUNT(corners));
}

static unsigned reversed(unsigned need)
{
    return (need & RISES ? FALLS : 0) | (need & FALLS ? RISES : 0);
}

/* The need on one factor, given the bounds of another that the policy does not change. */
static unsigned through_factor(unsigned need, bounds factor)
{
    return factor.low >= 0 ? need : factor.high <= 0 ? reversed(need) : RISES | FALLS;
}

/* Passes a need on to the operands of a node that both the policy and the prices change. */
static bool pass_down(const qs_job *job, const qs_node *node, unsigned need, const bounds *known,
                      unsigned *needs)
{
    bool left_is_fixed = !(job->sweep->program.nodes[node->left].axes & job->grid.policy);
    bool right_is_fixed = !(job->sweep->program.nodes[node->right].axes & job->grid.policy);
    bounds right = known[node->right];
    switch (node->op) {
    case QS_OP_ADD:
    case QS_OP_MIN:
    case QS_OP_MAX:
        needs[node->left] |= need;
        needs[node->right] |= need;
        return true;
    case QS_OP_SUBTRACT:
        needs[node->left] |= need;
        needs[node->right] |= reversed(need);
        return true;
    case QS_OP_MULTIPLY:
        needs[node->left] |= through_factor(need, right);
        needs[node->right] |= through_factor(need, known[node->left]);
        return left_is_fixed || right_is_fixed;
    case QS_OP_DIVIDE:
        needs[node->left] |= through_factor(need, right);
        return right_is_fixed && (right.low > 0 || right.high < 0);
    default:
        return false;
    }
}

static bool state_needs(const qs_job *job, unsigned *needs)
{
    const qs_sweep *sweep = job->sweep;
    needs[sweep->objective] = RISES;
    for (size_t i = 0; i < sweep->condition_count; i++) {
        const qs_node *condition = &sweep->program.nodes[sweep->conditions[i].node];
        if (condition->axes & job->grid.price) {
            if (condition->op != QS_OP_LESS && condition->op != QS_OP_LESS_EQUAL) {
                return false;
            }
            needs[condition->left] |= RISES;
            needs[condition->right] |= FALLS;
        }
    }
    return true;
}

bool qs_monotone_terms(const qs_job *job, qs_nodes *terms)
{
    const qs_program *program = &job->sweep->program;
    bounds *known = qs_allocate(program->count, sizeof *known);
    unsigned *needs = qs_allocate(program->count, sizeof *needs);
    for (size_t id = 0; id < program->count; id++) {
        known[id] = bounds_of(job->sweep, &program->nodes[id], known);
    }
    bool proved = state_needs(job, needs);
    for (qs_node_id id = (qs_node_id)program->count; proved && id-- > 0;) {
        const qs_node *node = &program->nodes[id];
        if (needs[id] && (node->axes & job->grid.policy)) {
            proved = node->axes & job->grid.price ? pass_down(job, node, needs[id], known, needs)
                                                  : needs[id] == RISES;
        }
    }
    for (qs_node_id id = 0; proved && id < program->count; id++) {
        qs_axis_set axes = program->nodes[id].axes;
        if (needs[id] && (axes & job->grid.policy) && !(axes & job->grid.price)) {
            qs_nodes_append(terms, id);
        }
    }
    free(needs);
    free(known);
    return proved;
}
