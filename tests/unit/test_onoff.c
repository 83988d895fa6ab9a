/* The models onoff and onoff-routing. */
#include <stdlib.h>

#include "check.h"
#include "levels.h"
#include "points.h"

typedef struct {
    double lambda, mu, gamma, alpha;
    size_t k;
    size_t service_stages, setup_stages; /* of Erlang times */
} server;

static const double busy_power = 2, idle_power = 0.7, setup_power = 3, sleep_power = 0.1;
#define POWERS "busy_power=2 idle_power=0.7 setup_power=3 sleep_power=0.1"

static const char *describe(qs_arena *arena, const server *s)
{
    return qs_arena_format(arena,
                           "arrival_rate=%.17g mu=%.17g setup_rate=%.17g timeout_rate=%.17g k=%zu "
                           "service_scv=%.17g setup_scv=%.17g " POWERS,
                           s->lambda, s->mu, s->gamma, s->alpha, s->k,
                           1 / (double)s->service_stages, 1 / (double)s->setup_stages);
}

static solution solve_server(const server *s)
{
    qs_arena arena = {0};
    solution solved = solve_point("onoff", "%s", describe(&arena, s));
    qs_arena_free(&arena);
    assert_int_equal(solved.status, QS_OK);
    return solved;
}

static double maybe_extreme(uint64_t *seed, double usual, double extreme)
{
    return random_below(seed, 4) ? usual : extreme;
}

static server moderate_server(uint64_t *seed, size_t most_stages)
{
    double alpha = maybe_extreme(seed, random_log_between(seed, 0.05, 20), INFINITY);
    server s = {.mu = 1, .alpha = maybe_extreme(seed, alpha, 0)};
    s.lambda = random_between(seed, 0.05, 0.85);
    s.gamma = maybe_extreme(seed, random_log_between(seed, 0.2, 20), INFINITY);
    s.k = 1 + random_below(seed, 6);
    s.service_stages = 1 + random_below(seed, most_stages);
    s.setup_stages = 1 + random_below(seed, most_stages);
    return s;
}

static server extreme_server(uint64_t *seed)
{
    server s = moderate_server(seed, 4);
    double edge = random_log_between(seed, 1e-12, 0.5);
    s.mu = random_log_between(seed, 1e-9, 1e9);
    s.lambda = s.mu * (random_below(seed, 2) ? edge : 1 - edge);
    s.gamma *= random_log_between(seed, 1e-9, 1e9);
    s.alpha *= random_log_between(seed, 1e-9, 1e9);
    s.k = (size_t)random_log_between(seed, 1, 1e9);
    return s;
}

/* ---- The chain itself ---- */

enum { OFF, IDLE, SETUP, BUSY = SETUP + 3, PHASES = BUSY + 3, LEVELS = 600 };

static void add_level(truncated_chain *chain, const server *s, size_t jobs)
{
    size_t here = jobs * PHASES;
    size_t waking = isinf(s->gamma) ? BUSY : SETUP;
    chain_add(chain, here + OFF, here + PHASES + (jobs + 1 < s->k ? OFF : waking), s->lambda);
    if (jobs == 0) {
        chain_add(chain, IDLE, PHASES + BUSY, s->lambda);
        chain_add(chain, IDLE, OFF, isinf(s->alpha) ? 0 : s->alpha);
        return;
    }
    for (size_t stage = 0; waking == SETUP && stage < s->setup_stages; stage++) {
        size_t next = stage + 1 < s->setup_stages ? SETUP + stage + 1 : BUSY;
        chain_add(chain, here + SETUP + stage, here + PHASES + SETUP + stage, s->lambda);
        chain_add(chain, here + SETUP + stage, here + next, s->gamma * (double)s->setup_stages);
    }
    size_t served = jobs > 1 ? here - PHASES + BUSY : isinf(s->alpha) ? OFF : IDLE;
    for (size_t stage = 0; stage < s->service_stages; stage++) {
        size_t next = stage + 1 < s->service_stages ? here + BUSY + stage + 1 : served;
        chain_add(chain, here + BUSY + stage, here + PHASES + BUSY + stage, s->lambda);
        chain_add(chain, here + BUSY + stage, next, s->mu * (double)s->service_stages);
    }
}

static truncated_chain brute_force(const server *s)
{
    truncated_chain chain = chain_create(LEVELS * PHASES, 2 * PHASES);
    for (size_t jobs = 0; jobs < LEVELS; jobs++) {
        add_level(&chain, s, jobs);
    }
    chain_solve(&chain);
    return chain;
}

TEST(erlang_times_match_the_truncated_chain)
{
    static const char *const names[] = {"p_off", "p_idle", "p_setup", "p_busy"};
    static const size_t starts[] = {OFF, IDLE, SETUP, BUSY, PHASES};
    const double powers[] = {sleep_power, idle_power, setup_power, busy_power};
    uint64_t seed = 1;
    for (int trial = 0; trial < 60; trial++) {
        server s = moderate_server(&seed, 3);
        truncated_chain chain = brute_force(&s);
        solution solved = solve_server(&s);
        double power = 0, jobs_power = 0;
        for (size_t mode = 0; mode < QS_COUNT(names); mode++) {
            double share = 0;
            for (size_t jobs = 0; jobs < LEVELS; jobs++) {
                double mass = chain_mass(&chain, jobs * PHASES + starts[mode],
                                         starts[mode + 1] - starts[mode]);
                share += mass;
                jobs_power += (double)jobs * powers[mode] * mass;
            }
            power += powers[mode] * share;
            assert_close(metric(&solved, names[mode]), share, 1e-11);
        }
        assert_close(metric(&solved, "mean_jobs"), chain_mean_level(&chain, PHASES), 1e-11);
        assert_close(metric(&solved, "power"), power, 1e-11);
        assert_close(metric(&solved, "jobs_power"), jobs_power, 1e-11);
        assert_close(metric(&solved, "cycle_rate"), s.lambda * chain.probability[OFF], 1e-11);
        chain_free(&chain);
    }
}

TEST(the_distribution_matches_the_truncated_chain)
{
    uint64_t seed = 2;
    qs_arena arena = {0};
    for (int trial = 0; trial < 60; trial++) {
        server s = moderate_server(&seed, 1);
        truncated_chain chain = brute_force(&s);
        qs_arrays arrays = {0};
        assert_null(distribution_of_point("onoff", describe(&arena, &s), &arrays));
        assert_lists_levels(&arrays, &chain, PHASES);
        qs_arrays_free(&arrays);
        chain_free(&chain);
    }
    qs_arena_free(&arena);
}

static bool has_distribution(const char *line)
{
    qs_arrays arrays = {0};
    const char *reason = distribution_of_point("onoff", line, &arrays);
    qs_arrays_free(&arrays);
    return reason == NULL;
}

TEST(the_distribution_needs_exponential_times_where_they_matter)
{
    assert_false(has_distribution("lambda=0.5 mu=1 gamma=1 service_scv=2"));
    assert_false(has_distribution("lambda=0.5 mu=1 gamma=1 setup_scv=2"));
    assert_true(has_distribution("lambda=0.5 mu=1 gamma=inf setup_scv=2"));
    assert_true(has_distribution("lambda=0.5 mu=1 gamma=1 setup_scv=2 alpha=0 k=1000000000"));
    assert_false(has_distribution("lambda=0.5 mu=1 gamma=1 k=1000000000"));
}

/* ---- The whole range ---- */

TEST(identities_hold_at_extreme_rates)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 3000; trial++) {
        server s = extreme_server(&seed);
        solution solved = solve_server(&s);
        for (size_t m = 0; m < solved.model->metric_count; m++) {
            assert_true(solved.metrics[m] >= 0 && isfinite(solved.metrics[m]));
        }
        double cycles = metric(&solved, "cycle_rate");
        double resting = metric(&solved, "p_off") + metric(&solved, "p_idle");
        assert_relative(resting + metric(&solved, "p_setup"), (s.mu - s.lambda) / s.mu, 1e-14);
        assert_relative(metric(&solved, "p_setup"), cycles / s.gamma, 1e-14);
        assert_relative(metric(&solved, "p_off"), cycles * (double)s.k / s.lambda, 1e-14);
        if (s.alpha > 0) {
            assert_relative(metric(&solved, "p_idle"), cycles / s.alpha, 1e-14);
        }
        server slower = s;
        slower.lambda /= 1024, slower.mu /= 1024, slower.gamma /= 1024, slower.alpha /= 1024;
        solution scaled = solve_server(&slower);
        assert_relative(metric(&scaled, "response_time"), 1024 * metric(&solved, "response_time"),
                        0);
        assert_relative(metric(&scaled, "power"), metric(&solved, "power"), 0);
    }
}

TEST(a_server_that_stays_on_is_a_plain_queue)
{
    solution solved = solve_point("onoff", "lambda=3 mu=4 gamma=0.1 alpha=-0 k=9 service_scv=5");
    assert_close(metric(&solved, "mean_jobs"), 0.75 + 0.75 * 0.75 * 6 / 0.5, 1e-15);
    assert_close(metric(&solved, "power"), 0.75 + 0.25 * 0.6, 1e-15);
    assert_false(signbit(metric(&solved, "cycle_rate")));
    assert_int_equal(solve_point("onoff", "lambda=4 mu=4 gamma=1").status, QS_UNSTABLE);
}

/* The true values at a point where Theorem 3 prints 2.744838, and (13) 2.445428. */
TEST(the_misprinted_formulas_are_corrected)
{
    solution solved = solve_point("onoff", "lambda=0.5 mu=1 gamma=0.3 alpha=0.7 k=3");
    assert_close(metric(&solved, "mean_jobs"), 3.002950, 1e-6);
    assert_close(metric(&solved, "jobs_power"), 2.724189, 1e-6);
}

/* ---- Routing ---- */

TEST(routing_adds_two_servers)
{
    static const char *const names[] = {"mean_jobs", "power", "cycle_rate"};
    uint64_t seed = 4;
    for (int trial = 0; trial < 300; trial++) {
        server one = moderate_server(&seed, 1), two = moderate_server(&seed, 1);
        two.gamma = one.gamma;
        double lambda = one.lambda + two.lambda;
        solution both =
            solve_point("onoff-routing",
                        "lambda=%.17g p=%.17g mu=1 gamma=%.17g k1=%zu k2=%zu "
                        "timeout_rate1=%.17g timeout_rate2=%.17g " POWERS,
                        lambda, one.lambda / lambda, one.gamma, one.k, two.k, one.alpha, two.alpha);
        solution first = solve_server(&one), second = solve_server(&two);
        for (size_t m = 0; m < QS_COUNT(names); m++) {
            assert_close(metric(&both, names[m]),
                         metric(&first, names[m]) + metric(&second, names[m]), 1e-13);
        }
        assert_close(metric(&both, "response_time") * lambda, metric(&both, "mean_jobs"), 1e-15);
    }
}

static solution route(double p, double alpha1)
{
    return solve_point("onoff-routing",
                       "lambda=0.5 mu=1 gamma=1 p=%g k1=5 timeout_rate1=%g timeout_rate2=0 " POWERS,
                       p, alpha1);
}

TEST(an_unused_server_is_not_the_limit_of_a_rarely_used_one)
{
    solution unused = route(0, 1), rarely_used = route(1e-200, 1), unused_and_on = route(0, 0);
    double other_power = 0.5 * busy_power + 0.5 * idle_power;
    assert_close(metric(&unused, "mean_jobs"), 1, 1e-15);
    assert_close(metric(&rarely_used, "mean_jobs"), 1 + (5 - 1) / 2.0, 1e-15);
    assert_close(metric(&unused, "power"), other_power + sleep_power, 1e-15);
    assert_close(metric(&rarely_used, "power"), other_power + sleep_power, 1e-15);
    assert_close(metric(&unused_and_on, "power"), other_power + idle_power, 1e-15);
}

TEST(points_are_independent)
{
    enum { COUNT = 70 };
    uint64_t seed = 5;
    qs_arena arena = {0};
    const char *servers[COUNT], *policies[COUNT], *routes[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        server s = extreme_server(&seed);
        s.lambda *= i % 7 ? 1 : 2;
        servers[i] = describe(&arena, &s);
        policies[i] = qs_arena_format(&arena, "lambda=1 mu=3 gamma=2 alpha=%g k=%zu", s.alpha, s.k);
        routes[i] = qs_arena_format(&arena, "lambda=%g mu=1 gamma=2 p=%g timeout_rate1=%g k2=%zu",
                                    0.02 * (double)i, (double)(i % 5) / 4, s.alpha, s.k);
    }
    point_set sets[] = {points_parse("onoff", servers, COUNT),
                        points_parse("onoff", policies, COUNT),
                        points_parse("onoff-routing", routes, COUNT)};
    for (size_t i = 0; i < QS_COUNT(sets); i++) {
        assert_points_are_independent(&sets[i]);
        points_free(&sets[i]);
    }
    qs_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(erlang_times_match_the_truncated_chain),
        cmocka_unit_test(the_distribution_matches_the_truncated_chain),
        cmocka_unit_test(the_distribution_needs_exponential_times_where_they_matter),
        cmocka_unit_test(identities_hold_at_extreme_rates),
        cmocka_unit_test(a_server_that_stays_on_is_a_plain_queue),
        cmocka_unit_test(the_misprinted_formulas_are_corrected),
        cmocka_unit_test(routing_adds_two_servers),
        cmocka_unit_test(an_unused_server_is_not_the_limit_of_a_rarely_used_one),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
