/* Whole runs in this process, so that the sanitizers see the engine, the store and recovery. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "check.h"
#include "run/run.h"
#include "store/reader.h"

static const char spec[] =
    "model: fb\n"
    "parameters:\n"
    "  {arrival_rate: [2.5, 4], mu1: 5, mu2: 1, q: 0.1, K: 3,\n"
    "   s1: {from: 0.1, to: 1, count: 30}, s2: {from: 0.1, to: 1, count: 30},\n"
    "   energy_weight: {from: 20, to: 27, step: 1}}\n"
    "policy: [s1, s2]\n"
    "subject_to: [response_time <= 2]\n"
    "frontier: [mean_jobs, power, p_empty]\n"
    "refine: true\n";

static void run(qs_run_options options)
{
    qs_error error = {0};
    qs_sweep *sweep = qs_sweep_from_text(spec, "spec", &error);
    bool was_up_to_date;
    options.quiet = true;
    if (!sweep || !qs_run(&(qs_ranks){0, 1, 1}, sweep, &options, &was_up_to_date, &error)) {
        fail_msg("%s", error.message);
    }
    qs_sweep_free(sweep);
}

static double cell(qs_result *result, const char *variable, uint64_t arrival_rate)
{
    double value = NAN;
    assert_true(
        qs_result_value(result, variable, (uint64_t[]){arrival_rate, 0}, &value, &(qs_error){0}));
    return value;
}

TEST(merged_shards_find_the_optimum_of_fig_7)
{
    char folder[] = P_tmpdir "/qsweep-run-XXXXXX";
    char output[sizeof folder + sizeof "/out.h5"];
    snprintf(output, sizeof output, "%s/out.h5", mkdtemp(folder));
    for (uint64_t shard = 0; shard < 3; shard++) {
        run((qs_run_options){output, {shard, 3}, .threads = 2, .tile_items = 23});
    }
    run((qs_run_options){output, .merge = true, .threads = 2});

    qs_result *result = qs_result_open(output, &(qs_error){0});
    assert_non_null(result);
    assert_close(cell(result, "best_cost", 0), 16.186356, 1e-7);
    assert_close(cell(result, "best_s2", 0), 0.7437, 1e-4);
    assert_true(cell(result, "best_status", 1) == QS_UNSTABLE);
    assert_true(cell(result, "frontier_count", 0) > 0 && cell(result, "frontier_count", 1) == 0);
    assert_true(qs_result_number(result, "count_unstable") == 900);
    qs_result_close(result);
    assert_int_equal(unlink(output), 0);
    assert_int_equal(rmdir(folder), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(merged_shards_find_the_optimum_of_fig_7)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
