#include "truncated_chain.h"

#include <stdlib.h>

#include "base/memory.h"
#include "check.h"

truncated_chain chain_create(size_t states, size_t band)
{
    return (truncated_chain){states, band, qs_allocate(states * (2 * band + 1), sizeof(double)),
                             qs_allocate(states, sizeof(double))};
}

/* The rates out of a state, indexed by the states within its band. */
static double *rates_from(const truncated_chain *chain, size_t from)
{
    return chain->rates + (2 * from + 1) * chain->band;
}

static size_t band_start(const truncated_chain *chain, size_t state)
{
    return state > chain->band ? state - chain->band : 0;
}

void chain_add(truncated_chain *chain, size_t from, size_t to, double rate)
{
    if (rate == 0 || to >= chain->states) {
        return;
    }
    assert_true(rate > 0 && from < chain->states);
    assert_true(to <= from + chain->band && from <= to + chain->band);
    rates_from(chain, from)[to] += rate;
}

static bool *find_reachable(const truncated_chain *chain)
{
    bool *reached = qs_allocate(chain->states, sizeof *reached);
    size_t *queue = qs_allocate(chain->states, sizeof *queue);
    reached[0] = true;
    for (size_t next = 0, count = 1; next < count; next++) {
        size_t from = queue[next];
        for (size_t to = band_start(chain, from); to <= from + chain->band && to < chain->states;
             to++) {
            if (rates_from(chain, from)[to] > 0 && !reached[to]) {
                reached[to] = true;
                queue[count++] = to;
            }
        }
    }
    free(queue);
    return reached;
}

/* Redirects the rates into `state` to where it leads. False if it leads to no lower state. */
static bool eliminate(truncated_chain *chain, size_t state)
{
    const double *out = rates_from(chain, state);
    size_t start = band_start(chain, state);
    double total = 0;
    for (size_t to = start; to < state; to++) {
        total += out[to];
    }
    for (size_t from = start; total > 0 && from < state; from++) {
        double *row = rates_from(chain, from);
        double share = row[state] /= total;
        for (size_t to = start; share > 0 && to < state; to++) {
            row[to] += share * out[to];
        }
    }
    return total > 0;
}

static void normalise(truncated_chain *chain)
{
    double total = chain_mass(chain, 0, chain->states);
    for (size_t state = 0; state < chain->states; state++) {
        chain->probability[state] /= total;
    }
}

void chain_solve(truncated_chain *chain)
{
    bool *reached = find_reachable(chain);
    size_t lowest = chain->states - 1;
    while (!reached[lowest] || eliminate(chain, lowest)) {
        lowest--;
    }
    double *probability = chain->probability;
    probability[lowest] = 1;
    for (size_t state = lowest + 1; state < chain->states; state++) {
        for (size_t from = band_start(chain, state); reached[state] && from < state; from++) {
            probability[state] += probability[from] * rates_from(chain, from)[state];
        }
        if (probability[state] > 1e100) {
            normalise(chain);
        }
    }
    normalise(chain);
    free(reached);
}

double chain_mass(const truncated_chain *chain, size_t first, size_t count)
{
    long double total = 0;
    for (size_t state = first; state < first + count && state < chain->states; state++) {
        total += chain->probability[state];
    }
    return (double)total;
}

void chain_free(truncated_chain *chain)
{
    free(chain->rates);
    free(chain->probability);
}
