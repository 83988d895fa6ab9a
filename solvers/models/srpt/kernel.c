/* Gathers points that can share a vector, runs their method, and turns its tally into metrics by
 * the paper's (4), (6) and (8). A point whose metrics rounding may have spoilt is failed. */
#include "solvers/models/srpt/srpt.h"

/* The ladder is run again with this much noise, and the metrics may move by this much. */
#define NOISE 0x1p-51
#define MOST_MOVEMENT 1e-9

/* Neighbours with the same of these are solved together. */
typedef struct {
    qs_size_source source;
    size_t levels; /* K as given */
    bool exact;
} setting;

typedef struct {
    setting shared;
    size_t count;
    size_t points[QS_LANES];
    point_group group;
    qs_vec rates[MOST_LEVELS + 1]; /* as given, by number of jobs */
    qs_vec exponent;
} gathering;

typedef struct {
    qs_vec jobs[MOST_LEVELS + 1]; /* the probabilities of 0 to K - 1 jobs, and of more */
    qs_vec metrics[METRICS];
    qs_mask sound;
} outcome;

/* ---- Gathering ---- */

QS_INLINE setting setting_at(const qs_batch *batch, size_t point)
{
    size_t levels = (size_t)(int)qs_values(batch, LEVELS)[point];
    return (setting){size_source_at(batch, point), levels,
                     levels == 1 || qs_values(batch, METHOD)[point] == EXACT};
}

QS_INLINE bool same_setting(const setting *a, const setting *b)
{
    return a->levels == b->levels && a->exact == b->exact &&
           qs_same_size_source(&a->source, &b->source);
}

static bool adopt(gathering *g, const setting *shared, qs_workspace *workspace)
{
    g->shared = *shared;
    g->group.levels = shared->levels > 1 ? shared->levels : 2;
    g->group.exact = shared->exact;
    g->group.sizes = qs_job_sizes_of(&shared->source, workspace, SIZES_AREA);
    return g->group.sizes != NULL;
}

QS_INLINE bool is_unbroken(const gathering *g)
{
    return g->count == QS_LANES && g->points[QS_LANES - 1] - g->points[0] == QS_LANES - 1;
}

/* Spare lanes repeat the first point. */
QS_INLINE qs_vec gather(const gathering *g, const double *values)
{
    if (is_unbroken(g)) {
        return qs_load(values + g->points[0]);
    }
    qs_vec lanes = {0};
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        lanes[lane] = values[g->points[lane < g->count ? lane : 0]];
    }
    return lanes;
}

QS_INLINE void scatter(const gathering *g, qs_vec lanes, double *values)
{
    if (is_unbroken(g)) {
        qs_store(values + g->points[0], lanes);
        return;
    }
    for (size_t lane = 0; lane < g->count; lane++) {
        values[g->points[lane]] = lanes[lane];
    }
}

/* K = 1 is K = 2 with equal rates. */
static void load_rates(const qs_batch *batch, gathering *g)
{
    point_group *group = &g->group;
    qs_vec top = g->rates[group->levels] = gather(g, qs_values(batch, MU_MAX));
    qs_vec lambda = gather(g, qs_values(batch, ARRIVAL_RATE));
    group->lambda = lambda / top;
    group->slack = (top - lambda * group->sizes->mean) / top;
    for (size_t m = 1; m < group->levels; m++) {
        g->rates[m] = m < g->shared.levels ? gather(g, qs_member(batch, MU, m)) : top;
        group->rate[m] = g->rates[m] / top;
        group->short_by[m] = (top - g->rates[m]) / top;
    }
    g->exponent = gather(g, qs_values(batch, POWER_EXPONENT));
}

/* ---- Metrics ---- */

/* How many times larger than a metric the terms that cancel in it may be. Their own rounding errors
 * gather from size to size. */
static double most_cancellation(const qs_job_sizes *sizes)
{
    return 1e6 / sqrt((double)sizes->largest);
}

static void find_power(const gathering *g, qs_vec load, outcome *out)
{
    size_t levels = g->group.levels;
    qs_vec top = qs_pow(g->rates[levels], g->exponent);
    qs_vec power = out->jobs[levels] * top;
    for (size_t m = 1; m < levels; m++) {
        qs_vec share = m == 1 ? out->jobs[0] + out->jobs[1] : out->jobs[m];
        power += share * qs_pow(g->rates[m], g->exponent);
    }
    out->metrics[POWER] = power;
    out->sound &= qs_is_finite(power) & (load * top <= most_cancellation(g->group.sizes) * power);
}

static void find_metrics(const gathering *g, const tally *low, outcome *out)
{
    const point_group *group = &g->group;
    qs_vec load = group->lambda * group->sizes->mean;
    qs_vec lacking = low->time[0];
    qs_vec lacking_terms = low->time[0];
    for (size_t m = 1; m < group->levels; m++) {
        lacking += group->short_by[m] * low->time[m];
        lacking_terms += qs_abs(group->short_by[m]) * low->time[m];
    }
    qs_vec share = group->slack / lacking;
    qs_vec at_top = load;
    qs_vec busy = qs_splat(0);
    qs_vec tasks = group->lambda * group->sizes->triangular;
    qs_vec task_terms = tasks;
    out->jobs[0] = qs_min(qs_splat(1), low->time[0] * share);
    for (size_t m = 1; m < group->levels; m++) {
        out->jobs[m] = low->time[m] * share;
        busy += out->jobs[m];
        at_top -= group->rate[m] * out->jobs[m];
        tasks += group->short_by[m] * (low->tasks[m] * share);
        task_terms += qs_abs(group->short_by[m]) * (low->tasks[m] * share);
    }
    at_top = out->jobs[group->levels] = qs_max(qs_splat(0), at_top);
    busy += at_top;

    out->metrics[MEAN_TASKS] = tasks / group->slack;
    out->metrics[P_EMPTY] = out->jobs[0];
    out->metrics[P_TOP_SPEED] = g->shared.levels == 1 ? load : at_top;
    out->metrics[LARGEST_JOB_TIME] = busy / (g->rates[1] * (low->spells * share));
    double most = most_cancellation(group->sizes);
    out->sound = qs_is_finite(lacking_terms + task_terms) & (group->lambda > 1e-100) &
                 (lacking_terms * task_terms < most * lacking * tasks) & (lacking > 0) &
                 (load < most * busy);
    /* A denormal rate of spells has lost its digits, unless its inverse overflows anyway. */
    out->sound &= (low->spells * share > 1e-305) | (out->metrics[LARGEST_JOB_TIME] > QS_HUGE);
    if (group->sizes->tail_left_out) {
        /* However rare, a larger job matters if the largest is all but never served. */
        out->sound &= out->jobs[1] > 1e30 * QS_FAINTEST_SIZE;
    }
    find_power(g, load, out);
}

/* ---- Solving ---- */

/* The ladder's rounding errors are magnified by a slow level above a fast one, or by levels faster
 * than the top. Random trials found no harm with rates that rise, or that are all near the top
 * rate. */
static qs_mask rates_are_tame(const point_group *group)
{
    qs_mask rising = group->rate[1] >= 1e-6;
    qs_mask near = group->rate[1] >= 0.05;
    qs_mask below_top = group->rate[1] <= 1;
    for (size_t m = 2; m < group->levels; m++) {
        rising &= group->rate[m] >= group->rate[m - 1];
        near &= group->rate[m] >= 0.05;
        below_top &= group->rate[m] <= 1;
    }
    return below_top & (rising | near);
}

static qs_mask outcomes_agree(const outcome *a, const outcome *b)
{
    qs_mask agree = a->sound & b->sound;
    for (size_t m = 0; m < METRICS; m++) {
        double floor = m == P_EMPTY || m == P_TOP_SPEED ? 1e-13 : 0;
        agree &= (a->metrics[m] == b->metrics[m]) |
                 (qs_abs(a->metrics[m] - b->metrics[m]) <
                  MOST_MOVEMENT * qs_min(a->metrics[m], b->metrics[m]) + floor);
    }
    return agree;
}

static bool run_ladder(const gathering *g, const qs_vec *roots, double noise,
                       qs_workspace *workspace, outcome *out)
{
    tally low;
    if (!QS_ON_PATH(qs_srpt_ladder)(&g->group, roots, noise, workspace, &low)) {
        return false;
    }
    find_metrics(g, &low, out);
    return true;
}

/* Returns false if memory is short. */
static bool solve_group(const gathering *g, qs_workspace *workspace, outcome *out)
{
    const point_group *group = &g->group;
    const qs_vec *roots = group->exact ? QS_ON_PATH(qs_srpt_roots)(group, workspace) : NULL;
    if (group->exact && !roots) {
        return false;
    }
    if (group->levels == 2) {
        tally low;
        if (group->exact) {
            QS_ON_PATH(qs_srpt_two_exact)(group, roots, &low, NULL);
        } else {
            QS_ON_PATH(qs_srpt_two_approx)(group, &low);
        }
        find_metrics(g, &low, out);
        return true;
    }
    if (!run_ladder(g, roots, 0, workspace, out)) {
        return false;
    }
    qs_mask tame = rates_are_tame(group);
    if (!qs_all(tame)) {
        outcome shaken;
        if (!run_ladder(g, roots, NOISE, workspace, &shaken)) {
            return false;
        }
        out->sound &= tame | outcomes_agree(out, &shaken);
    }
    return true;
}

static void solve_gathered(const qs_batch *batch, gathering *g, qs_workspace *workspace)
{
    if (g->count == 0) {
        return;
    }
    outcome out;
    load_rates(batch, g);
    if (solve_group(g, workspace, &out)) {
        scatter(g, qs_status_where(out.sound, QS_OK, qs_splat(QS_FAILED)), batch->status);
        for (size_t m = 0; m < METRICS; m++) {
            if (batch->metrics[m]) {
                scatter(g, out.metrics[m], batch->metrics[m]);
            }
        }
    } else {
        scatter(g, qs_splat(QS_FAILED), batch->status);
    }
    g->count = 0;
}

void QS_ON_PATH(qs_srpt_solve)(const qs_batch *batch, qs_workspace *workspace)
{
    bool one_setting = qs_is_uniform(batch, LEVELS) && qs_is_uniform(batch, METHOD) &&
                       qs_is_uniform(batch, SIZES) && qs_is_uniform(batch, MEAN_SIZE) &&
                       qs_is_uniform(batch, MAX_SIZE);
    const double *lambda = qs_values(batch, ARRIVAL_RATE);
    const double *top = qs_values(batch, MU_MAX);
    gathering g = {0};
    for (size_t i = 0; i < batch->count; i++) {
        if (!one_setting || !g.group.sizes) {
            setting shared = setting_at(batch, i);
            if (!g.group.sizes || !same_setting(&g.shared, &shared)) {
                solve_gathered(batch, &g, workspace);
                if (!adopt(&g, &shared, workspace)) {
                    batch->status[i] = QS_FAILED;
                    continue;
                }
            }
        }
        if (lambda[i] * g.group.sizes->mean >= top[i]) {
            batch->status[i] = QS_UNSTABLE;
            continue;
        }
        g.points[g.count++] = i;
        if (g.count == QS_LANES) {
            solve_gathered(batch, &g, workspace);
        }
    }
    solve_gathered(batch, &g, workspace);
}

bool QS_ON_PATH(qs_srpt_solve_first)(const qs_batch *batch, qs_workspace *workspace,
                                     point_group *group, double jobs[MOST_LEVELS + 1])
{
    gathering g = {.count = 1};
    setting shared = setting_at(batch, 0);
    if (!adopt(&g, &shared, workspace)) {
        return false;
    }
    outcome out;
    load_rates(batch, &g);
    if (!solve_group(&g, workspace, &out)) {
        return false;
    }
    *group = g.group;
    for (size_t m = 0; m <= group->levels; m++) {
        jobs[m] = out.jobs[m][0];
    }
    return true;
}
