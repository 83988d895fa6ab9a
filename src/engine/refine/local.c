#include "engine/refine/local.h"

#include <float.h>
#include <nlopt.h>
#include <stdlib.h>
#include <string.h>

/* Constraints are tightened by MARGIN, as a distance in units of the scale, so that the search ends
 * on their feasible side. */
static const double MARGIN = 1e-11;
static const double STEP_TOLERANCE = 1e-10;

typedef struct {
    qs_problem *problem;
    size_t function;
    double origin[QS_MAX_AXES];
    const double *scale;
    qs_trial *best;
    qs_slopes here;
    double last[QS_MAX_AXES]; /* the last point with a value */
    double *units;            /* by function: what NLopt sees as 1; 0 if it is left out */
    double offset;
} search;

static void to_point(const search *state, const double *steps, double *at)
{
    for (size_t d = 0; d < state->problem->dimension_count; d++) {
        const qs_dimension *along = &state->problem->dimensions[d];
        /* SLSQP's own rounding would nudge a point off the edge that it started on. */
        double step = fabs(steps[d]) < 8 * DBL_EPSILON ? 0 : steps[d];
        at[d] = fmin(fmax(state->origin[d] + step * state->scale[d], along->low), along->high);
    }
}

static nlopt_opt create_optimiser(const search *state, nlopt_algorithm algorithm, double gap,
                                  int evaluations)
{
    size_t width = state->problem->dimension_count;
    double lower[QS_MAX_AXES];
    double upper[QS_MAX_AXES];
    for (size_t d = 0; d < width; d++) {
        const qs_dimension *along = &state->problem->dimensions[d];
        bool held = state->scale[d] == 0;
        lower[d] = held ? -1 : fmin(0, (along->low - state->origin[d]) / state->scale[d] + gap);
        upper[d] = held ? 1 : fmax(0, (along->high - state->origin[d]) / state->scale[d] - gap);
    }
    nlopt_opt optimiser = qs_or_exit(nlopt_create(algorithm, (unsigned)width));
    nlopt_set_lower_bounds(optimiser, lower);
    nlopt_set_upper_bounds(optimiser, upper);
    nlopt_set_xtol_abs1(optimiser, STEP_TOLERANCE);
    nlopt_set_maxeval(optimiser, evaluations);
    return optimiser;
}

/* How it stopped does not matter: the caller goes by whether `best` improved. */
static void run_optimiser(nlopt_opt optimiser)
{
    double steps[QS_MAX_AXES] = {0};
    double value;
    nlopt_optimize(optimiser, steps, &value);
    nlopt_destroy(optimiser);
}

/* ---- SLSQP ---- */

static void scaled_slopes(const search *state, size_t function, double *out)
{
    size_t width = state->problem->dimension_count;
    bool usable = state->here.has_value && state->units[function] > 0;
    for (size_t d = 0; out && d < width; d++) {
        out[d] = usable ? state->here.slopes[function * width + d] / state->units[function] : 0;
    }
}

/* NLopt asks for the objective and then for the constraints, at the same point. An infinite value
 * makes its line search step back. */
static double objective_with_slopes(unsigned width, const double *steps, double *gradient,
                                    void *context)
{
    search *state = context;
    double at[QS_MAX_AXES];
    to_point(state, steps, at);
    if (!state->here.has_value || memcmp(at, state->last, width * sizeof *at) != 0) {
        qs_slopes_at(state->problem, at, state->scale, state->best, &state->here);
    }
    scaled_slopes(state, state->function, gradient);
    if (!state->here.has_value) {
        return HUGE_VAL;
    }
    memcpy(state->last, at, width * sizeof *at);
    return (state->here.values[state->function] - state->offset) / state->units[state->function];
}

static void excesses(unsigned count, double *results, unsigned width, const double *steps,
                     double *gradients, void *context)
{
    (void)steps;
    const search *state = context;
    for (size_t i = 0; i < count; i++) {
        size_t function = QS_FIRST_EXCESS + i;
        double excess = state->here.values[function] / state->units[function];
        results[i] = state->here.has_value && isfinite(excess) ? excess + MARGIN : -1;
        scaled_slopes(state, function, gradients ? gradients + i * width : NULL);
    }
}

/* A function's unit is its slope at the start, so that a nearly flat one counts like any other. */
static void choose_units(search *state)
{
    size_t width = state->problem->dimension_count;
    for (size_t f = 0; f < state->problem->function_count; f++) {
        double steepest = 0;
        for (size_t d = 0; d < width; d++) {
            steepest = fmax(steepest, fabs(state->here.slopes[f * width + d]));
        }
        double size = fabs(state->here.values[f]);
        state->units[f] = isfinite(size) ? fmax(steepest, 1e-6 * size) : 0;
    }
    state->offset = state->here.values[state->function];
}

void qs_local_follow_slopes(qs_problem *problem, size_t function, const double *scale, double *at,
                            qs_trial *best)
{
    size_t width = problem->dimension_count;
    search state = {problem,
                    function,
                    .scale = scale,
                    .best = best,
                    .here = qs_slopes_create(problem),
                    .units = qs_allocate(problem->function_count, sizeof(double))};
    memcpy(state.origin, at, width * sizeof *at);
    memcpy(state.last, at, width * sizeof *at);
    qs_slopes_at(problem, at, scale, best, &state.here);
    choose_units(&state);
    if (state.here.has_value && state.units[function] > 0) {
        nlopt_opt optimiser =
            create_optimiser(&state, NLOPT_LD_SLSQP, QS_EDGE_GAP, 80 + 40 * (int)width);
        nlopt_set_min_objective(optimiser, objective_with_slopes, &state);
        nlopt_set_ftol_abs(optimiser, 8 * DBL_EPSILON * fabs(state.offset) / state.units[function]);
        if (function == QS_OBJECTIVE && problem->inequalities.count > 0) {
            nlopt_add_inequality_mconstraint(optimiser, (unsigned)problem->inequalities.count,
                                             excesses, &state, NULL);
        }
        run_optimiser(optimiser);
        memcpy(at, state.last, width * sizeof *at);
    }
    qs_slopes_free(&state.here);
    free(state.units);
}

/* ---- Nelder and Mead ---- */

// NOLINTNEXTLINE(readability-non-const-parameter): NLopt fixes the signature
static double value_alone(unsigned width, const double *steps, double *gradient, void *context)
{
    (void)width;
    (void)gradient;
    search *state = context;
    double at[QS_MAX_AXES];
    to_point(state, steps, at);
    qs_problem_evaluate(state->problem, 1, at, state->best);
    qs_merit merit = state->problem->merits[0];
    if (state->function == QS_VIOLATION) {
        return fmin(merit.violation, DBL_MAX);
    }
    return merit.violation == 0 ? fmin(merit.objective, DBL_MAX) : DBL_MAX;
}

void qs_local_simplex(qs_problem *problem, const double *scale, qs_trial *best)
{
    size_t width = problem->dimension_count;
    search state = {problem, best->merit.violation == 0 ? QS_OBJECTIVE : QS_VIOLATION,
                    .scale = scale, .best = best};
    memcpy(state.origin, best->at, sizeof state.origin);
    nlopt_opt optimiser = create_optimiser(&state, NLOPT_LN_NELDERMEAD, 0, 300 * (int)width);
    nlopt_set_min_objective(optimiser, value_alone, &state);
    nlopt_set_initial_step1(optimiser, 0.25);
    run_optimiser(optimiser);
}
