/* Takes the caller's points through the model's solvers, a batch at a time. */
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "library/cost.h"
#include "library/problem.h"
#include "solvers/solver.h"

enum { BATCH = 512 };

typedef struct {
    const qsweep_problem *problem;
    qs_cost cost; /* without terms if it is not wanted */
    size_t capacity;
    qs_solver *solvers[QS_MAX_PARTS]; /* NULL for a comparator that is not wanted */
    qs_binding *bindings;             /* by source, as are the next two */
    bool *known_legal;
    qs_column *columns;
    double **wanted; /* by part, then metric: its row, or NULL */
    double *rows;    /* of `capacity` each: the sources, the outputs, then two of statuses */
} runner;

static double *input_row(const runner *run, size_t source)
{
    return run->rows + source * run->capacity;
}

static double *output_row(const runner *run, size_t output)
{
    return input_row(run, run->problem->source_count + output);
}

static double *status_row(const runner *run, size_t part)
{
    return output_row(run, run->problem->model->metric_count + 1 + (part > 0));
}

/* ---- Required parameters ---- */

static bool any_point_uses(const qsweep_problem *problem, qs_binding binding, size_t count)
{
    size_t index;
    if (!qs_parameter_gate(problem->model, binding.parameter, &index)) {
        return true;
    }
    const qs_parameter *gate = &problem->model->parameters[index];
    const qs_source *given = qs_problem_source(problem, (qs_binding){index, 0});
    qs_source source = given ? *given : (qs_source){.number = NAN};
    if (!given) {
        qs_parameter_default(gate, &source.number);
    }
    for (size_t i = 0; i < (source.values ? count : 1); i++) {
        double value = qs_source_value(&source, i);
        if (qs_parameter_accepts(gate, &problem->structure, value) &&
            qs_binding_is_used(problem->model, binding, value)) {
            return true;
        }
    }
    return false;
}

static qsweep_error check_required(qsweep_problem *problem, size_t count)
{
    const qs_model *model = problem->model;
    for (size_t p = 0; p < model->parameter_count; p++) {
        const qs_parameter *parameter = &model->parameters[p];
        qs_binding absent = {p, parameter->members ? 1 : 0};
        while (qs_problem_source(problem, absent)) {
            absent.member++;
        }
        if (!parameter->default_text && !parameter->kernel_default &&
            absent.member <= parameter->members && any_point_uses(problem, absent, count)) {
            char name[QS_NAME_SIZE];
            qs_binding_name(model, absent, name);
            return qs_problem_refuse(problem, "%s needs %s (%s)", model->name, name,
                                     parameter->meaning);
        }
    }
    return QSWEEP_SUCCESS;
}

/* ---- Setting up ---- */

static bool is_needed(const runner *run, size_t metric)
{
    bool needed = run->problem->outputs[metric];
    for (size_t t = 0; t < run->cost.count; t++) {
        needed |= run->cost.terms[t].metric == metric;
    }
    return needed;
}

static bool start_part(runner *run, size_t part)
{
    const qsweep_problem *problem = run->problem;
    const qs_model *model = problem->model;
    bool needed = part == 0;
    for (size_t m = 0; m < model->metric_count; m++) {
        if (model->metrics[m].part == part && is_needed(run, m)) {
            run->wanted[part * model->metric_count + m] = output_row(run, m);
            needed = true;
        }
    }
    if (needed) {
        run->solvers[part] = qs_solver_create(
            &(qs_solver_setup){model, part, &problem->structure, run->bindings, run->known_legal,
                               problem->source_count, run->capacity});
    }
    return !needed || run->solvers[part];
}

/* False if memory is short. */
static bool start(runner *run)
{
    const qsweep_problem *problem = run->problem;
    size_t sources = problem->source_count;
    size_t metrics = problem->model->metric_count;
    run->bindings = calloc(sources + 1, sizeof *run->bindings);
    run->known_legal = calloc(sources + 1, sizeof *run->known_legal);
    run->columns = calloc(sources + 1, sizeof *run->columns);
    run->wanted = calloc(QS_MAX_PARTS * metrics, sizeof *run->wanted);
    run->rows =
        aligned_alloc(QS_ALIGNMENT, (sources + metrics + 3) * run->capacity * sizeof(double));
    bool ready = run->bindings && run->known_legal && run->columns && run->wanted && run->rows;
    for (size_t s = 0; ready && s < sources; s++) {
        double *row = input_row(run, s);
        for (size_t i = 0; i < run->capacity; i++) {
            row[i] = problem->sources[s].number;
        }
        run->bindings[s] = problem->sources[s].binding;
        run->known_legal[s] = !problem->sources[s].values;
        run->columns[s] = (qs_column){row, true};
    }
    for (size_t part = 0; ready && part < qs_part_count(problem->model); part++) {
        ready = start_part(run, part);
    }
    return ready;
}

static void finish(runner *run)
{
    for (size_t part = 0; part < QS_MAX_PARTS; part++) {
        qs_solver_free(run->solvers[part]);
    }
    free(run->bindings);
    free(run->known_legal);
    free(run->columns);
    free(run->wanted);
    free(run->rows);
}

/* ---- One batch ---- */

static void gather(runner *run, size_t first, size_t count)
{
    for (size_t s = 0; s < run->problem->source_count; s++) {
        const qs_source *source = &run->problem->sources[s];
        if (!source->values) {
            continue;
        }
        double *row = input_row(run, s);
        for (size_t i = 0; i < count; i++) {
            row[i] = qs_source_value(source, first + i);
        }
        for (size_t i = count; i < qs_padded(count); i++) {
            row[i] = row[count - 1];
        }
        run->columns[s].uniform = memcmp(row, row + 1, (count - 1) * sizeof *row) == 0;
    }
}

static void blank_unless_ok(double *values, const double *status, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = status[i] == QS_OK ? values[i] : NAN;
    }
}

/* No solver sees a weight. Returns whether any was out of range. */
static bool check_weights(const runner *run, size_t count)
{
    bool found = false;
    for (size_t s = 0; s < run->problem->source_count; s++) {
        const qs_parameter *weight = &run->problem->model->parameters[run->bindings[s].parameter];
        for (size_t i = 0; weight->weight && !run->known_legal[s] && i < count; i++) {
            if (!qs_parameter_accepts(weight, NULL, input_row(run, s)[i])) {
                status_row(run, 0)[i] = QS_INVALID;
                found = true;
            }
        }
    }
    return found;
}

static void solve_parts(runner *run, size_t count)
{
    size_t metrics = run->problem->model->metric_count;
    for (size_t part = 0; part < QS_MAX_PARTS; part++) {
        if (!run->solvers[part]) {
            continue;
        }
        double **wanted = run->wanted + part * metrics;
        qs_solver_run(run->solvers[part], count, run->columns, wanted, status_row(run, part));
        bool disagrees = part > 0 || check_weights(run, count);
        for (size_t m = 0; disagrees && m < metrics; m++) {
            if (wanted[m]) {
                blank_unless_ok(wanted[m], status_row(run, 0), count);
            }
        }
    }
}

static void price(const runner *run, size_t count)
{
    const qsweep_problem *problem = run->problem;
    double *cost = output_row(run, problem->model->metric_count);
    memset(cost, 0, count * sizeof *cost);
    for (size_t t = 0; t < run->cost.count; t++) {
        qs_binding weight = run->cost.terms[t].weight;
        const qs_source *source = qs_problem_source(problem, weight);
        const double *given = source ? input_row(run, (size_t)(source - problem->sources)) : NULL;
        const double *metric = output_row(run, run->cost.terms[t].metric);
        double otherwise = NAN;
        qs_parameter_default(&problem->model->parameters[weight.parameter], &otherwise);
        for (size_t i = 0; i < count; i++) {
            cost[i] += (given ? given[i] : otherwise) * metric[i];
        }
    }
}

static void deliver(const runner *run, size_t first, size_t count, int8_t *status)
{
    for (size_t m = 0; m <= run->problem->model->metric_count; m++) {
        if (run->problem->outputs[m]) {
            memcpy(run->problem->outputs[m] + first, output_row(run, m), count * sizeof(double));
        }
    }
    const double *codes = status_row(run, 0);
    for (size_t i = 0; status && i < count; i++) {
        status[first + i] = (int8_t)codes[i];
    }
}

/* ---- All points ---- */

static void solve_all(runner *run, size_t count, int8_t *status)
{
    /* A threaded BLAS gives other bits. The setting is the calling thread's own. */
    int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    for (size_t first = 0; first < count; first += BATCH) {
        size_t size = count - first < BATCH ? count - first : BATCH;
        gather(run, first, size);
        solve_parts(run, size);
        if (run->cost.count) {
            price(run, size);
        }
        deliver(run, first, size, status);
    }
    omp_set_num_threads(threads);
}

qsweep_error qsweep_solve(qsweep_problem *problem, size_t count, int8_t *status)
{
    if (qs_problem_error(problem) || check_required(problem, count) || count == 0) {
        return qs_problem_error(problem);
    }
    const qs_model *model = problem->model;
    runner run = {.problem = problem, .capacity = count < BATCH ? qs_padded(count) : BATCH};
    if (problem->outputs[model->metric_count] && !qs_cost_read(model, &run.cost)) {
        return qs_problem_refuse(problem, "the cost of %s is not a weighted sum of its metrics",
                                 model->name);
    }
    if (start(&run)) {
        solve_all(&run, count, status);
    } else {
        qs_problem_out_of_memory(problem);
    }
    finish(&run);
    return problem->error;
}
