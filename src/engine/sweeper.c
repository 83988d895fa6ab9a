#include "engine/sweeper.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "engine/best.h"
#include "engine/frontier.h"
#include "engine/load.h"
#include "engine/piece.h"
#include "engine/scans.h"
#include "engine/surfaces.h"

/* A batch is kept short enough to stop after, and to hold its scenarios' standings in the cache. */
static const double LONGEST_BATCH_NANOSECONDS = 2.5e8;
enum { MOST_OPEN_SCENARIOS = 1 << 14 };

/* A preview solves one point in PREVIEW_SHARE, in runs, if that makes enough runs. */
enum { PREVIEW_SHARE = 64, PREVIEW_RUN = 64, LEAST_PREVIEW_RUNS = 8, MOST_PREVIEW_RUNS = 1024 };
static const size_t NO_PIECE = SIZE_MAX;

struct qs_sweeper {
    const qs_job *job;
    const qs_scans *scans;
    qs_outlet *outlet;
    qs_evaluator *evaluator;
    qs_surfaces *surfaces;
    qs_best *best;
    qs_frontiers *frontiers;
    qs_describer *describer;
    uint64_t row; /* a batch stays within one, so that the slower axes are uniform in it */
    size_t most_groups;
    size_t whole_piece; /* where the tile's piece of whole groups starts */
    void *rows;
    qs_segment segments[QS_BATCH];
};

static void create_reducers(qs_sweeper *sweeper, qs_stage *model, qs_nodes *wanted)
{
    const qs_job *job = sweeper->job;
    uint64_t touched =
        job->grid.group_points >= job->capacity ? 1 : job->capacity / job->grid.group_points + 2;
    sweeper->most_groups =
        qs_least(touched, MOST_OPEN_SCENARIOS / qs_job_pass(job, QS_GRID_PASS).rows + 1);
    sweeper->best = qs_best_create(job, sweeper->most_groups, wanted);
    if (job->sweep->frontier_count > 0) {
        sweeper->frontiers = qs_frontiers_create(job, sweeper->most_groups, wanted);
    }
    if (!job->sweep->refine) {
        sweeper->describer = qs_describer_create(job, true, model);
    }
    sweeper->rows = qs_allocate(job->capacity, qs_row_size(job, QS_GRID_PASS));
}

qs_sweeper *qs_sweeper_create(const qs_job *job, qs_outlet *outlet, qs_stage *model)
{
    qs_sweeper *sweeper = qs_allocate(1, sizeof *sweeper);
    sweeper->job = job;
    sweeper->scans = qs_scans_in_use();
    sweeper->outlet = outlet;
    sweeper->row = qs_grid_row(&job->grid, job->capacity);
    qs_nodes wanted = {0};
    sweeper->surfaces = qs_surfaces_create(job, outlet, &wanted);
    if (job->sweep->has_policy) {
        create_reducers(sweeper, model, &wanted);
    } else if (!job->sweep->stores_surfaces) {
        /* Only statuses are counted, and a kernel may not find a failure in what it skips. */
        qs_nodes_append(&wanted, job->sweep->outputs[0].node);
    }
    sweeper->evaluator =
        qs_evaluator_create(job, &(qs_evaluator_setup){&wanted, true, job->grid.point, model});
    qs_nodes_free(&wanted);
    return sweeper;
}

void qs_sweeper_free(qs_sweeper *sweeper)
{
    if (!sweeper) {
        return;
    }
    qs_evaluator_free(sweeper->evaluator);
    qs_surfaces_free(sweeper->surfaces);
    qs_best_free(sweeper->best);
    qs_frontiers_free(sweeper->frontiers);
    qs_describer_free(sweeper->describer);
    free(sweeper->rows);
    free(sweeper);
}

/* ---- Solving ---- */

static uint64_t batch_end(const qs_sweeper *sweeper, const qs_tile *tile, uint64_t grain,
                          uint64_t first)
{
    const qs_job *job = sweeper->job;
    uint64_t affordable = (uint64_t)(LONGEST_BATCH_NANOSECONDS / job->nanoseconds);
    uint64_t end = first + qs_least(job->capacity, qs_most(affordable, grain));
    end = end - end % grain > first ? end - end % grain : end;
    end = qs_least(end, qs_least(qs_next_multiple(first, sweeper->row), tile->items.end));
    if (sweeper->best) {
        uint64_t group_points = job->grid.group_points;
        end = qs_least(end, (first / group_points + sweeper->most_groups) * group_points);
    }
    return end;
}

static qs_solved solve(qs_sweeper *sweeper, qs_span points, qs_tally *tally)
{
    qs_evaluator *evaluator = sweeper->evaluator;
    const qs_grid *grid = &sweeper->job->grid;
    size_t count = points.end - points.first;
    evaluator->frame.count = count;
    qs_load_run(&evaluator->frame, &evaluator->leaves, grid, grid->point, points.first);
    qs_evaluator_run(evaluator);

    size_t counts[QS_POINT_STATUSES] = {0};
    for (size_t status = 0, left = count; status < QS_POINT_STATUSES && left > 0; status++) {
        counts[status] = evaluator->known_ok ? count
                                             : sweeper->scans->count_equal(count, evaluator->status,
                                                                           (double)status);
        tally->statuses[status] += counts[status];
        left -= counts[status];
    }
    return (qs_solved){points, &evaluator->frame, evaluator->status, counts[QS_OK] == count};
}

/* ---- Closing groups ---- */

/* Groups that have had all their points in this tile. `open` counts from `first_open`. */
typedef struct {
    qs_tile *tile;
    const qs_standing *standings;
    uint64_t first_open;
} closing;

/* Rows of whole groups go to the result, and those of a part into its piece. */
static void emit_rows(qs_sweeper *sweeper, const closing *closed, qs_span open, bool is_part)
{
    const qs_job *job = sweeper->job;
    uint64_t each = qs_job_pass(job, QS_GRID_PASS).rows;
    for (size_t row = open.first * each; row < open.end * each; row += job->capacity) {
        qs_verdicts verdicts = {QS_GRID_PASS, closed->first_open * each + row,
                                qs_least(job->capacity, open.end * each - row),
                                closed->standings + row};
        qs_rows_describe(job, sweeper->describer, &verdicts, sweeper->rows);
        if (is_part) {
            qs_buffer_append(&closed->tile->pieces, sweeper->rows,
                             verdicts.count * qs_row_size(job, QS_GRID_PASS));
        } else {
            qs_rows_write(job, QS_GRID_PASS,
                          (qs_span){verdicts.first, verdicts.first + verdicts.count}, sweeper->rows,
                          sweeper->outlet, &closed->tile->tally);
        }
    }
}

static bool emit(qs_sweeper *sweeper, const closing *closed, qs_span open, bool is_part,
                 qs_error *error)
{
    qs_buffer *pieces = &closed->tile->pieces;
    size_t start = is_part ? NO_PIECE : sweeper->whole_piece;
    if (start == NO_PIECE && (is_part || sweeper->frontiers)) {
        start = qs_piece_open(pieces, closed->first_open + open.first, is_part);
        sweeper->whole_piece = is_part ? NO_PIECE : start;
    }
    emit_rows(sweeper, closed, open, is_part);
    if (sweeper->frontiers && !qs_frontiers_emit(sweeper->frontiers, open, pieces, error)) {
        return false;
    }
    if (start != NO_PIECE) {
        qs_piece_close(pieces, start, closed->first_open + open.end);
    }
    return true;
}

/* Closes the groups that end within `points`, and if the tile ends there, the one left open. */
static bool close_groups(qs_sweeper *sweeper, qs_tile *tile, qs_span points, qs_error *error)
{
    uint64_t each = sweeper->job->grid.group_points;
    uint64_t first_open = points.first / each;
    size_t count =
        (points.end + (points.end == tile->items.end ? each - 1 : 0)) / each - first_open;
    if (count == 0) {
        return true;
    }
    closing closed = {tile, qs_best_standings(sweeper->best, count), first_open};
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && qs_tile_holds_group(tile, points.end, first_open + end, each)) {
            end++;
        }
        bool is_part = end == first;
        end += is_part;
        if (!emit(sweeper, &closed, (qs_span){first, end}, is_part, error)) {
            return false;
        }
    }
    qs_best_close(sweeper->best, count);
    if (sweeper->frontiers) {
        qs_frontiers_close(sweeper->frontiers, count);
    }
    return true;
}

static bool reduce(qs_sweeper *sweeper, const qs_solved *solved, bool for_best, qs_error *error)
{
    size_t count = qs_solved_segments(&sweeper->job->grid, solved->points, sweeper->segments);
    if (for_best) {
        qs_best_take(sweeper->best, solved, sweeper->segments, count);
    }
    return !sweeper->frontiers ||
           qs_frontiers_take(sweeper->frontiers, solved, sweeper->segments, count, error);
}

/* In grid order each row tends to beat the one before, so few points could be dismissed on arrival.
 * An even sample of the whole group, seen first, dismisses most; and a point that is offered twice
 * changes nothing. */
static bool preview_group(qs_sweeper *sweeper, const qs_tile *tile, uint64_t first, qs_error *error)
{
    const qs_job *job = sweeper->job;
    uint64_t each = job->grid.group_points;
    uint64_t start = first - first % each;
    uint64_t ahead = qs_least(tile->items.end, start + each) - first;
    uint64_t runs = qs_least(ahead / PREVIEW_SHARE / PREVIEW_RUN, MOST_PREVIEW_RUNS);
    if (runs < LEAST_PREVIEW_RUNS || job->capacity < PREVIEW_RUN || qs_job_is_slow(job) ||
        !(sweeper->frontiers || qs_best_is_shortlisted(sweeper->best))) {
        return true;
    }
    for (uint64_t run = 0; run < runs; run++) {
        uint64_t at = start + (uint64_t)(qs_golden_fraction(run) * (double)(each - PREVIEW_RUN));
        qs_solved solved = solve(sweeper, (qs_span){at, at + PREVIEW_RUN}, &(qs_tally){0});
        if (!reduce(sweeper, &solved, qs_best_is_shortlisted(sweeper->best), error)) {
            return false;
        }
    }
    return true;
}

bool qs_sweeper_run(qs_sweeper *sweeper, qs_tile *tile, const qs_tile_limit *limit, qs_error *error)
{
    sweeper->whole_piece = NO_PIECE;
    qs_span points = {.end = tile->items.first};
    while (points.end < tile->items.end) {
        points = (qs_span){points.end, batch_end(sweeper, tile, limit->grain, points.end)};
        bool opens_group = points.first == tile->items.first ||
                           points.first % sweeper->job->grid.group_points == 0;
        if (sweeper->best && opens_group && !preview_group(sweeper, tile, points.first, error)) {
            return false;
        }
        qs_solved solved = solve(sweeper, points, &tile->tally);
        qs_surfaces_take(sweeper->surfaces, &solved);
        if (qs_outlet_has_failed(sweeper->outlet) || qs_tile_is_due(tile, limit, points.end)) {
            tile->items.end = points.end;
        }
        if (sweeper->best && !(reduce(sweeper, &solved, true, error) &&
                               close_groups(sweeper, tile, points, error))) {
            return false;
        }
    }
    qs_surfaces_finish(sweeper->surfaces, tile->items);
    return true;
}
