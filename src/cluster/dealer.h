/* The coordinator's book: what is left of a pass, and how much to hand out next.
 *
 * Points differ in cost by factors of 10^8, so tiles are cut by the clock: to a target time at the
 * rate that their rank last showed, and smaller as the end nears. A tile that proves slow is cut
 * short by its worker, and the rest comes back. */
#ifndef QS_DEALER_H
#define QS_DEALER_H

#include "grid/grid.h"

typedef struct {
    qs_span *items;
    size_t count, capacity;
} qs_spans;

/* An empty span is left out. */
void qs_spans_add(qs_spans *spans, qs_span span);
uint64_t qs_spans_total(const qs_spans *spans);

typedef struct {
    uint64_t workers;     /* threads, over all ranks */
    uint64_t grain;       /* tiles end on a multiple of it */
    uint64_t group_items; /* and of this, where that costs little */
    uint64_t most_items;  /* in a tile; 0 for no limit */
    double item_seconds;  /* a guess at the slowest item */
} qs_deal_rules;

typedef struct {
    qs_deal_rules rules;
    qs_spans left; /* the next is last */
    uint64_t left_items;
} qs_dealer;

/* `work` is in rising order. */
qs_dealer qs_dealer_create(const qs_deal_rules *rules, const qs_spans *work);
void qs_dealer_free(qs_dealer *dealer);

typedef struct {
    qs_span items;
    double seconds; /* after which the worker should cut it short */
} qs_deal;

/* `rate` is in items a second a thread, or 0 if unknown. Some items must be left. */
qs_deal qs_dealer_next(qs_dealer *dealer, double rate, double elapsed);
void qs_dealer_take_back(qs_dealer *dealer, qs_span items);

/* Whether so much is left that a tile may wait at a busy rank without keeping another idle. */
bool qs_dealer_has_plenty(const qs_dealer *dealer);

#endif
