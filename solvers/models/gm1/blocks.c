#include "solvers/models/gm1/blocks.h"

#include "solvers/models/gm1/elimination.h"

/* How closely two sums of rates that the user wrote must agree. */
static const double agreement = 1e-9;

/* A drift nearer to zero than this is zero but for rounding. */
static const double saturated = 1 - 0x1p-46;

/* ---- Numbers for the entries ---- */

static qs_matrix gather_slots(const qs_batch *batch, const size_t *points, qs_stack *stack)
{
    const qs_input *input = &batch->inputs[0];
    qs_matrix slots = qs_matrix_take(stack, 1, input->count);
    for (size_t slot = 0; slot < input->count; slot++) {
        const double *values = input->columns[slot].values;
        for (size_t lane = 0; lane < slots.width; lane++) {
            qs_cell(&slots, 0, slot)[lane] = values ? values[points[lane]] : NAN;
        }
    }
    return slots;
}

/* `to` has no gaps between its rows. A block that was left out is zero. */
static void evaluate(const qs_matrix *to, const qs_chain_block *block, const qs_matrix *slots)
{
    const qs_chain_entry *entries = block->entries;
    size_t count = to->rows * to->columns;
    double *cells = to->cells;
    if (!entries) {
        qs_matrix_fill(to, 0);
    } else if (to->width == 1) {
        for (size_t i = 0; i < count; i++) {
            cells[i] = entries[i].slot ? slots->cells[entries[i].slot - 1] : entries[i].constant;
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            qs_store(cells + i * QS_LANES, entries[i].slot ? qs_get(slots, 0, entries[i].slot - 1)
                                                           : qs_splat(entries[i].constant));
        }
    }
}

qs_matrix qs_gm1_block_of(const qs_gm1_blocks *blocks, const qs_chain_block *block, qs_stack *stack)
{
    qs_matrix matrix = qs_matrix_take(stack, block->rows, block->columns);
    evaluate(&matrix, block, &blocks->slots);
    return matrix;
}

static qs_matrix block_or_zero(const qs_gm1_blocks *blocks, const qs_chain_block *block,
                               size_t rows, size_t columns, qs_stack *stack)
{
    return qs_gm1_block_of(blocks, &(qs_chain_block){block->entries, rows, columns}, stack);
}

static void evaluate_steps(const qs_gm1_blocks *blocks, const qs_chain *chain)
{
    for (size_t step = blocks->steps; step >= 1; step--) {
        qs_matrix down = qs_gm1_step(blocks, &blocks->downs, step);
        qs_matrix from = qs_gm1_step(blocks, &blocks->froms, step);
        evaluate(&down, &chain->down[step - 1], &blocks->slots);
        evaluate(&from, &chain->from[step - 1], &blocks->slots);
        if (!chain->from[step - 1].entries && chain->phases0 == chain->phases) {
            for (size_t further = step; further <= blocks->steps; further++) {
                qs_matrix overshoot = qs_gm1_step(blocks, &blocks->downs, further);
                qs_matrix_add(&from, &overshoot);
            }
        }
    }
}

/* ---- Validity ---- */

/* The least entry, and the least that is positive. */
typedef struct {
    qs_vec least, least_positive;
} extremes;

QS_INLINE void include_in(extremes *found, qs_vec rate)
{
    found->least = qs_min(rate, found->least);
    found->least_positive =
        qs_min(qs_select(rate > 0, rate, qs_splat(INFINITY)), found->least_positive);
}

/* A lone point is scanned a vector at a time too, and its lanes are merged at the end. */
static void scan(extremes *found, const qs_matrix *rates)
{
    extremes seen = *found;
    size_t doubles = rates->rows * rates->columns * rates->width;
    size_t i = 0;
    for (; i + QS_LANES <= doubles; i += QS_LANES) {
        include_in(&seen, qs_load(rates->cells + i));
    }
    for (; i < doubles; i++) {
        include_in(&seen, qs_splat(rates->cells[i]));
    }
    *found = seen;
    for (size_t lane = 0; rates->width == 1 && lane < QS_LANES; lane++) {
        include_in(found, qs_splat(seen.least[lane]));
        include_in(found, qs_splat(seen.least_positive[lane]));
    }
}

static qs_mask differ(qs_vec a, qs_vec b)
{
    return qs_abs(a - b) > agreement * qs_abs(a);
}

/* Clears the diagonal, and returns the lanes where it was neither zero nor right. `leaving` is the
 * rate of changing level, by phase. */
static qs_mask clear_diagonal(const qs_matrix *local, const qs_matrix *leaving)
{
    qs_mask wrong = {0};
    for (size_t i = 0; i < local->rows; i++) {
        qs_vec given = qs_get(local, i, i);
        qs_put(local, i, i, qs_splat(0));
        if (qs_any(given != 0)) {
            qs_matrix row = qs_matrix_part(local, i, 0, 1, local->columns);
            wrong |= (given != 0) & differ(qs_matrix_sum(&row) + qs_get(leaving, i, 0), -given);
        }
    }
    return wrong;
}

/* Clears the diagonals, and returns the lanes where some row of the generator does not sum to 0.
 * All levels above 0 share one diagonal, so `from` must carry just the jumps that would end at or
 * below level 0. */
static qs_mask rows_do_not_balance(const qs_gm1_blocks *blocks, const qs_chain *chain,
                                   qs_stack stack)
{
    qs_mask wrong = {0};
    qs_matrix leaving = qs_matrix_zero(&stack, chain->phases, 1);
    qs_matrix to_level0 = qs_matrix_row_sums(&stack, &blocks->froms);
    for (size_t step = blocks->steps; step >= 1; step--) {
        qs_matrix down = qs_gm1_step(blocks, &blocks->downs, step);
        qs_matrix given = qs_gm1_step(blocks, &to_level0, step);
        qs_matrix_add_row_sums(&leaving, &down);
        for (size_t i = 0; i < chain->phases; i++) {
            wrong |= differ(qs_get(&leaving, i, 0), qs_get(&given, i, 0));
        }
    }
    qs_matrix_add_row_sums(&leaving, &blocks->up);
    wrong |= clear_diagonal(&blocks->local, &leaving);
    qs_matrix leaving0 = qs_matrix_row_sums(&stack, &blocks->up0);
    return wrong | clear_diagonal(&blocks->local0, &leaving0);
}

static qs_mask check_rates(qs_gm1_blocks *blocks, const qs_chain *chain, qs_stack stack)
{
    qs_mask invalid = rows_do_not_balance(blocks, chain, stack);
    extremes found = {qs_splat(INFINITY), qs_splat(INFINITY)};
    scan(&found, &blocks->up);
    scan(&found, &blocks->local);
    scan(&found, &blocks->downs);
    blocks->slowest = found.least_positive;
    if (chain->up0.entries) {
        scan(&found, &blocks->up0);
    }
    if (chain->local0.entries) {
        scan(&found, &blocks->local0);
    }
    scan(&found, &blocks->froms);
    return invalid | (found.least < 0);
}

/* ---- Stability ---- */

/* The mean drift of the level, with the phases in their own steady state. */
static qs_vec status_by_drift(const qs_gm1_blocks *blocks, qs_stack stack)
{
    size_t phases = blocks->up.rows;
    qs_matrix changes = qs_matrix_clone(&stack, &blocks->local);
    qs_matrix_add(&changes, &blocks->up);
    qs_matrix rises = qs_matrix_row_sums(&stack, &blocks->up);
    qs_matrix falls = qs_matrix_zero(&stack, phases, 1);
    qs_matrix this_far = qs_matrix_zero(&stack, phases, 1);
    for (size_t step = blocks->steps; step >= 1; step--) {
        qs_matrix down = qs_gm1_step(blocks, &blocks->downs, step);
        qs_matrix_add(&changes, &down);
        qs_matrix_add_row_sums(&this_far, &down);
        qs_matrix_add(&falls, &this_far);
    }
    qs_matrix share = qs_matrix_take(&stack, 1, phases);
    qs_mask unique = qs_gm1_stationary(&share, &changes, stack);
    qs_vec rise = qs_matrix_dot(&share, &rises);
    qs_vec fall = qs_matrix_dot(&share, &falls);
    qs_vec status = qs_status_where(rise >= saturated * fall, QS_UNSTABLE, qs_splat(QS_OK));
    status = qs_status_where(~qs_is_finite(rise + fall), QS_FAILED, status);
    return qs_status_where(~unique, QS_INVALID, status);
}

qs_gm1_blocks qs_gm1_blocks_at(const qs_batch *batch, const size_t *points, qs_stack *stack)
{
    const qs_chain *chain = batch->structure->chain;
    size_t phases = chain->phases;
    size_t phases0 = chain->phases0;
    qs_gm1_blocks blocks = {chain->steps_down, gather_slots(batch, points, stack)};
    blocks.up = block_or_zero(&blocks, &chain->up, phases, phases, stack);
    blocks.local = block_or_zero(&blocks, &chain->local, phases, phases, stack);
    blocks.up0 = !chain->up0.entries && phases0 == phases
                     ? blocks.up
                     : block_or_zero(&blocks, &chain->up0, phases0, phases, stack);
    blocks.local0 = !chain->local0.entries && phases0 == phases
                        ? blocks.local
                        : block_or_zero(&blocks, &chain->local0, phases0, phases0, stack);
    blocks.downs = qs_matrix_take(stack, blocks.steps * phases, phases);
    blocks.froms = qs_matrix_take(stack, blocks.steps * phases, phases0);
    evaluate_steps(&blocks, chain);
    qs_mask invalid = check_rates(&blocks, chain, *stack);
    blocks.status = qs_status_where(invalid, QS_INVALID, status_by_drift(&blocks, *stack));
    return blocks;
}
