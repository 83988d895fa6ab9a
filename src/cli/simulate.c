#include <stdio.h>
#include <stdlib.h>

#include "cli/arguments.h"
#include "cli/effort.h"
#include "cli/point.h"
#include "verify/probe.h"

enum { JSON = QS_EFFORT_OPTIONS, COMPARATORS };

static void print_estimate(qs_fields *fields, const char *name, const qs_estimate *estimate)
{
    char text[2 * QS_NAME_SIZE];
    if (estimate->quality == QS_ABSENT) {
        return;
    }
    if (fields->json) {
        snprintf(text, sizeof text, "%s_halfwidth", name);
        qs_field_number(fields, name, estimate->mean);
        qs_field_number(fields, text, qs_halfwidth(estimate));
    } else {
        snprintf(text, sizeof text, "%-12.6g +- %.2g", estimate->mean, qs_halfwidth(estimate));
        qs_field_text(fields, name, text);
    }
}

static void print_simulation(const qs_point *point, qs_probe *probe,
                             const qs_simulation *simulation, qs_fields *fields)
{
    qs_field_text(fields, "status", qs_status_name(QS_OK));
    qs_evaluator_view(point->evaluator);
    qs_point_print_settings(point, fields);
    for (size_t i = 0; i < point->sweep->output_count; i++) {
        const qs_output *output = &point->sweep->outputs[i];
        qs_estimate estimate = qs_probe_estimate(probe, output->node, simulation);
        print_estimate(fields, output->name, &estimate);
    }
    for (size_t p = 0; p < QS_PERCENTILES; p++) {
        print_estimate(fields, qs_percentiles[p].name, &simulation->percentiles[p]);
    }
    qs_fields_end(fields);
}

static void warn(const qs_probe *probe, const qs_simulation *simulation)
{
    fflush(stdout);
    if (*simulation->doubt) {
        fprintf(stderr, "qsweep: warning: the run is too short to trust: %s; raise --jobs\n",
                simulation->doubt);
    }
    for (size_t m = 0; m < simulation->metric_count && !*simulation->doubt; m++) {
        qs_quality quality = simulation->metrics[m].quality;
        if (quality == QS_ERRATIC || quality == QS_UNSETTLED) {
            fprintf(stderr, "qsweep: warning: the run is too short to trust for %s, which %s\n",
                    probe->sweep->outputs[m].name,
                    quality == QS_ERRATIC ? "rests on a few events" : "has not settled");
        }
    }
    if (simulation->is_approximate) {
        fputs("qsweep: this is the system itself; `solve` gives an approximation to it\n", stderr);
    }
}

static bool check_halfwidth(const qs_point *point, const char *name, qs_error *error)
{
    char field[2 * QS_NAME_SIZE];
    snprintf(field, sizeof field, "%s_halfwidth", name);
    return qs_point_check_field(point, field, error);
}

static bool check_names(const qs_point *point, qs_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < point->sweep->output_count; i++) {
        ok = check_halfwidth(point, point->sweep->outputs[i].name, error);
    }
    for (size_t p = 0; ok && p < QS_PERCENTILES; p++) {
        ok = qs_point_check_field(point, qs_percentiles[p].name, error) &&
             check_halfwidth(point, qs_percentiles[p].name, error);
    }
    return ok;
}

static bool simulate_point(const qs_point *point, const qs_arguments *arguments, qs_effort effort,
                           qs_error *error)
{
    qs_probe probe;
    qs_probe_open(&probe, point->sweep, &(qs_location){0});
    bool *defined_on = qs_allocate(probe.metric_count, sizeof *defined_on);
    for (size_t i = probe.metric_count; i < point->sweep->output_count; i++) {
        qs_probe_mark_metrics(&probe, point->sweep->outputs[i].node, defined_on);
    }
    effort.wanted = qs_option_value(arguments, COMPARATORS) ? NULL : defined_on;
    qs_simulation simulation;
    bool ok = qs_probe_simulate(&probe, &effort, &simulation, error);
    if (ok) {
        qs_fields fields = {.json = qs_option_value(arguments, JSON)};
        print_simulation(point, &probe, &simulation, &fields);
        warn(&probe, &simulation);
        qs_simulation_free(&simulation);
    }
    free(defined_on);
    qs_probe_close(&probe);
    return ok;
}

static bool simulate(const qs_arguments *arguments, qs_error *error)
{
    qs_effort effort = {.jobs = 1000000, .percentiles = true};
    qs_point point;
    if (!qs_effort_read(arguments, &effort, error) ||
        !qs_point_read(&arguments->operands, &point, error)) {
        return false;
    }
    bool ok = check_names(&point, error) && simulate_point(&point, arguments, effort, error);
    qs_point_free(&point);
    return ok;
}

const qs_command qs_command_simulate = {
    .name = "simulate",
    .operands = "MODEL NAME=VALUE...",
    .summary = "Simulate one point, with 95% confidence intervals.",
    .details = "The simulator shares no mathematics with the solvers, and adds percentiles of the\n"
               "response time. MODEL may also be a spec file whose axes the arguments fix.",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .options =
        {
            QS_OPTIONS_OF_EFFORT("jobs to measure, after the warm-up (default 1e6)"),
            [JSON] = {"--json", 0, NULL, "print one JSON object, with 17 digits"},
            [COMPARATORS] = {"--comparators", 0, NULL, "also simulate the model's comparators"},
        },
    .run = simulate,
};
