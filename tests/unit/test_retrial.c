/* The retrial queue against a truncated chain, a recursion in long double, and its identities. */
#include <stdio.h>
#include <stdlib.h>

#include "check.h"
#include "points.h"
#include "truncated_chain.h"

typedef struct {
    double lambda, mu, nu;
    bool linear;
    double alpha, beta, sigma, phi, psi;
} queue;

/* Sums of probabilities that may lack their common factor. */
typedef struct {
    long double off, idle, busy, setup, orbit, energy;
} totals;

enum { LONGEST_TEXT = 320 };

static void describe(const queue *q, char text[LONGEST_TEXT])
{
    snprintf(text, LONGEST_TEXT,
             "lambda=%.17g mu=%.17g nu=%.17g retrials=%s alpha=%.17g beta=%.17g sigma=%.17g "
             "phi=%.17g psi=%.17g",
             q->lambda, q->mu, q->nu, q->linear ? "linear" : "constant", q->alpha, q->beta,
             q->sigma, q->phi, q->psi);
}

static solution solve(const queue *q)
{
    char text[LONGEST_TEXT];
    describe(q, text);
    return solve_point("retrial", "%s", text);
}

/* Any of the six variants. The arrival rate is at most `most` times any other but the timeout's. */
static queue random_queue(uint64_t *seed, double least, double most)
{
    queue q = {.lambda = random_log_between(seed, 1e-9, 1e9), .linear = random_below(seed, 2)};
    q.mu = q.lambda / random_log_between(seed, least, most);
    q.nu = q.lambda / random_log_between(seed, least, most);
    q.alpha = random_below(seed, 3) ? q.lambda / random_log_between(seed, least, most) : INFINITY;
    const double timeouts[] = {0, INFINITY, q.lambda * random_log_between(seed, least, 1 / least)};
    q.beta = timeouts[random_below(seed, 2) ? 2 : random_below(seed, 2)];
    const double exponents[] = {2, 3, random_between(seed, 0, 4), random_between(seed, 4, 16)};
    q.sigma = exponents[random_below(seed, QS_COUNT(exponents))];
    q.phi = random_between(seed, 0, 2);
    q.psi = random_between(seed, 0, 1);
    return q;
}

static void assert_agrees(const queue *q, const totals *t, double rtol)
{
    solution got = solve(q);
    assert_int_equal(got.status, QS_OK);
    long double all = t->off + t->idle + t->busy + t->setup;
    long double jobs = (t->orbit + t->busy + t->setup) / all;
    long double drawn = t->energy + q->phi * t->setup + q->psi * t->idle;
    const struct {
        const char *name;
        long double value;
    } wanted[] = {
        {"mean_orbit", t->orbit / all},
        {"mean_jobs", jobs},
        {"response_time", jobs / q->lambda},
        {"power", powl(q->mu, q->sigma) * drawn / all},
        {"p_busy", t->busy / all},
        {"p_setup", t->setup / all},
        {"p_idle", t->idle / all},
        {"p_off", t->off / all},
        {"cycle_rate", q->lambda * t->off / all},
    };
    for (size_t m = 0; m < QS_COUNT(wanted); m++) {
        double value = metric(&got, wanted[m].name);
        if (!(fabsl(value - wanted[m].value) <= rtol * wanted[m].value + 1e-280)) {
            char text[LONGEST_TEXT];
            describe(q, text);
            fail_msg("%s: %s is %.17g, not %.17Lg", text, wanted[m].name, value, wanted[m].value);
        }
    }
}

/* ---- The chain itself ---- */

enum { OFF, IDLE, BUSY, SETUP, PHASES, ORBITS = 700 };

static size_t state_of(size_t orbit, size_t phase)
{
    return orbit * PHASES + phase;
}

static truncated_chain solved_chain(const queue *q)
{
    truncated_chain chain = chain_create(state_of(ORBITS, 0), state_of(2, 0));
    chain_add(&chain, OFF, isinf(q->alpha) ? BUSY : SETUP, q->lambda);
    if (isfinite(q->beta)) {
        chain_add(&chain, IDLE, OFF, q->beta);
    }
    for (size_t n = 0; n < ORBITS; n++) {
        if (isfinite(q->alpha)) {
            chain_add(&chain, state_of(n, SETUP), state_of(n + 1, SETUP), q->lambda);
            chain_add(&chain, state_of(n, SETUP), state_of(n, BUSY), q->alpha);
        }
        chain_add(&chain, state_of(n, BUSY), state_of(n + 1, BUSY), q->lambda);
        chain_add(&chain, state_of(n, BUSY), state_of(n, n == 0 && isinf(q->beta) ? OFF : IDLE),
                  (double)(n + 1) * q->mu);
        chain_add(&chain, state_of(n, IDLE), state_of(n, BUSY), q->lambda);
        if (n > 0) {
            chain_add(&chain, state_of(n, IDLE), state_of(n - 1, BUSY),
                      q->linear ? (double)n * q->nu : q->nu);
        }
    }
    chain_solve(&chain);
    return chain;
}

TEST(metrics_match_the_truncated_chain)
{
    uint64_t seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        queue q = random_queue(&seed, 0.05, 6);
        truncated_chain chain = solved_chain(&q);
        totals t = {.off = chain.probability[OFF]};
        for (size_t n = 0; n < ORBITS; n++) {
            const double *level = chain.probability + state_of(n, 0);
            t.idle += level[IDLE];
            t.busy += level[BUSY];
            t.setup += level[SETUP];
            t.orbit += (double)n * (level[IDLE] + level[BUSY] + level[SETUP]);
            t.energy += pow((double)n + 1, q.sigma) * level[BUSY];
        }
        assert_agrees(&q, &t, 1e-12);
        chain_free(&chain);
    }
}

static const char *distribution_of(const queue *q, qs_arrays *arrays)
{
    char text[LONGEST_TEXT];
    describe(q, text);
    return distribution_of_point("retrial", text, arrays);
}

TEST(the_distribution_matches_the_truncated_chain)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 100; trial++) {
        queue q = random_queue(&seed, 0.05, 6);
        truncated_chain chain = solved_chain(&q);
        qs_arrays arrays = {0};
        assert_null(distribution_of(&q, &arrays));
        const qs_array *jobs = &arrays.items[0];
        double left = 1;
        assert_in_range(jobs->count, 2, ORBITS);
        for (size_t n = 0; n < jobs->count; n++) {
            double want = chain_mass(&chain, state_of(n, OFF), 2) +
                          (n > 0 ? chain_mass(&chain, state_of(n - 1, BUSY), 2) : 0);
            assert_close(jobs->values[n] / want, 1, 1e-11);
            left -= want;
        }
        assert_true(left < QS_DISTRIBUTION_TAIL);
        qs_arrays_free(&arrays);
        chain_free(&chain);
    }
}

TEST(a_large_orbit_has_a_poisson_distribution_or_a_reason)
{
    queue q = {1000, 1, 500, false, INFINITY, INFINITY, 2};
    qs_arrays arrays = {0};
    assert_null(distribution_of(&q, &arrays));
    assert_in_range(arrays.items[0].count, 3300, 3500);
    for (size_t n = 0; n < arrays.items[0].count; n++) {
        double want = exp((double)n * log(3000) - 3000 - lgamma((double)n + 1));
        assert_close(arrays.items[0].values[n], want, 1e-10);
    }
    qs_arrays_free(&arrays);
    q.mu = 2e-4;
    assert_non_null(distribution_of(&q, &arrays));
    qs_arrays_free(&arrays);
}

/* ---- The whole range ---- */

/* Every term by itself, and far more of them than can matter. */
static totals plain_recursion(const queue *q)
{
    long double load = q->lambda / q->mu;
    long double x = q->lambda / q->alpha;
    long double wait = q->lambda / q->nu;
    totals t = {.off = 1 / (1 + (long double)q->lambda / q->beta), .busy = load, .energy = load};
    t.idle = q->lambda / ((long double)q->lambda + q->beta);
    long double busy = load;
    long double setup = t.setup = t.off * x / (1 + x);
    long double peak = q->linear ? load + sqrtl(load * wait) : load * (1 + wait);
    for (size_t n = 1; n < (size_t)(peak + 30 * sqrtl(peak) + 100 * x + 100); n++) {
        long double a = q->linear ? wait / n : wait;
        long double idle = a * (busy + setup);
        busy = load * (idle + busy + setup) / (n + 1);
        setup = setup < 1e-2000L ? 0 : setup - setup / (1 + x);
        t.idle += idle;
        t.busy += busy;
        t.setup += setup;
        t.orbit += n * (idle + busy + setup);
        t.energy += pow((double)n + 1, q->sigma) * busy;
        if (t.busy > 1e100) {
            t = (totals){t.off / 1e100,   t.idle / 1e100,  t.busy / 1e100,
                         t.setup / 1e100, t.orbit / 1e100, t.energy / 1e100};
            busy /= 1e100;
            setup /= 1e100;
        }
    }
    return t;
}

TEST(metrics_match_long_double_over_the_whole_range)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 1000; trial++) {
        queue q = random_queue(&seed, trial % 2 ? 1e-9 : 1e-2, 200);
        totals t = plain_recursion(&q);
        assert_agrees(&q, &t, 1e-11);
    }
}

TEST(long_series_keep_their_accuracy)
{
    const queue queues[] = {
        {1, 0.08, 1, false, 2e-5, 1e-6, 3},      /* a rare, slow setup */
        {1, 1, 1, true, 2e-5, INFINITY, 16, 1},  /* the steepest weights on a long tail */
        {1, 1e9, 1, true, 1e-4, 1e-12, 0, 0, 1}, /* a tail that only the idle terms feel */
        {1, 1e-6, 2, false, 1, 1, 16},           /* a far peak */
        {1, 1, 1e-12, true, 1, 1, 2.5},          /* the fastest growth */
        {1, 1e9, 1e-12, false, 1e9, 1e9, 2},
        {1, 1, 1, true, 1.001e-3, 1, 2.5, 1, 1}, /* either side of where a tail is integrated */
        {1, 1, 1, true, 0.999e-3, 1, 2.5, 1, 1},
        {1, 0.02, 1, false, 1e-4, 1, 16, 1, 1}, /* a tail that competes with a peak */
        {1, 2.4e-7, 1, true, 1, 1, 0, 1, 1},    /* the nearest peaks that are not summed */
        {1, 1e-6, 7e-8, true, 1, 1, 0.25, 1, 1},
        {1, 1, 1.2e-7, false, 1, 1, 2, 1, 1},
    };
    for (size_t i = 0; i < QS_COUNT(queues); i++) {
        totals t = plain_recursion(&queues[i]);
        assert_agrees(&queues[i], &t, 1e-12);
    }
}

TEST(identities_hold)
{
    uint64_t seed = 4;
    for (int trial = 0; trial < 500; trial++) {
        queue q = random_queue(&seed, 1e-18, 1e18);
        q.sigma = 1;
        q.phi = q.psi = 0;
        solution got = solve(&q);
        /* With an exponent of 1, power is the rate of completions. */
        assert_close(metric(&got, "power") / q.lambda, 1, 1e-12);
        if (!q.linear && isinf(q.alpha)) {
            double poisson_mean = q.lambda * (q.lambda + q.nu) / (q.mu * q.nu);
            assert_close(metric(&got, "mean_jobs") / poisson_mean, 1, 1e-12);
        }
        /* Instant retrials and no setup leave an M/M/inf queue. */
        q.nu = 1e30 * q.lambda;
        q.alpha = INFINITY;
        got = solve(&q);
        assert_close(metric(&got, "response_time") * q.mu, 1, 1e-12);
    }
}

TEST(a_slow_setup_that_cannot_matter_costs_nothing)
{
    const queue queues[] = {{1, 1, 1, true, 1e-12, 0, 2}, {1, 1e-3, 1, true, 1e-12, 1, 2}};
    for (size_t i = 0; i < QS_COUNT(queues); i++) {
        queue instant = queues[i];
        instant.alpha = INFINITY;
        totals t = plain_recursion(&instant);
        assert_agrees(&queues[i], &t, 1e-12);
    }
}

/* Nearly all the time is spent in setup, with a geometric number of jobs of mean x. A job that
 * leaves n behind costs an energy of n mu. */
TEST(an_endless_setup_has_its_limit)
{
    queue q = {1, 3, 1, true, 1e-18, INFINITY, 2};
    solution got = solve(&q);
    assert_close(metric(&got, "mean_jobs"), 1e18, 1e-12);
    assert_close(metric(&got, "power"), 3e18, 1e-12);
    assert_close(metric(&got, "p_setup"), 1, 1e-12);
}

/* Their ratios or sums do not fit in a double. */
static const queue out_of_reach[] = {
    {1, 1, 1, true, 1e-18, 1, 16},      {1e30, 1, 1, true, 1, 1, 16},
    {1e-20, 1e-20, 1, false, 1, 1, 16}, {1e200, 1e-200, 1, true, 1, 1, 2},
    {1e-200, 1e200, 1, true, 1, 1, 0},  {1e200, 1e200, 1e200, false, 1e-200, INFINITY, 0},
};

TEST(points_out_of_reach_fail)
{
    for (size_t i = 0; i < QS_COUNT(out_of_reach); i++) {
        assert_int_equal(solve(&out_of_reach[i]).status, QS_FAILED);
    }
}

TEST(points_are_independent)
{
    enum { POINTS = 150 };
    static char texts[POINTS][LONGEST_TEXT];
    const char *lines[POINTS];
    uint64_t seed = 5;
    for (int one_exponent = 0; one_exponent < 2; one_exponent++) {
        for (size_t i = 0; i < POINTS; i++) {
            queue q = random_queue(&seed, 1e-2, i < 48 ? 1 : 300);
            q.alpha *= i % 11 == 10 ? 1e-7 : 1;
            q.mu *= i % 13 == 12 ? 1e-11 : 1;
            q = i % 25 == 24 ? out_of_reach[i / 25] : q;
            q.sigma = one_exponent ? 2.5 : q.sigma;
            describe(&q, texts[i]);
            lines[i] = texts[i];
        }
        point_set points = points_parse("retrial", lines, POINTS);
        assert_points_are_independent(&points);
        points_free(&points);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(metrics_match_the_truncated_chain),
        cmocka_unit_test(the_distribution_matches_the_truncated_chain),
        cmocka_unit_test(a_large_orbit_has_a_poisson_distribution_or_a_reason),
        cmocka_unit_test(metrics_match_long_double_over_the_whole_range),
        cmocka_unit_test(long_series_keep_their_accuracy),
        cmocka_unit_test(identities_hold),
        cmocka_unit_test(a_slow_setup_that_cannot_matter_costs_nothing),
        cmocka_unit_test(an_endless_setup_has_its_limit),
        cmocka_unit_test(points_out_of_reach_fail),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
