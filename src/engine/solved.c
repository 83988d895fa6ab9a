#include "engine/solved.h"

#include "base/numbers.h"

size_t qs_solved_segments(const qs_grid *grid, qs_span points, qs_segment *segments)
{
    size_t inner = grid->inner_count;
    size_t total = points.end - points.first;
    uint64_t place = points.first % grid->group_points;
    size_t count = 0;
    for (size_t start = 0, group = 0; start < total; group++, place = 0) {
        size_t length = qs_least(total - start, grid->group_points - place);
        for (size_t i = 0; i < qs_least(inner, length); i++) {
            segments[count++] =
                inner == 1 ? (qs_segment){group, start, length, 1, place}
                           : (qs_segment){group * inner + (place + i) % inner, start + i,
                                          (length - i - 1) / inner + 1, inner, (place + i) / inner};
        }
        start += length;
    }
    return count;
}
