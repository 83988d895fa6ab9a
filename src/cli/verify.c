#include <stdio.h>

#include "base/buffer.h"
#include "cli/arguments.h"
#include "cli/effort.h"
#include "cli/table.h"
#include "verify/sample.h"

enum { POINTS = QS_EFFORT_OPTIONS };
enum { MOST_POINTS = 10000 };

static const char *const verdicts[QS_VERDICTS] = {[QS_AGREES] = "agrees",
                                                  [QS_DIFFERS] = "DIFFERS",
                                                  [QS_APPROXIMATES] = "approximate",
                                                  [QS_NOT_JUDGED] = "not judged",
                                                  [QS_NOT_SIMULATED] = "not checked"};

/* ---- One point ---- */

static void print_heading(const qs_sweep *sweep, const qs_sampled *point, const qs_ruling *ruling)
{
    qs_buffer line = {0};
    qs_buffer_print(&line, "%s", point->part);
    for (size_t a = 0; a < sweep->axis_count; a++) {
        const qs_coordinate *axis = &sweep->axes[a].coordinate;
        size_t position = point->location.position[a];
        qs_buffer_print(&line, "%s %s=", a == 0 ? " at" : "", axis->name);
        if (axis->labels) {
            qs_buffer_print(&line, "%s", axis->labels[position]);
        } else {
            qs_buffer_print(&line, "%.10g", qs_location_value(&point->location, a, axis->values));
        }
    }
    qs_text_table table = {.columns = 1, .indent = ""};
    qs_text_table_add(&table, "%s: %s%s%s", line.bytes, verdicts[ruling->verdict],
                      *ruling->reason ? ": " : "", ruling->reason);
    qs_text_table_print(&table);
    qs_buffer_free(&line);
}

static void add_finding(qs_text_table *table, const qs_finding *finding)
{
    const qs_estimate *simulated = &finding->simulated;
    const char *verdict = verdicts[finding->verdict];
    qs_text_table_add(table, "%s", finding->name);
    qs_text_table_add(table, "%.6g", finding->stored);
    if (finding->verdict == QS_NOT_SIMULATED) {
        qs_text_table_add(table, "-");
    } else {
        qs_text_table_add(table, "%.6g +- %.2g", simulated->mean, qs_halfwidth(simulated));
    }
    double error = 100 * (finding->stored - simulated->mean) / fabs(simulated->mean);
    if ((finding->verdict == QS_DIFFERS || finding->verdict == QS_APPROXIMATES) &&
        isfinite(error)) {
        qs_text_table_add(table, "%s: error %+.2f%%", verdict, error);
    } else {
        qs_text_table_add(table, "%s", verdict);
    }
}

static void print_findings(const qs_sampled *point)
{
    qs_text_table table = {.columns = 4, .indent = "  "};
    const char *const header[] = {"", "stored", "simulated (95%)", ""};
    for (size_t c = 0; c < table.columns; c++) {
        qs_text_table_add(&table, "%s", header[c]);
    }
    for (size_t i = 0; i < point->finding_count; i++) {
        add_finding(&table, &point->findings[i]);
    }
    qs_text_table_print(&table);
}

static bool verify_point(const qs_sweep *sweep, const qs_sampled *point, qs_effort effort,
                         size_t with[QS_VERDICTS], qs_error *error)
{
    qs_probe probe;
    qs_ruling ruling;
    qs_probe_open(&probe, sweep, &point->location);
    bool ok = qs_judge(&probe, effort, point->findings, point->finding_count, &ruling, error);
    qs_probe_close(&probe);
    if (ok) {
        with[ruling.verdict]++;
        print_heading(sweep, point, &ruling);
        if (ruling.jobs > 0) {
            print_findings(point);
        }
        putchar('\n');
        fflush(stdout);
    }
    return ok;
}

/* ---- The sample ---- */

static bool conclude(const char *path, size_t count, const size_t with[QS_VERDICTS],
                     qs_error *error)
{
    printf("%zu point%s sampled", count, count == 1 ? "" : "s");
    const char *before = ": ";
    for (size_t v = 0; v < QS_VERDICTS; v++) {
        if (with[v] > 0) {
            printf("%s%zu %s", before, with[v],
                   with[v] > 1 && v == QS_AGREES ? "agree"
                   : v == QS_DIFFERS             ? (with[v] > 1 ? "differ" : "differs")
                                                 : verdicts[v]);
            before = ", ";
        }
    }
    puts(".");
    fflush(stdout);
    if (with[QS_NOT_JUDGED] == count) {
        fprintf(stderr, "qsweep: warning: nothing was verified: %s\n",
                count ? "no point could be judged; longer runs (--jobs) may help"
                      : "no stored point with the status ok was found");
    }
    return with[QS_DIFFERS] == 0 ||
           qs_fail(error, QS_FAILURE, "%s does not match its simulation", path);
}

static bool verify_sweep(qs_result *result, const qs_sweep *sweep, size_t count, qs_effort effort,
                         qs_error *error)
{
    qs_sample sample;
    size_t with[QS_VERDICTS] = {0};
    bool ok = qs_sample_draw(result, sweep, count, effort.seed, &sample, error);
    for (size_t i = 0; ok && i < sample.count; i++) {
        effort.stream = i;
        ok = verify_point(sweep, &sample.points[i], effort, with, error);
    }
    ok = ok && conclude(sweep->source, sample.count, with, error);
    qs_sample_free(&sample);
    return ok;
}

static bool verify(const qs_arguments *arguments, qs_error *error)
{
    const char *path = arguments->operands.items[0];
    qs_effort effort = {.jobs = 16000000};
    uint64_t points = 12;
    if (!qs_effort_read(arguments, &effort, error) ||
        !qs_option_number(arguments, POINTS, 1, MOST_POINTS, &points, error)) {
        return false;
    }
    qs_result *result = qs_result_open(path, error);
    qs_sweep *sweep =
        result ? qs_sweep_from_text(qs_result_text(result, "spec"), path, error) : NULL;
    bool ok = sweep && verify_sweep(result, sweep, points, effort, error);
    qs_sweep_free(sweep);
    qs_result_close(result);
    return ok;
}

const qs_command qs_command_verify = {
    .name = "verify",
    .operands = "RESULT",
    .summary = "Check a sample of a result against simulation.",
    .details = "It samples the surfaces, best policies and frontiers, and exits with 1 if a value\n"
               "differs. A point that simulation cannot pin down is reported as not judged.",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        {
            QS_OPTIONS_OF_EFFORT("jobs in the longest run of a point (default 1.6e7)"),
            [POINTS] = {"--points", 0, "N", "points to sample (default 12)"},
        },
    .run = verify,
};
