#include "draft.h"

#include "check.h"

void draft_start(draft *d, size_t phases, size_t phases0, size_t steps)
{
    *d = (draft){.chain = {phases, phases0, steps, .down = d->down, .from = d->from,
                           .rewards = &d->reward, .reward_count = 1},
                 .reward = {"reward"},
                 .structure = {.chain = &d->chain}};
}

qs_chain_entry *draft_block(draft *d, qs_chain_block *block, size_t rows, size_t columns)
{
    qs_chain_entry *entries = qs_arena_allocate(&d->arena, rows * columns, sizeof *entries);
    *block = (qs_chain_block){entries, rows, columns};
    return entries;
}

point_set draft_points(const draft *d, const char *const *lines, size_t count)
{
    point_set points = points_parse("gm1", lines, count);
    points.structure.chain = &d->chain;
    return points;
}

solution draft_solve(const draft *d, const char *slots)
{
    point_set points = draft_points(d, &slots, 1);
    solution solved;
    points_solve(&points, &solved);
    solved.structure = &d->structure;
    points_free(&points);
    return solved;
}

qs_arrays draft_distribution(const draft *d)
{
    point_set points = draft_points(d, (const char *const[]){""}, 1);
    qs_arrays arrays = {0};
    assert_null(points_distribution(&points, &arrays));
    assert_string_equal(arrays.items[1].name, "R");
    assert_int_equal(arrays.items[1].columns, d->chain.phases);
    points_free(&points);
    return arrays;
}
