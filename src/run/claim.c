#include "run/claim.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "run/shards.h"
#include "store/reader.h"

enum { MOST_DIFFERENCES = 3, LONGEST_VALUE = 110 };

/* ---- Naming what differs ---- */

typedef struct {
    const char *text;
    int length;
} excerpt;

static const char *next_line(const char *line)
{
    line += strcspn(line, "\n");
    return *line ? line + 1 : line;
}

static excerpt value_of(const char *lines, excerpt name)
{
    for (const char *line = lines; *line; line = next_line(line)) {
        if (strncmp(line, name.text, (size_t)name.length) == 0 && line[name.length] == ':') {
            const char *value = line + name.length + 1;
            value += *value == ' ';
            return (excerpt){value, (int)strcspn(value, "\n")};
        }
    }
    return (excerpt){NULL, 0};
}

static void print_value(qs_buffer *out, excerpt value)
{
    int shown = value.length < LONGEST_VALUE ? value.length : LONGEST_VALUE;
    qs_buffer_print(out, "%.*s%s", shown, value.text ? value.text : "",
                    !value.text            ? "absent"
                    : shown < value.length ? "..."
                                           : "");
}

/* Lists the names in `lines`, which is one of the two, whose values differ. */
static void list_differences(const char *lines, const char *there, const char *here, qs_buffer *out,
                             size_t *count)
{
    for (const char *line = lines; *line && *count <= MOST_DIFFERENCES; line = next_line(line)) {
        excerpt name = {line, (int)strcspn(line, ":\n")};
        excerpt old = value_of(there, name);
        excerpt now = value_of(here, name);
        bool same = old.text && now.text && old.length == now.length &&
                    memcmp(old.text, now.text, (size_t)old.length) == 0;
        if (same || line[name.length] != ':' || (lines == there && now.text)) {
            continue;
        }
        if (++*count > MOST_DIFFERENCES) {
            qs_buffer_print(out, "\n  and more");
            return;
        }
        qs_buffer_print(out, "\n  %.*s: there ", name.length, name.text);
        print_value(out, old);
        qs_buffer_print(out, "; now ");
        print_value(out, now);
    }
}

bool qs_refuse_other_sweep(const char *path, const char *problem, const char *there,
                           const char *here, const char *advice, qs_error *error)
{
    qs_buffer differences = {0};
    size_t count = 0;
    qs_buffer_print(&differences, ":");
    list_differences(here, there, here, &differences, &count);
    list_differences(there, there, here, &differences, &count);
    qs_error_set(error, QS_BAD_INPUT, "%s: %s%s\n%s", path, problem, differences.bytes, advice);
    qs_buffer_free(&differences);
    return false;
}

/* ---- What is there ---- */

static bool check_output(const char *output, bool force, const qs_sweep *sweep, bool *up_to_date,
                         qs_error *error)
{
    static const char advice[] = "Pass --force to replace it, or choose another output with -o";
    struct stat facts;
    if (stat(output, &facts) == 0 && !S_ISREG(facts.st_mode)) {
        return qs_fail(error, QS_BAD_INPUT, "%s: the output must be a plain file, and this is %s",
                       output, S_ISDIR(facts.st_mode) ? "a folder" : "a device or a pipe");
    }
    if (force || !qs_path_exists(output)) {
        return true;
    }
    qs_result *result = qs_result_open(output, error);
    if (!result) {
        return qs_fail(error, QS_BAD_INPUT, "%s\n%s", error->message, advice);
    }
    const char *there = qs_result_text(result, "fingerprint");
    const char *here = sweep->fingerprint;
    *up_to_date = strcmp(there, here) == 0;
    bool ok = *up_to_date || qs_refuse_other_sweep(output, "it holds a different sweep", there,
                                                   here, advice, error);
    qs_result_close(result);
    return ok;
}

static bool refuse_other_work(const qs_folder *folder, const qs_manifest *there,
                              const qs_manifest *here, qs_error *error)
{
    return qs_refuse_other_sweep(
        folder->path, "it holds unfinished work on a different sweep", there->identity,
        here->identity, "Pass --force to discard that work, or choose another output with -o",
        error);
}

/* A manifest that is missing or damaged is just written again: journals vouch for themselves. */
static bool adopt_folder(qs_attempt *attempt, qs_error *error)
{
    qs_folder *folder = &attempt->folder;
    qs_manifest there;
    if (qs_folder_read_manifest(folder, &there)) {
        if (strcmp(there.identity, attempt->manifest.identity) == 0) {
            return true;
        }
        if (!attempt->options->force) {
            return refuse_other_work(folder, &there, &attempt->manifest, error);
        }
        qs_folder_empty(folder);
    }
    return qs_folder_write_manifest(folder, &attempt->manifest, error);
}

static bool prepare_data(qs_attempt *attempt, qs_error *error)
{
    const qs_folder *folder = &attempt->folder;
    uint64_t shards = attempt->options->shard.count;
    if (shards == 0) {
        return qs_data_prepare_result(attempt->job, folder->data, folder->spare, attempt->offsets,
                                      error);
    }
    qs_data_shard_offsets(attempt->job, attempt->offsets);
    return qs_data_prepare_shard(attempt->job, folder->data, shards, error);
}

/* Whether the folder holds no work, or only work that the finished result has made needless. */
static bool is_disposable(qs_attempt *attempt, bool up_to_date)
{
    qs_manifest there;
    if (up_to_date) {
        return !qs_folder_read_manifest(&attempt->folder, &there) ||
               strcmp(there.identity, attempt->manifest.identity) == 0;
    }
    qs_buffer journals = {0};
    qs_folder_list_journals(&attempt->folder, &journals);
    bool none = journals.length == 0;
    qs_buffer_free(&journals);
    return none;
}

bool qs_claim(qs_attempt *attempt, bool *up_to_date, qs_error *error)
{
    const qs_run_options *options = attempt->options;
    qs_folder *folder = &attempt->folder;
    const qs_sweep *sweep = attempt->job->sweep;
    bool existed = qs_path_exists(folder->path);
    if (!check_output(options->output, options->force, sweep, up_to_date, error)) {
        return false;
    }
    if (*up_to_date && (!existed || qs_folder_is_in_use(folder))) {
        return true;
    }
    if (!qs_folder_claim(folder, !options->no_lock, error)) {
        if (!existed && !qs_folder_is_in_use(folder)) {
            qs_folder_remove(folder);
        }
        return false;
    }
    /* Another run may have finished while this one waited for the lock. */
    bool ok =
        *up_to_date || check_output(options->output, options->force, sweep, up_to_date, error);
    ok = ok && (*up_to_date || ((!options->merge || qs_shards_check(attempt, error)) &&
                                adopt_folder(attempt, error) && prepare_data(attempt, error)));
    if ((!ok || *up_to_date) && is_disposable(attempt, *up_to_date)) {
        qs_folder_remove(folder);
    }
    return ok;
}

/* ---- Looking ahead ---- */

static bool folder_would_serve(const char *output, qs_shard shard, bool force,
                               const qs_sweep *sweep, qs_error *error)
{
    qs_folder folder = qs_folder_for(output, shard);
    qs_manifest here = qs_folder_manifest_of(&folder, sweep);
    qs_manifest there;
    bool ok = !qs_folder_is_in_use(&folder) ||
              qs_fail(error, QS_FAILURE, "%s: another run is writing it", folder.path);
    ok = ok && (force || !qs_folder_read_manifest(&folder, &there) ||
                strcmp(there.identity, here.identity) == 0 ||
                refuse_other_work(&folder, &there, &here, error));
    qs_folder_free(&folder);
    return ok;
}

bool qs_claim_would_hold(const char *output, uint64_t shard_count, bool force,
                         const qs_sweep *sweep, bool *up_to_date, qs_error *error)
{
    bool ok = check_output(output, force, sweep, up_to_date, error) &&
              (*up_to_date || folder_would_serve(output, (qs_shard){0}, force, sweep, error));
    qs_shard *shards;
    size_t count = qs_folder_find_shards(output, &shards);
    for (size_t i = 0; ok && !*up_to_date && shard_count > 0 && i < count; i++) {
        ok = shards[i].count == shard_count
                 ? folder_would_serve(output, shards[i], force, sweep, error)
                 : qs_fail(error, QS_BAD_INPUT,
                           "%s: it has shards of a split into %" PRIu64
                           "; ask for as many, or remove them",
                           output, shards[i].count);
    }
    free(shards);
    return ok;
}
