/* bench_projection RANKS SECONDS TILE_COST plays the real dealer against imaginary ranks, on a
 * sweep that would take SECONDS if it scaled perfectly. It prints the time at which the last tile
 * ends, the number of tiles, and the share of the sweep that was done.
 *
 * The coordinator answers one request at a time, each in TILE_COST seconds. To err on the slow
 * side, no rank asks a tile ahead, and the speed of each tile is drawn anew from 2/3 to 2. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/numbers.h"
#include "cluster/dealer.h"

static const double POINT_SECONDS = 1e-8;

typedef struct {
    double free_at, rate;
} rank;

/* `heap` has the rank that is free first at its top, and only the top has changed. */
static void restore_order(rank *heap, size_t count)
{
    for (size_t at = 0, child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].free_at < heap[child].free_at;
        if (heap[at].free_at <= heap[child].free_at) {
            return;
        }
        rank earlier = heap[child];
        heap[child] = heap[at];
        heap[at] = earlier;
    }
}

int main(int count, char **arguments)
{
    size_t ranks = count == 4 ? strtoull(arguments[1], NULL, 10) : 0;
    if (ranks == 0) {
        fputs("usage: bench_projection RANKS SECONDS TILE_COST\n", stderr);
        return 2;
    }
    double tile_cost = strtod(arguments[3], NULL);
    qs_span points = {0, (uint64_t)((double)ranks * strtod(arguments[2], NULL) / POINT_SECONDS)};
    qs_deal_rules rules = {ranks, 1, 1, .item_seconds = POINT_SECONDS};
    qs_dealer dealer = qs_dealer_create(&rules, &(qs_spans){&points, 1});
    rank *heap = qs_allocate(ranks, sizeof *heap);
    double answered = 0;
    double end = 0;
    uint64_t tiles = 0;
    uint64_t done = 0;
    for (; dealer.left_items > 0; tiles++) {
        answered = fmax(answered, heap->free_at) + tile_cost;
        qs_span items = qs_dealer_next(&dealer, heap->rate, answered).items;
        double point_seconds = POINT_SECONDS * (0.5 + qs_golden_fraction(tiles));
        *heap =
            (rank){answered + (double)(items.end - items.first) * point_seconds, 1 / point_seconds};
        end = fmax(end, heap->free_at);
        done += items.end - items.first;
        restore_order(heap, ranks);
    }
    printf("%g %" PRIu64 " %.17g\n", end, tiles, (double)done / (double)points.end);
    free(heap);
    qs_dealer_free(&dealer);
    return 0;
}
