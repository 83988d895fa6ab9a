/* Frontiers against the definition, however the points are divided and merged. */
#include <stdlib.h>

#include "base/numbers.h"
#include "check.h"
#include "engine/pareto.h"
#include "solvers/model.h"

enum { MOST_POINTS = 2500, KINDS = 5 };

static double columns[QS_PARETO_DIMENSIONS][MOST_POINTS];

/* Scattered, full of ties, over the whole range of a double, or with special values among them. */
static double random_value(uint64_t *seed, size_t kind)
{
    static const double special[] = {NAN, INFINITY, -INFINITY, 0, -0.0, QS_HUGE, -QS_HUGE, 5e-324};
    switch (kind) {
    case 0:
        return (double)random_below(seed, 12);
    case 1:
        return random_log_between(seed, 1e-300, 1e308) * (random_below(seed, 2) ? 1 : -1);
    case 2:
        return random_below(seed, 20) ? random_between(seed, -1, 1)
                                      : special[random_below(seed, QS_COUNT(special))];
    default:
        return 1 + random_between(seed, 0, kind == 3 ? 1 : 1e-13);
    }
}

/* With `opposed`, the last coordinate falls as the others rise, so that many points survive. */
static void fill_columns(uint64_t *seed, size_t dimensions, size_t count, size_t kind, bool opposed)
{
    for (size_t i = 0; i < count; i++) {
        double sum = 0;
        for (size_t d = 0; d < QS_PARETO_DIMENSIONS; d++) {
            double value = d < dimensions ? random_value(seed, kind) : 0;
            columns[d][i] = opposed && d + 1 == dimensions ? value / 16 - sum : value;
            sum += value;
        }
    }
}

static bool is_beaten(size_t i, size_t count)
{
    bool beaten = isnan(columns[0][i]) || isnan(columns[1][i]) || isnan(columns[2][i]);
    for (size_t j = 0; j < count && !beaten; j++) {
        bool no_worse = true;
        bool better = j < i;
        for (size_t d = 0; d < QS_PARETO_DIMENSIONS; d++) {
            no_worse &= columns[d][j] <= columns[d][i];
            better |= columns[d][j] < columns[d][i];
        }
        beaten = no_worse && better;
    }
    return beaten;
}

/* Deals runs of points to three sets, and merges those in reverse. */
static qs_pareto frontier_in_parts(uint64_t *seed, size_t dimensions, size_t count)
{
    qs_pareto parts[3];
    for (size_t p = 0; p < QS_COUNT(parts); p++) {
        parts[p] = qs_pareto_create(dimensions, 1 + random_below(seed, 200));
    }
    for (size_t first = 0, run; first < count; first += run) {
        run = qs_least(count - first, 1 + random_below(seed, 90));
        qs_candidates some = {
            {columns[0] + first, columns[1] + first, columns[2] + first}, run, first};
        qs_pareto_add(&parts[random_below(seed, QS_COUNT(parts))], &some);
    }
    qs_pareto whole = qs_pareto_create(dimensions, 0);
    for (size_t p = QS_COUNT(parts); p-- > 0;) {
        qs_pareto_settle(&parts[p]);
        qs_pareto_merge(&whole, parts[p].points, parts[p].count);
        qs_pareto_free(&parts[p]);
    }

    return whole;
}

TEST(merged_parts_are_the_frontier_of_the_whole)
{
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 120; trial++) {
        size_t dimensions = 2 + trial % 2;
        size_t count = (size_t)random_log_between(&seed, trial < 60 ? 1 : 500, MOST_POINTS);
        fill_columns(&seed, dimensions, count, trial % KINDS, trial % 4 < 2);
        qs_pareto set = frontier_in_parts(&seed, dimensions, count);
        size_t unbeaten = 0;
        for (size_t i = 0; i < count; i++) {
            unbeaten += !is_beaten(i, count);
        }
        assert_int_equal(set.count, unbeaten);
        for (size_t k = 0; k < set.count; k++) {
            size_t i = (size_t)set.points[k].policy;
            assert_false(is_beaten(i, count));
            assert_true(set.points[k].at[0] == columns[0][i] &&
                        set.points[k].at[1] == columns[1][i]);
            assert_true(k == 0 || qs_pareto_comes_before(&set.points[k - 1], &set.points[k]));
        }
        qs_pareto_free(&set);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(merged_parts_are_the_frontier_of_the_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
