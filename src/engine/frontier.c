#include "engine/frontier.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "engine/pricer.h"

/* Points may gather in all the sets together, and in one of them, before they are sieved. */
enum { SLACK_IN_ALL = 1 << 17, MOST_SLACK = 4096, LEAST_SLACK = 16 };

struct qs_frontiers {
    const qs_job *job;
    qs_pricer pricer;
    qs_nodes conditions;
    qs_axis_set price_axes;
    size_t prices;
    qs_pareto *sets; /* by group, inner scenario and price */
    size_t set_count;
    double gathered[QS_PARETO_DIMENSIONS][QS_BATCH];
};

size_t qs_frontiers_per_group(const qs_job *job)
{
    const qs_grid *grid = &job->grid;
    return job->sweep->frontier_count
               ? qs_grid_size(grid, grid->inner | (grid->frontier & grid->price))
               : 0;
}

qs_frontiers *qs_frontiers_create(const qs_job *job, size_t most_groups, qs_nodes *wanted)
{
    const qs_sweep *sweep = job->sweep;
    qs_frontiers *frontiers = qs_allocate(1, sizeof *frontiers);
    frontiers->job = job;
    frontiers->price_axes = job->grid.frontier & job->grid.price;
    frontiers->prices = qs_grid_size(&job->grid, frontiers->price_axes);
    qs_nodes targets = {0};
    for (size_t i = 0; i < sweep->frontier_count; i++) {
        qs_nodes_append(&targets, sweep->outputs[sweep->frontier[i]].node);
    }
    for (size_t i = 0; i < sweep->condition_count; i++) {
        qs_nodes_append(&frontiers->conditions, sweep->conditions[i].node);
        qs_nodes_append(&targets, sweep->conditions[i].node);
    }
    frontiers->pricer = qs_pricer_create(job, &targets, wanted);
    qs_nodes_free(&targets);

    frontiers->set_count = most_groups * qs_frontiers_per_group(job);
    frontiers->sets = qs_allocate(frontiers->set_count, sizeof *frontiers->sets);
    size_t slack =
        qs_least(MOST_SLACK, LEAST_SLACK + SLACK_IN_ALL / qs_most(1, frontiers->set_count));
    qs_pareto empty = qs_pareto_create(sweep->frontier_count, slack);
    for (size_t i = 0; i < frontiers->set_count; i++) {
        frontiers->sets[i] = empty;
    }
    return frontiers;
}

void qs_frontiers_free(qs_frontiers *frontiers)
{
    if (!frontiers) {
        return;
    }
    for (size_t i = 0; i < frontiers->set_count; i++) {
        qs_pareto_free(&frontiers->sets[i]);
    }
    qs_pricer_free(&frontiers->pricer);
    qs_nodes_free(&frontiers->conditions);
    free(frontiers->sets);
    free(frontiers);
}

static bool check_size(const qs_job *job, const qs_pareto *set, qs_error *error)
{
    return set->exact <= QS_MAX_FRONTIER_POINTS ||
           qs_fail(error, QS_BAD_INPUT,
                   "%s: frontier: one scenario has more than %d non-dominated policies, which is "
                   "the limit; use a coarser policy grid, or a constraint",
                   job->sweep->source, QS_MAX_FRONTIER_POINTS);
}

static qs_candidates candidates_in(qs_frontiers *frontiers, const double *const *columns,
                                   size_t column_count, const qs_segment *segment)
{
    qs_candidates candidates = {.count = segment->count, .first_policy = segment->first_policy};
    for (size_t d = 0; d < column_count; d++) {
        candidates.columns[d] = columns[d] + segment->start;
        if (segment->stride > 1) {
            for (size_t i = 0; i < segment->count; i++) {
                frontiers->gathered[d][i] = candidates.columns[d][i * segment->stride];
            }
            candidates.columns[d] = frontiers->gathered[d];
        }
    }
    return candidates;
}

bool qs_frontiers_take(qs_frontiers *frontiers, const qs_solved *solved, const qs_segment *segments,
                       size_t segment_count, qs_error *error)
{
    const qs_sweep *sweep = frontiers->job->sweep;
    size_t outputs = sweep->frontier_count;
    qs_pricer *pricer = &frontiers->pricer;
    qs_pricer_take(pricer, solved->frame);
    for (size_t price = 0; price < frontiers->prices; price++) {
        qs_pricer_run(pricer, frontiers->price_axes, price);
        const double *columns[QS_PARETO_DIMENSIONS] = {0};
        for (size_t d = 0; d < outputs; d++) {
            columns[d] = qs_frame_values(&pricer->frame, sweep->outputs[sweep->frontier[d]].node);
        }
        columns[0] = qs_pricer_feasible(pricer, columns[0], solved->all_ok ? NULL : solved->status,
                                        &frontiers->conditions);
        for (size_t s = 0; s < segment_count; s++) {
            qs_pareto *set = &frontiers->sets[segments[s].scenario * frontiers->prices + price];
            qs_candidates candidates = candidates_in(frontiers, columns, outputs, &segments[s]);
            qs_pareto_add(set, &candidates);
            if (!check_size(frontiers->job, set, error)) {
                return false;
            }
        }
    }
    return true;
}

bool qs_frontier_encode(const qs_job *job, const qs_pareto *set, qs_buffer *out, qs_error *error)
{
    uint64_t count = set->count;
    qs_buffer_append(out, &count, sizeof count);
    qs_buffer_append(out, set->points, set->count * sizeof *set->points);
    return check_size(job, set, error);
}

bool qs_frontiers_emit(qs_frontiers *frontiers, qs_span groups, qs_buffer *out, qs_error *error)
{
    size_t each = qs_frontiers_per_group(frontiers->job);
    for (size_t i = groups.first * each; i < groups.end * each; i++) {
        qs_pareto_settle(&frontiers->sets[i]);
        if (!qs_frontier_encode(frontiers->job, &frontiers->sets[i], out, error)) {
            return false;
        }
        qs_pareto_clear(&frontiers->sets[i]);
    }
    return true;
}

void qs_frontiers_close(qs_frontiers *frontiers, size_t groups)
{
    size_t each = qs_frontiers_per_group(frontiers->job);
    for (size_t i = 0; i < each && groups * each < frontiers->set_count; i++) {
        qs_pareto closed = frontiers->sets[i];
        frontiers->sets[i] = frontiers->sets[groups * each + i];
        frontiers->sets[groups * each + i] = closed;
    }
}
