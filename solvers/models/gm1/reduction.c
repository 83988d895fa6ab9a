/* Cyclic reduction, for any number of phases.
 *
 * Taking as many levels together as the longest step down makes the chain a QBD. Each pass then
 * skips every other level of what is left, so that after k passes a step is 2^k levels. All the
 * while, `returns` collects the rates at which the chain comes back to the lowest level from above.
 * Every matrix is non-negative and nothing is subtracted, so rates may lie any distance apart.
 *
 * Near saturation, long excursions stay likely for many passes. But a long descent forgets the
 * phase that it began in: once it has, the excursions that are still out are known to come back in
 * one distribution of phases, and are added all at once. That has the effect of the usual shift,
 * which takes the eigenvalue 1 out of the iteration, without its subtractions. */
#include <float.h>

#include "solvers/models/gm1/elimination.h"
#include "solvers/models/gm1/methods.h"

enum { MOST_PASSES = 64 };

/* Distributions that overlap by all but this much differ by rounding alone. */
static const double forgotten = 0x1p-48;

typedef struct {
    qs_matrix up, down;
    qs_matrix returns, dips;   /* the rates back to a level: within it or from above; from below */
    qs_matrix rises;           /* the row sums of `up` */
    qs_matrix times;           /* at one level, until the next step */
    qs_matrix descent, ascent; /* the probabilities of that step */
    qs_matrix landing;         /* a row: where descents from all phases agree to land */
} reduction;

/* Within a group, level i of `steps` is the rows from i * phases. */
static void place(const qs_matrix *grouped, size_t from, size_t to, const qs_matrix *block)
{
    size_t phases = block->rows;
    qs_matrix part = qs_matrix_part(grouped, from * phases, to * phases, phases, phases);
    qs_matrix_copy(&part, block);
}

static reduction group_levels(const qs_gm1_blocks *blocks, qs_stack *stack)
{
    size_t steps = blocks->steps;
    size_t order = steps * blocks->up.rows;
    reduction r;
    r.up = qs_matrix_zero(stack, order, order);
    r.returns = qs_matrix_zero(stack, order, order);
    r.down = qs_matrix_zero(stack, order, order);
    for (size_t level = 0; level < steps; level++) {
        place(level + 1 < steps ? &r.returns : &r.up, level, (level + 1) % steps, &blocks->up);
        place(&r.returns, level, level, &blocks->local);
        for (size_t step = 1; step <= steps; step++) {
            qs_matrix down = qs_gm1_step(blocks, &blocks->downs, step);
            place(step <= level ? &r.returns : &r.down, level, (level + steps - step) % steps,
                  &down);
        }
    }
    r.dips = qs_matrix_zero(stack, order, order);
    r.rises = qs_matrix_row_sums(stack, &r.up);
    r.times = qs_matrix_take(stack, order, order);
    r.descent = qs_matrix_take(stack, order, order);
    r.ascent = qs_matrix_take(stack, order, order);
    r.landing = qs_matrix_take(stack, 1, order);
    return r;
}

/* The half of a pass that the last one needs. It leaves `rises` as of the next pass. */
static void add_returns(reduction *r, qs_stack stack)
{
    qs_matrix exits = qs_matrix_clone(&stack, &r->rises);
    qs_matrix_add_row_sums(&exits, &r->down);
    qs_matrix_set_sum(&r->times, &r->returns, &r->dips);
    qs_gm1_sojourn_times(&r->times, &exits, stack);
    qs_matrix_multiply(&r->descent, &r->times, &r->down);
    qs_matrix_add_product(&r->returns, &r->up, &r->descent);
    qs_matrix goes_on = qs_matrix_product(&stack, &r->times, &r->rises);
    qs_matrix_multiply(&r->rises, &r->up, &goes_on);
}

static void double_the_step(reduction *r)
{
    qs_matrix_multiply(&r->ascent, &r->times, &r->up);
    qs_matrix_add_product(&r->dips, &r->down, &r->ascent);
    qs_matrix *spare = &r->times;
    qs_matrix_multiply(spare, &r->up, &r->ascent);
    qs_matrix_swap(spare, &r->up);
    qs_matrix_multiply(spare, &r->down, &r->descent);
    qs_matrix_swap(spare, &r->down);
    qs_matrix_fill(&r->rises, 0);
    qs_matrix_add_row_sums(&r->rises, &r->up);
}

/* least = min(least, factor * row + bar), over a run of whole cells. */
QS_INLINE void keep_least(double *least, qs_vec factor, const double *row, qs_vec bar,
                          size_t doubles)
{
    size_t i = 0;
    for (; i + QS_LANES <= doubles; i += QS_LANES) {
        qs_store(least + i, qs_min(factor * qs_load(row + i) + bar, qs_load(least + i)));
    }
    for (; i < doubles; i++) {
        least[i] = qs_min(factor * row[i] + bar, qs_splat(least[i]))[0];
    }
}

/* Sets `landing` to the least probability of landing in each phase, over the phases that can
 * descend, and returns its sum. Whatever comes down from higher up lands in a mixture of these
 * distributions, so no more than the rest of it can land elsewhere. */
static qs_vec find_overlap(const reduction *r, qs_stack stack)
{
    qs_matrix descends = qs_matrix_row_sums(&stack, &r->descent);
    qs_matrix_fill(&r->landing, 1);
    for (size_t i = 0; i < descends.rows; i++) {
        qs_mask can = qs_get(&descends, i, 0) > DBL_MIN;
        keep_least(r->landing.cells, qs_select(can, 1 / qs_get(&descends, i, 0), qs_splat(0)),
                   qs_cell(&r->descent, i, 0), qs_select(can, qs_splat(0), qs_splat(1)),
                   descends.rows * descends.width);
    }
    return qs_matrix_sum(&r->landing);
}

/* Whether the rate that could be misplaced is below the rounding of the chain's slowest. */
static qs_mask has_converged(const reduction *r, qs_vec overlap, qs_vec slowest)
{
    qs_vec doubt = qs_abs(1 - overlap);
    return (doubt <= forgotten) | (doubt * qs_matrix_sum(&r->rises) <= DBL_EPSILON * slowest);
}

/* Copies `returns` in the lanes `done`, with the excursions that are still out. */
static void close_returns(const qs_matrix *closed, const reduction *r, qs_vec overlap, qs_mask done)
{
    qs_vec share = qs_select(overlap > 0.5, 1 / overlap, qs_splat(0));
    for (size_t i = 0; i < closed->rows; i++) {
        qs_vec still_out = qs_get(&r->rises, i, 0) * share;
        for (size_t j = 0; j < closed->columns; j++) {
            qs_vec rate = qs_get(&r->returns, i, j) + still_out * qs_get(&r->landing, 0, j);
            qs_put(closed, i, j, qs_select(done, rate, qs_get(closed, i, j)));
        }
    }
}

qs_mask qs_gm1_reduce(const qs_matrix *times, const qs_gm1_blocks *blocks, qs_stack stack)
{
    reduction r = group_levels(blocks, &stack);
    qs_matrix exits = qs_matrix_row_sums(&stack, &r.down);
    qs_matrix closed = qs_matrix_clone(&stack, &r.returns);
    qs_mask running = blocks->status == (double)QS_OK;
    for (size_t pass = 0; pass < MOST_PASSES && qs_any(running); pass++) {
        if (pass > 0) {
            double_the_step(&r);
        }
        add_returns(&r, stack);
        qs_vec overlap = find_overlap(&r, stack);
        qs_mask done = running & has_converged(&r, overlap, blocks->slowest);
        if (qs_any(done)) {
            close_returns(&closed, &r, overlap, done);
            running &= ~done;
        }
    }
    qs_gm1_sojourn_times(&closed, &exits, stack);
    qs_matrix lowest_level = qs_matrix_part(&closed, 0, 0, times->rows, times->columns);
    qs_matrix_copy(times, &lowest_level);
    return ~running;
}
