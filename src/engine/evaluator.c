#include "engine/evaluator.h"

#include <stdlib.h>

/* Marks the targets, the parts that they need, and all that those read. */
static void mark_needs(const qs_sweep *sweep, const qs_evaluator_setup *setup, bool *needed,
                       bool parts[QS_MAX_PARTS])
{
    for (size_t i = 0; setup->targets && i < setup->targets->count; i++) {
        needed[setup->targets->ids[i]] = true;
    }
    qs_program_mark_operands(&sweep->program, needed);
    parts[0] = setup->solves;
    for (size_t m = 0; m < qs_metric_count(sweep->model, &sweep->structure); m++) {
        parts[qs_metric_at(sweep->model, &sweep->structure, m).part] |=
            needed[sweep->outputs[m].node];
    }
    for (size_t part = 0; part < QS_MAX_PARTS; part++) {
        for (size_t i = 0; parts[part] && i < sweep->binding_count; i++) {
            needed[sweep->binding_nodes[i]] |=
                qs_part_reads(sweep->model, part, sweep->bindings[i].parameter);
        }
    }
    qs_program_mark_operands(&sweep->program, needed);
}

/* Constants need no step: they are set here, once, for a full frame. */
static void sort_steps(qs_evaluator *evaluator, const qs_program *program, const bool *needed)
{
    bool *solved = qs_allocate(program->count, sizeof *solved);
    evaluator->frame.count = evaluator->frame.capacity;
    for (qs_node_id id = 0; id < program->count; id++) {
        const qs_node *node = &program->nodes[id];
        solved[id] = qs_op_is_leaf(node->op) ? node->op == QS_OP_METRIC
                                             : solved[node->left] || solved[node->right];
        if (!needed[id] || node->op == QS_OP_METRIC) {
            continue;
        }
        if (node->op == QS_OP_CONSTANT) {
            qs_frame_set(&evaluator->frame, id, node->constant);
            continue;
        }
        qs_nodes_append(node->op == QS_OP_AXIS ? &evaluator->leaves
                        : solved[id]           ? &evaluator->after
                                               : &evaluator->before,
                        id);
    }
    free(solved);
}

qs_evaluator *qs_evaluator_create(const qs_job *job, const qs_evaluator_setup *setup)
{
    const qs_sweep *sweep = job->sweep;
    qs_evaluator *evaluator = qs_allocate(1, sizeof *evaluator);
    evaluator->frame = qs_frame_create(&sweep->program, job->capacity);
    qs_arena *arena = &evaluator->frame.arena;
    evaluator->status = qs_arena_allocate(arena, job->capacity, sizeof(double));
    evaluator->owns_model = !setup->model;

    bool *needed = qs_allocate(sweep->program.count, sizeof *needed);
    bool parts[QS_MAX_PARTS] = {0};
    mark_needs(sweep, setup, needed, parts);
    sort_steps(evaluator, &sweep->program, needed);
    for (size_t part = 0; part < QS_MAX_PARTS; part++) {
        if (parts[part]) {
            evaluator->stages[part] = part == 0 && setup->model
                                          ? setup->model
                                          : qs_stage_create(job, part, needed, false);
            evaluator->repeats[part] =
                qs_grid_size(&job->grid, setup->moving & ~qs_part_axes(sweep, part)) > 1;
        }
    }
    free(needed);
    return evaluator;
}

void qs_evaluator_free(qs_evaluator *evaluator)
{
    if (!evaluator) {
        return;
    }
    for (size_t part = evaluator->owns_model ? 0 : 1; part < QS_MAX_PARTS; part++) {
        qs_stage_free(evaluator->stages[part]);
    }
    qs_nodes_free(&evaluator->leaves);
    qs_nodes_free(&evaluator->before);
    qs_nodes_free(&evaluator->after);
    qs_frame_free(&evaluator->frame);
    free(evaluator);
}

void qs_evaluator_run(qs_evaluator *evaluator)
{
    qs_frame_run(&evaluator->frame, &evaluator->before);
    evaluator->known_ok =
        !evaluator->stages[0] || qs_stage_solve(evaluator->stages[0], &evaluator->frame,
                                                evaluator->repeats[0], evaluator->status);
    for (size_t part = 1; part < QS_MAX_PARTS; part++) {
        if (evaluator->stages[part]) {
            qs_stage_solve(evaluator->stages[part], &evaluator->frame, evaluator->repeats[part],
                           NULL);
        }
    }
    qs_frame_run(&evaluator->frame, &evaluator->after);
}

qs_batch qs_evaluator_view(qs_evaluator *evaluator)
{
    qs_frame_run(&evaluator->frame, &evaluator->before);
    return qs_stage_view(evaluator->stages[0], &evaluator->frame);
}

double qs_evaluator_nanoseconds(qs_evaluator *evaluator)
{
    qs_frame_run(&evaluator->frame, &evaluator->before);
    return qs_stage_nanoseconds(evaluator->stages[0], &evaluator->frame);
}
