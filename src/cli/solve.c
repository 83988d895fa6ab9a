#include <omp.h>

#include "cli/arguments.h"
#include "cli/point.h"

enum { JSON, DISTRIBUTION };

static bool find_distribution(const qs_point *point, qs_status status, qs_arrays *arrays,
                              qs_error *error)
{
    const qs_model *model = point->sweep->model;
    const char *reason = model->no_distribution;
    if (model->distribution && status == QS_OK) {
        qs_workspace workspace = {0};
        qs_batch batch = qs_evaluator_view(point->evaluator);
        reason = model->distribution(&batch, &workspace, arrays);
        qs_workspace_free(&workspace);
    }
    if (arrays->out_of_memory) {
        return qs_fail(error, QS_FAILURE, "out of memory");
    }
    return !reason || qs_fail(error, QS_BAD_INPUT, "--distribution: %s has none here: %s",
                              model->name, reason);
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
    bool wants_distribution = qs_option_value(arguments, DISTRIBUTION);
    qs_arrays arrays = {0};
    bool ok = !wants_distribution || find_distribution(&point, status, &arrays, error);
    if (ok) {
        qs_fields fields = {.json = qs_option_value(arguments, JSON)};
        print_solution(&point, status, &fields);
        for (size_t i = 0; i < arrays.count; i++) {
            qs_field_array(&fields, &arrays.items[i]);
        }
        if (wants_distribution && status != QS_OK) {
            qs_field_number(&fields, "distribution", NAN);
        }
        qs_fields_end(&fields);
    }
    qs_arrays_free(&arrays);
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
