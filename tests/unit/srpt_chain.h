/* The Markov chain of the SRPT paper, solved by brute force for a few small job sizes. */
#ifndef QS_TEST_SRPT_CHAIN_H
#define QS_TEST_SRPT_CHAIN_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_LEVELS = 8, LARGEST = 2000 };
enum { MEAN_TASKS, POWER, P_EMPTY, P_TOP_SPEED, LARGEST_JOB_TIME, METRICS };
enum { QUEUED = 100 }; /* where the tasks beyond the K - 1 largest jobs are cut off */

typedef struct {
    size_t levels, largest;
    bool approx;
    double lambda;
    double mu[MOST_LEVELS + 1]; /* by number of jobs; mu[levels] is the top rate */
    double geometric_mean;      /* 0 for a table */
    double q[LARGEST + 1];
} server;

typedef struct {
    double metrics[METRICS];
    double jobs[MOST_LEVELS + 1];
    double tasks[2 * QUEUED];
} brute_force;

/* With a power exponent of 2. */
brute_force srpt_by_brute_force(const server *s);

#endif
