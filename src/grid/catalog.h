/* The variables of a sweep's result: their names, types, axes and sources. The engine fills them,
 * and the store lays them out. */
#ifndef QS_CATALOG_H
#define QS_CATALOG_H

#include "grid/grid.h"

typedef enum { QS_FLOAT64, QS_INT8, QS_INT32, QS_INT64 } qs_type;

typedef enum {
    QS_HOLDS_OUTPUT, /* number `source` of the sweep */
    QS_HOLDS_CHOICE, /* number `source` of the catalog */
    QS_HOLDS_STATUS,
    QS_HOLDS_OBJECTIVE,
    QS_HOLDS_POLICY_INDEX,
    QS_HOLDS_CONVERGED,
    QS_HOLDS_SLICE, /* a frontier's start or count */
} qs_content;

typedef struct {
    const char *name, *meaning;
    qs_content content;
    size_t source;
    qs_type type;
    qs_axis_set axes;
} qs_variable;

/* Something that a policy chooses: a policy axis, or a column of a policy table. */
typedef struct {
    size_t axis;
    const qs_coordinate *coordinate;
} qs_choice;

/* A sweep makes one pass over its grid, and with `refine` a second over its scenarios. */
typedef enum { QS_GRID_PASS, QS_REFINE_PASS, QS_PASSES } qs_pass;

/* Spans are of `variables`. The first `array_count` variables have their size known beforehand; the
 * rest run along `frontier_point`. */
typedef struct {
    qs_variable *variables;
    size_t count, array_count;
    qs_span surfaces;
    qs_span best[QS_PASSES]; /* by the pass that writes them */
    qs_span frontier_slices; /* the start, then the count */
    qs_span frontier_points;
    qs_choice *choices;
    size_t choice_count;
    qs_arena arena;
} qs_catalog;

qs_catalog qs_catalog_of(const qs_sweep *sweep, const qs_grid *grid);
void qs_catalog_free(qs_catalog *catalog);

/* The first variable of a span with that content, which must be there. */
size_t qs_catalog_find(const qs_catalog *catalog, qs_span span, qs_content content);

size_t qs_type_size(qs_type type);

#endif
