/* A journal lists the tiles that one rank has done in one attempt. A record follows its tile's data
 * and checks both itself and that data, so nothing need be synced for it to be trusted. Nothing is
 * ever added to an old journal, so nothing follows a torn record. */
#ifndef QS_JOURNAL_H
#define QS_JOURNAL_H

#include "engine/tile.h"
#include "store/data.h"

/* In the file it is followed by its extents, and then by the tile's pieces. */
typedef struct {
    uint64_t checksum; /* of all the rest, seeded with the sweep's key */
    uint64_t size;
    uint64_t pass;
    qs_span items;
    qs_tally tally;
    double seconds;
    uint64_t extent_count;
} qs_record;

const qs_extent *qs_record_extents(const qs_record *record);
size_t qs_record_pieces_start(const qs_record *record); /* in bytes from the record's own start */

/* Replaces the contents of `out` with a tile's record. */
void qs_record_encode(uint64_t key, const qs_tile *tile, double seconds,
                      const qs_data_writer *written, qs_buffer *out);

/* Whether a record, whose checksum holds, makes sense for the job. */
bool qs_record_is_sound(const qs_job *job, const qs_record *record);

/* Start it zeroed but for `path` and `key`. */
typedef struct {
    const char *path;
    uint64_t key;
    bool is_open;
    int file;
    uint64_t offset; /* of the next record */
    qs_buffer record;
} qs_journal;

/* Creates the file at the first record. */
bool qs_journal_append(qs_journal *journal, const qs_buffer *record, qs_error *error);
bool qs_journal_sync(const qs_journal *journal, qs_error *error);

/* The next record, which lasts until the next call; NULL at the end, or at the first that is torn,
 * damaged or of another sweep. */
const qs_record *qs_journal_next(qs_journal *journal);

/* Appends bytes from the file to `into`. */
bool qs_journal_read(qs_journal *journal, uint64_t offset, size_t length, qs_buffer *into,
                     qs_error *error);

void qs_journal_close(qs_journal *journal);

#endif
