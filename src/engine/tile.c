#include "engine/tile.h"

#include <omp.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "engine/refine/refiner.h"
#include "engine/sweeper.h"

enum { MOST_PIECE_BYTES = 4 << 20 };

struct qs_worker {
    const qs_job *job;
    qs_sink sink;
    qs_outlet *outlet;
    qs_stage *model; /* shared by all that solve, if the model is slow and winners recur */
    qs_sweeper *sweeper;
    qs_refiner *refiner;
};

bool qs_tile_is_due(const qs_tile *tile, const qs_tile_limit *limit, uint64_t next)
{
    return next == tile->items.end || (limit->stop && atomic_load(limit->stop)) ||
           (next % limit->grain == 0 &&
            (tile->pieces.length > MOST_PIECE_BYTES || qs_rough_seconds() > limit->deadline));
}

bool qs_tile_holds_group(const qs_tile *tile, uint64_t end, uint64_t group, uint64_t group_items)
{
    return group * group_items >= tile->items.first && (group + 1) * group_items <= end;
}

qs_worker *qs_worker_create(const qs_job *job, qs_sink sink)
{
    qs_worker *worker = qs_allocate(1, sizeof *worker);
    worker->job = job;
    worker->sink = sink;
    worker->outlet = qs_outlet_create(&job->catalog, sink);
    if (qs_job_is_slow(job) && job->sweep->has_policy) {
        worker->model = qs_stage_create(job, 0, NULL, true);
    }
    return worker;
}

void qs_worker_free(qs_worker *worker)
{
    if (worker) {
        qs_sweeper_free(worker->sweeper);
        qs_refiner_free(worker->refiner);
        qs_stage_free(worker->model);
        qs_outlet_free(worker->outlet);
        free(worker);
    }
}

static bool run_pass(qs_worker *worker, qs_tile *tile, const qs_tile_limit *limit, qs_error *error)
{
    if (tile->pass == QS_GRID_PASS) {
        if (!worker->sweeper) {
            worker->sweeper = qs_sweeper_create(worker->job, worker->outlet, worker->model);
        }
        return qs_sweeper_run(worker->sweeper, tile, limit, error);
    }
    if (!worker->refiner) {
        worker->refiner =
            qs_refiner_create(worker->job, worker->outlet, worker->sink, worker->model);
    }
    return qs_refiner_run(worker->refiner, tile, limit, error);
}

bool qs_worker_run(qs_worker *worker, qs_tile *tile, const qs_tile_limit *limit, qs_error *error)
{
    /* OpenBLAS would otherwise start threads of its own in a team of one, and change the bits. */
    omp_set_num_threads(1);
    tile->tally = (qs_tally){0};
    tile->pieces.length = 0;
    return run_pass(worker, tile, limit, error) && qs_outlet_flush(worker->outlet, error);
}
