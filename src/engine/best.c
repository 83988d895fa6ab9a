#include "engine/best.h"

#include <stdlib.h>

#include "engine/pricer.h"
#include "engine/shortlist.h"

struct qs_best {
    const qs_job *job;
    const qs_scans *scans;
    qs_shortlist *shortlist; /* if there is none, every point is priced */
    qs_pricer pricer;
    qs_nodes conditions;
    qs_standing *standings; /* by group, inner scenario and price */
    uint64_t *seen;         /* by group and inner scenario */
};

static void clear(qs_best *best, size_t first_group, size_t groups)
{
    const qs_grid *grid = &best->job->grid;
    size_t first = first_group * grid->inner_count;
    size_t count = groups * grid->inner_count;
    memset(best->seen + first, 0, count * sizeof *best->seen);
    for (size_t i = first * grid->prices; i < (first + count) * grid->prices; i++) {
        best->standings[i] = QS_NO_STANDING;
    }
}

qs_best *qs_best_create(const qs_job *job, size_t most_groups, qs_nodes *wanted)
{
    const qs_sweep *sweep = job->sweep;
    qs_best *best = qs_allocate(1, sizeof *best);
    best->job = job;
    best->scans = qs_scans_in_use();
    best->shortlist = qs_shortlist_create(job, wanted);
    qs_nodes targets = {0};
    qs_nodes_append(&targets, sweep->objective);
    for (size_t i = 0; i < sweep->condition_count; i++) {
        qs_nodes_append(&best->conditions, sweep->conditions[i].node);
        qs_nodes_append(&targets, sweep->conditions[i].node);
    }
    best->pricer = qs_pricer_create(job, &targets, wanted);
    qs_nodes_free(&targets);

    /* One group more, which stays clear, to move to the front when all the others close. */
    size_t scenarios = (most_groups + 1) * job->grid.inner_count;
    best->seen = qs_allocate(scenarios, sizeof *best->seen);
    best->standings = qs_allocate(scenarios * job->grid.prices, sizeof *best->standings);
    clear(best, 0, most_groups + 1);
    return best;
}

void qs_best_free(qs_best *best)
{
    if (!best) {
        return;
    }
    qs_shortlist_free(best->shortlist);
    qs_pricer_free(&best->pricer);
    qs_nodes_free(&best->conditions);
    free(best->standings);
    free(best->seen);
    free(best);
}

bool qs_best_is_shortlisted(const qs_best *best)
{
    return best->shortlist != NULL;
}

/* Only a scenario with no ok policy needs to know what else it had. */
static void note_statuses(qs_best *best, const qs_solved *solved, const qs_segment *segment)
{
    uint64_t *seen = &best->seen[segment->scenario];
    *seen |= solved->all_ok ? 1U << QS_OK : 0;
    for (size_t i = 0; i < segment->count && !(*seen & 1U << QS_OK); i++) {
        *seen |= 1U << (unsigned)solved->status[segment->start + i * segment->stride];
    }
}

/* Policies arrive in rising order, so a tie stays with the holder. */
static void challenge(const qs_best *best, const double *scores, const qs_segment *segment,
                      qs_standing *standing)
{
    scores += segment->start;
    size_t first = 0;
    size_t end = segment->count;
    if (segment->stride == 1 && segment->count >= QS_BLOCK) {
        double least = best->scans->least(segment->count, scores);
        if (isnan(least) || standing->objective <= least) {
            return;
        }
        first = best->scans->find(segment->count, scores, least);
        end = first + 1;
    }
    for (size_t i = first; i < end; i++) {
        double score = scores[i * segment->stride];
        if (!(standing->objective <= score) && !isnan(score)) {
            standing->objective = score;
            standing->breaker.policy = (double)(segment->first_policy + i);
        }
    }
}

void qs_best_take(qs_best *best, const qs_solved *solved, const qs_segment *segments,
                  size_t segment_count)
{
    for (size_t s = 0; s < segment_count; s++) {
        note_statuses(best, solved, &segments[s]);
    }
    if (best->shortlist) {
        qs_shortlist_take(best->shortlist, solved, best->standings);
        return;
    }
    const qs_grid *grid = &best->job->grid;
    qs_pricer *pricer = &best->pricer;
    qs_pricer_take(pricer, solved->frame);
    for (uint64_t price = 0; price < grid->prices; price++) {
        qs_pricer_run(pricer, grid->price, price);
        const double *scores =
            qs_pricer_feasible(pricer, qs_frame_values(&pricer->frame, best->job->sweep->objective),
                               solved->all_ok ? NULL : solved->status, &best->conditions);
        for (size_t s = 0; s < segment_count; s++) {
            challenge(best, scores, &segments[s],
                      &best->standings[segments[s].scenario * grid->prices + price]);
        }
    }
}

const qs_standing *qs_best_standings(qs_best *best, size_t groups)
{
    const qs_grid *grid = &best->job->grid;
    if (best->shortlist) {
        qs_shortlist_flush(best->shortlist, best->standings);
    }
    for (size_t scenario = 0; scenario < groups * grid->inner_count; scenario++) {
        for (size_t price = 0; price < grid->prices; price++) {
            best->standings[scenario * grid->prices + price].seen = best->seen[scenario];
        }
    }
    return best->standings;
}

void qs_best_close(qs_best *best, size_t groups)
{
    size_t inner = best->job->grid.inner_count;
    size_t rows = inner * best->job->grid.prices;
    memcpy(best->seen, best->seen + groups * inner, inner * sizeof *best->seen);
    memcpy(best->standings, best->standings + groups * rows, rows * sizeof *best->standings);
    clear(best, 1, groups);
}
