#include "engine/settler.h"

#include <stdlib.h>

#include "engine/frontier.h"

struct qs_settler {
    const qs_job *job;
    qs_pass pass;
    qs_outlet *outlet;
    qs_tally tally;

    qs_frontier_sink frontiers;
    qs_describer *describer;
    uint64_t written; /* frontier points, the waiting ones included */
    size_t waiting;
    uint64_t scenarios[QS_BATCH], policies[QS_BATCH];
    double **columns;
    qs_arena arena;
};

static size_t column_count(const qs_job *job)
{
    return job->catalog.frontier_points.end - job->catalog.frontier_points.first;
}

qs_settler *qs_settler_create(const qs_job *job, qs_pass pass, qs_sink sink,
                              qs_frontier_sink frontiers)
{
    qs_settler *settler = qs_allocate(1, sizeof *settler);
    settler->job = job;
    settler->pass = pass;
    settler->outlet = qs_outlet_create(&job->catalog, sink);
    settler->frontiers = frontiers;
    if (frontiers.append && pass == QS_GRID_PASS && job->sweep->frontier_count > 0) {
        settler->describer = qs_describer_create(job, false, NULL);
        settler->columns = qs_arena_allocate(&settler->arena, column_count(job), sizeof(double *));
        for (size_t c = 0; c < column_count(job); c++) {
            settler->columns[c] = qs_arena_allocate(&settler->arena, QS_BATCH, sizeof(double));
        }
    }
    return settler;
}

void qs_settler_free(qs_settler *settler)
{
    if (settler) {
        qs_outlet_free(settler->outlet);
        qs_describer_free(settler->describer);
        qs_arena_free(&settler->arena);
        free(settler);
    }
}

static bool send_waiting(qs_settler *settler, qs_error *error)
{
    const qs_job *job = settler->job;
    size_t count = settler->waiting;
    settler->waiting = 0;
    qs_describer_run(settler->describer, &(qs_chosen){count, job->grid.frontier, settler->scenarios,
                                                      settler->policies});
    for (size_t c = job->sweep->frontier_count; c < column_count(job); c++) {
        const qs_variable *variable =
            &job->catalog.variables[job->catalog.frontier_points.first + c];
        const double *values = qs_describer_values(settler->describer, variable);
        for (size_t i = 0; i < count; i++) {
            settler->columns[c][i] =
                variable->type == QS_INT32 && isnan(values[i]) ? -1 : values[i];
        }
    }
    return settler->frontiers.append(settler->frontiers.context, count,
                                     (const double *const *)settler->columns, error);
}

static bool take_frontier(qs_settler *settler, uint64_t scenario, const uint64_t *frontier,
                          qs_error *error)
{
    const qs_job *job = settler->job;
    const double slice[] = {(double)settler->written, (double)*frontier};
    for (size_t i = 0; i < QS_COUNT(slice); i++) {
        qs_outlet_put(settler->outlet, job->catalog.frontier_slices.first + i, scenario, 1,
                      &slice[i], NULL);
    }
    settler->written += *frontier;
    const qs_pareto_point *points = (const qs_pareto_point *)(frontier + 1);
    for (size_t i = 0; i < *frontier; i++) {
        for (size_t d = 0; d < job->sweep->frontier_count; d++) {
            settler->columns[d][settler->waiting] = points[i].at[d];
        }
        settler->scenarios[settler->waiting] = scenario;
        settler->policies[settler->waiting] = (uint64_t)points[i].policy;
        if (++settler->waiting == job->capacity && !send_waiting(settler, error)) {
            return false;
        }
    }
    return true;
}

bool qs_settler_take(qs_settler *settler, const qs_piece *piece, qs_error *error)
{
    const qs_job *job = settler->job;
    if (piece->is_part) {
        uint64_t rows = qs_job_pass(job, settler->pass).rows;
        qs_span scenarios = {piece->groups.first * rows, piece->groups.end * rows};
        qs_rows_write(job, settler->pass, scenarios, qs_piece_rows(piece), settler->outlet,
                      &settler->tally);
    }
    size_t each = settler->describer ? qs_frontiers_per_group(job) : 0;
    const uint64_t *frontier = qs_piece_frontiers(job, settler->pass, piece);
    for (uint64_t s = piece->groups.first * each; s < piece->groups.end * each; s++) {
        if (!take_frontier(settler, s, frontier, error)) {
            return false;
        }
        frontier = qs_piece_next_frontier(frontier);
    }
    return true;
}

bool qs_settler_finish(qs_settler *settler, qs_tally *tally, qs_error *error)
{
    qs_tally_add(tally, &settler->tally);
    return (settler->waiting == 0 || send_waiting(settler, error)) &&
           qs_outlet_flush(settler->outlet, error);
}
