#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "levels.h"
#include "points.h"

enum { MOST_STEPS = 8 };

/* A chain under construction. It must stay where it is. */
typedef struct {
    qs_arena arena;
    qs_chain chain;
    qs_chain_block down[MOST_STEPS], from[MOST_STEPS];
    qs_chain_reward reward;
    qs_structure structure;
} draft;

static void start(draft *d, size_t phases, size_t phases0, size_t steps)
{
    *d = (draft){.chain = {phases, phases0, steps, .down = d->down, .from = d->from,
                           .rewards = &d->reward, .reward_count = 1},
                 .reward = {"reward"},
                 .structure = {.chain = &d->chain}};
}

static qs_chain_entry *new_block(draft *d, qs_chain_block *block, size_t rows, size_t columns)
{
    qs_chain_entry *entries = qs_arena_allocate(&d->arena, rows * columns, sizeof *entries);
    *block = (qs_chain_block){entries, rows, columns};
    return entries;
}

/* From text such as "1 0; 0 b", where the letters a, b, ... are the slots. */
static qs_chain_block block(draft *d, const char *text)
{
    qs_chain_block made;
    qs_chain_entry *entries = new_block(d, &made, 1, strlen(text));
    size_t count = 0;
    for (char *rest = (char *)text; *rest;) {
        if (*rest == ';' || *rest == ' ') {
            made.rows += *rest++ == ';';
        } else if (*rest >= 'a') {
            entries[count++].slot = (size_t)(*rest++ - 'a') + 1;
        } else {
            entries[count++].constant = strtod(rest, &rest);
        }
    }
    made.columns = count / made.rows;
    return made;
}

static void start_qbd(draft *d, const char *up, const char *local, const char *down)
{
    start(d, 0, 0, 1);
    d->chain.up = block(d, up);
    d->chain.local = block(d, local);
    d->down[0] = block(d, down);
    d->chain.phases = d->chain.phases0 = d->chain.up.rows;
}

static point_set points_of(const draft *d, const char *const *lines, size_t count)
{
    point_set points = points_parse("gm1", lines, count);
    points.structure.chain = &d->chain;
    return points;
}

static solution solve_at(const draft *d, const char *slots)
{
    point_set points = points_of(d, &slots, 1);
    solution solved;
    points_solve(&points, &solved);
    solved.structure = &d->structure;
    points_free(&points);
    return solved;
}

static qs_arrays distribution_of(const draft *d)
{
    point_set points = points_of(d, (const char *const[]){""}, 1);
    qs_arrays arrays = {0};
    assert_null(points_distribution(&points, &arrays));
    assert_string_equal(arrays.items[1].name, "R");
    assert_int_equal(arrays.items[1].columns, d->chain.phases);
    points_free(&points);
    return arrays;
}

static void assert_means(const draft *d, double mean_level, double p_level0, double decay_rate)
{
    solution solved = solve_at(d, "");
    assert_int_equal(solved.status, QS_OK);
    assert_close(metric(&solved, "mean_level"), mean_level, 1e-13);
    assert_close(metric(&solved, "p_level0"), p_level0, 1e-13);
    assert_close(metric(&solved, "decay_rate"), decay_rate, 1e-12);
}

static void assert_rate_matrix(draft *d, const char *text)
{
    qs_chain_block want = block(d, text);
    qs_arrays arrays = distribution_of(d);
    for (size_t i = 0; i < want.rows * want.columns; i++) {
        assert_close(arrays.items[1].values[i], want.entries[i].constant, 1e-10);
    }
    qs_arrays_free(&arrays);
}

/* ---- Known answers ---- */

TEST(jobs_leave_singly_or_in_pairs)
{
    draft d;
    start_qbd(&d, "1 0; 0 3", "-2.5 0.5; 1 -6", "0.5 0; 0 1");
    d.chain.steps_down = 2;
    d.down[1] = block(&d, "0.5 0; 0.25 0.75");
    assert_means(&d, 6.17998161927495, 0.150690387173860, 0.864196851440);
    assert_rate_matrix(&d, "0.568681668437 0.075029667148; 0.652642148843 0.698494626948");
    qs_arena_free(&d.arena);
}

TEST(erlang_service_in_two_environments)
{
    draft d;
    start_qbd(&d, "0.5 0 0 0; 0 0.5 0 0; 0 0 2 0; 0 0 0 2",
              "0 2 0.25 0; 0 0 0 0.25; 0.5 0 0 5; 0 0.5 0 0", "0 0 0 0; 2 0 0 0; 0 0 0 0; 0 0 5 0");
    d.chain.phases0 = 2;
    d.chain.local0 = block(&d, "-0.75 0.25; 0.5 -2.5");
    d.chain.up0 = block(&d, "0.5 0 0 0; 0 0 2 0");
    d.from[0] = block(&d, "0 0; 2 0; 0 0; 0 5");
    assert_means(&d, 1.66133097199432, 0.357077174625260, 0.620876853991);
    assert_rate_matrix(&d, "0.260139429299 0.193314867321 0.024345336241 0.022674053072;"
                           "0.045249807424 0.217118513508 0.008872966220 0.013152594597;"
                           "0.267563744424 0.249195758931 0.438022756695 0.300321696427;"
                           "0.113213619269 0.144551606284 0.106041455915 0.342179357486");
    qs_arena_free(&d.arena);
}

/* The paper's (14) gives -1.679 for the first entry. */
TEST(a_negative_outer_root_does_no_harm)
{
    draft d;
    start_qbd(&d, "1 0; 0 0.5", "0 0; 0 0", "0 2; 3 0");
    d.chain.local0 = block(&d, "0 1; 1 0");
    qs_arrays arrays = distribution_of(&d);
    assert_close(arrays.items[1].values[0], 0.376660, 2e-6);
    qs_arrays_free(&arrays);
    qs_arena_free(&d.arena);
}

/* The phases drift along a line and change nothing, so the level is that of an M/M/1 queue. */
TEST(idle_phases_leave_a_plain_queue)
{
    static const size_t sizes[] = {1, 2, 3, 17, 70, 512};
    for (size_t s = 0; s < QS_COUNT(sizes); s++) {
        size_t phases = sizes[s];
        draft d;
        start(&d, phases, phases, 1);
        qs_chain_entry *up = new_block(&d, &d.chain.up, phases, phases);
        qs_chain_entry *local = new_block(&d, &d.chain.local, phases, phases);
        qs_chain_entry *down = new_block(&d, &d.down[0], phases, phases);
        for (size_t i = 0; i < phases; i++) {
            up[i * phases + i].constant = 3;
            down[i * phases + i].constant = 4;
            if (i > 0) {
                local[i * phases + i - 1].constant = 0.5;
                local[(i - 1) * phases + i].constant = 50;
            }
        }
        assert_means(&d, 3, 0.25, 0.75);
        qs_arena_free(&d.arena);
    }
}

TEST(a_repeated_eigenvalue_is_found)
{
    draft d;
    start_qbd(&d, "1 0 0; 0 1 0; 0 0 1", "0 2 0; 0 0 2; 0 0 0", "1 0 0; 0 1 0; 0 0 8");
    solution solved = solve_at(&d, "");
    assert_close(metric(&solved, "decay_rate"), 2 - sqrt(3), 1e-14);
    assert_close(metric(&solved, "mean_level"), 1 / 7.0, 1e-14);
    qs_arena_free(&d.arena);
}

TEST(switching_agrees_with_its_chain)
{
    draft d;
    start_qbd(&d, "a b; 0 c", "0 0; 0 0", "d 0; e f");
    d.reward.level0 = block(&d, "2 2");
    d.reward.above = block(&d, "3 7");
    uint64_t seed = 1;
    for (int trial = 0; trial < 3000; trial++) {
        double lambda = random_log_between(&seed, 1e-9, 1e9);
        double mu1 = lambda * random_log_between(&seed, 0.01, 100);
        double mu2 = mu1 * random_log_between(&seed, 1, 1000);
        double p1 = fmin(1, random_log_between(&seed, trial % 2 ? 1e-6 : 0.1, 2));
        double p2 = fmax(0, fmin(1, random_between(&seed, -0.1, 1.1)));
        solution want =
            solve_point("switching", "lambda=%a mu1=%a mu2=%a p1=%a p2=%a c0=2 c1=3 c2=7", lambda,
                        mu1, mu2, p1, p2);
        solution got = solve_at(
            &d,
            qs_arena_format(&d.arena, "entry1=%a entry2=%a entry3=%a entry4=%a entry5=%a entry6=%a",
                            lambda * (1 - p1), lambda * p1, lambda, mu1, mu2 * p2, mu2 * (1 - p2)));
        assert_int_equal(got.status, want.status);
        if (want.status == QS_OK) {
            double rtol = 1e-11 + 1e-14 / (1 - metric(&want, "decay_rate"));
            assert_relative(metric(&got, "mean_level"), metric(&want, "mean_jobs"), rtol);
            assert_relative(metric(&got, "p_level0"), metric(&want, "p_empty"), rtol);
            assert_relative(metric(&got, "reward"), metric(&want, "power"), rtol);
            assert_relative(metric(&got, "decay_rate"), metric(&want, "decay_rate"), 1e-11);
        }
    }
    qs_arena_free(&d.arena);
}

/* ---- Random chains ---- */

typedef struct {
    uint64_t seed;
    double density, spread; /* the share of rates that are positive, and their range */
} recipe;

static qs_chain_entry *random_block(draft *d, qs_chain_block *made, size_t rows, size_t columns,
                                    recipe *r, double scale)
{
    qs_chain_entry *entries = new_block(d, made, rows, columns);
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
    start(d, phases, phases0, steps);
    random_block(d, &d->chain.up, phases, phases, r, random_log_between(&r->seed, 0.01, 2));
    random_block(d, &d->chain.up0, phases0, phases, r, 1);
    random_local(d, &d->chain.local, phases, r);
    random_local(d, &d->chain.local0, phases0, r);
    for (size_t step = 0; step < steps; step++) {
        qs_chain_entry *down = random_block(d, &d->down[step], phases, phases, r, 1);
        new_block(d, &d->from[step], phases, phases0);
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
    for (size_t i = 0; i < n * n; i++) {
        a[i] = (i % (n + 1) ? 0 : x) - r->values[i];
    }
    size_t k = 0;
    for (; k < n && a[k * n + k] > 0; k++) {
        for (size_t i = (k + 1) * n; i < n * n; i++) {
            a[i] -= i % n > k ? a[i / n * n + k] * a[k * n + i % n] / a[k * n + k] : 0;
        }
    }
    free(a);
    return k == n;
}

/* False if the chain is unstable, or its tail too long to truncate. */
static bool check_against_brute_force(const draft *d)
{
    solution solved = solve_at(d, "");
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
    qs_arrays arrays = distribution_of(d);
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

/* ---- Statuses ---- */

static qs_status status_of(draft *d)
{
    qs_status status = solve_at(d, "").status;
    qs_arena_free(&d->arena);
    return status;
}

static qs_status qbd_status(const char *up, const char *local, const char *down)
{
    draft d;
    start_qbd(&d, up, local, down);
    return status_of(&d);
}

TEST(rates_must_make_a_generator)
{
    assert_int_equal(qbd_status("1 0; 0 1", "-4 1; 1 0", "2 0; 0 2"), QS_OK);
    assert_int_equal(qbd_status("1 0; 0 1", "-4.01 1; 1 0", "2 0; 0 2"), QS_INVALID);
    assert_int_equal(qbd_status("1 0; 0 1", "4 1; 1 0", "2 0; 0 2"), QS_INVALID);
    assert_int_equal(qbd_status("1 0; 0 1", "0 1; -1e-30 0", "2 0; 1 2"), QS_INVALID);
    assert_int_equal(qbd_status("9 0; 0 9", "0 1; 1 0", "2 0; -1 2"), QS_INVALID);
    draft d;
    start_qbd(&d, "1 0; 0 1", "0 1; 1 0", "2 0; 0 2");
    d.from[0] = block(&d, "1 1; 1 0.5");
    assert_int_equal(status_of(&d), QS_INVALID);
    start_qbd(&d, "1 0; 0 1", "0 1; 1 0", "2 0; 0 2");
    d.chain.up0 = block(&d, "1 -0.5; 0 1");
    assert_int_equal(status_of(&d), QS_INVALID);
}

TEST(several_steady_states_are_invalid)
{
    assert_int_equal(qbd_status("1 0; 0 1", "0 0; 0 0", "2 0; 0 3"), QS_INVALID);
    /* The phases are joined, but level plus phase keeps its parity. */
    assert_int_equal(qbd_status("0 1; 1 0", "0 0; 0 0", "0 2; 3 0"), QS_INVALID);
    assert_int_equal(
        qbd_status("0 1 0; 0 0 1; 1 0 0", "0 0 0; 0 0 0; 0 0 0", "0 0 2; 3 0 0; 0 4 0"),
        QS_INVALID);
    /* Level 0 has a phase with no way in or out. */
    draft d;
    start_qbd(&d, "1", "0", "2");
    d.chain.phases0 = 2;
    d.chain.up0 = block(&d, "0; 1");
    d.from[0] = block(&d, "0 2");
    assert_int_equal(solve_at(&d, "").status, QS_INVALID);
    d.chain.local0 = block(&d, "0 1e-20; 0 0");
    assert_means(&d, 1, 0.5, 0.5);
    qs_arena_free(&d.arena);
}

TEST(saturation_is_approached_with_care)
{
    draft d;
    start_qbd(&d, "a 0 0; 0 a 0; 0 0 a", "0 1 0; 0 0 2; 3 0 0", "0.3 0 0; 0 0.1 0.2; 0.3 0 0");
    solution near = solve_at(&d, "entry1=0.2999997");
    assert_close(metric(&near, "mean_level"), 999999, 1e-9);
    assert_int_equal(solve_at(&d, "entry1=0.2999999999999").status, QS_FAILED);
    assert_int_equal(solve_at(&d, "entry1=0.3").status, QS_UNSTABLE);
    assert_int_equal(solve_at(&d, "entry1=inf").status, QS_INVALID);
    solution empty = solve_at(&d, "entry1=0");
    assert_close(metric(&empty, "p_level0"), 1, 0);
    assert_close(metric(&empty, "decay_rate"), 0, 0);
    qs_arena_free(&d.arena);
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
        point_set points = points_of(&d, lines, QS_COUNT(lines));
        assert_points_are_independent(&points);
        points_free(&points);
        qs_arena_free(&d.arena);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jobs_leave_singly_or_in_pairs),
        cmocka_unit_test(erlang_service_in_two_environments),
        cmocka_unit_test(a_negative_outer_root_does_no_harm),
        cmocka_unit_test(idle_phases_leave_a_plain_queue),
        cmocka_unit_test(a_repeated_eigenvalue_is_found),
        cmocka_unit_test(switching_agrees_with_its_chain),
        cmocka_unit_test(small_chains_match_the_truncated_chain),
        cmocka_unit_test(large_chains_match_the_truncated_chain),
        cmocka_unit_test(rates_must_make_a_generator),
        cmocka_unit_test(several_steady_states_are_invalid),
        cmocka_unit_test(saturation_is_approached_with_care),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
