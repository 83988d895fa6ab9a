#include "engine/rows.h"

#include "base/numbers.h"

void qs_tally_add(qs_tally *total, const qs_tally *part)
{
    for (size_t s = 0; s < QS_POINT_STATUSES; s++) {
        total->statuses[s] += part->statuses[s];
    }
    total->no_best += part->no_best;
    total->not_converged += part->not_converged;
}

size_t qs_row_size(const qs_job *job, qs_pass pass)
{
    qs_span variables = job->catalog.best[pass];
    return sizeof(qs_row) + (variables.end - variables.first) * sizeof(double);
}

static qs_row *row_at(const void *rows, size_t row_size, size_t index)
{
    return (qs_row *)((const char *)rows + index * row_size);
}

static bool has_policy(const qs_standing *standing)
{
    return !isnan(standing->objective);
}

/* ---- Describing ---- */

/* Runs the describer on the scenarios that have a policy, in order. Returns how many do. */
static size_t describe_winners(const qs_job *job, qs_describer *describer,
                               const qs_verdicts *verdicts, uint64_t *scenarios, uint64_t *policies)
{
    size_t count = 0;
    for (size_t i = 0; i < verdicts->count; i++) {
        if (has_policy(&verdicts->standings[i])) {
            scenarios[count] = verdicts->first + i;
            policies[count++] = (uint64_t)verdicts->standings[i].breaker.policy;
        }
    }
    if (count > 0 && describer) {
        qs_describer_run(describer, &(qs_chosen){count, job->grid.scenario, scenarios, policies,
                                                 verdicts->refined});
    }
    return count;
}

static double own_value(const qs_verdicts *verdicts, const qs_standing *standing,
                        qs_content content)
{
    switch (content) {
    case QS_HOLDS_OBJECTIVE:
        return standing->objective;
    case QS_HOLDS_POLICY_INDEX:
        return has_policy(standing) ? standing->breaker.policy : NAN;
    case QS_HOLDS_CONVERGED:
        return !has_policy(standing) || !verdicts->not_converged;
    default:
        return NAN;
    }
}

void qs_rows_describe(const qs_job *job, qs_describer *describer, const qs_verdicts *verdicts,
                      void *rows)
{
    size_t size = qs_row_size(job, verdicts->pass);
    uint64_t scenarios[QS_BATCH];
    uint64_t policies[QS_BATCH];
    size_t winners = describe_winners(job, describer, verdicts, scenarios, policies);
    for (size_t i = 0; i < verdicts->count; i++) {
        row_at(rows, size, i)->standing = verdicts->standings[i];
    }
    qs_span variables = job->catalog.best[verdicts->pass];
    for (size_t v = 0; v < variables.end - variables.first; v++) {
        const qs_variable *variable = &job->catalog.variables[variables.first + v];
        bool described = variable->content <= QS_HOLDS_STATUS && winners > 0;
        for (size_t i = 0; (!described || winners < verdicts->count) && i < verdicts->count; i++) {
            row_at(rows, size, i)->values[v] =
                own_value(verdicts, &verdicts->standings[i], variable->content);
        }
        const double *values = described ? qs_describer_values(describer, variable) : NULL;
        for (size_t w = 0; described && w < winners; w++) {
            row_at(rows, size, scenarios[w] - verdicts->first)->values[v] = values[w];
        }
    }
}

/* ---- Merging and writing ---- */

void qs_rows_merge(size_t row_size, size_t count, void *rows, const void *others)
{
    for (size_t i = 0; i < count; i++) {
        qs_row *holder = row_at(rows, row_size, i);
        const qs_row *challenger = row_at(others, row_size, i);
        uint64_t seen = holder->standing.seen | challenger->standing.seen;
        if (qs_standing_beats(&challenger->standing, &holder->standing)) {
            memcpy(holder, challenger, row_size);
        }
        holder->standing.seen = seen;
    }
}

static qs_status why_no_policy(uint64_t seen)
{
    return seen & 1U << QS_OK         ? QS_INFEASIBLE
           : seen & 1U << QS_FAILED   ? QS_FAILED
           : seen & 1U << QS_UNSTABLE ? QS_UNSTABLE
                                      : QS_INVALID;
}

static void write_column(const qs_job *job, qs_pass pass, size_t column, qs_span scenarios,
                         const void *rows, qs_outlet *outlet, qs_tally *tally)
{
    size_t size = qs_row_size(job, pass);
    size_t variable = job->catalog.best[pass].first + column;
    qs_content content = job->catalog.variables[variable].content;
    size_t count = scenarios.end - scenarios.first;
    double values[QS_BATCH];
    for (size_t i = 0; i < count; i++) {
        values[i] = row_at(rows, size, i)->values[column];
    }
    for (size_t i = 0; content == QS_HOLDS_STATUS && i < count; i++) {
        const qs_standing *standing = &row_at(rows, size, i)->standing;
        values[i] = has_policy(standing) ? values[i] : why_no_policy(standing->seen);
        tally->no_best += values[i] != QS_OK;
    }
    for (size_t i = 0; content == QS_HOLDS_CONVERGED && i < count; i++) {
        tally->not_converged += values[i] == 0;
    }
    qs_outlet_put(outlet, variable, scenarios.first, count, values, NULL);
}

void qs_rows_write(const qs_job *job, qs_pass pass, qs_span scenarios, const void *rows,
                   qs_outlet *outlet, qs_tally *tally)
{
    qs_span variables = job->catalog.best[pass];
    for (uint64_t first = scenarios.first; first < scenarios.end; first += QS_BATCH) {
        qs_span part = {first, qs_least(first + QS_BATCH, scenarios.end)};
        const qs_row *from = row_at(rows, qs_row_size(job, pass), first - scenarios.first);
        for (size_t column = 0; column < variables.end - variables.first; column++) {
            write_column(job, pass, column, part, from, outlet, tally);
        }
    }
}
