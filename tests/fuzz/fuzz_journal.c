#include <sys/mman.h>
#include <unistd.h>

#include "base/files.h"
#include "harness.h"
#include "record_rules.h"
#include "store/journal.h"

/* A fuzzer cannot guess a checksum, so the bytes are tried both as a file and as a
 * checked record. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static int file = -1;
    file = file < 0 ? memfd_create("journal", 0) : file;
    if (ftruncate(file, 0) != 0 || !qs_write_at(file, bytes, length, 0)) {
        return abort_if_broken("the journal can be written");
    }
    qs_journal journal = {.path = "journal", .is_open = true, .file = dup(file)};
    while (qs_journal_next(&journal)) {
    }
    qs_journal_close(&journal);

    /* The input also serves as changes to a true record, which takes it past the first checks. */
    try_record(bytes, length);
    static qs_buffer sample;
    if (sample.length == 0) {
        sample_record(&sample);
    }
    qs_buffer record = {0};
    qs_buffer_append(&record, sample.bytes, sample.length);
    for (size_t i = 0; i + 3 <= length; i += 3) {
        record.bytes[(bytes[i] * 256U + bytes[i + 1]) % record.length] = (char)bytes[i + 2];
    }
    try_record(record.bytes, record.length);
    qs_buffer_free(&record);
    return 0;
}
