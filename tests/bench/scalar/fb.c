/* The O(K^2) column recursion, in units of a first phase at top speed. Each pivot is inverted once,
 * and only what the cost needs is added up. */
#include "fb.h"

#include <math.h>

typedef struct {
    double r, q, second_work, v;
    double ladder[SCALAR_FB_MOST_LEVELS], per_pivot[SCALAR_FB_MOST_LEVELS];
    double state[SCALAR_FB_MOST_LEVELS], mass[SCALAR_FB_MOST_LEVELS];
    double top[SCALAR_FB_MOST_LEVELS], above[SCALAR_FB_MOST_LEVELS][3];
} columns;

static void prepare(columns *c, const double *speeds, int levels)
{
    double root = sqrt((1 - c->r) * (1 - c->r) + 4 * c->r * c->q);
    double per_root = 1 / root;
    c->v = 2 * c->r / (1 - c->r + root);
    c->ladder[0] = 2 * c->r / (1 + c->r + root);
    for (int k = 1; k < levels; k++) {
        double square = 0;
        for (int l = 1; l < k; l++) {
            square += c->ladder[l] * c->ladder[k - l];
        }
        c->ladder[k] = (c->q * c->ladder[k - 1] + (1 - c->q) * square) * per_root;
    }
    double escape = c->q * c->v;
    c->mass[0] = 0;
    for (int n = levels - 1; n > 0; n--) {
        c->per_pivot[n] = 1 / (speeds[n] + escape);
        escape = c->r * (c->q * speeds[n] + escape) * c->per_pivot[n];
        c->state[n] = c->mass[n] = 0;
    }
}

/* Returns the rate at which first phases end in column j. */
static double add_column(columns *c, const double *speeds, int levels, int j, double entry)
{
    double from_top = 0;
    double from_above[3] = {0};
    for (int k = 1; k <= j; k++) {
        from_top += c->ladder[k] * c->top[j - k];
        from_above[0] += c->ladder[k] * c->above[j - k][0];
        from_above[1] += c->ladder[k] * c->above[j - k][1];
        from_above[2] += c->ladder[k] * c->above[j - k][2];
    }
    double carried = (1 - c->q) * from_top;
    for (int n = levels - 1; n > j; n--) {
        c->state[n] = c->q * speeds[n] * c->state[n] + carried;
        carried = (1 - c->q) * speeds[n] * c->per_pivot[n] * c->state[n];
    }
    double state = entry;
    double ending = 0;
    c->mass[j] += entry;
    for (int n = j + 1; n < levels; n++) {
        c->state[n] = state = (c->r * state + c->state[n]) * c->per_pivot[n];
        c->mass[n] += state;
        ending += speeds[n] * state;
    }
    double *above = c->above[j];
    c->top[j] = state;
    above[0] = c->v * state + (1 + c->v) * (from_top + from_above[0]);
    above[1] = c->v * above[0] + (1 + c->v) * (from_above[0] + from_above[1]);
    above[2] = c->v * above[1] + (1 + c->v) * (from_above[1] + from_above[2]);
    return ending + above[0];
}

double scalar_fb_cost(const scalar_fb_point *point, double energy_weight)
{
    int levels = point->levels;
    const double *speeds = point->speeds;
    columns c;
    c.r = point->arrival_rate / point->mu1;
    c.q = point->q;
    c.second_work = point->q * point->mu1 / point->mu2;
    double work = 1 + c.second_work;
    if (c.r * work >= 1 || levels < 1) {
        return NAN;
    }
    prepare(&c, speeds, levels);

    double entry = 1;
    double total = 0;
    double top_mass = 0;
    double jobs = 0;
    double power = 0;
    for (int j = 0; j < levels; j++) {
        double ending = add_column(&c, speeds, levels, j, entry);
        total += c.mass[j];
        top_mass += c.above[j][0];
        jobs += j * c.mass[j] + c.above[j][1];
        power += j > 0 ? c.mass[j] * speeds[j] * speeds[j] : 0;
        entry = j + 1 < levels ? ending * c.second_work / speeds[j + 1] : 0;
    }

    const double *last = c.above[levels - 1];
    double per_slack = 1 / (1 - c.r * work);
    double entering = c.q * last[1];
    double pairs = c.q * last[2];
    double far = (work * entering + c.second_work * last[0]) * per_slack;
    double foreground = (c.r * far + entering + pairs) / (1 - c.r);
    jobs += levels * top_mass + (levels - 1) * far + foreground +
            (work * (c.q * (c.r * foreground + pairs) + entering) +
             c.second_work * (c.r * far + entering + last[0])) *
                per_slack;
    top_mass += far;
    return (jobs + energy_weight * (power + top_mass)) / (total + top_mass);
}
