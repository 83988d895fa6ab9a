#include "points.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "solvers/vector_path.h"

enum { MOST_BINDINGS = 1200 };

/* ---- Reading ---- */

static double add_size_table(point_set *points, const char *text)
{
    size_t largest = 0;
    for (const char *entry = text; entry; entry = strchr(entry + 1, ',')) {
        size_t size = strtoul(entry + (*entry == ','), NULL, 10);
        largest = size > largest ? size : largest;
    }
    double *probability = qs_arena_allocate(&points->arena, largest + 1, sizeof(double));
    for (const char *entry = text; entry; entry = strchr(entry + 1, ',')) {
        char *colon;
        size_t size = strtoul(entry + (*entry == ','), &colon, 10);
        probability[size] = strtod(colon + 1, NULL);
    }
    qs_size_table *tables = (qs_size_table *)points->structure.size_tables;
    tables[points->structure.size_table_count++] = (qs_size_table){largest, probability};
    return (double)points->structure.size_table_count;
}

static qs_binding binding_named(const qs_model *model, const char *name)
{
    qs_binding binding = {0};
    if (qs_model_chain_slots(model, &binding.parameter)) {
        binding.member =
            strtoul(name + strlen(model->parameters[binding.parameter].name), NULL, 10);
    } else if (!qs_binding_find(model, name, &binding)) {
        fail_msg("%s has no parameter %s", model->name, name);
    }
    return binding;
}

static double *column_for(point_set *points, qs_binding binding)
{
    for (size_t i = 0; i < points->binding_count; i++) {
        if (memcmp(&points->bindings[i], &binding, sizeof binding) == 0) {
            return (double *)points->columns[i].values;
        }
    }
    double absent = NAN;
    qs_parameter_default(&points->model->parameters[binding.parameter], &absent);
    double *values = qs_arena_allocate(&points->arena, qs_padded(points->count), sizeof(double));
    for (size_t i = 0; i < points->count; i++) {
        values[i] = absent;
    }
    assert_true(points->binding_count < MOST_BINDINGS);
    points->bindings[points->binding_count] = binding;
    points->columns[points->binding_count++].values = values;
    return values;
}

static void parse_line(point_set *points, size_t index, const char *line)
{
    char *rest = qs_arena_format(&points->arena, "%s", line);
    for (char *name; (name = strtok_r(rest, "= ", &rest));) {
        const char *text = strtok_r(rest, " ", &rest);
        qs_binding binding = binding_named(points->model, name);
        const qs_parameter *parameter = &points->model->parameters[binding.parameter];
        size_t label;
        column_for(points, binding)[index] = qs_label_find(parameter, text, &label) ? (double)label
                                             : parameter->kind == QS_SIZES
                                                 ? add_size_table(points, text)
                                                 : strtod(text, NULL);
    }
}

point_set points_parse(const char *model, const char *const *lines, size_t count)
{
    point_set points = {.model = qs_model_find(model), .count = count};
    assert_non_null(points.model);
    points.bindings = qs_arena_allocate(&points.arena, MOST_BINDINGS, sizeof(qs_binding));
    points.columns = qs_arena_allocate(&points.arena, MOST_BINDINGS, sizeof(qs_column));
    points.structure.size_tables = qs_arena_allocate(&points.arena, count, sizeof(qs_size_table));
    for (size_t i = 0; i < count; i++) {
        parse_line(&points, i, lines[i]);
    }
    for (size_t b = 0; b < points.binding_count; b++) {
        double *values = (double *)points.columns[b].values;
        points.columns[b].uniform = true;
        for (size_t i = 1; i < qs_padded(count); i++) {
            values[i] = i < count ? values[i] : values[i - 1];
            points.columns[b].uniform &= values[i] == values[0];
        }
    }
    return points;
}

void points_free(point_set *points)
{
    qs_arena_free(&points->arena);
}

/* ---- Solving ---- */

qs_solver *points_solver(const point_set *points, size_t part)
{
    return qs_or_exit(qs_solver_create(&(qs_solver_setup){.model = points->model,
                                                          .part = part,
                                                          .structure = &points->structure,
                                                          .bindings = points->bindings,
                                                          .binding_count = points->binding_count,
                                                          .capacity = points->count}));
}

/* Fills the part's metrics, or metric `only` of them if that is below MOST_METRICS. Parts are run
 * in order, so that a comparator can take the model's status. */
static void run_part(const point_set *points, qs_solver *solver, size_t part, size_t only,
                     solution *solutions)
{
    qs_arena arena = {0};
    size_t room = qs_padded(points->count);
    double *status = qs_arena_allocate(&arena, room, sizeof(double));
    double *metrics[MOST_METRICS] = {0};
    for (size_t m = 0; m < qs_metric_count(points->model, &points->structure); m++) {
        if (qs_metric_at(points->model, &points->structure, m).part == part &&
            (only == MOST_METRICS || only == m)) {
            metrics[m] = qs_arena_allocate(&arena, room, sizeof(double));
        }
    }
    qs_solver_run(solver, points->count, points->columns, metrics, status);
    for (size_t i = 0; i < points->count; i++) {
        solutions[i].model = points->model;
        solutions[i].structure = points->structure.chain ? &points->structure : NULL;
        solutions[i].status = part == 0 ? (qs_status)status[i] : solutions[i].status;
        for (size_t m = 0; m < MOST_METRICS; m++) {
            if (metrics[m]) {
                solutions[i].metrics[m] = solutions[i].status == QS_OK ? metrics[m][i] : NAN;
            }
        }
    }
    qs_arena_free(&arena);
}

void points_solve(const point_set *points, solution *solutions)
{
    memset(solutions, 0, points->count * sizeof *solutions);
    for (size_t part = 0; part < qs_part_count(points->model); part++) {
        qs_solver *solver = points_solver(points, part);
        run_part(points, solver, part, MOST_METRICS, solutions);
        qs_solver_free(solver);
    }
}

solution solve_point(const char *model, const char *format, ...)
{
    char *line;
    va_list arguments;
    va_start(arguments, format);
    assert_true(vasprintf(&line, format, arguments) >= 0);
    va_end(arguments);
    point_set points = points_parse(model, (const char *const[]){line}, 1);
    solution solved;
    points_solve(&points, &solved);
    points_free(&points);
    free(line);
    return solved;
}

double metric(const solution *solved, const char *name)
{
    for (size_t m = 0; m < qs_metric_count(solved->model, solved->structure); m++) {
        if (strcmp(qs_metric_at(solved->model, solved->structure, m).name, name) == 0) {
            return solved->metrics[m];
        }
    }
    fail_msg("%s has no metric %s", solved->model->name, name);
    return NAN;
}

const char *points_distribution(const point_set *points, qs_arrays *arrays)
{
    qs_solver *solver = points_solver(points, 0);
    qs_batch batch = qs_solver_view(solver, 1, points->columns);
    qs_workspace workspace = {0};
    const char *reason = points->model->distribution(&batch, &workspace, arrays);
    qs_workspace_free(&workspace);
    qs_solver_free(solver);
    return reason;
}

const char *distribution_of_point(const char *model, const char *line, qs_arrays *arrays)
{
    point_set points = points_parse(model, &line, 1);
    const char *reason = points_distribution(&points, arrays);
    points_free(&points);
    return reason;
}

/* ---- Independence ---- */

static void assert_same(const solution *got, const solution *want, size_t point, const char *how)
{
    for (size_t m = 0; m < MOST_METRICS; m++) {
        if (got->status != want->status || !is_identical(got->metrics[m], want->metrics[m])) {
            fail_msg("point %zu %s: status %d, metric %zu = %.17g; in the batch %d, %.17g", point,
                     how, got->status, m, got->metrics[m], want->status, want->metrics[m]);
        }
    }
}

static point_set one_of(const point_set *points, size_t index)
{
    point_set one = *points;
    one.count = 1;
    one.arena = (qs_arena){0};
    one.columns = qs_arena_allocate(&one.arena, points->binding_count, sizeof(qs_column));
    for (size_t b = 0; b < points->binding_count; b++) {
        double *values = qs_arena_allocate(&one.arena, QS_BLOCK, sizeof(double));
        for (size_t i = 0; i < QS_BLOCK; i++) {
            values[i] = points->columns[b].values[index];
        }
        one.columns[b] = (qs_column){values, true};
    }
    return one;
}

static void assert_same_alone(const point_set *points, size_t part, const solution *together)
{
    qs_solver *solver = points_solver(points, part);
    size_t metrics = qs_metric_count(points->model, &points->structure);
    for (size_t i = points->count; i-- > 0;) {
        point_set one = one_of(points, i);
        solution alone = together[i];
        if (together[i].status != QS_FAILED) {
            run_part(&one, solver, part, i % metrics, &alone);
            assert_same(&alone, &together[i], i, "with one metric");
        }
        run_part(&one, solver, part, MOST_METRICS, &alone);
        assert_same(&alone, &together[i], i, "alone");
        points_free(&one);
    }
    qs_solver_free(solver);
}

void assert_points_are_independent(const point_set *points)
{
    solution *together = qs_allocate(2 * points->count, sizeof *together);
    solution *elsewhere = together + points->count;
    points_solve(points, together);
    for (size_t part = 0; part < qs_part_count(points->model); part++) {
        assert_same_alone(points, part, together);
    }
    qs_vector_path widest = qs_vector_path_in_use();
    for (qs_vector_path path = QS_PORTABLE; path < widest; path++) {
        setenv("QSWEEP_VECTOR_PATH", qs_vector_path_name(path), 1);
        point_set narrower = *points;
        narrower.model = qs_model_find(points->model->name);
        points_solve(&narrower, elsewhere);
        setenv("QSWEEP_VECTOR_PATH", qs_vector_path_name(widest), 1);
        for (size_t i = 0; i < points->count; i++) {
            assert_same(&elsewhere[i], &together[i], i, qs_vector_path_name(path));
        }
    }
    free(together);
}
