#include "run/run.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/numbers.h"
#include "cluster/exchange.h"
#include "run/claim.h"
#include "run/crew.h"
#include "run/fold.h"
#include "run/progress.h"
#include "run/recover.h"
#include "run/shards.h"
#include "run/threads.h"
#include "store/finish.h"

static atomic_bool stop_asked;

static void ask_to_stop(int signal_number)
{
    (void)signal_number;
    atomic_store(&stop_asked, true);
}

void qs_run_catch_signals(void)
{
    struct sigaction stopping = {.sa_handler = ask_to_stop, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &stopping, NULL);
    sigaction(SIGTERM, &stopping, NULL);
    sigaction(SIGINT, &stopping, NULL);
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error like a full disk */
}

static bool is_root(const qs_attempt *attempt)
{
    return attempt->ranks->rank == 0;
}

static bool all_agree(const qs_attempt *attempt, bool ok, qs_error *error)
{
    return qs_ranks_agree(attempt->ranks, ok, error);
}

/* ---- Opening ---- */

static bool open_output(qs_attempt *attempt, bool *up_to_date, qs_error *error)
{
    bool locks = !attempt->options->no_lock;
    bool ok =
        !is_root(attempt) || (qs_claim(attempt, up_to_date, error) &&
                              (*up_to_date || !locks || qs_folder_share(&attempt->folder, error)));
    if (!all_agree(attempt, ok, error)) {
        return false;
    }
    size_t bytes = attempt->job->catalog.array_count * sizeof *attempt->offsets;
    qs_buffer news = {0};
    qs_buffer_append(&news, attempt->offsets, bytes);
    qs_buffer_append(&news, up_to_date, sizeof *up_to_date);
    qs_ranks_broadcast(attempt->ranks, &news);
    memcpy(attempt->offsets, news.bytes, bytes);
    memcpy(up_to_date, news.bytes + bytes, sizeof *up_to_date);
    qs_buffer_free(&news);
    ok = *up_to_date || ((is_root(attempt) || !locks || qs_folder_share(&attempt->folder, error)) &&
                         qs_data_open(&attempt->data, attempt->job, attempt->folder.data,
                                      attempt->offsets, error));
    return all_agree(attempt, ok, error);
}

/* ---- Passes ---- */

static qs_progress start_progress(const qs_attempt *attempt, qs_pass pass, const qs_spans *work)
{
    qs_spans owned = {0};
    qs_shard_items(attempt->job, attempt->options->shard, pass, &owned);
    uint64_t total = qs_spans_total(&owned);
    uint64_t left = qs_spans_total(work);
    free(owned.items);
    bool quiet = attempt->options->quiet || !is_root(attempt);
    const char *activity = pass == QS_GRID_PASS ? "sweeping" : "refining";
    if (attempt->options->merge && is_root(attempt) && pass == QS_GRID_PASS && left > 0) {
        fprintf(stderr,
                "qsweep: warning: the shards are damaged; doing %.3g%% of the sweep again\n",
                100 * (double)left / (double)total);
    } else if (!quiet && !attempt->options->merge && left < total) {
        fprintf(stderr, "qsweep: %s: carrying on from %.1f%%\n", activity,
                floor(1000 * (double)(total - left) / (double)total) / 10);
    }
    return qs_progress_start(activity, pass == QS_GRID_PASS ? "points" : "searches", total,
                             total - left, quiet);
}

static bool compute(qs_attempt *attempt, qs_pass pass, const qs_spans *work, qs_error *error)
{
    const qs_job *job = attempt->job;
    qs_deal_rules rules = {attempt->workers, qs_job_grain(job, pass, attempt->workers),
                           qs_job_pass(job, pass).group_items, attempt->options->tile_items,
                           qs_job_item_seconds(job, pass)};
    qs_crew *crew = qs_crew_start(attempt, pass, rules.grain, error);
    if (!all_agree(attempt, crew != NULL, error) || !crew) {
        return false;
    }
    qs_dealer dealer = qs_dealer_create(&rules, work);
    qs_progress progress = start_progress(attempt, pass, work);
    bool complete = qs_exchange_run(&(qs_exchange){attempt->ranks, &crew->desk, attempt->threads,
                                                   attempt->stop_asked, &dealer, qs_progress_update,
                                                   &progress});
    qs_progress_end(&progress);
    qs_dealer_free(&dealer);
    bool ok = qs_crew_finish(crew, error);
    if (!complete) {
        qs_error late = {0};
        if (!qs_ledger_seal(&attempt->ledger, &attempt->data, &late) && ok) {
            *error = late;
        } else if (ok) {
            qs_error_set(error, QS_STOPPED, "stopped by a signal");
        }
    }
    return all_agree(attempt, ok && complete, error);
}

/* Afterwards every rank's writes are on the disk, and can be read by any other. */
static bool settle(qs_attempt *attempt, qs_pass pass, qs_frontier_sink frontiers, qs_error *error)
{
    qs_data_writer writer = {&attempt->data};
    qs_settler *settler =
        is_root(attempt) ? qs_settler_create(attempt->job, pass, qs_data_sink(&writer), frontiers)
                         : NULL;
    bool ok = qs_fold(attempt, pass, settler, error) &&
              (!settler || qs_settler_finish(settler, &attempt->ledger.tally, error)) &&
              qs_data_sync(&attempt->data, error);
    qs_settler_free(settler);
    free(writer.extents);
    if (!all_agree(attempt, ok, error)) {
        return false;
    }
    /* NFS promises others' writes only to a file that is opened after them. */
    qs_data_close(&attempt->data);
    ok = qs_data_open(&attempt->data, attempt->job, attempt->folder.data, attempt->offsets, error);
    return all_agree(attempt, ok, error);
}

/* ---- Ending ---- */

static bool finish_result(qs_attempt *attempt, qs_spool *spool, double start, qs_error *error)
{
    const qs_ranks *ranks = attempt->ranks;
    struct {
        qs_tally tally;
        uint64_t microseconds;
    } sums = {attempt->ledger.tally, (uint64_t)fmax(0, fmin(1e6 * attempt->ledger.seconds, 1e18))};
    qs_ranks_sum(ranks, (uint64_t *)&sums, sizeof sums / sizeof(uint64_t));
    qs_run_facts facts = {sums.tally, (uint64_t)ranks->count, attempt->threads,
                          qs_seconds() - start, 1e-6 * (double)sums.microseconds};
    qs_data_close(&attempt->data);
    bool ok = !is_root(attempt) ||
              qs_finish_result(&attempt->folder, spool, &facts, attempt->options->output, error);
    if (!all_agree(attempt, ok, error)) {
        return false;
    }
    /* Each rank removes its journals, and lets go of the lock, which NFS would keep as a file. */
    for (size_t i = 0; i < attempt->ledger.journal_count; i++) {
        qs_journal_close(&attempt->ledger.journals[i]);
        unlink(attempt->ledger.journals[i].path);
    }
    if (!is_root(attempt)) {
        qs_folder_release(&attempt->folder);
    }
    all_agree(attempt, true, error);
    if (is_root(attempt) && attempt->options->merge) {
        qs_shards_remove(attempt);
    }
    if (is_root(attempt)) {
        qs_folder_remove(&attempt->folder);
    }
    return true;
}

static bool finish_shard(qs_attempt *attempt, qs_error *error)
{
    const char *mark = attempt->folder.done;
    return all_agree(attempt, qs_ledger_seal(&attempt->ledger, &attempt->data, error), error) &&
           all_agree(attempt,
                     !is_root(attempt) || qs_file_write(mark, "", 0) ||
                         qs_fail_system(error, "%s: cannot write", mark),
                     error);
}

static bool has_items(const qs_attempt *attempt, qs_pass pass)
{
    qs_spans owned = {0};
    if (pass < qs_job_pass_count(attempt->job)) {
        qs_shard_items(attempt->job, attempt->options->shard, pass, &owned);
    }
    free(owned.items);
    return owned.count > 0;
}

/* A shard settles a pass only if the next needs it; all else waits for the merge. */
static bool do_passes(qs_attempt *attempt, double start, qs_error *error)
{
    bool is_shard = attempt->options->shard.count > 0;
    qs_spans work[QS_PASSES] = {0};
    qs_spool spool = {attempt->job, attempt->folder.spool};
    bool ok = qs_recover(attempt, work, error);
    for (qs_pass pass = QS_GRID_PASS; ok && has_items(attempt, pass); pass++) {
        ok = compute(attempt, pass, &work[pass], error) &&
             ((is_shard && !has_items(attempt, pass + 1)) ||
              settle(attempt, pass, is_shard ? (qs_frontier_sink){0} : qs_spool_sink(&spool),
                     error));
    }
    ok = ok &&
         (is_shard ? finish_shard(attempt, error) : finish_result(attempt, &spool, start, error));
    qs_spool_free(&spool);
    for (size_t pass = 0; pass < QS_PASSES; pass++) {
        free(work[pass].items);
    }
    if (!ok && error->outcome != QS_BAD_INPUT) {
        qs_error_set(error, error->outcome,
                     "%s\nThe work so far is kept in %s; the same command carries on",
                     error->message, attempt->folder.path);
    }
    return ok;
}

bool qs_run(const qs_ranks *ranks, const qs_sweep *sweep, const qs_run_options *options,
            bool *was_up_to_date, qs_error *error)
{
    double start = qs_seconds();
    /* Static, since abandoned threads may use it after a return. */
    static qs_attempt attempt;
    attempt = (qs_attempt){ranks, options, &stop_asked, qs_job_create(sweep),
                           qs_folder_for(options->output, options->shard)};
    attempt.manifest = qs_folder_manifest_of(&attempt.folder, sweep);
    attempt.offsets = qs_allocate(attempt.job->catalog.array_count, sizeof *attempt.offsets);
    attempt.threads = qs_choose_threads(ranks, options->threads, &attempt.workers);
    *was_up_to_date = false;
    if (!open_output(&attempt, was_up_to_date, error) ||
        !(*was_up_to_date || do_passes(&attempt, start, error))) {
        return false;
    }
    qs_ledger_free(&attempt.ledger);
    qs_data_close(&attempt.data);
    qs_folder_free(&attempt.folder);
    qs_job_free(attempt.job);
    free(attempt.offsets);
    return true;
}
