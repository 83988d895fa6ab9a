#include "engine/describer.h"

#include <stdlib.h>

#include "engine/load.h"

/* A binding that only some points use, and the node that decides. */
typedef struct {
    qs_binding binding;
    qs_node_id gate;
} gated_use;

/* A choice counts at every point, or else where one of its gated uses does. */
typedef struct {
    bool always;
    gated_use *uses;
    size_t use_count;
} usage;

struct qs_describer {
    const qs_job *job;
    qs_evaluator *evaluator;
    usage *usages; /* by choice */
    qs_chosen chosen;
    double values[QS_BATCH];
    qs_arena arena;
};

/* ---- Which points use a choice ---- */

static bool find_gate(const qs_sweep *sweep, size_t parameter, qs_node_id *gate)
{
    size_t deciding;
    if (!qs_parameter_gate(sweep->model, parameter, &deciding)) {
        return false;
    }
    for (size_t i = 0; i < sweep->binding_count; i++) {
        if (sweep->bindings[i].parameter == deciding) {
            *gate = sweep->binding_nodes[i];
            return true;
        }
    }
    return false;
}

/* Marks the nodes that a choice reaches without passing through a solver. */
static void mark_reach(const qs_sweep *sweep, const qs_choice *choice, bool *reached)
{
    bool whole_axis = choice->coordinate == &sweep->axes[choice->axis].coordinate;
    for (size_t id = 0; id < sweep->program.count; id++) {
        const qs_node *node = &sweep->program.nodes[id];
        reached[id] = qs_op_is_leaf(node->op)
                          ? node->op == QS_OP_AXIS && node->index == choice->axis &&
                                (whole_axis || node->values == choice->coordinate->values)
                          : reached[node->left] || reached[node->right];
    }
}

static usage usage_of(qs_describer *describer, const bool *reached, qs_nodes *gates)
{
    const qs_sweep *sweep = describer->job->sweep;
    usage found = {.always = reached[sweep->objective]};
    for (size_t i = 0; i < sweep->output_count; i++) {
        found.always |= reached[sweep->outputs[i].node];
    }
    for (size_t i = 0; i < sweep->condition_count; i++) {
        found.always |= reached[sweep->conditions[i].node];
    }
    found.uses = qs_arena_allocate(&describer->arena, sweep->binding_count, sizeof *found.uses);
    for (size_t i = 0; i < sweep->binding_count; i++) {
        gated_use use = {.binding = sweep->bindings[i]};
        if (!reached[sweep->binding_nodes[i]]) {
            continue;
        }
        if (find_gate(sweep, use.binding.parameter, &use.gate)) {
            found.uses[found.use_count++] = use;
            qs_nodes_add(gates, use.gate);
        } else {
            found.always = true;
        }
    }
    found.always |= found.use_count == 0;
    return found;
}

static bool is_used(const qs_describer *describer, const usage *choice, size_t point)
{
    bool used = choice->always;
    for (size_t i = 0; i < choice->use_count && !used; i++) {
        double gate = qs_frame_values(&describer->evaluator->frame, choice->uses[i].gate)[point];
        used = qs_binding_is_used(describer->job->sweep->model, choice->uses[i].binding, gate);
    }
    return used;
}

/* ---- Describing ---- */

qs_describer *qs_describer_create(const qs_job *job, bool with_outputs, qs_stage *model)
{
    const qs_sweep *sweep = job->sweep;
    qs_describer *describer = qs_allocate(1, sizeof *describer);
    describer->job = job;
    describer->usages =
        qs_arena_allocate(&describer->arena, job->catalog.choice_count, sizeof(usage));
    bool *reached = qs_arena_allocate(&describer->arena, sweep->program.count, sizeof *reached);
    qs_nodes targets = {0};
    for (size_t c = 0; c < job->catalog.choice_count; c++) {
        mark_reach(sweep, &job->catalog.choices[c], reached);
        describer->usages[c] = usage_of(describer, reached, &targets);
    }
    for (size_t i = 0; with_outputs && i < sweep->output_count; i++) {
        qs_nodes_append(&targets, sweep->outputs[i].node);
    }
    describer->evaluator = qs_evaluator_create(
        job, &(qs_evaluator_setup){&targets, with_outputs, job->grid.scenario, model});
    qs_nodes_free(&targets);
    return describer;
}

void qs_describer_free(qs_describer *describer)
{
    if (describer) {
        qs_evaluator_free(describer->evaluator);
        qs_arena_free(&describer->arena);
        free(describer);
    }
}

void qs_describer_run(qs_describer *describer, const qs_chosen *chosen)
{
    const qs_grid *grid = &describer->job->grid;
    qs_frame *frame = &describer->evaluator->frame;
    const qs_nodes *leaves = &describer->evaluator->leaves;
    describer->chosen = *chosen;
    frame->count = chosen->count;
    qs_load_one(frame, leaves, grid, grid->scenario & ~chosen->scenario_axes, 0);
    qs_load_indices(frame, leaves, grid, chosen->scenario_axes, chosen->scenarios);
    qs_load_indices(frame, leaves, grid, grid->policy, chosen->policies);
    for (size_t axis = 0; chosen->refined && axis < grid->axis_count; axis++) {
        if (grid->continuous & qs_axis_bit(axis)) {
            qs_load_values(frame, leaves, axis, chosen->refined + axis, 0);
        }
    }
    qs_evaluator_run(describer->evaluator);
}

static const double *choice_values(qs_describer *describer, size_t index)
{
    const qs_grid *grid = &describer->job->grid;
    const qs_choice *choice = &describer->job->catalog.choices[index];
    const qs_chosen *chosen = &describer->chosen;
    bool refined = chosen->refined && (grid->continuous & qs_axis_bit(choice->axis));
    uint64_t stride = qs_grid_stride(grid, grid->policy, choice->axis);
    for (size_t i = 0; i < chosen->count; i++) {
        size_t position = chosen->policies[i] / stride % grid->length[choice->axis];
        double value = refined                      ? chosen->refined[choice->axis]
                       : choice->coordinate->labels ? (double)position
                                                    : choice->coordinate->values[position];
        describer->values[i] = is_used(describer, &describer->usages[index], i) ? value : NAN;
    }
    return describer->values;
}

const double *qs_describer_values(qs_describer *describer, const qs_variable *variable)
{
    if (variable->content == QS_HOLDS_CHOICE) {
        return choice_values(describer, variable->source);
    }
    const qs_evaluator *evaluator = describer->evaluator;
    return variable->content == QS_HOLDS_STATUS
               ? evaluator->status
               : qs_frame_values(&evaluator->frame,
                                 describer->job->sweep->outputs[variable->source].node);
}
