#include "store/journal.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/files.h"
#include "engine/piece.h"

/* ---- Records ---- */

const qs_extent *qs_record_extents(const qs_record *record)
{
    return (const qs_extent *)(record + 1);
}

size_t qs_record_pieces_start(const qs_record *record)
{
    return sizeof *record + record->extent_count * sizeof(qs_extent);
}

static uint64_t checksum_of(const qs_record *record, uint64_t key)
{
    size_t skipped = sizeof record->checksum;
    return XXH3_64bits_withSeed((const char *)record + skipped, record->size - skipped, key);
}

void qs_record_encode(uint64_t key, const qs_tile *tile, double seconds,
                      const qs_data_writer *written, qs_buffer *out)
{
    qs_record header = {.pass = tile->pass,
                        .items = tile->items,
                        .tally = tile->tally,
                        .seconds = seconds,
                        .extent_count = written->extent_count};
    out->length = 0;
    qs_buffer_append(out, &header, sizeof header);
    qs_buffer_append(out, written->extents, written->extent_count * sizeof(qs_extent));
    qs_buffer_append(out, tile->pieces.bytes, tile->pieces.length);
    qs_record *record = (qs_record *)out->bytes;
    record->size = out->length;
    record->checksum = checksum_of(record, key);
}

bool qs_record_is_sound(const qs_job *job, const qs_record *record)
{
    if (record->pass >= qs_job_pass_count(job) || record->items.first >= record->items.end ||
        record->items.end > qs_job_pass(job, (qs_pass)record->pass).items ||
        record->extent_count > (record->size - sizeof *record) / sizeof(qs_extent)) {
        return false;
    }
    for (size_t at = qs_record_pieces_start(record); at < record->size;) {
        const void *piece = (const char *)record + at;
        if (!qs_piece_is_sound(job, (qs_pass)record->pass, piece, record->size - at)) {
            return false;
        }
        at += ((const qs_piece *)piece)->size;
    }
    return true;
}

/* ---- Files ---- */

static bool ensure_open(qs_journal *journal, int flags)
{
    if (!journal->is_open) {
        journal->file = open(journal->path, flags | O_CLOEXEC | O_NONBLOCK, 0666);
        journal->is_open = journal->file >= 0;
    }
    return journal->is_open;
}

bool qs_journal_append(qs_journal *journal, const qs_buffer *record, qs_error *error)
{
    if (!ensure_open(journal, O_RDWR | O_CREAT | O_EXCL) ||
        !qs_write_at(journal->file, record->bytes, record->length, journal->offset)) {
        return qs_fail_system(error, "%s: cannot write", journal->path);
    }
    journal->offset += record->length;
    return true;
}

bool qs_journal_sync(const qs_journal *journal, qs_error *error)
{
    return !journal->is_open || fdatasync(journal->file) == 0 ||
           qs_fail_system(error, "%s: cannot write", journal->path);
}

bool qs_journal_read(qs_journal *journal, uint64_t offset, size_t length, qs_buffer *into,
                     qs_error *error)
{
    return (ensure_open(journal, O_RDONLY) &&
            qs_read_at(journal->file, qs_buffer_extend(into, length), length, offset)) ||
           qs_fail_system(error, "%s: cannot read", journal->path);
}

const qs_record *qs_journal_next(qs_journal *journal)
{
    qs_record header;
    struct stat facts;
    if (!ensure_open(journal, O_RDONLY) || fstat(journal->file, &facts) != 0 ||
        !qs_read_at(journal->file, &header, sizeof header, journal->offset) ||
        header.size < sizeof header || header.size > (uint64_t)facts.st_size - journal->offset) {
        return NULL;
    }
    journal->record.length = 0;
    if (!qs_journal_read(journal, journal->offset, header.size, &journal->record, &(qs_error){0})) {
        return NULL;
    }
    const qs_record *record = (const qs_record *)journal->record.bytes;
    if (record->size != header.size || record->checksum != checksum_of(record, journal->key)) {
        return NULL;
    }
    journal->offset += record->size;
    return record;
}

void qs_journal_close(qs_journal *journal)
{
    if (journal->is_open) {
        close(journal->file);
    }
    journal->is_open = false;
    qs_buffer_free(&journal->record);
}
