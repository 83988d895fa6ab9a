#include "run/fold.h"

#include <stdlib.h>

enum { MESSAGE_BYTES = 1 << 18, OWN = -1 };

/* Pieces in order: from a child, several to a message and an empty message last, or from the rank's
 * own journals. */
typedef struct {
    int child;
    qs_buffer held;
    size_t at;
    bool ended;
} stream;

typedef struct {
    qs_attempt *attempt;
    qs_pass pass;
    qs_settler *settler;
    stream streams[QS_TREE_WIDTH + 1];
    size_t stream_count;
    size_t next_place, open_journal;
    qs_buffer outgoing;
    bool ok;
    qs_error *error;
} folding;

static int by_group(const void *a, const void *b)
{
    uint64_t first = ((const qs_piece_place *)a)->first_group;
    uint64_t second = ((const qs_piece_place *)b)->first_group;
    return (first > second) - (first < second);
}

static void read_own(folding *fold, qs_buffer *into)
{
    qs_ledger *ledger = &fold->attempt->ledger;
    const qs_piece_places *list = &ledger->pieces[fold->pass];
    into->length = 0;
    if (!fold->ok || fold->next_place == list->count) {
        return;
    }
    const qs_piece_place *place = &list->places[fold->next_place++];
    /* After a large run, one rank may answer for more journals than it can hold open. */
    if (place->journal != fold->open_journal && fold->open_journal != 0) {
        qs_journal_close(&ledger->journals[fold->open_journal]);
    }
    fold->open_journal = place->journal;
    qs_journal *journal = &ledger->journals[place->journal];
    fold->ok = qs_journal_read(journal, place->offset, place->size, into, fold->error) &&
               (qs_piece_is_sound(fold->attempt->job, fold->pass, into->bytes, into->length) ||
                qs_fail(fold->error, QS_FAILURE, "%s: changed during the run", journal->path));
    into->length = fold->ok ? into->length : 0;
}

static const qs_piece *peek(folding *fold, stream *from)
{
    if (!from->ended && from->at == from->held.length) {
        if (from->child == OWN) {
            read_own(fold, &from->held);
        } else {
            qs_ranks_receive(from->child, &from->held);
        }
        from->at = 0;
        from->ended = from->held.length == 0;
    }
    return from->ended ? NULL : (const qs_piece *)(from->held.bytes + from->at);
}

/* The piece with the earliest group of any stream; it lasts until the next call. */
static const qs_piece *take_earliest(folding *fold)
{
    const qs_piece *earliest = NULL;
    stream *source = NULL;
    for (size_t i = 0; i < fold->stream_count; i++) {
        const qs_piece *piece = peek(fold, &fold->streams[i]);
        if (piece && (!earliest || piece->groups.first < earliest->groups.first)) {
            earliest = piece;
            source = &fold->streams[i];
        }
    }
    if (source) {
        source->at += earliest->size;
    }
    return earliest;
}

static void send_outgoing(folding *fold)
{
    qs_ranks_send(qs_ranks_parent(fold->attempt->ranks), &fold->outgoing);
    fold->outgoing.length = 0;
}

static void pass_on(folding *fold, const qs_piece *piece)
{
    if (fold->ok && fold->settler) {
        fold->ok = qs_settler_take(fold->settler, piece, fold->error);
    } else if (fold->ok) {
        qs_buffer_append(&fold->outgoing, piece, piece->size);
    }
    if (fold->outgoing.length >= MESSAGE_BYTES) {
        send_outgoing(fold);
    }
}

/* Only a part is held back, for the other parts of its group. */
static void merge_streams(folding *fold)
{
    qs_buffer part = {0};
    for (const qs_piece *piece; (piece = take_earliest(fold));) {
        const qs_piece *held = part.length ? (const qs_piece *)part.bytes : NULL;
        if (held && piece->is_part && held->groups.first == piece->groups.first) {
            fold->ok = fold->ok &&
                       qs_piece_merge(fold->attempt->job, fold->pass, &part, piece, fold->error);
            continue;
        }
        if (held) {
            pass_on(fold, held);
        }
        part.length = 0;
        if (piece->is_part) {
            qs_buffer_append(&part, piece, piece->size);
        } else {
            pass_on(fold, piece);
        }
    }
    if (part.length > 0) {
        pass_on(fold, (const qs_piece *)part.bytes);
    }
    qs_buffer_free(&part);
}

bool qs_fold(qs_attempt *attempt, qs_pass pass, qs_settler *settler, qs_error *error)
{
    folding fold = {attempt, pass, settler, {{OWN}}, 1, .ok = true, .error = error};
    int children[QS_TREE_WIDTH];
    for (size_t i = 0, count = qs_ranks_children(attempt->ranks, children); i < count; i++) {
        fold.streams[fold.stream_count++].child = children[i];
    }
    qs_piece_places *own = &attempt->ledger.pieces[pass];
    if (own->count > 0) {
        qsort(own->places, own->count, sizeof *own->places, by_group);
    }
    merge_streams(&fold);
    if (!settler) {
        if (fold.outgoing.length > 0) {
            send_outgoing(&fold);
        }
        send_outgoing(&fold);
    }
    for (size_t i = 0; i < fold.stream_count; i++) {
        qs_buffer_free(&fold.streams[i].held);
    }
    qs_buffer_free(&fold.outgoing);
    return fold.ok;
}
