/* The rate matrix R, the least non-negative solution of sum R^j A_j = 0, by two methods.
 *
 * Each gives `times`: the mean time spent in each phase of a level, from each phase of it, before
 * the chain first goes below that level. R is the block `up` times this. Each works on the lanes
 * whose status is ok, and returns those where it reached its accuracy. */
#ifndef QS_GM1_METHODS_H
#define QS_GM1_METHODS_H

#include "solvers/models/gm1/blocks.h"
#include "solvers/models/rate_matrix.h"

#define qs_gm1_explicit QS_ON_PATH(qs_gm1_explicit)
#define qs_gm1_reduce QS_ON_PATH(qs_gm1_reduce)
#define qs_gm1_decay_rate QS_ON_PATH(qs_gm1_decay_rate)

typedef qs_mask qs_gm1_method(const qs_matrix *times, const qs_gm1_blocks *blocks, qs_stack stack);

qs_gm1_method qs_gm1_explicit; /* for two phases */
qs_gm1_method qs_gm1_reduce;

/* The sum of R^(j - 1) times block j of `stacked`, which is `downs` or `froms`. */
QS_INLINE qs_matrix qs_gm1_series(const qs_gm1_blocks *blocks, const qs_matrix *stacked,
                                  const qs_matrix *r, qs_stack *stack)
{
    qs_matrix last = qs_gm1_step(blocks, stacked, blocks->steps);
    if (blocks->steps == 1) {
        return last;
    }
    qs_matrix sum = qs_matrix_clone(stack, &last);
    qs_matrix next = qs_matrix_take(stack, sum.rows, sum.columns);
    for (size_t step = blocks->steps - 1; step >= 1; step--) {
        qs_matrix block = qs_gm1_step(blocks, stacked, step);
        qs_matrix_multiply(&next, r, &sum);
        qs_matrix_add(&next, &block);
        qs_matrix_swap(&sum, &next);
    }
    return sum;
}

QS_INLINE qs_vec qs_gm1_decay_of_two(const qs_matrix *r)
{
    return qs_perron_root(qs_get(r, 0, 0), qs_get(r, 0, 1), qs_get(r, 1, 0), qs_get(r, 1, 1));
}

/* The spectral radius of R in the lanes `wanted`, given (I - R)^-1. */
qs_vec qs_gm1_decay_rate(const qs_matrix *r, const qs_matrix *geometric_sum, qs_mask wanted,
                         qs_stack stack);

#endif
