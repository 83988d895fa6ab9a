#include "cluster/exchange.h"

#include <stdlib.h>

#include "base/numbers.h"

/* A follower says HELLO, then REPORT or HALT, and BYE once it has heard an end. The coordinator
 * sends DEAL, and then one end: COMPLETE or HALT. So no note is left unread. */
typedef enum { HELLO, REPORT, HALT, BYE, DEAL, COMPLETE } note_kind;

typedef struct {
    note_kind kind;
    size_t threads;
    qs_report report;
    qs_deal deal;
} note;

typedef struct {
    size_t threads, in_hand;
    double rate;
    bool is_hungry; /* it is on the list of ranks with an idle thread */
} account;

typedef struct {
    const qs_exchange *exchange;
    account *accounts; /* by rank */
    int *hungry;
    size_t hungry_count, in_hand;
    uint64_t done;
    int farewells;
    bool halted;
    double start;
} coordinator;

static void post(int to, note message)
{
    qs_ranks_post(to, &message, sizeof message);
}

static bool must_halt(const qs_exchange *exchange)
{
    return atomic_load(exchange->stop_asked) || atomic_load(&exchange->desk->halt);
}

/* Looks for notes less often the longer none has come: each look takes a core from a worker. */
static void rest(const qs_exchange *exchange, double last_note)
{
    double quiet = qs_seconds() - last_note;
    double pause = exchange->ranks->count == 1 ? 0.05 : fmin(fmax(2e-4, quiet / 2), 5e-3);
    qs_desk_wait(exchange->desk, pause, pause / 4);
}

/* ---- The coordinator ---- */

static void top_up(coordinator *book, int rank)
{
    qs_dealer *dealer = book->exchange->dealer;
    account *client = &book->accounts[rank];
    size_t ahead = client->rate > 0 ? 1 + client->threads / 8 : 0;
    while (dealer->left_items > 0 &&
           client->in_hand < client->threads + (qs_dealer_has_plenty(dealer) ? ahead : 0)) {
        qs_deal deal = qs_dealer_next(dealer, client->rate, qs_seconds() - book->start);
        client->in_hand++;
        book->in_hand++;
        if (rank == 0) {
            qs_desk_deal(book->exchange->desk, deal);
        } else {
            post(rank, (note){DEAL, .deal = deal});
        }
    }
    if (client->in_hand < client->threads && !client->is_hungry) {
        client->is_hungry = true;
        book->hungry[book->hungry_count++] = rank;
    }
}

static void take_report(coordinator *book, int rank, const qs_report *report)
{
    qs_dealer *dealer = book->exchange->dealer;
    uint64_t done = report->done.end - report->done.first;
    book->accounts[rank].in_hand--;
    book->accounts[rank].rate = (double)done / fmax(report->seconds, 1e-6);
    book->in_hand--;
    book->done += done;
    qs_dealer_take_back(dealer, report->returned);
    while (!book->halted && dealer->left_items > 0 && book->hungry_count > 0) {
        int idle = book->hungry[--book->hungry_count];
        book->accounts[idle].is_hungry = false;
        top_up(book, idle);
    }
}

static void take_note(coordinator *book, int rank, const note *message, bool dealing)
{
    book->halted |= message->kind == HALT;
    book->farewells += message->kind == BYE;
    if (message->kind == HELLO) {
        book->accounts[rank].threads = message->threads;
    }
    if (dealing && message->kind == REPORT) {
        take_report(book, rank, &message->report);
    }
    if (dealing && !book->halted) {
        top_up(book, rank);
    }
}

/* Returns whether there was anything to take. */
static bool take_next(coordinator *book, bool dealing)
{
    note message = {REPORT};
    int from = 0;
    if (qs_desk_collect(book->exchange->desk, &message.report) ||
        (book->exchange->ranks->count > 1 && qs_ranks_poll(&message, sizeof message, &from))) {
        take_note(book, from, &message, dealing);
        return true;
    }
    return false;
}

static bool coordinate(const qs_exchange *exchange)
{
    size_t ranks = (size_t)exchange->ranks->count;
    coordinator book = {exchange, qs_allocate(ranks, sizeof(account)),
                        qs_allocate(ranks, sizeof(int)), .start = qs_seconds()};
    take_note(&book, 0, &(note){HELLO, exchange->threads}, true);
    double last_note = book.start;
    while (!book.halted && (book.in_hand > 0 || exchange->dealer->left_items > 0)) {
        if (take_next(&book, true)) {
            last_note = qs_seconds();
        } else {
            rest(exchange, last_note);
        }
        exchange->observe(exchange->context, book.done);
        book.halted |= must_halt(exchange);
    }
    bool complete = !book.halted;
    atomic_store(&exchange->desk->halt, !complete);
    for (int rank = 1; rank < exchange->ranks->count; rank++) {
        post(rank, (note){complete ? COMPLETE : HALT});
    }
    for (last_note = qs_seconds(); book.farewells + 1 < exchange->ranks->count;) {
        if (!take_next(&book, false)) {
            rest(exchange, last_note);
        }
    }
    free(book.accounts);
    free(book.hungry);
    return complete;
}

/* ---- The others ---- */

static bool follow(const qs_exchange *exchange)
{
    post(0, (note){HELLO, exchange->threads});
    note message = {DEAL};
    bool asked_to_halt = false;
    double last_note = qs_seconds();
    while (message.kind == DEAL) {
        qs_report report;
        int from;
        if (!asked_to_halt && must_halt(exchange)) {
            asked_to_halt = true;
            atomic_store(&exchange->desk->halt, true);
            post(0, (note){HALT});
        } else if (qs_desk_collect(exchange->desk, &report)) {
            post(0, (note){REPORT, .report = report});
        } else if (!qs_ranks_poll(&message, sizeof message, &from)) {
            rest(exchange, last_note);
            continue;
        } else if (message.kind == DEAL && !asked_to_halt) {
            qs_desk_deal(exchange->desk, message.deal);
        }
        last_note = qs_seconds();
    }
    post(0, (note){BYE});
    atomic_store(&exchange->desk->halt, message.kind == HALT);
    return message.kind == COMPLETE;
}

bool qs_exchange_run(const qs_exchange *exchange)
{
    return exchange->ranks->rank == 0 ? coordinate(exchange) : follow(exchange);
}
