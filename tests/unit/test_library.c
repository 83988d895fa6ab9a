/* The public library, through its header alone, against the solvers called directly. */
#include <omp.h>
#include <pthread.h>
#include <qsweep.h>
#include <stdio.h>
#include <string.h>

#include "check.h"
#include "library/cost.h"
#include "points.h"

enum { POINTS = 1100, THREADS = 4 }; /* more than two batches, and not whole blocks */

static const char fb_point[] = "mu1=5 mu2=1 q=0.1 K=2 s1=0.5";

static qsweep_problem *fb_problem(void)
{
    qsweep_problem *problem = qsweep_problem_create("FB");
    qsweep_set_number(problem, "λ", 2);
    qsweep_set_number(problem, "mu1", 5);
    qsweep_set_number(problem, "mu2", 1);
    qsweep_set_number(problem, "q", 0.1);
    qsweep_set_number(problem, "K", 2);
    qsweep_set_number(problem, "s1", 0.5);
    return problem;
}

/* Checks that solving gives the error, and frees the problem. */
static void assert_refused(qsweep_problem *problem, const char *words)
{
    assert_int_equal(qsweep_solve(problem, 1, NULL), QSWEEP_BAD_INPUT);
    if (!strstr(qsweep_problem_message(problem), words)) {
        fail_msg("'%s' lacks '%s'", qsweep_problem_message(problem), words);
    }
    qsweep_problem_free(problem);
}

TEST(every_listed_name_is_found)
{
    assert_int_equal(qsweep_model_count(), qs_model_count());
    assert_null(qsweep_model_at(qsweep_model_count()));
    for (size_t m = 0; m < qsweep_model_count(); m++) {
        const qsweep_model *model = qsweep_model_at(m);
        assert_ptr_equal(qsweep_model_find(qsweep_model_name(model)), model);
        assert_null(qsweep_parameter_at(model, qsweep_parameter_count(model)));
        assert_null(qsweep_metric_at(model, qsweep_metric_count(model)));
        for (size_t p = 0; p < qsweep_parameter_count(model); p++) {
            const qsweep_parameter *parameter = qsweep_parameter_at(model, p);
            char name[64];
            snprintf(name, sizeof name, "%s%.0zu", qsweep_parameter_name(parameter),
                     qsweep_parameter_members(parameter));
            assert_ptr_equal(qsweep_parameter_find(model, name, NULL), parameter);
        }
    }
}

TEST(descriptors_are_the_models_own)
{
    const qsweep_model *fb = qsweep_model_find("fb");
    const qsweep_parameter *rate = qsweep_parameter_find(fb, "lambda", NULL);
    assert_string_equal(qsweep_parameter_name(rate), "arrival_rate");
    assert_string_equal(qsweep_parameter_alias(rate, 0), "lambda");
    assert_null(qsweep_parameter_default(rate));
    assert_true(qsweep_parameter_minimum(rate) > 0 && qsweep_parameter_minimum(rate) < 1e-300);
    assert_true(qsweep_parameter_maximum(qsweep_parameter_find(fb, "q", NULL)) == 1);
    assert_int_equal(qsweep_parameter_kind(qsweep_parameter_find(fb, "K", NULL)), QSWEEP_INTEGER);
    assert_true(qsweep_parameter_is_weight(qsweep_parameter_find(fb, "c2", NULL)));
    size_t member;
    assert_non_null(qsweep_parameter_find(fb, "s3", &member));
    assert_int_equal(member, 3);
    assert_null(qsweep_parameter_find(fb, "s999999", &member));
    assert_null(qsweep_status_name(-1));
    assert_string_equal(qsweep_status_name(QSWEEP_FAILED), "failed");
}

TEST(every_cost_can_be_read)
{
    for (size_t m = 0; m < qs_model_count(); m++) {
        size_t slots;
        qs_cost cost;
        assert_true(qs_model_chain_slots(qs_model_at(m), &slots) ||
                    qs_cost_read(qs_model_at(m), &cost));
    }
    qs_model other = *qs_model_find("fb");
    const char *forms[] = {"c1 * mean_jobs * power", "c1 * mean_jobs - c2 * power", "power",
                           "c1 * mean_jobs +"};
    for (size_t i = 0; i < QS_COUNT(forms); i++) {
        other.cost = forms[i];
        assert_false(qs_cost_read(&other, &(qs_cost){0}));
    }
}

TEST(strided_points_have_the_bits_of_single_ones)
{
    static double pairs[POINTS][2], jobs[POINTS], fcfs[POINTS], cost[POINTS];
    static int8_t status[POINTS];
    uint64_t seed = 1;
    for (size_t i = 0; i < POINTS; i++) {
        pairs[i][0] = random_between(&seed, -0.3, 4);
        pairs[i][1] = random_between(&seed, -1, 20);
    }
    qsweep_problem *problem = fb_problem();
    qsweep_set_array(problem, "arrival_rate", &pairs[0][0], 2);
    qsweep_set_array(problem, "energy_weight", &pairs[POINTS - 1][1], -2);
    qsweep_set_output(problem, "mean_jobs", jobs);
    qsweep_set_output(problem, "mean_jobs_fcfs", fcfs);
    qsweep_set_output(problem, "cost", cost);
    assert_int_equal(qsweep_solve(problem, POINTS, status), QSWEEP_SUCCESS);
    assert_null(qsweep_problem_message(problem));
    qsweep_problem_free(problem);

    size_t counts[QS_POINT_STATUSES] = {0};
    for (size_t i = 0; i < POINTS; i++) {
        double weight = pairs[POINTS - 1 - i][1];
        solution want =
            solve_point("fb", "arrival_rate=%.17g %s", weight < 0 ? -1 : pairs[i][0], fb_point);
        assert_int_equal(status[i], want.status);
        assert_true(is_identical(jobs[i], metric(&want, "mean_jobs")));
        assert_true(is_identical(fcfs[i], metric(&want, "mean_jobs_fcfs")));
        assert_true(is_identical(cost[i], jobs[i] + weight * metric(&want, "power")));
        counts[want.status]++;
    }
    assert_true(counts[QS_OK] && counts[QS_UNSTABLE] && counts[QS_INVALID]);
}

TEST(a_table_of_counts_is_scaled)
{
    double tasks;
    qsweep_problem *problem = qsweep_problem_create("srpt");
    qsweep_set_number(problem, "arrival_rate", 0.1);
    qsweep_set_number(problem, "mu1", 0.8);
    qsweep_set_number(problem, "mu_max", 1);
    qsweep_set_label(problem, "method", "Approx");
    qsweep_set_sizes(problem, "sizes", (double[]){2}, (double[]){1}, 1);
    qsweep_set_sizes(problem, "sizes", (double[]){17, 1, 40, 1}, (double[]){2, 4, 0, 2}, 4);
    qsweep_set_output(problem, "mean_tasks", &tasks);
    assert_int_equal(qsweep_solve(problem, 1, NULL), QSWEEP_SUCCESS);
    solution want =
        solve_point("srpt", "arrival_rate=0.1 mu1=0.8 mu_max=1 method=approx sizes=1:0.75,17:0.25");
    assert_true(tasks == metric(&want, "mean_tasks"));

    qsweep_set_sizes(problem, "sizes", (double[]){1.5}, (double[]){1}, 1);
    assert_refused(problem, "a job size must be a whole number");
    problem = qsweep_problem_create("srpt");
    qsweep_set_sizes(problem, "sizes", (double[]){1, 17}, (double[]){0.75, 0.15}, 2);
    assert_refused(problem, "probabilities that sum to 1, not 0.9");
}

TEST(the_first_error_stays)
{
    qsweep_problem *problem = fb_problem();
    double jobs = -1;
    qsweep_set_output(problem, "mean_jobs", &jobs);
    assert_int_equal(qsweep_set_number(problem, "speed", 1), QSWEEP_BAD_INPUT);
    assert_int_equal(qsweep_set_number(problem, "q", 7), QSWEEP_BAD_INPUT);
    assert_refused(problem, "fb has no parameter 'speed'; it has arrival_rate, ");
    assert_true(jobs == -1);

    assert_int_equal(qsweep_set_number(NULL, "q", 1), QSWEEP_NO_MEMORY);
    assert_int_equal(qsweep_solve(NULL, 1, NULL), QSWEEP_NO_MEMORY);
    assert_string_equal(qsweep_problem_message(NULL), "out of memory");
}

TEST(bad_input_is_named)
{
    assert_refused(qsweep_problem_create("mm1"), "there is no model 'mm1'; the models are fb, ");
    assert_refused(qsweep_problem_create(NULL), "there is no model");
    assert_refused(qsweep_problem_create("fb"), "fb needs arrival_rate");
    qsweep_problem *problem = fb_problem();
    qsweep_set_number(problem, "q", 1.5);
    assert_refused(problem, "q must be from 0 to 1, not 1.5");
    problem = fb_problem();
    qsweep_set_label(problem, "K", "two");
    assert_refused(problem, "not 'two'");
    problem = fb_problem();
    qsweep_set_output(problem, "jobs", NULL);
    assert_refused(problem, "fb has no output 'jobs'; it has mean_jobs, ");
    problem = fb_problem();
    qsweep_set_number(problem, "s999999", 1);
    assert_refused(problem, "the last is s");
}

TEST(a_member_is_required_only_if_a_point_uses_it)
{
    qsweep_problem *problem = qsweep_problem_create("mg1");
    qsweep_set_number(problem, "arrival_rate", 1);
    qsweep_set_number(problem, "mu1", 2);
    qsweep_set_number(problem, "q1", 0.5);
    qsweep_set_label(problem, "discipline", "ps");
    const double phases[] = {1, 1, 2};
    qsweep_set_array(problem, "phases", phases, 1);
    assert_int_equal(qsweep_solve(problem, 2, NULL), QSWEEP_SUCCESS);
    qsweep_set_array(problem, "phases", phases + 2, 1);
    assert_refused(problem, "mg1 needs mu2");
}

static void *solve_ramp(void *jobs)
{
    double rates[POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        rates[i] = 3.0 * (double)(i + 1) / POINTS;
    }
    qsweep_problem *problem = fb_problem();
    qsweep_set_number(problem, "K", 12);
    qsweep_set_array(problem, "arrival_rate", rates, 1);
    qsweep_set_output(problem, "mean_jobs", jobs);
    qsweep_solve(problem, POINTS, NULL);
    qsweep_problem_free(problem);
    return NULL;
}

TEST(threads_agree_and_openmp_is_left_alone)
{
    static double alone[POINTS], together[THREADS][POINTS];
    omp_set_num_threads(3);
    solve_ramp(alone);
    assert_int_equal(omp_get_max_threads(), 3);
    assert_true(alone[POINTS - 1] > 0);

    pthread_t threads[THREADS];
    for (size_t t = 0; t < THREADS; t++) {
        assert_int_equal(pthread_create(&threads[t], NULL, solve_ramp, together[t]), 0);
    }
    for (size_t t = 0; t < THREADS; t++) {
        pthread_join(threads[t], NULL);
        assert_memory_equal(together[t], alone, sizeof alone);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_listed_name_is_found),
        cmocka_unit_test(descriptors_are_the_models_own),
        cmocka_unit_test(every_cost_can_be_read),
        cmocka_unit_test(strided_points_have_the_bits_of_single_ones),
        cmocka_unit_test(a_table_of_counts_is_scaled),
        cmocka_unit_test(the_first_error_stays),
        cmocka_unit_test(bad_input_is_named),
        cmocka_unit_test(a_member_is_required_only_if_a_point_uses_it),
        cmocka_unit_test(threads_agree_and_openmp_is_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
