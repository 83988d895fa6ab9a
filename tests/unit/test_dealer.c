/* The dealer against simulated workers: every item is done once, and nobody idles for long. */
#include <stdlib.h>

#include "check.h"
#include "cluster/dealer.h"

enum { MOST_WORKERS = 16 };

/* The time that the items before `item` take. */
typedef double cost_curve(uint64_t item);

static double cheap(uint64_t item)
{
    return 5e-9 * (double)item;
}

static double slow(uint64_t item)
{
    return 0.05 * (double)item;
}

/* One stretch in the middle costs 10^5 times as much as the rest. */
static double uneven(uint64_t item)
{
    return 1e-7 * (double)item + 1e-2 * fmin(fmax((double)item - 6e6, 0), 4000);
}

typedef struct {
    double free_at, rate;
    qs_span returned;
} worker;

static void do_deal(worker *own, qs_deal deal, cost_curve *cost, double now, uint64_t sums[2])
{
    uint64_t low = deal.items.first + 1;
    uint64_t end = deal.items.end;
    while (low < end) {
        uint64_t middle = low + (end - low) / 2;
        bool overdue = cost(middle) - cost(deal.items.first) > deal.seconds;
        end = overdue ? middle : end;
        low = overdue ? low : middle + 1;
    }
    double seconds = cost(end) - cost(deal.items.first);
    *own =
        (worker){now + seconds, (double)(end - deal.items.first) / seconds, {end, deal.items.end}};
    sums[0] += end - deal.items.first;
    sums[1] += end * end - deal.items.first * deal.items.first;
}

/* The share of the workers' time that goes into items. */
static double efficiency(cost_curve *cost, uint64_t items, size_t workers, double item_seconds)
{
    qs_spans work = {&(qs_span){0, items}, 1};
    qs_dealer dealer = qs_dealer_create(&(qs_deal_rules){workers, 1, 1, 0, item_seconds}, &work);
    worker crew[MOST_WORKERS] = {0};
    uint64_t sums[2] = {0};
    double now = 0;
    for (bool busy = true; busy;) {
        double next = INFINITY;
        for (size_t w = 0; w < 2 * workers; w++) {
            worker *own = &crew[w % workers];
            if (own->free_at <= now) {
                qs_dealer_take_back(&dealer, own->returned);
                own->returned = (qs_span){0};
            }
            if (own->free_at <= now && dealer.left_items > 0) {
                do_deal(own, qs_dealer_next(&dealer, own->rate, now), cost, now, sums);
            }
            next = own->free_at > now ? fmin(next, own->free_at) : next;
        }
        busy = isfinite(next);
        now = busy ? next : now;
    }
    assert_int_equal(sums[0], items);
    assert_int_equal(sums[1], items * items);
    qs_dealer_free(&dealer);
    return cost(items) / (now * (double)workers);
}

TEST(workers_stay_busy_whatever_the_points_cost)
{
    for (size_t workers = 2; workers <= MOST_WORKERS; workers *= 2) {
        assert_true(efficiency(cheap, 1000000000 * workers, workers, 1e-8) > 0.99);
        assert_true(efficiency(slow, 100 * workers, workers, 0.01) > 0.98);
        assert_true(efficiency(uneven, 10000000, workers, 1e-7) > 0.9);
    }
}

TEST(tiles_end_on_grains_and_groups)
{
    qs_spans work = {&(qs_span){0, 6400000}, 1};
    qs_dealer dealer = qs_dealer_create(&(qs_deal_rules){4, 64, 640, 0, 1e-6}, &work);
    assert_int_equal(qs_dealer_next(&dealer, 1e5, 0).items.end % 640, 0);
    while (dealer.left_items > 0) {
        assert_int_equal(qs_dealer_next(&dealer, 777, 0).items.end % 64, 0);
    }
    qs_dealer_free(&dealer);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(workers_stay_busy_whatever_the_points_cost),
        cmocka_unit_test(tiles_end_on_grains_and_groups),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
