/* The stationary distribution of a finite Markov chain by brute force, to check solvers against.
 *
 * Number the states level by level, so that no transition goes further than `band`: the time is
 * states * band^2. The chain starts in state 0. States that it never reaches, or leaves for good,
 * get probability 0, so the numbering may have gaps. */
#ifndef QS_TEST_TRUNCATED_CHAIN_H
#define QS_TEST_TRUNCATED_CHAIN_H

#include <stddef.h>

typedef struct {
    size_t states, band;
    double *rates;
    double *probability; /* by state, once solved */
} truncated_chain;

truncated_chain chain_create(size_t states, size_t band);

/* A transition to a state beyond the last is dropped: that is the truncation. */
void chain_add(truncated_chain *chain, size_t from, size_t to, double rate);

/* Fills `probability` by GTH elimination, which never subtracts, and uses up the rates. */
void chain_solve(truncated_chain *chain);

/* The probability of the `count` states from `first`; those beyond the last have none. */
double chain_mass(const truncated_chain *chain, size_t first, size_t count);

void chain_free(truncated_chain *chain);

#endif
