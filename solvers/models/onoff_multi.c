/* M/M/m with exponential setup times, where a server turns off as soon as it is idle.
 *
 * With j jobs and i busy servers, min(j, m) - i servers are setting up. So i rises by setups, and
 * falls only from the state (i, i). Call the states with one i a row. The flow of setups out of a
 * row equals the flow back from (i + 1, i + 1), which gives that state, and each row is then a
 * birth-and-death process fed by the row before. The time is O(m^2), and nothing is subtracted.
 *
 * A row's tail, j >= m, is infinite, but the later rows need only m numbers from it. In row k the
 * queue falls by a job before the next setup ends with a probability z_k. Let the setups out of
 * the tail go on through the later rows, falling like that in each and never rising: `reach[k]`
 * is the flow that first gets below m jobs in row k. In other terms, these are the coefficients of
 * the tail's generating function in Newton's form on the nodes z_k. The last node is z_m = 1, and
 * taking it twice more gives the moments. */
#include "solvers/lanes.h"
#include "solvers/models/common.h"
#include "solvers/numerics/dense.h"
#include "solvers/numerics/saturation.h"

enum {
    ARRIVAL_RATE,
    MU,
    SERVERS,
    SETUP_RATE,
    BUSY_POWER,
    SETUP_POWER,
    SLEEP_POWER,
    DELAY_WEIGHT,
    ENERGY_WEIGHT,
    CYCLE_WEIGHT
};
enum { MEAN_JOBS, RESPONSE_TIME, POWER, CYCLE_RATE, P_BUSY, P_SETUP, P_OFF, JOBS_POWER };

/* Points with the same m are solved together, a lane each, so the rates should vary fastest. */
static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = {"arrival_rate",
                      {"lambda"},
                      "rate of Poisson arrivals",
                      .range = QS_POSITIVE,
                      .cheap = true},
    [MU] = {"mu", .meaning = "service rate of each server", .range = QS_POSITIVE, .cheap = true},
    [SERVERS] = {"m", .meaning = "number of servers", .kind = QS_INTEGER,
                 .range = QS_BETWEEN(1, 10000)},
    [SETUP_RATE] = {"setup_rate",
                    {"gamma"},
                    "1 / mean setup time",
                    .range = QS_POSITIVE_OR_INF,
                    .cheap = true},
    [BUSY_POWER] = QS_BUSY_POWER,
    [SETUP_POWER] = QS_SETUP_POWER,
    [SLEEP_POWER] = QS_SLEEP_POWER,
    [DELAY_WEIGHT] = QS_DELAY_WEIGHT,
    [ENERGY_WEIGHT] = QS_ENERGY_WEIGHT("beta1"),
    [CYCLE_WEIGHT] = QS_CYCLE_WEIGHT("beta2"),
};

static const qs_metric metrics[] = {
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [POWER] = QS_POWER,
    [CYCLE_RATE] = {"cycle_rate", "servers that switch off after service, per unit time"},
    [P_BUSY] = {"p_busy", "mean fraction of the servers that are busy"},
    [P_SETUP] = {"p_setup", "mean fraction of the servers that are setting up"},
    [P_OFF] = {"p_off", "mean fraction of the servers that are off"},
    [JOBS_POWER] = QS_JOBS_POWER,
};

/* A setup this quick is instant, to more digits than a double has. */
static const double instant = 0x1p100;

/* Weights grow by up to 4^m over the rows, and are brought down whenever they pass this. */
static const double heavy = 0x1p300;

/* Time is in mean service times. Weights are probabilities times a common factor. */
typedef struct {
    size_t m;
    qs_vec lambda, gamma, slack; /* slack is 1 - lambda / m */

    /* Of the tail of row k. */
    qs_vec *stay;  /* the time spent with j jobs before there are fewer, or a setup ends */
    qs_vec *fall;  /* z_k, that there are fewer first */
    qs_vec *leave; /* 1 - z_k */

    qs_vec *row, *row_stay;    /* by j < m: the last row's weights, and its own `stay` */
    qs_vec *reach;             /* by k, from the last row's tail */
    qs_vec *level;             /* by j < m: the weight of all rows so far */
    qs_vec *edge;              /* by i: the weight of (i, m - 1) */
    qs_vec tail, tail_jobs;    /* over j >= m: the weight, and that times j */
    qs_vec setups, setup_jobs; /* the flow of setups that end, and that times j */
} farm;

/* The tail's states in row k repeat, so z_k is the root of a quadratic. */
static void prepare_tails(const farm *f)
{
    for (size_t k = 0; k < f->m; k++) {
        qs_vec setups = (double)(f->m - k) * f->gamma;
        qs_vec b = ((double)k - f->lambda) + setups;
        qs_vec sum = qs_abs(b) + qs_sqrt(b * b + 4 * f->lambda * setups);
        f->leave[k] = qs_select(b > 0, 2 * setups / sum, sum / (2 * f->lambda));
        f->stay[k] = 1 / ((double)k + setups + f->lambda * f->leave[k]);
        f->fall[k] = (double)k * f->stay[k];
    }
    f->stay[f->m] = qs_splat(1 / (double)f->m);
    for (size_t k = f->m; k < f->m + 3; k++) {
        f->fall[k] = qs_splat(1);
        f->leave[k] = qs_splat(0);
    }
}

/* Turns `row` from row i - 1 into row i, given the weight of (i, i). Returns the flow of setups. */
static qs_vec solve_row(farm *f, size_t i, qs_vec diagonal)
{
    qs_vec fall = f->fall[i], leave = f->leave[i], inflow = f->reach[i];
    for (size_t j = f->m - 1; j > i; j--) {
        qs_vec leaving = (double)(j - i) * f->gamma + f->lambda * leave;
        inflow = (double)(j - i + 1) * f->gamma * f->row[j] + fall * inflow;
        f->row[j] = inflow;
        f->row_stay[j] = 1 / ((double)i + leaving);
        leave = leaving * f->row_stay[j];
        fall = (double)i * f->row_stay[j];
    }
    qs_vec weight = diagonal, waiting = {0}, waiting_jobs = {0};
    f->level[i] += weight;
    for (size_t j = i + 1; j < f->m; j++) {
        weight = f->lambda * f->row_stay[j] * weight + f->row_stay[j] * f->row[j];
        f->row[j] = weight;
        f->level[j] += weight;
        waiting += (double)(j - i) * weight;
        waiting_jobs += (double)((j - i) * j) * weight;
    }
    f->edge[i] = weight;
    f->setup_jobs += f->gamma * waiting_jobs;
    return f->gamma * waiting;
}

/* Turns `reach` from row i - 1 into row i. Returns the flow of setups out of the tail. */
static qs_vec solve_tail(farm *f, size_t i)
{
    qs_vec setups = (double)(f->m - i) * f->gamma;
    qs_vec climb = f->lambda * f->stay[i];           /* the ratio of the row's own geometric tail */
    qs_vec stop = setups * f->stay[i] / f->leave[i]; /* 1 - climb */
    qs_vec passed_on = climb * setups * f->edge[i] + stop * f->leave[i] * f->reach[i];
    qs_vec flow = {0}, flow_jobs = {0}, jobs = qs_splat((double)f->m);
    for (size_t k = i + 1; k < f->m + 3; k++) {
        qs_vec before = f->reach[k];
        qs_vec scale = 1 / (stop + climb * f->leave[k]);
        f->reach[k] = (passed_on + stop * f->fall[k] * before) * scale;
        passed_on = climb * f->reach[k] + stop * before;
        if (k <= f->m) {
            flow += f->reach[k];
            flow_jobs += jobs * f->reach[k];
        }
        if (k < f->m) {
            passed_on *= f->leave[k];
            jobs += 1 / f->leave[k];
        }
    }
    flow_jobs += f->reach[f->m + 1];
    f->tail += flow / setups;
    f->tail_jobs += flow_jobs / setups;
    f->setup_jobs += flow_jobs;
    return flow;
}

/* With every server busy, the row is an M/M/1 queue of rate m. */
static void solve_last_row(farm *f)
{
    const qs_vec *reach = f->reach + f->m;
    qs_vec stay = f->stay[f->m];
    qs_vec weight = stay * (reach[0] + reach[1]) / f->slack;
    qs_vec waiting = stay * (f->lambda * weight + reach[1] + reach[2]) / f->slack;
    f->tail += weight;
    f->tail_jobs += (double)f->m * weight + waiting;
}

static void rescale(farm *f, qs_vec factor)
{
    for (size_t k = 0; k < f->m + 3; k++) {
        f->row[k] *= factor;
        f->reach[k] *= factor;
        f->level[k] *= factor;
        f->edge[k] *= factor;
    }
    f->tail *= factor;
    f->tail_jobs *= factor;
    f->setups *= factor;
    f->setup_jobs *= factor;
}

/* Ends with the weights scaled into probabilities. */
static void solve_rows(farm *f)
{
    prepare_tails(f);
    qs_vec diagonal = qs_splat(1);
    for (size_t i = 0; i < f->m; i++) {
        qs_vec flow = solve_row(f, i, diagonal);
        flow += solve_tail(f, i);
        f->setups += flow;
        diagonal = flow / (double)(i + 1);
        if (qs_any(diagonal > heavy)) {
            qs_vec factor = qs_select(diagonal > heavy, qs_splat(1 / heavy), qs_splat(1));
            rescale(f, factor);
            diagonal *= factor;
        }
    }
    solve_last_row(f);
    qs_vec total = f->tail;
    for (size_t j = 0; j < f->m; j++) {
        total += f->level[j];
    }
    rescale(f, 1 / total);
}

/* Solves the points from `first` as if all had m servers. False if memory is short. */
static bool solve_farm(farm *f, const qs_batch *batch, size_t first, size_t m,
                       qs_workspace *workspace)
{
    qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, first);
    qs_vec mu = qs_load_input(batch, MU, first);
    *f = (farm){m, lambda / mu,
                qs_min(qs_load_input(batch, SETUP_RATE, first) / mu, qs_splat(instant)),
                ((double)m * mu - lambda) / ((double)m * mu)};
    qs_vec **arrays[] = {&f->stay,     &f->fall,  &f->leave, &f->row,
                         &f->row_stay, &f->reach, &f->level, &f->edge};
    size_t bytes = QS_COUNT(arrays) * (m + 3) * sizeof(qs_vec);
    qs_vec *memory = qs_workspace_area(workspace, 0, bytes);
    if (!memory) {
        return false;
    }
    memset(memory, 0, bytes);
    for (size_t a = 0; a < QS_COUNT(arrays); a++) {
        *arrays[a] = memory + a * (m + 3);
    }
    unsigned subnormals = qs_flush_subnormals();
    solve_rows(f);
    qs_restore_subnormals(subnormals);
    return true;
}

/* Sets the metrics of the lanes `chosen`, and returns those where they are sound. Departures from
 * j jobs balance arrivals at j - 1, which gives the mean of jobs times busy servers. */
static qs_mask report(const qs_batch *batch, size_t first, const farm *f, qs_mask chosen)
{
    qs_vec jobs = f->tail_jobs, off = {0}, off_jobs = {0};
    for (size_t j = 0; j < f->m; j++) {
        jobs += (double)j * f->level[j];
        off += (double)(f->m - j) * f->level[j];
        off_jobs += (double)((f->m - j) * j) * f->level[j];
    }
    qs_vec mu = qs_load_input(batch, MU, first);
    qs_vec setup_time = mu / qs_load_input(batch, SETUP_RATE, first);
    qs_vec busy_power = qs_load_input(batch, BUSY_POWER, first) * f->lambda;
    qs_vec setup_energy = qs_load_input(batch, SETUP_POWER, first) * setup_time;
    qs_vec sleep_power = qs_load_input(batch, SLEEP_POWER, first);
    const qs_vec values[] = {
        [MEAN_JOBS] = jobs,
        [RESPONSE_TIME] = jobs / qs_load_input(batch, ARRIVAL_RATE, first),
        [POWER] = busy_power + setup_energy * f->setups + sleep_power * off,
        [CYCLE_RATE] = mu * f->setups,
        [P_BUSY] = f->lambda / (double)f->m,
        [P_SETUP] = setup_time * f->setups / (double)f->m,
        [P_OFF] = off / (double)f->m,
        [JOBS_POWER] =
            busy_power * (jobs + 1) + setup_energy * f->setup_jobs + sleep_power * off_jobs,
    };
    for (size_t metric = 0; metric < QS_COUNT(values); metric++) {
        if (batch->metrics[metric]) {
            double *out = batch->metrics[metric] + first;
            qs_store(out, qs_select(chosen, values[metric], qs_load(out)));
        }
    }
    return chosen & qs_is_finite(jobs) & (qs_min(f->lambda, f->gamma) > 1e-100);
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    for (size_t i = 0; i < batch->count; i += QS_LANES) {
        qs_vec m = qs_load_input(batch, SERVERS, i);
        qs_mask waiting =
            qs_load_input(batch, ARRIVAL_RATE, i) < QS_SATURATED * m * qs_load_input(batch, MU, i);
        qs_vec status = qs_status_where(waiting, QS_FAILED, qs_splat(QS_UNSTABLE));
        for (size_t lane = 0; lane < QS_LANES; lane++) {
            qs_mask alike = waiting & (m == m[lane]);
            farm f;
            if (waiting[lane] && solve_farm(&f, batch, i, (size_t)m[lane], workspace)) {
                status = qs_status_where(report(batch, i, &f, alike), QS_OK, status);
                waiting &= ~alike;
            }
        }
        qs_store(batch->status + i, status);
    }
}

static double nanoseconds(const qs_batch *batch, size_t point)
{
    double m = qs_values(batch, SERVERS)[point];
    return 100 + 5 * m * m;
}

/* Adds up the tails of the rows, cut off at `length` states. `row` starts as zeros. */
static void sum_tails(const farm *f, double *tail, double *row, size_t length)
{
    for (size_t i = 0; i <= f->m; i++) {
        double setups = (double)(f->m - i + 1) * f->gamma[0];
        double inflow = 0;
        for (size_t n = length; n-- > 0;) {
            row[n] = inflow = setups * row[n] + f->fall[i][0] * inflow;
        }
        double weight = f->edge[i][0];
        for (size_t n = 0; n < length; n++) {
            row[n] = weight = f->stay[i][0] * (f->lambda[0] * weight + row[n]);
            tail[n] += weight;
        }
    }
}

/* Lists the first `end` levels, but for those that the last QS_DISTRIBUTION_TAIL covers. */
static const char *list_levels(const double *levels, size_t end, qs_arrays *out)
{
    double beyond = 0;
    while (beyond + levels[end - 1] < QS_DISTRIBUTION_TAIL) {
        beyond += levels[--end];
    }
    if (end > QS_DISTRIBUTION_LIMIT) {
        return QS_DISTRIBUTION_TOO_LONG;
    }
    qs_arrays_begin(out, "distribution", 0);
    for (size_t j = 0; j < end; j++) {
        qs_arrays_push(out, levels[j]);
    }
    return NULL;
}

/* The cut moves out until what it loses is below the rounding of the last term listed. */
static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    farm f;
    if (!solve_farm(&f, batch, 0, (size_t)qs_values(batch, SERVERS)[0], workspace)) {
        return QS_DISTRIBUTION_NO_MEMORY;
    }
    size_t length = (size_t)fmin(64 + 8 * f.tail_jobs[0], 1e9);
    for (; length < 4 * (size_t)QS_DISTRIBUTION_LIMIT; length *= 2) {
        size_t end = f.m + length;
        double *levels = qs_workspace_area(workspace, 1, (end + length) * sizeof *levels);
        if (!levels) {
            return QS_DISTRIBUTION_NO_MEMORY;
        }
        for (size_t j = 0; j < end + length; j++) {
            levels[j] = j < f.m ? f.level[j][0] : 0;
        }
        unsigned subnormals = qs_flush_subnormals();
        sum_tails(&f, levels + f.m, levels + end, length);
        qs_restore_subnormals(subnormals);
        if (levels[end - 1] * (double)length < 1e-14 * QS_DISTRIBUTION_TAIL) {
            return list_levels(levels, end, out);
        }
    }
    return QS_DISTRIBUTION_TOO_LONG;
}

const qs_model QS_ON_PATH(qs_model_onoff_multi) = {
    .name = "onoff-multi",
    .summary = "m servers that switch off as soon as they are idle and take time to set up",
    .source = "Gandhi, Harchol-Balter and Adan, \"Server farms with setup costs\"",
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "delay_weight * response_time + energy_weight * power + cycle_weight * cycle_rate",
    .parts = {{solve}},
    .nanoseconds = nanoseconds,
    .distribution = distribution,
};
