#include "slurm/sbatch.h"

#include <errno.h>
#include <inttypes.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/files.h"
#include "base/memory.h"

static char **command_line(const qs_slurm_job *job, qs_slurm_role role, uint64_t after,
                           qs_arena *arena)
{
    size_t count = 0;
    while (job->sbatch_words[count]) {
        count++;
    }
    const char **words = qs_arena_allocate(arena, count + 5, sizeof *words);
    words[0] = "sbatch";
    words[1] = "--parsable";
    memcpy(words + 2, job->sbatch_words, count * sizeof *words);
    if (role == QS_MERGING) {
        words[count + 2] = qs_arena_format(arena, "--dependency=afterok:%" PRIu64, after);
        words[count + 3] = "--kill-on-invalid-dep=yes";
    }
    return (char **)words;
}

static bool call(char **words, FILE *input, FILE *output, qs_error *error)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    pid_t child;
    errno = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (errno == ENOENT) {
        return qs_fail(error, QS_FAILURE,
                       "submit: there is no sbatch on the PATH. Without Slurm, use qsweep run; "
                       "--dry-run prints the script");
    }
    int status = 0;
    if (errno != 0 || waitpid(child, &status, 0) < 0) {
        return qs_fail_system(error, "submit: cannot run sbatch");
    }
    return status == 0 || qs_fail(error, QS_FAILURE, "submit: sbatch refused the job");
}

/* A site's wrapper may say more than the id, which is the last line that starts with a number. */
static bool read_id(FILE *output, uint64_t *id, qs_error *error)
{
    *id = 0;
    rewind(output);
    for (char line[1024]; fgets(line, sizeof line, output);) {
        char *end;
        uint64_t number = strtoull(line, &end, 10);
        *id = number > 0 && strchr(";\n", *end) ? number : *id;
    }
    return *id > 0 || qs_fail(error, QS_FAILURE, "submit: sbatch named no job; see squeue");
}

bool qs_slurm_submit(const qs_slurm_job *job, qs_slurm_role role, uint64_t after, uint64_t *id,
                     qs_error *error)
{
    qs_arena arena = {0};
    qs_buffer script = {0};
    qs_slurm_script(job, role, &script);
    FILE *input = tmpfile();
    FILE *output = tmpfile();
    bool ok = (input && output && qs_write_at(fileno(input), script.bytes, script.length, 0)) ||
              qs_fail_system(error, "submit: cannot write a temporary file");
    ok = ok && call(command_line(job, role, after, &arena), input, output, error) &&
         read_id(output, id, error);
    if (input) {
        fclose(input);
    }
    if (output) {
        fclose(output);
    }
    qs_buffer_free(&script);
    qs_arena_free(&arena);
    return ok;
}
