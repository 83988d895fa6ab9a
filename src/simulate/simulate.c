#include "simulate/simulate.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "simulate/simulator.h"
#include "solvers/parameters.h"

enum { ROWS = QS_WARM_UP_SLICES + QS_SLICES + 1, FEWEST_SIGHTINGS = 10 };

/* Generous bounds on what a run can miss: the share of a state that hardly any slice has visited,
 * and a count of events that come in clusters, such as a thousand servers switching on. */
static const double UNSEEN_SHARE = 0.03;
static const double UNSEEN_EVENTS = 1e4;

static const double SMALL_GAP = 0.003;

const qs_percentile qs_percentiles[QS_PERCENTILES] = {
    {"response_time_p50", 0.5}, {"response_time_p95", 0.95}, {"response_time_p99", 0.99}};

static const qs_simulator *const simulators[] = {
#define QS_SIMULATOR(name) &qs_simulator_##name,
#include "simulate/simulators.def"
#undef QS_SIMULATOR
};

/* The replications of one system. */
typedef struct {
    const qs_subject *point;
    const qs_system *system;
    size_t reward_count, tally_count;
    qs_replication *runs;
    double *rows;
} experiment;

/* ---- Running ---- */

static double *rows_of(const experiment *trial, size_t replication)
{
    return trial->rows + replication * ROWS * trial->tally_count;
}

static int team_size(const qs_effort *effort)
{
    size_t threads = effort->threads ? effort->threads : (size_t)omp_get_max_threads();
    return threads < QS_REPLICATIONS ? (int)threads : QS_REPLICATIONS;
}

static void replicate(experiment *trial, size_t system, const qs_effort *effort, uint64_t jobs)
{
    trial->tally_count = QS_TALLY_REWARDS + trial->reward_count;
    trial->runs = qs_allocate(QS_REPLICATIONS, sizeof *trial->runs);
    trial->rows = qs_allocate(QS_REPLICATIONS * ROWS * trial->tally_count, sizeof(double));
#pragma omp parallel for schedule(dynamic) num_threads(team_size(effort))
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        qs_replication *run = &trial->runs[r];
        run->random = (qs_random){.key = {effort->seed, effort->stream, system, r}};
        run->keeps_responses = effort->percentiles && system == 0;
        qs_replication_start(run, rows_of(trial, r), trial->tally_count,
                             jobs / QS_REPLICATIONS / QS_SLICES);
        trial->system->run(trial->point, run);
    }
}

static void experiment_free(experiment *trial)
{
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        qs_histogram_free(&trial->runs[r].responses);
    }
    free(trial->runs);
    free(trial->rows);
}

/* ---- Estimating ---- */

static qs_estimate estimate_of(const experiment *trial, qs_measure measure)
{
    qs_slices totals;
    qs_slices bases;
    double base = 0;
    double jobs = 0;
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        for (size_t s = 0; s < QS_SLICES; s++) {
            const double *row = rows_of(trial, r) + (QS_WARM_UP_SLICES + s) * trial->tally_count;
            totals.of[r][s] = row[measure.total];
            bases.of[r][s] = row[measure.per];
            base += row[measure.per];
            jobs += row[QS_TALLY_JOBS];
        }
    }
    qs_estimate estimate = qs_estimate_ratio(&totals, &bases);
    const double unseen[] = {[QS_AMOUNT] = INFINITY,
                             [QS_SHARE_OF_TIME] = UNSEEN_SHARE,
                             [QS_PART_OF_QUEUE] = UNSEEN_SHARE * jobs / base,
                             [QS_RATE_OF_EVENTS] = UNSEEN_EVENTS / base};
    estimate.unseen = unseen[measure.kind];
    return estimate;
}

/* In a steady state, the jobs that leave have spent in all as much time as passes for those that
 * are present. If they have not, some jobs stay for a good part of a replication. */
static bool has_lingering_jobs(const experiment *trial)
{
    qs_estimate ratio =
        estimate_of(trial, (qs_measure){.total = QS_TALLY_RESPONSE, .per = QS_TALLY_JOBS});
    double gap = fabs(ratio.mean - 1);
    return ratio.mean > 0 && gap > SMALL_GAP &&
           (gap > 10 * SMALL_GAP || gap > 2 * qs_halfwidth(&ratio));
}

/* Writes why the whole experiment is too short, if it is. `quality` is that of its queue. */
static bool find_doubt(const experiment *trial, qs_quality quality, char *text, size_t size)
{
    if (quality == QS_UNSETTLED || quality == QS_ERRATIC) {
        snprintf(text, size, "the queue %s",
                 quality == QS_UNSETTLED ? "has not settled, as happens near saturation"
                                         : "owes its mean to a few long backlogs");
        return true;
    }
    for (size_t w = 0; w < QS_MAX_WATCHES; w++) {
        const char *event = trial->runs[0].watches[w].event;
        double seen = 0;
        for (size_t r = 0; r < QS_REPLICATIONS; r++) {
            seen += trial->runs[r].watches[w].seen;
        }
        if (event && seen < fmax(FEWEST_SIGHTINGS, trial->runs[0].watches[w].needed)) {
            snprintf(text, size, "%s happened too seldom (%.0f times)", event, seen);
            return true;
        }
    }
    if (has_lingering_jobs(trial)) {
        snprintf(text, size, "some jobs stay for much of the run");
        return true;
    }
    return false;
}

/* Each percentile is that of all jobs together; its error comes from those of the replications,
 * and is no less than the width of a bin. */
static void estimate_percentiles(const experiment *trial, qs_quality quality, qs_estimate *out)
{
    qs_histogram *all = qs_allocate(1, sizeof *all);
    for (size_t r = 0; r < QS_REPLICATIONS; r++) {
        qs_histogram_merge(all, &trial->runs[r].responses);
    }
    for (size_t p = 0; p < QS_PERCENTILES; p++) {
        double each[QS_REPLICATIONS];
        for (size_t r = 0; r < QS_REPLICATIONS; r++) {
            each[r] = qs_histogram_quantile(&trial->runs[r].responses, qs_percentiles[p].share);
        }
        double value = qs_histogram_quantile(all, qs_percentiles[p].share);
        double error = hypot(qs_standard_error(each), value / QS_BINS_AN_OCTAVE / 2);
        out[p] = (qs_estimate){quality, .mean = value, .error = error};
    }
    qs_histogram_free(all);
    free(all);
}

static const qs_measure *measure_for(const qs_system *system, const char *metric)
{
    for (size_t i = 0; i < QS_MAX_MEASURES && system->measures[i].metric; i++) {
        if (strcmp(system->measures[i].metric, metric) == 0) {
            return &system->measures[i];
        }
    }
    return NULL;
}

static void conclude(const experiment *trial, bool is_comparator, qs_simulation *simulation)
{
    const qs_model *model = trial->point->model;
    char doubt[sizeof simulation->doubt] = "";
    qs_estimate queue = estimate_of(trial, trial->system->measures[0]);
    bool doubtful = find_doubt(trial, queue.quality, doubt, sizeof doubt);
    for (size_t m = 0; m < model->metric_count + trial->reward_count; m++) {
        const qs_measure *measure =
            m < model->metric_count
                ? measure_for(trial->system, model->metrics[m].name)
                : &(qs_measure){.total = QS_TALLY_REWARDS + m - model->metric_count};
        if (measure) {
            qs_estimate *estimate = &simulation->metrics[m];
            *estimate = estimate_of(trial, *measure);
            estimate->quality = doubtful ? QS_UNSETTLED : estimate->quality;
        }
    }
    if (!is_comparator) {
        simulation->queue = queue;
        memcpy(simulation->doubt, doubt, sizeof doubt);
    }
    if (trial->runs[0].keeps_responses) {
        estimate_percentiles(trial, doubtful ? QS_UNSETTLED : QS_SOUND, simulation->percentiles);
    }
}

/* ---- Simulating ---- */

static const qs_simulator *simulator_of(const qs_model *model)
{
    for (size_t i = 0; i < QS_COUNT(simulators); i++) {
        if (strcmp(simulators[i]->model, model->name) == 0) {
            return simulators[i];
        }
    }
    return NULL;
}

static bool is_wanted(const qs_system *system, const qs_model *model, const bool *wanted)
{
    for (size_t m = 0; m < model->metric_count; m++) {
        if ((!wanted || wanted[m]) && measure_for(system, model->metrics[m].name)) {
            return true;
        }
    }
    return false;
}

bool qs_simulate(const qs_subject *point, const qs_effort *effort, qs_simulation *simulation,
                 qs_error *error)
{
    const qs_model *model = point->model;
    const qs_simulator *simulator = simulator_of(model);
    if (!simulator) {
        return qs_fail(error, QS_BAD_INPUT, "the model %s has no simulator", model->name);
    }
    uint64_t slices = QS_REPLICATIONS * QS_SLICES;
    *simulation = (qs_simulation){
        .jobs = effort->jobs ? (effort->jobs + slices - 1) / slices * slices : slices,
        .metric_count = qs_metric_count(model, point->batch->structure),
        .is_approximate = simulator->is_approximate && simulator->is_approximate(point)};
    simulation->metrics = qs_allocate(simulation->metric_count, sizeof(qs_estimate));
    for (size_t s = 0; s < QS_MAX_SYSTEMS && simulator->systems[s].run; s++) {
        experiment trial = {point, &simulator->systems[s],
                            s == 0 ? simulation->metric_count - model->metric_count : 0};
        if (s == 0 || is_wanted(trial.system, model, effort->wanted)) {
            replicate(&trial, s, effort, simulation->jobs);
            conclude(&trial, s > 0, simulation);
            experiment_free(&trial);
        }
    }
    return true;
}

void qs_simulation_free(qs_simulation *simulation)
{
    free(simulation->metrics);
    simulation->metrics = NULL;
}
