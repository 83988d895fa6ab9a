#include <inttypes.h>
#include <stdio.h>

#include "cli/arguments.h"
#include "cli/fields.h"
#include "cli/table.h"
#include "run/forecast.h"
#include "run/progress.h"

enum { SET, JSON };

static const double SECONDS_AN_HOUR = 3600;

/* ---- For programs ---- */

static void put_axes(qs_fields *fields, const char *name, const qs_job *job, qs_axis_set set)
{
    qs_buffer names = {0};
    qs_grid_print_axes(&job->grid, job->sweep, set, &names);
    qs_field_text(fields, name, names.bytes ? names.bytes : "");
    qs_buffer_free(&names);
}

static void print_json(const qs_job *job, const qs_forecast *forecast)
{
    const qs_grid *grid = &job->grid;
    qs_fields fields = {.json = true};
    qs_arena arena = {0};
    qs_field_text(&fields, "model", job->sweep->model->name);
    put_axes(&fields, "scenario_axes", job, grid->scenario);
    put_axes(&fields, "policy_axes", job, grid->policy);
    for (size_t a = 0; a < grid->axis_count; a++) {
        const char *axis = job->sweep->axes[a].coordinate.name;
        qs_field_number(&fields, qs_arena_format(&arena, "length_%s", axis),
                        (double)grid->length[a]);
    }
    qs_field_number(&fields, "points", (double)qs_grid_size(grid, grid->all));
    qs_field_number(&fields, "solves", (double)qs_grid_size(grid, grid->solver));
    qs_field_number(&fields, "scenarios", (double)qs_grid_size(grid, grid->scenario));
    qs_field_number(&fields, "policies", (double)grid->policies);
    qs_field_number(&fields, "frontier_points", forecast->frontier_points);
    qs_field_number(&fields, "frontiers_may_be_larger", forecast->frontiers_may_be_larger);
    qs_field_number(&fields, "file_bytes", forecast->file_bytes);
    qs_field_number(&fields, "memory_bytes", forecast->memory_bytes);
    qs_field_number(&fields, "thread_memory_bytes", forecast->thread_memory_bytes);
    qs_field_number(&fields, "core_hours", forecast->core_seconds / SECONDS_AN_HOUR);
    qs_field_number(&fields, "sampled_share", forecast->sampled_share);
    qs_fields_end(&fields);
    qs_arena_free(&arena);
}

/* ---- For people ---- */

static const char *value_text(const qs_coordinate *coordinate, size_t position, qs_arena *arena)
{
    return coordinate->labels ? coordinate->labels[position]
                              : qs_arena_format(arena, "%.6g", coordinate->values[position]);
}

static void print_axes(const qs_job *job)
{
    qs_text_table table = {.columns = 4, .indent = "  "};
    for (size_t i = 0; i < job->grid.axis_count; i++) {
        const qs_axis *axis = &job->sweep->axes[job->grid.order[i]];
        qs_axis_set bit = qs_axis_bit(job->grid.order[i]);
        qs_text_table_add(&table, "%s", axis->coordinate.name);
        qs_text_table_add(&table, "%s%s", axis->is_policy ? "policy" : "scenario",
                          job->grid.continuous & bit ? ", refined"
                          : job->grid.solver & bit   ? ""
                                                     : ", no solves");
        qs_text_table_add(&table, "%zu", axis->length);
        qs_text_table_add_range(&table, axis->length,
                                value_text(&axis->coordinate, 0, &table.arena),
                                value_text(&axis->coordinate, axis->length - 1, &table.arena));
    }
    printf("%s", table.count ? "\nAxes:\n" : "");
    qs_text_table_print(&table);
}

static void print_size(const qs_job *job, const qs_forecast *forecast)
{
    char texts[2][QS_AMOUNT_SIZE];
    printf("  file    %s", qs_bytes_text(forecast->file_bytes, texts[0]));
    if (job->sweep->frontier_count > 0) {
        printf(", with %s frontier points%s", qs_count_text(forecast->frontier_points, texts[1]),
               forecast->frontiers_may_be_larger ? " or more: no scenario was sampled whole" : "");
    }
    printf("\n  memory  %s a rank, and %s for each further thread\n",
           qs_bytes_text(forecast->memory_bytes, texts[0]),
           qs_bytes_text(forecast->thread_memory_bytes, texts[1]));
}

static void print_text(const qs_job *job, const qs_forecast *forecast)
{
    const qs_grid *grid = &job->grid;
    char duration[QS_AMOUNT_SIZE];
    printf("%s is a sound sweep of %s.\n", job->sweep->source, job->sweep->model->name);
    print_axes(job);
    printf("\nWork:\n  points  %" PRIu64 "\n  solves  %" PRIu64 "%s\n",
           qs_grid_size(grid, grid->all), qs_grid_size(grid, grid->solver),
           job->sweep->refine ? ", and refinement" : "");
    printf("\nEstimates, from %.3g%% of the grid:\n", 100 * forecast->sampled_share);
    printf("  time    %.3g core-hours: %s on one core like this one\n",
           forecast->core_seconds / SECONDS_AN_HOUR,
           qs_duration_text(forecast->core_seconds, duration));
    print_size(job, forecast);
}

static bool plan(const qs_arguments *arguments, qs_error *error)
{
    const qs_words *sets = &arguments->values[SET];
    qs_sweep *sweep = qs_sweep_from_file(arguments->operands.items[0],
                                         (qs_overrides){sets->items, sets->count}, error);
    qs_job *job = sweep ? qs_job_create(sweep) : NULL;
    qs_forecast forecast;
    bool ok = job && qs_forecast_of(job, &forecast, error);
    if (ok) {
        (qs_option_value(arguments, JSON) ? print_json : print_text)(job, &forecast);
    }
    qs_job_free(job);
    qs_sweep_free(sweep);
    return ok;
}

const qs_command qs_command_plan = {
    .name = "plan",
    .operands = "SPEC",
    .summary = "Check a spec, and estimate its time, file size and memory.",
    .details = "It times an even sample of the sweep for about a second, and writes nothing.",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        {
            [SET] = {QS_OPTION_SET},
            [JSON] = {"--json", 0, NULL, "print one flat JSON object"},
        },
    .run = plan,
};
