/* The mg1 model. */
#include "check.h"
#include "two_queues.h"

enum { MOST_PHASES = 8 };

static const char *const disciplines[] = {"fcfs", "las", "ps", "srpt", "fb", "fb-merged"};

typedef struct {
    double lambda, load;
    size_t phases;
    double mu[MOST_PHASES], q[MOST_PHASES];
} queue;

static const char *describe(qs_arena *arena, const queue *jobs, const char *discipline)
{
    const char *point = qs_arena_format(arena, "lambda=%.17g phases=%zu discipline=%s",
                                        jobs->lambda, jobs->phases, discipline);
    for (size_t k = 0; k < jobs->phases; k++) {
        point = qs_arena_format(arena, "%s mu%zu=%.17g", point, k + 1, jobs->mu[k]);
        if (k + 1 < jobs->phases) {
            point = qs_arena_format(arena, "%s q%zu=%.17g", point, k + 1, jobs->q[k]);
        }
    }
    return point;
}

static double mean_jobs(const queue *jobs, const char *discipline)
{
    qs_arena arena = {0};
    solution solved = solve_ok("mg1", describe(&arena, jobs, discipline));
    qs_arena_free(&arena);
    assert_relative(metric(&solved, "utilization"), jobs->load, 1e-14);
    assert_relative(metric(&solved, "response_time") * jobs->lambda, metric(&solved, "mean_jobs"),
                    1e-15);
    return metric(&solved, "mean_jobs");
}

static void set_load(queue *jobs, double load)
{
    double mean = 0;
    for (size_t k = jobs->phases; k-- > 0;) {
        mean = 1 / jobs->mu[k] + jobs->q[k] * mean;
    }
    jobs->load = load;
    jobs->lambda = load / mean;
}

/* Half the time, a long phase is so rare that it holds no more of the work than a short one. */
static queue extreme_queue(uint64_t *seed, double closest)
{
    queue jobs = {.phases = 1 + random_below(seed, random_below(seed, 2) ? 3 : MOST_PHASES)};
    double spread = random_below(seed, 2) ? 1e9 : 30;
    bool rare = random_below(seed, 2);
    for (size_t k = 0; k < jobs.phases; k++) {
        jobs.mu[k] = random_log_between(seed, 1 / spread, spread);
        if (k > 0) {
            jobs.q[k - 1] = fmin(1, fmax(0, random_between(seed, -0.05, 1.2))) *
                            (rare ? fmin(1, jobs.mu[k] / jobs.mu[k - 1]) : 1);
        }
    }
    set_load(&jobs, extreme_load(seed, closest));
    return jobs;
}

static double tolerance_for(const queue *jobs)
{
    return 1e-11 + 2e-15 / (1 - jobs->load);
}

/* ---- The textbook integrals, on partial fractions in extended precision ---- */

/* P(size > x) is the sum of weights[l] exp(-mu_l x). Returns how much those terms cancel. */
static long double partial_fractions(const queue *jobs, long double *weights)
{
    long double in_phase[MOST_PHASES] = {1};
    long double largest = weights[0] = 1;
    for (size_t k = 1; k < jobs->phases; k++) {
        for (size_t l = 0; l < k; l++) {
            in_phase[l] *= (long double)jobs->q[k - 1] * jobs->mu[k - 1] /
                           ((long double)jobs->mu[k] - jobs->mu[l]);
            in_phase[k] -= in_phase[l];
            weights[l] += in_phase[l];
            largest = fmaxl(largest, fabsl(in_phase[l]));
        }
        weights[k] = in_phase[k];
    }
    return largest;
}

/* The integral of t exp(-t) from 0 to z. */
static long double lower_gamma(long double z, long double decayed)
{
    if (z > 0.01L) {
        return 1 - decayed * (1 + z);
    }
    long double sum = 0;
    long double term = z;
    for (int n = 2; n < 12; n++) {
        sum += term *= z / n;
    }
    return sum * decayed;
}

static void integrate(const queue *jobs, const long double *weights, double *las, double *srpt)
{
    const long double step = 1.0L / 40;
    long double sums[2] = {0};
    for (int node = -2200; node < 1100; node++) {
        long double x = expl(node * step);
        long double tail = 0, density = 0, attained = 0, shorter = 0, second = 0;
        for (size_t l = 0; l < jobs->phases; l++) {
            long double mu = jobs->mu[l];
            long double decayed = mu * x < 200 ? expl(-mu * x) : 0;
            long double part = weights[l] * lower_gamma(mu * x, decayed) / mu;
            tail += weights[l] * decayed;
            density += weights[l] * mu * decayed;
            shorter += part;
            attained += part + weights[l] * x * decayed;
            second += part / mu;
        }
        long double y = 1 / (1 - jobs->lambda * attained);
        sums[0] += x * density * y * (x + jobs->lambda * second * y);
        y = 1 / (1 - jobs->lambda * shorter);
        sums[1] += x * y * (tail + density * jobs->lambda * second * y);
    }
    *las = (double)(jobs->lambda * step * sums[0]);
    *srpt = (double)(jobs->lambda * step * sums[1]);
}

TEST(las_and_srpt_match_the_textbook_integrals)
{
    uint64_t seed = 1;
    for (int trials = 0; trials < 300;) {
        queue jobs = extreme_queue(&seed, 1e-6);
        long double weights[MOST_PHASES];
        if (partial_fractions(&jobs, weights) < 100) {
            double las, srpt;
            integrate(&jobs, weights, &las, &srpt);
            assert_relative(mean_jobs(&jobs, "las"), las, tolerance_for(&jobs));
            assert_relative(mean_jobs(&jobs, "srpt"), srpt, tolerance_for(&jobs));
            trials++;
        }
    }
}

/* ---- Identities ---- */

/* Phase k ends a job at the rate mu (1 - q), and if that is the same in all, size
 * is exponential. */
TEST(with_exponential_sizes_only_srpt_differs_from_mm1)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 300; trial++) {
        queue jobs = {.phases = 1 + random_below(&seed, MOST_PHASES)};
        double rate = random_log_between(&seed, 1e-9, 1e9);
        for (size_t k = 0; k < jobs.phases; k++) {
            jobs.mu[k] = ldexp(rate, k + 1 < jobs.phases ? (int)random_below(&seed, 12) : 0);
            jobs.q[k] = 1 - rate / jobs.mu[k];
        }
        set_load(&jobs, extreme_load(&seed, 1e-12));
        queue plain = {jobs.lambda, jobs.load, 1, {rate}};
        for (size_t d = 0; d < QS_COUNT(disciplines); d++) {
            double want = d == 3 ? mean_jobs(&plain, "srpt") : jobs.load / (1 - jobs.load);
            assert_relative(mean_jobs(&jobs, disciplines[d]), want, tolerance_for(&jobs));
        }
    }
}

TEST(srpt_is_best_and_still_above_the_load)
{
    uint64_t seed = 3;
    for (int trial = 0; trial < 1000; trial++) {
        queue jobs = extreme_queue(&seed, 1e-12);
        double least = mean_jobs(&jobs, "srpt");
        assert_true(least >= jobs.load * (1 - 1e-14));
        /* The last discipline is an approximation. */
        for (size_t d = 0; d + 1 < QS_COUNT(disciplines); d++) {
            assert_true(mean_jobs(&jobs, disciplines[d]) >= least * (1 - tolerance_for(&jobs)));
        }
        if (jobs.phases <= 2) {
            assert_relative(mean_jobs(&jobs, "fb-merged"), mean_jobs(&jobs, "fb"), 1e-15);
        }
    }
}

TEST(a_phase_that_is_never_reached_changes_nothing)
{
    queue two = {.phases = 2, .mu = {5, 1}, .q = {0.1}};
    set_load(&two, 0.9);
    queue four = {two.lambda, two.load, 4, {5, 1, 1e-300, 1e300}, {0.1, 0, 1}};
    for (size_t d = 0; d < QS_COUNT(disciplines); d++) {
        assert_relative(mean_jobs(&four, disciplines[d]), mean_jobs(&two, disciplines[d]), 1e-11);
    }
}

TEST(rates_too_far_apart_fail)
{
    assert_int_equal(solve_point("mg1", "lambda=0.5 mu1=1 mu2=1e80 q=1 discipline=las").status,
                     QS_OK);
    assert_int_equal(solve_point("mg1", "lambda=0.5 mu1=1 mu2=1e99 q=1 discipline=las").status,
                     QS_FAILED);
}

/* ---- The paper ---- */

TEST(figures_3_to_5)
{
    static const char *const names[] = {"fcfs", "las", "fb", "srpt"};
    static const double rows[][6] = {
        {1, 2, 2.2, 1.326640, 1.266667, 0.944778},   {1, 3, 15.3, 6.290423, 5.85, 2.831340},
        {0.5, 2, 3.2, 1.255361, 1.216667, 0.937325}, {0.5, 3, 24.3, 5.419312, 5.175, 2.689782},
        {2, 2, 1.7, 1.426238, 1.366667, 0.954991},   {2, 3, 10.8, 7.755522, 7.2, 3.038618},
    };
    for (size_t i = 0; i < QS_COUNT(rows); i++) {
        queue jobs = {rows[i][1], 0.3 * rows[i][1], 2, {5, rows[i][0]}, {rows[i][0] / 10}};
        for (size_t d = 0; d < QS_COUNT(names); d++) {
            assert_true(fabs(mean_jobs(&jobs, names[d]) - rows[i][2 + d]) < 5e-7);
        }
    }
}

TEST(figures_8_and_9)
{
    queue favourable = {2.4, 0.96, 3, {5, 1, 0.5}, {0.1, 0.5}};
    assert_close(mean_jobs(&favourable, "fb"), 15.138462, 1e-7);
    assert_close(mean_jobs(&favourable, "fb-merged"), 15.138462, 1e-7);
    queue stringent = {1.75, 0.98, 3, {5, 3, 3}, {0.6, 0.8}};
    assert_close(mean_jobs(&stringent, "fb"), 72.997436, 1e-7);
    assert_close(mean_jobs(&stringent, "fb-merged"), 47.869231, 1e-7);
}

TEST(points_are_independent)
{
    enum { COUNT = 400 };
    uint64_t seed = 4;
    qs_arena arena = {0};
    const char *lines[COUNT];
    for (int mixed = 0; mixed < 2; mixed++) {
        for (size_t i = 0; i < COUNT; i++) {
            queue jobs = mixed ? extreme_queue(&seed, 1e-9)
                               : (queue){0.009 * (double)(i + 1), 0, 2, {5, 1}, {0.1}};
            jobs.lambda *= i % 11 ? 1 : 2;
            lines[i] = describe(&arena, &jobs, disciplines[i % QS_COUNT(disciplines)]);
        }
        point_set points = points_parse("mg1", lines, COUNT);
        assert_points_are_independent(&points);
        points_free(&points);
    }
    qs_arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(las_and_srpt_match_the_textbook_integrals),
        cmocka_unit_test(with_exponential_sizes_only_srpt_differs_from_mm1),
        cmocka_unit_test(srpt_is_best_and_still_above_the_load),
        cmocka_unit_test(a_phase_that_is_never_reached_changes_nothing),
        cmocka_unit_test(rates_too_far_apart_fail),
        cmocka_unit_test(figures_3_to_5),
        cmocka_unit_test(figures_8_and_9),
        cmocka_unit_test(points_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
