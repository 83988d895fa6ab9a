#include "record_rules.h"

#include <stdlib.h>
#include <string.h>

#include "engine/settler.h"
#include "store/journal.h"
#include "store/layout.h"

static const qs_job *sample_job(void)
{
    static const char spec[] =
        "model: mg1\n"
        "parameters: {arrival_rate: [1, 2, 3, 9], mu1: 5, mu2: [1, 2], q: 0.1,\n"
        "  discipline: [fcfs, ps, fb], holding_weight: [1, 2]}\n"
        "policy: [discipline, mu2]\n"
        "frontier: [mean_jobs, utilization]\n";
    static qs_job *job;
    if (!job) {
        job = qs_job_create(qs_or_exit(qs_sweep_from_text(spec, "sample", &(qs_error){0})));
    }
    return job;
}

static bool write_within_bounds(void *context, size_t variable, uint64_t offset, size_t length,
                                const void *bytes, qs_error *error)
{
    (void)context, (void)bytes, (void)error;
    if (variable >= sample_job()->catalog.array_count ||
        offset + length > qs_layout_array_bytes(sample_job(), variable)) {
        abort();
    }
    return true;
}

static bool drop_points(void *context, size_t count, const double *const *columns, qs_error *error)
{
    (void)context, (void)count, (void)columns, (void)error;
    return true;
}

void sample_record(qs_buffer *out)
{
    qs_worker *worker = qs_worker_create(sample_job(), (qs_sink){.write = write_within_bounds});
    qs_tile tile = {QS_GRID_PASS, {2, 21}};
    if (!qs_worker_run(worker, &tile, &(qs_tile_limit){NULL, INFINITY, 1}, &(qs_error){0})) {
        abort();
    }
    qs_record_encode(0, &tile, 1, &(qs_data_writer){0}, out);
    qs_buffer_free(&tile.pieces);
    qs_worker_free(worker);
}

static void use_piece(const qs_piece *piece, qs_settler *settler)
{
    qs_error error;
    qs_buffer merged = {0};
    qs_buffer_append(&merged, piece, piece->size);
    if ((piece->is_part && !qs_piece_merge(sample_job(), QS_GRID_PASS, &merged, piece, &error)) ||
        !qs_settler_take(settler, (const qs_piece *)merged.bytes, &error)) {
        abort();
    }
    qs_buffer_free(&merged);
}

bool try_record(const void *bytes, size_t size)
{
    if (size < sizeof(qs_record)) {
        return false;
    }
    qs_record *record = memcpy(qs_allocate(size, 1), bytes, size);
    record->size = size;
    bool sound = qs_record_is_sound(sample_job(), record);
    if (sound) {
        qs_settler *settler =
            qs_settler_create(sample_job(), QS_GRID_PASS, (qs_sink){.write = write_within_bounds},
                              (qs_frontier_sink){.append = drop_points});
        for (size_t at = qs_record_pieces_start(record); at < size;) {
            const qs_piece *piece = (const qs_piece *)((const char *)record + at);
            use_piece(piece, settler);
            at += piece->size;
        }
        qs_settler_finish(settler, &(qs_tally){0}, &(qs_error){0});
        qs_settler_free(settler);
    }
    free(record);
    return sound;
}
