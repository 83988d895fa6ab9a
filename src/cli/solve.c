#include <omp.h>
#include <stdio.h>
#include <string.h>

#include "cli/arguments.h"
#include "cli/point.h"

enum { JSON, DISTRIBUTION };

typedef struct {
    qs_arrays arrays;
    size_t sound;       /* how many of the arrays, from the first, are complete */
    const char *reason; /* why "distribution" is not among those, or NULL */
} distributions;

static size_t arrays_before_distribution(const qs_arrays *arrays)
{
    size_t count = 0;
    while (count < arrays->count && strcmp(arrays->items[count].name, "distribution") != 0) {
        count++;
    }
    return count;
}

/* Fails only if a point that could be solved has no array at all. */
static bool find_distributions(const qs_point *point, qs_status status, distributions *found,
                               qs_error *error)
{
    const qs_model *model = point->sweep->model;
    found->reason = model->no_distribution;
    if (model->distribution && status != QS_OK) {
        found->reason = "the status is not ok";
        return true;
    }
    if (model->distribution) {
        qs_workspace workspace = {0};
        qs_batch batch = qs_evaluator_view(point->evaluator);
        found->reason = model->distribution(&batch, &workspace, &found->arrays);
        qs_workspace_free(&workspace);
    }
    if (found->arrays.out_of_memory) {
        return qs_fail(error, QS_FAILURE, "out of memory");
    }
    found->sound = found->reason ? arrays_before_distribution(&found->arrays) : found->arrays.count;
    return found->sound > 0 || qs_fail(error, QS_BAD_INPUT, "--distribution: %s has none here: %s",
                                       model->name, found->reason);
}

static bool check_names(const qs_point *point, const distributions *found, qs_error *error)
{
    bool ok = qs_point_check_field(point, "distribution", error);
    for (size_t i = 0; ok && i < found->sound; i++) {
        ok = qs_point_check_field(point, found->arrays.items[i].name, error);
    }
    return ok;
}

static void print_distributions(const distributions *found, qs_fields *fields)
{
    for (size_t i = 0; i < found->sound; i++) {
        qs_field_array(fields, &found->arrays.items[i]);
    }
    if (found->reason) {
        qs_field_number(fields, "distribution", NAN);
    }
}

static void print_solution(const qs_point *point, qs_status status, qs_fields *fields)
{
    qs_field_text(fields, "status", qs_status_name(status));
    qs_point_print_settings(point, fields);
    for (size_t i = 0; i < point->sweep->output_count; i++) {
        const qs_output *output = &point->sweep->outputs[i];
        double value = qs_frame_values(&point->evaluator->frame, output->node)[0];
        qs_field_number(fields, output->name, status == QS_OK ? value : NAN);
    }
}

static bool solve(const qs_arguments *arguments, qs_error *error)
{
    qs_point point;
    if (!qs_point_read(&arguments->operands, &point, error)) {
        return false;
    }
    omp_set_num_threads(1); /* a serial BLAS, for the same bits as in a sweep */
    qs_evaluator_run(point.evaluator);
    qs_status status = (qs_status)point.evaluator->status[0];
    distributions found = {0};
    bool ok =
        !qs_option_value(arguments, DISTRIBUTION) ||
        (find_distributions(&point, status, &found, error) && check_names(&point, &found, error));
    if (ok) {
        qs_fields fields = {.json = qs_option_value(arguments, JSON)};
        print_solution(&point, status, &fields);
        print_distributions(&found, &fields);
        qs_fields_end(&fields);
    }
    if (ok && found.reason) {
        fflush(stdout);
        fprintf(stderr, "qsweep: warning: there is no distribution: %s\n", found.reason);
    }
    qs_arrays_free(&found.arrays);
    qs_point_free(&point);
    return ok;
}

const qs_command qs_command_solve = {
    .name = "solve",
    .operands = "MODEL NAME=VALUE...",
    .summary = "Solve one point exactly.",
    .details = "MODEL may also be a spec file whose axes the arguments fix. For example:\n"
               "  qsweep solve SPEC.yaml load=0.8 energy_weight=20",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options =
        {
            [JSON] = {"--json", 0, NULL, "print one JSON object, with 17 digits"},
            [DISTRIBUTION] = {"--distribution", 0, NULL, "add the stationary distribution"},
        },
    .run = solve,
};
