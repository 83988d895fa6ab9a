#include "verify/probe.h"

#include <stdlib.h>

/* ---- Expressions ---- */

static double leaf_value(const qs_node *node, const qs_location *location, const double *metrics)
{
    if (node->op == QS_OP_CONSTANT) {
        return node->constant;
    }
    if (node->op == QS_OP_METRIC) {
        return metrics ? metrics[node->index] : NAN;
    }
    return qs_location_value(location, node->index, node->values);
}

double qs_probe_value(qs_probe *probe, qs_node_id node, const double *metrics)
{
    double *values = probe->values;
    for (size_t n = 0; n <= node; n++) {
        const qs_node *step = &probe->sweep->program.nodes[n];
        values[n] = qs_op_is_leaf(step->op)
                        ? leaf_value(step, &probe->location, metrics)
                        : qs_op_apply(step->op, values[step->left], values[step->right]);
    }
    return values[node];
}

bool qs_probe_mark_metrics(const qs_probe *probe, qs_node_id node, bool *metrics)
{
    const qs_program *program = &probe->sweep->program;
    bool *marked = qs_allocate(program->count, sizeof *marked);
    marked[node] = true;
    qs_program_mark_operands(program, marked);
    bool any = false;
    for (size_t n = 0; n <= node; n++) {
        if (marked[n] && program->nodes[n].op == QS_OP_METRIC) {
            any = metrics[program->nodes[n].index] = true;
        }
    }
    free(marked);
    return any;
}

static qs_quality worst_quality(const qs_probe *probe, qs_node_id node, const qs_estimate *metrics)
{
    bool *used = qs_allocate(probe->metric_count, sizeof *used);
    qs_probe_mark_metrics(probe, node, used);
    qs_quality worst = QS_SOUND;
    for (size_t m = 0; m < probe->metric_count && worst != QS_ABSENT; m++) {
        if (used[m] && (metrics[m].quality == QS_ABSENT || metrics[m].quality > worst)) {
            worst = metrics[m].quality;
        }
    }
    free(used);
    return worst;
}

qs_estimate qs_probe_estimate(qs_probe *probe, qs_node_id node, const qs_simulation *simulation)
{
    const qs_node *root = &probe->sweep->program.nodes[node];
    if (root->op == QS_OP_METRIC) {
        return simulation->metrics[root->index];
    }
    qs_estimate estimate = {worst_quality(probe, node, simulation->metrics), .unseen = INFINITY};
    double *metrics = qs_allocate(probe->metric_count, sizeof *metrics);
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        for (size_t m = 0; m < probe->metric_count; m++) {
            metrics[m] = simulation->metrics[m].without[r];
        }
        estimate.without[r] = qs_probe_value(probe, node, metrics);
    }
    for (size_t m = 0; m < probe->metric_count; m++) {
        metrics[m] = simulation->metrics[m].mean;
    }
    estimate.mean = qs_probe_value(probe, node, metrics);
    estimate.error = qs_jackknife_error(estimate.without);
    free(metrics);
    return estimate;
}

/* ---- The point ---- */

static qs_column *columns_of(qs_probe *probe)
{
    const qs_sweep *sweep = probe->sweep;
    qs_probe_value(probe, (qs_node_id)sweep->program.count - 1, NULL);
    qs_column *columns = qs_arena_allocate(&probe->arena, sweep->binding_count, sizeof *columns);
    for (size_t b = 0; b < sweep->binding_count; b++) {
        double *values = qs_arena_allocate(&probe->arena, QS_BLOCK, sizeof *values);
        for (size_t i = 0; i < QS_BLOCK; i++) {
            values[i] = probe->values[sweep->binding_nodes[b]];
        }
        columns[b] = (qs_column){values, true};
    }
    return columns;
}

void qs_probe_open(qs_probe *probe, const qs_sweep *sweep, const qs_location *location)
{
    *probe = (qs_probe){.sweep = sweep,
                        .location = *location,
                        .metric_count = qs_metric_count(sweep->model, &sweep->structure)};
    probe->values = qs_arena_allocate(&probe->arena, sweep->program.count, sizeof(double));
    probe->solver = qs_or_exit(qs_solver_create(&(qs_solver_setup){
        .model = sweep->model,
        .structure = &sweep->structure,
        .bindings = sweep->bindings,
        .binding_count = sweep->binding_count,
        .capacity = 1,
    }));
    probe->columns = columns_of(probe);
    double **no_metrics = qs_arena_allocate(&probe->arena, probe->metric_count, sizeof(double *));
    double *status = qs_arena_allocate(&probe->arena, QS_BLOCK, sizeof *status);
    qs_solver_run(probe->solver, 1, probe->columns, no_metrics, status);
    probe->status = (qs_status)status[0];
    probe->batch = qs_solver_view(probe->solver, 1, probe->columns);
}

void qs_probe_close(qs_probe *probe)
{
    qs_solver_free(probe->solver);
    qs_arena_free(&probe->arena);
}

bool qs_probe_simulate(const qs_probe *probe, const qs_effort *effort, qs_simulation *simulation,
                       qs_error *error)
{
    if (probe->status == QS_UNSTABLE) {
        return qs_fail(error, QS_BAD_INPUT,
                       "the point is unstable: it has no steady state to simulate");
    }
    if (probe->status == QS_INVALID) {
        return qs_fail(error, QS_BAD_INPUT, "the point is invalid: its values do not go together");
    }
    return qs_simulate(&(qs_subject){probe->sweep->model, &probe->batch}, effort, simulation,
                       error);
}
