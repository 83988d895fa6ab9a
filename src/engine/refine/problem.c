#include "engine/refine/problem.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "engine/load.h"

static bool finds_kinks(const qs_job *job, const qs_nodes *steps)
{
    for (size_t i = 0; i < steps->count; i++) {
        const qs_node *node = &job->sweep->program.nodes[steps->ids[i]];
        if ((node->axes & job->grid.continuous) &&
            (node->op == QS_OP_MIN || node->op == QS_OP_MAX || node->op == QS_OP_ABS ||
             node->op == QS_OP_FLOOR || node->op == QS_OP_CEIL)) {
            return true;
        }
    }
    return false;
}

qs_problem qs_problem_create(const qs_job *job, qs_stage *model)
{
    const qs_sweep *sweep = job->sweep;
    qs_problem problem = {.job = job};
    size_t axes[QS_MAX_AXES];
    problem.dimension_count = qs_grid_axes(&job->grid, job->grid.continuous, axes);
    for (size_t d = 0; d < problem.dimension_count; d++) {
        const qs_axis *axis = &sweep->axes[axes[d]];
        double first = axis->coordinate.values[0];
        double last = axis->coordinate.values[axis->length - 1];
        problem.dimensions[d] = (qs_dimension){axes[d], axis, fmin(first, last), fmax(first, last)};
    }
    qs_nodes targets = {0};
    qs_nodes_append(&targets, sweep->objective);
    for (size_t i = 0; i < sweep->condition_count; i++) {
        const qs_node *condition = &sweep->program.nodes[sweep->conditions[i].node];
        qs_nodes_append(&targets, sweep->conditions[i].node);
        if ((condition->op == QS_OP_LESS || condition->op == QS_OP_LESS_EQUAL) &&
            (condition->axes & job->grid.continuous)) {
            qs_nodes_append(&problem.inequalities, sweep->conditions[i].node);
        }
    }
    problem.function_count = QS_FIRST_EXCESS + problem.inequalities.count;
    problem.evaluator = qs_evaluator_create(
        job, &(qs_evaluator_setup){&targets, true, job->grid.continuous, model});
    problem.has_kinks =
        finds_kinks(job, &problem.evaluator->before) || finds_kinks(job, &problem.evaluator->after);
    qs_nodes_free(&targets);
    return problem;
}

void qs_problem_free(qs_problem *problem)
{
    qs_evaluator_free(problem->evaluator);
    qs_nodes_free(&problem->inequalities);
    free(problem->merits);
    free(problem->functions);
}

void qs_problem_select(qs_problem *problem, uint64_t scenario, uint64_t discrete)
{
    const qs_grid *grid = &problem->job->grid;
    qs_evaluator *evaluator = problem->evaluator;
    problem->scenario = scenario;
    problem->discrete = discrete;
    problem->seen = 0;
    /* Filled to the full capacity, these axes then serve batches of any size. */
    evaluator->frame.count = problem->job->capacity;
    qs_load_one(&evaluator->frame, &evaluator->leaves, grid, grid->scenario, scenario);
    qs_load_one(&evaluator->frame, &evaluator->leaves, grid, grid->policy & ~grid->continuous,
                discrete);
}

/* Broken conditions add up, each relative to its smaller side, which is most often the bound. */
static double violation_at(const qs_problem *problem, size_t point)
{
    const qs_sweep *sweep = problem->job->sweep;
    const qs_frame *frame = &problem->evaluator->frame;
    double violation = 0;
    for (size_t i = 0; i < sweep->condition_count; i++) {
        const qs_node *condition = &sweep->program.nodes[sweep->conditions[i].node];
        if (qs_frame_values(frame, sweep->conditions[i].node)[point] != 1) {
            double left = qs_frame_values(frame, condition->left)[point];
            double right = qs_frame_values(frame, condition->right)[point];
            double size = fmin(fabs(left), fabs(right));
            violation += fabs(left - right) / (size > 0 ? size : 1) + DBL_MIN;
        }
    }
    return isnan(violation) ? INFINITY : violation;
}

static void judge(qs_problem *problem, size_t point, size_t place)
{
    const qs_frame *frame = &problem->evaluator->frame;
    unsigned status = (unsigned)problem->evaluator->status[point];
    problem->seen |= 1U << status;
    qs_merit merit = {INFINITY, qs_frame_values(frame, problem->job->sweep->objective)[point]};
    if (status == QS_OK && !isnan(merit.objective)) {
        merit.violation = violation_at(problem, point);
    }
    problem->merits[place] = merit;
    double *functions = problem->functions + place * problem->function_count;
    functions[QS_OBJECTIVE] = merit.objective;
    functions[QS_VIOLATION] = merit.violation;
    for (size_t i = 0; i < problem->inequalities.count; i++) {
        const qs_node *condition = &frame->program->nodes[problem->inequalities.ids[i]];
        functions[QS_FIRST_EXCESS + i] = qs_frame_values(frame, condition->left)[point] -
                                         qs_frame_values(frame, condition->right)[point];
    }
}

void qs_problem_evaluate(qs_problem *problem, size_t count, const double *points, qs_trial *best)
{
    size_t width = problem->dimension_count;
    if (count > problem->room) {
        problem->merits = qs_reserve(problem->merits, &problem->room, count, sizeof(qs_merit));
        free(problem->functions);
        problem->functions = qs_allocate(problem->room, problem->function_count * sizeof(double));
    }
    qs_evaluator *evaluator = problem->evaluator;
    for (size_t first = 0; first < count; first += problem->job->capacity) {
        evaluator->frame.count = qs_least(problem->job->capacity, count - first);
        for (size_t d = 0; d < width; d++) {
            qs_load_values(&evaluator->frame, &evaluator->leaves, problem->dimensions[d].axis,
                           points + first * width + d, width);
        }
        qs_evaluator_run(evaluator);
        for (size_t i = 0; i < evaluator->frame.count; i++) {
            judge(problem, i, first + i);
        }
    }
    for (size_t i = 0; best && i < count; i++) {
        if (qs_merit_beats(problem->merits[i], best->merit)) {
            best->merit = problem->merits[i];
            memcpy(best->at, points + i * width, width * sizeof *points);
        }
    }
}
