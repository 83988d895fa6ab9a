#include "verify/judge.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    GROWTH = 4,       /* from one run to the next */
    FIRST_PART = 64,  /* the first run is this part of the longest, */
    SHORTEST = 50000, /* but need be no shorter than this */
    MOST_RUNS = 8,
};

/* In standard errors: a sound estimate is that far off in about one run of 10,000. Two such runs
 * are needed for a fault, which leaves room for thousands of values and for tails heavier than
 * Student's. */
static const double CRITICAL = 4.5;
static const double ERRATIC_CRITICAL = 10;

/* Relative allowances for rare events that a run has missed: in any estimate, and in one that has
 * hardly varied, which says little about what it would do in other states. */
static const double SLACK = 0.005;
static const double STEADY_SLACK = 0.03;

/* A tiny share may be well estimated in its common cause, and owe more to a rare one. */
static const double HIDDEN_PART = 0.001;

/* A value agrees only if its allowance is this tight, so that one 10% off never does. */
static const double WIDEST_TO_AGREE = 0.06;

/* Stands for an unknown allowance; unlike infinity, it vanishes under a weight of zero. */
static const double BOUNDLESS = 1e100;

/* ---- Allowances: how far the true value may lie from an estimate ---- */

static double metric_allowance(const qs_estimate *estimate)
{
    double size = fabs(estimate->mean);
    if (estimate->quality == QS_SOUND) {
        /* The first term of the Cornish-Fisher expansion of Student's t for a skewed mean. */
        double skew = fabs(estimate->skewness) * (2 * CRITICAL * CRITICAL + 1) / 6;
        double hidden = isfinite(estimate->unseen) ? HIDDEN_PART * estimate->unseen : 0;
        return (CRITICAL + skew) * estimate->error + SLACK * size + hidden;
    }
    if (estimate->quality == QS_UNSETTLED) {
        return BOUNDLESS;
    }
    double spread = ERRATIC_CRITICAL * estimate->error;
    return fmin(BOUNDLESS,
                spread + (spread < SLACK * size ? STEADY_SLACK * size : estimate->unseen));
}

/* The largest change in a node when the metrics from `first` to before `end` move together. */
static double largest_change(qs_probe *probe, const qs_finding *finding,
                             const qs_estimate *estimates, size_t first, size_t end)
{
    double *metrics = qs_allocate(probe->metric_count, sizeof *metrics);
    double largest = 0;
    for (int side = -1; side <= 1; side += 2) {
        for (size_t m = 0; m < probe->metric_count; m++) {
            bool moves = first <= m && m < end;
            metrics[m] = estimates[m].mean + (moves ? side * metric_allowance(&estimates[m]) : 0);
        }
        double change =
            fabs(qs_probe_value(probe, finding->node, metrics) - finding->simulated.mean);
        largest = isnan(change) ? INFINITY : fmax(largest, change);
    }
    free(metrics);
    return largest;
}

/* An expression takes on the allowances of its metrics by trial, which unlike its own standard
 * error also holds at a kink or a step. Changes as large as the value may hide a pole. */
static double allowance_of(qs_probe *probe, const qs_finding *finding,
                           const qs_simulation *simulation)
{
    if (probe->sweep->program.nodes[finding->node].op == QS_OP_METRIC) {
        return metric_allowance(&finding->simulated);
    }
    double sum = 0;
    for (size_t m = 0; m < probe->metric_count; m++) {
        sum += largest_change(probe, finding, simulation->metrics, m, m + 1);
    }
    sum = fmax(sum, largest_change(probe, finding, simulation->metrics, 0, probe->metric_count));
    double size = fabs(finding->simulated.mean);
    return sum <= size / 2 ? sum + 1e-9 * size : BOUNDLESS;
}

static bool is_tight(double allowance, const qs_estimate *estimate)
{
    return allowance <= WIDEST_TO_AGREE * fabs(estimate->mean);
}

/* ---- One run ---- */

static void weigh(qs_probe *probe, qs_finding *finding, const qs_simulation *simulation)
{
    finding->simulated = qs_probe_estimate(probe, finding->node, simulation);
    if (finding->simulated.quality == QS_ABSENT) {
        finding->verdict = QS_NOT_SIMULATED;
        return;
    }
    double allowance = allowance_of(probe, finding, simulation);
    double excess = finding->stored - finding->simulated.mean;
    bool exact = excess == 0 && finding->simulated.quality == QS_STEADY;
    if (!exact && allowance >= BOUNDLESS) {
        return;
    }
    bool tight = exact || is_tight(allowance, &finding->simulated);
    if (simulation->is_approximate && !isnan(finding->stored)) {
        finding->verdict = tight ? QS_APPROXIMATES : QS_NOT_JUDGED;
        return;
    }
    int side = fabs(excess) <= allowance ? 0 : excess > 0 ? 1 : -1;
    if (side != 0 && side == finding->strayed) {
        finding->verdict = QS_DIFFERS;
    } else if (side == 0 && tight) {
        finding->verdict = QS_AGREES;
    }
    finding->strayed = side;
}

/* Whether a run `longer` times as long is likely to make an estimate tight. */
static bool could_tighten(const qs_estimate *estimate, double longer)
{
    return longer > 1 && estimate->mean != 0 &&
           is_tight(CRITICAL * estimate->error / sqrt(longer), estimate);
}

static bool is_worth_another_run(const qs_finding *findings, size_t count,
                                 const qs_simulation *simulation, double longer)
{
    bool queue_is_tight = is_tight(metric_allowance(&simulation->queue), &simulation->queue);
    bool queue_could_be = could_tighten(&simulation->queue, longer);
    for (const qs_finding *finding = findings; finding < findings + count; finding++) {
        bool hopeful = queue_is_tight ? could_tighten(&finding->simulated, longer) : queue_could_be;
        if (finding->verdict == QS_NOT_JUDGED && (finding->strayed || hopeful)) {
            return true;
        }
    }
    return false;
}

/* ---- The point ---- */

static void rule(const qs_finding *findings, size_t count, const qs_simulation *last,
                 qs_ruling *ruling)
{
    size_t with[QS_VERDICTS] = {0};
    for (size_t i = 0; i < count; i++) {
        with[findings[i].verdict]++;
    }
    bool saturated = !is_tight(metric_allowance(&last->queue), &last->queue);
    const char *reason = "";
    *ruling = (qs_ruling){QS_NOT_JUDGED, .jobs = last->jobs};
    if (with[QS_DIFFERS] > 0) {
        ruling->verdict = QS_DIFFERS;
    } else if (with[QS_NOT_JUDGED] > 0 && (saturated || *last->doubt)) {
        reason = saturated ? "too near saturation, or too slow to settle" : last->doubt;
    } else if (with[QS_AGREES] + with[QS_APPROXIMATES] == 0) {
        reason = "none of its values can be simulated closely enough";
    } else {
        ruling->verdict = last->is_approximate ? QS_APPROXIMATES : QS_AGREES;
        reason = with[QS_NOT_JUDGED] > 0 ? "in the values that could be judged" : "";
    }
    snprintf(ruling->reason, sizeof ruling->reason, "%s", reason);
}

/* Simulates for the findings that are still open, and weighs them. */
static bool hear(qs_probe *probe, qs_effort effort, qs_finding *findings, size_t count,
                 qs_simulation *simulation, qs_error *error)
{
    bool *wanted = qs_allocate(probe->metric_count, sizeof *wanted);
    for (size_t i = 0; i < count; i++) {
        if (findings[i].verdict == QS_NOT_JUDGED &&
            !qs_probe_mark_metrics(probe, findings[i].node, wanted)) {
            findings[i].verdict = QS_NOT_SIMULATED;
        }
    }
    effort.wanted = wanted;
    bool simulated = qs_probe_simulate(probe, &effort, simulation, error);
    for (size_t i = 0; simulated && i < count; i++) {
        if (findings[i].verdict == QS_NOT_JUDGED) {
            weigh(probe, &findings[i], simulation);
        }
    }
    free(wanted);
    return simulated;
}

bool qs_judge(qs_probe *probe, qs_effort effort, qs_finding *findings, size_t finding_count,
              qs_ruling *ruling, qs_error *error)
{
    *ruling = (qs_ruling){QS_DIFFERS};
    if (probe->status == QS_UNSTABLE || probe->status == QS_INVALID) {
        snprintf(ruling->reason, sizeof ruling->reason, "it is stored as ok, but is %s",
                 qs_status_name(probe->status));
        return true;
    }
    for (size_t i = 0; i < finding_count; i++) {
        findings[i].verdict = QS_NOT_JUDGED;
        findings[i].strayed = 0;
    }
    uint64_t longest = effort.jobs;
    for (uint64_t part = 1; part < FIRST_PART && effort.jobs / GROWTH >= SHORTEST; part *= GROWTH) {
        effort.jobs /= GROWTH;
    }
    effort.stream *= MOST_RUNS;
    for (size_t runs = 1, repeats = 0;; runs++, effort.stream++) {
        qs_simulation simulation;
        if (!hear(probe, effort, findings, finding_count, &simulation, error)) {
            return false;
        }
        double longer = (double)longest / (double)simulation.jobs;
        repeats += longer < 2;
        bool again =
            runs < MOST_RUNS && repeats < 2 &&
            is_worth_another_run(findings, finding_count, &simulation, repeats ? 1 : longer);
        rule(findings, finding_count, &simulation, ruling);
        qs_simulation_free(&simulation);
        if (!again) {
            return true;
        }
        effort.jobs *= repeats ? 1 : GROWTH;
    }
}
