#include "engine/pricer.h"

#include <stdlib.h>

#include "engine/load.h"

qs_pricer qs_pricer_create(const qs_job *job, const qs_nodes *targets, qs_nodes *wanted)
{
    const qs_program *program = &job->sweep->program;
    qs_pricer pricer = {.frame = qs_frame_create(program, job->capacity),
                        .grid = &job->grid,
                        .scans = qs_scans_in_use()};
    pricer.kept = qs_arena_allocate(&pricer.frame.arena, job->capacity, sizeof(double));
    bool *needed = qs_allocate(program->count, sizeof *needed);
    for (size_t i = 0; i < targets->count; i++) {
        needed[targets->ids[i]] = true;
    }
    for (size_t id = program->count; id-- > 0;) {
        const qs_node *node = &program->nodes[id];
        if (needed[id] && (node->axes & job->grid.price) && !qs_op_is_leaf(node->op)) {
            needed[node->left] = needed[node->right] = true;
        }
    }
    for (qs_node_id id = 0; id < program->count; id++) {
        const qs_node *node = &program->nodes[id];
        if (needed[id] && (node->axes & job->grid.price)) {
            qs_nodes_append(node->op == QS_OP_AXIS ? &pricer.leaves : &pricer.steps, id);
        } else if (needed[id]) {
            qs_nodes_append(&pricer.inputs, id);
            qs_nodes_append(wanted, id);
        }
    }
    free(needed);
    return pricer;
}

void qs_pricer_free(qs_pricer *pricer)
{
    qs_nodes_free(&pricer->inputs);
    qs_nodes_free(&pricer->leaves);
    qs_nodes_free(&pricer->steps);
    qs_frame_free(&pricer->frame);
}

void qs_pricer_take(qs_pricer *pricer, const qs_frame *solved)
{
    pricer->frame.count = solved->count;
    for (size_t i = 0; i < pricer->inputs.count; i++) {
        qs_node_id input = pricer->inputs.ids[i];
        qs_frame_borrow(&pricer->frame, input, solved->slots[input].column);
    }
}

void qs_pricer_run(qs_pricer *pricer, qs_axis_set set, uint64_t price)
{
    qs_load_one(&pricer->frame, &pricer->leaves, pricer->grid, set, price);
    qs_frame_run(&pricer->frame, &pricer->steps);
}

const double *qs_pricer_feasible(qs_pricer *pricer, const double *values, const double *status,
                                 const qs_nodes *conditions)
{
    size_t count = pricer->frame.count;
    if (status) {
        pricer->scans->keep_where(count, values, status, QS_OK, pricer->kept);
        values = pricer->kept;
    }
    for (size_t i = 0; i < conditions->count; i++) {
        const double *holds = qs_frame_values(&pricer->frame, conditions->ids[i]);
        pricer->scans->keep_where(count, values, holds, 1, pricer->kept);
        values = pricer->kept;
    }
    return values;
}
