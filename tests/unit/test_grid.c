/* The grid's arithmetic against plain enumeration, on random shapes. */
#include "check.h"
#include "engine/solved.h"

enum { TRIALS = 400, MOST_AXES = 6 };

/* Axis a is at place a; the last few are price axes. */
static qs_grid random_grid(uint64_t *seed)
{
    qs_grid grid = {.axis_count = 1 + random_below(seed, MOST_AXES)};
    size_t point_axes = random_below(seed, grid.axis_count + 1);
    for (size_t axis = 0; axis < grid.axis_count; axis++) {
        grid.order[axis] = axis;
        grid.length[axis] = 1 + random_below(seed, 4);
        grid.all |= qs_axis_bit(axis);
        grid.point |= axis < point_axes ? qs_axis_bit(axis) : 0;
    }
    grid.price = grid.all & ~grid.point;
    grid.points = qs_grid_size(&grid, grid.point);
    return grid;
}

static qs_axis_set random_set(uint64_t *seed, const qs_grid *grid)
{
    return (qs_axis_set)random_below(seed, grid->all + 1);
}

TEST(indices_count_in_row_major_order)
{
    uint64_t seed = 1;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        qs_grid grid = random_grid(&seed);
        qs_axis_set set = random_set(&seed, &grid);
        size_t axes[QS_MAX_AXES];
        size_t count = qs_grid_axes(&grid, set, axes);
        size_t odometer[QS_MAX_AXES] = {0};
        for (uint64_t index = 0; index < qs_grid_size(&grid, set); index++) {
            for (size_t i = 0; i < count; i++) {
                assert_int_equal(qs_grid_position(&grid, set, index, axes[i]), odometer[i]);
            }
            uint64_t in_all = qs_grid_project(&grid, set, index, grid.all);
            assert_int_equal(qs_grid_project(&grid, grid.all, in_all, set), index);
            for (size_t i = count; i-- > 0 && ++odometer[i] == grid.length[axes[i]];) {
                odometer[i] = 0;
            }
        }
    }
}

TEST(every_cell_belongs_to_the_tile_with_its_first_point)
{
    uint64_t seed = 2;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        qs_grid grid = random_grid(&seed);
        qs_axis_set set = random_set(&seed, &grid);
        uint64_t next_cell = 0;
        for (qs_span tile = {0}; tile.end < grid.points;) {
            tile = (qs_span){tile.end, tile.end + 1 + random_below(&seed, grid.points - tile.end)};
            qs_span cells = qs_grid_cells(&grid, tile, set);
            assert_int_equal(cells.first, next_cell);
            for (; next_cell < cells.end; next_cell++) {
                assert_in_range(qs_grid_project(&grid, set, next_cell, grid.point), tile.first,
                                tile.end - 1);
            }
        }
        assert_int_equal(next_cell, qs_grid_size(&grid, set));
    }
}

TEST(cells_are_exact_near_the_limit_on_points)
{
    qs_grid grid = {3, {0, 1, 2}, {9000000, 1000003, 1000}, .all = 7, .point = 7};
    grid.points = qs_grid_size(&grid, grid.all);
    qs_span cells = qs_grid_cells(&grid, (qs_span){grid.points - 2001, grid.points}, 3);
    assert_int_equal(cells.first, 9000027000000 - 2);
    assert_int_equal(cells.end, 9000027000000);
}

TEST(segments_give_each_point_its_scenario_and_policy)
{
    uint64_t seed = 3;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        qs_grid grid = {.policies = 1 + random_below(&seed, 9),
                        .inner_count = 1 + random_below(&seed, 5)};
        grid.group_points = grid.policies * grid.inner_count;
        uint64_t first = random_below(&seed, 200);
        size_t count = 1 + random_below(&seed, 64);
        qs_segment segments[64];
        size_t visits[64] = {0};
        for (size_t s = qs_solved_segments(&grid, (qs_span){first, first + count}, segments);
             s-- > 0;) {
            for (size_t i = 0; i < segments[s].count; i++) {
                uint64_t point = first + segments[s].start + i * segments[s].stride;
                uint64_t group = point / grid.group_points - first / grid.group_points;
                assert_int_equal(segments[s].scenario,
                                 group * grid.inner_count + point % grid.inner_count);
                assert_int_equal(segments[s].first_policy + i,
                                 point / grid.inner_count % grid.policies);
                visits[point - first]++;
            }
        }
        for (size_t i = 0; i < QS_COUNT(visits); i++) {
            assert_int_equal(visits[i], i < count);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(indices_count_in_row_major_order),
        cmocka_unit_test(every_cell_belongs_to_the_tile_with_its_first_point),
        cmocka_unit_test(cells_are_exact_near_the_limit_on_points),
        cmocka_unit_test(segments_give_each_point_its_scenario_and_policy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
