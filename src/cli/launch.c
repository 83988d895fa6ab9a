#include "cli/launch.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/summary.h"

const char *qs_output_path(const char *spec, const char *given, qs_arena *arena, qs_error *error)
{
    const char *name = strrchr(spec, '/') ? strrchr(spec, '/') + 1 : spec;
    const char *ending = strrchr(name, '.');
    int length = (int)(ending && ending != name ? (size_t)(ending - name) : strlen(name));
    const char *output = given ? given : qs_arena_format(arena, "%.*s.h5", length, name);
    struct stat of_spec;
    struct stat of_output;
    if (stat(spec, &of_spec) == 0 && stat(output, &of_output) == 0 &&
        of_spec.st_dev == of_output.st_dev && of_spec.st_ino == of_output.st_ino) {
        qs_error_set(error, QS_BAD_INPUT, "%s: this is both the spec and the output", output);
        return NULL;
    }
    return output;
}

/* The other ranks read the sweep from its text, and must come to the same one. */
static bool share_sweep(const qs_ranks *ranks, qs_sweep **sweep, qs_error *error)
{
    if (ranks->count == 1) {
        return true;
    }
    qs_buffer texts = {0};
    if (*sweep) {
        qs_buffer_print(&texts, "%s%c%s%c%s", (*sweep)->source, '\0', (*sweep)->fingerprint, '\0',
                        (*sweep)->text);
    }
    qs_ranks_broadcast(ranks, &texts);
    const char *fingerprint = texts.bytes + strlen(texts.bytes) + 1;
    if (!*sweep) {
        *sweep = qs_sweep_from_text(fingerprint + strlen(fingerprint) + 1, texts.bytes, error);
    }
    bool ok = *sweep && (strcmp((*sweep)->fingerprint, fingerprint) == 0 ||
                         qs_fail(error, QS_FAILURE,
                                 "rank %d reads another sweep than rank 0; do all nodes run the "
                                 "same build, on the same kind of processor?",
                                 ranks->rank));
    qs_buffer_free(&texts);
    return qs_ranks_agree(ranks, ok, error);
}

static bool report(const qs_run_options *options, bool was_up_to_date, qs_error *error)
{
    if (was_up_to_date) {
        printf("%s is up to date.\n", options->output);
        return true;
    }
    if (options->shard.count > 0) {
        if (!options->quiet) {
            printf("Shard %" PRIu64 "/%" PRIu64
                   " of %s is done; `qsweep merge` joins the shards.\n",
                   options->shard.index, options->shard.count, options->output);
        }
        return true;
    }
    qs_result *result = qs_result_open(options->output, error);
    if (!result) {
        return false;
    }
    if (!options->quiet) {
        qs_print_outcome(result, options->output);
    }
    bool ok = options->quiet || qs_print_best(result, error);
    fflush(stdout);
    qs_warn_of_doubts(result);
    qs_result_close(result);
    return ok;
}

bool qs_launch(const qs_arguments *arguments, const qs_run_options *options, qs_sweep_loader *load,
               qs_error *error)
{
    qs_run_catch_signals();
    qs_ranks ranks = qs_ranks_start();
    bool is_root = ranks.rank == 0;
    qs_sweep *sweep = is_root ? load(arguments, options, error) : NULL;
    bool was_up_to_date = false;
    bool ok = qs_ranks_agree(&ranks, !is_root || sweep, error) &&
              share_sweep(&ranks, &sweep, error) &&
              qs_run(&ranks, sweep, options, &was_up_to_date, error);
    /* Said before the ranks part, since a launcher ends them all at the first that fails. */
    if (!ok && is_root) {
        fprintf(stderr, "qsweep: %s\n", error->message);
    }
    qs_ranks_stop();
    if (!ok) {
        error->message[0] = '\0';
        return false;
    }
    qs_sweep_free(sweep);
    return !is_root || report(options, was_up_to_date, error);
}
