#include "run/crew.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

/* On TERM, mpirun gives its ranks about a second. */
static const double GRACE_SECONDS = 0.6;

/* What one thread owns. */
typedef struct {
    qs_data_writer writer;
    qs_worker *worker;
    qs_tile tile;
    qs_buffer record;
} bench;

static bool do_tile(qs_crew *crew, bench *own, qs_deal deal, qs_report *report, qs_error *error)
{
    qs_attempt *attempt = crew->attempt;
    double start = qs_seconds();
    qs_tile_limit limit = {&crew->desk.halt, start + deal.seconds, crew->grain};
    own->tile.items = deal.items;
    own->writer.extent_count = 0;
    if (!qs_worker_run(own->worker, &own->tile, &limit, error)) {
        return false;
    }
    *report =
        (qs_report){own->tile.items, {own->tile.items.end, deal.items.end}, qs_seconds() - start};
    qs_record_encode(attempt->ledger.journals[0].key, &own->tile, report->seconds, &own->writer,
                     &own->record);
    return qs_ledger_commit(&attempt->ledger, &own->record, &attempt->data, error);
}

static void work(qs_crew *crew)
{
    bench own = {.writer = {&crew->attempt->data}, .tile = {crew->pass}};
    own.worker = qs_worker_create(crew->attempt->job, qs_data_sink(&own.writer));
    qs_deal deal;
    for (bool ok = true; ok && qs_desk_take(&crew->desk, &deal);) {
        qs_report report;
        qs_error error;
        ok = do_tile(crew, &own, deal, &report, &error);
        if (!ok && !atomic_flag_test_and_set(&crew->has_failed)) {
            crew->failure = error;
        }
        qs_desk_report(&crew->desk, ok ? &report : NULL);
    }
    qs_worker_free(own.worker);
    qs_buffer_free(&own.tile.pieces);
    qs_buffer_free(&own.record);
    free(own.writer.extents);
}

static void *host_team(void *context)
{
    qs_crew *crew = context;
#pragma omp parallel num_threads((int)crew->attempt->threads)
    work(crew);
    return NULL;
}

qs_crew *qs_crew_start(qs_attempt *attempt, qs_pass pass, uint64_t grain, qs_error *error)
{
    qs_crew *crew = qs_allocate(1, sizeof *crew);
    crew->attempt = attempt;
    crew->pass = pass;
    crew->grain = grain;
    atomic_flag_clear(&crew->has_failed);
    qs_desk_init(&crew->desk);
    int cause = pthread_create(&crew->host, NULL, host_team, crew);
    if (cause != 0) {
        qs_error_set(error, QS_FAILURE, "cannot start a thread: %s", strerror(cause));
        qs_desk_free(&crew->desk);
        free(crew);
        return NULL;
    }
    return crew;
}

bool qs_crew_finish(qs_crew *crew, qs_error *error)
{
    bool quiet = qs_desk_close(&crew->desk, GRACE_SECONDS);
    bool ok = crew->failure.outcome == QS_DONE;
    if (!ok) {
        *error = crew->failure;
    }
    if (quiet) {
        pthread_join(crew->host, NULL);
        qs_desk_free(&crew->desk);
        free(crew);
    }
    return ok;
}
