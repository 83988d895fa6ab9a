#include "engine/refine/refiner.h"

#include <inttypes.h>
#include <stdlib.h>

#include "engine/piece.h"
#include "engine/refine/descent.h"
#include "engine/refine/starts.h"

struct qs_refiner {
    const qs_job *job;
    qs_outlet *outlet;
    qs_sink sink;
    qs_problem problem;
    qs_scout *scout;
    qs_describer *describer;
    void *row;
};

/* The best of a scenario so far. */
typedef struct {
    qs_standing standing;
    qs_trial trial;
    bool converged;
} leader;

qs_refiner *qs_refiner_create(const qs_job *job, qs_outlet *outlet, qs_sink sink, qs_stage *model)
{
    qs_refiner *refiner = qs_allocate(1, sizeof *refiner);
    refiner->job = job;
    refiner->outlet = outlet;
    refiner->sink = sink;
    refiner->problem = qs_problem_create(job, model);
    refiner->scout = qs_scout_create(&refiner->problem);
    refiner->describer = qs_describer_create(job, true, model);
    refiner->row = qs_allocate(1, qs_row_size(job, QS_REFINE_PASS));
    return refiner;
}

void qs_refiner_free(qs_refiner *refiner)
{
    if (refiner) {
        qs_scout_free(refiner->scout);
        qs_problem_free(&refiner->problem);
        qs_describer_free(refiner->describer);
        free(refiner->row);
        free(refiner);
    }
}

static bool read_grid_winner(const qs_refiner *refiner, uint64_t scenario, double *policy,
                             qs_error *error)
{
    const qs_catalog *catalog = &refiner->job->catalog;
    size_t variable = qs_catalog_find(catalog, catalog->best[QS_GRID_PASS], QS_HOLDS_POLICY_INDEX);
    if (!refiner->sink.read(refiner->sink.context, variable, scenario * sizeof *policy,
                            sizeof *policy, policy, error)) {
        return false;
    }
    return isnan(*policy) || (*policy >= 0 && *policy < (double)refiner->job->grid.policies) ||
           qs_fail(error, QS_FAILURE, "the best grid point of scenario %" PRIu64 " is damaged",
                   scenario);
}

/* The grid's winner as a start, if it belongs to the selected discrete policy. The scout may have
 * thinned it away. */
static qs_trial start_at_winner(qs_problem *problem, double winner)
{
    const qs_grid *grid = &problem->job->grid;
    qs_trial start = QS_NO_TRIAL;
    if (isnan(winner) || qs_grid_project(grid, grid->policy, (uint64_t)winner,
                                         grid->policy & ~grid->continuous) != problem->discrete) {
        return start;
    }
    double at[QS_MAX_AXES];
    for (size_t d = 0; d < problem->dimension_count; d++) {
        const qs_dimension *along = &problem->dimensions[d];
        size_t position = qs_grid_position(grid, grid->policy, (uint64_t)winner, along->axis);
        at[d] = along->of->coordinate.values[position];
    }
    qs_problem_evaluate(problem, 1, at, &start);
    return start;
}

static void search_from(qs_problem *problem, qs_trial trial, leader *best)
{
    bool converged = problem->dimension_count == 0 || qs_descend(problem, &trial, &best->trial);
    if (qs_merit_beats(trial.merit, best->trial.merit)) {
        best->trial = trial;
        best->converged = converged;
    }
}

/* Optima often lie on a face of the box, where the lattice may show no local minimum at all. */
static void search_faces(qs_refiner *refiner, leader *best)
{
    qs_problem *problem = &refiner->problem;
    for (size_t face = 0; problem->dimension_count > 1 && face < 2 * problem->dimension_count;
         face++) {
        qs_trial trial = *qs_scout_face(refiner->scout, face / 2, face % 2);
        if (trial.merit.violation < INFINITY) {
            qs_descend_on_face(problem, face / 2, &trial);
        }
        if (qs_merit_beats(trial.merit, best->trial.merit)) {
            search_from(problem, trial, best);
        }
    }
}

static leader refine_selected(qs_refiner *refiner, double grid_winner)
{
    qs_problem *problem = &refiner->problem;
    qs_trial starts[QS_MOST_STARTS + 1];
    size_t count = qs_scout_starts(refiner->scout, starts);
    starts[count] = start_at_winner(problem, grid_winner);
    count += qs_merit_beats(starts[count].merit, count ? starts[0].merit : QS_NO_TRIAL.merit);

    leader best = {QS_NO_STANDING, QS_NO_TRIAL, true};
    for (size_t i = 0; i < count; i++) {
        search_from(problem, starts[i], &best);
    }
    search_faces(refiner, &best);
    const qs_grid *grid = &refiner->job->grid;
    if (best.trial.merit.violation == 0) {
        best.standing.objective = best.trial.merit.objective;
        best.standing.breaker.policy = (double)qs_grid_project(
            grid, grid->policy & ~grid->continuous, problem->discrete, grid->policy);
    }
    return best;
}

static void emit(qs_refiner *refiner, qs_tile *tile, uint64_t scenario, const leader *best,
                 bool is_part)
{
    double refined[QS_MAX_AXES];
    for (size_t d = 0; d < refiner->problem.dimension_count; d++) {
        refined[refiner->problem.dimensions[d].axis] = best->trial.at[d];
    }
    qs_verdicts verdicts = {QS_REFINE_PASS,  scenario, 1,
                            &best->standing, refined,  !best->converged};
    qs_rows_describe(refiner->job, refiner->describer, &verdicts, refiner->row);
    if (is_part) {
        size_t start = qs_piece_open(&tile->pieces, scenario, true);
        qs_buffer_append(&tile->pieces, refiner->row, qs_row_size(refiner->job, QS_REFINE_PASS));
        qs_piece_close(&tile->pieces, start, scenario + 1);
    } else {
        qs_rows_write(refiner->job, QS_REFINE_PASS, (qs_span){scenario, scenario + 1}, refiner->row,
                      refiner->outlet, &tile->tally);
    }
}

bool qs_refiner_run(qs_refiner *refiner, qs_tile *tile, const qs_tile_limit *limit, qs_error *error)
{
    uint64_t each = qs_job_pass(refiner->job, QS_REFINE_PASS).group_items;
    for (uint64_t item = tile->items.first; item < tile->items.end;) {
        uint64_t scenario = item / each;
        double grid_winner;
        if (!read_grid_winner(refiner, scenario, &grid_winner, error)) {
            return false;
        }
        leader best = {QS_NO_STANDING};
        uint64_t seen = isnan(grid_winner) ? 0 : 1U << QS_OK;
        do {
            qs_problem_select(&refiner->problem, scenario, item % each);
            leader challenger = refine_selected(refiner, grid_winner);
            best = qs_standing_beats(&challenger.standing, &best.standing) ? challenger : best;
            seen |= refiner->problem.seen;
            tile->items.end = qs_tile_is_due(tile, limit, ++item) ? item : tile->items.end;
        } while (item < tile->items.end && item % each != 0);
        best.standing.seen = seen;
        emit(refiner, tile, scenario, &best, !qs_tile_holds_group(tile, item, scenario, each));
    }
    return true;
}
