#include "engine/job.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "engine/evaluator.h"
#include "engine/load.h"

enum { FRAME_VALUES = 1 << 20, MOST_GRAIN = 4096, SLOW_NANOSECONDS = 20000 };

static bool is_always_legal(const qs_sweep *sweep, size_t binding)
{
    const qs_node *node = &sweep->program.nodes[sweep->binding_nodes[binding]];
    const qs_parameter *parameter = &sweep->model->parameters[sweep->bindings[binding].parameter];
    if (node->op != QS_OP_AXIS) {
        return node->op == QS_OP_CONSTANT &&
               qs_parameter_accepts(parameter, &sweep->structure, node->constant);
    }
    for (size_t i = 0; i < sweep->axes[node->index].length; i++) {
        if (!qs_parameter_accepts(parameter, &sweep->structure, node->values[i])) {
            return false;
        }
    }
    return true;
}

/* Over both ends of the grid, and an even sample between them. */
static double slowest_point(const qs_job *job)
{
    const qs_grid *grid = &job->grid;
    uint64_t sample[QS_BATCH] = {0, grid->points - 1};
    for (size_t i = 2; i < job->capacity; i++) {
        sample[i] = (uint64_t)(qs_golden_fraction(i) * (double)(grid->points - 1));
    }
    qs_evaluator *evaluator = qs_evaluator_create(job, &(qs_evaluator_setup){.solves = true});
    evaluator->frame.count = job->capacity;
    qs_load_indices(&evaluator->frame, &evaluator->leaves, grid, grid->point, sample);
    double nanoseconds = qs_evaluator_nanoseconds(evaluator);
    qs_evaluator_free(evaluator);
    return nanoseconds;
}

qs_job *qs_job_create(const qs_sweep *sweep)
{
    qs_job *job = qs_allocate(1, sizeof *job);
    job->sweep = sweep;
    job->grid = qs_grid_of(sweep);
    job->catalog = qs_catalog_of(sweep, &job->grid);
    job->known_legal = qs_allocate(sweep->binding_count, sizeof *job->known_legal);
    for (size_t i = 0; i < sweep->binding_count; i++) {
        job->known_legal[i] = is_always_legal(sweep, i);
    }
    job->capacity = qs_least(QS_BATCH, qs_padded(FRAME_VALUES / sweep->program.count + 1));
    job->nanoseconds = slowest_point(job);
    return job;
}

void qs_job_free(qs_job *job)
{
    if (job) {
        qs_catalog_free(&job->catalog);
        free(job->known_legal);
        free(job);
    }
}

qs_pass_shape qs_job_pass(const qs_job *job, qs_pass pass)
{
    const qs_grid *grid = &job->grid;
    if (pass == QS_GRID_PASS) {
        uint64_t rows = job->sweep->has_policy ? grid->inner_count * grid->prices : 0;
        return (qs_pass_shape){grid->points, job->sweep->has_policy ? grid->group_points : 1, rows};
    }
    uint64_t discrete = qs_grid_size(grid, grid->policy & ~grid->continuous);
    return (qs_pass_shape){qs_grid_size(grid, grid->scenario) * discrete, discrete, 1};
}

size_t qs_job_pass_count(const qs_job *job)
{
    return job->sweep->refine ? 2 : 1;
}

uint64_t qs_job_grain(const qs_job *job, qs_pass pass, uint64_t workers)
{
    uint64_t most = qs_least(MOST_GRAIN, qs_most(1, job->grid.points / workers));
    return pass == QS_GRID_PASS ? qs_grid_grain(&job->grid, most) : 1;
}

double qs_job_item_seconds(const qs_job *job, qs_pass pass)
{
    enum { SOLVES_A_REFINEMENT = 10000 };
    return 1e-9 * job->nanoseconds * (pass == QS_GRID_PASS ? 1 : SOLVES_A_REFINEMENT);
}

bool qs_job_is_slow(const qs_job *job)
{
    return job->nanoseconds >= SLOW_NANOSECONDS;
}
