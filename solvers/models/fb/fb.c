/* One server with a foreground and a background queue, whose speed follows the number of jobs
 * (Marin and Mitrani, sections 2 to 4).
 *
 * The state is (i, j), the jobs in each queue, and the speed is s_n at level n = i + j. Arrivals
 * raise i. If i > 0 a first phase ends at rate mu1 s_n, and the job moves to the background with
 * probability q or else leaves. If i = 0 a background job leaves at rate mu2 s_n. few.c and many.c
 * solve the chain; this file describes the model and gives its comparators. */
#include "solvers/models/fb/fb.h"

#include "solvers/grouping.h"
#include "solvers/models/common.h"
#include "solvers/models/mg1/quadrature.h"
#include "solvers/numerics/fb_extended.h"

enum { MOST_LEVELS = 2048 };
enum { MODULATED, FCFS, LAS };

static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE,
    [MU1] = {"mu1", .meaning = "rate of the first phase at speed 1", .range = QS_POSITIVE},
    [MU2] = {"mu2", .meaning = "rate of the second phase at speed 1", .range = QS_POSITIVE},
    [Q] = QS_SECOND_PHASE,
    [LEVELS] = {"K", .meaning = "number of jobs from which the speed is s_max", .kind = QS_INTEGER,
                .range = QS_BETWEEN(1, MOST_LEVELS), .default_text = "1"},
    [S0] = {"s0", .meaning = "speed when empty", .range = QS_NONNEGATIVE, .default_text = "0"},
    [SPEEDS] = {"s", .meaning = "speed with n < K jobs", .range = QS_NONNEGATIVE,
                .default_text = "s0 + (s_max - s0) * n / K", .kernel_default = true,
                .members = MOST_LEVELS - 1, .counted_by = "K", .count_offset = -1},
    [S_MAX] = {"s_max", .meaning = "speed with K or more jobs", .range = QS_POSITIVE,
               .default_text = "1"},
    [POWER_EXPONENT] = {"power_exponent",
                        {"alpha"},
                        "power is speed to this exponent",
                        .range = QS_NONNEGATIVE,
                        .default_text = "2"},
    [HOLDING_WEIGHT] = QS_HOLDING_WEIGHT("c1", "1"),
    [ENERGY_WEIGHT] = QS_ENERGY_WEIGHT("c2"),
};

static const qs_metric metrics[] = {
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [MEAN_FOREGROUND] = QS_MEAN_FOREGROUND,
    [MEAN_BACKGROUND] = QS_MEAN_BACKGROUND,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [POWER] = QS_POWER,
    [P_EMPTY] = QS_P_EMPTY,
    [MEAN_JOBS_FCFS] = {"mean_jobs_fcfs", "mean number of jobs under FCFS at speed s_max", FCFS},
    [MEAN_JOBS_LAS] = {"mean_jobs_las", "mean number of jobs under LAS at speed s_max", LAS},
};

static void solve_alike(const qs_batch *batch, qs_workspace *workspace)
{
    size_t levels = (size_t)qs_values(batch, LEVELS)[0];
    const qs_fb_gear *gears = QS_ON_PATH(qs_fb_gears)(batch, levels, workspace);
    if (!gears) {
        qs_fail_batch(batch);
    } else if (levels <= QS_FB_FEW_LEVELS) {
        QS_ON_PATH(qs_fb_solve_few)(batch, gears, workspace);
    } else {
        QS_ON_PATH(qs_fb_solve_many)(batch, gears, workspace);
    }
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    static const qs_grouping by_levels = {
        solve_alike, {LEVELS, LEVELS}, QS_COUNT(parameters), QS_COUNT(metrics)};
    qs_solve_in_groups(&by_levels, batch, workspace);
}

static double nanoseconds(const qs_batch *batch, size_t point)
{
    /* A solver for a comparator has no K. */
    const double *levels = qs_values(batch, LEVELS);
    return levels ? 3 + levels[point] * levels[point] / 2 : qs_quadrature_nanoseconds(2);
}

/* ---- Comparators ---- */

QS_INLINE void compare(const qs_batch *batch, size_t metric, qs_quadrature *rule)
{
    for (size_t i = 0; i < batch->count; i += QS_LANES) {
        qs_coxian job = qs_fb_job(batch, i);
        qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, i);
        if (batch->metrics[metric]) {
            qs_vec time = rule ? QS_ON_PATH(qs_quadrature_time)(rule, &job, lambda)
                               : qs_fcfs_time(&job, 2, lambda);
            qs_store(batch->metrics[metric] + i, qs_nan_if_infinite(lambda * time));
        }
        qs_store(batch->status + i, qs_status_at_load(lambda * qs_coxian_mean(&job, 2)));
    }
}

static void solve_fcfs(const qs_batch *batch, qs_workspace *workspace)
{
    (void)workspace;
    compare(batch, MEAN_JOBS_FCFS, NULL);
}

static void solve_las(const qs_batch *batch, qs_workspace *workspace)
{
    compare(batch, MEAN_JOBS_LAS, &(qs_quadrature){.phases = 2, .workspace = workspace});
}

/* ---- One point at a time ---- */

/* Its speeds are NULL if memory is short. */
static qs_fb_point point_at(const qs_batch *batch, size_t point, qs_workspace *workspace)
{
    size_t levels = (size_t)qs_values(batch, LEVELS)[point];
    double idle = qs_values(batch, S0)[point];
    double top = qs_values(batch, S_MAX)[point];
    double *speeds = qs_workspace_area(workspace, POINT_AREA, (levels + 1) * sizeof *speeds);
    for (size_t n = 0; speeds && n <= levels; n++) {
        const double *given = n > 0 ? qs_member(batch, SPEEDS, n) : NULL;
        speeds[n] = n == levels ? top
                    : given     ? given[point]
                                : idle + (top - idle) * ((double)n / (double)levels);
    }
    return (qs_fb_point){qs_values(batch, ARRIVAL_RATE)[point],
                         qs_values(batch, MU1)[point],
                         qs_values(batch, MU2)[point],
                         qs_values(batch, Q)[point],
                         qs_values(batch, POWER_EXPONENT)[point],
                         levels,
                         speeds};
}

static void solve_extended(const qs_batch *batch, size_t point, qs_workspace *workspace)
{
    qs_fb_point queue = point_at(batch, point, workspace);
    qs_fb_means means = {0};
    batch->status[point] =
        queue.speeds ? qs_fb_extended_means(&queue, workspace, EXTENDED_AREA, &means) : QS_FAILED;
    qs_set_metric(batch, MEAN_JOBS, point, means.foreground + means.background);
    qs_set_metric(batch, MEAN_FOREGROUND, point, means.foreground);
    qs_set_metric(batch, MEAN_BACKGROUND, point, means.background);
    qs_set_metric(batch, RESPONSE_TIME, point, means.response_time);
    qs_set_metric(batch, POWER, point, means.power);
    qs_set_metric(batch, P_EMPTY, point, means.p_empty);
}

void QS_ON_PATH(qs_fb_solve_again)(const qs_batch *batch, size_t first, unsigned trusted,
                                   qs_workspace *workspace)
{
    for (size_t i = first; i < first + QS_BLOCK && i < batch->count; i++, trusted >>= 1) {
        if (!(trusted & 1) && batch->status[i] == QS_OK) {
            solve_extended(batch, i, workspace);
        }
    }
}

static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    qs_fb_point queue = point_at(batch, 0, workspace);
    return queue.speeds ? qs_fb_distribution(&queue, workspace, EXTENDED_AREA, out)
                        : QS_DISTRIBUTION_NO_MEMORY;
}

const qs_model QS_ON_PATH(qs_model_fb) = {
    .name = "fb",
    .summary = "one server with foreground and background queues, whose speed follows its jobs",
    .source = QS_MARIN_AND_MITRANI,
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "holding_weight * mean_jobs + energy_weight * power",
    .parts = {[MODULATED] = {solve},
              [FCFS] = {solve_fcfs, {"arrival_rate", "mu1", "mu2", "q", "s_max"}},
              [LAS] = {solve_las, {"arrival_rate", "mu1", "mu2", "q", "s_max"}}},
    .nanoseconds = nanoseconds,
    .distribution = distribution,
};
