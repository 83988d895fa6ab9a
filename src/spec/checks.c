/* What can be judged only of the whole sweep: the shape of its grid, and the names in
 * its result. */
#include <string.h>

#include "spec/reader.h"

/* ---- The grid ---- */

/* Fails with the names of the axes in `set` that have several values, at the first of them. */
static bool fail_for_axes(const qs_reader *reader, qs_axis_set set, const char *cause)
{
    const qs_tree *place = &reader->root;
    qs_buffer names = {0};
    for (size_t axis = 0; axis < reader->sweep->axis_count; axis++) {
        size_t length = reader->sweep->axes[axis].length;
        if ((set & qs_axis_bit(axis)) && length > 1) {
            place = names.length ? place : &reader->axis_symbols[axis]->key;
            qs_buffer_print(&names, "%s%s (%zu values)", names.length ? ", " : "",
                            reader->axis_symbols[axis]->name, length);
        }
    }
    qs_error_set_at(reader->error, place, "%s: %s", cause, names.bytes);
    qs_buffer_free(&names);
    return false;
}

static uint64_t points_of(const qs_sweep *sweep, qs_axis_set set)
{
    uint64_t points = 1;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        points *= set & qs_axis_bit(axis) ? sweep->axes[axis].length : 1;
    }
    return points;
}

bool qs_check_grid(qs_reader *reader)
{
    qs_sweep *sweep = reader->sweep;
    qs_axis_set axes = ~(qs_axis_set)0;
    if (reader->one_point) {
        if (points_of(sweep, axes) > 1) {
            return fail_for_axes(reader, axes,
                                 "this is a sweep, not one point; give NAME=VALUE for each axis");
        }
        sweep->axis_count = 0;
        return true;
    }
    for (size_t i = 0; i < sweep->binding_count; i++) {
        axes &= ~qs_node_at(reader, sweep->binding_nodes[i])->axes;
    }
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        axes &= sweep->axes[axis].is_policy ? ~qs_axis_bit(axis) : axes;
    }
    return points_of(sweep, axes) <= QS_MAX_PRICED_SCENARIOS ||
           fail_for_axes(reader, axes,
                         qs_arena_format(&reader->scratch,
                                         "the scenario axes that reach no solver have more "
                                         "combinations than the limit of %d",
                                         QS_MAX_PRICED_SCENARIOS));
}

/* ---- Names in the result file; see docs/result-file.md ---- */

/* `coordinates` is an attribute, but one by which readers tell variables apart. */
static const char *const own_variables[] = {
    "coordinates",     "status",         "best_objective", "best_status",    "best_grid_objective",
    "best_grid_point", "best_converged", "frontier_point", "frontier_start", "frontier_count"};

/* The last ones mean something to netCDF. */
static const char *const own_attributes[] = {"format",
                                             "format_version",
                                             "complete",
                                             "model",
                                             "model_version",
                                             "spec",
                                             "fingerprint",
                                             "scenario_axes",
                                             "policy_axes",
                                             "solver_axes",
                                             "outputs",
                                             "frontier_outputs",
                                             "minimize",
                                             "subject_to",
                                             "fixed_parameters",
                                             "count_ok",
                                             "count_unstable",
                                             "count_invalid",
                                             "count_failed",
                                             "count_scenarios",
                                             "count_no_best",
                                             "count_not_converged",
                                             "qsweep_version",
                                             "build",
                                             "vector_path",
                                             "points",
                                             "solves",
                                             "ranks",
                                             "threads",
                                             "wall_seconds",
                                             "core_seconds",
                                             "created",
                                             "CLASS",
                                             "NAME",
                                             "DIMENSION_LIST",
                                             "REFERENCE_LIST"};

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_variable(const qs_symbol *symbol)
{
    return qs_is_output(symbol) || symbol->axis != QS_NO_AXIS;
}

static bool is_on_frontier(const qs_sweep *sweep, const qs_symbol *symbol)
{
    for (size_t i = 0; qs_is_output(symbol) && i < sweep->frontier_count; i++) {
        if (sweep->frontier[i] == symbol->output) {
            return true;
        }
    }
    return false;
}

static bool check_derived_name(qs_reader *reader, const qs_symbol *symbol, const char *prefix)
{
    const char *name = qs_arena_format(&reader->scratch, "%s%s", prefix, symbol->name);
    if (is_among(name, own_variables, QS_COUNT(own_variables))) {
        return qs_fail_at(reader->error, &symbol->key,
                          "'%s' would give '%s', which the result file has already; choose "
                          "another name",
                          symbol->name, name);
    }
    const qs_symbol *other = qs_name_index_find(&reader->by_folded_name, name);
    other = other && strcmp(other->name, name) == 0 ? other
                                                    : qs_name_index_find(&reader->by_name, name);
    return !other || !is_variable(other) ||
           qs_fail_at(reader->error, &other->key,
                      "the result file needs '%s' for the chosen '%s'; choose another name", name,
                      symbol->name);
}

/* A table of best policies puts the scenario's axes beside best_*, without that prefix. */
static bool check_scenario_name(qs_reader *reader, const qs_symbol *symbol)
{
    const char *name = qs_arena_format(&reader->scratch, "best_%s", symbol->name);
    return !is_among(name, own_variables, QS_COUNT(own_variables)) ||
           qs_fail_at(reader->error, &symbol->key,
                      "'%s' would be mistaken for the result's '%s'; choose another name",
                      symbol->name, name);
}

static bool check_name(qs_reader *reader, const qs_symbol *symbol)
{
    const qs_sweep *sweep = reader->sweep;
    bool fixed = !is_variable(symbol) && qs_node_at(reader, symbol->node)->op == QS_OP_CONSTANT;
    if (is_among(symbol->name, own_variables, QS_COUNT(own_variables)) ||
        (fixed && !reader->one_point &&
         is_among(symbol->name, own_attributes, QS_COUNT(own_attributes)))) {
        return qs_fail_at(reader->error, &symbol->key,
                          "the result file has its own '%s'; choose another name", symbol->name);
    }
    bool chosen = symbol->axis != QS_NO_AXIS && sweep->axes[symbol->axis].is_policy;
    bool best = chosen || (sweep->has_policy && qs_is_output(symbol));
    bool frontier = (chosen && sweep->frontier_count > 0) || is_on_frontier(sweep, symbol);
    bool scenario = sweep->has_policy && symbol->axis != QS_NO_AXIS && !chosen;
    return (!scenario || check_scenario_name(reader, symbol)) &&
           (!best || check_derived_name(reader, symbol, "best_")) &&
           (!frontier || check_derived_name(reader, symbol, "frontier_"));
}

bool qs_check_result_names(qs_reader *reader)
{
    for (size_t i = 0; i < reader->symbol_count; i++) {
        if (!check_name(reader, reader->symbols[i])) {
            return false;
        }
    }
    return true;
}
