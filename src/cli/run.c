#include <ctype.h>
#include <stdlib.h>

#include "cli/arguments.h"
#include "cli/launch.h"

enum { OUTPUT, SET, THREADS, FORCE, QUIET, SHARD, NO_LOCK, TILE_SIZE };

static bool read_shard(const char *text, qs_shard *shard, qs_error *error)
{
    char *slash;
    char *end = NULL;
    shard->index = strtoull(text, &slash, 10);
    if (isdigit((unsigned char)*text) && *slash == '/' && isdigit((unsigned char)slash[1])) {
        shard->count = strtoull(slash + 1, &end, 10);
    }
    return (end && !*end && shard->index < shard->count && shard->count <= QS_MAX_SHARDS) ||
           qs_fail(error, QS_BAD_INPUT,
                   "run: --shard must be I/N, with I from 0 to N - 1 and N at most %d, not '%s'",
                   QS_MAX_SHARDS, text);
}

static qs_sweep *load(const qs_arguments *arguments, const qs_run_options *options, qs_error *error)
{
    (void)options;
    const qs_words *sets = &arguments->values[SET];
    return qs_sweep_from_file(arguments->operands.items[0],
                              (qs_overrides){sets->items, sets->count}, error);
}

static bool run(const qs_arguments *arguments, qs_error *error)
{
    qs_arena arena = {0};
    const char *shard = qs_option_value(arguments, SHARD);
    uint64_t threads = 0;
    qs_run_options options = {
        .output = qs_output_path(arguments->operands.items[0], qs_option_value(arguments, OUTPUT),
                                 &arena, error),
        .force = qs_option_value(arguments, FORCE),
        .no_lock = qs_option_value(arguments, NO_LOCK),
        .quiet = qs_option_value(arguments, QUIET),
    };
    bool ok = options.output && (!shard || read_shard(shard, &options.shard, error)) &&
              qs_option_number(arguments, THREADS, 1, QS_MAX_THREADS, &threads, error) &&
              qs_option_number(arguments, TILE_SIZE, 1, INT64_MAX, &options.tile_items, error);
    options.threads = threads;
    ok = ok && qs_launch(arguments, &options, load, error);
    qs_arena_free(&arena);
    return ok;
}

const qs_command qs_command_run = {
    .name = "run",
    .operands = "SPEC",
    .summary = "Run a sweep, alone or under mpirun or srun.",
    .details = "Run again, it carries on where it stopped, or says that the result is up to date.\n"
               "On USR1, TERM or INT it keeps its work in OUT.h5.partial and exits with 75.",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        {
            [OUTPUT] = {QS_OPTION_OUTPUT},
            [SET] = {QS_OPTION_SET},
            [THREADS] = {"--threads", 0, "N", "threads a rank (default: the CPUs that it may use)"},
            [FORCE] = {QS_OPTION_FORCE},
            [QUIET] = {QS_OPTION_QUIET},
            [SHARD] = {"--shard", 0, "I/N", "do part I, from 0, of N independent parts"},
            [NO_LOCK] = {QS_OPTION_NO_LOCK},
            [TILE_SIZE] = {"--tile-size", 0, "N",
                           "at most N points a tile (default: by the clock)"},
        },
    .run = run,
};
