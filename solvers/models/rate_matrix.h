/* What the two models of Garimella and Rumyantsev share. */
#ifndef QS_MODELS_RATE_MATRIX_H
#define QS_MODELS_RATE_MATRIX_H

#include "solvers/lanes.h"

#define QS_GARIMELLA_RUMYANTSEV                                                                    \
    "Garimella and Rumyantsev, \"On an exact solution of the rate matrix of G/M/1-type Markov "    \
    "process with small number of phases\""

// clang-format off
#define QS_DECAY_RATE \
    {.name = "decay_rate", .meaning = "spectral radius of the rate matrix R: how the tail decays"}
// clang-format on

/* The power of two that takes a positive `rate` into [1, 2). Changing the unit of time by it
 * rounds nothing, and keeps products of rates far from overflow. */
QS_INLINE qs_vec qs_unit_scale(qs_vec rate)
{
    qs_mask exponent = (qs_mask)rate & (qs_mask)qs_splat(INFINITY);
    return (qs_vec)((qs_mask)qs_splat(0x1p1023) - exponent);
}

/* The larger eigenvalue of the non-negative matrix [a b; c d]. */
QS_INLINE qs_vec qs_perron_root(qs_vec a, qs_vec b, qs_vec c, qs_vec d)
{
    return 0.5 * (a + d + qs_sqrt((a - d) * (a - d) + 4 * b * c));
}

#endif
