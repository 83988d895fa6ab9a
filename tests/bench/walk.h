/* A grid given as arguments NAME=FROM:TO:COUNT, walked a line at a time. The first axis is the
 * scenario, and a line runs along the last. */
#ifndef QS_BENCH_WALK_H
#define QS_BENCH_WALK_H

#include <stdbool.h>
#include <stddef.h>

enum { WALK_MOST_AXES = 16, WALK_NAME_SIZE = 32 };

typedef struct {
    char name[WALK_NAME_SIZE];
    double from, step;
    size_t count;
} walk_axis;

typedef struct {
    walk_axis axes[WALK_MOST_AXES];
    size_t count;
} walk_grid;

static inline double walk_value(const walk_axis *axis, size_t index)
{
    return axis->from + axis->step * (double)index;
}

/* Returns the least cost on a line. `at` holds the values of the other axes. */
typedef double walk_line(const walk_grid *grid, const double *at, void *context);

/* False unless there are two axes or more, all well formed. */
bool walk_read(walk_grid *grid, int count, char **arguments);

/* Prints the least cost of each scenario, one a line. */
void walk_print_best(const walk_grid *grid, walk_line *line, void *context);

#endif
