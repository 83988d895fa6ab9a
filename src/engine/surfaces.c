#include "engine/surfaces.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "engine/evaluator.h"
#include "engine/load.h"
#include "engine/pricer.h"

/* The variables over one set of axes. If it has all the solver's axes they are priced from solved
 * points; otherwise they have an evaluator of their own, which visits each cell once. */
typedef struct {
    qs_axis_set axes;
    qs_pricer pricer;
    qs_evaluator *evaluator;
} sheet;

struct qs_surfaces {
    const qs_job *job;
    qs_outlet *outlet;
    sheet *sheets;
    size_t sheet_count;
    size_t sources[QS_BATCH]; /* by cell: its point in the batch */
    double status[QS_BATCH];
};

static qs_node_id node_of(const qs_job *job, const qs_variable *variable)
{
    return job->sweep->outputs[variable->source].node;
}

static sheet create_sheet(const qs_job *job, qs_axis_set axes, qs_nodes *wanted)
{
    qs_nodes targets = {0};
    for (size_t v = job->catalog.surfaces.first; v < job->catalog.surfaces.end; v++) {
        const qs_variable *variable = &job->catalog.variables[v];
        if (variable->axes == axes && variable->content == QS_HOLDS_OUTPUT) {
            qs_nodes_append(&targets, node_of(job, variable));
        }
    }
    sheet created = {.axes = axes};
    if ((axes & job->grid.solver) == job->grid.solver) {
        created.pricer = qs_pricer_create(job, &targets, wanted);
    } else {
        created.evaluator =
            qs_evaluator_create(job, &(qs_evaluator_setup){.targets = &targets, .moving = axes});
    }
    qs_nodes_free(&targets);
    return created;
}

qs_surfaces *qs_surfaces_create(const qs_job *job, qs_outlet *outlet, qs_nodes *wanted)
{
    qs_span stored = job->catalog.surfaces;
    qs_surfaces *surfaces = qs_allocate(1, sizeof *surfaces);
    surfaces->job = job;
    surfaces->outlet = outlet;
    surfaces->sheets = qs_allocate(stored.end - stored.first, sizeof *surfaces->sheets);
    for (size_t v = stored.first; v < stored.end; v++) {
        qs_axis_set axes = job->catalog.variables[v].axes;
        size_t s = 0;
        while (s < surfaces->sheet_count && surfaces->sheets[s].axes != axes) {
            s++;
        }
        if (s == surfaces->sheet_count) {
            surfaces->sheets[surfaces->sheet_count++] = create_sheet(job, axes, wanted);
        }
    }
    return surfaces;
}

void qs_surfaces_free(qs_surfaces *surfaces)
{
    if (!surfaces) {
        return;
    }
    for (size_t s = 0; s < surfaces->sheet_count; s++) {
        qs_pricer_free(&surfaces->sheets[s].pricer);
        qs_evaluator_free(surfaces->sheets[s].evaluator);
    }
    free(surfaces->sheets);
    free(surfaces);
}

static void put_cells(qs_surfaces *surfaces, qs_axis_set axes, const qs_frame *frame,
                      uint64_t first, const double *status, bool all_ok)
{
    const qs_job *job = surfaces->job;
    for (size_t v = job->catalog.surfaces.first; v < job->catalog.surfaces.end; v++) {
        const qs_variable *variable = &job->catalog.variables[v];
        if (variable->axes == axes) {
            const double *values = variable->content == QS_HOLDS_STATUS
                                       ? status
                                       : qs_frame_values(frame, node_of(job, variable));
            qs_outlet_put(surfaces->outlet, v, first, frame->count, values, all_ok ? NULL : status);
        }
    }
}

/* Notes the point behind each cell from `first` on, for as many cells as the pricer's frame has. */
static void find_sources(qs_surfaces *surfaces, const sheet *priced, uint64_t first_point,
                         uint64_t first)
{
    const qs_grid *grid = &surfaces->job->grid;
    qs_axis_set own = priced->axes & grid->point;
    uint64_t prices = qs_grid_size(grid, priced->axes & grid->price);
    size_t count = priced->pricer.frame.count;
    uint64_t index = first / prices;
    for (size_t i = 0, run = prices - first % prices; i < count; index++, run = prices) {
        uint64_t point =
            own == grid->point ? index : qs_grid_project(grid, own, index, grid->point);
        for (size_t end = qs_least(count, i + run); i < end; i++) {
            surfaces->sources[i] = point - first_point;
        }
    }
}

static void gather(const size_t *sources, size_t count, const double *values, double *out)
{
    for (size_t i = 0; i < count; i++) {
        out[i] = values[sources[i]];
    }
    qs_pad(out, count);
}

/* For a sheet whose cells are not the points, one for one. */
static void price_cells(qs_surfaces *surfaces, sheet *priced, const qs_solved *solved,
                        qs_span cells)
{
    const qs_job *job = surfaces->job;
    qs_pricer *pricer = &priced->pricer;
    qs_frame *frame = &pricer->frame;
    for (uint64_t first = cells.first; first < cells.end; first += frame->count) {
        frame->count = qs_least(job->capacity, cells.end - first);
        find_sources(surfaces, priced, solved->points.first, first);
        for (size_t i = 0; i < pricer->inputs.count; i++) {
            qs_node_id input = pricer->inputs.ids[i];
            gather(surfaces->sources, frame->count, qs_frame_values(solved->frame, input),
                   qs_frame_storage(frame, input));
        }
        gather(surfaces->sources, frame->count, solved->status, surfaces->status);
        qs_load_run(frame, &pricer->leaves, &job->grid, priced->axes, first);
        qs_frame_run(frame, &pricer->steps);
        put_cells(surfaces, priced->axes, frame, first, surfaces->status, solved->all_ok);
    }
}

void qs_surfaces_take(qs_surfaces *surfaces, const qs_solved *solved)
{
    const qs_grid *grid = &surfaces->job->grid;
    for (size_t s = 0; s < surfaces->sheet_count; s++) {
        sheet *priced = &surfaces->sheets[s];
        if (priced->axes == grid->point) {
            put_cells(surfaces, priced->axes, solved->frame, solved->points.first, solved->status,
                      solved->all_ok);
        } else if (!priced->evaluator) {
            price_cells(surfaces, priced, solved,
                        qs_grid_cells(grid, solved->points, priced->axes));
        }
    }
}

void qs_surfaces_finish(qs_surfaces *surfaces, qs_span points)
{
    const qs_job *job = surfaces->job;
    for (size_t s = 0; s < surfaces->sheet_count; s++) {
        qs_evaluator *evaluator = surfaces->sheets[s].evaluator;
        qs_axis_set axes = surfaces->sheets[s].axes;
        qs_span cells = evaluator ? qs_grid_cells(&job->grid, points, axes) : (qs_span){0};
        for (uint64_t first = cells.first; first < cells.end; first += job->capacity) {
            evaluator->frame.count = qs_least(job->capacity, cells.end - first);
            qs_load_run(&evaluator->frame, &evaluator->leaves, &job->grid, axes, first);
            qs_evaluator_run(evaluator);
            put_cells(surfaces, axes, &evaluator->frame, first, NULL, true);
        }
    }
}
