#include "grid/catalog.h"

typedef struct {
    const qs_sweep *sweep;
    const qs_grid *grid;
    qs_catalog *catalog;
    const char *prefix, *suffix; /* of names and of meanings */
    qs_axis_set axes;
} lister;

static void add(const lister *list, qs_variable variable)
{
    qs_catalog *catalog = list->catalog;
    variable.name = qs_arena_format(&catalog->arena, "%s%s", list->prefix, variable.name);
    variable.axes = list->axes;
    catalog->variables[catalog->count++] = variable;
}

static const char *meaning_in(const lister *list, const char *name, const char *meaning)
{
    return qs_arena_format(&list->catalog->arena, "%s%s", meaning ? meaning : name, list->suffix);
}

static void add_output(const lister *list, size_t index)
{
    const qs_output *output = &list->sweep->outputs[index];
    add(list, (qs_variable){output->name, meaning_in(list, output->name, output->meaning),
                            QS_HOLDS_OUTPUT, index});
}

static void add_choices(const lister *list)
{
    for (size_t i = 0; i < list->catalog->choice_count; i++) {
        const qs_coordinate *chosen = list->catalog->choices[i].coordinate;
        add(list, (qs_variable){chosen->name, meaning_in(list, chosen->name, chosen->meaning),
                                QS_HOLDS_CHOICE, i, chosen->labels ? QS_INT32 : QS_FLOAT64});
    }
}

static qs_span list_surfaces(lister list)
{
    size_t first = list.catalog->count;
    for (size_t i = 0; i < list.sweep->output_count; i++) {
        if (list.sweep->outputs[i].stored) {
            list.axes = list.sweep->program.nodes[list.sweep->outputs[i].node].axes;
            add_output(&list, i);
        }
    }
    if (list.sweep->stores_surfaces) {
        list.axes = list.grid->solver;
        add(&list, (qs_variable){"status", "status of the point", QS_HOLDS_STATUS, 0, QS_INT8});
    }
    return (qs_span){first, list.catalog->count};
}

static qs_span list_grid_best(const lister *list)
{
    size_t first = list->catalog->count;
    add(list, (qs_variable){"grid_objective", "objective at the best point of the grid",
                            QS_HOLDS_OBJECTIVE});
    add(list, (qs_variable){"grid_point", "position of the best point in the policy grid",
                            QS_HOLDS_POLICY_INDEX});
    return (qs_span){first, list->catalog->count};
}

static qs_span list_best(const lister *list)
{
    size_t first = list->catalog->count;
    add_choices(list);
    add(list, (qs_variable){"objective", meaning_in(list, "", list->sweep->objective_text),
                            QS_HOLDS_OBJECTIVE});
    for (size_t i = 0; i < list->sweep->output_count; i++) {
        add_output(list, i);
    }
    add(list, (qs_variable){"status", "status of the best policy", QS_HOLDS_STATUS, 0, QS_INT8});
    if (list->sweep->refine) {
        add(list, (qs_variable){"converged", "whether the refinement converged", QS_HOLDS_CONVERGED,
                                0, QS_INT8});
    }
    return (qs_span){first, list->catalog->count};
}

static void list_frontier(lister list)
{
    qs_catalog *catalog = list.catalog;
    size_t first = catalog->count;
    add(&list, (qs_variable){"start", "first frontier point of the scenario", QS_HOLDS_SLICE, 0,
                             QS_INT64});
    add(&list, (qs_variable){"count", "number of frontier points of the scenario", QS_HOLDS_SLICE,
                             1, QS_INT64});
    catalog->frontier_slices = (qs_span){first, catalog->count};
    catalog->array_count = catalog->count;
    list.axes = 0;
    for (size_t i = 0; i < list.sweep->frontier_count; i++) {
        add_output(&list, list.sweep->frontier[i]);
    }
    add_choices(&list);
    catalog->frontier_points = (qs_span){catalog->array_count, catalog->count};
}

static void list_choices(const qs_sweep *sweep, qs_catalog *catalog)
{
    size_t most = 0;
    for (size_t a = 0; a < sweep->axis_count; a++) {
        most += 1 + sweep->axes[a].column_count;
    }
    catalog->choices = qs_arena_allocate(&catalog->arena, most, sizeof *catalog->choices);
    for (size_t a = 0; a < sweep->axis_count; a++) {
        const qs_axis *axis = &sweep->axes[a];
        for (size_t c = 0; axis->is_policy && c <= axis->column_count; c++) {
            catalog->choices[catalog->choice_count++] =
                (qs_choice){a, c == 0 ? &axis->coordinate : &axis->columns[c - 1]};
        }
    }
}

qs_catalog qs_catalog_of(const qs_sweep *sweep, const qs_grid *grid)
{
    enum { MOST_OTHERS = 16 };
    qs_catalog catalog = {0};
    list_choices(sweep, &catalog);
    size_t most = 2 * (sweep->output_count + catalog.choice_count) + MOST_OTHERS;
    catalog.variables = qs_arena_allocate(&catalog.arena, most, sizeof *catalog.variables);
    catalog.surfaces = list_surfaces((lister){sweep, grid, &catalog, "", ""});

    lister best = {sweep, grid, &catalog, "best_", ", at the best policy", grid->scenario};
    if (sweep->refine) {
        catalog.best[QS_GRID_PASS] = list_grid_best(&best);
        catalog.best[QS_REFINE_PASS] = list_best(&best);
    } else if (sweep->has_policy) {
        catalog.best[QS_GRID_PASS] = list_best(&best);
    }
    catalog.array_count = catalog.count;
    if (sweep->frontier_count > 0) {
        list_frontier(
            (lister){sweep, grid, &catalog, "frontier_", ", on the frontier", grid->frontier});
    }
    return catalog;
}

void qs_catalog_free(qs_catalog *catalog)
{
    qs_arena_free(&catalog->arena);
}

size_t qs_catalog_find(const qs_catalog *catalog, qs_span span, qs_content content)
{
    size_t variable = span.first;
    while (catalog->variables[variable].content != content) {
        variable++;
    }
    return variable;
}

size_t qs_type_size(qs_type type)
{
    static const size_t sizes[] = {8, 1, 4, 8};
    return sizes[type];
}
