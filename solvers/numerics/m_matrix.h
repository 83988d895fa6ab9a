/* Linear algebra on the rates of a Markov chain that never subtracts, after Grassmann, Taksar and
 * Heyman (GTH), so that the smallest entries are as accurate as the largest. It works by blocks,
 * and most of its arithmetic is in matrix products. The diagonal of a matrix of rates
 * is ignored. */
#ifndef QS_M_MATRIX_H
#define QS_M_MATRIX_H

#include "solvers/numerics/dense.h"

/* The doubles of scratch that either function needs. */
static inline size_t qs_m_matrix_scratch(size_t size)
{
    return size * (size + 8);
}

/* Replaces the rates between states with the mean time spent in each state, from each, until the
 * chain takes one of the `exits`, which are rates too. That is the inverse of the M-matrix whose
 * row sums are `exits`. It takes 2 n^3 flops. */
void qs_occupation_times(qs_dense rates, const double *exits, double *scratch);

/* The stationary vector, scaled so that state `likely` has 1; it uses up the rates. That state must
 * be recurrent, and probable enough that the time to reach it does not overflow. It takes 2 n^3 / 3
 * flops. */
void qs_stationary_vector(qs_dense rates, size_t likely, double *vector, double *scratch);

#endif
