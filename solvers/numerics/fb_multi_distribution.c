/* The distribution of the number of jobs in fb-multi.
 *
 * A pass gives the levels below m, and the QBD's rate matrix the phases i < m of the others. The
 * states with i >= m, which the QBD leaves out, are found a column (a value of j) at a time: each
 * is a tridiagonal system, fed by phase m - 1 and by the column before it. */
#include "solvers/models/common.h"
#include "solvers/numerics/fb_multi.h"

#define MOST_STEPS 1e10 /* of arithmetic: some seconds */

/* The states with i >= m, cut off where less than 1e-25 is left. Time is in units of 1 /
 * (m mu1). */
typedef struct {
    double arrivals, q, per_pivot;
    size_t depth;
    double *state; /* of the latest column, by i - m */
    double *mass;  /* so far, by level from the lowest that is not complete */
} overflow;

/* Adds the column that `feed`, the probability of a state with i = m - 1, leads into. Returns the
 * mass of the level above that state, which is then complete. */
static double add_column(const overflow *stays, double feed)
{
    double *state = stays->state;
    double inflow = 0;
    double before = 0;
    for (size_t l = stays->depth; l-- > 0;) {
        inflow = stays->q * before + (1 - stays->q) * stays->per_pivot * inflow;
        before = state[l];
        state[l] = inflow;
    }
    for (size_t l = 0; l < stays->depth; l++) {
        state[l] = feed = (stays->arrivals * feed + state[l]) * stays->per_pivot;
        stays->mass[l] = stays->mass[l + 1] + feed;
    }
    return stays->mass[0];
}

/* `left` comes from subtraction, so near saturation its rounding errors could keep it above the
 * goal for ever. The geometric decay of the terms then decides. */
static bool is_complete(double left, double term, double before)
{
    return left < QS_DISTRIBUTION_TAIL ||
           (left < 1e-9 && term * before < (before - term) * QS_DISTRIBUTION_TAIL / 100);
}

static const char *list_full_levels(const qs_farm_pass *pass, const double *means,
                                    const overflow *stays, double *memory, qs_arrays *out)
{
    size_t m = pass->farm.servers;
    size_t phases = pass->rate.rows;
    qs_dense level = qs_dense_take(&memory, 1, phases);
    qs_dense next = qs_dense_take(&memory, 1, phases);
    for (size_t i = 0; i < m; i++) {
        level.cells[i] = means[QS_FARM_TOTALS + i];
    }
    double steps = (double)(phases * phases + 20 * stays->depth);
    long double left = means[QS_FARM_FULL];
    double term = 0;
    double before = 0;
    for (size_t n = m; !is_complete((double)left, term, before); n++) {
        if (n >= QS_DISTRIBUTION_LIMIT || (double)(n - m) * steps > MOST_STEPS) {
            return n >= QS_DISTRIBUTION_LIMIT ? QS_DISTRIBUTION_TOO_LONG : QS_DISTRIBUTION_TOO_SLOW;
        }
        before = term;
        term = add_column(stays, level.cells[m - 1]);
        qs_dense_multiply(next, level, pass->rate, false);
        qs_dense_copy(level, next);
        term += qs_sum(level.cells, m);
        qs_arrays_push(out, term);
        left -= term;
    }
    return NULL;
}

const char *qs_farm_distribution(const qs_farm *farm, size_t threshold, qs_workspace *workspace,
                                 size_t area, qs_arrays *out)
{
    double r = 1 / ((double)farm->servers * farm->first_rate);
    double depth = 3 + log(1e-25) / log(r);
    if (20 * depth * depth > MOST_STEPS) {
        return QS_DISTRIBUTION_TOO_SLOW;
    }
    qs_farm_pass pass;
    qs_farm_start(&pass, farm, true, workspace, area);
    const double *means = qs_farm_means(&pass, threshold);
    if (!means) {
        return "the solver could not reach its accuracy";
    }
    size_t doubles = 2 * ((size_t)depth + pass.rate.rows) + 1;
    double *memory = qs_workspace_area(workspace, area + 2, doubles * sizeof *memory);
    if (!memory) {
        return QS_DISTRIBUTION_NO_MEMORY;
    }
    qs_dense_clear((qs_dense){memory, 1, doubles});
    double root = sqrt((1 - r) * (1 - r) + 4 * r * farm->q);
    overflow stays = {r, farm->q, 2 / (1 + r + root), (size_t)depth};
    stays.state = qs_dense_take(&memory, 1, stays.depth).cells;
    stays.mass = qs_dense_take(&memory, 1, stays.depth + 1).cells;

    qs_arrays_begin(out, "distribution", 0);
    long double left = 1;
    for (size_t n = 0; n < farm->servers && left >= QS_DISTRIBUTION_TAIL; n++) {
        double mass = n < threshold ? 0 : means[qs_farm_level_column(&pass, n)];
        qs_arrays_push(out, mass);
        left -= mass;
    }
    return list_full_levels(&pass, means, &stays, memory, out);
}
