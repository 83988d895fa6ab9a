/* The fuzzers' rules on their seeds, and on seeded mutations of those. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "base/buffer.h"
#include "check.h"
#include "parser_rules.h"

typedef verdict parser(const void *bytes, size_t length);

static void read_file(const char *path, qs_buffer *bytes)
{
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    char block[4096];
    qs_buffer_append(bytes, block, fread(block, 1, sizeof block, file));
    fclose(file);
}

/* Replaces a few bytes by a piece of syntax, or by a piece of the input itself. */
static void mutate(uint64_t *seed, qs_buffer *bytes)
{
    static const char *const pieces[] = {
        "",  "",   " ",  "\n", ",",   ";", "\t", "\"", ":",    "[",    "]",    "{",  "}", "(",
        ")", "-",  "0",  "1",  "2",   ".", "e",  "#",  "null", "inf",  "\xff", "\r", "λ", "=",
        "%", "/0", "*a", "|",  "1e9", "A", "<",  "'",  "\\n",  "name", "cost", "~"};
    size_t start = random_below(seed, bytes->length + 1);
    size_t end = start + random_below(seed, 4);
    end = end < bytes->length ? end : bytes->length;
    qs_buffer changed = {0};
    qs_buffer_append(&changed, bytes->bytes, start);
    if (random_below(seed, 4) > 0) {
        qs_buffer_print(&changed, "%s", pieces[random_below(seed, QS_COUNT(pieces))]);
    } else {
        size_t from = random_below(seed, bytes->length + 1);
        qs_buffer_print(&changed, "%.*s", (int)random_below(seed, 30), bytes->bytes + from);
    }
    qs_buffer_append(&changed, bytes->bytes + end, bytes->length - end);
    qs_buffer_free(bytes);
    *bytes = changed;
}

static void try_seeds(const char *pattern, parser *parse, size_t rounds)
{
    glob_t seeds;
    assert_int_equal(glob(pattern, 0, NULL, &seeds), 0);
    uint64_t seed = 8;
    size_t accepted = 0;
    for (size_t round = 0; round < rounds; round++) {
        qs_buffer bytes = {0};
        read_file(seeds.gl_pathv[round % seeds.gl_pathc], &bytes);
        for (size_t n = round < seeds.gl_pathc ? 0 : 1 + random_below(&seed, 2); n > 0; n--) {
            mutate(&seed, &bytes);
        }
        verdict result = parse(bytes.bytes, bytes.length);
        if (result.broken) {
            fail_msg("%s, for:\n%s", result.broken, bytes.bytes);
        }
        accepted += result.accepted;
        qs_buffer_free(&bytes);
    }
    globfree(&seeds);
    /* Both outcomes must be common, or half of the rules would go untried. */
    assert_in_range(accepted, rounds / 50, rounds - rounds / 50);
}

TEST(specs)
{
    try_seeds(QS_SOURCE_DIR "/tests/fuzz/seeds/spec/*", try_spec, 10000);
}

TEST(expressions)
{
    try_seeds(QS_SOURCE_DIR "/tests/fuzz/seeds/expression/*", try_expression, 20000);
}

TEST(csv_files)
{
    try_seeds(QS_SOURCE_DIR "/tests/fuzz/seeds/csv/*", try_csv, 2000);
}

TEST(overrides)
{
    static const char *const names[] = {
        "K",        "λ",   "load",     "s1",     "S2",    "c2",       "cost",   "store", "policy",
        "minimize", "mu1", "define.x", "refine", "model", "frontier", "define", "s3",    "tables"};
    static const char *const values[] = {
        "1",     "2",   "[1, 2]",  "null", "[]", "{}",  "power",  "0.5", "s1",
        "[s1]",  "mg1", "load/2",  "true", "''", "0,5", "{a: 1}", "x",   "{from: 1, to: 2}",
        "[[1]]", "-1",  "[power]", "[",    "inf"};
    uint64_t seed = 9;
    size_t accepted = 0;
    for (int round = 0; round < 5000; round++) {
        char texts[3][64];
        for (size_t i = 0; i < QS_COUNT(texts); i++) {
            const char *name = names[random_below(&seed, QS_COUNT(names))];
            snprintf(texts[i], sizeof texts[i], "%s=%s", name,
                     values[random_below(&seed, QS_COUNT(values))]);
        }
        qs_overrides given = {(const char *[]){texts[0], texts[1], texts[2]},
                              1 + random_below(&seed, 3)};
        qs_error error = {0};
        verdict result = judge_sweep(
            qs_sweep_from_file(QS_SOURCE_DIR "/tests/fuzz/seeds/spec/study.yaml", given, &error),
            &error);
        if (result.broken) {
            fail_msg("%s, for %zu of %s %s %s", result.broken, given.count, texts[0], texts[1],
                     texts[2]);
        }
        accepted += result.accepted;
    }
    assert_in_range(accepted, 100, 4900);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(specs),
        cmocka_unit_test(expressions),
        cmocka_unit_test(csv_files),
        cmocka_unit_test(overrides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
