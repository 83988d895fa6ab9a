/* M/G/1 with Coxian service: phase k is exponential with rate mu_k, and another follows it with
 * probability q_k (Marin and Mitrani, section 6). coxian.h has the closed forms, and quadrature.c
 * the integrals for LAS and SRPT. */
#include "solvers/grouping.h"
#include "solvers/models/common.h"
#include "solvers/models/mg1/quadrature.h"

enum { ARRIVAL_RATE, PHASES, MU, Q, DISCIPLINE, HOLDING_WEIGHT };
enum { MEAN_JOBS, RESPONSE_TIME, UTILIZATION };
typedef enum { FCFS, LAS, PS, SRPT, FB, FB_MERGED } discipline;

static const char *const disciplines[] = {"fcfs", "las", "ps", "srpt", "fb", "fb-merged", NULL};

static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE,
    [PHASES] = {"phases", .meaning = "number of phases of service", .kind = QS_INTEGER,
                .range = QS_BETWEEN(1, QS_COXIAN_PHASES), .default_text = "2"},
    [MU] = {"mu", .meaning = "rate of phase n", .range = QS_POSITIVE, .members = QS_COXIAN_PHASES,
            .counted_by = "phases"},
    [Q] = {"q",
           {"q"},
           "probability that phase n + 1 follows phase n",
           .range = QS_PROBABILITY,
           .members = QS_COXIAN_PHASES - 1,
           .counted_by = "phases",
           .count_offset = -1},
    [DISCIPLINE] = {"discipline", .meaning = "order of service", .kind = QS_LABEL,
                    .labels = disciplines},
    [HOLDING_WEIGHT] = QS_HOLDING_WEIGHT("c1", "1"),
};

static const qs_metric metrics[] = {
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [UTILIZATION] = {"utilization", "probability that the server is busy"},
};

/* `job` holds the previous vector, whose divisions are kept where they can be. */
QS_INLINE void load_job(qs_coxian *job, const qs_batch *batch, size_t phases, size_t first)
{
    for (size_t k = 0; k < phases; k++) {
        const qs_column *rate = &batch->inputs[MU].columns[k];
        if (first == 0 || !rate->uniform) {
            job->time[k] = 1 / qs_load(rate->values + first);
        }
        job->onward[k] =
            k + 1 < phases ? qs_load(batch->inputs[Q].columns[k].values + first) : (qs_vec){0};
    }
}

QS_INLINE qs_vec response_time(discipline order, const qs_coxian *job, size_t phases, qs_vec lambda,
                               qs_quadrature *rule)
{
    switch (order) {
    case FCFS:
        return qs_fcfs_time(job, phases, lambda);
    case PS:
        return qs_coxian_mean(job, phases) / (1 - lambda * qs_coxian_mean(job, phases));
    case FB:
        return qs_fb_time(job, phases, lambda);
    case FB_MERGED:
        return qs_fb_merged_time(job, phases, lambda);
    default:
        return QS_ON_PATH(qs_quadrature_time)(rule, job, lambda);
    }
}

QS_INLINE void solve_under(discipline order, size_t phases, const qs_batch *batch,
                           qs_workspace *workspace)
{
    qs_quadrature rule = {phases, order == SRPT, workspace};
    qs_coxian job = {0};
    for (size_t i = 0; i < batch->count; i += QS_LANES) {
        load_job(&job, batch, phases, i);
        qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, i);
        qs_vec load = lambda * qs_coxian_mean(&job, phases);
        qs_vec time = qs_nan_if_infinite(response_time(order, &job, phases, lambda, &rule));
        qs_store_metric(batch, MEAN_JOBS, i, lambda * time);
        qs_store_metric(batch, RESPONSE_TIME, i, time);
        qs_store_metric(batch, UTILIZATION, i, load);
        qs_store(batch->status + i, qs_status_at_load(load));
    }
}

static void solve_alike(const qs_batch *batch, qs_workspace *workspace)
{
    discipline order = (discipline)qs_values(batch, DISCIPLINE)[0];
    size_t phases = (size_t)qs_values(batch, PHASES)[0];
    if (phases != 2) {
        solve_under(order, phases, batch, workspace);
    } else if (order == FCFS) {
        solve_under(FCFS, 2, batch, workspace);
    } else {
        solve_under(order, 2, batch, workspace);
    }
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    static const qs_grouping by_kind = {
        solve_alike, {DISCIPLINE, PHASES}, QS_COUNT(parameters), QS_COUNT(metrics)};
    qs_solve_in_groups(&by_kind, batch, workspace);
}

static double nanoseconds(const qs_batch *batch, size_t point)
{
    discipline order = (discipline)qs_values(batch, DISCIPLINE)[point];
    double phases = qs_values(batch, PHASES)[point];
    return order == LAS || order == SRPT ? qs_quadrature_nanoseconds(phases) : 2 * phases;
}

const qs_model QS_ON_PATH(qs_model_mg1) = {
    .name = "mg1",
    .summary = "one server at constant speed, with Coxian service, under six disciplines",
    .source = QS_MARIN_AND_MITRANI,
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "holding_weight * mean_jobs",
    .parts = {{solve}},
    .nanoseconds = nanoseconds,
    .no_distribution =
        "its methods give the mean number of jobs alone; for two phases under the fb "
        "discipline, the fb model has the distribution",
};
