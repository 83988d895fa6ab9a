/* What the tests of fb, fb-multi and mg1 share: traffic, and the chain of two queues by brute
 * force. */
#ifndef QS_TEST_TWO_QUEUES_H
#define QS_TEST_TWO_QUEUES_H

#include "points.h"
#include "truncated_chain.h"

typedef struct {
    double lambda, mu1, mu2, q;
} traffic;

/* Arrivals times mean work. */
double traffic_work(const traffic *offered);

/* As the start of a point. */
const char *traffic_text(qs_arena *arena, const traffic *offered);

/* With so much work, and phases so alike that a small chain holds all but 1e-22 of the mass. */
traffic moderate_traffic(uint64_t *seed, double work);

/* Rates from 1e-9 to 1e9, and q anywhere, at its ends and near them. */
traffic extreme_traffic(uint64_t *seed, double work);

/* Between `closest` to 0 and `closest` to 1. */
double extreme_load(uint64_t *seed, double closest);

/* Fails the test, naming the point, unless it is ok. */
solution solve_ok(const char *model, const char *point);

/* With i foreground and j background jobs, the servers at work on each queue, times their speed. */
typedef void service_rule(const void *system, size_t i, size_t j, double effort[2]);

/* The solved chain, whose state n * phases + i has n jobs, i < phases of them in the foreground. */
truncated_chain two_queue_chain(const traffic *offered, service_rule *rule, const void *system,
                                size_t phases);

/* Compares the mean counts and the distribution of a point with such a chain. */
void assert_matches_chain(const char *model, const char *point, const traffic *offered,
                          const truncated_chain *chain, size_t phases);

/* Asserts that the distribution of a point, too long for brute force, has mass 1 and its mean. */
void assert_distribution_has_mean(const char *model, const char *point);

#endif
