#include "engine/shortlist.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "engine/monotone.h"
#include "engine/pareto.h"
#include "engine/pricer.h"

/* A run of STRETCH neighbours on the list is passed over if even its ideal point loses. */
enum { STRETCH = 32, SLACK = 4096, LONGEST_LIST = 1 << 16 };

/* Points as columns: the terms, then the policy. */
typedef struct {
    double *columns[QS_PARETO_DIMENSIONS + 1];
    size_t count, capacity;
} table;

struct qs_shortlist {
    const qs_job *job;
    qs_nodes terms, plain_conditions, priced_conditions;
    qs_pricer pricer;
    double *context; /* by input of the pricer: its value in this group, unless it is a term */
    qs_pareto list;
    table points, ideals;
    double *bounds; /* by stretch */
    size_t bounds_capacity;
};

static bool is_worthwhile(const qs_job *job, size_t terms)
{
    uint64_t least_prices = terms == 3 ? 64 : 8;
    return terms >= 1 && terms <= QS_PARETO_DIMENSIONS && job->grid.prices >= least_prices &&
           job->grid.policies >= QS_BATCH && job->grid.inner_count == 1;
}

qs_shortlist *qs_shortlist_create(const qs_job *job, qs_nodes *wanted)
{
    const qs_sweep *sweep = job->sweep;
    qs_nodes terms = {0};
    if (job->grid.prices == 1 || !qs_monotone_terms(job, &terms) ||
        !is_worthwhile(job, terms.count)) {
        qs_nodes_free(&terms);
        return NULL;
    }
    qs_shortlist *shortlist = qs_allocate(1, sizeof *shortlist);
    shortlist->job = job;
    shortlist->terms = terms;
    qs_nodes targets = {0};
    qs_nodes_append(&targets, sweep->objective);
    for (size_t i = 0; i < sweep->condition_count; i++) {
        qs_node_id node = sweep->conditions[i].node;
        bool priced = sweep->program.nodes[node].axes & job->grid.price;
        qs_nodes_append(priced ? &shortlist->priced_conditions : &shortlist->plain_conditions,
                        node);
        qs_nodes_append(&targets, node);
    }
    shortlist->pricer = qs_pricer_create(job, &targets, wanted);
    shortlist->context = qs_allocate(shortlist->pricer.inputs.count, sizeof(double));
    shortlist->list = qs_pareto_create(qs_most(2, terms.count), SLACK);
    qs_nodes_free(&targets);
    return shortlist;
}

void qs_shortlist_free(qs_shortlist *shortlist)
{
    if (!shortlist) {
        return;
    }
    qs_nodes_free(&shortlist->terms);
    qs_nodes_free(&shortlist->plain_conditions);
    qs_nodes_free(&shortlist->priced_conditions);
    qs_pricer_free(&shortlist->pricer);
    qs_pareto_free(&shortlist->list);
    free(shortlist->points.columns[0]);
    free(shortlist->ideals.columns[0]);
    free(shortlist->bounds);
    free(shortlist->context);
    free(shortlist);
}

/* ---- Tables ---- */

static void resize(table *points, size_t count)
{
    size_t room = qs_padded(count);
    size_t width = QS_COUNT(points->columns);
    points->columns[0] =
        qs_reserve(points->columns[0], &points->capacity, width * room, sizeof(double));
    for (size_t c = 1; c < width; c++) {
        points->columns[c] = points->columns[0] + c * room;
    }
    points->count = count;
}

static void tabulate(qs_shortlist *shortlist, const qs_pareto_point *points, size_t count)
{
    resize(&shortlist->points, count);
    resize(&shortlist->ideals, (count + STRETCH - 1) / STRETCH);
    for (size_t i = 0; i < count; i++) {
        for (size_t d = 0; d < QS_PARETO_DIMENSIONS; d++) {
            shortlist->points.columns[d][i] = points[i].at[d];
        }
        shortlist->points.columns[QS_PARETO_DIMENSIONS][i] = points[i].policy;
    }
    for (size_t t = 0; t < shortlist->terms.count; t++) {
        double *values = shortlist->points.columns[t];
        for (size_t s = 0; s < shortlist->ideals.count; s++) {
            shortlist->ideals.columns[t][s] = shortlist->pricer.scans->least(
                qs_least(STRETCH, count - s * STRETCH), values + s * STRETCH);
        }
        qs_pad(values, count);
        qs_pad(shortlist->ideals.columns[t], shortlist->ideals.count);
    }
}

/* ---- Pricing ---- */

/* The objectives of some rows of a table, with NaN for the infeasible. */
static const double *score(qs_shortlist *shortlist, const table *points, size_t first, size_t count,
                           uint64_t price)
{
    qs_pricer *pricer = &shortlist->pricer;
    pricer->frame.count = count;
    for (size_t i = 0; i < pricer->inputs.count; i++) {
        qs_frame_set(&pricer->frame, pricer->inputs.ids[i], shortlist->context[i]);
    }
    for (size_t t = 0; t < shortlist->terms.count; t++) {
        qs_frame_borrow(&pricer->frame, shortlist->terms.ids[t],
                        (qs_column){points->columns[t] + first, false});
    }
    qs_pricer_run(pricer, shortlist->job->grid.price, price);
    const double *objective = qs_frame_values(&pricer->frame, shortlist->job->sweep->objective);
    return qs_pricer_feasible(pricer, objective, NULL, &shortlist->priced_conditions);
}

static void challenge(qs_shortlist *shortlist, qs_span rows, uint64_t price, qs_standing *standing)
{
    const qs_scans *scans = shortlist->pricer.scans;
    double *const *columns = shortlist->points.columns;
    rows.end = qs_least(rows.end, shortlist->points.count);
    for (size_t first = rows.first; first < rows.end; first += shortlist->job->capacity) {
        size_t count = qs_least(shortlist->job->capacity, rows.end - first);
        const double *scores = score(shortlist, &shortlist->points, first, count, price);
        double least = scans->least(count, scores);
        if (isnan(least) || standing->objective < least) {
            continue;
        }
        for (size_t i = 0; (i += scans->find(count - i, scores + i, least)) < count; i++) {
            size_t row = first + i;
            qs_standing challenger = {
                scores[i], {{columns[0][row], columns[1][row], columns[2][row]}, columns[3][row]}};
            *standing = qs_standing_beats(&challenger, standing) ? challenger : *standing;
        }
    }
}

static bool may_win(double bound, const qs_standing *standing)
{
    return !isnan(bound) && !(standing->objective < bound);
}

/* Tries the most promising stretch, and then those that could still do as well. */
static void price_list(qs_shortlist *shortlist, uint64_t price, qs_standing *standing)
{
    const qs_scans *scans = shortlist->pricer.scans;
    size_t stretches = shortlist->ideals.count;
    double *bounds = shortlist->bounds;
    for (size_t first = 0; first < stretches; first += shortlist->job->capacity) {
        size_t count = qs_least(shortlist->job->capacity, stretches - first);
        memcpy(bounds + first, score(shortlist, &shortlist->ideals, first, count, price),
               count * sizeof *bounds);
    }
    size_t best = scans->find(stretches, bounds, scans->least(stretches, bounds));
    challenge(shortlist, (qs_span){best * STRETCH, (best + 1) * STRETCH}, price, standing);
    for (size_t s = 0; s < stretches; s++) {
        size_t first = s;
        while (s < stretches && may_win(bounds[s], standing)) {
            s++;
        }
        if (s > first) {
            challenge(shortlist, (qs_span){first * STRETCH, s * STRETCH}, price, standing);
        }
    }
}

void qs_shortlist_flush(qs_shortlist *shortlist, qs_standing *standings)
{
    qs_pareto *list = &shortlist->list;
    qs_pareto_settle(list);
    if (list->count > 0) {
        tabulate(shortlist, list->points, list->count);
        shortlist->bounds = qs_reserve(shortlist->bounds, &shortlist->bounds_capacity,
                                       shortlist->ideals.count, sizeof(double));
        for (uint64_t price = 0; price < shortlist->job->grid.prices; price++) {
            price_list(shortlist, price, &standings[price]);
        }
    }
    qs_pareto_clear(list);
}

/* ---- Taking points in ---- */

/* An infinite term spoils the proof (0 times inf), so such a batch is priced in full. */
static void price_in_full(qs_shortlist *shortlist, const qs_candidates *candidates,
                          qs_standing *standings)
{
    qs_pareto_point points[QS_BATCH];
    qs_sieve open = {.dimensions = shortlist->list.sieve.dimensions};
    size_t count = shortlist->list.sifter->sift(&open, candidates, points);
    if (count > 0) {
        tabulate(shortlist, points, count);
        for (uint64_t price = 0; price < shortlist->job->grid.prices; price++) {
            challenge(shortlist, (qs_span){0, count}, price, &standings[price]);
        }
    }
}

void qs_shortlist_take(qs_shortlist *shortlist, const qs_solved *solved, qs_standing *standings)
{
    static const double zeros[QS_BATCH];
    qs_pricer *pricer = &shortlist->pricer;
    qs_pricer_take(pricer, solved->frame);
    for (size_t i = 0; i < pricer->inputs.count; i++) {
        qs_node_id input = pricer->inputs.ids[i];
        bool fixed = !(pricer->frame.program->nodes[input].axes & shortlist->job->grid.policy);
        shortlist->context[i] = fixed ? qs_frame_values(solved->frame, input)[0] : 0;
    }
    qs_candidates candidates = {.columns = {zeros, zeros},
                                .count = solved->frame->count,
                                .first_policy =
                                    solved->points.first % shortlist->job->grid.policies};
    bool infinite = false;
    for (size_t t = 0; t < shortlist->terms.count; t++) {
        candidates.columns[t] = qs_frame_values(solved->frame, shortlist->terms.ids[t]);
        infinite |= pricer->scans->has_infinity(candidates.count, candidates.columns[t]);
    }
    candidates.columns[0] =
        qs_pricer_feasible(pricer, candidates.columns[0], solved->all_ok ? NULL : solved->status,
                           &shortlist->plain_conditions);
    if (infinite) {
        price_in_full(shortlist, &candidates, standings);
        return;
    }
    qs_pareto_add(&shortlist->list, &candidates);
    if (shortlist->list.exact > LONGEST_LIST) {
        qs_shortlist_flush(shortlist, standings);
    }
}
