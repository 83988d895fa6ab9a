/* The simulators against the exact solvers, with which they share no mathematics. */
#include <stdio.h>
#include <string.h>

#include "check.h"
#include "points.h"
#include "simulate/coxian.h"
#include "simulate/simulate.h"

typedef struct {
    const char *model, *line;
} example;

typedef struct {
    qs_simulation simulated;
    solution exact;
} comparison;

static comparison compare(example point, qs_effort effort)
{
    point_set points = points_parse(point.model, &point.line, 1);
    comparison both;
    points_solve(&points, &both.exact);
    assert_int_equal(both.exact.status, QS_OK);
    qs_solver *solver = points_solver(&points, 0);
    qs_batch batch = qs_solver_view(solver, 1, points.columns);
    effort.threads = effort.threads ? effort.threads : 1;
    qs_error error;
    assert_true(qs_simulate(&(qs_subject){points.model, &batch}, &effort, &both.simulated, &error));
    qs_solver_free(solver);
    points_free(&points);
    return both;
}

static const qs_estimate *estimate(const comparison *both, const char *name)
{
    size_t m = 0;
    while (strcmp(both->exact.model->metrics[m].name, name) != 0) {
        m++;
    }
    return &both->simulated.metrics[m];
}

/* Two halfwidths are four standard errors; the last check keeps the first from being idle. */
static void assert_near(const qs_estimate *got, double want, const char *what, const char *where)
{
    double halfwidth = qs_halfwidth(got);
    if (!(fabs(got->mean - want) <= 2 * halfwidth + 1e-13 && halfwidth <= 0.06 * fabs(want))) {
        fail_msg("%s at %s: simulated %g +- %g, exact %g", what, where, got->mean, halfwidth, want);
    }
}

/* ---- Means ---- */

static const example examples[] = {
    {"fb", "lambda=2 mu1=5 mu2=1 q=0.1 K=3 s0=0.1 s_max=1.1 alpha=3"},
    {"fb", "lambda=2 mu1=5 mu2=2 q=0.3 K=4 s2=0 s3=1.5"},
    {"fb", "lambda=1 mu1=2 mu2=1 q=0 K=3 s1=0"},
    {"mg1", "lambda=1.2 phases=3 mu1=5 mu2=3 mu3=1 q1=0.6 q2=0.2 discipline=fcfs"},
    {"mg1", "lambda=1.2 phases=3 mu1=5 mu2=3 mu3=1 q1=0.6 q2=0.2 discipline=ps"},
    {"mg1", "lambda=1.2 phases=3 mu1=5 mu2=3 mu3=1 q1=0.6 q2=0.2 discipline=las"},
    {"mg1", "lambda=1.2 phases=3 mu1=5 mu2=3 mu3=1 q1=0.6 q2=0.2 discipline=srpt"},
    {"mg1", "lambda=1.2 phases=3 mu1=5 mu2=3 mu3=1 q1=0.6 q2=0.2 discipline=fb"},
    {"mg1", "lambda=0.3 mu1=1 mu2=1 q=1 discipline=las"},
    {"fb-multi", "lambda=2 mu1=1 mu2=0.5 q=0.3 m=6 K=2"},
    {"fb-multi", "lambda=3 mu1=1 mu2=2 q=1 m=7 K=1 group=3"},
    {"srpt", "lambda=0.9 K=2 mu1=3 mu_max=7 mean_size=5 max_size=50 method=exact"},
    {"srpt", "lambda=0.8 K=4 mu1=2 mu2=9 mu3=4 mu_max=7 sizes=1:0.75,17:0.25 method=exact"},
    {"srpt", "lambda=1 K=1 mu_max=400 sizes=100:0.5,300:0.5 method=exact power_exponent=3"},
    {"retrial", "retrials=linear lambda=1 mu=1 nu=0.5 alpha=0.5 beta=1 phi=1 psi=0.6"},
    {"retrial", "retrials=constant lambda=1 mu=2 nu=2 sigma=2.5"},
    {"retrial", "retrials=constant lambda=1 mu=1 nu=1 alpha=1 beta=0 psi=0.5"},
    {"onoff", "lambda=0.5 mu=1 gamma=0.3 alpha=0.7 k=3 service_scv=3 setup_scv=0 sleep_power=0.2"},
    {"onoff", "lambda=0.5 mu=1 gamma=0.5 service_scv=0.25 setup_scv=4"},
    {"onoff", "lambda=0.6 mu=1 gamma=inf k=4"},
    {"onoff-routing", "lambda=1 mu=1 gamma=0.3 p=0.4 k1=3 timeout_rate2=0.2"},
    {"onoff-routing", "lambda=0.5 mu=1 gamma=1 p=1 k2=5 sleep_power=0.1"},
    {"onoff-routing", "lambda=0.5 mu=1 gamma=1 p=0 timeout_rate1=0"},
    {"onoff-multi", "lambda=3 mu=1 m=5 setup_rate=0.5 setup_power=0.8 sleep_power=0.1"},
    {"onoff-multi", "lambda=2 mu=1 m=3 setup_rate=inf"},
    {"switching", "lambda=0.4 mu1=0.36 mu2=0.77 p1=0.7 p2=0.3 c0=1 c1=2 c2=5"},
    {"switching", "lambda=0.2 mu1=0.36 mu2=0.77 p1=0 p2=0.3 c0=1 c1=2 c2=5"},
};

static void assert_agreement(const comparison *both, const char *where)
{
    assert_string_equal(both->simulated.doubt, "");
    assert_false(both->simulated.is_approximate);
    for (size_t m = 0; m < both->simulated.metric_count; m++) {
        const char *name = qs_metric_at(both->exact.model, both->exact.structure, m).name;
        if (strcmp(name, "decay_rate") == 0) {
            assert_int_equal(both->simulated.metrics[m].quality, QS_ABSENT);
        } else {
            assert_int_not_equal(both->simulated.metrics[m].quality, QS_ABSENT);
            assert_near(&both->simulated.metrics[m], both->exact.metrics[m], name, where);
        }
    }
}

TEST(every_metric_of_every_model_agrees_with_its_solver)
{
    for (size_t i = 0; i < QS_COUNT(examples); i++) {
        comparison both = compare(examples[i], (qs_effort){.jobs = 300000, .seed = i});
        assert_agreement(&both, examples[i].line);
        qs_simulation_free(&both.simulated);
    }
}

/* A chain needs a spec, and so is tested through the program. */
TEST(no_model_lacks_an_example)
{
    for (size_t m = 0; m < qs_model_count(); m++) {
        size_t slots;
        bool found = qs_model_chain_slots(qs_model_at(m), &slots);
        for (size_t i = 0; i < QS_COUNT(examples); i++) {
            found |= strcmp(examples[i].model, qs_model_at(m)->name) == 0;
        }
        if (!found) {
            fail_msg("%s needs a simulator, and an example here", qs_model_at(m)->name);
        }
    }
}

TEST(the_simulator_has_room_for_every_phase)
{
    const qs_model *mg1 = qs_model_find("mg1");
    assert_true(mg1->parameters[qs_parameter_index(mg1, "phases")].range.high <=
                QS_WORKLOAD_PHASES);
}

/* 800 intervals that each cover with probability 0.95 fall in this range 997 times in 1,000. */
TEST(intervals_cover_the_exact_value_about_95_times_in_100)
{
    const struct {
        example point;
        const char *metric;
    } cases[] = {
        {{"fb", "lambda=1.8 mu1=5 mu2=1 q=0.1 K=3"}, "mean_jobs"},
        {{"mg1", "lambda=1.8 mu1=5 mu2=1 q=0.1 discipline=las"}, "response_time"},
        {{"retrial", "retrials=linear lambda=1 mu=1 nu=1 alpha=1 beta=1"}, "power"},
        {{"onoff", "lambda=0.5 mu=1 gamma=0.3 alpha=0.7 k=3"}, "cycle_rate"},
    };
    size_t covered = 0;
    for (size_t seed = 0; seed < 800; seed++) {
        const char *name = cases[seed % 4].metric;
        comparison both =
            compare(cases[seed % 4].point,
                    (qs_effort){.jobs = 30000, .seed = seed, .wanted = (bool[MOST_METRICS]){0}});
        const qs_estimate *got = estimate(&both, name);
        covered += fabs(got->mean - metric(&both.exact, name)) <= qs_halfwidth(got);
        qs_simulation_free(&both.simulated);
    }
    print_message("%zu of 800 intervals cover\n", covered);
    assert_in_range(covered, 741, 778);
}

TEST(a_seed_gives_the_same_bits_on_any_number_of_threads)
{
    qs_effort effort = {.jobs = 20000, .seed = 7, .percentiles = true};
    comparison alone = compare(examples[0], effort);
    for (effort.threads = 2; effort.threads <= 5; effort.threads += 3) {
        comparison shared = compare(examples[0], effort);
        for (size_t m = 0; m < alone.simulated.metric_count; m++) {
            assert_true(shared.simulated.metrics[m].mean == alone.simulated.metrics[m].mean);
            assert_true(shared.simulated.metrics[m].error == alone.simulated.metrics[m].error);
        }
        assert_true(shared.simulated.percentiles[2].mean == alone.simulated.percentiles[2].mean);
        qs_simulation_free(&shared.simulated);
    }
    qs_simulation_free(&alone.simulated);
}

/* ---- Percentiles ---- */

/* Each is M/M/1 in order of arrival, whose response time is exponential with rate 2 - 1. */
TEST(percentiles_are_those_of_the_mm1_queue)
{
    const example queues[] = {
        {"fb", "lambda=1 mu1=2 mu2=1 q=0"},
        {"mg1", "lambda=1 phases=1 mu1=2 discipline=fcfs"},
        {"fb-multi", "lambda=1 mu1=2 mu2=1 q=0 m=1"},
        {"srpt", "lambda=1 K=1 mu_max=2 sizes=1:1 method=exact"},
        {"onoff", "lambda=1 mu=2 gamma=1 alpha=0"},
        {"onoff-routing", "lambda=2 mu=2 gamma=inf p=0.5"},
        {"onoff-multi", "lambda=1 mu=2 m=1 setup_rate=inf"},
        {"switching", "lambda=1 mu1=2 mu2=2 p1=0.5 p2=0.5 c0=0 c1=1 c2=1"},
    };
    for (size_t i = 0; i < QS_COUNT(queues); i++) {
        comparison both =
            compare(queues[i], (qs_effort){.jobs = 200000, .seed = i, .percentiles = true});
        for (size_t p = 0; p < QS_PERCENTILES; p++) {
            assert_near(&both.simulated.percentiles[p], -log(1 - qs_percentiles[p].share),
                        qs_percentiles[p].name, queues[i].line);
        }
        qs_simulation_free(&both.simulated);
    }
}

/* In M/M/2 at rates 1 and 1, a job waits with probability 1/3, for a time of rate 1. */
TEST(percentiles_follow_each_job_among_several_servers)
{
    comparison both = compare((example){"fb-multi", "lambda=1 mu1=1 mu2=1 q=0 m=2"},
                              (qs_effort){.jobs = 200000, .percentiles = true});
    for (size_t p = 0; p < QS_PERCENTILES; p++) {
        double time = 1;
        for (size_t step = 0; step < 50; step++) {
            time = log((1 + time / 3) / (1 - qs_percentiles[p].share));
        }
        assert_near(&both.simulated.percentiles[p], time, qs_percentiles[p].name, "M/M/2");
    }
    qs_simulation_free(&both.simulated);
}

TEST(a_short_fixed_service_keeps_its_digits_among_long_gaps)
{
    comparison both =
        compare((example){"onoff", "lambda=1e-9 mu=3e8 gamma=1 alpha=0 service_scv=0"},
                (qs_effort){.jobs = 10000, .percentiles = true});
    assert_close(3e8 * estimate(&both, "response_time")->mean, 1, 1e-12);
    assert_close(3e8 * both.simulated.percentiles[0].mean, 1, 1e-3);
    qs_simulation_free(&both.simulated);
}

TEST(there_are_no_percentiles_without_an_order_of_service)
{
    comparison both = compare((example){"retrial", "retrials=constant lambda=1 mu=1 nu=1"},
                              (qs_effort){.jobs = 1000, .percentiles = true});
    assert_int_equal(both.simulated.percentiles[0].quality, QS_ABSENT);
    qs_simulation_free(&both.simulated);
}

/* ---- Runs that are too short ---- */

/* All but the first two would look steady, with a narrow interval far from the truth. */
TEST(a_run_that_is_too_short_says_so)
{
    const example traps[] = {
        {"fb", "lambda=3.3 mu1=5 mu2=1 q=0.1"},
        {"onoff", "lambda=0.5 mu=1 gamma=1 k=700"},
        {"fb", "lambda=1 mu1=5 mu2=5 q=1e-9 K=3 s2=0"},
        {"fb", "lambda=1 mu1=2 mu2=1 q=0 K=5 s1=1e3 s2=1e3 s3=1e3 s4=1e-12"},
        {"fb", "lambda=0.998 mu1=1 mu2=1000 q=1 K=32 s0=10"},
        {"srpt", "lambda=1 mu1=1e-9 mu_max=7 mean_size=5 max_size=50 method=exact"},
        {"fb", "lambda=0.24 mu1=1 mu2=1.7 q=0.0008 K=3 s2=0"},
        {"srpt", "lambda=0.17 mu1=0.008 mu_max=1 sizes=1:0.9999997,71:0.0000003 method=exact"},
        {"mg1", "lambda=1 mu1=5 mu2=1e-4 q=1e-8 discipline=fcfs"},
        {"fb-multi", "lambda=1 mu1=5 mu2=1e-8 q=1e-8 m=4"},
        {"srpt", "lambda=1 K=1 mu_max=3 sizes=1:0.9999999,1000:0.0000001 method=exact"},
        {"retrial", "retrials=linear lambda=1 mu=1 nu=1 alpha=1e-4 beta=1e-7"},
        {"retrial", "retrials=linear lambda=1 mu=1e8 nu=1e-8"},
        {"onoff", "lambda=0.5 mu=1 gamma=1e-4 alpha=1e-8"},
        {"onoff", "lambda=0.5 mu=1 gamma=1 setup_scv=1e8"},
        {"onoff-routing", "lambda=0.5 mu=1 gamma=1 p=1e-9 k1=5"},
        {"switching", "lambda=0.2 mu1=0.36 mu2=0.77 p1=1e-9 p2=1e-9 c0=1 c1=2 c2=5"},
    };
    for (size_t i = 0; i < QS_COUNT(traps); i++) {
        comparison both = compare(traps[i], (qs_effort){.jobs = 100000});
        if (!*both.simulated.doubt) {
            fail_msg("no doubt about %s", traps[i].line);
        }
        assert_int_equal(both.simulated.metrics[0].quality, QS_UNSETTLED);
        qs_simulation_free(&both.simulated);
    }
}

/* ---- The papers' experiments, with their lengths of run ---- */

static comparison three_phases(const char *phases, double arrival_rate)
{
    char line[128];
    snprintf(line, sizeof line, "phases=3 discipline=fb-merged %s lambda=%g", phases, arrival_rate);
    comparison both = compare((example){"mg1", line}, (qs_effort){.jobs = 1000000});
    assert_true(both.simulated.is_approximate);
    solution exact =
        solve_point("mg1", "phases=3 discipline=fb %s lambda=%g", phases, arrival_rate);
    assert_near(estimate(&both, "mean_jobs"), metric(&exact, "mean_jobs"), "mean_jobs", line);
    return both;
}

/* Marin and Mitrani, Figs 8 and 9: merging two phases loses nothing in the first, and gives too
 * few jobs in the second. */
TEST(three_phases_are_approximated_as_the_paper_found)
{
    const double fig8[] = {1.5, 1.8, 2.1};
    const double fig9[] = {0.5, 1, 1.5};
    for (size_t i = 0; i < 3; i++) {
        comparison both = three_phases("mu1=5 mu2=1 mu3=0.5 q1=0.1 q2=0.5", fig8[i]);
        assert_near(estimate(&both, "mean_jobs"), metric(&both.exact, "mean_jobs"), "merged", "8");
        qs_simulation_free(&both.simulated);
        both = three_phases("mu1=5 mu2=3 mu3=3 q1=0.6 q2=0.8", fig9[i]);
        const qs_estimate *jobs = estimate(&both, "mean_jobs");
        assert_true(metric(&both.exact, "mean_jobs") < jobs->mean - 2 * qs_halfwidth(jobs));
        qs_simulation_free(&both.simulated);
    }
}

/* Marin, Mitrani, Elahi and Williamson, Fig. 4: the approximate cost is within 1% of the simulated
 * one, and both are least at mu1 = 3. */
TEST(three_levels_of_srpt_are_approximated_as_the_paper_found)
{
    int best = 0;
    double least = INFINITY;
    for (int mu1 = 1; mu1 <= 6; mu1++) {
        char line[128];
        snprintf(line, sizeof line,
                 "lambda=1 K=3 mu1=%d mu2=6 mu_max=7 mean_size=5 max_size=50 method=approx", mu1);
        comparison both = compare((example){"srpt", line}, (qs_effort){.jobs = 500000});
        double cost = estimate(&both, "mean_tasks")->mean + 2 * estimate(&both, "power")->mean;
        assert_true(both.simulated.is_approximate);
        assert_close(metric(&both.exact, "mean_tasks") + 2 * metric(&both.exact, "power"), cost,
                     0.01);
        best = cost < least ? mu1 : best;
        least = fmin(least, cost);
        qs_simulation_free(&both.simulated);
    }
    assert_int_equal(best, 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_metric_of_every_model_agrees_with_its_solver),
        cmocka_unit_test(no_model_lacks_an_example),
        cmocka_unit_test(the_simulator_has_room_for_every_phase),
        cmocka_unit_test(intervals_cover_the_exact_value_about_95_times_in_100),
        cmocka_unit_test(a_seed_gives_the_same_bits_on_any_number_of_threads),
        cmocka_unit_test(percentiles_are_those_of_the_mm1_queue),
        cmocka_unit_test(percentiles_follow_each_job_among_several_servers),
        cmocka_unit_test(a_short_fixed_service_keeps_its_digits_among_long_gaps),
        cmocka_unit_test(there_are_no_percentiles_without_an_order_of_service),
        cmocka_unit_test(a_run_that_is_too_short_says_so),
        cmocka_unit_test(three_phases_are_approximated_as_the_paper_found),
        cmocka_unit_test(three_levels_of_srpt_are_approximated_as_the_paper_found),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
