#include "cli/summary.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/numbers.h"
#include "run/progress.h"
#include "solvers/model.h"

enum { MOST_ROWS = 12, MOST_COLUMNS = 2 * QS_MAX_AXES + 16, WIDTH = 100, NUMBER_WIDTH = 8 };

/* ---- Counts ---- */

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

void qs_print_outcome(qs_result *result, const char *path)
{
    char texts[2][QS_AMOUNT_SIZE];
    struct stat facts = {0};
    stat(path, &facts);
    double points = qs_result_number(result, "points");
    double ranks = qs_result_number(result, "ranks");
    double threads = qs_result_number(result, "threads");
    printf("%s: %.0f point%s of %s in %s, on %.0f rank%s of %.0f thread%s; %s\n", path, points,
           plural(points), qs_result_text(result, "model"),
           qs_duration_text(qs_result_number(result, "wall_seconds"), texts[0]), ranks,
           plural(ranks), threads, plural(threads), qs_bytes_text((double)facts.st_size, texts[1]));
    double solves = qs_result_number(result, "solves");
    printf("%.0f solve%s: %.0f ok, %.0f unstable, %.0f invalid, %.0f failed\n", solves,
           plural(solves), qs_result_number(result, "count_ok"),
           qs_result_number(result, "count_unstable"), qs_result_number(result, "count_invalid"),
           qs_result_number(result, "count_failed"));
    qs_shape shape;
    if (*qs_result_text(result, "minimize")) {
        double scenarios = qs_result_number(result, "count_scenarios");
        printf("%.0f scenario%s: %.0f without a feasible policy", scenarios, plural(scenarios),
               qs_result_number(result, "count_no_best"));
        if (qs_result_shape(result, "best_converged", &shape)) {
            printf("; refined, %.0f not converged",
                   qs_result_number(result, "count_not_converged"));
        }
        if (qs_result_shape(result, "frontier_point", &shape) && shape.rank == 1) {
            printf("; %.0f frontier point%s", (double)shape.lengths[0],
                   plural((double)shape.lengths[0]));
        }
        putchar('\n');
    }
}

void qs_warn_of_doubts(qs_result *result)
{
    double failed = qs_result_number(result, "count_failed");
    double not_converged = qs_result_number(result, "count_not_converged");
    if (failed > 0) {
        fprintf(stderr, "qsweep: warning: the solver failed at %.0f point%s, left as NaN\n", failed,
                plural(failed));
    }
    if (not_converged > 0) {
        fprintf(stderr,
                "qsweep: warning: refinement did not converge in %.0f scenario%s; see "
                "best_converged\n",
                not_converged, plural(not_converged));
    }
}

/* ---- Cells ---- */

const char *qs_cell_text(qs_result *result, const char *variable, const uint64_t *position,
                         qs_arena *arena, qs_error *error)
{
    qs_shape shape;
    if (qs_result_shape(result, variable, &shape) && shape.holds_text) {
        return qs_result_label(result, variable, position[0], error);
    }
    double value;
    if (!qs_result_value(result, variable, position, &value, error)) {
        return NULL;
    }
    const char *labels = qs_result_variable_text(result, variable, "labels_from");
    if (isnan(value) || (*labels && !(value >= 0 && value <= INT32_MAX))) {
        return "-";
    }
    if (*labels) {
        return qs_result_label(result, labels, (uint64_t)value, error);
    }
    if (strcmp(variable, "best_status") == 0 && value >= 0 && value <= QS_INFEASIBLE) {
        return qs_status_name((qs_status)value);
    }
    return qs_arena_format(arena, "%.6g", value);
}

/* ---- Best policies ---- */

typedef struct {
    qs_result *result;
    qs_shape shape;
    const char *names[MOST_COLUMNS]; /* the scenario's axes, then best_* without the prefix */
    size_t count, width;
    uint64_t shown[QS_MAX_AXES]; /* how many values of each axis */
} best_view;

static bool mentions(const char *text, const char *name)
{
    size_t length = strlen(name);
    for (const char *at = text; (at = strstr(at, name)); at++) {
        bool starts = at == text || !(isalnum((unsigned char)at[-1]) || at[-1] == '_');
        if (starts && !(isalnum((unsigned char)at[length]) || at[length] == '_')) {
            return true;
        }
    }
    return false;
}

static void add_column(best_view *view, const char *name, bool only_if_room)
{
    size_t width = 2 + qs_most(NUMBER_WIDTH, strlen(name));
    for (size_t i = 0; i < view->count; i++) {
        if (strcmp(view->names[i], name) == 0) {
            return;
        }
    }
    if (view->count < MOST_COLUMNS && (!only_if_room || view->width + width <= WIDTH)) {
        view->names[view->count++] = name;
        view->width += width;
    }
}

/* As many outputs as fit: those that the spec names, and then the others. */
static void choose_columns(best_view *view)
{
    qs_result *result = view->result;
    const char *const *outputs = qs_result_names(result, "outputs");
    const char *objective = "objective";
    for (const char *const *output = outputs; *output; output++) {
        objective = strcmp(*output, qs_result_text(result, "minimize")) == 0 ? *output : objective;
    }
    for (size_t d = 0; d < view->shape.rank; d++) {
        view->names[view->count++] = view->shape.dimensions[d];
        view->width += 2 + strlen(view->shape.dimensions[d]);
    }
    for (const char *const *axis = qs_result_names(result, "policy_axes"); *axis; axis++) {
        add_column(view, *axis, false);
    }
    add_column(view, objective, false);
    if (qs_result_number(result, "count_no_best") > 0) {
        add_column(view, "status", false);
    }
    const char *spec = qs_result_text(result, "spec");
    for (const char *const *output = outputs; *output; output++) {
        if (mentions(spec, *output) || output == outputs || strcmp(*output, "power") == 0) {
            add_column(view, *output, true);
        }
    }
}

static uint64_t choose_rows(best_view *view)
{
    uint64_t rows = 1;
    for (size_t d = 0; d < view->shape.rank; d++) {
        view->shown[d] = 1;
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t d = 0; d < view->shape.rank; d++) {
            uint64_t more = rows / view->shown[d] * (view->shown[d] + 1);
            if (view->shown[d] < view->shape.lengths[d] && more <= MOST_ROWS) {
                view->shown[d]++;
                rows = more;
                grew = true;
            }
        }
    }
    return rows;
}

static bool add_row(const best_view *view, uint64_t row, qs_text_table *table, qs_error *error)
{
    uint64_t position[QS_MAX_AXES] = {0};
    for (size_t d = view->shape.rank; d-- > 0; row /= view->shown[d]) {
        position[d] =
            row % view->shown[d] * (view->shape.lengths[d] - 1) / qs_most(1, view->shown[d] - 1);
    }
    for (size_t c = 0; c < view->count; c++) {
        uint64_t along[QS_MAX_AXES] = {position[qs_least(c, QS_MAX_AXES - 1)]};
        bool is_axis = c < view->shape.rank;
        const char *variable =
            qs_arena_format(&table->arena, "%s%s", is_axis ? "" : "best_", view->names[c]);
        const char *text =
            qs_cell_text(view->result, variable, is_axis ? along : position, &table->arena, error);
        if (!text) {
            return false;
        }
        qs_text_table_add(table, "%s", text);
    }
    return true;
}

bool qs_print_best(qs_result *result, qs_error *error)
{
    best_view view = {result};
    if (!qs_result_shape(result, "best_objective", &view.shape)) {
        return true;
    }
    choose_columns(&view);
    uint64_t rows = choose_rows(&view);
    qs_text_table table = {.columns = view.count, .indent = "  ", .align_right = true};
    for (size_t c = 0; c < view.count; c++) {
        qs_text_table_add(&table, "%s", view.names[c]);
    }
    for (uint64_t row = 0; row < rows; row++) {
        if (!add_row(&view, row, &table, error)) {
            qs_text_table_free(&table);
            return false;
        }
    }
    double scenarios = qs_result_number(result, "count_scenarios");
    printf((double)rows < scenarios ? "\nBest policies, in %.0f of the %.0f scenarios:\n"
                                    : "\nBest policies:\n",
           (double)rows, scenarios);
    qs_text_table_print(&table);
    return true;
}
