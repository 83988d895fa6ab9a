/* Judging stored values by simulation: few false alarms, and no error of 10% passed. */
#include <string.h>

#include "check.h"
#include "points.h"
#include "verify/judge.h"

/* A spec of one point, with the exact value of each output as the stored one. */
typedef struct {
    qs_sweep *sweep;
    qs_probe probe;
    qs_finding findings[MOST_METRICS];
    qs_ruling ruling;
} hearing;

static void solve_exactly(hearing *h, double *metrics)
{
    const qs_sweep *sweep = h->sweep;
    point_set point = {sweep->model,
                       sweep->structure,
                       1,
                       sweep->binding_count,
                       (qs_binding *)sweep->bindings,
                       (qs_column *)h->probe.columns};
    solution solved;
    points_solve(&point, &solved);
    memcpy(metrics, solved.metrics, sizeof solved.metrics);
}

static hearing open_hearing(const char *spec)
{
    qs_error error;
    hearing h = {qs_sweep_from_text(spec, "spec", &error)};
    if (!h.sweep) {
        fail_msg("%s", error.message);
        return h;
    }
    qs_probe_open(&h.probe, h.sweep, &(qs_location){0});
    double metrics[MOST_METRICS];
    solve_exactly(&h, metrics);
    for (size_t i = 0; i < h.sweep->output_count; i++) {
        const qs_output *output = &h.sweep->outputs[i];
        h.findings[i] = (qs_finding){output->name, output->node,
                                     qs_probe_value(&h.probe, output->node, metrics)};
    }
    return h;
}

static qs_verdict judge(hearing *h, uint64_t jobs, uint64_t seed)
{
    qs_error error;
    assert_true(qs_judge(&h->probe, (qs_effort){jobs, seed, .threads = 1}, h->findings,
                         h->sweep->output_count, &h->ruling, &error));
    return h->ruling.verdict;
}

static qs_finding *finding(hearing *h, const char *name)
{
    qs_finding *found = h->findings;
    while (strcmp(found->name, name) != 0) {
        found++;
    }
    return found;
}

static void close_hearing(hearing *h)
{
    qs_probe_close(&h->probe);
    qs_sweep_free(h->sweep);
}

#define FB(more) "{model: fb, parameters: {mu1: 5, mu2: 1, q: 0.1, K: 2, " more "}}"

TEST(true_values_agree_comparators_and_cost_included)
{
    hearing h = open_hearing(FB("lambda: 2, c2: 20"));
    assert_int_equal(judge(&h, 16000000, 1), QS_AGREES);
    for (size_t i = 0; i < h.sweep->output_count; i++) {
        assert_int_equal(h.findings[i].verdict, QS_AGREES);
    }
    assert_true(h.ruling.jobs < 2000000);
    close_hearing(&h);
}

TEST(a_run_that_cannot_decide_is_followed_by_a_longer_one)
{
    hearing h = open_hearing("{model: mg1, parameters: {lambda: 0.8, phases: 1, mu1: 1, "
                             "discipline: fcfs}}");
    assert_int_equal(judge(&h, 3200000, 1), QS_AGREES);
    assert_true(h.ruling.jobs > 200000);
    assert_string_equal(h.ruling.reason, "");
    close_hearing(&h);
}

TEST(a_value_ten_percent_off_is_caught_either_way)
{
    hearing h = open_hearing(FB("lambda: 2"));
    double truth = finding(&h, "mean_jobs")->stored;
    for (uint64_t seed = 0; seed < 6; seed++) {
        finding(&h, "mean_jobs")->stored = truth * (seed % 2 ? 1.1 : 0.9);
        assert_int_equal(judge(&h, 400000, seed), QS_DIFFERS);
        assert_int_equal(finding(&h, "mean_jobs")->verdict, QS_DIFFERS);
        assert_int_equal(finding(&h, "power")->verdict, QS_AGREES);
    }
    close_hearing(&h);
}

TEST(values_that_never_vary_are_judged_too)
{
    hearing h = open_hearing("{model: onoff, parameters: {lambda: 0.5, mu: 1, gamma: 1, alpha: 0, "
                             "idle_power: 1, cycle_weight: 0.1}}");
    assert_int_equal(judge(&h, 400000, 1), QS_AGREES);
    assert_int_equal(finding(&h, "p_off")->verdict, QS_AGREES);
    assert_int_equal(finding(&h, "cost")->verdict, QS_AGREES);
    finding(&h, "p_off")->stored = 0.1;
    finding(&h, "power")->stored = 1.1;
    finding(&h, "p_setup")->stored = 1e-9;
    finding(&h, "mean_jobs")->stored = NAN;
    assert_int_equal(judge(&h, 400000, 1), QS_DIFFERS);
    assert_int_equal(finding(&h, "p_off")->verdict, QS_DIFFERS);
    assert_int_equal(finding(&h, "power")->verdict, QS_DIFFERS);
    assert_int_equal(finding(&h, "p_setup")->verdict, QS_NOT_JUDGED);
    assert_int_equal(finding(&h, "mean_jobs")->verdict, QS_DIFFERS);
    close_hearing(&h);
}

TEST(a_point_near_saturation_is_not_judged)
{
    hearing h = open_hearing(FB("lambda: 3.32"));
    assert_int_equal(judge(&h, 400000, 1), QS_NOT_JUDGED);
    assert_non_null(strstr(h.ruling.reason, "saturation"));
    close_hearing(&h);
}

TEST(an_approximation_is_no_fault)
{
    hearing h = open_hearing("{model: mg1, parameters: {lambda: 1, phases: 3, mu1: 5, mu2: 3, "
                             "mu3: 3, q1: 0.6, q2: 0.8, discipline: fb-merged}}");
    assert_int_equal(judge(&h, 1000000, 1), QS_APPROXIMATES);
    const qs_finding *jobs = finding(&h, "mean_jobs");
    assert_close(jobs->stored / jobs->simulated.mean, 1.259091 / 1.428788, 0.02);
    close_hearing(&h);
}

TEST(an_unstable_point_stored_as_ok_is_a_fault)
{
    hearing h = open_hearing(FB("lambda: 4"));
    assert_int_equal(judge(&h, 1000, 1), QS_DIFFERS);
    assert_non_null(strstr(h.ruling.reason, "unstable"));
    close_hearing(&h);
}

/* The first has the default boundary and jumps of two levels; the second its own level 0. */
TEST(chains_agree_in_all_but_the_decay_rate)
{
    const char *const chains[] = {
        "{model: gm1, parameters: {a: 0.6}, chain: {up: [[a, 0], [0, 3 * a]],"
        " local: [[0, 0.5], [1, 0]], down: [[0.5, 0], [0, 1]], down2: [[0.5, 0], [0.25, 0.75]],"
        " rewards: {power: {level0: [10, 20], above: [40, 90], per_level: [a, 2]}}}}",
        "{model: gm1, parameters: {a: 0.5}, chain: {up: [[a, 0], [0, a]], local: [[0, 2], [0, 0]],"
        " down: [[0, 0], [2, 0]], level0: {local: [[0, 1, 0], [0, 0, 1], [2, 0, 0]],"
        " up: [[a, 0], [0, 0], [a, a]], from1: [[0, 0, 0], [1.5, 0.5, 0]]}}}"};
    for (size_t c = 0; c < QS_COUNT(chains); c++) {
        hearing h = open_hearing(chains[c]);
        assert_int_equal(judge(&h, 4000000, 1), QS_AGREES);
        for (size_t i = 0; i < h.sweep->output_count; i++) {
            bool beyond = strcmp(h.findings[i].name, "decay_rate") == 0;
            assert_int_equal(h.findings[i].verdict, beyond ? QS_NOT_SIMULATED : QS_AGREES);
            assert_true(beyond ||
                        is_close(h.findings[i].simulated.mean, h.findings[i].stored, 0.02));
        }
        close_hearing(&h);
    }
}

/* Skewed and correlated estimates at the edge of being trusted, rare events of great weight, and
 * expressions with a step, a kink and a pole right at the true value. */
TEST(true_values_raise_no_alarm_however_awkward)
{
    const char *const awkward[] = {
        "{model: mg1, parameters: {lambda: 0.8, phases: 1, mu1: 1, discipline: fcfs}}",
        "{model: mg1, parameters: {lambda: 1, mu1: 5, mu2: 0.03, q: 0.002, discipline: fcfs}}",
        "{model: fb-multi, parameters: {lambda: 7, mu1: 1, mu2: 1, q: 0.1, m: 12}}",
        "{model: fb-multi, parameters: {lambda: 0.02, mu1: 1, mu2: 8e5, q: 0.6, m: 5, K: 2}}",
        "{model: retrial, parameters: {lambda: 3, mu: 1, nu: 1, retrials: linear, sigma: 8}}",
        "{model: onoff, parameters: {lambda: 0.3, mu: 1, gamma: 0.02, alpha: 0.001}}",
        "{model: onoff, parameters: {lambda: 0.05, mu: 1, gamma: inf, k: 109}}",
        "{model: gm1, parameters: {a: 1e-7}, chain: {up: [[1, 0], [0, 1]],"
        " local: [[0, a], [0.001, 0]], down: [[3, 0], [0, 0]]}}",
        "{model: onoff, parameters: {lambda: 0.5, mu: 1, gamma: inf}, define: {"
        "step: mean_jobs < 1.0001, kink: '1 + 1000 * max(0, mean_jobs - 0.999)',"
        "pole: 1 / (mean_jobs - 0.99999)}}",
    };
    for (size_t i = 0; i < QS_COUNT(awkward); i++) {
        hearing h = open_hearing(awkward[i]);
        for (uint64_t seed = 0; seed < 50; seed++) {
            if (judge(&h, 60000, seed) == QS_DIFFERS) {
                fail_msg("a false alarm with seed %d on %s", (int)seed, awkward[i]);
            }
        }
        close_hearing(&h);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(true_values_agree_comparators_and_cost_included),
        cmocka_unit_test(a_run_that_cannot_decide_is_followed_by_a_longer_one),
        cmocka_unit_test(a_value_ten_percent_off_is_caught_either_way),
        cmocka_unit_test(values_that_never_vary_are_judged_too),
        cmocka_unit_test(a_point_near_saturation_is_not_judged),
        cmocka_unit_test(an_approximation_is_no_fault),
        cmocka_unit_test(an_unstable_point_stored_as_ok_is_a_fault),
        cmocka_unit_test(chains_agree_in_all_but_the_decay_rate),
        cmocka_unit_test(true_values_raise_no_alarm_however_awkward),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
