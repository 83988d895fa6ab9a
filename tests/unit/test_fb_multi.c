/* The fb-multi model. */
#include <omp.h>
#include <time.h>

#include "check.h"
#include "two_queues.h"

#define PAPER "mu1=1 mu2=0.2 q=0.1 "

typedef struct {
    traffic offered;
    size_t servers, threshold, group;
} farm;

static const char *describe(qs_arena *arena, const farm *f)
{
    return qs_arena_format(arena, "%s m=%zu K=%zu group=%zu", traffic_text(arena, &f->offered),
                           f->servers, f->threshold, f->group);
}

static solution solve_farm(const farm *f)
{
    qs_arena arena = {0};
    solution solved = solve_ok("fb-multi", describe(&arena, f));
    qs_arena_free(&arena);
    return solved;
}

static farm extreme_farm(uint64_t *seed, size_t most_servers)
{
    size_t m = (size_t)random_log_between(seed, 1, (double)most_servers + 1);
    double load = extreme_load(seed, 1e-4);
    load *= load < 1e-2 ? random_log_between(seed, 1e-8, 1) : 1;
    farm f = {extreme_traffic(seed, (double)m * load), m};
    f.threshold = random_below(seed, m);
    f.group = 1 + random_below(seed, m + 1);
    return f;
}

static double tolerance_for(const farm *f)
{
    return 1e-12 + 1e-14 / (1 - traffic_work(&f->offered) / (double)f->servers);
}

static double servers_on(const farm *f, size_t jobs)
{
    double group = (double)f->group;
    return jobs > f->threshold ? fmin((double)f->servers, group * ceil((double)jobs / group)) : 0;
}

static void serve(const void *system, size_t i, size_t j, double effort[2])
{
    double on = servers_on(system, i + j);
    effort[0] = fmin((double)i, on);
    effort[1] = fmin((double)j, on - effort[0]);
}

static void assert_matches_brute_force(const farm *f, size_t phases)
{
    qs_arena arena = {0};
    truncated_chain chain = two_queue_chain(&f->offered, serve, f, phases);
    assert_matches_chain("fb-multi", describe(&arena, f), &f->offered, &chain, phases);
    double power = 0;
    double started = 0;
    for (size_t n = 0; n * phases < chain.states; n++) {
        power += servers_on(f, n) * chain_mass(&chain, n * phases, phases);
        started +=
            (servers_on(f, n + 1) - servers_on(f, n)) * chain_mass(&chain, n * phases, phases);
    }
    solution solved = solve_farm(f);
    assert_relative(metric(&solved, "power"), power, 1e-12);
    assert_relative(metric(&solved, "cycle_rate"), f->offered.lambda * started, 1e-12);
    chain_free(&chain);
    qs_arena_free(&arena);
}

TEST(metrics_and_distribution_match_the_truncated_chain)
{
    static const size_t sizes[] = {1, 2, 3, 7, 20, 40};
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 18; trial++) {
        size_t m = sizes[trial % QS_COUNT(sizes)];
        farm f = {moderate_traffic(&seed, (double)m * random_between(&seed, 0.1, 0.45)), m};
        f.threshold = random_below(&seed, m);
        f.group = 1 + random_below(&seed, m + 1);
        assert_matches_brute_force(&f, m + 64);
    }
}

/* Few jobs arrive in even the longer phase, so a small chain is enough. */
TEST(stiff_rates_match_the_truncated_chain)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 150; trial++) {
        farm f = extreme_farm(&seed, 20);
        f.offered.lambda =
            fmin(f.offered.mu1, f.offered.mu2) * random_log_between(&seed, 1e-4, 0.1);
        assert_matches_brute_force(&f, f.servers + 22);
    }
}

TEST(long_distributions_have_the_right_mean)
{
    assert_distribution_has_mean("fb-multi", PAPER "arrival_rate=6.66 m=10 K=4");
    assert_distribution_has_mean("fb-multi", PAPER "arrival_rate=60 m=100 K=70");
    assert_distribution_has_mean("fb-multi", "arrival_rate=2.7 mu1=1 mu2=100 q=1 m=3");
    assert_distribution_has_mean("fb-multi", "arrival_rate=2.9 mu1=1 mu2=1 q=0 m=3 K=2");
}

TEST(servers_that_are_never_idle_draw_the_offered_work)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 600; trial++) {
        farm f = extreme_farm(&seed, 50);
        if (trial % 2) {
            f.threshold = f.servers - 1;
        } else {
            f.group = 1;
        }
        solution solved = solve_farm(&f);
        assert_relative(metric(&solved, "power"), traffic_work(&f.offered), 1e-12);
        assert_true(metric(&solved, "mean_jobs") >= (double)f.threshold * (1 - 1e-14));
        assert_true(f.offered.q > 0 || metric(&solved, "mean_background") == 0);
    }
}

static double mmm_jobs(double work, size_t servers)
{
    double blocked = 1;
    for (size_t n = 1; n <= servers; n++) {
        blocked = work * blocked / ((double)n + work * blocked);
    }
    double load = work / (double)servers;
    return work + blocked / (1 - load * (1 - blocked)) * load / (1 - load);
}

TEST(without_a_threshold_the_foreground_is_mmm)
{
    uint64_t seed = 4;
    for (int trial = 0; trial < 400; trial++) {
        farm f = extreme_farm(&seed, 50);
        f.threshold = 0;
        solution solved = solve_farm(&f);
        assert_relative(metric(&solved, "mean_foreground"),
                        mmm_jobs(f.offered.lambda / f.offered.mu1, f.servers), tolerance_for(&f));
    }
}

TEST(one_server_is_fb)
{
    uint64_t seed = 5;
    qs_arena arena = {0};
    for (int trial = 0; trial < 1000; trial++) {
        farm f = extreme_farm(&seed, 1);
        solution got = solve_farm(&f);
        solution want = solve_point("fb", "%s", traffic_text(&arena, &f.offered));
        assert_relative(metric(&got, "mean_background"), metric(&want, "mean_background"),
                        tolerance_for(&f));
        assert_relative(metric(&got, "cycle_rate"), f.offered.lambda * metric(&want, "p_empty"),
                        tolerance_for(&f));
    }
    qs_arena_free(&arena);
}

TEST(no_answer_is_given_that_cannot_be_checked)
{
    assert_int_equal(solve_point("fb-multi", PAPER "lambda=6.666666666666 m=10").status, QS_FAILED);
    assert_int_equal(solve_point("fb-multi", PAPER "lambda=1e-200 m=10").status, QS_FAILED);
    assert_int_equal(solve_point("fb-multi", PAPER "lambda=1 m=10 K=1e300").status, QS_INVALID);
    assert_int_equal(solve_point("fb-multi", "lambda=1 mu1=1 mu2=1e-320 q=0 m=2").status, QS_OK);
}

TEST(figure_10)
{
    static const double costs[] = {18.1064, 18.0797, 18.0069, 17.8838, 17.7452,
                                   17.6535, 17.6734, 17.8583, 18.2561, 18.9225};
    for (size_t k = 0; k < QS_COUNT(costs); k++) {
        solution solved = solve_point("fb-multi", PAPER "lambda=5 m=10 K=%zu", k);
        assert_true(fabs(metric(&solved, "mean_jobs") + metric(&solved, "power") - costs[k]) <
                    5e-5);
    }
}

TEST(points_are_independent)
{
    enum { FARMS = 8, COUNT = 80 };
    uint64_t seed = 6;
    farm farms[FARMS];
    for (size_t i = 0; i < FARMS; i++) {
        farms[i] = extreme_farm(&seed, i % 2 ? 8 : 70);
    }
    farms[0].offered.lambda *= 1e15;
    qs_arena arena = {0};
    const char *lines[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        farm f = farms[i / 3 % FARMS];
        f.threshold = random_below(&seed, f.servers + 1);
        f.group = 1 + random_below(&seed, f.servers);
        lines[i] = describe(&arena, &f);
    }
    point_set points = points_parse("fb-multi", lines, COUNT);
    assert_points_are_independent(&points);
    points_free(&points);
    qs_arena_free(&arena);
}

/* The processor time of `count` batches of one point, in which K rises from 0. */
static double time_thresholds(size_t count)
{
    point_set points = points_parse("fb-multi", (const char *[]){"K=0 " PAPER "lambda=32 m=64"}, 1);
    qs_solver *solver = points_solver(&points, 0);
    double status[QS_BLOCK];
    double *metrics[MOST_METRICS] = {0};
    clock_t start = clock();
    for (size_t k = 0; k < count; k++) {
        ((double *)points.columns[0].values)[0] = (double)k;
        qs_solver_run(solver, 1, points.columns, metrics, status);
        assert_true(status[0] == QS_OK);
    }
    double spent = (double)(clock() - start);
    qs_solver_free(solver);
    points_free(&points);
    return spent;
}

TEST(thresholds_in_separate_batches_share_one_pass)
{
    double one = INFINITY;
    double all = INFINITY;
    for (int repeat = 0; repeat < 5; repeat++) {
        one = fmin(one, time_thresholds(1));
        all = fmin(all, time_thresholds(64));
    }
    assert_true(all < 3 * one);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(metrics_and_distribution_match_the_truncated_chain),
        cmocka_unit_test(stiff_rates_match_the_truncated_chain),
        cmocka_unit_test(long_distributions_have_the_right_mean),
        cmocka_unit_test(servers_that_are_never_idle_draw_the_offered_work),
        cmocka_unit_test(without_a_threshold_the_foreground_is_mmm),
        cmocka_unit_test(one_server_is_fb),
        cmocka_unit_test(no_answer_is_given_that_cannot_be_checked),
        cmocka_unit_test(figure_10),
        cmocka_unit_test(points_are_independent),
        cmocka_unit_test(thresholds_in_separate_batches_share_one_pass),
    };
    omp_set_num_threads(1); /* BLAS is serial, as in a sweep */
    return cmocka_run_group_tests(tests, NULL, NULL);
}
