/* The finished tiles that one rank answers for: those it does now, and those in its share of the
 * older journals. It keeps their totals, and where their pieces lie. */
#ifndef QS_LEDGER_H
#define QS_LEDGER_H

#include <pthread.h>

#include "store/journal.h"

typedef struct {
    uint64_t first_group;
    size_t journal;
    uint64_t offset, size;
} qs_piece_place;

typedef struct {
    qs_piece_place *places;
    size_t count, capacity;
} qs_piece_places;

typedef struct {
    qs_journal *journals; /* the first is this attempt's own */
    size_t journal_count;
    qs_piece_places pieces[QS_PASSES];
    qs_tally tally;
    double seconds;
    pthread_mutex_t mutex; /* for commits */
    double last_sync;
    bool sealed;
} qs_ledger;

/* It has room for `old_journals` more. */
void qs_ledger_init(qs_ledger *ledger, const char *own_path, uint64_t key, size_t old_journals);
void qs_ledger_free(qs_ledger *ledger);

/* Counts a record that starts at `offset` of a journal. */
void qs_ledger_enter(qs_ledger *ledger, size_t journal, uint64_t offset, const qs_record *record);

/* Appends a record to the own journal, from any thread. Every few seconds it syncs the data and the
 * journal too, which bounds what a node's crash can cost. */
bool qs_ledger_commit(qs_ledger *ledger, const qs_buffer *record, const qs_data *data,
                      qs_error *error);

/* Syncs, and drops any later commit. */
bool qs_ledger_seal(qs_ledger *ledger, const qs_data *data, qs_error *error);

#endif
