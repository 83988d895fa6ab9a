/* What a spec comes to. Messages, file forms and limits are tested through the program. */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "parser_rules.h"

#define SEEDS QS_SOURCE_DIR "/tests/fuzz/seeds/spec/"
#define ARGUMENTS(...)                                                                             \
    (qs_overrides)                                                                                 \
    {                                                                                              \
        (const char *[]){__VA_ARGS__}, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *)      \
    }

static qs_error error;

static qs_sweep *accepted(qs_sweep *sweep)
{
    if (!sweep) {
        fail_msg("%s", error.message);
        abort();
    }
    return sweep;
}

static qs_sweep *from_file(const char *path, qs_overrides overrides)
{
    return accepted(qs_sweep_from_file(path, overrides, &error));
}

/* `rest` continues the parameters of a small spec, and may close them and add keys. */
static qs_sweep *fb_with(const char *rest)
{
    char text[1024];
    snprintf(text, sizeof text, "{model: fb, parameters: {mu1: 5, mu2: 1, q: 0.1, %s}", rest);
    return accepted(qs_sweep_from_text(text, "spec", &error));
}

static const qs_setting *find_setting(const qs_sweep *sweep, const char *name)
{
    for (size_t i = 0; i < sweep->setting_count; i++) {
        if (strcmp(sweep->settings[i].name, name) == 0) {
            return &sweep->settings[i];
        }
    }
    return NULL;
}

static double first_value(const qs_sweep *sweep, const char *name)
{
    const qs_setting *setting = find_setting(sweep, name);
    return setting ? value_of(&sweep->program, setting->node, (size_t[QS_MAX_AXES]){0}, NAN) : NAN;
}

static qs_axis_set axes_of_output(const qs_sweep *sweep, const char *name)
{
    size_t i = 0;
    while (strcmp(sweep->outputs[i].name, name) != 0) {
        i++;
    }
    return sweep->program.nodes[sweep->outputs[i].node].axes;
}

/* ---- Ranges ---- */

static qs_sweep *range(const char *fields)
{
    char rest[256];
    snprintf(rest, sizeof rest, "lambda: 1 + 0 * x, x: {%s}}", fields);
    return fb_with(rest);
}

static void expect_range(const char *fields, const char *want)
{
    qs_sweep *sweep = range(fields);
    size_t count = 0;
    for (char *end; *want; want = end, count++) {
        double value = strtod(want, &end);
        if (count >= sweep->axes[0].length ||
            !is_identical(sweep->axes[0].coordinate.values[count], value)) {
            fail_msg("{%s}: value %zu is not %.17g", fields, count, value);
        }
    }
    assert_int_equal(sweep->axes[0].length, count);
    qs_sweep_free(sweep);
}

TEST(ranges_hold_what_a_person_would_type)
{
    expect_range("from: 0.01, to: 0.03, step: 0.002",
                 "0.01 0.012 0.014 0.016 0.018 0.02 0.022 0.024 0.026 0.028 0.03");
    expect_range("from: 0, to: 1, step: 0.3", "0 0.3 0.6 0.9");
    expect_range("from: 0.3, to: -0.1, step: -0.1", "0.3 0.2 0.1 0 -0.1");
    expect_range("from: 0.1, to: 0.7, count: 4", "0.1 0.3 0.5 0.7");
    expect_range("from: 0.1 * 3, to: 0.7 + 0.1, step: 0.25", "0.3 0.55 0.8");
    expect_range("from: 0, to: 10 - 9.9, step: 0.05", "0 0.05 0.1");
    expect_range("from: 0, to: 1, step: 1/3", "0 0.3333333333333333 0.6666666666666666 1");
    expect_range("from: 1e-30, to: 4e-30, count: 4", "1e-30 2e-30 3e-30 4e-30");
    expect_range("from: 1e-3, to: 100, count: 6, scale: log", "0.001 0.01 0.1 1 10 100");
    expect_range("from: 0.3, to: 2.4, count: 4, scale: log", "0.3 0.6 1.2 2.4");
    expect_range("from: 2, to: 2, step: 1", "2");
    expect_range("from: mu2, to: mu1 - 2, step: 1", "1 2 3");
}

TEST(random_decimal_ranges_match_their_text)
{
    uint64_t seed = 3;
    for (int round = 0; round < 3000; round++) {
        long first = (long)random_below(&seed, 20000) - 5000;
        long step = (1 + (long)random_below(&seed, 300)) * (round % 3 ? 1 : -1);
        long count = 2 + (long)random_below(&seed, 40);
        int exponent = (int)random_below(&seed, 16) - 12;
        char fields[200];
        int length = snprintf(fields, sizeof fields, "from: %lde%d, to: %lde%d, ", first, exponent,
                              first + (count - 1) * step, exponent);
        snprintf(fields + length, sizeof fields - (size_t)length,
                 round % 2 ? "count: %lde%d" : "step: %lde%d", round % 2 ? count : step,
                 round % 2 ? 0 : exponent);
        char want[1024] = "";
        for (long i = 0; i < count; i++) {
            size_t used = strlen(want);
            snprintf(want + used, sizeof want - used, " %lde%d", first + i * step, exponent);
        }
        expect_range(fields, want);
    }
}

/* ---- Settings and outputs ---- */

TEST(a_study_has_its_axes_bindings_and_goals)
{
    enum { LOAD = 1, K = 2, S1 = 4, S2 = 8, WEIGHT = 16 };
    qs_sweep *sweep = from_file(SEEDS "study.yaml", (qs_overrides){0});
    assert_int_equal(sweep->axis_count, 5);
    assert_string_equal(sweep->axes[1].coordinate.name, "K");
    assert_true(sweep->axes[1].coordinate.whole && !sweep->axes[1].is_continuous);
    assert_true(sweep->axes[3].is_policy && sweep->axes[3].is_continuous);
    assert_int_equal(sweep->axes[3].length, 7);
    assert_true(sweep->axes[4].is_log && !sweep->axes[4].is_policy);
    assert_true(first_value(sweep, "arrival_rate") == 0.1 / 0.3);
    assert_true(first_value(sweep, "s_max") == 1 && first_value(sweep, "holding_weight") == 1);
    assert_null(find_setting(sweep, "s3"));
    for (size_t i = 0; i < sweep->binding_count; i++) {
        assert_false(sweep->model->parameters[sweep->bindings[i].parameter].weight);
    }
    assert_int_equal(axes_of_output(sweep, "mean_jobs_las"), LOAD);
    assert_int_equal(axes_of_output(sweep, "per_job"), LOAD | K | S1 | S2);
    assert_int_equal(axes_of_output(sweep, "cost"), LOAD | K | S1 | S2 | WEIGHT);
    assert_int_equal(sweep->condition_count, 2);
    assert_string_equal(sweep->conditions[0].text, "1 < response_time");
    assert_string_equal(sweep->conditions[1].text, "response_time <= 4");
    assert_string_equal(sweep->outputs[sweep->frontier[1]].name, "power");
    assert_true(sweep->outputs[sweep->frontier[1]].stored);
    assert_false(sweep->outputs[sweep->frontier[0]].stored);
    qs_sweep_free(sweep);
}

TEST(a_range_that_reaches_an_integer_is_discrete)
{
    qs_sweep *sweep = fb_with("lambda: 1, K: floor(n), n: {from: 1, to: 3, count: 5}}");
    assert_false(sweep->axes[0].is_continuous);
    qs_sweep_free(sweep);
}

TEST(exact_names_come_before_folded_ones)
{
    qs_sweep *sweep =
        fb_with("lambda: a + 10 * A + 100 * Größe + 1000 * MU1, a: 1, A: 2, größe: 3}");
    assert_true(first_value(sweep, "arrival_rate") == 5321);
    qs_sweep_free(sweep);
}

TEST(overrides_replace_entries_under_any_name)
{
    qs_sweep *sweep =
        from_file(SEEDS "study.yaml", ARGUMENTS("arrival_rate=2 * load", "K=2", "S1=0.5",
                                                "define.x=1", "subject_to=null"));
    assert_true(first_value(sweep, "arrival_rate") == 0.2 && first_value(sweep, "K") == 2);
    assert_int_equal(sweep->axis_count, 4);
    assert_true(sweep->axes[1].is_policy && sweep->axes[1].length == 1);
    assert_int_equal(axes_of_output(sweep, "x"), 0);
    assert_int_equal(sweep->condition_count, 0);
    qs_sweep_free(sweep);
}

TEST(a_point_has_only_constants)
{
    qs_sweep *sweep = accepted(qs_sweep_from_point(
        SEEDS "tables.yaml",
        ARGUMENTS("λ=[0.5]", "timeout_rate=inf", "sleep=S3, deep", "cpu=1", "busy_power=7"),
        &error));
    assert_int_equal(sweep->axis_count, 0);
    assert_false(sweep->has_policy);
    for (size_t i = 0; i < sweep->setting_count; i++) {
        assert_int_equal(sweep->program.nodes[sweep->settings[i].node].op, QS_OP_CONSTANT);
    }
    assert_true(first_value(sweep, "setup_rate") == 0.1 && first_value(sweep, "mu") == 2);
    assert_true(first_value(sweep, "busy_power") == 7 && isinf(first_value(sweep, "timeout_rate")));
    qs_sweep_free(sweep);
}

/* ---- Structure ---- */

TEST(size_tables_are_an_axis_of_labels)
{
    qs_sweep *sweep = from_file(SEEDS "sizes.yaml", (qs_overrides){0});
    const qs_coordinate *sizes = &sweep->axes[2].coordinate;
    assert_string_equal(sweep->axes[1].coordinate.labels[1], "approx");
    assert_string_equal(sizes->labels[1], "1:0.75,17:0.25");
    assert_string_equal(sizes->labels[2], "web");
    assert_null(qs_size_table_at(&sweep->structure, sizes->values[0]));
    const qs_size_table *counted = qs_size_table_at(&sweep->structure, sizes->values[2]);
    assert_int_equal(counted->largest, 4);
    assert_memory_equal(counted->probability, ((double[]){0, 0.6, 0, 0, 0.4}), 5 * sizeof(double));
    qs_sweep_free(sweep);
}

TEST(equal_entries_of_a_chain_share_a_slot)
{
    qs_sweep *sweep = from_file(SEEDS "chain.yaml", (qs_overrides){0});
    const qs_chain *chain = sweep->structure.chain;
    assert_true(chain->phases == 2 && chain->phases0 == 1 && chain->steps_down == 2);
    assert_int_equal(sweep->binding_count, 3);
    assert_int_equal(chain->up0.entries[1].slot, chain->up.entries[0].slot);
    assert_true(chain->down[0].entries[3].slot == 0 && chain->down[0].entries[3].constant == 2);
    size_t slot = chain->rewards[0].above.entries[1].slot;
    assert_int_equal(sweep->bindings[slot - 1].member, slot);
    assert_true(value_of(&sweep->program, sweep->binding_nodes[slot - 1], (size_t[]){1}, 0) == 18);
    assert_string_equal(sweep->outputs[sweep->model->metric_count].name, "power");
    qs_sweep_free(sweep);
}

/* ---- Fingerprints ---- */

TEST(spelling_and_order_leave_the_fingerprint_alone)
{
    qs_sweep *plain = fb_with("arrival_rate: x / 2, x: [0.1, 0.2, 0.3], K: 2, energy_weight: 0.5}, "
                              "define: {a: power * 2, b: a + 1}, policy: [x], store: [a, cost]");
    qs_sweep *odd =
        fb_with("k: 2.0, C2: 1/2, x: {to: .3, from: 1e-1, step: .1}, λ: (X)/2, s_max: 1}, "
                "Store: [cost, a], define: {b: a+1, a: POWER*2}, policy: x, minimize: cost");
    assert_string_equal(plain->fingerprint, odd->fingerprint);
    for (size_t i = 0; i < plain->output_count; i++) {
        assert_string_equal(plain->outputs[i].name, odd->outputs[i].name);
    }
    qs_sweep_free(plain);
    qs_sweep_free(odd);
}

TEST(every_change_of_meaning_changes_the_fingerprint)
{
    static const char *const changes[][2] = {
        {"study.yaml", "mu1=5"},
        {"study.yaml", "mu1=5.000000000000001"},
        {"study.yaml", "K=[1, 3, 2]"},
        {"study.yaml", "load={from: 0.1, to: 0.95, count: 17}"},
        {"study.yaml", "s1=[0.05, 0.24, 0.43, 0.62, 0.81, 1]"},
        {"study.yaml", "per_job=min(power, 3) / (arrival_rate * 2)"},
        {"study.yaml", "per_job=min(power, 3) / arrival_rate * 2"},
        {"study.yaml", "policy=[s1, s2, K]"},
        {"study.yaml", "minimize=power"},
        {"study.yaml", "subject_to=1 <= response_time <= 4"},
        {"study.yaml", "refine=no"},
        {"study.yaml", "frontier=[power, response_time]"},
        {"study.yaml", "store=[]"},
        {"study.yaml", "store=status"},
        {"study.yaml", "store=null"},
        {"sizes.yaml", "sizes=[\"web=1:3,4:2\"]"},
        {"sizes.yaml", "sizes=[\"web=1:3,4:3\"]"},
        {"sizes.yaml", "sizes=1:3,4:2"},
        {"sizes.yaml", "sizes=1:3,4:3"},
        {"tables.yaml", "sleep=[{name: a, gamma: 1}]"},
        {"tables.yaml", "sleep=[{name: b, gamma: 1}]"},
        {"tables.yaml", "sleep=[{name: b, gamma: 2}]"},
        {"chain.yaml", "b=2"},
        {"chain.yaml", "chain.local=[[0, 1], [0.5, 0]]"},
        {"chain.yaml", "chain.up=[[3 * a, 0], [0, a]]"},
        {"chain.yaml", "chain.rewards={power: {above: [1, 2]}}"},
        {"chain.yaml", "chain.rewards={power: {per_level: [1, 2]}}"}};
    qs_sweep *sweeps[QS_COUNT(changes)];
    for (size_t i = 0; i < QS_COUNT(changes); i++) {
        char path[1024];
        snprintf(path, sizeof path, SEEDS "%s", changes[i][0]);
        sweeps[i] = from_file(path, ARGUMENTS(changes[i][1]));
        for (size_t j = 0; j < i; j++) {
            assert_string_not_equal(sweeps[i]->fingerprint, sweeps[j]->fingerprint);
        }
    }
    for (size_t i = 0; i < QS_COUNT(changes); i++) {
        assert_null(judge_sweep(sweeps[i], &error).broken);
    }
}

TEST(a_locale_with_decimal_commas_changes_nothing)
{
    qs_sweep *plain = from_file(SEEDS "study.yaml", (qs_overrides){0});
    bool installed = setlocale(LC_ALL, "de_DE.UTF-8") || setlocale(LC_ALL, "fr_FR.UTF-8");
    qs_sweep *foreign = from_file(SEEDS "study.yaml", (qs_overrides){0});
    setlocale(LC_ALL, "C");
    assert_string_equal(plain->fingerprint, foreign->fingerprint);
    qs_sweep_free(plain);
    qs_sweep_free(foreign);
    if (!installed) {
        skip();
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_hold_what_a_person_would_type),
        cmocka_unit_test(random_decimal_ranges_match_their_text),
        cmocka_unit_test(a_study_has_its_axes_bindings_and_goals),
        cmocka_unit_test(a_range_that_reaches_an_integer_is_discrete),
        cmocka_unit_test(exact_names_come_before_folded_ones),
        cmocka_unit_test(overrides_replace_entries_under_any_name),
        cmocka_unit_test(a_point_has_only_constants),
        cmocka_unit_test(size_tables_are_an_axis_of_labels),
        cmocka_unit_test(equal_entries_of_a_chain_share_a_slot),
        cmocka_unit_test(spelling_and_order_leave_the_fingerprint_alone),
        cmocka_unit_test(every_change_of_meaning_changes_the_fingerprint),
        cmocka_unit_test(a_locale_with_decimal_commas_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
