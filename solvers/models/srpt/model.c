/* The descriptor of `srpt`, and its distributions. srpt.h has the mathematics. */
#include "solvers/models/common.h"
#include "solvers/models/srpt/srpt.h"

static const char *const size_laws[] = {"geometric", NULL};
static const char *const methods[] = {[EXACT] = "exact", [APPROX] = "approx", NULL};

// clang-format off
static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE,
    [LEVELS] = {"K", .meaning = "number of frequency levels", .kind = QS_INTEGER,
                .range = QS_BETWEEN(1, MOST_LEVELS), .default_text = "2"},
    [MU] = {"mu", .meaning = "task rate with n < K jobs", .range = QS_POSITIVE, .cheap = true,
            .members = MOST_LEVELS - 1, .counted_by = "K", .count_offset = -1},
    [MU_MAX] = {"mu_max", .meaning = "task rate with K or more jobs", .range = QS_POSITIVE},
    [SIZES] = {"sizes", .meaning = "law of the number of tasks in a job", .kind = QS_SIZES,
               .labels = size_laws, .default_text = "geometric"},
    [MEAN_SIZE] = {"mean_size", .meaning = "mean of the geometric law before it is cut",
                   .range = QS_BETWEEN(1, QS_HUGE), .only_with_first_label_of = "sizes"},
    [MAX_SIZE] = {"max_size", .meaning = "size at which the geometric law is cut",
                  .kind = QS_INTEGER, .range = QS_BETWEEN(1, QS_MAX_JOB_SIZE),
                  .only_with_first_label_of = "sizes"},
    [POWER_EXPONENT] = {"power_exponent", .meaning = "the server draws its rate to this power",
                        .range = QS_NONNEGATIVE, .default_text = "2"},
    [METHOD] = {"method", .meaning = "the exact solution, or the paper's approximation",
                .kind = QS_LABEL, .labels = methods, .default_text = "exact"},
    [HOLDING_WEIGHT] = QS_WEIGHT("holding_weight", "c1", "a task in the system", "1"),
    [ENERGY_WEIGHT] = QS_WEIGHT("energy_weight", "c2", "a unit of power", "1"),
};
// clang-format on

static const qs_metric metrics[] = {
    [MEAN_TASKS] = {"mean_tasks", "mean number of tasks left in the system"},
    [POWER] = QS_POWER,
    [P_EMPTY] = QS_P_EMPTY,
    [P_TOP_SPEED] = {"p_top_speed", "probability of K or more jobs"},
    [LARGEST_JOB_TIME] = {"largest_job_time", "mean length of one spell as the largest job"},
};

static double nanoseconds(const qs_batch *batch, size_t point)
{
    qs_size_source source = size_source_at(batch, point);
    double levels = qs_values(batch, LEVELS)[point];
    bool exact = levels == 1 || qs_values(batch, METHOD)[point] == EXACT;
    double by_size = levels <= 2 ? (exact ? 10 : 1) : (exact ? 3 : 0.3) * pow(levels, 4);
    return 50 + by_size * (double)qs_job_sizes_bound(&source);
}

/* ---- Distributions ---- */

#define MOST_PRODUCTS 4e9 /* a few seconds */

static const char no_memory[] = "there is not enough memory";

/* The probabilities of one job, by its size, or NULL if memory is short. */
static const double *one_job_by_size(const point_group *group, double one_job,
                                     qs_workspace *workspace)
{
    size_t largest = group->sizes->largest;
    const qs_vec *roots = QS_ON_PATH(qs_srpt_roots)(group, workspace);
    double *alone = qs_workspace_area(workspace, ALONE_AREA, (largest + 1) * sizeof *alone);
    if (!roots || !alone) {
        return NULL;
    }
    tally low;
    QS_ON_PATH(qs_srpt_two_exact)(group, roots, &low, alone);
    for (size_t size = 1; size <= largest; size++) {
        alone[size] *= one_job / low.time[1][0];
    }
    return alone;
}

/* The paper's (3), term by term: the flow of tasks up across each cut equals the flow down. Summed
 * over all higher cuts, it also gives what is left without a subtraction. */
static const char *add_tasks(const point_group *group, double empty, const double *alone,
                             qs_arrays *out)
{
    const qs_job_sizes *sizes = group->sizes;
    qs_arrays_begin(out, "distribution", 0);
    qs_arrays_push(out, empty);
    const qs_array *tasks = &out->items[out->count - 1];
    for (size_t n = 1; !out->out_of_memory; n++) {
        double up = 0;
        double up_later = 0;
        double alone_later = 0;
        for (size_t back = 0; back < n && back < sizes->largest; back++) {
            up += tasks->values[n - 1 - back] * sizes->at[back].above;
            up_later += tasks->values[n - 1 - back] * sizes->at[back].excess;
        }
        for (size_t size = n; size <= sizes->largest; size++) {
            alone_later += alone[size];
        }
        double left = group->lambda[0] * up_later + group->short_by[1][0] * alone_later;
        if (left < QS_DISTRIBUTION_TAIL / 2 * group->slack[0]) {
            break;
        }
        if (n >= QS_DISTRIBUTION_LIMIT || (double)n * (double)sizes->largest > MOST_PRODUCTS) {
            return "the number of tasks grows too large to list its probabilities";
        }
        double slowed = n <= sizes->largest ? group->short_by[1][0] * alone[n] : 0;
        qs_arrays_push(out, fmax(0, group->lambda[0] * up + slowed));
    }
    return NULL;
}

static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    point_group group;
    double jobs[MOST_LEVELS + 1];
    if (!QS_ON_PATH(qs_srpt_solve_first)(batch, workspace, &group, jobs)) {
        return no_memory;
    }
    size_t levels = (size_t)qs_values(batch, LEVELS)[0];
    qs_arrays_begin(out, "level_probabilities", 0);
    qs_arrays_push(out, levels == 1 ? 1 : fmin(1, jobs[0] + jobs[1]));
    for (size_t level = 2; level <= levels; level++) {
        qs_arrays_push(out, jobs[level]);
    }
    if (levels > 2) {
        return "with K above 2, the method keeps only the mean number of tasks";
    }
    if (!group.exact) {
        return "the approximation solves no chain of tasks; use method=exact";
    }
    const double *alone = one_job_by_size(&group, jobs[1], workspace);
    return alone ? add_tasks(&group, jobs[0], alone, out) : no_memory;
}

const qs_model QS_ON_PATH(qs_model_srpt) = {
    .name = "srpt",
    .summary = "shortest remaining tasks first, with K frequency levels",
    .source =
        "Marin, Mitrani, Elahi and Williamson, \"Control and optimization of the SRPT service "
        "policy by frequency scaling\"",
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "holding_weight * mean_tasks + energy_weight * power",
    .parts = {{QS_ON_PATH(qs_srpt_solve)}},
    .nanoseconds = nanoseconds,
    .distribution = distribution,
};
