/* The scalar baselines as whole programs: bench_loops MODEL AXIS... prints the least cost of each
 * scenario. Each function below names the axes that it takes, in order. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "scalar/fb.h"
#include "scalar/mg1.h"
#include "scalar/retrial.h"
#include "scalar/srpt.h"
#include "scalar/switching.h"
#include "walk.h"

static const walk_axis *last_axis(const walk_grid *grid)
{
    return &grid->axes[grid->count - 1];
}

/* Passes over a NaN cost, as fmin would, but without a call. */
static double lesser(double cost, double best)
{
    return cost < best ? cost : best;
}

/* arrival_rate, mu1, mu2, q, energy_weight, K, s1, s2, ... */
static double fb_line(const walk_grid *grid, const double *at, void *context)
{
    (void)context;
    scalar_fb_point point = {at[0], at[1], at[2], at[3], (int)at[5]};
    for (int n = 1; n < point.levels - 1; n++) {
        point.speeds[n] = at[5 + n];
    }
    const walk_axis *speed = last_axis(grid);
    double best = INFINITY;
    for (size_t i = 0; i < speed->count; i++) {
        point.speeds[point.levels - 1] = walk_value(speed, i);
        best = lesser(scalar_fb_cost(&point, at[4]), best);
    }
    return best;
}

/* arrival_rate, q, price, mu2, mu1. The cost is mean_jobs + price * mu1. */
static double mg1_line(const walk_grid *grid, const double *at, void *context)
{
    (void)context;
    const walk_axis *rate = last_axis(grid);
    double best = INFINITY;
    for (size_t i = 0; i < rate->count; i++) {
        double mu1 = walk_value(rate, i);
        best = lesser(scalar_mg1_las_jobs(at[0], mu1, at[3], at[1]) + at[2] * mu1, best);
    }
    return best;
}

/* arrival_rate, retrial_rate, setup_rate, setup_power, idle_power, energy_weight, timeout_rate, mu.
 * Retrials are linear. */
static double retrial_line(const walk_grid *grid, const double *at, void *context)
{
    (void)context;
    scalar_retrial_point point = {at[0], 0, at[1], true, at[2], at[6], at[3], at[4]};
    const walk_axis *rate = last_axis(grid);
    double best = INFINITY;
    for (size_t i = 0; i < rate->count; i++) {
        point.mu = walk_value(rate, i);
        best = lesser(scalar_retrial_cost(&point, at[5]), best);
    }
    return best;
}

/* arrival_rate, mean_size, max_size, energy_weight, mu_max, mu1 */
static double srpt_line(const walk_grid *grid, const double *at, void *context)
{
    (void)context;
    scalar_srpt_scenario scenario;
    scalar_srpt_prepare(&scenario, at[0], at[4], at[1], (int)at[2]);
    const walk_axis *rate = last_axis(grid);
    double best = INFINITY;
    for (size_t i = 0; i < rate->count; i++) {
        best = lesser(scalar_srpt_cost(&scenario, walk_value(rate, i), at[3]), best);
    }
    return best;
}

/* arrival_rate, mu1, mu2, idle_power, low_power, high_power, holding_weight, p1, p2 */
static double switching_line(const walk_grid *grid, const double *at, void *context)
{
    (void)context;
    scalar_switching_point point = {at[0], at[1], at[2], at[7], 0, at[3], at[4], at[5]};
    const walk_axis *p2 = last_axis(grid);
    double best = INFINITY;
    for (size_t i = 0; i < p2->count; i++) {
        double jobs;
        double power;
        point.p2 = walk_value(p2, i);
        if (scalar_switching(&point, &jobs, &power)) {
            best = lesser(at[6] * jobs + power, best);
        }
    }
    return best;
}

int main(int count, char **arguments)
{
    static const struct {
        const char *model;
        walk_line *line;
    } loops[] = {{"fb", fb_line},
                 {"mg1", mg1_line},
                 {"retrial", retrial_line},
                 {"srpt", srpt_line},
                 {"switching", switching_line}};
    walk_grid grid;
    bool ok = count > 2 && walk_read(&grid, count - 2, arguments + 2);
    for (size_t i = 0; ok && i < sizeof loops / sizeof *loops; i++) {
        if (strcmp(arguments[1], loops[i].model) == 0) {
            walk_print_best(&grid, loops[i].line, NULL);
            return 0;
        }
    }
    fputs("usage: bench_loops MODEL NAME=FROM:TO:COUNT...\n", stderr);
    return 2;
}
