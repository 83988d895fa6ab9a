#include "check.h"
#include "levels.h"
#include "points.h"

typedef struct {
    double lambda, mu, gamma;
    size_t m;
} farm;

static const double busy_power = 2, setup_power = 3, sleep_power = 0.1;
#define RATES "lambda=%.17g mu=%.17g gamma=%.17g busy_power=2 setup_power=3 sleep_power=0.1"

static const char *describe(qs_arena *arena, const farm *f)
{
    return qs_arena_format(arena, RATES " m=%zu", f->lambda, f->mu, f->gamma, f->m);
}

static solution solve_farm(farm f)
{
    solution solved = solve_point("onoff-multi", RATES " m=%zu", f.lambda, f.mu, f.gamma, f.m);
    assert_int_equal(solved.status, QS_OK);
    return solved;
}

static farm extreme_farm(uint64_t *seed, double most_servers)
{
    farm f = {.m = (size_t)random_log_between(seed, 1, most_servers + 1)};
    double edge = random_log_between(seed, 1e-9, 1);
    const double loads[] = {edge, 1 - edge, random_between(seed, 0.01, 0.99)};
    f.mu = random_log_between(seed, 1e-9, 1e9);
    f.lambda = f.mu * (double)f.m * loads[random_below(seed, QS_COUNT(loads))];
    f.gamma = random_below(seed, 8) ? f.mu * random_log_between(seed, 1e-12, 1e12) : INFINITY;
    return f;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* The phase is the number of busy servers. */
static truncated_chain brute_force(const farm *f, size_t levels)
{
    size_t phases = f->m + 1;
    truncated_chain chain = chain_create(levels * phases, phases + 1);
    for (size_t jobs = 0; jobs < levels; jobs++) {
        for (size_t busy = 0; busy <= least(jobs, f->m); busy++) {
            size_t here = jobs * phases + busy;
            chain_add(&chain, here, here + phases, f->lambda);
            chain_add(&chain, here, here + 1, (double)(least(jobs, f->m) - busy) * f->gamma);
            if (busy > 0) {
                chain_add(&chain, here, here - phases - (jobs == busy), (double)busy * f->mu);
            }
        }
    }
    chain_solve(&chain);
    return chain;
}

static void check_against_brute_force(farm f, size_t levels)
{
    truncated_chain chain = brute_force(&f, levels);
    double setups = 0, off = 0, cycles = 0, power = 0, jobs_power = 0;
    for (size_t at = 0; at < chain.states; at++) {
        size_t jobs = at / (f.m + 1), busy = at % (f.m + 1);
        double on = (double)least(jobs, f.m), weight = chain.probability[at];
        double drawn = busy_power * (double)busy + setup_power * (on - (double)busy) +
                       sleep_power * ((double)f.m - on);
        setups += weight * (on - (double)busy);
        off += weight * ((double)f.m - on);
        cycles += jobs == busy ? weight * (double)busy * f.mu : 0;
        power += weight * drawn;
        jobs_power += weight * drawn * (double)jobs;
    }
    solution solved = solve_farm(f);
    assert_relative(metric(&solved, "mean_jobs"), chain_mean_level(&chain, f.m + 1), 1e-12);
    assert_relative(metric(&solved, "p_setup") * (double)f.m, setups, 1e-12);
    assert_relative(metric(&solved, "p_off") * (double)f.m, off, 1e-12);
    assert_relative(metric(&solved, "cycle_rate"), cycles, 1e-12);
    assert_relative(metric(&solved, "power"), power, 1e-12);
    assert_relative(metric(&solved, "jobs_power"), jobs_power, 1e-12);
    qs_arena arena = {0};
    qs_arrays arrays = {0};
    assert_null(distribution_of_point("onoff-multi", describe(&arena, &f), &arrays));
    assert_lists_levels(&arrays, &chain, f.m + 1);
    qs_arrays_free(&arrays);
    qs_arena_free(&arena);
    chain_free(&chain);
}

TEST(small_farms_match_the_truncated_chain)
{
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 60; trial++) {
        farm f = {.mu = random_log_between(&seed, 0.1, 10), .m = 1 + trial % 12};
        f.lambda = f.mu * (double)f.m * random_between(&seed, 0.01, 0.9);
        f.gamma = f.lambda * random_log_between(&seed, 0.1, 100);
        check_against_brute_force(f, 1000);
    }
}

TEST(large_farms_match_the_truncated_chain)
{
    check_against_brute_force((farm){20, 1, 0.05, 30}, 2000);
    check_against_brute_force((farm){50, 1, 0.3, 80}, 500);
}

TEST(one_server_is_onoff)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 2000; trial++) {
        farm f = extreme_farm(&seed, 1);
        solution got = solve_farm(f);
        solution want = solve_point("onoff", RATES, f.lambda, f.mu, f.gamma);
        for (size_t m = 0; m < got.model->metric_count; m++) {
            assert_relative(got.metrics[m], metric(&want, got.model->metrics[m].name), 1e-13);
        }
    }
}

TEST(instant_setups_give_erlangs_formula)
{
    static const farm farms[] = {{0.3, 1, INFINITY, 2}, {1000, 1, INFINITY, 1024}};
    for (size_t i = 0; i < QS_COUNT(farms); i++) {
        double m = (double)farms[i].m, load = farms[i].lambda, blocked = 1;
        for (size_t servers = 1; servers <= farms[i].m; servers++) {
            blocked = load * blocked / ((double)servers + load * blocked);
        }
        double waits = m * blocked / (m - load * (1 - blocked));
        solution solved = solve_farm(farms[i]);
        assert_relative(metric(&solved, "mean_jobs"), load + waits * load / (m - load), 1e-12);
        assert_relative(metric(&solved, "cycle_rate"), load * (1 - waits), 1e-12);
        assert_relative(metric(&solved, "p_setup"), 0, 0);
    }
}

/* The solver never uses the fact that the busy servers carry the load, so this checks every row. */
static void assert_servers_add_up(farm f)
{
    solution solved = solve_farm(f);
    double slack = ((double)f.m * f.mu - f.lambda) / ((double)f.m * f.mu);
    assert_true(metric(&solved, "p_setup") >= 0 && metric(&solved, "p_off") >= 0);
    assert_relative(metric(&solved, "p_setup") + metric(&solved, "p_off"), slack, 1e-11);
    assert_true(metric(&solved, "response_time") * f.mu >= 1 - 1e-11);
}

TEST(the_servers_add_up_on_the_whole_range)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 400; trial++) {
        assert_servers_add_up(extreme_farm(&seed, 1024));
    }
    assert_servers_add_up((farm){9000, 1, 0.01, 10000});
    assert_int_equal(solve_point("onoff-multi", "lambda=0.3 mu=0.1 m=3 gamma=1").status,
                     QS_UNSTABLE);
}

TEST(points_are_independent)
{
    uint64_t seed = 4;
    qs_arena arena = {0};
    const char *lines[60];
    for (size_t i = 0; i < QS_COUNT(lines); i++) {
        farm f = i < 8 ? (farm){50 * (double)(i + 1), 1, 2, 400} : extreme_farm(&seed, 6);
        f.lambda *= i % 11 ? 1 : 3;
        lines[i] = describe(&arena, &f);
    }
    point_set points = points_parse("onoff-multi", lines, QS_COUNT(lines));
    assert_points_are_independent(&points);
    points_free(&points);
    qs_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_farms_match_the_truncated_chain),
        cmocka_unit_test(large_farms_match_the_truncated_chain),
        cmocka_unit_test(one_server_is_onoff),
        cmocka_unit_test(instant_setups_give_erlangs_formula),
        cmocka_unit_test(the_servers_add_up_on_the_whole_range),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
