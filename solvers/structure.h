/* The inputs that are not numbers: job-size tables, and the user's own chain. They are fixed for a
 * whole sweep, and belong to whoever made them. */
#ifndef QS_STRUCTURE_H
#define QS_STRUCTURE_H

#include <stddef.h>

enum {
    QS_MAX_JOB_SIZE = 100000,
    QS_MAX_PHASES = 2048, /* of level 0, and of the others times the longest step down */
    QS_MAX_STEP_DOWN = 64,
    QS_MAX_CHAIN_SLOTS = 65536, /* distinct expressions in one chain */
};

/* How far from 1 the probabilities of sizes may sum: enough for three thirds written as 0.333. */
#define QS_SIZE_SUM_TOLERANCE 1.001e-3

typedef struct {
    size_t largest;            /* the largest size with a positive probability */
    const double *probability; /* of sizes 0 to `largest`; that of 0 is 0, and they sum to 1 */
} qs_size_table;

/* A number, or if `slot` > 0 the value of that member of the model's QS_SLOTS family. */
typedef struct {
    double constant;
    size_t slot;
} qs_chain_entry;

/* Row-major. `entries` is NULL if the user left the block out. */
typedef struct {
    const qs_chain_entry *entries;
    size_t rows, columns;
} qs_chain_block;

/* Worth `level0` at level 0, and `above` + n `per_level` at level n >= 1. Each is one row; a row
 * that was left out is zero. */
typedef struct {
    const char *name;
    qs_chain_block level0, above, per_level;
} qs_chain_reward;

/* A G/M/1-type chain. Shapes have been checked; rates have not. A block that was left out is zero,
 * except at level 0, where `local0` defaults to `local` with its diagonal worked out afresh, `up0`
 * to `up`, and from[j - 1] to the sum of the blocks that go down j or more. The diagonal of a local
 * block is worked out; an entry given there as non-zero has to agree. */
typedef struct {
    size_t phases, phases0;
    size_t steps_down; /* at least 1 */
    qs_chain_block up, local;
    const qs_chain_block *down; /* down[j - 1] goes down j levels; `steps_down` of them */
    qs_chain_block up0, local0;
    const qs_chain_block *from; /* from[j - 1] goes from level j to level 0; as many */
    const qs_chain_reward *rewards;
    size_t reward_count;
} qs_chain;

typedef struct {
    const qs_size_table *size_tables;
    size_t size_table_count;
    const qs_chain *chain;
} qs_structure;

/* A QS_SIZES parameter has one label, with the value 0; the value n > 0 is table n - 1. */
static inline const qs_size_table *qs_size_table_at(const qs_structure *structure, double value)
{
    return value > 0 ? &structure->size_tables[(size_t)value - 1] : NULL;
}

#endif
