#include "run/shards.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/numbers.h"
#include "run/claim.h"

/* Several stripes to a shard even out costs that drift along the grid. */
enum { STRIPES_A_SHARD = 16, LONGEST_LIST = 300 };

/* ---- Dividing the work ---- */

static uint64_t stripe_start(uint64_t stripe, uint64_t stripes, uint64_t units)
{
    return units / stripes * stripe + qs_least(stripe, units % stripes);
}

void qs_shard_items(const qs_job *job, qs_shard shard, qs_pass pass, qs_spans *spans)
{
    qs_pass_shape grid = qs_job_pass(job, QS_GRID_PASS);
    uint64_t items = qs_job_pass(job, pass).items;
    if (shard.count == 0) {
        qs_spans_add(spans, (qs_span){0, items});
        return;
    }
    uint64_t stripes = shard.count * STRIPES_A_SHARD;
    uint64_t groups = grid.items / grid.group_items;
    bool by_group =
        job->sweep->has_policy && groups >= (job->sweep->refine ? shard.count : stripes);
    if (pass == QS_REFINE_PASS && !by_group) {
        return;
    }
    uint64_t units = by_group ? groups : items / qs_job_grain(job, pass, shard.count);
    uint64_t unit = items / units;
    for (uint64_t stripe = shard.index; stripe < stripes; stripe += shard.count) {
        qs_spans_add(spans, (qs_span){unit * stripe_start(stripe, stripes, units),
                                      unit * stripe_start(stripe + 1, stripes, units)});
    }
}

/* ---- Checking before a merge ---- */

static bool check_identity(const qs_attempt *attempt, qs_folder *folder, qs_error *error)
{
    qs_manifest there;
    const char *here = attempt->manifest.identity;
    if (!qs_folder_read_manifest(folder, &there)) {
        return qs_fail(error, QS_BAD_INPUT,
                       "%s: not a shard, or a damaged one; run that shard again", folder->path);
    }
    return strcmp(there.identity, here) == 0 ||
           qs_refuse_other_sweep(folder->path, "this shard is of a different sweep", there.identity,
                                 here, "Run that shard again with --force", error);
}

static void note_span(qs_buffer *list, uint64_t first, uint64_t end)
{
    if (first >= end || list->length > LONGEST_LIST) {
        return;
    }
    qs_buffer_print(list, "%s%" PRIu64, list->length ? ", " : "", first);
    if (end > first + 1) {
        qs_buffer_print(list, "%s%" PRIu64, end > first + 2 ? " to " : ", ", end - 1);
    }
    qs_buffer_print(list, "%s", list->length > LONGEST_LIST ? ", ..." : "");
}

static bool check_each(const qs_attempt *attempt, const qs_shard *shards, size_t count,
                       qs_buffer *missing, qs_buffer *unfinished, qs_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        qs_folder folder = qs_folder_for(attempt->options->output, shards[i]);
        note_span(missing, i ? shards[i - 1].index + 1 : 0, shards[i].index);
        if (!qs_path_exists(folder.done) || qs_folder_is_in_use(&folder)) {
            note_span(unfinished, shards[i].index, shards[i].index + 1);
        }
        ok = shards[i].count == shards[0].count
                 ? check_identity(attempt, &folder, error)
                 : qs_fail(error, QS_BAD_INPUT,
                           "%s: other shards of this result are from a split into %" PRIu64
                           "; remove one of the two sets",
                           folder.path, shards[0].count);
        qs_folder_free(&folder);
    }
    note_span(missing, shards[count - 1].index + 1, shards[0].count);
    return ok;
}

bool qs_shards_check(qs_attempt *attempt, qs_error *error)
{
    const char *output = attempt->options->output;
    qs_shard *shards;
    size_t count = qs_folder_find_shards(output, &shards);
    qs_buffer missing = {0};
    qs_buffer unfinished = {0};
    bool ok = count ? check_each(attempt, shards, count, &missing, &unfinished, error)
                    : qs_fail(error, QS_BAD_INPUT, "%s: there are no shards to merge", output);
    if (ok && (missing.length || unfinished.length)) {
        ok = qs_fail(error, QS_BAD_INPUT,
                     "%s: cannot merge its %" PRIu64 " shards yet%s%s%s%s\nRun each of those with "
                     "--shard I/%" PRIu64,
                     output, shards[0].count, missing.length ? "; missing: " : "",
                     missing.length ? missing.bytes : "", unfinished.length ? "; unfinished: " : "",
                     unfinished.length ? unfinished.bytes : "", shards[0].count);
    }
    qs_buffer_free(&missing);
    qs_buffer_free(&unfinished);
    free(shards);
    return ok;
}

/* By Boyer and Moore's vote, so that it is the odd one out that gets named as foreign. */
char *qs_shards_spec(const char *output)
{
    qs_shard *shards;
    size_t count = qs_folder_find_shards(output, &shards);
    char *spec = NULL;
    uint64_t key = 0;
    for (size_t i = 0, lead = 0; i < count; i++) {
        qs_folder folder = qs_folder_for(output, shards[i]);
        qs_manifest manifest;
        if (qs_folder_read_manifest(&folder, &manifest)) {
            if (lead == 0) {
                free(spec);
                spec = qs_or_exit(strdup(manifest.spec));
                key = qs_manifest_key(&manifest);
            }
            lead = qs_manifest_key(&manifest) == key ? lead + 1 : lead - 1;
        }
        qs_folder_free(&folder);
    }
    free(shards);
    return spec;
}

void qs_shards_remove(const qs_attempt *attempt)
{
    qs_shard *shards;
    size_t count = qs_folder_find_shards(attempt->options->output, &shards);
    for (size_t i = 0; i < count; i++) {
        qs_folder folder = qs_folder_for(attempt->options->output, shards[i]);
        qs_folder_remove(&folder);
        qs_folder_free(&folder);
    }
    free(shards);
}
