#include "walk.h"

#include <math.h>
#include <stdio.h>

static bool read_axis(walk_axis *axis, const char *text)
{
    double to;
    if (sscanf(text, "%31[^=]=%lf:%lf:%zu", axis->name, &axis->from, &to, &axis->count) != 4) {
        return false;
    }
    axis->step = axis->count > 1 ? (to - axis->from) / (double)(axis->count - 1) : 0;
    return axis->count > 0;
}

bool walk_read(walk_grid *grid, int count, char **arguments)
{
    if (count < 2 || count > WALK_MOST_AXES) {
        return false;
    }
    grid->count = (size_t)count;
    for (int a = 0; a < count; a++) {
        if (!read_axis(&grid->axes[a], arguments[a])) {
            return false;
        }
    }
    return true;
}

static double best_below(const walk_grid *grid, size_t depth, double *at, walk_line *line,
                         void *context)
{
    if (depth + 1 == grid->count) {
        return line(grid, at, context);
    }
    double best = INFINITY;
    for (size_t i = 0; i < grid->axes[depth].count; i++) {
        at[depth] = walk_value(&grid->axes[depth], i);
        best = fmin(best, best_below(grid, depth + 1, at, line, context));
    }
    return best;
}

void walk_print_best(const walk_grid *grid, walk_line *line, void *context)
{
    double at[WALK_MOST_AXES] = {0};
    for (size_t i = 0; i < grid->axes[0].count; i++) {
        at[0] = walk_value(&grid->axes[0], i);
        printf("%.17g\n", best_below(grid, 1, at, line, context));
    }
}
