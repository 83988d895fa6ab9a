/* What every simulator stands on: random numbers, queues, histograms and estimates. */
#include <stdlib.h>

#include "check.h"
#include "simulate/estimate.h"
#include "simulate/hazards.h"
#include "simulate/histogram.h"
#include "simulate/jobs.h"
#include "simulate/random.h"

/* The known answer that Random123 publishes for Philox-4x64-10 with a zero key and counter. */
TEST(random_numbers_are_those_of_philox)
{
    qs_random random = {0};
    qs_random_refill(&random);
    assert_true(random.buffer[0] == 0x16554d9eca36314c && random.buffer[3] == 0x7e68b68aec7ba23b);
}

TEST(gamma_times_have_their_mean_and_variance)
{
    const double shapes[] = {0.05, 0.5, 1, 1.5, 7, 1e5};
    const size_t draws = 200000;
    qs_random random = {.key = {1}};
    for (size_t i = 0; i < sizeof shapes / sizeof shapes[0]; i++) {
        double shape = shapes[i];
        double mean = 0;
        double variance = 0;
        for (size_t n = 0; n < draws; n++) {
            double standard = (qs_random_gamma(&random, shape) - shape) / sqrt(shape);
            mean += standard / (double)draws;
            variance += standard * standard / (double)draws;
        }
        assert_true(fabs(mean) < 4 / sqrt((double)draws));
        assert_true(fabs(variance - 1) < 4 * sqrt((2 + 6 / shape) / (double)draws));
    }
}

TEST(a_queue_keeps_its_order_as_it_grows_and_moves)
{
    qs_queue queue = {0};
    double next_in = 0;
    double next_out = 0;
    uint64_t seed = 1;
    for (size_t step = 0; step < 20000; step++) {
        if (queue.count == 0 || random_between(&seed, 0, 1) < 0.55) {
            qs_queue_push(&queue, next_in++);
        } else {
            assert_true(qs_queue_pop(&queue) == next_out++);
        }
    }
    assert_true(qs_queue_take_in_order(&queue, 2) == next_out + 2);
    assert_true(qs_queue_take(&queue, 2) == next_out + 3);
    assert_true(qs_queue_take(&queue, 0) == next_out + 1);
    assert_true(qs_queue_pop(&queue) == next_out);
    assert_true(qs_queue_pop(&queue) == next_out + 4);
    free(queue.items);
}

TEST(a_heap_gives_the_smallest_and_of_equals_the_oldest)
{
    qs_heap heap = {0};
    uint64_t seed = 2;
    for (size_t i = 0; i < 1000; i++) {
        qs_heap_push(&heap, (qs_sized_job){(double)random_below(&seed, 20), (double)i});
    }
    for (qs_sized_job last = {-1}; heap.count > 0;) {
        qs_sized_job next = heap.items[0];
        assert_true(qs_heap_pop(&heap) == next.arrived);
        assert_true(next.size > last.size ||
                    (next.size == last.size && next.arrived > last.arrived));
        last = next;
    }
    free(heap.items);
}

TEST(quantiles_are_right_to_a_thousandth_at_any_scale)
{
    const double scales[] = {1e-200, 1, 1e200};
    for (size_t s = 0; s < 3; s++) {
        qs_histogram halves[2] = {0};
        assert_true(isnan(qs_histogram_quantile(&halves[0], 0.5)));
        for (size_t i = 0; i <= 10000; i++) {
            qs_histogram_add(&halves[i % 2], scales[s] * (double)i);
        }
        qs_histogram_merge(&halves[0], &halves[1]);
        assert_close(qs_histogram_quantile(&halves[0], 0.5) / scales[s], 5000, 1e-3);
        assert_close(qs_histogram_quantile(&halves[0], 0.99) / scales[s], 9900, 1e-3);
        qs_histogram_free(&halves[0]);
        qs_histogram_free(&halves[1]);
    }
}

/* Slices of unit length that hold 10, a trend, and noise of unit variance with some memory. */
static qs_estimate estimate_series(double noise, double memory, double trend, double spike)
{
    qs_slices totals;
    qs_slices bases;
    uint64_t seed = 3;
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        double state = 0;
        for (size_t s = 0; s < QS_SLICES; s++) {
            state = memory * state + random_between(&seed, -sqrt(3), sqrt(3));
            totals.of[r][s] = 10 + noise * state + (s == 0 ? trend : 0);
            bases.of[r][s] = 1;
        }
    }
    totals.of[5][5] += spike;
    return qs_estimate_ratio(&totals, &bases);
}

TEST(an_estimate_tells_what_kind_of_series_it_had)
{
    qs_estimate plain = estimate_series(1, 0, 0, 0);
    assert_int_equal(plain.quality, QS_SOUND);
    assert_close(plain.error, 1 / sqrt(QS_REPLICATIONS * QS_SLICES), 0.3);
    assert_true(fabs(plain.mean - 10) < qs_halfwidth(&plain));
    assert_int_equal(estimate_series(0, 0, 0, 0).quality, QS_STEADY);
    assert_int_equal(estimate_series(1, 0.6, 0, 0).quality, QS_UNSETTLED);
    assert_int_equal(estimate_series(1, 0, -2, 0).quality, QS_UNSETTLED);
    assert_int_equal(estimate_series(1, 0, 0, 50).quality, QS_ERRATIC);
    assert_int_equal(estimate_series(1, 0, 0, INFINITY).quality, QS_UNSETTLED);
}

TEST(hazards_are_slow_levels_costly_levels_and_heavy_tails)
{
    const double speed[] = {0, 1, 0.1, 1, 1};
    assert_int_equal(qs_highest_hazard(speed, (double[]){1, 1, 1, 1, 1}, 4, 0.5), 2);
    assert_int_equal(qs_highest_hazard(speed, (double[]){1, 1, 1, 1, 1}, 4, 0.05), 2);
    assert_int_equal(qs_highest_hazard(speed, (double[]){1, 1, 1, 1, 1}, 4, 0.01), 0);
    assert_int_equal(qs_highest_hazard(speed, (double[]){1, 1, 1, 1e3, 1e3}, 4, 0.05), 3);
    assert_int_equal(qs_last_that_weighs((double[]){1, 0.1, 1e-9}, 3, 1), 1);
    assert_int_equal(qs_last_that_weighs((double[]){1, 0.1, 1e-9}, 3, 1e8), 2);
    assert_int_equal(qs_last_that_weighs((double[]){1, 0, 0.1}, 3, 1), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_numbers_are_those_of_philox),
        cmocka_unit_test(gamma_times_have_their_mean_and_variance),
        cmocka_unit_test(a_queue_keeps_its_order_as_it_grows_and_moves),
        cmocka_unit_test(a_heap_gives_the_smallest_and_of_equals_the_oldest),
        cmocka_unit_test(quantiles_are_right_to_a_thousandth_at_any_scale),
        cmocka_unit_test(an_estimate_tells_what_kind_of_series_it_had),
        cmocka_unit_test(hazards_are_slow_levels_costly_levels_and_heavy_tails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
