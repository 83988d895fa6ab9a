#include "slurm/script.h"

#include <inttypes.h>
#include <string.h>

#include "base/memory.h"

static const char HYBRID[] = {
#include "hybrid.sbatch.inc"
};
static const char ARRAY[] = {
#include "array.sbatch.inc"
};

static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                            "_-+=.,:/@%";

/* ---- Words ---- */

static bool is_plain(const char *word)
{
    return *word && word[strspn(word, PLAIN)] == '\0';
}

/* Control characters are spelt out, since sbatch refuses a script with DOS line ends. */
static void print_quoted(qs_buffer *out, const char *word)
{
    if (is_plain(word)) {
        qs_buffer_print(out, "%s", word);
        return;
    }
    qs_buffer_print(out, "'");
    for (const unsigned char *c = (const unsigned char *)word; *c; c++) {
        if (*c < ' ') {
            qs_buffer_print(out, "'$'\\x%02x''", *c);
        } else {
            qs_buffer_print(out, "%s%c", *c == '\'' ? "'\\'" : "", *c);
        }
    }
    qs_buffer_print(out, "'");
}

static const char *quoted(const char *const *words, qs_arena *arena)
{
    qs_buffer text = {0};
    for (size_t i = 0; words[i]; i++) {
        qs_buffer_print(&text, "%s", i ? " " : "");
        print_quoted(&text, words[i]);
    }
    const char *copy = qs_arena_format(arena, "%s", text.bytes ? text.bytes : "");
    qs_buffer_free(&text);
    return copy;
}

bool qs_slurm_script_holds_words(const qs_slurm_job *job)
{
    size_t i = 0;
    while (job->sbatch_words[i] && is_plain(job->sbatch_words[i])) {
        i++;
    }
    return !job->sbatch_words[i];
}

/* ---- Lines ---- */

/* What follows `start` on a line becomes `rest`. Without `rest` the line stays as it is. */
typedef struct {
    const char *start, *rest;
} setting;

static const char *word(const char *text, qs_arena *arena)
{
    return quoted((const char *[]){text, NULL}, arena);
}

static const char *number(uint64_t value, qs_arena *arena)
{
    return qs_arena_format(arena, "%" PRIu64, value);
}

static const char *job_name(const qs_slurm_job *job, qs_slurm_role role, qs_arena *arena)
{
    const char *slash = strrchr(job->output, '/');
    char *name = qs_arena_format(arena, "%s-%.40s", role == QS_MERGING ? "merge" : "qsweep",
                                 slash ? slash + 1 : job->output);
    for (char *c = name; *(c += strspn(c, PLAIN));) {
        *c = '_';
    }
    return name;
}

/* They go after the script's own, so that the user's words win. */
static void print_further_directives(const qs_slurm_job *job, qs_slurm_role role, qs_buffer *script,
                                     qs_arena *arena)
{
    if (job->shards > 0 && role == QS_SWEEPING) {
        qs_buffer_print(script, "#SBATCH --array=0-%" PRIu64 "\n", job->shards - 1);
    }
    if (job->sbatch_words[0] && qs_slurm_script_holds_words(job)) {
        qs_buffer_print(script, "#SBATCH %s\n", quoted(job->sbatch_words, arena));
    }
}

static bool starts_with(const char *line, const char *start)
{
    return strncmp(line, start, strlen(start)) == 0;
}

static void print_line(const char *line, const setting *settings, size_t count, qs_buffer *script)
{
    for (size_t i = 0; i < count; i++) {
        if (settings[i].rest && starts_with(line, settings[i].start)) {
            qs_buffer_print(script, "%s%s\n", settings[i].start, settings[i].rest);
            return;
        }
    }
    qs_buffer_append(script, line, strcspn(line, "\n") + 1);
}

void qs_slurm_script(const qs_slurm_job *job, qs_slurm_role role, qs_buffer *script)
{
    static const char threads[] = "#SBATCH --cpus-per-task=";
    qs_arena arena = {0};
    const setting settings[] = {
        {"#SBATCH --job-name=", job_name(job, role, &arena)},
        {"#SBATCH --nodes=", number(job->nodes, &arena)},
        {"#SBATCH --ntasks-per-node=", number(job->ranks_per_node, &arena)},
        {threads, number(job->threads, &arena)},
        {"#SBATCH --time=", job->time},
        {"qsweep=", word(job->program, &arena)},
        {"spec=", word(job->spec, &arena)},
        {"output=", word(job->output, &arena)},
        {"shards=", number(job->shards, &arena)},
        {"options=", qs_arena_format(&arena, "(%s)", quoted(job->options, &arena))},
    };
    for (const char *line = job->shards ? ARRAY : HYBRID; *line; line = strchr(line, '\n') + 1) {
        if (starts_with(line, "##SBATCH --account=")) {
            print_further_directives(job, role, script, &arena);
        }
        if (job->threads == 0 && starts_with(line, threads)) {
            qs_buffer_print(script, "#SBATCH --exclusive\n");
        } else if (!starts_with(line, "#     ")) { /* how to give the script its arguments */
            print_line(line, settings, sizeof settings / sizeof *settings, script);
        }
    }
    qs_arena_free(&arena);
}
