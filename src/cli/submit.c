#include <inttypes.h>
#include <regex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/files.h"
#include "cli/arguments.h"
#include "cli/launch.h"
#include "run/claim.h"
#include "slurm/sbatch.h"

enum { OUTPUT, SET, NODES, RANKS_PER_NODE, THREADS, TIME, ARRAY, FORCE, NO_LOCK, DRY_RUN };
enum { MOST_NODES = 1000000 };

/* ---- From the arguments to a job ---- */

static bool check_time(const char *time, qs_error *error)
{
    regex_t form;
    regcomp(&form, "^([0-9]+-)?[0-9]+(:[0-9]+){0,2}$", REG_EXTENDED | REG_NOSUB);
    bool fits = !time || regexec(&form, time, 0, NULL, 0) == 0;
    regfree(&form);
    return fits || qs_fail(error, QS_BAD_INPUT,
                           "submit: --time must be as Slurm has it: minutes, HH:MM:SS or D-HH:MM, "
                           "not '%s'",
                           time);
}

/* An array of sbatch's own would start many runs on one output. */
static bool check_sbatch_words(qs_words words, qs_error *error)
{
    for (size_t i = 0; i < words.count; i++) {
        if (strncmp(words.items[i], "--array", strlen("--array")) == 0 ||
            strncmp(words.items[i], "-a", strlen("-a")) == 0) {
            return qs_fail(error, QS_BAD_INPUT,
                           "submit: '%s' cannot go to sbatch; give --array N before the --",
                           words.items[i]);
        }
    }
    return true;
}

static bool read_resources(const qs_arguments *arguments, qs_slurm_job *job, qs_error *error)
{
    static const char *const none[] = {NULL};
    *job = (qs_slurm_job){
        .sbatch_words = arguments->passed_on.count ? arguments->passed_on.items : none,
        .time = qs_option_value(arguments, TIME),
        .nodes = 1,
        .ranks_per_node = 1,
        .threads = qs_option_value(arguments, ARRAY) ? 1 : 0,
    };
    return qs_option_number(arguments, NODES, 1, MOST_NODES, &job->nodes, error) &&
           qs_option_number(arguments, RANKS_PER_NODE, 1, QS_MAX_THREADS, &job->ranks_per_node,
                            error) &&
           qs_option_number(arguments, THREADS, 1, QS_MAX_THREADS, &job->threads, error) &&
           qs_option_number(arguments, ARRAY, 1, QS_MAX_SHARDS, &job->shards, error) &&
           check_time(job->time, error) && check_sbatch_words(arguments->passed_on, error);
}

static const char *const *run_options(const qs_arguments *arguments, qs_words sets, qs_arena *arena)
{
    const char **options = qs_arena_allocate(arena, 2 * sets.count + 3, sizeof *options);
    size_t count = 0;
    for (size_t i = 0; i < sets.count; i++) {
        options[count++] = "--set";
        options[count++] = sets.items[i];
    }
    if (qs_option_value(arguments, FORCE)) {
        options[count++] = "--force";
    }
    options[count] = qs_option_value(arguments, NO_LOCK) ? "--no-lock" : NULL;
    return options;
}

/* So that the job may start in any folder. */
static bool make_paths_absolute(qs_slurm_job *job, qs_arena *arena, qs_error *error)
{
    char *program = realpath("/proc/self/exe", NULL);
    char *folder = getcwd(NULL, 0);
    bool ok = (program && folder) || qs_fail_system(error, "submit: cannot tell where it runs");
    if (ok) {
        job->program = qs_arena_format(arena, "%s", program);
        const char **paths[] = {&job->spec, &job->output};
        for (size_t i = 0; i < QS_COUNT(paths); i++) {
            if (**paths[i] != '/') {
                *paths[i] = qs_arena_format(arena, "%s/%s", folder, *paths[i]);
            }
        }
    }
    free(program);
    free(folder);
    return ok;
}

/* ---- Printing or submitting ---- */

static void print_script(const qs_slurm_job *job)
{
    qs_buffer script = {0};
    qs_slurm_script(job, QS_SWEEPING, &script);
    fputs(script.bytes, stdout);
    qs_buffer_free(&script);
    if (job->shards > 0) {
        printf("\n# To merge, it is submitted again without --array, and with "
               "--dependency=afterok:JOB.\n");
    }
    if (!qs_slurm_script_holds_words(job)) {
        fprintf(stderr, "qsweep: warning: the words after -- are not in the script, as they need "
                        "quoting; give them to sbatch\n");
    }
}

/* The job may wait for days and start many times, and must not see the user's later edits. The
 * name keeps two sweeps for one output apart. */
static bool freeze_spec(const qs_sweep *sweep, qs_slurm_job *job, qs_arena *arena, qs_error *error)
{
    uint32_t mark = (uint32_t)qs_manifest_key(&(qs_manifest){sweep->fingerprint, sweep->text});
    job->spec = qs_arena_format(arena, "%s.%08" PRIx32 ".yaml", job->output, mark);
    const char *draft = qs_arena_format(arena, "%s.%d", job->spec, getpid());
    bool ok =
        (qs_file_write(draft, sweep->text, strlen(sweep->text)) && rename(draft, job->spec) == 0) ||
        qs_fail_system(error, "%s: cannot write beside it", job->output);
    unlink(draft);
    return ok;
}

static bool queue(const qs_slurm_job *job, qs_error *error)
{
    uint64_t id;
    uint64_t merge;
    if (!qs_slurm_submit(job, QS_SWEEPING, 0, &id, error)) {
        return false;
    }
    printf("Submitted job %" PRIu64 ", which will write %s%s\n", id,
           job->shards ? "the shards of " : "", job->output);
    if (job->shards == 0) {
        return true;
    }
    if (!qs_slurm_submit(job, QS_MERGING, id, &merge, error)) {
        return qs_fail(error, QS_FAILURE, "%s\nThe shards are queued; run qsweep merge after them",
                       error->message);
    }
    printf("Submitted job %" PRIu64 ", which will merge them\n", merge);
    return true;
}

static bool submit_sweep(const qs_sweep *sweep, bool force, qs_slurm_job *job, qs_arena *arena,
                         qs_error *error)
{
    bool up_to_date = false;
    if (!qs_claim_would_hold(job->output, job->shards, force, sweep, &up_to_date, error)) {
        return false;
    }
    if (up_to_date) {
        printf("%s is up to date.\n", job->output);
        return true;
    }
    return freeze_spec(sweep, job, arena, error) && queue(job, error);
}

static bool submit(const qs_arguments *arguments, qs_error *error)
{
    qs_slurm_job job;
    if (!read_resources(arguments, &job, error)) {
        return false;
    }
    qs_arena arena = {0};
    qs_words sets = arguments->values[SET];
    bool is_dry = qs_option_value(arguments, DRY_RUN);
    job.spec = arguments->operands.items[0];
    job.output = qs_output_path(job.spec, qs_option_value(arguments, OUTPUT), &arena, error);
    job.options = run_options(arguments, is_dry ? sets : (qs_words){0}, &arena);
    qs_sweep *sweep =
        job.output ? qs_sweep_from_file(job.spec, (qs_overrides){sets.items, sets.count}, error)
                   : NULL;
    bool ok = sweep && make_paths_absolute(&job, &arena, error);
    if (ok && is_dry) {
        print_script(&job);
    } else if (ok) {
        ok = submit_sweep(sweep, qs_option_value(arguments, FORCE), &job, &arena, error);
    }
    qs_sweep_free(sweep);
    qs_arena_free(&arena);
    return ok;
}

const qs_command qs_command_submit = {
    .name = "submit",
    .operands = "SPEC",
    .summary = "Submit a sweep to Slurm.",
    .details = "Words after -- go to sbatch: -- --account=A --partition=P. The job runs a copy of\n"
               "the spec, saved beside the output, and queues again at its time limit until done.",
    .least_operands = 1,
    .most_operands = 1,
    .options =
        {
            [OUTPUT] = {QS_OPTION_OUTPUT},
            [SET] = {QS_OPTION_SET},
            [NODES] = {"--nodes", 0, "N", "nodes a job (default: 1)"},
            [RANKS_PER_NODE] = {"--ranks-per-node", 0, "N", "MPI ranks on each (default: 1)"},
            [THREADS] = {"--threads", 0, "N",
                         "threads a rank (default: whole nodes; 1 in an array)"},
            [TIME] = {"--time", 0, "T", "limit of each attempt, as for sbatch (default: 1:00:00)"},
            [ARRAY] = {"--array", 0, "N", "a job array of N shards, and a job that merges them"},
            [FORCE] = {QS_OPTION_FORCE},
            [NO_LOCK] = {QS_OPTION_NO_LOCK},
            [DRY_RUN] = {"--dry-run", 0, NULL, "print the job script, and submit nothing"},
        },
    .passes_on = true,
    .run = submit,
};
