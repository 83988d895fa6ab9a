/* An M/M/1 queue with two speeds, switched at random: Garimella and Rumyantsev, section 4.
 *
 * The state is (jobs, mode), with the blocks (36) to (40). An arrival in low mode switches up with
 * probability p1, and a departure in high mode switches down with probability p2.
 *
 * Everything follows from the matrix G of the mode in which the chain first goes one level down.
 * Its eigenvalues are 1 and 1 - w, the reciprocal of the outer root of the paper's cubic (9), and w
 * is the sum of its off-diagonal entries. Finding w by iteration, not by (14), leaves no special
 * case on the edges of the square of (p1, p2). The means are then sums of positive terms. */
#include <float.h>

#include "solvers/models/common.h"
#include "solvers/models/rate_matrix.h"

enum {
    ARRIVAL_RATE,
    MU1,
    MU2,
    P1,
    P2,
    IDLE_POWER,
    LOW_POWER,
    HIGH_POWER,
    HOLDING_WEIGHT,
    ENERGY_WEIGHT
};
enum {
    MEAN_JOBS,
    RESPONSE_TIME,
    POWER,
    P_EMPTY,
    P_HIGH,
    DECAY_RATE,
    BASELINE_JOBS,
    BASELINE_POWER
};
enum { BASELINE = 1 };

static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE,
    [MU1] = {"mu1", .meaning = "service rate in low mode; at most mu2", .range = QS_POSITIVE},
    [MU2] = {"mu2", .meaning = "service rate in high mode", .range = QS_POSITIVE},
    [P1] = {"p1", .meaning = "probability that an arrival switches low mode to high",
            .range = QS_PROBABILITY},
    [P2] = {"p2", .meaning = "probability that a departure switches high mode to low",
            .range = QS_PROBABILITY},
    [IDLE_POWER] = {"idle_power", {"c0"}, "power when empty", .range = QS_NONNEGATIVE},
    [LOW_POWER] = {"low_power", {"c1"}, "power when busy in low mode", .range = QS_NONNEGATIVE},
    [HIGH_POWER] = {"high_power", {"c2"}, "power when busy in high mode", .range = QS_NONNEGATIVE},
    [HOLDING_WEIGHT] = QS_HOLDING_WEIGHT(NULL, "0"),
    [ENERGY_WEIGHT] = QS_ENERGY_WEIGHT(NULL),
};

static const qs_metric metrics[] = {
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [POWER] = QS_POWER,
    [P_EMPTY] = QS_P_EMPTY,
    [P_HIGH] = {"p_high", "probability of being busy in high mode"},
    [DECAY_RATE] = QS_DECAY_RATE,
    [BASELINE_JOBS] = {"baseline_jobs", "mean number of jobs if always in high mode", BASELINE},
    [BASELINE_POWER] = {"baseline_power", "mean power if always in high mode", BASELINE},
};

enum { MOST_PASSES = 60, VECTORS = 8, BLOCK_VECTORS = QS_BLOCK / QS_LANES };

/* Convergence is quadratic, so the step after one this small would change nothing. */
static const double root_tolerance = 1e-8;

/* A drift that is a smaller part of its terms has lost all but five digits. */
static const double least_drift = 1e-11;

/* The rates, in a unit of time that puts lambda in [1, 2). */
typedef struct {
    qs_vec lambda, mu1, mu2, p1, p2;
    qs_vec slack1, slack2; /* mu - lambda */
    qs_vec up, down;       /* the rates of switching in a busy system */
    qs_vec drift;          /* (up + down) times the mean downward drift: positive under (41) */
} rates;

/* h3 w^3 + h2 w^2 + h1 w = drift has one positive root, which is at most 1. */
typedef struct {
    qs_vec h1, h2, h3, drift;
    qs_vec w;
    qs_mask searching;
} cubic;

typedef struct {
    qs_vec to_low, to_high; /* that a busy period ends in this mode, after idling in the other */
    qs_vec empty_low, empty_high, p_low, p_high;
    qs_vec climb_low, climb_high; /* drift times (I - R)^-1 1 */
} steady_state;

typedef struct {
    qs_vec low_low, low_high, high_low, high_high;
} rate_matrix;

QS_INLINE rates rates_at(const qs_batch *batch, size_t first)
{
    qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, first);
    qs_vec unit = qs_unit_scale(lambda);
    rates r = {.lambda = unit * lambda,
               .mu1 = unit * qs_load_input(batch, MU1, first),
               .mu2 = unit * qs_load_input(batch, MU2, first),
               .p1 = qs_load_input(batch, P1, first),
               .p2 = qs_load_input(batch, P2, first)};
    r.slack1 = r.mu1 - r.lambda;
    r.slack2 = r.mu2 - r.lambda;
    r.up = r.lambda * r.p1;
    r.down = r.mu2 * r.p2;
    r.drift = r.up * r.slack2 + r.down * r.slack1;
    return r;
}

/* A drift that is zero but for the rounding of the inputs counts as zero. */
QS_INLINE qs_vec status_of(const qs_batch *batch, size_t first, const rates *r)
{
    qs_vec rounding = 4 * DBL_EPSILON * (r->up * r->mu2 + r->down * r->mu1);
    qs_mask unstable = (r->slack1 <= 0) & (r->drift <= qs_min(rounding, -r->down * r->slack1));
    qs_mask inexact = ~(r->drift > qs_max(least_drift * r->up * r->slack2, qs_splat(1e-290)));
    qs_mask invalid = (r->p1 + r->p2 == 0) |
                      (qs_load_input(batch, MU1, first) > qs_load_input(batch, MU2, first));
    qs_vec status = qs_status_where(inexact, QS_FAILED, qs_splat(QS_OK));
    return qs_status_where(invalid, QS_INVALID, qs_status_where(unstable, QS_UNSTABLE, status));
}

/* A very slow low mode puts w near 1, and 1 - w must keep its digits. There h1 comes from the
 * cubic's value at 1, so that it shares its rounding error with the drift. */
QS_INLINE cubic cubic_of(const rates *r, qs_mask wanted)
{
    qs_vec stay = r->lambda * (1 - r->p1);
    qs_vec h3 = r->lambda * stay;
    qs_vec h2 = r->lambda * (r->slack1 + 2 * r->up) + stay * r->slack2;
    qs_vec h1 = qs_select(
        2 * r->mu1 < r->lambda, r->drift + r->mu1 * r->mu2 * (1 - r->p2) - h2 - h3,
        r->slack1 * r->slack2 + r->up * (2 * r->slack2 - r->lambda) - r->down * r->lambda);
    return (cubic){h1, h2, h3, r->drift, .w = qs_splat(1), .searching = wanted};
}

/* Solves the quadratic that touches the cubic at 0 and at the last w. */
QS_INLINE void improve_root(cubic *c)
{
    qs_vec slope = c->h3 * c->w;
    qs_vec twice_a = 2 * c->h2 + 4 * slope;
    qs_vec b = c->h1 - slope * c->w;
    qs_vec twice_drift = 2 * c->drift;
    qs_vec sum = qs_abs(b) + qs_sqrt(b * b + twice_a * twice_drift);
    qs_mask rising = b >= 0;
    qs_vec next = qs_select(rising, twice_drift, sum) / qs_select(rising, sum, twice_a);
    qs_mask moved = qs_abs(next - c->w) > root_tolerance * next;
    c->w = qs_select(c->searching, next, c->w);
    c->searching &= moved;
}

/* Several vectors at once, to hide the latency of the square root and the division. */
QS_INLINE void find_roots(cubic *cubics, size_t count)
{
    for (size_t pass = 0; pass < MOST_PASSES; pass++) {
        qs_mask searching = {0};
        for (size_t v = 0; v < count; v++) {
            improve_root(&cubics[v]);
            searching |= cubics[v].searching;
        }
        if (!qs_any(searching)) {
            return;
        }
    }
}

QS_INLINE steady_state steady_state_of(const rates *r, qs_vec w)
{
    qs_vec speedup = r->mu2 - r->mu1;
    qs_vec switches = r->up + r->down;
    qs_vec to_low = r->down / (r->slack2 + r->lambda * w);
    qs_vec rise = qs_max(qs_splat(0), w - to_low); /* G's entry from low to high */
    qs_vec to_high = rise + r->p1 * qs_max(qs_splat(0), 1 - w);
    qs_vec either = to_low + to_high;
    qs_vec per_change = 1 / either;
    qs_vec idles_low = to_low * per_change;
    qs_vec idles_high = to_high * per_change;
    qs_vec norm = 1 / (switches * r->mu1 + r->up * speedup * idles_high);
    return (steady_state){
        .to_low = to_low,
        .to_high = to_high,
        .empty_low = r->drift * norm * idles_low,
        .empty_high = r->drift * norm * idles_high,
        .p_low = norm * idles_low * r->lambda * w * (r->slack2 * (1 - r->p1) + r->lambda * either),
        .p_high = norm * r->up * (r->lambda * idles_high + r->mu1 * idles_low),
        .climb_low = switches * r->mu1 + speedup * (r->mu1 * rise + r->lambda * to_high * w),
        .climb_high = r->drift + r->lambda * (r->up + to_low * (r->slack1 + r->lambda * w)),
    };
}

QS_INLINE rate_matrix rate_matrix_of(const rates *r, const steady_state *s)
{
    qs_vec falls = r->lambda * s->to_low;
    qs_vec rises = r->lambda * s->to_high;
    qs_vec scale = r->lambda / (r->mu1 * (r->mu2 + falls) + r->mu2 * rises);
    qs_vec stay = scale * (1 - r->p1);
    rate_matrix matrix = {.high_low = scale * falls, .high_high = scale * (r->mu1 + rises)};
    matrix.low_low = stay * (r->mu2 + falls) + r->p1 * matrix.high_low;
    matrix.low_high = stay * rises + r->p1 * matrix.high_high;
    return matrix;
}

QS_INLINE void report(const qs_batch *batch, size_t first, const cubic *root)
{
    rates r = rates_at(batch, first);
    steady_state s = steady_state_of(&r, root->w);
    qs_vec p_empty = s.empty_low + s.empty_high;
    qs_vec jobs = (s.p_low * s.climb_low + s.p_high * s.climb_high) / r.drift;
    qs_store_metric(batch, MEAN_JOBS, first, jobs);
    qs_store_metric(batch, RESPONSE_TIME, first, jobs / qs_load_input(batch, ARRIVAL_RATE, first));
    qs_store_metric(batch, POWER, first,
                    qs_load_input(batch, IDLE_POWER, first) * p_empty +
                        qs_load_input(batch, LOW_POWER, first) * s.p_low +
                        qs_load_input(batch, HIGH_POWER, first) * s.p_high);
    qs_store_metric(batch, P_EMPTY, first, p_empty);
    qs_store_metric(batch, P_HIGH, first, s.p_high);
    if (batch->metrics[DECAY_RATE]) {
        rate_matrix m = rate_matrix_of(&r, &s);
        qs_store_metric(batch, DECAY_RATE, first,
                        qs_perron_root(m.low_low, m.low_high, m.high_low, m.high_high));
    }
    qs_vec status = qs_load(batch->status + first);
    qs_mask found = ~root->searching & (root->w > 0) & qs_is_finite(jobs);
    qs_store(batch->status + first,
             qs_status_where((status == (double)QS_OK) & ~found, QS_FAILED, status));
}

QS_INLINE void solve_vectors(const qs_batch *batch, size_t first, size_t count)
{
    cubic cubics[VECTORS];
    qs_mask any_ok = {0};
    for (size_t v = 0; v < count; v++) {
        size_t i = first + v * QS_LANES;
        rates r = rates_at(batch, i);
        qs_vec status = status_of(batch, i, &r);
        qs_store(batch->status + i, status);
        cubics[v] = cubic_of(&r, status == (double)QS_OK);
        any_ok |= cubics[v].searching;
    }
    if (qs_any(any_ok)) {
        find_roots(cubics, count);
        for (size_t v = 0; v < count; v++) {
            report(batch, first + v * QS_LANES, &cubics[v]);
        }
    }
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    (void)workspace;
    if (batch->count <= QS_LANES) {
        solve_vectors(batch, 0, 1);
        return;
    }
    size_t i = 0;
    for (; i + VECTORS * QS_LANES <= qs_padded(batch->count); i += VECTORS * QS_LANES) {
        solve_vectors(batch, i, VECTORS);
    }
    for (; i < batch->count; i += QS_BLOCK) {
        solve_vectors(batch, i, BLOCK_VECTORS);
    }
}

/* The M/M/1 queue of (42) and (43). */
static void solve_baseline(const qs_batch *batch, qs_workspace *workspace)
{
    (void)workspace;
    for (size_t i = 0; i < batch->count; i += QS_LANES) {
        qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, i);
        qs_vec mu = qs_load_input(batch, MU2, i);
        qs_store_metric(batch, BASELINE_JOBS, i, lambda / (mu - lambda));
        qs_store_metric(batch, BASELINE_POWER, i,
                        qs_load_input(batch, IDLE_POWER, i) * ((mu - lambda) / mu) +
                            qs_load_input(batch, HIGH_POWER, i) * (lambda / mu));
        qs_store(batch->status + i, qs_status_where(lambda >= mu, QS_UNSTABLE, qs_splat(QS_OK)));
    }
}

static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    (void)workspace;
    rates r = rates_at(batch, 0);
    cubic root = cubic_of(&r, r.drift > 0);
    find_roots(&root, 1);
    steady_state s = steady_state_of(&r, root.w);
    rate_matrix m = rate_matrix_of(&r, &s);
    double low = s.empty_low[0];
    double high = s.empty_high[0];
    qs_arrays_begin(out, "distribution", 0);
    for (size_t n = 0; n < QS_DISTRIBUTION_LIMIT; n++) {
        qs_arrays_push(out, low + high);
        double next_low = low * m.low_low[0] + high * m.high_low[0];
        high = low * m.low_high[0] + high * m.high_high[0];
        low = next_low;
        if (low * s.climb_low[0] + high * s.climb_high[0] < QS_DISTRIBUTION_TAIL * r.drift[0]) {
            return NULL;
        }
    }
    return QS_DISTRIBUTION_TOO_LONG;
}

const qs_model QS_ON_PATH(qs_model_switching) = {
    .name = "switching",
    .summary = "one server with two speeds, switched at random on arrivals and departures",
    .source = QS_GARIMELLA_RUMYANTSEV,
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "holding_weight * mean_jobs + energy_weight * power",
    .parts = {{solve},
              [BASELINE] = {solve_baseline, {"arrival_rate", "mu2", "idle_power", "high_power"}}},
    .distribution = distribution,
};
