/* Journals give back exactly their sound records, and no record can lead the engine astray. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "check.h"
#include "record_rules.h"
#include "store/journal.h"

enum { COPIES = 3 };

static size_t records_in(const char *path, const qs_buffer *content, size_t length, uint64_t key)
{
    assert_true(qs_file_write(path, content->bytes, length));
    qs_journal journal = {path, key};
    size_t count = 0;
    while (qs_journal_next(&journal)) {
        count++;
    }
    qs_journal_close(&journal);
    return count;
}

TEST(reading_stops_at_the_first_bad_record)
{
    char path[] = P_tmpdir "/qsweep-journal-XXXXXX";
    close(mkstemp(path));
    qs_buffer record = {0};
    qs_buffer content = {0};
    sample_record(&record);
    for (size_t i = 0; i < COPIES; i++) {
        qs_buffer_append(&content, record.bytes, record.length);
    }
    assert_int_equal(records_in(path, &content, content.length, 0), COPIES);
    assert_int_equal(records_in(path, &content, content.length, 1), 0);
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 300; trial++) {
        size_t place = random_below(&seed, content.length);
        unsigned char *byte = (unsigned char *)content.bytes + place;
        unsigned char bit = (unsigned char)(1U << random_below(&seed, 8));
        assert_int_equal(records_in(path, &content, place, 0), place / record.length);
        *byte ^= bit;
        assert_int_equal(records_in(path, &content, content.length, 0), place / record.length);
        *byte ^= bit;
    }
    unlink(path);
    qs_buffer_free(&content);
    qs_buffer_free(&record);
}

TEST(an_altered_record_is_refused_or_harmless)
{
    static const double reals[] = {NAN, INFINITY, -1, 1e300, 0, 5, 6};
    static const uint64_t integers[] = {0, 1, 2, 4, 5, 8, 32, UINT64_MAX, (uint64_t)1 << 59};
    qs_buffer record = {0};
    sample_record(&record);
    assert_true(try_record(record.bytes, record.length));
    size_t refused = 0;
    size_t trials = 0;
    for (size_t at = 0; at < record.length; at += sizeof(uint64_t)) {
        char kept[sizeof(uint64_t)];
        memcpy(kept, record.bytes + at, sizeof kept);
        for (size_t i = 0; i < QS_COUNT(reals) + QS_COUNT(integers); i++, trials++) {
            const void *word =
                i < QS_COUNT(reals) ? (const void *)&reals[i] : &integers[i - QS_COUNT(reals)];
            memcpy(record.bytes + at, word, sizeof kept);
            refused += !try_record(record.bytes, record.length);
        }
        memcpy(record.bytes + at, kept, sizeof kept);
        try_record(record.bytes, at + 3);
    }
    assert_in_range(refused, trials / 10, trials - trials / 10);
    qs_buffer_free(&record);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reading_stops_at_the_first_bad_record),
        cmocka_unit_test(an_altered_record_is_refused_or_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
