#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/files.h"
#include "cli/arguments.h"
#include "cli/launch.h"
#include "run/shards.h"
#include "store/reader.h"

enum { OUTPUT, SET, THREADS, FORCE, QUIET, NO_LOCK };

/* The operand, if it is a spec and not the result. */
static const char *spec_operand(const qs_arguments *arguments)
{
    if (arguments->operands.count == 0) {
        return NULL;
    }
    const char *operand = arguments->operands.items[0];
    const char *ending = strrchr(operand, '.') ? strrchr(operand, '.') : "";
    bool is_spec = qs_option_value(arguments, OUTPUT) || strcasecmp(ending, ".yaml") == 0 ||
                   strcasecmp(ending, ".yml") == 0 || strcasecmp(ending, ".json") == 0;
    return is_spec ? operand : NULL;
}

/* With no shards left, a merge that is run again finds its own result. */
static qs_sweep *load_merged(const char *output, qs_error *error)
{
    if (!qs_path_exists(output)) {
        qs_error_set(error, QS_BAD_INPUT, "%s: there are no sound shards of it (%s.shard-I-of-N)",
                     output, output);
        return NULL;
    }
    qs_result *result = qs_result_open(output, error);
    qs_sweep *sweep =
        result ? qs_sweep_from_text(qs_result_text(result, "spec"), output, error) : NULL;
    qs_result_close(result);
    return sweep;
}

static qs_sweep *load(const qs_arguments *arguments, const qs_run_options *options, qs_error *error)
{
    const qs_words *sets = &arguments->values[SET];
    if (spec_operand(arguments)) {
        return qs_sweep_from_file(spec_operand(arguments), (qs_overrides){sets->items, sets->count},
                                  error);
    }
    char *text = qs_shards_spec(options->output);
    qs_sweep *sweep = text ? qs_sweep_from_text(text, options->output, error)
                           : load_merged(options->output, error);
    free(text);
    return sweep;
}

static const char *choose_output(const qs_arguments *arguments, qs_arena *arena, qs_error *error)
{
    const char *given = qs_option_value(arguments, OUTPUT);
    if (spec_operand(arguments)) {
        return qs_output_path(spec_operand(arguments), given, arena, error);
    }
    if (arguments->values[SET].count > 0 || (!given && arguments->operands.count == 0)) {
        qs_error_set(error, QS_BAD_INPUT, "merge: %s; see qsweep merge --help",
                     arguments->values[SET].count ? "--set needs a spec"
                                                  : "needs a RESULT or a SPEC");
        return NULL;
    }
    return given ? given : arguments->operands.items[0];
}

static bool merge(const qs_arguments *arguments, qs_error *error)
{
    qs_arena arena = {0};
    uint64_t threads = 0;
    qs_run_options options = {.output = choose_output(arguments, &arena, error),
                              .merge = true,
                              .force = qs_option_value(arguments, FORCE),
                              .no_lock = qs_option_value(arguments, NO_LOCK),
                              .quiet = qs_option_value(arguments, QUIET)};
    bool ok =
        options.output && qs_option_number(arguments, THREADS, 1, QS_MAX_THREADS, &threads, error);
    options.threads = threads;
    ok = ok && qs_launch(arguments, &options, load, error);
    qs_arena_free(&arena);
    return ok;
}

const qs_command qs_command_merge = {
    .name = "merge",
    .operands = "RESULT|SPEC",
    .summary = "Join the shards of a sweep into its result.",
    .details = "The shards are the folders RESULT.shard-I-of-N that `run --shard` leaves, and are\n"
               "removed afterwards. Given a spec, it also checks that they are of that sweep.\n"
               "Like run, it may be started under mpirun or srun.",
    .most_operands = 1,
    .options =
        {
            [OUTPUT] = {"--output", 'o', "OUT.h5", "the result, as it was given to run"},
            [SET] = {"--set", 0, "NAME=VALUE", "with a spec: an override, as it was given to run"},
            [THREADS] = {"--threads", 0, "N", "threads a rank, for any work that is left"},
            [FORCE] = {"--force", 0, NULL, "replace the result"},
            [QUIET] = {QS_OPTION_QUIET},
            [NO_LOCK] = {QS_OPTION_NO_LOCK},
        },
    .run = merge,
};
