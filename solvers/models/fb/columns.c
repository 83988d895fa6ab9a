/* fb's chain below level K, a column at a time, in O(K^2) where the paper's equations 28 to 30 take
 * O(K^6).
 *
 * Column j is the states with j background jobs. From the right it is entered only at (0, j), so a
 * cut gives that state, and a tridiagonal system, with the same pivots for every column, gives the
 * others. traffic.h stands in for the levels from K up. Nothing here subtracts. The one danger is
 * the range of a double, and a point that comes near it, as one with a zero speed does, is solved
 * again in extended precision. */
#include "solvers/grouping.h"
#include "solvers/models/fb/traffic.h"

enum { UNROLLED_LEVELS = 4 }; /* up to here, K is a constant and nothing is rescaled */

#define RESCALE_ABOVE 1e60
#define TOO_LARGE 1e250
#define TOO_SMALL 1e-200

typedef struct {
    block speed, relative; /* s_n, and s_n / s_max */
    block per_pivot, rise, fall;
    block served; /* in the latest column: probability times relative speed */
    block inflow;
    block mass;
    block top;  /* the state of level K - 1 in the column of this number */
    block draw; /* s_n^alpha */
} level;

/* Probabilities are not normalised until the end. */
typedef struct {
    block entry; /* the next column's state (0, j) */
    block foreground, background;
    block least; /* the least mass of a level that matters */
} progress;

/* ---- Speeds and pivots ---- */

QS_INLINE void read_speeds(level *at, size_t n, size_t levels, const qs_batch *batch, size_t first)
{
    const double *given = qs_member(batch, SPEEDS, n);
    if (given) {
        EACH_WAY(w)
        {
            at->speed[w] = qs_load(given + first + w * QS_LANES);
        }
        return;
    }
    EACH_WAY(w)
    {
        qs_vec idle = qs_load_input(batch, S0, first + w * QS_LANES);
        qs_vec top = qs_load_input(batch, S_MAX, first + w * QS_LANES);
        at->speed[w] = idle + (top - idle) * ((double)n / (double)levels);
    }
}

/* A pivot is the rate of service at a level, plus that of arrivals which leave the column before
 * they come back to it. */
QS_INLINE void find_pivots(level *all, size_t levels, const traffic *offered, const term *terms)
{
    block escape;
    EACH_WAY(w)
    {
        escape[w] = offered->q[w] * terms[0].above[w];
    }
    for (size_t n = levels - 1; n > 0; n--) {
        EACH_WAY(w)
        {
            qs_vec relative = all[n].relative[w] = all[n].speed[w] * offered->per_speed[w];
            qs_vec per_pivot = all[n].per_pivot[w] = 1 / (relative + escape[w]);
            all[n].rise[w] = offered->arrivals[w] * per_pivot;
            all[n].fall[w] = offered->leaving[w] * relative * per_pivot;
            escape[w] = (offered->q[w] * relative + escape[w]) * all[n].rise[w];
        }
    }
}

/* ---- One column ---- */

/* Carries what enters column j > 0 from the left down to each level. */
QS_INLINE void descend(level *all, size_t levels, size_t j, const traffic *offered,
                       const term *terms)
{
    block carried;
    EACH_WAY(w)
    {
        carried[w] = terms[j].ladder[w] * all[0].top[w];
    }
    for (size_t k = 1; k < j; k++) {
        EACH_WAY(w)
        {
            carried[w] += terms[j - k].ladder[w] * all[k].top[w];
        }
    }
    EACH_WAY(w)
    {
        carried[w] *= offered->leaving[w];
    }
    for (size_t n = levels - 1; n > j; n--) {
        EACH_WAY(w)
        {
            qs_vec inflow = offered->q[w] * all[n].served[w] + carried[w];
            all[n].inflow[w] = inflow * all[n].per_pivot[w];
            carried[w] = inflow * all[n].fall[w];
        }
    }
}

/* Finds the states of column j, and the rate at which first phases end in them. */
QS_INLINE void ascend(level *all, size_t levels, size_t j, bool leftmost, bool by_queue,
                      progress *sums, block ending)
{
    block state;
    EACH_WAY(w)
    {
        state[w] = sums->entry[w];
        all[j].mass[w] = leftmost ? state[w] : all[j].mass[w] + state[w];
        if (by_queue) {
            sums->background[w] += (double)j * state[w];
        }
        ending[w] = -(qs_vec){0}; /* adding to -0 folds away */
    }
    for (size_t n = j + 1; n < levels; n++) {
        EACH_WAY(w)
        {
            state[w] *= all[n].rise[w];
            if (!leftmost) {
                state[w] += all[n].inflow[w];
            }
            all[n].mass[w] = leftmost ? state[w] : all[n].mass[w] + state[w];
            ending[w] += all[n].served[w] = all[n].relative[w] * state[w];
            if (by_queue) {
                sums->foreground[w] += (double)(n - j) * state[w];
                sums->background[w] += (double)j * state[w];
            }
        }
    }
    EACH_WAY(w)
    {
        all[j].top[w] = state[w];
    }
}

/* As many jobs leave the background from (0, j + 1) as join it from column j. */
QS_INLINE void cut(const level *all, size_t j, const traffic *offered, const term *terms,
                   block ending, progress *sums)
{
    for (size_t k = 0; k <= j; k++) {
        EACH_WAY(w)
        {
            ending[w] += terms[j - k].above[w] * all[k].top[w];
        }
    }
    EACH_WAY(w)
    {
        sums->entry[w] = ending[w] * (offered->second_work[w] / all[j + 1].relative[w]);
    }
}

/* ---- The range of a double ---- */

QS_INLINE void rescale(level *all, size_t levels, size_t j, progress *sums)
{
    EACH_WAY(w)
    {
        qs_mask large = sums->entry[w] > RESCALE_ABOVE;
        if (!qs_any(large)) {
            continue;
        }
        qs_vec factor = qs_select(large, 1 / sums->entry[w], qs_splat(1));
        sums->entry[w] *= factor;
        sums->foreground[w] *= factor;
        sums->background[w] *= factor;
        for (size_t n = 0; n < levels; n++) {
            all[n].mass[w] *= factor;
            (n <= j ? all[n].top : all[n].served)[w] *= factor;
        }
    }
}

/* Level j > 0 is complete after column j. If its mass has nearly underflowed, that matters only
 * if a later level is overloaded, since the probability may then gather beyond the gap. With few
 * levels it is too rare to be worth the distinction. */
QS_INLINE void watch_level(const level *at, bool few, const traffic *offered, block lowest,
                           progress *sums)
{
    EACH_WAY(w)
    {
        lowest[w] = qs_min(at->mass[w], lowest[w]);
        sums->least[w] =
            few ? lowest[w]
                : qs_select(at->relative[w] < offered->load[w], lowest[w], sums->least[w]);
    }
}

QS_INLINE void solve_columns(level *all, size_t levels, bool by_queue, const traffic *offered,
                             const term *terms, progress *sums)
{
    bool few = levels <= UNROLLED_LEVELS;
    block ending, lowest;
    EACH_WAY(w)
    {
        sums->entry[w] = sums->least[w] = lowest[w] = qs_splat(1);
        sums->foreground[w] = sums->background[w] = (qs_vec){0};
    }
    ascend(all, levels, 0, true, by_queue, sums, ending);
#pragma GCC unroll 3
    for (size_t j = 1; j < levels; j++) {
        cut(all, j - 1, offered, terms, ending, sums);
        if (!few) {
            rescale(all, levels, j - 1, sums);
        }
        descend(all, levels, j, offered, terms);
        ascend(all, levels, j, false, by_queue, sums, ending);
        watch_level(&all[j], few, offered, lowest, sums);
    }
}

/* ---- Metrics ---- */

/* The block of points in hand. `all` has K + 1 levels, of which the last has only `draw`. */
typedef struct {
    const qs_batch *batch;
    size_t first, levels;
    bool squares; /* the power exponent is 2 throughout */
} position;

QS_INLINE void raise_to_power(block draw, const double *speeds, const position *at)
{
    EACH_WAY(w)
    {
        draw[w] = qs_pow(qs_load(speeds + w * QS_LANES),
                         qs_load_input(at->batch, POWER_EXPONENT, at->first + w * QS_LANES));
    }
}

QS_INLINE void find_draws(level *all, const position *at)
{
    const qs_batch *batch = at->batch;
    bool renew = at->first == 0 || !qs_is_uniform(batch, POWER_EXPONENT);
    bool ends_vary = !qs_is_uniform(batch, S0) || !qs_is_uniform(batch, S_MAX);
    if (renew || ends_vary) {
        raise_to_power(all[0].draw, qs_values(batch, S0) + at->first, at);
        raise_to_power(all[at->levels].draw, qs_values(batch, S_MAX) + at->first, at);
    }
    for (size_t n = 1; !at->squares && n < at->levels; n++) {
        if (renew || (qs_member(batch, SPEEDS, n) ? !batch->inputs[SPEEDS].columns[n - 1].uniform
                                                  : ends_vary)) {
            raise_to_power(all[n].draw, (const double *)all[n].speed, at);
        }
    }
}

/* Returns the lanes whose results can be trusted. */
QS_INLINE qs_mask report(const level *all, const position *at, bool by_queue,
                         const traffic *offered, const term *terms, const progress *sums, size_t w)
{
    size_t levels = at->levels;
    qs_vec top_mass = -(qs_vec){0};
    qs_vec jobs = top_mass;
    qs_vec foreground = sums->foreground[w];
    qs_vec background = sums->background[w];
    qs_vec total = all[0].mass[w];
    qs_vec power = total * all[0].draw[w];
    for (size_t n = 0; n < levels; n++) {
        const term *weights = &terms[levels - 1 - n];
        top_mass += weights->mass[w] * all[n].top[w];
        jobs += weights->jobs[w] * all[n].top[w];
        foreground += weights->foreground[w] * all[n].top[w];
        background += weights->background[w] * all[n].top[w];
        if (n > 0) {
            total += all[n].mass[w];
            jobs += (double)n * all[n].mass[w];
            power +=
                all[n].mass[w] * (at->squares ? all[n].speed[w] * all[n].speed[w] : all[n].draw[w]);
        }
    }
    qs_vec scale = 1 / (total + top_mass);
    power += top_mass * all[levels].draw[w];
    const qs_batch *batch = at->batch;
    size_t first = at->first + w * QS_LANES;
    qs_store_metric(batch, MEAN_JOBS, first, jobs * scale);
    qs_store_metric(batch, RESPONSE_TIME, first, jobs * scale * offered->per_arrival[w]);
    qs_store_metric(batch, POWER, first, qs_nan_if_infinite(power * scale));
    qs_store_metric(batch, P_EMPTY, first, all[0].mass[w] * scale);
    if (by_queue) {
        qs_store_metric(batch, MEAN_FOREGROUND, first, foreground * scale);
        qs_store_metric(batch, MEAN_BACKGROUND, first, background * scale);
    }
    qs_store(batch->status + first, offered->status[w]);
    return (jobs < TOO_LARGE) & (sums->least[w] > TOO_SMALL);
}

static void solve_again(const qs_batch *batch, size_t first, unsigned trusted,
                        qs_workspace *workspace)
{
    for (size_t i = first; i < first + QS_BLOCK && i < batch->count; i++, trusted >>= 1) {
        if (!(trusted & 1) && batch->status[i] == QS_OK) {
            QS_ON_PATH(qs_fb_solve_extended)(batch, i, workspace);
        }
    }
}

/* ---- Batches ---- */

QS_INLINE void solve_blocks(const qs_batch *batch, size_t levels, bool by_queue, level *all,
                            term *terms, qs_workspace *workspace)
{
    bool one_traffic = qs_is_uniform(batch, ARRIVAL_RATE) && qs_is_uniform(batch, MU1) &&
                       qs_is_uniform(batch, MU2) && qs_is_uniform(batch, Q) &&
                       qs_is_uniform(batch, S_MAX);
    position at = {batch, 0, levels,
                   qs_is_uniform(batch, POWER_EXPONENT) &&
                       qs_values(batch, POWER_EXPONENT)[0] == 2};
    traffic offered;
    prepare_traffic(&offered, terms, levels, batch, 0);
    for (; at.first < batch->count; at.first += QS_BLOCK) {
        if (at.first > 0 && !one_traffic) {
            prepare_traffic(&offered, terms, levels, batch, at.first);
        }
        for (size_t n = 1; n < levels; n++) {
            read_speeds(&all[n], n, levels, batch, at.first);
        }
        if (batch->metrics[POWER]) {
            find_draws(all, &at);
        }
        progress sums;
        find_pivots(all, levels, &offered, terms);
        solve_columns(all, levels, by_queue, &offered, terms, &sums);
        unsigned trusted = 0;
        EACH_WAY(w)
        {
            trusted |= qs_lane_bits(report(all, &at, by_queue, &offered, terms, &sums, w))
                       << (w * QS_LANES);
        }
        if (trusted != (1U << QS_BLOCK) - 1) {
            solve_again(batch, at.first, trusted, workspace);
        }
    }
}

QS_INLINE void solve_levels(const qs_batch *batch, size_t levels, level *all, term *terms,
                            qs_workspace *workspace)
{
    if (batch->metrics[MEAN_FOREGROUND] || batch->metrics[MEAN_BACKGROUND]) {
        solve_blocks(batch, levels, true, all, terms, workspace);
    } else {
        solve_blocks(batch, levels, false, all, terms, workspace);
    }
}

void QS_ON_PATH(qs_fb_solve_columns)(const qs_batch *batch, qs_workspace *workspace)
{
    size_t levels = (size_t)qs_values(batch, LEVELS)[0];
    level *all = qs_workspace_area(workspace, 0, (levels + 1) * (sizeof(level) + sizeof(term)));
    if (!all) {
        qs_fail_batch(batch);
        return;
    }
    term *terms = (term *)(all + levels + 1);
    switch (levels) {
    case 3:
        solve_levels(batch, 3, all, terms, workspace);
        break;
    default:
        solve_levels(batch, levels, all, terms, workspace);
    }
}
