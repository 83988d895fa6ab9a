/* The column recursion of models/fb/many.c, with the same unit of time and the series R of
 * models/fb/traffic.h. Here the sums above level K - 1 are carried from column to column. */
#include "solvers/numerics/fb_extended.h"

#include <float.h>

#include "solvers/models/common.h"

typedef long double real;

#define RESCALE_ABOVE 1e60L
#define TOO_SMALL (LDBL_MIN * 1e100L)
#define MOST_STATES 2e8 /* in a distribution: a few seconds */

typedef struct {
    real speed; /* relative to the top speed */
    real pivot, state, inflow, mass;
    /* By column: R's coefficient, the state at level K - 1, and the sums of 1, n - K and
     * (n - K)(n - K - 1) / 2 over the states above that. */
    real ladder, top, above[3];
} level;

/* If a speed is zero, the jobs up to the highest such level stay for ever. They are left out. */
typedef struct {
    real arrivals, q, second_work, load, root, above; /* `above` is R / (1 - R) at z = 0 */
    size_t stuck, levels;
    const double *speeds;
    level *all;
    size_t size; /* of `all` */
    real entry, foreground, background;
} chain;

static chain chain_of(const qs_fb_point *point)
{
    size_t stuck = point->levels - 1;
    while (stuck > 0 && point->speeds[stuck] > 0) {
        stuck--;
    }
    real r = point->arrival_rate / ((real)point->mu1 * point->speeds[point->levels]);
    real second_work = (real)point->q * point->mu1 / point->mu2;
    real root = sqrtl((1 - r) * (1 - r) + 4 * r * point->q);
    return (chain){r,
                   point->q,
                   second_work,
                   r * (1 + second_work),
                   root,
                   2 * r / (1 - r + root),
                   stuck,
                   point->levels - stuck,
                   point->speeds + stuck};
}

/* Lays out `size` >= K levels, ready for column 0. */
static bool start(chain *queue, size_t size, qs_workspace *workspace, size_t area)
{
    level *all = queue->all = qs_workspace_area(workspace, area, size * sizeof *all);
    queue->size = size;
    queue->entry = 1;
    queue->foreground = queue->background = 0;
    real escape = queue->q * queue->above;
    for (size_t n = size; all && n-- > 0;) {
        real speed = n < queue->levels ? (real)queue->speeds[n] / queue->speeds[queue->levels] : 1;
        all[n] = (level){speed, speed + escape};
        if (n > 0) {
            escape = queue->arrivals * (queue->q * speed + escape) / all[n].pivot;
        }
    }
    return all != NULL;
}

/* Replaces the states with those of the next column, whose lowest level is j, and into whose
 * highest level `carried` flows from above. Returns the rate at which first phases end in it. */
static real next_column(chain *queue, size_t j, real carried)
{
    level *all = queue->all;
    for (size_t n = queue->size - 1; n > j; n--) {
        all[n].inflow = queue->q * all[n].speed * all[n].state + carried;
        carried = (1 - queue->q) * all[n].speed * all[n].inflow / all[n].pivot;
    }
    real state = all[j].state = queue->entry;
    all[j].mass += state;
    real ending = 0;
    for (size_t n = j + 1; n < queue->size; n++) {
        all[n].state = state = (queue->arrivals * state + all[n].inflow) / all[n].pivot;
        all[n].mass += state;
        ending += all[n].speed * state;
    }
    return ending;
}

static void rescale(chain *queue, real factor)
{
    queue->entry *= factor;
    queue->foreground *= factor;
    queue->background *= factor;
    for (level *at = queue->all; at < queue->all + queue->size; at++) {
        at->state *= factor;
        at->mass *= factor;
        at->top *= factor;
        for (size_t m = 0; m < QS_COUNT(at->above); m++) {
            at->above[m] *= factor;
        }
    }
}

static void cut(chain *queue, real ending, real next_speed)
{
    queue->entry = ending * queue->second_work / next_speed;
    if (queue->entry > RESCALE_ABOVE) {
        rescale(queue, 1 / queue->entry);
    }
}

/* ---- Means ---- */

static real ladder_term(const chain *queue, size_t k)
{
    if (k == 0) {
        return queue->above / (1 + queue->above);
    }
    real square = 0;
    for (size_t l = 1; l < k; l++) {
        square += queue->all[l].ladder * queue->all[k - l].ladder;
    }
    return (queue->q * queue->all[k - 1].ladder + (1 - queue->q) * square) / queue->root;
}

/* Returns the rate at which first phases end in column j. */
static real add_column(chain *queue, size_t j)
{
    level *all = queue->all;
    all[j].ladder = ladder_term(queue, j);
    real earlier[4] = {0};
    for (size_t k = 1; k <= j; k++) {
        earlier[0] += all[k].ladder * all[j - k].top;
        for (size_t m = 0; m < 3; m++) {
            earlier[m + 1] += all[k].ladder * all[j - k].above[m];
        }
    }
    real ending = next_column(queue, j, (1 - queue->q) * earlier[0]);
    real sum = all[j].top = all[queue->levels - 1].state;
    for (size_t m = 0; m < 3; m++) {
        all[j].above[m] = sum =
            queue->above * sum + (1 + queue->above) * (earlier[m] + earlier[m + 1]);
    }
    real mass = all[j].above[0];
    real foreground = (real)(queue->levels - j) * mass + all[j].above[1];
    for (size_t n = j; n < queue->levels; n++) {
        mass += all[n].state;
        foreground += (real)(n - j) * all[n].state;
    }
    queue->foreground += foreground;
    queue->background += (real)j * mass;
    return ending + all[j].above[0];
}

/* Adds the columns from K on, and returns the mass of all levels from K on. */
static real add_far_columns(chain *queue)
{
    const real *last = queue->all[queue->levels - 1].above;
    real r = queue->arrivals;
    real work = 1 + queue->second_work;
    real entering = queue->q * last[1];
    real pairs = queue->q * last[2];
    real mass = (work * entering + queue->second_work * last[0]) / (1 - queue->load);
    real foreground = (r * mass + entering + pairs) / (1 - r);
    queue->foreground += foreground;
    queue->background += (real)(queue->levels - 1) * mass +
                         (work * (queue->q * (r * foreground + pairs) + entering) +
                          queue->second_work * (r * mass + entering + last[0])) /
                             (1 - queue->load);
    for (size_t j = 0; j < queue->levels; j++) {
        mass += queue->all[j].above[0];
    }
    return mass;
}

static real mass_below_top(const chain *queue)
{
    real mass = 0;
    for (size_t n = 0; n < queue->levels; n++) {
        mass += queue->all[n].mass;
    }
    return mass;
}

/* Returns the mass of the levels from K on, or NaN if the range of the numbers is not enough. */
static real solve_chain(chain *queue, qs_workspace *workspace, size_t area)
{
    if (!start(queue, queue->levels, workspace, area)) {
        return NAN;
    }
    bool underflowed = false;
    for (size_t j = 0; j < queue->levels; j++) {
        real ending = add_column(queue, j);
        underflowed |= queue->all[j].mass < TOO_SMALL;
        if (underflowed && queue->all[j].speed < queue->load) {
            return NAN;
        }
        if (j + 1 < queue->levels) {
            cut(queue, ending, queue->all[j + 1].speed);
        }
    }
    real top_mass = add_far_columns(queue);
    return isfinite(queue->foreground + queue->background) ? top_mass : NAN;
}

static real draw(real speed, double exponent)
{
    return exponent == 2 ? speed * speed : powl(speed, exponent);
}

static double finite_or_nan(real value)
{
    return value <= DBL_MAX ? (double)value : NAN;
}

qs_status qs_fb_extended_means(const qs_fb_point *point, qs_workspace *workspace, size_t area,
                               qs_fb_means *means)
{
    chain queue = chain_of(point);
    if (queue.load >= 1) {
        return QS_UNSTABLE;
    }
    real top_mass = solve_chain(&queue, workspace, area);
    if (isnan(top_mass)) {
        return QS_FAILED;
    }
    real total = mass_below_top(&queue) + top_mass;
    real power = top_mass * draw(queue.speeds[queue.levels], point->power_exponent);
    for (size_t n = 0; n < queue.levels; n++) {
        power += queue.all[n].mass * draw(queue.speeds[n], point->power_exponent);
    }
    real foreground = queue.foreground / total + (point->q > 0 ? 0 : (real)queue.stuck);
    real background = queue.background / total + (point->q > 0 ? (real)queue.stuck : 0);
    *means = (qs_fb_means){finite_or_nan(foreground), finite_or_nan(background),
                           finite_or_nan((foreground + background) / point->arrival_rate),
                           finite_or_nan(power / total),
                           queue.stuck > 0 ? 0 : (double)(queue.all[0].mass / total)};
    return QS_OK;
}

/* ---- The distribution ---- */

/* Columns go on beyond K, each cut off where the foreground queue, which at top speed is M/M/1, has
 * less than 1e-25 left. From column K on, the levels slide down so that its lowest is all[K]. */
static const char *list_levels(chain *queue, real below_top, qs_arrays *out)
{
    level *all = queue->all;
    size_t levels = queue->levels;
    for (size_t j = 0; j < levels; j++) {
        real ending = next_column(queue, j, 0);
        cut(queue, ending, all[j + 1].speed);
    }
    rescale(queue, below_top / mass_below_top(queue));
    real left = 1;
    for (size_t n = 0; left >= QS_DISTRIBUTION_TAIL; n++) {
        if (n >= QS_DISTRIBUTION_LIMIT ||
            (double)n * (double)(queue->size - levels) > MOST_STATES) {
            return QS_DISTRIBUTION_TOO_SLOW;
        }
        if (n >= levels) {
            real ending = next_column(queue, levels, 0);
            cut(queue, ending, 1);
        }
        real mass = all[n < levels ? n : levels].mass;
        qs_arrays_push(out, (double)mass);
        left -= mass;
        for (size_t k = levels; n >= levels && k < queue->size; k++) {
            all[k].state = k + 1 < queue->size ? all[k + 1].state : 0;
            all[k].mass = k + 1 < queue->size ? all[k + 1].mass : 0;
        }
    }
    return NULL;
}

const char *qs_fb_distribution(const qs_fb_point *point, qs_workspace *workspace, size_t area,
                               qs_arrays *out)
{
    chain queue = chain_of(point);
    real top_mass = solve_chain(&queue, workspace, area);
    if (isnan(top_mass)) {
        return "its probabilities span too wide a range";
    }
    real below_top = mass_below_top(&queue) / (mass_below_top(&queue) + top_mass);
    real depth = 3 + logl(1e-25L) / logl(queue.arrivals);
    if (!(depth > 0 && depth * depth < 4 * MOST_STATES)) {
        return QS_DISTRIBUTION_TOO_SLOW;
    }
    if (!start(&queue, queue.levels + (size_t)depth, workspace, area)) {
        return QS_DISTRIBUTION_NO_MEMORY;
    }
    qs_arrays_begin(out, "distribution", 0);
    for (size_t n = 0; n < queue.stuck; n++) {
        qs_arrays_push(out, 0);
    }
    return list_levels(&queue, below_top, out);
}
