/* m servers with a foreground and a background queue, which all switch off when K jobs are left
 * (Marin and Mitrani, section 5).
 *
 * The state is (i, j), the jobs in each queue. Arrivals raise i. While i + j > K, first phases end
 * at rate min(i, m) mu1, each sending its job to the background with probability q, and the servers
 * that are left over serve the background at rate mu2 each. numerics/fb_multi.h has the method,
 * which solves every K and every size of group in one pass. The workspace keeps the last pass. */
#include "solvers/numerics/fb_multi.h"

#include "solvers/grouping.h"
#include "solvers/models/common.h"
#include "solvers/numerics/saturation.h"
#include "solvers/vector_path.h"

enum {
    ARRIVAL_RATE,
    MU1,
    MU2,
    Q,
    SERVERS,
    THRESHOLD,
    GROUP,
    HOLDING_WEIGHT,
    ENERGY_WEIGHT,
    CYCLE_WEIGHT
};
enum { MEAN_JOBS, MEAN_FOREGROUND, MEAN_BACKGROUND, RESPONSE_TIME, POWER, CYCLE_RATE };
enum { PASS_AREA, MATRIX_AREAS, DISTRIBUTION_AREAS = MATRIX_AREAS + 2 };
enum { MOST_SERVERS = 2048, WAITING = -1 };

static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE,
    [MU1] = {"mu1", .meaning = "rate of the first phase", .range = QS_POSITIVE},
    [MU2] = {"mu2", .meaning = "rate of the second phase", .range = QS_POSITIVE},
    [Q] = QS_SECOND_PHASE,
    [SERVERS] = {"m", .meaning = "number of servers", .kind = QS_INTEGER,
                 .range = QS_BETWEEN(1, MOST_SERVERS)},
    [THRESHOLD] = {"K", .meaning = "all servers stop when this many jobs are left; less than m",
                   .kind = QS_INTEGER, .range = QS_NONNEGATIVE, .default_text = "0", .cheap = true},
    [GROUP] = {"group", .meaning = "servers switch on in groups of this size, as jobs need them",
               .kind = QS_INTEGER, .range = QS_BETWEEN(1, QS_HUGE), .default_text = "m",
               .kernel_default = true, .cheap = true},
    [HOLDING_WEIGHT] = QS_HOLDING_WEIGHT("c1", "1"),
    [ENERGY_WEIGHT] = QS_ENERGY_WEIGHT("c2"),
    [CYCLE_WEIGHT] = QS_CYCLE_WEIGHT(NULL),
};

static const qs_metric metrics[] = {
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [MEAN_FOREGROUND] = QS_MEAN_FOREGROUND,
    [MEAN_BACKGROUND] = QS_MEAN_BACKGROUND,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [POWER] = {"power", "mean number of servers that are on"},
    [CYCLE_RATE] = {"cycle_rate", "single servers switched on per unit time"},
};

/* Without second phases their rate has no effect, so it is given a harmless one. */
static qs_farm farm_at(const qs_batch *batch, size_t point)
{
    double lambda = qs_values(batch, ARRIVAL_RATE)[point];
    double q = qs_values(batch, Q)[point];
    return (qs_farm){qs_values(batch, MU1)[point] / lambda,
                     qs_values(batch, q > 0 ? MU2 : MU1)[point] / lambda, q,
                     (size_t)qs_values(batch, SERVERS)[point]};
}

static bool is_same_farm(qs_farm a, qs_farm b)
{
    return a.first_rate == b.first_rate && a.second_rate == b.second_rate && a.q == b.q &&
           a.servers == b.servers;
}

static qs_status screen(const qs_batch *batch, size_t point)
{
    qs_farm farm = farm_at(batch, point);
    if (qs_values(batch, THRESHOLD)[point] >= (double)farm.servers) {
        return QS_INVALID;
    }
    double work = farm.q > 0 ? qs_farm_work(&farm) : 1 / farm.first_rate;
    return work >= QS_SATURATED * (double)farm.servers ? QS_UNSTABLE : QS_OK;
}

static void report_switching(const qs_batch *batch, size_t point, const qs_farm_pass *pass,
                             const double *means, size_t threshold)
{
    size_t m = pass->farm.servers;
    const double *given = qs_values(batch, GROUP);
    size_t group = given && given[point] < (double)m ? (size_t)given[point] : m;
    double power = 0;
    double started = 0;
    for (size_t n = threshold, on = 0; n < m; n++) {
        double probability = means[qs_farm_level_column(pass, n)];
        power += (double)on * probability;
        if (on <= n) {
            size_t needed = (n / group + 1) * group;
            needed = needed < m ? needed : m;
            started += (double)(needed - on) * probability;
            on = needed;
        }
    }
    qs_set_metric(batch, POWER, point, power + (double)m * means[QS_FARM_FULL]);
    qs_set_metric(batch, CYCLE_RATE, point, qs_values(batch, ARRIVAL_RATE)[point] * started);
}

static qs_status report(const qs_batch *batch, size_t point, qs_farm_pass *pass)
{
    size_t threshold = (size_t)qs_values(batch, THRESHOLD)[point];
    const double *means = qs_farm_means(pass, threshold);
    if (!means) {
        return QS_FAILED;
    }
    double foreground = means[QS_FARM_FOREGROUND];
    double background = pass->farm.q > 0 ? means[QS_FARM_BACKGROUND] : 0;
    qs_set_metric(batch, MEAN_JOBS, point, foreground + background);
    qs_set_metric(batch, MEAN_FOREGROUND, point, foreground);
    qs_set_metric(batch, MEAN_BACKGROUND, point, background);
    qs_set_metric(batch, RESPONSE_TIME, point,
                  (foreground + background) / qs_values(batch, ARRIVAL_RATE)[point]);
    report_switching(batch, point, pass, means, threshold);
    return QS_OK;
}

/* Settles the waiting points, from `first` on, that belong to the pass's farm. */
static void serve(const qs_batch *batch, size_t first, qs_farm_pass *pass)
{
    for (size_t i = first; i < batch->count; i++) {
        if (batch->status[i] == WAITING && is_same_farm(farm_at(batch, i), pass->farm)) {
            batch->status[i] = report(batch, i, pass);
        }
    }
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    qs_farm_pass *pass = qs_workspace_area(workspace, PASS_AREA, sizeof *pass);
    if (!pass) {
        qs_fail_batch(batch);
        return;
    }
    for (size_t i = 0; i < batch->count; i++) {
        qs_status status = screen(batch, i);
        batch->status[i] = status == QS_OK ? WAITING : (double)status;
    }
    serve(batch, 0, pass);
    for (size_t i = 0; i < batch->count; i++) {
        if (batch->status[i] == WAITING) {
            qs_farm farm = farm_at(batch, i);
            qs_farm_start(pass, &farm, false, workspace, MATRIX_AREAS);
            serve(batch, i, pass);
        }
    }
}

/* Some nine rounds of cyclic reduction on a dozen extra phases, and the pass down to K. */
static double nanoseconds(const qs_batch *batch, size_t point)
{
    if (screen(batch, point) != QS_OK) {
        return 10;
    }
    double m = qs_values(batch, SERVERS)[point];
    double flops = 126 * pow(m + 12, 3) + pow(m, 4) - pow(qs_values(batch, THRESHOLD)[point], 4);
    return flops / 25;
}

static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    qs_farm farm = farm_at(batch, 0);
    return qs_farm_distribution(&farm, (size_t)qs_values(batch, THRESHOLD)[0], workspace,
                                DISTRIBUTION_AREAS, out);
}

const qs_model QS_ON_PATH(qs_model_fb_multi) = {
    .name = "fb-multi",
    .summary =
        "many servers with foreground and background queues, which switch off at a threshold",
    .source = QS_MARIN_AND_MITRANI,
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "holding_weight * mean_jobs + energy_weight * power + cycle_weight * cycle_rate",
    .parts = {{solve}},
    .nanoseconds = nanoseconds,
    .distribution = distribution,
};
