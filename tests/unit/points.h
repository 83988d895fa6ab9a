/* Points of a model, written as "arrival_rate=2.5 K=2 discipline=las sizes=1:0.75,17:0.25". */
#ifndef QS_TEST_POINTS_H
#define QS_TEST_POINTS_H

#include "base/memory.h"
#include "solvers/solver.h"

enum { MOST_METRICS = 32 };

typedef struct {
    const qs_model *model;
    const qs_structure *structure;
    qs_status status;
    double metrics[MOST_METRICS];
} solution;

/* Every metric of one point. */
solution solve_point(const char *model, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
double metric(const solution *solved, const char *name);

/* Adds the distribution of one ok point to `arrays`. Returns NULL, or the reason why it cannot. */
const char *distribution_of_point(const char *model, const char *line, qs_arrays *arrays);

/* Several points as columns. A name that only some of them give is at its default in the others,
 * or NaN. Set `structure.chain` by hand, and name its slots by the family's name. */
typedef struct {
    const qs_model *model;
    qs_structure structure;
    size_t count, binding_count;
    qs_binding *bindings;
    qs_column *columns;
    qs_arena arena;
} point_set;

point_set points_parse(const char *model, const char *const *lines, size_t count);
void points_solve(const point_set *points, solution *solutions);
const char *points_distribution(const point_set *points, qs_arrays *arrays); /* of the first */
qs_solver *points_solver(const point_set *points, size_t part);
void points_free(point_set *points);

/* Asserts the rule of qs_kernel: each point has the same bits in the batch, alone, with any one
 * metric wanted, in a used workspace, and on every vector path of this machine. */
void assert_points_are_independent(const point_set *points);

#endif
