#include "solvers/solver.h"

#include <stdlib.h>
#include <string.h>

#include "solvers/reconcile.h"
#include "solvers/vector_path.h"

QS_DECLARE_ON_PATHS(qs_reconciler, qs_reconciler);

/* One of the caller's columns that the part reads. */
typedef struct {
    size_t source;
    qs_column *column;
} feed;

/* A column whose values may be illegal, or with no column, a required one that is absent. */
typedef struct {
    qs_binding binding;
    const qs_column *column, *gate;
} check;

struct qs_solver {
    const qs_model *model;
    const qs_structure *structure;
    qs_kernel *kernel;
    const qs_reconciler *reconciler;
    size_t capacity, metric_count;
    qs_input *inputs;
    qs_column *columns;
    feed *feeds;
    size_t feed_count;
    check *checks;
    size_t check_count;
    double *defaults; /* by parameter, `capacity` each */
    double *packed;   /* by feed, `capacity` each: the legal points of a batch that has others */
    bool *illegal;
    double **wanted;
    qs_workspace workspace;
};

/* ---- Setting up ---- */

static qs_column *column_of(const qs_solver *solver, qs_binding binding)
{
    return &solver->inputs[binding.parameter].columns[binding.member ? binding.member - 1 : 0];
}

static bool lay_out_inputs(qs_solver *solver, const qs_solver_setup *setup, size_t parameters)
{
    for (size_t i = 0; i < setup->binding_count; i++) {
        qs_input *input = &solver->inputs[setup->bindings[i].parameter];
        input->count =
            setup->bindings[i].member > input->count ? setup->bindings[i].member : input->count;
    }
    size_t total = parameters;
    for (size_t p = 0; p < parameters; p++) {
        total += solver->inputs[p].count;
    }
    solver->columns = calloc(total + 1, sizeof *solver->columns);
    for (size_t p = 0, next = 0; solver->columns && p < parameters; p++) {
        solver->inputs[p].columns = solver->columns + next;
        solver->inputs[p].count += setup->model->parameters[p].members == 0;
        next += solver->inputs[p].count;
    }
    return solver->columns != NULL;
}

static void add_check(qs_solver *solver, qs_binding binding, const qs_column *column)
{
    size_t gate;
    bool gated = qs_parameter_gate(solver->model, binding.parameter, &gate);
    solver->checks[solver->check_count++] =
        (check){binding, column, gated ? solver->inputs[gate].columns : NULL};
}

/* Until the first batch, a fed column is marked by `uniform` alone. */
static void connect_feeds(qs_solver *solver, const qs_solver_setup *setup)
{
    for (size_t i = 0; i < setup->binding_count; i++) {
        if (qs_part_reads(setup->model, setup->part, setup->bindings[i].parameter)) {
            qs_column *column = column_of(solver, setup->bindings[i]);
            column->uniform = true;
            solver->feeds[solver->feed_count++] = (feed){i, column};
            if (!setup->known_legal || !setup->known_legal[i]) {
                add_check(solver, setup->bindings[i], column);
            }
        }
    }
}

static void cover_absence(qs_solver *solver, size_t index)
{
    const qs_parameter *parameter = &solver->model->parameters[index];
    qs_input *input = &solver->inputs[index];
    size_t present = 0;
    while (present < input->count && input->columns[present].uniform) {
        present++;
    }
    size_t needed = parameter->members ? parameter->members : 1;
    if (present >= needed || parameter->kernel_default || parameter->kind == QS_SLOTS) {
        return;
    }
    double value = NAN;
    if (!qs_parameter_default(parameter, &value)) {
        add_check(solver, (qs_binding){index, parameter->members ? present + 1 : 0}, NULL);
    }
    if (!parameter->members) {
        double *values = solver->defaults + index * solver->capacity;
        for (size_t i = 0; i < solver->capacity; i++) {
            values[i] = value;
        }
        input->columns[0] = (qs_column){values, true};
    }
}

qs_solver *qs_solver_create(const qs_solver_setup *setup)
{
    qs_solver *solver = calloc(1, sizeof *solver);
    if (!solver) {
        return NULL;
    }
    const qs_model *model = setup->model;
    size_t parameters = model->parameter_count;
    solver->model = model;
    solver->structure = setup->structure;
    solver->kernel = model->parts[setup->part].solve;
    solver->reconciler = QS_COPY_IN_USE(qs_reconciler, qs_reconciler);
    solver->capacity = qs_padded(setup->capacity);
    solver->metric_count = qs_metric_count(model, setup->structure);
    solver->inputs = calloc(parameters + 1, sizeof *solver->inputs);
    solver->feeds = calloc(setup->binding_count + 1, sizeof *solver->feeds);
    solver->checks = calloc(setup->binding_count + parameters + 1, sizeof *solver->checks);
    solver->defaults = malloc((parameters + 1) * solver->capacity * sizeof(double));
    solver->packed = malloc((setup->binding_count + 1) * solver->capacity * sizeof(double));
    solver->illegal = calloc(solver->capacity, sizeof *solver->illegal);
    solver->wanted = calloc(solver->metric_count, sizeof *solver->wanted);
    if (!solver->inputs || !solver->feeds || !solver->checks || !solver->defaults ||
        !solver->packed || !solver->illegal || !solver->wanted ||
        !lay_out_inputs(solver, setup, parameters)) {
        qs_solver_free(solver);
        return NULL;
    }
    connect_feeds(solver, setup);
    for (size_t p = 0; p < parameters; p++) {
        if (qs_part_reads(model, setup->part, p)) {
            cover_absence(solver, p);
        }
    }
    return solver;
}

void qs_solver_free(qs_solver *solver)
{
    if (!solver) {
        return;
    }
    qs_workspace_free(&solver->workspace);
    free(solver->inputs);
    free(solver->columns);
    free(solver->feeds);
    free(solver->checks);
    free(solver->defaults);
    free(solver->packed);
    free(solver->illegal);
    free(solver->wanted);
    free(solver);
}

/* ---- Illegal points ---- */

static bool passes(const qs_solver *solver, const check *test, size_t point)
{
    const qs_parameter *parameter = &solver->model->parameters[test->binding.parameter];
    if (test->column &&
        qs_parameter_accepts(parameter, solver->structure, test->column->values[point])) {
        return true;
    }
    return test->gate &&
           !qs_binding_is_used(solver->model, test->binding, test->gate->values[point]);
}

/* A quick look that clears most columns whole. */
static bool passes_everywhere(const qs_solver *solver, const check *test, size_t count)
{
    if ((!test->column || test->column->uniform) && (!test->gate || test->gate->uniform)) {
        return passes(solver, test, 0);
    }
    const qs_parameter *parameter = &solver->model->parameters[test->binding.parameter];
    if (!test->column || parameter->kind != QS_REAL) {
        return false;
    }
    qs_range range = parameter->range;
    double low = range.above_low ? nextafter(range.low, INFINITY) : range.low;
    const double *values = test->column->values;
    double outside = 0;
#pragma omp simd reduction(+ : outside)
    for (size_t i = 0; i < count; i++) {
        outside += (values[i] >= low ? 0.0 : 1.0) + (values[i] <= range.high ? 0.0 : 1.0);
    }
    return outside == 0;
}

/* Returns how many points are legal. `illegal` is filled only if some are not. */
static size_t find_illegal(qs_solver *solver, size_t count)
{
    size_t legal = count;
    for (size_t c = 0; c < solver->check_count; c++) {
        if (passes_everywhere(solver, &solver->checks[c], count)) {
            continue;
        }
        if (legal == count) {
            memset(solver->illegal, 0, count * sizeof *solver->illegal);
        }
        for (size_t i = 0; i < count; i++) {
            if (!solver->illegal[i] && !passes(solver, &solver->checks[c], i)) {
                solver->illegal[i] = true;
                legal--;
            }
        }
    }
    return legal;
}

static void pack_legal(qs_solver *solver, size_t count)
{
    for (size_t f = 0; f < solver->feed_count; f++) {
        qs_column *column = solver->feeds[f].column;
        double *packed = solver->packed + f * solver->capacity;
        size_t filled = 0;
        for (size_t i = 0; i < count; i++) {
            if (!solver->illegal[i]) {
                packed[filled++] = column->values[i];
            }
        }
        for (; filled % QS_BLOCK; filled++) {
            packed[filled] = packed[filled - 1];
        }
        column->values = packed;
    }
}

static void unpack(const qs_solver *solver, double *values, size_t legal, size_t count,
                   double filler)
{
    for (size_t i = count; i-- > 0;) {
        values[i] = solver->illegal[i] ? filler : values[--legal];
    }
}

/* ---- Solving ---- */

qs_batch qs_solver_view(qs_solver *solver, size_t count, const qs_column *columns)
{
    for (size_t f = 0; f < solver->feed_count; f++) {
        *solver->feeds[f].column = columns[solver->feeds[f].source];
    }
    return (qs_batch){.count = count, .inputs = solver->inputs, .structure = solver->structure};
}

static qs_batch legal_batch(qs_solver *solver, size_t count, const qs_column *columns)
{
    qs_batch batch = qs_solver_view(solver, count, columns);
    batch.count = find_illegal(solver, count);
    if (batch.count < count) {
        pack_legal(solver, count);
    }
    return batch;
}

bool qs_solver_run(qs_solver *solver, size_t count, const qs_column *columns,
                   double *const *metrics, double *status)
{
    qs_batch batch = legal_batch(solver, count, columns);
    batch.metrics = metrics;
    batch.status = status;
    size_t wanted = 0;
    for (size_t m = 0; m < solver->metric_count; m++) {
        if (metrics[m]) {
            solver->wanted[wanted++] = metrics[m];
        }
    }
    bool all_ok = batch.count == count;
    if (batch.count > 0) {
        solver->kernel(&batch, &solver->workspace);
        all_ok &= solver->reconciler->run(batch.count, solver->wanted, wanted, status);
    }
    if (batch.count < count) {
        unpack(solver, status, batch.count, count, QS_INVALID);
        for (size_t m = 0; m < wanted; m++) {
            unpack(solver, solver->wanted[m], batch.count, count, NAN);
        }
    }
    return all_ok;
}

double qs_solver_nanoseconds(qs_solver *solver, size_t count, const qs_column *columns)
{
    qs_batch batch = legal_batch(solver, count, columns);
    double slowest = 10;
    for (size_t i = 0; solver->model->nanoseconds && i < batch.count; i++) {
        slowest = fmax(slowest, solver->model->nanoseconds(&batch, i));
    }
    return slowest;
}
