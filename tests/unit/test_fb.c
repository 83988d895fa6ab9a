/* The fb model. */
#include "base/buffer.h"
#include "check.h"
#include "solvers/numerics/fb_extended.h"
#include "two_queues.h"

#define PAPER "mu1=5 mu2=1 q=0.1 "

enum { MOST_LEVELS = 300 };

typedef struct {
    traffic offered; /* at speed 1 */
    size_t levels;
    double speeds[MOST_LEVELS + 1];
    double exponent;
} server;

static const char *describe(qs_arena *arena, const server *s)
{
    qs_buffer text = {0};
    qs_buffer_print(&text, "%s K=%zu s_max=%.17g alpha=%.17g", traffic_text(arena, &s->offered),
                    s->levels, s->speeds[s->levels], s->exponent);
    for (size_t n = 0; n < s->levels; n++) {
        qs_buffer_print(&text, " s%zu=%.17g", n, s->speeds[n]);
    }
    const char *point = qs_arena_format(arena, "%s", text.bytes);
    qs_buffer_free(&text);
    return point;
}

static solution solve_server(const server *s)
{
    qs_arena arena = {0};
    solution solved = solve_ok("fb", describe(&arena, s));
    qs_arena_free(&arena);
    return solved;
}

static double load_of(const server *s)
{
    return traffic_work(&s->offered) / s->speeds[s->levels];
}

/* What rounding the rates can do to 1 - load. */
static double tolerance_for(const server *s)
{
    return 1e-12 + 2e-15 / (1 - load_of(s));
}

/* Speeds that rise, scatter, stop now and then, or are fast and then slow. */
static server extreme_server(uint64_t *seed, size_t most_levels)
{
    server s = {.levels = (size_t)random_log_between(seed, 1, (double)most_levels + 1)};
    double top = s.speeds[s.levels] = random_log_between(seed, 1e-3, 1e3);
    s.offered = extreme_traffic(seed, top * extreme_load(seed, 1e-9));
    s.exponent = random_below(seed, 2) ? random_between(seed, 0, 4) : 2;
    size_t shape = random_below(seed, 4);
    for (size_t n = 0; n < s.levels; n++) {
        const double shapes[] = {(double)n / (double)s.levels, random_log_between(seed, 1e-9, 1e3),
                                 (double)random_below(seed, 4) / 2, 2 * n < s.levels ? 100 : 1e-6};
        s.speeds[n] = top * shapes[shape];
    }
    return s;
}

static void serve(const void *system, size_t i, size_t j, double effort[2])
{
    const server *s = system;
    double speed = s->speeds[i + j < s->levels ? i + j : s->levels];
    effort[0] = i > 0 ? speed : 0;
    effort[1] = i == 0 && j > 0 ? speed : 0;
}

TEST(metrics_and_distribution_match_the_truncated_chain)
{
    enum { PHASES = 64 };
    uint64_t seed = 1;
    qs_arena arena = {0};
    for (size_t trial = 0; trial < 30; trial++) {
        server s = {moderate_traffic(&seed, random_between(&seed, 0.05, 0.55)), 1 + trial % 6};
        s.exponent = random_between(&seed, 1, 3);
        for (size_t n = 0; n < s.levels; n++) {
            s.speeds[n] = random_below(&seed, 6) ? random_log_between(&seed, 0.02, 3) : 0;
        }
        s.speeds[s.levels] = 1.5;
        truncated_chain chain = two_queue_chain(&s.offered, serve, &s, PHASES);
        assert_matches_chain("fb", describe(&arena, &s), &s.offered, &chain, PHASES);
        double power = 0;
        for (size_t n = 0; n <= s.levels; n++) {
            power += pow(s.speeds[n], s.exponent) *
                     chain_mass(&chain, n * PHASES, n < s.levels ? PHASES : chain.states);
        }
        solution solved = solve_server(&s);
        assert_relative(metric(&solved, "power"), power, 1e-12);
        assert_relative(metric(&solved, "p_empty"), chain.probability[0], 1e-12);
        chain_free(&chain);
    }
    qs_arena_free(&arena);
}

TEST(long_distributions_have_the_right_mean)
{
    assert_distribution_has_mean("fb", PAPER "arrival_rate=3.32 K=8");
    assert_distribution_has_mean("fb", PAPER "arrival_rate=3 K=256");
    assert_distribution_has_mean("fb", "arrival_rate=0.95 mu1=1 mu2=50 q=1 K=3");
    assert_distribution_has_mean("fb",
                                 "arrival_rate=2 mu1=100 mu2=0.01 q=0.001 K=40 s7=0 s30=1e-80");
    qs_arrays arrays = {0};
    assert_non_null(distribution_of_point("fb", "arrival_rate=0.9999999 mu1=1 mu2=1 q=0", &arrays));
    qs_arrays_free(&arrays);
}

TEST(doubles_agree_with_extended_precision)
{
    uint64_t seed = 2;
    qs_workspace workspace = {0};
    for (int trial = 0; trial < 3000; trial++) {
        server s = extreme_server(&seed, trial % 10 ? 8 : MOST_LEVELS);
        qs_fb_point point = {s.offered.lambda, s.offered.mu1, s.offered.mu2, s.offered.q,
                             s.exponent,       s.levels,      s.speeds};
        qs_fb_means want;
        assert_int_equal(qs_fb_extended_means(&point, &workspace, 0, &want), QS_OK);
        solution got = solve_server(&s);
        assert_relative(metric(&got, "mean_foreground"), want.foreground, tolerance_for(&s));
        assert_relative(metric(&got, "mean_background"), want.background, tolerance_for(&s));
        assert_relative(metric(&got, "response_time"), want.response_time, tolerance_for(&s));
        assert_relative(metric(&got, "power"), want.power, tolerance_for(&s));
        assert_relative(metric(&got, "p_empty") + 1e-200, want.p_empty + 1e-200, tolerance_for(&s));
    }
    qs_workspace_free(&workspace);
}

TEST(the_mean_speed_is_the_offered_work)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 1000; trial++) {
        server s = extreme_server(&seed, MOST_LEVELS);
        s.speeds[0] = 0;
        s.exponent = 1;
        solution solved = solve_server(&s);
        assert_relative(metric(&solved, "power"), traffic_work(&s.offered), 1e-12);
    }
}

TEST(the_most_levels_keep_their_accuracy)
{
    static const char *const points[] = {PAPER "arrival_rate=3 K=2048",
                                         "arrival_rate=0.9 mu1=1 mu2=1 q=0 K=1024",
                                         "arrival_rate=0.45 mu1=1 mu2=1 q=1 K=1024"};
    for (size_t i = 0; i < QS_COUNT(points); i++) {
        solution solved = solve_point("fb", "%s alpha=1", points[i]);
        assert_relative(metric(&solved, "power"), 0.9, 1e-12);
    }
}

TEST(a_constant_speed_is_mg1)
{
    static const char *const pairs[][2] = {
        {"fb", "mean_jobs"}, {"fcfs", "mean_jobs_fcfs"}, {"las", "mean_jobs_las"}};
    uint64_t seed = 4;
    qs_arena arena = {0};
    for (int trial = 0; trial < 500; trial++) {
        server s = extreme_server(&seed, 20);
        double top = s.speeds[s.levels];
        for (size_t n = 0; n < s.levels; n++) {
            s.speeds[n] = top;
        }
        solution solved = solve_server(&s);
        traffic at_top = {s.offered.lambda, s.offered.mu1 * top, s.offered.mu2 * top, s.offered.q};
        for (size_t i = 0; i < QS_COUNT(pairs); i++) {
            solution plain =
                solve_point("mg1", "%s discipline=%s", traffic_text(&arena, &at_top), pairs[i][0]);
            assert_relative(metric(&solved, pairs[i][1]), metric(&plain, "mean_jobs"),
                            tolerance_for(&s));
        }
        assert_relative(metric(&solved, "p_empty"), 1 - load_of(&s), tolerance_for(&s));
    }
    qs_arena_free(&arena);
}

TEST(the_unit_of_time_does_not_matter)
{
    for (int levels = 1; levels <= 5; levels++) {
        solution usual = solve_point("fb", PAPER "arrival_rate=2.5 K=%d", levels);
        for (int e = -300; e <= 300; e += 50) {
            solution scaled = solve_point("fb", "arrival_rate=2.5e%d mu1=5e%d mu2=1e%d q=0.1 K=%d",
                                          e, e, e, levels);
            assert_relative(metric(&scaled, "mean_jobs"), metric(&usual, "mean_jobs"), 1e-13);
            assert_relative(metric(&scaled, "mean_jobs_las"), metric(&usual, "mean_jobs_las"),
                            1e-11);
            assert_relative(metric(&scaled, "response_time") * pow(10, e),
                            metric(&usual, "response_time"), 1e-13);
        }
    }
}

TEST(no_answer_is_given_where_no_digit_would_be_right)
{
    assert_int_equal(solve_point("fb", PAPER "arrival_rate=3.333333333333333").status, QS_UNSTABLE);
    assert_int_equal(solve_point("fb", PAPER "arrival_rate=3.3333333333").status, QS_OK);
    assert_int_equal(solve_point("fb", PAPER "arrival_rate=1 s_max=10 alpha=400").status,
                     QS_FAILED);
}

static double paper_cost(double lambda, int levels, double s1, double s2)
{
    solution solved = solve_point("fb", PAPER "lambda=%g K=%d s1=%g s2=%g", lambda, levels, s1, s2);
    return metric(&solved, "mean_jobs") + 20 * metric(&solved, "power");
}

TEST(figures_6_and_7)
{
    static const double costs[] = {17.7101, 17.2195, 16.8498, 16.6029, 16.4735,
                                   16.4535, 16.5343, 16.7075, 16.9651, 17.3};
    for (size_t i = 0; i < QS_COUNT(costs); i++) {
        assert_true(fabs(paper_cost(2.5, 2, (double)(i + 1) / 10, 1) - costs[i]) < 5e-5);
    }
    assert_close(paper_cost(0.5, 1, 1, 1), 3.171895, 1e-6);
    assert_close(paper_cost(0.5, 2, 0.3398, 1), 2.028433, 1e-6);
    assert_close(paper_cost(0.5, 3, 0.2941, 0.4310), 1.754108, 1e-6);
    assert_close(paper_cost(3, 3, 0.7032, 0.9497), 23.631640, 1e-6);
}

static void assert_independent(const char *const *lines, size_t count)
{
    point_set points = points_parse("fb", lines, count);
    assert_points_are_independent(&points);
    points_free(&points);
}

TEST(points_are_independent)
{
    enum { COUNT = 100 };
    uint64_t seed = 5;
    qs_arena arena = {0};
    const char *lines[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        server s = extreme_server(&seed, i % 4 ? 5 : 100);
        s.offered.lambda *= i % 7 ? 1 : 3;
        lines[i] = describe(&arena, &s);
    }
    assert_independent(lines, COUNT);

    /* A sweep of policies, and one in which the default speeds move. */
    for (int levels = 2; levels <= 5; levels++) {
        for (size_t i = 0; i < COUNT; i++) {
            lines[i] = qs_arena_format(&arena, PAPER "lambda=2 K=%d alpha=%g s1=%zue-2", levels,
                                       levels / 2.0 + 0.5, i);
        }
        assert_independent(lines, COUNT);
        for (size_t i = 0; i < COUNT; i++) {
            lines[i] = qs_arena_format(&arena, PAPER "lambda=2 K=%d s0=%zue-2", levels, i);
        }
        assert_independent(lines, COUNT);
    }
    qs_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(metrics_and_distribution_match_the_truncated_chain),
        cmocka_unit_test(long_distributions_have_the_right_mean),
        cmocka_unit_test(doubles_agree_with_extended_precision),
        cmocka_unit_test(the_mean_speed_is_the_offered_work),
        cmocka_unit_test(the_most_levels_keep_their_accuracy),
        cmocka_unit_test(a_constant_speed_is_mg1),
        cmocka_unit_test(the_unit_of_time_does_not_matter),
        cmocka_unit_test(no_answer_is_given_where_no_digit_would_be_right),
        cmocka_unit_test(figures_6_and_7),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
