#include "run/forecast.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "engine/evaluator.h"
#include "engine/frontier.h"
#include "engine/load.h"
#include "engine/piece.h"
#include "engine/tile.h"
#include "store/layout.h"

/* A pilot finds how many items make a tile of the right length; then the sample takes such tiles.
 * Each goes on past its time until it has a few tiles, unless they are very slow. */
static const double PILOT_SECONDS = 0.1, SAMPLE_SECONDS = 1, OVERTIME = 8;
enum { LEAST_TILES = 8, TILE_PROBES = 16, GRID_PROBES = 4096 };

/* Short tiles cover the grid best, but a scenario's reduction warms up slowly, and its frontier can
 * be counted only if it is done whole. */
static const double TILE_SECONDS = 0.005, PART_SECONDS = 0.1, WHOLE_GROUP_SECONDS = 1;

/* The sample writes nothing, so the disk is taken to be a fair one. */
static const double DISK_BYTES_A_SECOND = 1e9, SYNC_SECONDS = 0.005;

/* ---- A sink that keeps nothing ---- */

static bool discard(void *context, size_t variable, uint64_t offset, size_t length,
                    const void *bytes, qs_error *error)
{
    (void)context, (void)variable, (void)offset, (void)length, (void)bytes, (void)error;
    return true;
}

/* Refinement reads the grid's winner, and takes NaN for none. */
static bool read_nan(void *context, size_t variable, uint64_t offset, size_t length, void *bytes,
                     qs_error *error)
{
    (void)context, (void)variable, (void)offset, (void)error;
    memset(bytes, 0xff, length);
    return true;
}

/* ---- Sampling ---- */

typedef struct {
    const qs_job *job;
    qs_worker *worker;
    qs_evaluator *guesser;
    qs_tile tile;
    qs_pass_shape shape;
    uint64_t grain;
} sampler;

typedef struct {
    double items, seconds;
    double guessed;                       /* the sum of the guesses at these items */
    double whole_groups, frontier_points; /* the points are those of the whole groups */
    double largest_part;                  /* in frontier points */
} sample;

/* The model's guess at the mean cost of some items; of a refinement it has none. */
static double mean_guess(const sampler *of, qs_span items, uint64_t probes)
{
    if (of->tile.pass != QS_GRID_PASS) {
        return 1;
    }
    const qs_grid *grid = &of->job->grid;
    double sum = 0;
    of->guesser->frame.count = 1;
    for (uint64_t i = 0; i < probes; i++) {
        uint64_t point =
            items.first + (uint64_t)(qs_golden_fraction(i) * (double)(items.end - items.first));
        qs_load_one(&of->guesser->frame, &of->guesser->leaves, grid, grid->point, point);
        sum += qs_evaluator_nanoseconds(of->guesser);
    }
    return sum / (double)probes;
}

static void count_frontiers(const sampler *of, sample *taken)
{
    const qs_buffer *pieces = &of->tile.pieces;
    size_t each = of->tile.pass == QS_GRID_PASS ? qs_frontiers_per_group(of->job) : 0;
    for (size_t at = 0; at < pieces->length;) {
        const qs_piece *piece = (const qs_piece *)(pieces->bytes + at);
        uint64_t groups = piece->groups.end - piece->groups.first;
        const uint64_t *frontier = qs_piece_frontiers(of->job, of->tile.pass, piece);
        double points = 0;
        for (uint64_t i = 0; i < groups * each; i++, frontier = qs_piece_next_frontier(frontier)) {
            points += (double)*frontier;
        }
        if (piece->is_part) {
            taken->largest_part = fmax(taken->largest_part, points);
        } else {
            taken->whole_groups += (double)groups;
            taken->frontier_points += points;
        }
        at += piece->size;
    }
}

/* A tile that is cut short counts as if it had gone on at the same rate. */
static bool time_tile(sampler *of, qs_span items, double most_seconds, sample *taken,
                      qs_error *error)
{
    double start = qs_seconds();
    of->tile.items = items;
    if (!qs_worker_run(of->worker, &of->tile,
                       &(qs_tile_limit){NULL, start + most_seconds, of->grain}, error)) {
        return false;
    }
    double planned = (double)(items.end - items.first);
    taken->items += planned;
    taken->seconds += (qs_seconds() - start) * planned / (double)(of->tile.items.end - items.first);
    taken->guessed += planned * mean_guess(of, items, TILE_PROBES);
    count_frontiers(of, taken);
    return true;
}

/* Steps of this length round a circle of `count` places reach each once, and evenly throughout. */
static uint64_t golden_stride(uint64_t count)
{
    for (uint64_t stride = (uint64_t)(qs_golden_fraction(1) * (double)count);; stride++) {
        uint64_t divisor = count;
        for (uint64_t rest = stride; rest > 0;) {
            uint64_t next = divisor % rest;
            divisor = rest;
            rest = next;
        }
        if (divisor == 1) {
            return stride;
        }
    }
}

static bool take_sample(sampler *of, uint64_t tile_items, double seconds, sample *taken,
                        qs_error *error)
{
    uint64_t tiles = (of->shape.items - 1) / tile_items + 1;
    uint64_t stride = golden_stride(tiles);
    *taken = (sample){0};
    /* A new worker, since an old one would remember slow points. */
    qs_worker_free(of->worker);
    of->worker = qs_worker_create(of->job, (qs_sink){NULL, discard, read_nan});
    double start = qs_seconds();
    for (uint64_t done = 0, at = tiles / 2; done < tiles; done++, at = (at + stride) % tiles) {
        if (qs_seconds() - start > seconds * (done < LEAST_TILES ? OVERTIME : 1)) {
            break;
        }
        qs_span items = {at * tile_items, qs_least((at + 1) * tile_items, of->shape.items)};
        if (!time_tile(of, items, 2 * seconds, taken, error)) {
            return false;
        }
    }
    return true;
}

static uint64_t tile_length(const sampler *of, double item_seconds)
{
    uint64_t group = of->shape.group_items;
    bool whole = (double)group * item_seconds < WHOLE_GROUP_SECONDS;
    uint64_t unit = whole && group % of->grain == 0 ? group : of->grain;
    double items = (whole ? TILE_SECONDS : PART_SECONDS) / item_seconds;
    if (of->tile.pass == QS_GRID_PASS) {
        items = fmax(items, fmin(QS_BLOCK, SAMPLE_SECONDS / item_seconds)); /* fills the lanes */
    }
    return qs_next_multiple((uint64_t)fmin(items, (double)of->shape.items) - (items >= 1), unit);
}

static bool sample_pass(sampler *of, qs_pass pass, sample *taken, qs_error *error)
{
    of->tile.pass = pass;
    of->shape = qs_job_pass(of->job, pass);
    of->grain = qs_job_grain(of->job, pass, 1);
    uint64_t pilot_items = tile_length(of, qs_job_item_seconds(of->job, pass));
    if (!take_sample(of, pilot_items, PILOT_SECONDS, taken, error)) {
        return false;
    }
    return taken->items == (double)of->shape.items ||
           take_sample(of, tile_length(of, taken->seconds / taken->items), SAMPLE_SECONDS, taken,
                       error);
}

/* ---- From the sample to the whole ---- */

/* Not from getrusage, whose peak may be that of the program that started this one. */
static double peak_memory_bytes(void)
{
    static const char label[] = "VmHWM:";
    double kilobytes = NAN;
    FILE *status = fopen("/proc/self/status", "r");
    for (char line[256]; status && fgets(line, sizeof line, status);) {
        if (strncmp(line, label, strlen(label)) == 0) {
            kilobytes = strtod(line + strlen(label), NULL);
        }
    }
    if (status) {
        fclose(status);
    }
    return 1024 * kilobytes;
}

/* Points differ in cost by orders of magnitude, so the sample may be dearer or cheaper than the
 * rest; the model's guesses tell by how much. */
static double pass_seconds(const sampler *of, const sample *taken)
{
    double items = (double)of->shape.items;
    if (taken->items == items) {
        return taken->seconds;
    }
    return taken->seconds / taken->guessed * items *
           mean_guess(of, (qs_span){0, of->shape.items}, GRID_PROBES);
}

static void project_grid(const qs_job *job, const sample *taken, qs_forecast *forecast)
{
    double groups = (double)job->grid.points / (double)job->grid.group_points;
    forecast->sampled_share = taken->items / (double)job->grid.points;
    forecast->frontiers_may_be_larger = job->sweep->frontier_count > 0 && taken->whole_groups == 0;
    forecast->frontier_points =
        round(groups * (taken->whole_groups > 0 ? taken->frontier_points / taken->whole_groups
                                                : taken->largest_part));
}

bool qs_forecast_of(const qs_job *job, qs_forecast *forecast, qs_error *error)
{
    /* A run has to start and to read its spec too. */
    *forecast = (qs_forecast){.core_seconds = (double)clock() / CLOCKS_PER_SEC};
    double memory_before = peak_memory_bytes();
    sampler of = {job, .guesser = qs_evaluator_create(job, &(qs_evaluator_setup){.solves = true})};
    bool ok = true;
    for (qs_pass pass = QS_GRID_PASS; ok && pass < qs_job_pass_count(job); pass++) {
        sample taken;
        ok = sample_pass(&of, pass, &taken, error);
        forecast->core_seconds += pass_seconds(&of, &taken);
        if (pass == QS_GRID_PASS) {
            project_grid(job, &taken, forecast);
        }
    }
    forecast->thread_memory_bytes = peak_memory_bytes() - memory_before;

    double start = qs_seconds();
    forecast->file_bytes = round(qs_layout_file_bytes(job, forecast->frontier_points));
    forecast->core_seconds +=
        qs_seconds() - start + SYNC_SECONDS + forecast->file_bytes / DISK_BYTES_A_SECOND;
    forecast->memory_bytes = peak_memory_bytes();
    qs_worker_free(of.worker);
    qs_evaluator_free(of.guesser);
    qs_buffer_free(&of.tile.pieces);
    return ok;
}
