#include "cluster/dealer.h"

#include <stdlib.h>

#include "base/numbers.h"

void qs_spans_add(qs_spans *spans, qs_span span)
{
    if (span.first < span.end) {
        spans->items = qs_reserve(spans->items, &spans->capacity, spans->count + 1, sizeof span);
        spans->items[spans->count++] = span;
    }
}

uint64_t qs_spans_total(const qs_spans *spans)
{
    uint64_t total = 0;
    for (size_t i = 0; i < spans->count; i++) {
        total += spans->items[i].end - spans->items[i].first;
    }
    return total;
}

qs_dealer qs_dealer_create(const qs_deal_rules *rules, const qs_spans *work)
{
    qs_dealer dealer = {.rules = *rules};
    for (size_t i = work->count; i-- > 0;) {
        qs_dealer_take_back(&dealer, work->items[i]);
    }
    return dealer;
}

void qs_dealer_free(qs_dealer *dealer)
{
    free(dealer->left.items);
}

void qs_dealer_take_back(qs_dealer *dealer, qs_span items)
{
    qs_span *next = dealer->left.count ? &dealer->left.items[dealer->left.count - 1] : NULL;
    if (next && next->first == items.end) {
        next->first = items.first;
    } else {
        qs_spans_add(&dealer->left, items);
    }
    dealer->left_items += items.end - items.first;
}

bool qs_dealer_has_plenty(const qs_dealer *dealer)
{
    return dealer->left_items / dealer->rules.grain >= 4 * dealer->rules.workers;
}

/* Tiles lengthen with the run, so that a kill loses a small share of it; with the workers, so that
 * the coordinator hears from about a thousand a second; and enough to fill a slow
 * kernel's lanes. */
static double target_seconds(const qs_deal_rules *rules, double elapsed)
{
    double seconds = fmax(fmax(0.2, elapsed / 20), QS_BLOCK * rules->item_seconds);
    return fmax(fmin(seconds, 10), fmin(1e-3 * (double)rules->workers, 30));
}

/* A share of what is left, though not so small that dealing it costs more than it saves. */
static double fair_share(const qs_dealer *dealer, double rate)
{
    double workers = (double)dealer->rules.workers;
    return workers == 1
               ? INFINITY
               : fmax((double)dealer->left_items / (3 * workers), rate * (2e-3 + 2e-5 * workers));
}

static uint64_t tile_end(const qs_dealer *dealer, uint64_t first, double wanted, double most)
{
    const qs_deal_rules *rules = &dealer->rules;
    uint64_t end = first + (uint64_t)fmin(fmin(wanted, most), 0x1p54);
    uint64_t group_end = qs_next_multiple(first, rules->group_items);
    if (end >= group_end) {
        end -= end % rules->group_items;
    } else if ((double)(group_end - first) <= fmin(2 * wanted, most)) {
        end = group_end;
    }
    end = qs_most(end - end % rules->grain, qs_next_multiple(first, rules->grain));
    return rules->most_items ? qs_least(end, first + rules->most_items) : end;
}

qs_deal qs_dealer_next(qs_dealer *dealer, double rate, double elapsed)
{
    double target = target_seconds(&dealer->rules, elapsed);
    if (rate <= 0) {
        /* A short first tile, to learn the rate. */
        rate = 1 / dealer->rules.item_seconds;
        target /= 8;
    }
    qs_span *next = &dealer->left.items[dealer->left.count - 1];
    uint64_t end = tile_end(dealer, next->first, rate * target, fair_share(dealer, rate));
    qs_span items = {next->first, qs_least(end, next->end)};
    next->first = items.end;
    dealer->left.count -= next->first == next->end;
    dealer->left_items -= items.end - items.first;
    return (qs_deal){items, fmax(0.01, 2 * (double)(items.end - items.first) / rate)};
}
