/* The gm1 model on random chains. */
#include <stdlib.h>

#include "check.h"
#include "draft.h"
#include "levels.h"

typedef struct {
    uint64_t seed;
    double density, spread; /* the share of rates that are positive, and their range */
} recipe;

static qs_chain_entry *random_block(draft *d, qs_chain_block *made, size_t rows, size_t columns,
                                    recipe *r, double scale)
{
    qs_chain_entry *entries = draft_block(d, made, rows, columns);
    for (size_t i = 0; i < rows * columns; i++) {
        double rate = scale * random_log_between(&r->seed, 1 / r->spread, 1);
        entries[i].constant = random_between(&r->seed, 0, 1) < r->density ? rate : 0;
    }
    return entries;
}

/* A ring of rates joins all the phases. */
static void random_local(draft *d, qs_chain_block *made, size_t phases, recipe *r)
{
    qs_chain_entry *entries = random_block(d, made, phases, phases, r, 1);
    for (size_t i = 0; i < phases; i++) {
        entries[i * phases + (i + 1) % phases].constant += 1 / r->spread;
        entries[i * phases + i].constant = 0;
    }
}

static void random_chain(draft *d, size_t phases, size_t phases0, size_t steps, recipe *r)
{
    draft_start(d, phases, phases0, steps);
    random_block(d, &d->chain.up, phases, phases, r, random_log_between(&r->seed, 0.01, 2));
    random_block(d, &d->chain.up0, phases0, phases, r, 1);
    random_local(d, &d->chain.local, phases, r);
    random_local(d, &d->chain.local0, phases0, r);
    for (size_t step = 0; step < steps; step++) {
        qs_chain_entry *down = random_block(d, &d->down[step], phases, phases, r, 1);
        draft_block(d, &d->from[step], phases, phases0);
        for (size_t i = 0; i < phases * phases; i++) {
            for (size_t level = 0; level <= step; level++) {
                size_t to = i / phases * phases0 + random_below(&r->seed, phases0);
                ((qs_chain_entry *)d->from[level].entries)[to].constant += down[i].constant;
            }
        }
    }
    random_block(d, &d->reward.level0, 1, phases0, r, 1);
    random_block(d, &d->reward.above, 1, phases, r, 1);
    random_block(d, &d->reward.per_level, 1, phases, r, 1);
}

static void add_block(truncated_chain *chain, const qs_chain_block *rates, size_t from, size_t to)
{
    for (size_t i = 0; i < rates->rows * rates->columns; i++) {
        chain_add(chain, from + i / rates->columns, to + i % rates->columns,
                  rates->entries[i].constant);
    }
}

static truncated_chain brute_force(const qs_chain *c, size_t side, size_t levels)
{
    truncated_chain chain = chain_create(levels * side, (c->steps_down + 1) * side);
    for (size_t level = 0; level < levels; level++) {
        size_t here = level * side;
        add_block(&chain, level ? &c->up : &c->up0, here, here + side);
        add_block(&chain, level ? &c->local : &c->local0, here, here);
        for (size_t step = 1; step <= c->steps_down && step <= level; step++) {
            add_block(&chain, step < level ? &c->down[step - 1] : &c->from[step - 1], here,
                      here - step * side);
        }
    }
    chain_solve(&chain);
    return chain;
}

static double mean_reward(const draft *d, const truncated_chain *chain, size_t side)
{
    double mean = 0;
    for (size_t at = 0; at < chain->states; at++) {
        size_t level = at / side, phase = at % side;
        if (level == 0 && phase < d->chain.phases0) {
            mean += chain->probability[at] * d->reward.level0.entries[phase].constant;
        } else if (level > 0 && phase < d->chain.phases) {
            mean += chain->probability[at] *
                    (d->reward.above.entries[phase].constant +
                     (double)level * d->reward.per_level.entries[phase].constant);
        }
    }
    return mean;
}

/* R has no eigenvalue above its radius: (x I - R)^-1 is non-negative just for x above it. */
static bool radius_is_below(const qs_array *r, long double x)
{
    size_t n = r->columns;
    long double *a = qs_allocate(n * n, sizeof *a);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            a[i * n + j] = (i == j ? x : 0) - r->values[i * n + j];
        }
    }
    size_t k = 0;
    for (; k < n && a[k * n + k] > 0; k++) {
        for (size_t i = k + 1; i < n; i++) {
            for (size_t j = k + 1; j < n; j++) {
                a[i * n + j] -= a[i * n + k] * a[k * n + j] / a[k * n + k];
            }
        }
    }
    free(a);
    return k == n;
}

/* False if the chain is unstable, or its tail too long to truncate. */
static bool check_against_brute_force(const draft *d)
{
    solution solved = draft_solve(d, "");
    assert_int_not_equal(solved.status, QS_INVALID);
    double decay = metric(&solved, "decay_rate");
    if (!(decay < 0.9)) {
        return false;
    }
    size_t side = d->chain.phases > d->chain.phases0 ? d->chain.phases : d->chain.phases0;
    truncated_chain chain = brute_force(&d->chain, side, 30 + (size_t)(-70 / log(decay)));
    assert_relative(metric(&solved, "mean_level"), chain_mean_level(&chain, side), 1e-11);
    assert_relative(metric(&solved, "p_level0"), chain_mass(&chain, 0, side), 1e-11);
    assert_relative(metric(&solved, "reward"), mean_reward(d, &chain, side), 1e-11);
    qs_arrays arrays = draft_distribution(d);
    assert_lists_levels(&arrays, &chain, side);
    assert_true(radius_is_below(&arrays.items[1], decay * (1 + 1e-10) + 1e-15));
    assert_false(radius_is_below(&arrays.items[1], decay * (1 - 1e-10) - 1e-15));
    qs_arrays_free(&arrays);
    chain_free(&chain);
    return true;
}

static void check_shape(size_t phases, size_t phases0, size_t steps, int chains, recipe *r)
{
    for (int checked = 0, tried = 0; checked < chains; tried++) {
        assert_true(tried < 30 * chains);
        r->density = random_between(&r->seed, 0.2, 1.2);
        r->spread = tried % 2 ? 1e12 : 10;
        draft d;
        random_chain(&d, phases, phases0, steps, r);
        checked += check_against_brute_force(&d);
        qs_arena_free(&d.arena);
    }
}

TEST(small_chains_match_the_truncated_chain)
{
    recipe r = {.seed = 2};
    for (size_t phases = 1; phases <= 6; phases++) {
        for (size_t steps = 1; steps <= (phases <= 2 ? MOST_STEPS : 3); steps++) {
            check_shape(phases, 1 + random_below(&r.seed, 6), steps, phases == 2 ? 40 : 10, &r);
        }
    }
}

TEST(large_chains_match_the_truncated_chain)
{
    static const size_t shapes[][3] = {{19, 19, 1}, {2, 45, 3}, {1, 30, 1},
                                       {41, 3, 1},  {9, 9, 5},  {64, 64, 1}};
    recipe r = {.seed = 3};
    for (size_t i = 0; i < QS_COUNT(shapes); i++) {
        check_shape(shapes[i][0], shapes[i][1], shapes[i][2], 3, &r);
    }
}

TEST(points_are_independent)
{
    static const size_t shapes[][3] = {{1, 1, 2}, {2, 2, 1},  {2, 3, 8}, {2, 30, 2},
                                       {5, 2, 2}, {20, 7, 1}, {35, 6, 1}};
    recipe r = {.seed = 4, .density = 0.7, .spread = 100};
    for (size_t s = 0; s < QS_COUNT(shapes); s++) {
        draft d;
        random_chain(&d, shapes[s][0], shapes[s][1], shapes[s][2], &r);
        for (size_t i = 0; i < d.chain.phases; i++) {
            ((qs_chain_entry *)d.chain.up.entries)[i * (d.chain.phases + 1)].slot = 1 + i % 2;
        }
        const char *lines[37];
        for (size_t i = 0; i < QS_COUNT(lines); i++) {
            double first = random_log_between(&r.seed, 1e-5, 30);
            double second = i % 9 ? random_log_between(&r.seed, 1e-5, 30) : -1;
            lines[i] = qs_arena_format(&d.arena, "entry1=%g entry2=%g", first, second);
        }
        point_set points = draft_points(&d, lines, QS_COUNT(lines));
        assert_points_are_independent(&points);
        points_free(&points);
        qs_arena_free(&d.arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_chains_match_the_truncated_chain),
        cmocka_unit_test(large_chains_match_the_truncated_chain),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
