#include "run/recover.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "run/shards.h"

/* A tile whose record and data hold, and where that record lies. */
typedef struct {
    uint64_t pass;
    qs_span items;
    uint64_t rank, journal, offset;
} found_tile;

static const char *next_path(const char *path)
{
    return path + strlen(path) + 1;
}

/* ---- Listing ---- */

enum { OWN_DATA = 'o', SHARD_DATA = 's' };

/* Adds an empty path, the folder's data file with a mark before it, and then its journals. */
static uint64_t list_folder(const qs_folder *folder, char mark, qs_buffer *listing)
{
    qs_buffer_print(listing, "%c%c%s%c", '\0', mark, folder->data, '\0');
    return qs_folder_list_journals(folder, listing);
}

/* The number of this attempt, and then the paths. */
static void list_all(const qs_attempt *attempt, qs_buffer *listing)
{
    qs_buffer_extend(listing, sizeof(uint64_t));
    uint64_t number = list_folder(&attempt->folder, OWN_DATA, listing);
    memcpy(listing->bytes, &number, sizeof number);
    qs_shard *shards = NULL;
    size_t count =
        attempt->options->merge ? qs_folder_find_shards(attempt->options->output, &shards) : 0;
    for (size_t i = 0; i < count; i++) {
        qs_folder folder = qs_folder_for(attempt->options->output, shards[i]);
        list_folder(&folder, SHARD_DATA, listing);
        qs_folder_free(&folder);
    }
    free(shards);
}

/* ---- Checking, on every rank ---- */

static bool check_record(const qs_attempt *attempt, const qs_data *source, const qs_record *record,
                         bool *holds, qs_error *error)
{
    const qs_data *copy = source == &attempt->data ? NULL : &attempt->data;
    *holds = qs_record_is_sound(attempt->job, record);
    for (size_t i = 0; *holds && i < record->extent_count; i++) {
        if (!qs_data_check(source, &qs_record_extents(record)[i], copy, holds, error)) {
            return false;
        }
    }
    return !atomic_load(attempt->stop_asked) ||
           qs_fail(error, QS_STOPPED, "stopped while checking earlier work");
}

static bool check_journal(qs_attempt *attempt, const qs_data *source, const char *path,
                          qs_buffer *found, qs_error *error)
{
    qs_ledger *ledger = &attempt->ledger;
    size_t number = ledger->journal_count++;
    qs_journal *journal = &ledger->journals[number];
    *journal =
        (qs_journal){qs_arena_format(&attempt->folder.arena, "%s", path), ledger->journals[0].key};
    bool ok = true;
    for (const qs_record *record; ok && (record = qs_journal_next(journal));) {
        bool holds;
        ok = check_record(attempt, source, record, &holds, error);
        found_tile tile = {record->pass, record->items, (uint64_t)attempt->ranks->rank, number,
                           journal->offset - record->size};
        qs_buffer_append(found, &tile, holds ? sizeof tile : 0);
    }
    qs_journal_close(journal);
    return ok;
}

static bool check_from(qs_attempt *attempt, const char *marked_data, const char *journal,
                       qs_buffer *found, qs_error *error)
{
    if (*marked_data == OWN_DATA) {
        return check_journal(attempt, &attempt->data, journal, found, error);
    }
    uint64_t *offsets = qs_allocate(attempt->job->catalog.array_count, sizeof *offsets);
    qs_data_shard_offsets(attempt->job, offsets);
    qs_data source;
    /* If it does not open, no extent holds, and the tiles are done again. */
    qs_data_open(&source, attempt->job, marked_data + 1, offsets, &(qs_error){0});
    bool ok = check_journal(attempt, &source, journal, found, error);
    qs_data_close(&source);
    free(offsets);
    return ok;
}

static bool check_share(qs_attempt *attempt, const qs_buffer *listing, qs_buffer *found,
                        qs_error *error)
{
    const char *first = listing->bytes + sizeof(uint64_t);
    const char *end = listing->bytes + listing->length;
    size_t paths = 0;
    for (const char *path = first; path < end; path = next_path(path)) {
        paths++;
    }
    uint64_t number;
    memcpy(&number, listing->bytes, sizeof number);
    const qs_ranks *ranks = attempt->ranks;
    qs_ledger_init(&attempt->ledger, qs_folder_journal(&attempt->folder, number, ranks->rank),
                   qs_manifest_key(&attempt->manifest), paths / (size_t)ranks->count + 1);
    const char *data = "";
    int turn = 0;
    for (const char *path = first; path < end; path = next_path(path)) {
        if (!*path) {
            data = path = next_path(path);
        } else if (turn++ % ranks->count == ranks->rank &&
                   !check_from(attempt, data, path, found, error)) {
            return false;
        }
    }
    return true;
}

/* ---- Choosing, on rank 0 ---- */

static int in_order(const void *left, const void *right)
{
    const found_tile *a = left;
    const found_tile *b = right;
    if (a->pass != b->pass || a->items.first != b->items.first) {
        return a->pass < b->pass || (a->pass == b->pass && a->items.first < b->items.first) ? -1
                                                                                            : 1;
    }
    return (a->items.end < b->items.end) - (a->items.end > b->items.end);
}

/* Tiles overlap if one was damaged, done again with other ends, and so made good. No item may count
 * twice, so such tiles go to `surplus`. The rest leave gaps in `owned`, which go to `work`. */
static void choose(const found_tile *tiles, size_t count, const qs_spans *owned, qs_spans *work,
                   qs_buffer *surplus)
{
    size_t next = 0;
    uint64_t covered = 0;
    for (size_t s = 0; s <= owned->count; s++) {
        qs_span span = s < owned->count ? owned->items[s] : (qs_span){UINT64_MAX, UINT64_MAX};
        covered = qs_most(covered, span.first);
        for (; next < count && tiles[next].items.first < span.end; next++) {
            const found_tile *tile = &tiles[next];
            if (tile->items.first < covered || tile->items.end > span.end) {
                qs_buffer_append(surplus, tile, sizeof *tile);
            } else {
                qs_spans_add(work, (qs_span){covered, tile->items.first});
                covered = tile->items.end;
            }
        }
        qs_spans_add(work, (qs_span){covered, span.end});
    }
}

static void choose_all(const qs_attempt *attempt, qs_buffer *all, qs_spans work[QS_PASSES],
                       qs_buffer *surplus)
{
    found_tile *tiles = (found_tile *)all->bytes;
    size_t count = all->length / sizeof *tiles;
    qsort(tiles, count, sizeof *tiles, in_order);
    for (size_t pass = 0, first = 0, end = 0; pass < qs_job_pass_count(attempt->job); pass++) {
        for (first = end; end < count && tiles[end].pass == pass;) {
            end++;
        }
        qs_spans owned = {0};
        qs_shard_items(attempt->job, attempt->options->shard, (qs_pass)pass, &owned);
        choose(tiles + first, end - first, &owned, &work[pass], surplus);
        free(owned.items);
    }
}

/* ---- Entering what was chosen ---- */

static int by_place(const void *a, const void *b)
{
    return memcmp(&((const found_tile *)a)->rank, &((const found_tile *)b)->rank,
                  3 * sizeof(uint64_t));
}

static bool enter_chosen(qs_attempt *attempt, const qs_buffer *found, qs_buffer *surplus,
                         qs_error *error)
{
    size_t surplus_count = surplus->length / sizeof(found_tile);
    qs_buffer_extend(surplus, 0);
    qsort(surplus->bytes, surplus_count, sizeof(found_tile), by_place);
    const found_tile *tiles = (const found_tile *)found->bytes;
    for (size_t i = 0, count = found->length / sizeof *tiles; i < count; i++) {
        qs_journal *journal = &attempt->ledger.journals[tiles[i].journal];
        if (!bsearch(&tiles[i], surplus->bytes, surplus_count, sizeof *tiles, by_place)) {
            journal->offset = tiles[i].offset;
            const qs_record *record = qs_journal_next(journal);
            if (!record) {
                return qs_fail(error, QS_FAILURE, "%s: changed while it was read", journal->path);
            }
            qs_ledger_enter(&attempt->ledger, tiles[i].journal, tiles[i].offset, record);
        }
        if (i + 1 == count || tiles[i + 1].journal != tiles[i].journal) {
            qs_journal_close(journal);
        }
    }
    return true;
}

bool qs_recover(qs_attempt *attempt, qs_spans work[QS_PASSES], qs_error *error)
{
    const qs_ranks *ranks = attempt->ranks;
    qs_buffer listing = {0};
    qs_buffer found = {0};
    qs_buffer all = {0};
    qs_buffer surplus = {0};
    if (ranks->rank == 0) {
        list_all(attempt, &listing);
    }
    qs_ranks_broadcast(ranks, &listing);
    bool ok = qs_ranks_agree(ranks, check_share(attempt, &listing, &found, error), error);
    if (ok) {
        qs_buffer_append(&all, found.bytes, found.length);
        qs_ranks_gather(ranks, &all);
        if (ranks->rank == 0) {
            choose_all(attempt, &all, work, &surplus);
        }
        qs_ranks_broadcast(ranks, &surplus);
        ok = qs_ranks_agree(ranks, enter_chosen(attempt, &found, &surplus, error), error);
    }
    qs_buffer_free(&listing);
    qs_buffer_free(&found);
    qs_buffer_free(&all);
    qs_buffer_free(&surplus);
    return ok;
}

void qs_recorded_items(qs_folder *folder, const qs_manifest *manifest, uint64_t items[QS_PASSES])
{
    qs_buffer paths = {0};
    qs_folder_list_journals(folder, &paths);
    for (size_t at = 0; at < paths.length; at += strlen(paths.bytes + at) + 1) {
        qs_journal journal = {paths.bytes + at, qs_manifest_key(manifest)};
        for (const qs_record *record; (record = qs_journal_next(&journal));) {
            items[record->pass % QS_PASSES] += record->items.end - record->items.first;
        }
        qs_journal_close(&journal);
    }
    qs_buffer_free(&paths);
}
