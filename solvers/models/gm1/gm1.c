/* The user's own G/M/1-type chain or QBD: Garimella and Rumyantsev, sections 2 and 3.
 *
 * The level rises by one and falls by up to `steps_down`, at rates that depend on the phase alone
 * above level 0. So pi_n = pi_1 R^(n - 1), with the rate matrix R of (4). It is explicit for two
 * phases (explicit.c), and otherwise comes from cyclic reduction (reduction.c). Watching the chain
 * only at level 0 leaves a finite chain, whose steady state gives pi_0 and with it pi_1. */
#include "solvers/models/common.h"
#include "solvers/models/gm1/elimination.h"
#include "solvers/models/gm1/methods.h"

enum { MEAN_LEVEL, P_LEVEL0, DECAY_RATE, FIRST_REWARD };

static const qs_parameter parameters[] = {
    {"entry", .meaning = "an entry of the chain that varies", .kind = QS_SLOTS,
     .range = QS_BETWEEN(-QS_HUGE, QS_HUGE), .members = QS_MAX_CHAIN_SLOTS},
};

static const qs_metric metrics[] = {
    [MEAN_LEVEL] = {"mean_level", "mean level"},
    [P_LEVEL0] = {"p_level0", "probability of level 0"},
    [DECAY_RATE] = QS_DECAY_RATE,
};

/* Larger matrices are quicker a point at a time, on BLAS. */
enum { LARGEST_IN_LANES = 24 };

/* The sums over the levels magnify the rounding of R by about the length of the tail; beyond this,
 * fewer than five digits would be left. */
static const double longest_tail = 1e10;

typedef struct {
    qs_gm1_blocks blocks;
    qs_matrix r, geometric_sum;
    qs_matrix level0, level1; /* pi_0 and pi_1, times `mass` */
    qs_matrix above, moment;  /* the sums of pi_n and of n pi_n over n >= 1, likewise */
    qs_vec mass, tail_length;
    qs_vec status;
} steady_state;

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* The order of the matrices that a method works on. */
static size_t order_for(const qs_chain *chain, qs_gm1_method *method)
{
    return chain->phases * (method == qs_gm1_explicit ? 1 : chain->steps_down);
}

static size_t width_for(const qs_chain *chain, qs_gm1_method *method)
{
    return larger(order_for(chain, method), chain->phases0) <= LARGEST_IN_LANES ? QS_LANES : 1;
}

/* Room for the blocks and results, and for the largest need of the steps between them. `next` is
 * NULL if memory is short. */
static qs_stack stack_for(const qs_batch *batch, qs_gm1_method *method, qs_workspace *workspace)
{
    const qs_chain *chain = batch->structure->chain;
    size_t order = order_for(chain, method);
    size_t side = larger(chain->phases, chain->phases0);
    size_t tall = chain->steps_down * chain->phases;
    size_t cells = batch->inputs[0].count + 2 * tall * side + 7 * side * side +
                   larger(9 * order * order, 5 * side * side) + 32 * larger(tall, side);
    size_t width = width_for(chain, method);
    size_t doubles = cells * width + 128 * QS_MATRIX_PADDING;
    return (qs_stack){qs_workspace_area(workspace, 0, doubles * sizeof(double)), width};
}

/* Sets pi_0 and pi_1, and returns the lanes where they are unique. */
static qs_mask solve_boundary(const steady_state *s, const qs_matrix *times, qs_stack stack)
{
    const qs_gm1_blocks *blocks = &s->blocks;
    qs_matrix time_at_level1 = blocks->up0.cells == blocks->up.cells
                                   ? s->r
                                   : qs_matrix_product(&stack, &blocks->up0, times);
    qs_matrix returns = qs_gm1_series(blocks, &blocks->froms, &s->r, &stack);
    qs_matrix watched = qs_matrix_clone(&stack, &blocks->local0);
    qs_matrix_add_product(&watched, &time_at_level1, &returns);
    qs_mask unique = qs_gm1_stationary(&s->level0, &watched, stack);
    qs_matrix_multiply(&s->level1, &s->level0, &time_at_level1);
    return unique;
}

static void sum_levels(steady_state *s, qs_stack *stack)
{
    s->geometric_sum = qs_matrix_clone(stack, &s->r);
    qs_gm1_geometric_sum(&s->geometric_sum, *stack);
    s->above = qs_matrix_product(stack, &s->level1, &s->geometric_sum);
    s->moment = qs_matrix_product(stack, &s->above, &s->geometric_sum);
    s->mass = qs_matrix_sum(&s->level0) + qs_matrix_sum(&s->above);
    qs_matrix next_moment = qs_matrix_product(stack, &s->moment, &s->geometric_sum);
    qs_vec moment = qs_matrix_sum(&s->moment);
    s->tail_length = qs_select(moment == 0, moment, qs_matrix_sum(&next_moment) / moment);
}

/* Only the status is set if no lane has a steady state. */
static steady_state steady_state_at(const qs_batch *batch, const size_t *points,
                                    qs_gm1_method *method, qs_stack *stack)
{
    steady_state s = {.blocks = qs_gm1_blocks_at(batch, points, stack)};
    s.status = s.blocks.status;
    qs_mask stable = s.status == (double)QS_OK;
    if (!qs_any(stable)) {
        return s;
    }
    size_t phases = s.blocks.up.rows;
    qs_matrix times = qs_matrix_take(stack, phases, phases);
    qs_mask solved = method(&times, &s.blocks, *stack);
    s.r = qs_matrix_product(stack, &s.blocks.up, &times);
    s.level0 = qs_matrix_take(stack, 1, s.blocks.local0.rows);
    s.level1 = qs_matrix_take(stack, 1, phases);
    qs_mask unique = solve_boundary(&s, &times, *stack);
    sum_levels(&s, stack);
    qs_mask accurate = solved & (s.tail_length <= longest_tail) & qs_is_finite(s.mass);
    s.status = qs_status_where(stable & ~accurate, QS_FAILED, s.status);
    s.status = qs_status_where(stable & solved & ~unique, QS_INVALID, s.status);
    return s;
}

/* ---- Metrics ---- */

static qs_vec weigh(const steady_state *s, const qs_matrix *weights, const qs_chain_block *values,
                    qs_stack stack)
{
    if (!values->entries) {
        return qs_splat(0);
    }
    qs_chain_block upright = {values->entries, weights->columns, 1};
    qs_matrix column = qs_gm1_block_of(&s->blocks, &upright, &stack);
    return qs_matrix_dot(weights, &column);
}

static qs_vec metric_of(const steady_state *s, const qs_chain *chain, size_t metric, qs_stack stack)
{
    switch (metric) {
    case MEAN_LEVEL:
        return qs_matrix_sum(&s->moment) / s->mass;
    case P_LEVEL0:
        return qs_matrix_sum(&s->level0) / s->mass;
    case DECAY_RATE:
        return qs_gm1_decay_rate(&s->r, &s->geometric_sum, s->status == (double)QS_OK, stack);
    default: {
        const qs_chain_reward *reward = &chain->rewards[metric - FIRST_REWARD];
        return (weigh(s, &s->level0, &reward->level0, stack) +
                weigh(s, &s->above, &reward->above, stack) +
                weigh(s, &s->moment, &reward->per_level, stack)) /
               s->mass;
    }
    }
}

static void scatter(double *to, const size_t *points, size_t width, qs_vec values)
{
    for (size_t lane = 0; lane < width; lane++) {
        to[points[lane]] = values[lane];
    }
}

static void solve_points(const qs_batch *batch, const size_t *points, qs_gm1_method *method,
                         qs_stack stack)
{
    const qs_chain *chain = batch->structure->chain;
    steady_state s = steady_state_at(batch, points, method, &stack);
    scatter(batch->status, points, stack.width, s.status);
    bool any_ok = qs_any(s.status == (double)QS_OK);
    for (size_t metric = 0; any_ok && metric < FIRST_REWARD + chain->reward_count; metric++) {
        if (batch->metrics[metric]) {
            scatter(batch->metrics[metric], points, stack.width,
                    metric_of(&s, chain, metric, stack));
        }
    }
}

/* Tries a method on every point whose status is still failed. */
static void solve_remaining(const qs_batch *batch, qs_gm1_method *method, qs_workspace *workspace)
{
    for (size_t next = 0; next < batch->count;) {
        size_t width = width_for(batch->structure->chain, method);
        size_t points[QS_LANES] = {0};
        size_t found = 0;
        for (; next < batch->count && found < width; next++) {
            if (batch->status[next] == QS_FAILED) {
                points[found++] = next;
            }
        }
        qs_stack stack = found ? stack_for(batch, method, workspace) : (qs_stack){0};
        if (stack.next) {
            for (; found < width; found++) {
                points[found] = points[0];
            }
            solve_points(batch, points, method, stack);
        }
    }
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    const qs_chain *chain = batch->structure ? batch->structure->chain : NULL;
    for (size_t i = 0; i < qs_padded(batch->count); i++) {
        batch->status[i] = chain ? QS_FAILED : QS_INVALID;
    }
    unsigned subnormals = qs_flush_subnormals();
    if (chain && chain->phases == 2) {
        solve_remaining(batch, qs_gm1_explicit, workspace);
    }
    if (chain) {
        solve_remaining(batch, qs_gm1_reduce, workspace);
    }
    qs_restore_subnormals(subnormals);
}

static double nanoseconds(const qs_batch *batch, size_t point)
{
    (void)point;
    const qs_chain *chain = batch->structure ? batch->structure->chain : NULL;
    if (!chain) {
        return 0;
    }
    double order = (double)order_for(chain, chain->phases == 2 ? qs_gm1_explicit : qs_gm1_reduce);
    double order0 = (double)chain->phases0;
    return 300 * (double)chain->steps_down + 2 * order * order * order +
           0.2 * order0 * order0 * order0;
}

/* ---- The distribution ---- */

static const char *list_levels(const steady_state *s, qs_stack stack, qs_arrays *out)
{
    if (s->tail_length[0] > QS_DISTRIBUTION_LIMIT / 10.0) {
        return QS_DISTRIBUTION_TOO_LONG;
    }
    qs_matrix onward = qs_matrix_row_sums(&stack, &s->geometric_sum);
    qs_matrix level = qs_matrix_clone(&stack, &s->level1);
    qs_matrix next = qs_matrix_take(&stack, 1, level.columns);
    qs_arrays_begin(out, "distribution", 0);
    qs_arrays_push(out, qs_matrix_sum(&s->level0)[0] / s->mass[0]);
    for (size_t n = 1; n < QS_DISTRIBUTION_LIMIT; n++) {
        if (qs_matrix_dot(&level, &onward)[0] < QS_DISTRIBUTION_TAIL * s->mass[0]) {
            return NULL;
        }
        qs_arrays_push(out, qs_matrix_sum(&level)[0] / s->mass[0]);
        qs_matrix_multiply(&next, &level, &s->r);
        qs_matrix_swap(&level, &next);
    }
    return QS_DISTRIBUTION_TOO_LONG;
}

static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    qs_stack stack = stack_for(batch, qs_gm1_reduce, workspace);
    if (!stack.next) {
        return QS_DISTRIBUTION_NO_MEMORY;
    }
    steady_state s = steady_state_at(batch, (const size_t[QS_LANES]){0}, qs_gm1_reduce, &stack);
    if (s.status[0] != QS_OK) {
        return "cyclic reduction did not reach its accuracy";
    }
    const char *trouble = list_levels(&s, stack, out);
    qs_arrays_begin(out, "R", s.r.columns);
    for (size_t i = 0; i < s.r.rows * s.r.columns; i++) {
        qs_arrays_push(out, s.r.cells[i * s.r.width]);
    }
    return trouble;
}

const qs_model QS_ON_PATH(qs_model_gm1) = {
    .name = "gm1",
    .summary = "your own G/M/1-type chain or QBD, given by its blocks in a spec file",
    .source = QS_GARIMELLA_RUMYANTSEV,
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "mean_level",
    .parts = {{solve}},
    .nanoseconds = nanoseconds,
    .distribution = distribution,
};
