#include "run/ledger.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "engine/piece.h"

static const double SYNC_SECONDS = 5;

void qs_ledger_init(qs_ledger *ledger, const char *own_path, uint64_t key, size_t old_journals)
{
    *ledger = (qs_ledger){.journals = qs_allocate(old_journals + 1, sizeof(qs_journal)),
                          .journal_count = 1,
                          .last_sync = qs_seconds()};
    ledger->journals[0] = (qs_journal){own_path, key};
    pthread_mutex_init(&ledger->mutex, NULL);
}

void qs_ledger_free(qs_ledger *ledger)
{
    if (!ledger->journals) {
        return;
    }
    for (size_t i = 0; i < ledger->journal_count; i++) {
        qs_journal_close(&ledger->journals[i]);
    }
    for (size_t pass = 0; pass < QS_PASSES; pass++) {
        free(ledger->pieces[pass].places);
    }
    free(ledger->journals);
    pthread_mutex_destroy(&ledger->mutex);
}

void qs_ledger_enter(qs_ledger *ledger, size_t journal, uint64_t offset, const qs_record *record)
{
    qs_tally_add(&ledger->tally, &record->tally);
    ledger->seconds += record->seconds;
    qs_piece_places *list = &ledger->pieces[record->pass];
    for (size_t at = qs_record_pieces_start(record); at < record->size;) {
        const qs_piece *piece = (const qs_piece *)((const char *)record + at);
        list->places =
            qs_reserve(list->places, &list->capacity, list->count + 1, sizeof *list->places);
        list->places[list->count++] =
            (qs_piece_place){piece->groups.first, journal, offset + at, piece->size};
        at += piece->size;
    }
}

static bool sync_all(const qs_ledger *ledger, const qs_data *data, qs_error *error)
{
    return qs_data_sync(data, error) && qs_journal_sync(&ledger->journals[0], error);
}

bool qs_ledger_commit(qs_ledger *ledger, const qs_buffer *record, const qs_data *data,
                      qs_error *error)
{
    pthread_mutex_lock(&ledger->mutex);
    uint64_t offset = ledger->journals[0].offset;
    bool ok = ledger->sealed || qs_journal_append(&ledger->journals[0], record, error);
    bool entered = ok && !ledger->sealed;
    if (entered) {
        qs_ledger_enter(ledger, 0, offset, (const qs_record *)record->bytes);
    }
    bool sync_is_due = entered && qs_seconds() > ledger->last_sync + SYNC_SECONDS;
    ledger->last_sync = sync_is_due ? qs_seconds() : ledger->last_sync;
    pthread_mutex_unlock(&ledger->mutex);
    return ok && (!sync_is_due || sync_all(ledger, data, error));
}

bool qs_ledger_seal(qs_ledger *ledger, const qs_data *data, qs_error *error)
{
    pthread_mutex_lock(&ledger->mutex);
    ledger->sealed = true;
    pthread_mutex_unlock(&ledger->mutex);
    return sync_all(ledger, data, error);
}
