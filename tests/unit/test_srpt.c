/* The SRPT model against a truncated chain, high-precision values and its identities. */
#include <stdio.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "check.h"
#include "points.h"
#include "srpt_chain.h"

static const char *const names[METRICS] = {"mean_tasks", "power", "p_empty", "p_top_speed",
                                           "largest_job_time"};

/* The caller frees it. */
static char *describe(const server *s)
{
    qs_buffer text = {0};
    qs_buffer_print(&text, "lambda=%.17g K=%zu mu_max=%.17g method=%s", s->lambda, s->levels,
                    s->mu[s->levels], s->approx ? "approx" : "exact");
    for (size_t m = 1; m < s->levels; m++) {
        qs_buffer_print(&text, " mu%zu=%.17g", m, s->mu[m]);
    }
    if (s->geometric_mean > 0) {
        qs_buffer_print(&text, " mean_size=%.17g max_size=%zu", s->geometric_mean, s->largest);
        return text.bytes;
    }
    qs_buffer_print(&text, " sizes=%zu:%.17g", s->largest, s->q[s->largest]);
    for (size_t size = 1; size < s->largest; size++) {
        if (s->q[size] > 0) {
            qs_buffer_print(&text, ",%zu:%.17g", size, s->q[size]);
        }
    }
    return text.bytes;
}

static solution solve(const server *s)
{
    char *text = describe(s);
    solution solved = solve_point("srpt", "%s", text);
    if (solved.status != QS_OK) {
        fail_msg("%s is %s", text, qs_status_name(solved.status));
    }
    free(text);
    return solved;
}

static double moment(const server *s, double exponent)
{
    double sum = 0;
    for (size_t size = 1; size <= s->largest; size++) {
        sum += s->q[size] * pow((double)size, exponent);
    }
    return sum;
}

/* Geometric sizes or a table with gaps, and lower rates from `slowest` to `fastest` times
 * the top. */
static server random_server(uint64_t *seed, size_t levels, size_t largest, double load,
                            double slowest, double fastest)
{
    server s = {.levels = levels, .largest = largest};
    if (random_below(seed, 2)) {
        s.geometric_mean = 1 + (double)largest * random_log_between(seed, 0.02, 3);
    }
    double total = 0;
    for (size_t size = 1; size <= largest; size++) {
        if (s.geometric_mean > 0) {
            s.q[size] = pow(1 - 1 / s.geometric_mean, (double)size - 1);
        } else if (size == largest || random_below(seed, largest + 2) < 3) {
            s.q[size] = random_log_between(seed, 1e-2, 1);
        }
        total += s.q[size];
    }
    for (size_t size = 1; size <= largest; size++) {
        s.q[size] /= total;
    }
    s.mu[levels] = random_log_between(seed, 1e-9, 1e9);
    for (size_t m = 1; m < levels; m++) {
        s.mu[m] = s.mu[levels] * random_log_between(seed, slowest, fastest);
    }
    s.lambda = load * s.mu[levels] / moment(&s, 1);
    return s;
}

static double random_load(uint64_t *seed)
{
    double small = random_log_between(seed, 1e-3, 0.5);
    return random_below(seed, 2) ? small : 1 - small;
}

/* Probabilities are held to the rule of the reference values, and the rest to `rtol` alone. */
static void assert_metric(const solution *got, size_t m, double want, double rtol)
{
    double unit = m == P_EMPTY || m == P_TOP_SPEED ? 1 : want;
    check_close(metric(got, names[m]) / unit, want / unit, rtol, names[m], __FILE__, __LINE__);
}

static void assert_metrics(const solution *got, const double want[METRICS], double rtol)
{
    for (size_t m = 0; m < METRICS; m++) {
        assert_metric(got, m, want[m], rtol);
    }
}

/* ---- The paper's chain ---- */

static qs_arrays distributions(const server *s)
{
    char *text = describe(s);
    qs_arrays arrays = {0};
    const char *reason = distribution_of_point("srpt", text, &arrays);
    free(text);
    assert_int_equal(arrays.count, reason ? 1 : 2);
    assert_string_equal(arrays.items[0].name, "level_probabilities");
    assert_int_equal(arrays.items[0].count, s->levels);
    assert_int_equal(arrays.count, s->levels == 1 || (s->levels == 2 && !s->approx) ? 2 : 1);
    return arrays;
}

static void assert_distributions(const server *s, const brute_force *want)
{
    qs_arrays arrays = distributions(s);
    for (size_t level = 1; level <= s->levels; level++) {
        assert_close(arrays.items[0].values[level - 1],
                     want->jobs[level] + (level == 1 ? want->jobs[0] : 0), 1e-11);
    }
    if (arrays.count == 2) {
        const qs_array *tasks = &arrays.items[1];
        assert_string_equal(tasks->name, "distribution");
        assert_in_range(tasks->count, 2, QUEUED);
        double left = 1;
        for (size_t n = 0; n < tasks->count; n++) {
            assert_close(tasks->values[n], want->tasks[n], 1e-11);
            left -= want->tasks[n];
        }
        assert_true(left < QS_DISTRIBUTION_TAIL);
    }
    qs_arrays_free(&arrays);
}

TEST(the_exact_method_matches_the_truncated_chain)
{
    const size_t largest[MOST_LEVELS + 1] = {[2] = 6, 5, 4, 3, 3, 2, 2};
    uint64_t seed = 1;
    for (size_t levels = 2; levels <= MOST_LEVELS; levels++) {
        for (int trial = 0; trial < (levels == 2 ? 30 : 4); trial++) {
            double load = random_between(&seed, 0.2, 1) / (double)largest[levels];
            server s = random_server(&seed, levels, largest[levels], load, 0.03, 3);
            brute_force want = srpt_by_brute_force(&s);
            solution got = solve(&s);
            assert_metrics(&got, want.metrics, 1e-11);
            assert_distributions(&s, &want);
        }
    }
}

TEST(jobs_of_one_task_make_a_birth_death_chain_by_both_methods)
{
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 70; trial++) {
        server s =
            random_server(&seed, 2 + trial % 7, 1, random_between(&seed, 0.01, 0.6), 0.01, 5);
        s.approx = trial % 2;
        brute_force want = srpt_by_brute_force(&s);
        solution got = solve(&s);
        assert_metrics(&got, want.metrics, 1e-11);
        assert_distributions(&s, &want);
    }
}

TEST(a_long_distribution_has_the_right_sum_and_mean)
{
    uint64_t seed = 3;
    for (size_t trial = 0; trial < 40; trial++) {
        server s = random_server(&seed, 1 + trial % 2, 1 + random_below(&seed, 200),
                                 random_between(&seed, 0.01, 0.95), 1e-6, 10);
        solution got = solve(&s);
        qs_arrays arrays = distributions(&s);
        long double sum = 0;
        long double mean = 0;
        for (size_t n = 0; n < arrays.items[1].count; n++) {
            sum += arrays.items[1].values[n];
            mean += arrays.items[1].values[n] * (double)n;
        }
        assert_close((double)sum, 1, QS_DISTRIBUTION_TAIL);
        assert_metric(&got, MEAN_TASKS, (double)mean, 1e-8);
        qs_arrays_free(&arrays);
    }
    qs_arrays arrays = {0};
    assert_non_null(
        distribution_of_point("srpt", "lambda=0.9999999 K=1 mu_max=1 sizes=1:1", &arrays));
    qs_arrays_free(&arrays);
}

/* ---- The whole range ---- */

typedef struct {
    const char *point;
    double metrics[METRICS];
} known_point;

/* From the ladder with polynomials in z that are never cut short, in 400 bits or more. */
TEST(large_cases_match_high_precision)
{
    static const known_point known[] = {
        {"K=8 mu1=3 mu2=4 mu3=5 mu4=5.5 mu5=6 mu6=6.5 mu7=6.8 mu_max=7 "
         "lambda=1 mean_size=5 max_size=50",
         {45.7559530687328, 26.4600980216397, 0.0116201911443264, 0.0210832868445937,
          18.9756857557421}},
        {"K=8 mu1=3 mu2=4 mu3=5 mu4=5.5 mu5=6 mu6=6.5 mu7=6.8 mu_max=7 "
         "lambda=1 mean_size=5 max_size=50 method=approx",
         {45.7659690124635, 26.4594693074771, 0.0116169915490406, 0.0206939592012986,
          18.9796444824195}},
        {"K=8 mu1=3 mu2=4 mu3=5 mu4=5.5 mu5=6 mu6=6.5 mu7=6.8 mu_max=7 "
         "lambda=0.115 sizes=60:1",
         {2315.54080317204, 47.7701565206198, 0.000147972945341588, 0.898384136617937,
          6385.34831257307}},
        {"K=4 mu1=0.12 mu2=0.31 mu3=0.8 mu_max=1 lambda=0.125 sizes=1:0.75,28:0.25",
         {464.227225125467, 0.953943984108705, 2.60424654900007e-07, 0.916430153357313,
          25850.6416086748}},
        {"K=3 mu1=3 mu2=6 mu_max=7 lambda=0.05 mean_size=100 max_size=1000",
         {433.669849474715, 29.6282390318372, 0.0538445142983825, 0.298466261460594,
          96.6326757438437}},
        {"K=5 mu1=2.6e-5 mu2=7e-3 mu3=0.017 mu4=0.029 mu_max=1 "
         "lambda=0.82 mean_size=1.16 max_size=47",
         {103.295516052024, 0.949785032489397, 1.25439046907607e-270, 0.949742777044354,
          1.54803108914952e+63}},
        {"K=5 mu1=2.6e-5 mu2=7e-3 mu3=0.017 mu4=0.029 mu_max=1 "
         "lambda=0.82 mean_size=1.16 max_size=47 method=approx",
         {105.645185208789, 0.949784881918897, 1.70647531486825e-275, 0.949742619295162,
          1.13770804185625e+68}},
        {"K=5 mu1=40 mu2=0.1 mu3=2e-3 mu4=0.5 mu_max=1 lambda=0.01 mean_size=3 max_size=12",
         {9.18152591814068, 1123.71735144156, 0.701810475402558, 0.000271895347912361,
          42.4632868037227}},
        {"K=5 mu1=1 mu2=1 mu3=0.0001 mu4=1 mu_max=1 lambda=1e-5 mean_size=3 max_size=6",
         {5.2467837568966e-05, 0.999999999949417, 0.999975774385513, 6.68788453589492e-21,
          2.42259578234774}},
    };
    for (size_t i = 0; i < QS_COUNT(known); i++) {
        solution got = solve_point("srpt", "%s", known[i].point);
        assert_metrics(&got, known[i].metrics, 1e-10);
    }
}

/* Fast levels beneath a very slow one magnify rounding errors. The values are found as above. */
TEST(a_point_that_rounding_spoils_is_never_ok)
{
    static const known_point known[] = {
        {"K=5 mu1=1 mu2=1 mu3=1 mu4=1e-8 mu_max=1 lambda=1e-5 mean_size=1.1 max_size=3",
         {1.20401050447108e-05, 0.999999999166845, 0.999989021723236, 9.13763361591756e-15,
          1.09783873081882}},
        {"K=7 mu1=1 mu2=1 mu3=1 mu4=1 mu5=1 mu6=1e-10 mu_max=1 "
         "lambda=3e-5 mean_size=2.5 max_size=3",
         {7.84275563944153e-05, 0.999999860819212, 0.999949656737579, 6.98778055633138e-12,
          1.67816404444465}},
        {"K=8 mu1=1 mu2=1 mu3=1 mu4=1 mu5=1 mu6=1e-6 mu7=1e-5 mu_max=1 "
         "lambda=0.0025 mean_size=1.4 max_size=3",
         {20.9058045714223, 0.00497501199731272, 0.00166406659258381, 0.00330540070087875,
          239803.952167317}},
        {"K=5 mu1=1 mu2=1 mu3=1e-08 mu4=1 mu_max=1 lambda=1e-5 mean_size=3 max_size=6",
         {17.9793853302755, 3.20477699460518e-05, 7.83220571569967e-06, 3.74426337675079e-10,
          12767567018.5465}},
    };
    for (size_t i = 0; i < QS_COUNT(known); i++) {
        solution got = solve_point("srpt", "%s", known[i].point);
        if (got.status != QS_FAILED) {
            assert_metrics(&got, known[i].metrics, 1e-9);
        }
    }
    const char *const hopeless[] = {"lambda=0.5 mu1=1e12 mu_max=1",
                                    "lambda=1e-200 mu1=1 mu_max=1e200",
                                    "lambda=0.1 mu1=1e-320 mu_max=1"};
    for (size_t i = 0; i < QS_COUNT(hopeless); i++) {
        assert_int_equal(solve_point("srpt", "%s sizes=1:1", hopeless[i]).status, QS_FAILED);
    }
}

TEST(equal_rates_make_a_queue_with_batch_arrivals)
{
    uint64_t seed = 4;
    for (size_t trial = 0; trial < 80; trial++) {
        size_t levels = 1 + trial % MOST_LEVELS;
        double load = random_load(&seed);
        size_t largest = 1 + random_below(&seed, LARGEST / (levels * levels));
        server s = random_server(&seed, levels, largest, load, 1, 1);
        s.approx = random_below(&seed, 2);
        solution got = solve(&s);
        double triangular = (moment(&s, 1) + moment(&s, 2)) / 2;
        assert_metric(&got, MEAN_TASKS, load / moment(&s, 1) * triangular / (1 - load), 1e-10);
        assert_metric(&got, POWER, pow(s.mu[levels], 2), 1e-10);
        assert_metric(&got, P_EMPTY, 1 - load, 1e-10);
    }
}

/* This ties each K to the one below, and so the ladder to the recursion for K = 2. */
TEST(a_further_level_at_the_top_rate_changes_nothing)
{
    uint64_t seed = 5;
    for (size_t trial = 0; trial < 140; trial++) {
        size_t levels = 1 + trial % (MOST_LEVELS - 1);
        size_t largest = 1 + random_below(&seed, LARGEST / (levels * levels));
        server s = random_server(&seed, levels, largest, random_load(&seed), 0.1, 1.5);
        solution fewer = solve(&s);
        s.mu[levels + 1] = s.mu[levels];
        s.levels++;
        solution more = solve(&s);
        for (size_t m = 0; m < METRICS; m++) {
            if (m != P_TOP_SPEED) {
                assert_metric(&more, m, metric(&fewer, names[m]), 1e-9);
            }
        }
        if (levels > 1) {
            qs_arrays arrays = distributions(&s);
            const double *top_two = arrays.items[0].values + levels - 1;
            assert_metric(&fewer, P_TOP_SPEED, top_two[0] + top_two[1], 1e-9);
            qs_arrays_free(&arrays);
        }
    }
}

TEST(the_largest_sizes_work)
{
    const char *point = "lambda=2e-4 mu1=3 mu2=7 mu_max=7 mean_size=2e4 max_size=100000";
    solution two = solve_point("srpt", "%s K=2", point);
    solution three = solve_point("srpt", "%s K=3", point);
    assert_metric(&three, MEAN_TASKS, metric(&two, "mean_tasks"), 1e-10);
    assert_metric(&three, LARGEST_JOB_TIME, metric(&two, "largest_job_time"), 1e-10);

    /* Beyond 200 tasks these sizes are too rare to count, and beyond 1,000 to be held in
     * a double. */
    point = "lambda=1 K=3 mu1=1 mu2=2 mu_max=3 mean_size=2";
    solution cut = solve_point("srpt", "%s max_size=200", point);
    solution whole = solve_point("srpt", "%s max_size=100000", point);
    assert_metrics(&whole, cut.metrics, 1e-12);
}

TEST(rising_rates_always_give_sensible_metrics)
{
    uint64_t seed = 6;
    for (size_t trial = 0; trial < 400; trial++) {
        size_t levels = 2 + trial % (MOST_LEVELS - 1);
        double load = random_load(&seed);
        server s = random_server(&seed, levels, 1 + random_below(&seed, 200 / levels), load, 1, 1);
        s.approx = trial % 2;
        solution fastest = solve(&s);
        for (size_t m = levels - 1; m > 0; m--) {
            s.mu[m] =
                s.mu[m + 1] * random_log_between(&seed, pow(1e-6, 1.0 / (double)(levels - 1)), 1);
        }
        solution got = solve(&s);
        assert_true(metric(&got, "mean_tasks") > metric(&fastest, "mean_tasks") * (1 - 1e-12));
        assert_true(metric(&got, "power") < metric(&fastest, "power") * (1 + 1e-12));
        assert_true(metric(&got, "power") > pow(load * s.mu[levels], 2));
        assert_true(metric(&got, "p_empty") >= 0 && metric(&got, "p_empty") < 1 - load + 1e-12);
        assert_true(metric(&got, "p_top_speed") >= 0 && metric(&got, "p_top_speed") < load);
        assert_true(metric(&got, "largest_job_time") > 0);
    }
}

TEST(a_load_of_one_is_unstable)
{
    const char *point = "lambda=1 K=3 mu1=9 mu2=9 sizes=1:0.75,17:0.25";
    assert_int_equal(solve_point("srpt", "%s mu_max=5", point).status, QS_UNSTABLE);
    assert_int_equal(solve_point("srpt", "%s mu_max=5 method=approx", point).status, QS_UNSTABLE);
    assert_int_equal(solve_point("srpt", "%s mu_max=5.000001", point).status, QS_OK);
}

/* Runs of neighbours that share their sizes, with or without their roots, between others. */
TEST(points_are_independent)
{
    enum { POINTS = 240 };
    char *lines[POINTS];
    uint64_t seed = 7;
    server s = {0};
    for (size_t i = 0; i < POINTS; i++) {
        if (i == 0 || random_below(&seed, 12) == 0) {
            s = random_server(&seed, 2 + random_below(&seed, i % 2 ? 7 : 1),
                              1 + random_below(&seed, 30), 0.5, 0.01, 2);
            s.geometric_mean = s.geometric_mean > 0 || i % 3 ? 4 : 0;
        }
        s.approx ^= random_below(&seed, 12) == 0;
        if (random_below(&seed, 3) == 0) {
            s.lambda = s.mu[s.levels] * (double)(1 + random_below(&seed, 4)) / 15;
        }
        s.mu[1] = s.mu[s.levels] * random_log_between(&seed, i % 5 ? 0.05 : 1e-12, 2);
        server point = s;
        point.levels = random_below(&seed, 20) ? s.levels : s.levels - 1;
        lines[i] = describe(&point);
    }
    point_set points = points_parse("srpt", (const char *const *)lines, POINTS);
    assert_points_are_independent(&points);
    points_free(&points);
    for (size_t i = 0; i < POINTS; i++) {
        free(lines[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_exact_method_matches_the_truncated_chain),
        cmocka_unit_test(jobs_of_one_task_make_a_birth_death_chain_by_both_methods),
        cmocka_unit_test(a_long_distribution_has_the_right_sum_and_mean),
        cmocka_unit_test(large_cases_match_high_precision),
        cmocka_unit_test(a_point_that_rounding_spoils_is_never_ok),
        cmocka_unit_test(equal_rates_make_a_queue_with_batch_arrivals),
        cmocka_unit_test(a_further_level_at_the_top_rate_changes_nothing),
        cmocka_unit_test(the_largest_sizes_work),
        cmocka_unit_test(rising_rates_always_give_sensible_metrics),
        cmocka_unit_test(a_load_of_one_is_unstable),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
