#include "two_queues.h"

#include "check.h"
#include "levels.h"

enum { LEVELS = 260 };

double traffic_work(const traffic *offered)
{
    return offered->lambda * (1 / offered->mu1 + offered->q / offered->mu2);
}

const char *traffic_text(qs_arena *arena, const traffic *offered)
{
    return qs_arena_format(arena, "arrival_rate=%.17g mu1=%.17g mu2=%.17g q=%.17g", offered->lambda,
                           offered->mu1, offered->mu2, offered->q);
}

static traffic with_work(double mu1, double mu2, double q, double work)
{
    return (traffic){work / (1 / mu1 + q / mu2), mu1, mu2, q};
}

traffic moderate_traffic(uint64_t *seed, double work)
{
    double q = fmin(1, fmax(0, random_between(seed, -0.25, 1.25)));
    return with_work(2, random_log_between(seed, 1, 50), q, work);
}

double extreme_load(uint64_t *seed, double closest)
{
    double edge = random_log_between(seed, closest, 0.5);
    const double loads[] = {edge, 1 - edge, random_between(seed, 0.05, 0.95)};
    return loads[random_below(seed, QS_COUNT(loads))];
}

traffic extreme_traffic(uint64_t *seed, double work)
{
    double q = random_below(seed, 5) ? extreme_load(seed, 1e-15) : (double)random_below(seed, 2);
    double mu1 = random_log_between(seed, 1e-9, 1e9);
    double mu2 = random_below(seed, 2) ? random_log_between(seed, 1e-9, 1e9)
                                       : mu1 * random_log_between(seed, 0.01, 100);
    return with_work(mu1, mu2, q, work);
}

solution solve_ok(const char *model, const char *point)
{
    solution solved = solve_point(model, "%s", point);
    if (solved.status != QS_OK) {
        fail_msg("%s is %s", point, qs_status_name(solved.status));
    }
    return solved;
}

truncated_chain two_queue_chain(const traffic *offered, service_rule *rule, const void *system,
                                size_t phases)
{
    truncated_chain chain = chain_create(LEVELS * phases, phases + 1);
    for (size_t n = 0; n < LEVELS; n++) {
        for (size_t i = 0; i <= n && i < phases; i++) {
            size_t here = n * phases + i;
            double effort[2];
            rule(system, i, n - i, effort);
            chain_add(&chain, here, here + phases + 1, i + 1 < phases ? offered->lambda : 0);
            chain_add(&chain, here, here - 1, effort[0] * offered->mu1 * offered->q);
            chain_add(&chain, here, here - phases - 1, effort[0] * offered->mu1 * (1 - offered->q));
            chain_add(&chain, here, here - phases, effort[1] * offered->mu2);
        }
    }
    chain_solve(&chain);
    return chain;
}

void assert_matches_chain(const char *model, const char *point, const traffic *offered,
                          const truncated_chain *chain, size_t phases)
{
    double foreground = 0;
    double background = 0;
    for (size_t state = 0; state < chain->states; state++) {
        size_t jobs = state / phases;
        foreground += (double)(state % phases) * chain->probability[state];
        background += ((double)jobs - (double)(state % phases)) * chain->probability[state];
    }
    solution solved = solve_point(model, "%s", point);
    assert_relative(metric(&solved, "mean_foreground"), foreground, 1e-12);
    assert_relative(metric(&solved, "mean_background"), background, 1e-12);
    assert_relative(metric(&solved, "mean_jobs"), foreground + background, 1e-12);
    assert_relative(metric(&solved, "response_time"), (foreground + background) / offered->lambda,
                    1e-12);
    qs_arrays arrays = {0};
    assert_null(distribution_of_point(model, point, &arrays));
    assert_lists_levels(&arrays, chain, phases);
    qs_arrays_free(&arrays);
}

void assert_distribution_has_mean(const char *model, const char *point)
{
    qs_arrays arrays = {0};
    assert_null(distribution_of_point(model, point, &arrays));
    long double mass = 0;
    long double mean = 0;
    for (size_t n = 0; n < arrays.items[0].count; n++) {
        assert_true(arrays.items[0].values[n] >= 0);
        mass += arrays.items[0].values[n];
        mean += (double)n * arrays.items[0].values[n];
    }
    solution solved = solve_point(model, "%s", point);
    assert_relative((double)mass, 1, 2 * QS_DISTRIBUTION_TAIL);
    assert_relative((double)mean, metric(&solved, "mean_jobs"), 1e-9);
    qs_arrays_free(&arrays);
}
