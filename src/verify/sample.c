#include "verify/sample.h"

#include <string.h>

#include "base/numbers.h"
#include "grid/catalog.h"
#include "simulate/random.h"

enum { SURFACE, BEST, FRONTIER, PARTS };
enum { MOST_MISSES = 20000 }; /* cells without a value, before a part counts as having no more */

/* Visits every index once, in steps of about the golden part of their number, so that any stretch
 * of the tour is spread over the whole grid. */
typedef struct {
    qs_axis_set axes;
    uint64_t size, step, next, left;
    size_t misses;
} tour;

typedef struct {
    qs_result *result;
    const qs_sweep *sweep;
    qs_grid grid;
    qs_catalog catalog;
    size_t (*axes_of)[QS_MAX_AXES]; /* by variable: the axis of each of its dimensions */
    qs_random random;
    qs_sample *sample;
    qs_error *error;

    qs_location location;
    uint64_t frontier_point;
} sampler;

/* ---- Reading ---- */

static bool mismatch(const sampler *s, const char *variable)
{
    return qs_fail(s->error, QS_BAD_INPUT, "%s: the file is damaged: %s does not match its spec",
                   s->sweep->source, variable);
}

static size_t axis_named(const qs_sweep *sweep, const char *name)
{
    size_t a = 0;
    while (a < sweep->axis_count && strcmp(sweep->axes[a].coordinate.name, name) != 0) {
        a++;
    }
    return a;
}

static bool match_dimensions(sampler *s, size_t index)
{
    const qs_variable *variable = &s->catalog.variables[index];
    qs_shape shape;
    if (!qs_result_shape(s->result, variable->name, &shape)) {
        return mismatch(s, variable->name);
    }
    if (index >= s->catalog.array_count) {
        return shape.rank == 1 || mismatch(s, variable->name);
    }
    qs_axis_set found = 0;
    for (size_t d = 0; d < shape.rank; d++) {
        size_t a = s->axes_of[index][d] = axis_named(s->sweep, shape.dimensions[d]);
        if (a == s->sweep->axis_count || shape.lengths[d] != s->grid.length[a]) {
            return mismatch(s, variable->name);
        }
        found |= qs_axis_bit(a);
    }
    return found == variable->axes || mismatch(s, variable->name);
}

/* A variable at the location, or at the frontier point if it runs along those. */
static bool read_value(const sampler *s, size_t index, double *value)
{
    uint64_t cell[QS_MAX_AXES] = {s->frontier_point};
    for (size_t d = 0; index < s->catalog.array_count && d < QS_MAX_AXES; d++) {
        cell[d] = s->location.position[s->axes_of[index][d]];
    }
    return qs_result_value(s->result, s->catalog.variables[index].name, cell, value, s->error);
}

/* Moves the location to a stored choice. A policy that does not use an axis has none on it. */
static bool move_to_choice(sampler *s, const qs_variable *variable, double value)
{
    qs_choice choice = s->catalog.choices[variable->source];
    const qs_axis *axis = &s->sweep->axes[choice.axis];
    const qs_coordinate *coordinate = &axis->coordinate;
    if (choice.coordinate != coordinate || isnan(value) || (coordinate->labels && value == -1)) {
        return true;
    }
    for (size_t i = 0; i < axis->length; i++) {
        if (value == (coordinate->labels ? (double)i : coordinate->values[i])) {
            s->location.position[choice.axis] = i;
            return true;
        }
    }
    s->location.off_grid |= qs_axis_bit(choice.axis);
    s->location.value[choice.axis] = value;
    return axis->is_continuous || mismatch(s, variable->name);
}

static bool match_coordinate(const sampler *s, const qs_coordinate *coordinate, uint64_t position)
{
    if (coordinate->labels) {
        const char *label = qs_result_label(s->result, coordinate->name, position, s->error);
        return label &&
               (strcmp(label, coordinate->labels[position]) == 0 || mismatch(s, coordinate->name));
    }
    double value;
    uint64_t cell[QS_MAX_AXES] = {position};
    /* Another machine's library may round a logarithmic range otherwise. */
    double want = coordinate->values[position];
    return qs_result_value(s->result, coordinate->name, cell, &value, s->error) &&
           (value == want || fabs(value / want - 1) < 1e-12 || mismatch(s, coordinate->name));
}

/* The spec says what is simulated, but readers go by the file's own coordinates. */
static bool match_location(const sampler *s)
{
    bool ok = true;
    for (size_t a = 0; ok && a < s->sweep->axis_count; a++) {
        const qs_axis *axis = &s->sweep->axes[a];
        ok = match_coordinate(s, &axis->coordinate, s->location.position[a]);
        for (size_t c = 0; ok && c < axis->column_count; c++) {
            ok = match_coordinate(s, &axis->columns[c], s->location.position[a]);
        }
    }
    return ok;
}

static bool add_point(sampler *s, const char *part, qs_span variables)
{
    qs_arena *arena = &s->sample->arena;
    qs_finding *findings =
        qs_arena_allocate(arena, variables.end - variables.first, sizeof *findings);
    size_t count = 0;
    for (size_t v = variables.first; v < variables.end; v++) {
        const qs_variable *variable = &s->catalog.variables[v];
        double value;
        if (!read_value(s, v, &value) ||
            (variable->content == QS_HOLDS_CHOICE && !move_to_choice(s, variable, value))) {
            return false;
        }
        if (variable->content == QS_HOLDS_OUTPUT || variable->content == QS_HOLDS_OBJECTIVE) {
            qs_node_id node = variable->content == QS_HOLDS_OUTPUT
                                  ? s->sweep->outputs[variable->source].node
                                  : s->sweep->objective;
            findings[count++] =
                (qs_finding){qs_arena_format(arena, "%s", variable->name), node, value};
        }
    }
    s->sample->points[s->sample->count++] = (qs_sampled){part, s->location, findings, count};
    return match_location(s);
}

/* ---- The three parts. Each adds the point at the location, if it has values there ---- */

static bool try_by_status(sampler *s, const char *part, qs_span variables)
{
    double status;
    return read_value(s, qs_catalog_find(&s->catalog, variables, QS_HOLDS_STATUS), &status) &&
           (status != QS_OK || add_point(s, part, variables));
}

static bool try_frontier(sampler *s)
{
    size_t slice = s->catalog.frontier_slices.first;
    double start;
    double count;
    if (!read_value(s, slice, &start) || !read_value(s, slice + 1, &count)) {
        return false;
    }
    if (!(start >= 0 && count >= 0 && start + count < 0x1p53)) {
        return mismatch(s, s->catalog.variables[slice].name);
    }
    if (count < 1) {
        return true;
    }
    s->frontier_point = (uint64_t)start + qs_random_below(&s->random, (size_t)count);
    return add_point(s, "frontier", s->catalog.frontier_points);
}

static bool try_part(sampler *s, size_t part)
{
    qs_span best = s->catalog.best[s->sweep->refine ? QS_REFINE_PASS : QS_GRID_PASS];
    return part == SURFACE ? try_by_status(s, "surface", s->catalog.surfaces)
           : part == BEST  ? try_by_status(s, "best policy", best)
                           : try_frontier(s);
}

/* ---- Choosing ---- */

static uint64_t common_factor(uint64_t a, uint64_t b)
{
    while (b != 0) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static tour tour_of(sampler *s, qs_axis_set axes, bool exists)
{
    uint64_t size = qs_grid_size(&s->grid, axes);
    uint64_t step = (uint64_t)((double)size * qs_golden_fraction(1));
    while (common_factor(size, step) != 1) {
        step++;
    }
    return (tour){axes, size, step, qs_random_below(&s->random, size), exists ? size : 0};
}

/* The axes that the tour does not cover are set at random. */
static void advance(sampler *s, tour *t)
{
    s->location = (qs_location){0};
    for (size_t a = 0; a < s->sweep->axis_count; a++) {
        s->location.position[a] = t->axes & qs_axis_bit(a)
                                      ? qs_grid_position(&s->grid, t->axes, t->next, a)
                                      : qs_random_below(&s->random, s->grid.length[a]);
    }
    t->next = (t->next + t->step) % t->size;
    t->left--;
}

static bool add_next(sampler *s, size_t part, tour *t)
{
    size_t before = s->sample->count;
    while (s->sample->count == before && t->left > 0 && t->misses < MOST_MISSES) {
        advance(s, t);
        if (!try_part(s, part)) {
            return false;
        }
        t->misses = s->sample->count == before ? t->misses + 1 : 0;
    }
    return true;
}

static bool fill(sampler *s, size_t count)
{
    tour tours[PARTS] = {[SURFACE] = tour_of(s, s->grid.solver, s->sweep->stores_surfaces)};
    tours[BEST] = tour_of(s, s->grid.scenario, s->sweep->has_policy);
    tours[FRONTIER] = tour_of(s, s->grid.frontier, s->sweep->frontier_count > 0);
    for (size_t part = 0, barren = 0; s->sample->count < count && barren < PARTS; part++) {
        size_t before = s->sample->count;
        if (!add_next(s, part % PARTS, &tours[part % PARTS])) {
            return false;
        }
        barren = s->sample->count == before ? barren + 1 : 0;
    }
    return true;
}

bool qs_sample_draw(qs_result *result, const qs_sweep *sweep, size_t count, uint64_t seed,
                    qs_sample *sample, qs_error *error)
{
    *sample = (qs_sample){0};
    sample->points = qs_arena_allocate(&sample->arena, count, sizeof *sample->points);
    sampler s = {result, sweep, qs_grid_of(sweep), .sample = sample, .error = error};
    s.random = (qs_random){.key = {seed, UINT64_MAX}}; /* a stream that no simulation has */
    s.catalog = qs_catalog_of(sweep, &s.grid);
    s.axes_of = qs_arena_allocate(&sample->arena, s.catalog.count, sizeof *s.axes_of);
    bool ok = true;
    for (size_t v = 0; ok && v < s.catalog.count; v++) {
        ok = match_dimensions(&s, v);
    }
    ok = ok && fill(&s, count);
    qs_catalog_free(&s.catalog);
    return ok;
}

void qs_sample_free(qs_sample *sample)
{
    qs_arena_free(&sample->arena);
}
