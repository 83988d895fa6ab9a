/* mpirun -n 2 bench_coordinator TILES prints the processor seconds that rank 0 spends on a tile,
 * and the number of tiles that it heard of. Rank 1 stands for many ranks: it asks for many tiles at
 * once, and reports each as done the moment that it arrives. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "cluster/exchange.h"

enum { TILES_IN_HAND = 256 };

static void *report_at_once(void *desk)
{
    for (qs_deal deal; qs_desk_take(desk, &deal);) {
        qs_desk_report(desk, &(qs_report){.done = deal.items, .seconds = 1});
    }
    return NULL;
}

static void note_progress(void *heard, uint64_t done)
{
    *(uint64_t *)heard = done;
}

int main(int count, char **arguments)
{
    qs_ranks ranks = qs_ranks_start();
    if (count != 2 || ranks.count != 2) {
        fputs("usage: mpirun -n 2 bench_coordinator TILES\n", stderr);
        return 2;
    }
    qs_span tiles = {0, strtoull(arguments[1], NULL, 10)};
    qs_deal_rules rules = {TILES_IN_HAND, 1, 1, .most_items = 1, .item_seconds = 1};
    qs_dealer dealer = qs_dealer_create(&rules, &(qs_spans){&tiles, 1});
    qs_desk desk;
    qs_desk_init(&desk);
    pthread_t worker;
    if (pthread_create(&worker, NULL, report_at_once, &desk) != 0) {
        return 1;
    }
    atomic_bool stop_asked = false;
    uint64_t heard = 0;
    clock_t start = clock();
    qs_exchange_run(&(qs_exchange){&ranks, &desk, ranks.rank == 0 ? 0 : TILES_IN_HAND, &stop_asked,
                                   &dealer, note_progress, &heard});
    if (ranks.rank == 0) {
        printf("%g %" PRIu64 "\n", (double)(clock() - start) / CLOCKS_PER_SEC / (double)tiles.end,
               heard);
    }
    qs_desk_close(&desk, 1);
    pthread_join(worker, NULL);
    qs_desk_free(&desk);
    qs_dealer_free(&dealer);
    qs_ranks_stop();
    return 0;
}
