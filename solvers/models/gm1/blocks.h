/* The user's chain as numbers, and whether it has a steady state. */
#ifndef QS_GM1_BLOCKS_H
#define QS_GM1_BLOCKS_H

#include "solvers/models/gm1/matrix.h"

/* The blocks of a qs_chain with every default filled in. The diagonals of local blocks mean
 * nothing: whatever needs one adds up the rest of the row. */
typedef struct {
    size_t steps;
    qs_matrix slots; /* one row */
    qs_matrix up, local, up0, local0;
    qs_matrix downs, froms; /* the blocks for 1 to `steps` levels, one below the other */
    qs_vec slowest;         /* the least positive rate in `up`, `local` and `downs` */
    qs_vec status;
} qs_gm1_blocks;

#define qs_gm1_blocks_at QS_ON_PATH(qs_gm1_blocks_at)
#define qs_gm1_block_of QS_ON_PATH(qs_gm1_block_of)

/* The chain at the points of the batch that are listed, one for each lane of the stack's width. */
qs_gm1_blocks qs_gm1_blocks_at(const qs_batch *batch, const size_t *points, qs_stack *stack);

/* Any block of the chain, a reward's too, that was not left out. */
qs_matrix qs_gm1_block_of(const qs_gm1_blocks *blocks, const qs_chain_block *block,
                          qs_stack *stack);

/* The block of `downs` or `froms` for `step` levels. */
QS_INLINE qs_matrix qs_gm1_step(const qs_gm1_blocks *blocks, const qs_matrix *stacked, size_t step)
{
    size_t phases = blocks->up.rows;
    return qs_matrix_part(stacked, (step - 1) * phases, 0, phases, stacked->columns);
}

#endif
