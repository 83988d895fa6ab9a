/* Chains for the gm1 model, put together by hand. */
#ifndef QS_TEST_DRAFT_H
#define QS_TEST_DRAFT_H

#include "points.h"

enum { MOST_STEPS = 8 };

/* A chain under construction. It must stay where it is. */
typedef struct {
    qs_arena arena;
    qs_chain chain;
    qs_chain_block down[MOST_STEPS], from[MOST_STEPS];
    qs_chain_reward reward;
    qs_structure structure;
} draft;

/* Every block is left out, and there is one reward, named "reward". */
void draft_start(draft *d, size_t phases, size_t phases0, size_t steps);

/* Makes `block` all zeros, and returns its entries. */
qs_chain_entry *draft_block(draft *d, qs_chain_block *block, size_t rows, size_t columns);

/* Slots are set by text such as "entry1=0.5 entry2=3". */
point_set draft_points(const draft *d, const char *const *lines, size_t count);
solution draft_solve(const draft *d, const char *slots);

/* Of a chain without slots: the levels, then R. */
qs_arrays draft_distribution(const draft *d);

#endif
