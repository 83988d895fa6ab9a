/* fb-multi below level m, where every job has a server.
 *
 * Under the threshold K, level K is left only by arrivals. So the chain watched on that level has
 * the rates `returns`, and its stationary vector weighs the totals. Letting level K be served
 * instead folds it into the returns and totals of level K - 1. The totals keep each level's time
 * apart, so the power for any size of group is a sum over them. */
#include "solvers/numerics/fb_multi.h"
#include "solvers/numerics/m_matrix.h"

#define TOLERANCE 1e-10
#define WIDEST_RATIO 1e100 /* of rates; beyond it, products that matter could underflow */

/* Of the totals in use at the pass's level. */
static qs_dense totals_so_far(const qs_farm_pass *pass)
{
    return qs_dense_part(pass->totals, 0, 0, pass->level + 1,
                         qs_farm_level_column(pass, pass->level) + 1);
}

/* A unit of time in each phase of the level itself. */
static void add_own_level(const qs_farm_pass *pass)
{
    size_t n = pass->level;
    for (size_t i = 0; i <= n; i++) {
        double *totals = qs_row(pass->totals, i);
        totals[QS_FARM_FOREGROUND] += pass->unit * (double)i;
        totals[QS_FARM_BACKGROUND] += pass->unit * (double)(n - i);
        totals[qs_farm_level_column(pass, n)] = pass->unit;
    }
}

static double total_time(const qs_farm_pass *pass, const double *totals, size_t lowest)
{
    size_t m = pass->farm.servers;
    return totals[QS_FARM_FULL] + qs_sum(totals + qs_farm_level_column(pass, m - 1), m - lowest);
}

static void solve_threshold(const qs_farm_pass *pass)
{
    size_t n = pass->level;
    double *scratch = pass->scratch;
    qs_dense rates = qs_dense_take(&scratch, n + 1, n + 1);
    qs_dense weights = qs_dense_take(&scratch, 1, n + 1);
    qs_dense_copy(rates, pass->returns);
    /* With unlimited servers the phase would be binomial. */
    double in_foreground = 1 / pass->farm.first_rate / qs_farm_work(&pass->farm);
    qs_stationary_vector(rates, (size_t)lround((double)n * in_foreground), weights.cells, scratch);

    qs_dense totals = totals_so_far(pass);
    qs_dense means = qs_dense_part(pass->means, n, 0, 1, totals.columns);
    qs_dense_multiply(means, weights, totals, false);
    double time = total_time(pass, means.cells, n);
    for (size_t column = 0; column < means.columns; column++) {
        means.cells[column] /= time;
    }
}

/* Times grow like the exponential of the work, so the totals are kept near 1. */
static void keep_totals(qs_farm_pass *pass, qs_dense totals)
{
    double longest = 1;
    for (size_t i = 0; i < totals.rows; i++) {
        longest = fmax(longest, total_time(pass, qs_row(totals, i), pass->level));
    }
    double factor = 1 / longest;
    pass->unit *= factor;
    for (size_t i = 0; i < totals.rows; i++) {
        double *restrict to = qs_row(pass->totals, i);
        const double *restrict from = qs_row(totals, i);
        for (size_t column = 0; column < totals.columns; column++) {
            to[column] = from[column] * factor;
        }
    }
}

/* An arrival takes phase i of level n - 1 to phase i + 1 of level n. */
static void go_down(qs_farm_pass *pass)
{
    const qs_farm *farm = &pass->farm;
    size_t n = pass->level;
    double *scratch = pass->scratch;
    double *restrict by_short = qs_dense_take(&scratch, 1, n + 1).cells;
    double *restrict by_long = qs_dense_take(&scratch, 1, n + 1).cells;
    double *exits = qs_dense_take(&scratch, 1, n + 1).cells;
    qs_dense times = qs_dense_part(pass->returns, 0, 0, n + 1, n + 1);
    for (size_t i = 0; i <= n; i++) {
        by_short[i] = qs_farm_short_departures(farm, i);
        by_long[i] = qs_farm_long_departures(farm, n, i);
        exits[i] = by_short[i] + by_long[i];
        if (i > 0) {
            qs_row(times, i)[i - 1] += qs_farm_demotions(farm, i);
        }
    }
    qs_occupation_times(times, exits, scratch);

    qs_dense totals = totals_so_far(pass);
    qs_dense gathered = qs_dense_take(&scratch, n, totals.columns);
    qs_dense_multiply(gathered, qs_dense_part(times, 1, 0, n, n + 1), totals, false);
    keep_totals(pass, gathered);
    for (size_t i = 0; i < n; i++) {
        double *restrict returns = qs_row(pass->returns, i);
        const double *restrict spent = qs_row(times, i + 1);
        for (size_t to = 0; to < n; to++) {
            returns[to] = spent[to] * by_long[to] + spent[to + 1] * by_short[to + 1];
        }
    }
    pass->level--;
}

static bool is_in_range(double ratio)
{
    return ratio > 1 / WIDEST_RATIO && ratio < WIDEST_RATIO;
}

static bool lay_out(qs_farm_pass *pass, qs_workspace *workspace, size_t area)
{
    size_t m = pass->farm.servers;
    size_t columns = QS_FARM_TOTALS + (pass->detailed ? 2 * m : m);
    double *memory = qs_workspace_area(workspace, area, m * (m + 2 * columns) * sizeof *memory);
    if (!memory) {
        return false;
    }
    pass->returns = qs_dense_take(&memory, m, m);
    pass->totals = qs_dense_take(&memory, m, columns);
    pass->means = qs_dense_take(&memory, m, columns);
    qs_dense_clear(pass->totals);
    for (size_t i = 0; pass->detailed && i < m; i++) {
        qs_row(pass->totals, i)[QS_FARM_TOTALS + i] = 1;
    }
    return true;
}

void qs_farm_start(qs_farm_pass *pass, const qs_farm *farm, bool detailed, qs_workspace *workspace,
                   size_t area)
{
    *pass = (qs_farm_pass){*farm, detailed, .level = farm->servers - 1, .unit = 1};
    unsigned mode = qs_flush_subnormals();
    pass->failed = !is_in_range(farm->first_rate) || !is_in_range(farm->second_rate) ||
                   (farm->q > 0 && !is_in_range(farm->q)) || !lay_out(pass, workspace, area) ||
                   !qs_farm_solve_above(pass, workspace, area + 1);
    if (!pass->failed) {
        add_own_level(pass);
        solve_threshold(pass);
    }
    qs_restore_subnormals(mode);
}

/* The servers that are not serving must number m less the work (equation 82), which nothing in the
 * method makes so. */
static bool balances(const qs_farm_pass *pass, const double *means, size_t threshold)
{
    size_t m = pass->farm.servers;
    double spare = 0;
    for (size_t n = threshold; n < m; n++) {
        spare += (double)(n == threshold ? m : m - n) * means[qs_farm_level_column(pass, n)];
    }
    double expected = (double)m - qs_farm_work(&pass->farm);
    return fabs(spare - expected) <= TOLERANCE * expected && means[QS_FARM_FULL] >= 0 &&
           isfinite(means[QS_FARM_FOREGROUND] + means[QS_FARM_BACKGROUND]);
}

const double *qs_farm_means(qs_farm_pass *pass, size_t threshold)
{
    if (pass->failed) {
        return NULL;
    }
    /* Every threshold on the way is solved: that adds little, and serves later calls in
     * any order. */
    while (pass->level > threshold) {
        unsigned mode = qs_flush_subnormals();
        go_down(pass);
        add_own_level(pass);
        solve_threshold(pass);
        qs_restore_subnormals(mode);
    }
    const double *means = qs_row(pass->means, threshold);
    return balances(pass, means, threshold) ? means : NULL;
}
