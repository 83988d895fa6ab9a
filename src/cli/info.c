#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/numbers.h"
#include "cli/arguments.h"
#include "cli/summary.h"
#include "run/recover.h"
#include "run/shards.h"

enum { SPEC };

/* ---- A finished result ---- */

static bool add_axes(qs_result *result, const char *role, qs_text_table *table, qs_error *error)
{
    char attribute[QS_NAME_SIZE];
    snprintf(attribute, sizeof attribute, "%s_axes", role);
    for (const char *const *axis = qs_result_names(result, attribute); *axis; axis++) {
        qs_shape shape;
        uint64_t length = qs_result_shape(result, *axis, &shape) ? shape.lengths[0] : 0;
        const char *ends[2];
        for (size_t i = 0; i < 2; i++) {
            uint64_t position[QS_MAX_AXES] = {i * (length - 1)};
            if (!(ends[i] = qs_cell_text(result, *axis, position, &table->arena, error))) {
                return false;
            }
        }
        qs_text_table_add(table, "%s", *axis);
        qs_text_table_add(table, "%s", role);
        qs_text_table_add(table, "%" PRIu64, length);
        qs_text_table_add_range(table, length, ends[0], ends[1]);
    }
    return true;
}

static bool print_axes(qs_result *result, qs_error *error)
{
    qs_text_table table = {.columns = 4, .indent = "  "};
    bool ok =
        add_axes(result, "scenario", &table, error) && add_axes(result, "policy", &table, error);
    if (ok && table.count > 0) {
        printf("\nAxes:\n");
        qs_text_table_print(&table);
    } else {
        qs_text_table_free(&table);
    }
    return ok;
}

static void print_fixed(qs_result *result)
{
    qs_text_table table = {.columns = 2, .indent = "  "};
    for (const char *const *name = qs_result_names(result, "fixed_parameters"); *name; name++) {
        qs_text_table_add(&table, "%s", *name);
        if (*qs_result_text(result, *name)) {
            qs_text_table_add(&table, "%s", qs_result_text(result, *name));
        } else {
            qs_text_table_add(&table, "%.12g", qs_result_number(result, *name));
        }
    }
    printf("%s", table.count ? "\nFixed:\n" : "");
    qs_text_table_print(&table);
}

static void print_variables(qs_result *result)
{
    qs_text_table table = {.columns = 2, .indent = "  "};
    for (const char *const *name = qs_result_variables(result); *name; name++) {
        qs_shape shape;
        if (!qs_result_shape(result, *name, &shape) ||
            (shape.rank == 1 && strcmp(shape.dimensions[0], *name) == 0)) {
            continue;
        }
        qs_buffer dimensions = {0};
        for (size_t d = 0; d < shape.rank; d++) {
            qs_buffer_print(&dimensions, "%s%s", d ? ", " : "", shape.dimensions[d]);
        }
        qs_text_table_add(&table, "%s", *name);
        qs_text_table_add(&table, "(%s)", shape.rank ? dimensions.bytes : "");
        qs_buffer_free(&dimensions);
    }
    printf("%s", table.count ? "\nVariables:\n" : "");
    qs_text_table_print(&table);
}

static bool describe_result(const char *path, bool only_spec, qs_error *error)
{
    qs_result *result = qs_result_open(path, error);
    bool ok = result != NULL;
    if (ok && only_spec) {
        fputs(qs_result_text(result, "spec"), stdout);
    } else if (ok) {
        qs_print_outcome(result, path);
        printf("Written by qsweep %s at %s\n", qs_result_text(result, "qsweep_version"),
               qs_result_text(result, "created"));
        ok = print_axes(result, error);
        print_fixed(result);
        print_variables(result);
        ok = ok && qs_print_best(result, error);
    }
    qs_result_close(result);
    return ok;
}

/* ---- Unfinished work ---- */

static void print_shares(const qs_job *job, qs_shard shard, const uint64_t done[QS_PASSES])
{
    for (size_t pass = 0; pass < qs_job_pass_count(job); pass++) {
        qs_spans owned = {0};
        qs_shard_items(job, shard, (qs_pass)pass, &owned);
        uint64_t total = qs_spans_total(&owned);
        uint64_t count = qs_least(done[pass], total);
        if (total > 0) {
            printf("; %.1f%% %s (%" PRIu64 " of %" PRIu64 ")",
                   floor(1000 * (double)count / (double)total) / 10,
                   pass == QS_GRID_PASS ? "of the points" : "refined", count, total);
        }
        free(owned.items);
    }
}

/* Returns whether there is such a folder. */
static bool describe_work(const char *output, qs_shard shard)
{
    qs_folder folder = qs_folder_for(output, shard);
    bool exists = qs_path_exists(folder.path);
    qs_manifest manifest;
    qs_sweep *sweep = exists && qs_folder_read_manifest(&folder, &manifest)
                          ? qs_sweep_from_text(manifest.spec, folder.path, &(qs_error){0})
                          : NULL;
    if (exists) {
        printf("%s: %s", folder.path,
               qs_folder_is_in_use(&folder)  ? "unfinished, running"
               : qs_path_exists(folder.done) ? "done, not yet merged"
                                             : "unfinished, not running");
    }
    if (sweep) {
        uint64_t done[QS_PASSES] = {0};
        qs_recorded_items(&folder, &manifest, done);
        qs_job *job = qs_job_create(sweep);
        print_shares(job, shard, done);
        qs_job_free(job);
    }
    printf("%s", !exists ? "" : sweep ? "\n" : "; its manifest is missing or damaged\n");
    qs_sweep_free(sweep);
    qs_folder_free(&folder);
    return exists;
}

static bool info(const qs_arguments *arguments, qs_error *error)
{
    const char *path = arguments->operands.items[0];
    if (qs_option_value(arguments, SPEC)) {
        return describe_result(path, true, error);
    }
    bool has_work = describe_work(path, (qs_shard){0});
    qs_shard *shards;
    for (size_t i = 0, count = qs_folder_find_shards(path, &shards); i < count; i++) {
        has_work |= describe_work(path, shards[i]);
    }
    free(shards);
    return (has_work && !qs_path_exists(path)) || describe_result(path, false, error);
}

const qs_command qs_command_info = {
    .name = "info",
    .operands = "RESULT",
    .summary = "Show what a result holds, or how far an unfinished one is.",
    .least_operands = 1,
    .most_operands = 1,
    .options = {[SPEC] = {"--spec", 0, NULL, "print only its spec, which runs it again"}},
    .run = info,
};
