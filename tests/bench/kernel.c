/* A model's kernel without the engine: bench_kernel MODEL WEIGHT AXIS... asks it for mean_jobs and
 * power all over a grid. It prints each scenario's least mean_jobs + WEIGHT * power, and then the
 * flops that were done in dgemm. A WEIGHT of nan skips the costs, and leaves the kernel's time. */
#include <cblas.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "solvers/solver.h"
#include "walk.h"

enum { BATCH = 512, LONGEST_LINE = 2 * BATCH, MOST_METRICS = 32 };

typedef struct {
    _Alignas(QS_ALIGNMENT) double values[WALK_MOST_AXES][LONGEST_LINE];
    double jobs[BATCH], power[BATCH], status[BATCH];
    double *metrics[MOST_METRICS];
    double weight;
    const qs_model *model;
    qs_solver *solver;
    qs_workspace workspace;
} rig;

static double flops;

/* The linker sends the solvers' calls of cblas_dgemm here, and it chooses these names. */
// NOLINTNEXTLINE(bugprone-reserved-identifier)
__typeof__(cblas_dgemm) __real_cblas_dgemm, __wrap_cblas_dgemm;

void __wrap_cblas_dgemm(enum CBLAS_ORDER order, enum CBLAS_TRANSPOSE turn_a,
                        enum CBLAS_TRANSPOSE turn_b, int rows, int columns, int inner, double alpha,
                        const double *a, int a_stride, const double *b, int b_stride, double beta,
                        double *c, int c_stride)
{
    flops += 2.0 * rows * columns * inner;
    __real_cblas_dgemm(order, turn_a, turn_b, rows, columns, inner, alpha, a, a_stride, b, b_stride,
                       beta, c, c_stride);
}

static void fill(double *column, double value)
{
    for (size_t i = 0; i < BATCH; i++) {
        column[i] = value;
    }
}

static double solve_line(const walk_grid *grid, const double *at, void *context)
{
    rig *bench = context;
    size_t last = grid->count - 1;
    qs_column columns[WALK_MOST_AXES];
    for (size_t a = 0; a < last; a++) {
        if (bench->values[a][0] != at[a]) {
            fill(bench->values[a], at[a]);
        }
        columns[a] = (qs_column){bench->values[a], true};
    }
    double best = INFINITY;
    for (size_t first = 0; first < grid->axes[last].count; first += BATCH) {
        size_t left = grid->axes[last].count - first;
        columns[last] = (qs_column){bench->values[last] + first, false};
        qs_batch batch = qs_solver_view(bench->solver, left < BATCH ? left : BATCH, columns);
        batch.metrics = bench->metrics;
        batch.status = bench->status;
        bench->model->parts[0].solve(&batch, &bench->workspace);
        for (size_t i = 0; !isnan(bench->weight) && i < batch.count; i++) {
            double cost = bench->jobs[i] + bench->weight * bench->power[i];
            best = bench->status[i] == QS_OK && cost < best ? cost : best;
        }
    }
    return best;
}

static bool set_up(rig *bench, const walk_grid *grid)
{
    static const qs_structure no_structure;
    qs_binding bindings[WALK_MOST_AXES];
    for (size_t a = 0; a < grid->count; a++) {
        if (!qs_binding_find(bench->model, grid->axes[a].name, &bindings[a])) {
            return false;
        }
    }
    for (size_t m = 0; m < bench->model->metric_count; m++) {
        const char *name = bench->model->metrics[m].name;
        bench->metrics[m] = strcmp(name, "mean_jobs") == 0 ? bench->jobs
                            : strcmp(name, "power") == 0   ? bench->power
                                                           : NULL;
    }
    const walk_axis *line = &grid->axes[grid->count - 1];
    for (size_t i = 0; i < LONGEST_LINE; i++) {
        bench->values[grid->count - 1][i] = walk_value(line, i < line->count ? i : line->count - 1);
    }
    bench->solver = qs_solver_create(&(qs_solver_setup){.model = bench->model,
                                                        .structure = &no_structure,
                                                        .bindings = bindings,
                                                        .binding_count = grid->count,
                                                        .capacity = BATCH});
    return bench->solver && line->count <= LONGEST_LINE;
}

int main(int count, char **arguments)
{
    static rig bench;
    walk_grid grid;
    bench.model = count > 3 ? qs_model_find(arguments[1]) : NULL;
    if (!bench.model || !walk_read(&grid, count - 3, arguments + 3) || !set_up(&bench, &grid)) {
        fputs("usage: bench_kernel MODEL WEIGHT NAME=FROM:TO:COUNT...\n", stderr);
        return 2;
    }
    bench.weight = strtod(arguments[2], NULL);
    walk_print_best(&grid, solve_line, &bench);
    printf("%.17g\n", flops);
    qs_workspace_free(&bench.workspace);
    qs_solver_free(bench.solver);
    return 0;
}
