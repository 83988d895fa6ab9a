#include "check.h"
#include "levels.h"
#include "points.h"

typedef struct {
    double lambda, mu1, mu2, p1, p2;
} queue;

enum { LOW, HIGH, MODES, LEVELS = 1500 };

/* With these powers, `power` is the probability of being busy in low mode. */
static const char *describe(qs_arena *arena, const queue *q)
{
    return qs_arena_format(arena,
                           "lambda=%.17g mu1=%.17g mu2=%.17g p1=%.17g p2=%.17g c0=0 c1=1 c2=0",
                           q->lambda, q->mu1, q->mu2, q->p1, q->p2);
}

static solution solve_queue(queue q)
{
    qs_arena arena = {0};
    solution solved = solve_point("switching", "%s", describe(&arena, &q));
    qs_arena_free(&arena);
    return solved;
}

static double hard_probability(uint64_t *seed)
{
    double edge = random_log_between(seed, 1e-15, 1);
    const double choices[] = {0, 1, edge, 1 - edge, random_between(seed, 0, 1)};
    return choices[random_below(seed, QS_COUNT(choices))];
}

static queue hard_queue(uint64_t *seed)
{
    queue q = {.mu2 = random_log_between(seed, 1e-9, 1e9)};
    q.mu1 = q.mu2 * fmax(hard_probability(seed), 1e-12);
    double near = random_below(seed, 2) ? q.mu1 : q.mu2;
    q.lambda = near * fmax(hard_probability(seed), 1e-12);
    q.p1 = hard_probability(seed);
    q.p2 = hard_probability(seed);
    return q;
}

/* How much the drift magnifies rounding; not positive if the queue is unstable. */
static double condition(const queue *q)
{
    double fast = q->lambda * q->p1 * (q->mu2 - q->lambda);
    double slow = q->mu2 * q->p2 * (q->mu1 - q->lambda);
    return fast + slow > 0 ? (fast + fabs(slow)) / (fast + slow) : 0;
}

/* A hard queue whose tail the truncated chain can hold. */
static queue short_queue(uint64_t *seed, solution *solved)
{
    for (;;) {
        queue q = hard_queue(seed);
        *solved = solve_queue(q);
        if (solved->status == QS_OK && metric(solved, "decay_rate") < 0.95) {
            return q;
        }
    }
}

static truncated_chain brute_force(const queue *q)
{
    truncated_chain chain = chain_create(LEVELS * MODES, 3);
    for (size_t low = 0; low < LEVELS * MODES; low += MODES) {
        size_t high = low + HIGH;
        chain_add(&chain, low, low + MODES, q->lambda * (1 - q->p1));
        chain_add(&chain, low, high + MODES, q->lambda * q->p1);
        chain_add(&chain, high, high + MODES, q->lambda);
        if (low > 0) {
            chain_add(&chain, low, low - MODES, q->mu1);
            chain_add(&chain, high, low - MODES, q->mu2 * q->p2);
            chain_add(&chain, high, high - MODES, q->mu2 * (1 - q->p2));
        }
    }
    chain_solve(&chain);
    return chain;
}

TEST(hard_points_match_the_truncated_chain)
{
    uint64_t seed = 1;
    qs_arena arena = {0};
    for (int trial = 0; trial < 400; trial++) {
        solution solved;
        queue q = short_queue(&seed, &solved);
        truncated_chain chain = brute_force(&q);
        double busy[MODES] = {0};
        for (size_t at = MODES; at < chain.states; at++) {
            busy[at % MODES] += chain.probability[at];
        }
        double rtol = 1e-13 * condition(&q);
        assert_relative(metric(&solved, "mean_jobs"), chain_mean_level(&chain, MODES), rtol);
        assert_relative(metric(&solved, "p_empty"), chain_mass(&chain, 0, MODES), rtol);
        assert_relative(metric(&solved, "p_high"), busy[HIGH], rtol);
        assert_relative(metric(&solved, "power"), busy[LOW], rtol);
        qs_arrays arrays = {0};
        assert_null(distribution_of_point("switching", describe(&arena, &q), &arrays));
        assert_lists_levels(&arrays, &chain, MODES);
        qs_arrays_free(&arrays);
        chain_free(&chain);
    }
    qs_arena_free(&arena);
}

TEST(identities_hold_on_the_whole_range)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 20000; trial++) {
        queue q = hard_queue(&seed);
        solution solved = solve_queue(q);
        if (q.p1 + q.p2 == 0 || condition(&q) == 0) {
            assert_int_equal(solved.status, q.p1 + q.p2 == 0 ? QS_INVALID : QS_UNSTABLE);
        } else if (condition(&q) < 1e9 && q.lambda < q.mu2 * (1 - 1e-9)) {
            assert_int_equal(solved.status, QS_OK);
            double low = metric(&solved, "power"), high = metric(&solved, "p_high");
            double rtol = 1e-14 * condition(&q);
            assert_true(low >= 0 && high >= 0);
            assert_relative(low + high + metric(&solved, "p_empty"), 1, rtol);
            assert_relative(q.mu1 * low + q.mu2 * high, q.lambda, rtol);
            assert_true(metric(&solved, "mean_jobs") * (1 + rtol) >=
                        metric(&solved, "baseline_jobs"));
            assert_true(metric(&solved, "decay_rate") <= 1 + rtol);
        }
    }
}

TEST(the_edges_are_plain_queues)
{
    solution slow = solve_queue((queue){1, 2, 5, 0, 0.3});
    solution fast = solve_queue((queue){3, 2, 5, 0.3, 0});
    solution same = solve_queue((queue){3, 4, 4, 0.3, 0.8});
    assert_close(metric(&slow, "mean_jobs"), 1, 1e-15);
    assert_close(metric(&fast, "mean_jobs"), 1.5, 1e-15);
    assert_close(metric(&fast, "baseline_jobs"), 1.5, 1e-15);
    assert_close(metric(&same, "mean_jobs"), 3, 1e-15);
}

/* The value is from an 80-digit solution. The cubic's root is nearly double here. */
TEST(a_very_slow_low_mode_keeps_its_digits)
{
    queue q = {2.720680075802811e-14, 1.0200934434985082e-19, 1.8903050457452905e-08, 1, 1};
    solution solved = solve_queue(q);
    assert_close(metric(&solved, "p_empty"), 0.6161300590900329, 1e-9);
}

TEST(zero_drift_is_unstable_however_it_rounds)
{
    for (int percent = 1; percent <= 50; percent++) {
        double p2 = percent / 100.0;
        assert_int_equal(solve_queue((queue){0.3, 0.2, 0.6, 2 * p2 / 3, p2}).status, QS_UNSTABLE);
    }
    assert_int_equal(solve_queue((queue){1, 0.5, 2, 0.5 + 1e-13, 0.5}).status, QS_FAILED);
    assert_int_equal(solve_queue((queue){1, 0.5, 2, 0.5 + 1e-9, 0.5}).status, QS_OK);
}

TEST(points_are_independent)
{
    uint64_t seed = 3;
    qs_arena arena = {0};
    const char *lines[150];
    for (size_t i = 0; i < QS_COUNT(lines); i++) {
        queue q = hard_queue(&seed);
        lines[i] = describe(&arena, &q);
    }
    point_set points = points_parse("switching", lines, QS_COUNT(lines));
    assert_points_are_independent(&points);
    points_free(&points);
    qs_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(hard_points_match_the_truncated_chain),
        cmocka_unit_test(identities_hold_on_the_whole_range),
        cmocka_unit_test(the_edges_are_plain_queues),
        cmocka_unit_test(a_very_slow_low_mode_keeps_its_digits),
        cmocka_unit_test(zero_drift_is_unstable_however_it_rounds),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
