#include "srpt_chain.h"

#include <math.h>
#include <string.h>

#include "check.h"
#include "truncated_chain.h"

enum { MOST_SHAPES = 64 };

/* The sizes of the K - 1 largest jobs, falling, with 0 for none. A state is a shape and the number
 * of tasks that all other jobs have. */
typedef struct {
    uint8_t sizes[MOST_LEVELS];
} shape;

typedef struct {
    shape items[MOST_SHAPES];
    size_t count;
} shapes;

static size_t index_of(shapes *all, shape wanted)
{
    for (size_t i = 0; i < all->count; i++) {
        if (memcmp(&all->items[i], &wanted, sizeof wanted) == 0) {
            return i;
        }
    }
    assert_true(all->count < MOST_SHAPES);
    all->items[all->count] = wanted;
    return all->count++;
}

static size_t jobs_in(shape of)
{
    return strlen((const char *)of.sizes);
}

/* Sorts a job in, and returns the size of the one that is pushed out. */
static size_t admit(shape *into, size_t levels, size_t size)
{
    for (size_t i = 0; i + 1 < levels; i++) {
        if (size > into->sizes[i]) {
            size_t smaller = into->sizes[i];
            into->sizes[i] = (uint8_t)size;
            size = smaller;
        }
    }
    return size;
}

static truncated_chain solved_chain(const server *s, shapes *all)
{
    *all = (shapes){.count = 1};
    for (size_t i = 0; i < all->count; i++) {
        for (size_t size = 1; size <= s->largest; size++) {
            shape next = all->items[i];
            admit(&next, s->levels, size);
            index_of(all, next);
        }
    }
    size_t width = all->count;
    truncated_chain chain = chain_create(QUEUED * width, (s->largest + 1) * width);
    for (size_t state = 0; state < chain.states; state++) {
        size_t queued = state / width;
        shape next = all->items[state % width];
        size_t jobs = jobs_in(next);
        if (queued > 0) {
            chain_add(&chain, state, state - width, s->mu[s->levels]);
        } else if (jobs > 0) {
            next.sizes[jobs - 1]--;
            chain_add(&chain, state, index_of(all, next), s->mu[jobs]);
        }
        for (size_t size = 1; size <= s->largest; size++) {
            next = all->items[state % width];
            size_t level = queued + admit(&next, s->levels, size);
            chain_add(&chain, state, level * width + index_of(all, next), s->lambda * s->q[size]);
        }
    }
    chain_solve(&chain);
    return chain;
}

brute_force srpt_by_brute_force(const server *s)
{
    shapes all;
    truncated_chain chain = solved_chain(s, &all);
    brute_force found = {0};
    double busy = 0;
    double replacements = 0;
    for (size_t state = 0; state < chain.states; state++) {
        double p = chain.probability[state];
        shape here = all.items[state % all.count];
        size_t tasks = state / all.count;
        size_t jobs = tasks > 0 ? s->levels : jobs_in(here);
        for (size_t i = 0; i < MOST_LEVELS; i++) {
            tasks += here.sizes[i];
        }
        found.jobs[jobs] += p;
        found.tasks[tasks] += p;
        found.metrics[MEAN_TASKS] += p * (double)tasks;
        found.metrics[POWER] += p * pow(s->mu[jobs > 0 ? jobs : 1], 2);
        busy += jobs > 0 ? p : 0;
        for (size_t size = here.sizes[0] + 1; size <= s->largest; size++) {
            replacements += p * s->lambda * s->q[size];
        }
    }
    found.metrics[P_EMPTY] = found.jobs[0];
    found.metrics[P_TOP_SPEED] = found.jobs[s->levels];
    found.metrics[LARGEST_JOB_TIME] = busy / replacements;
    chain_free(&chain);
    return found;
}
