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

#define RESCALE_ABOVE 1e60
#define TOO_LARGE 1e250
#define TOO_SMALL 1e-200

typedef struct {
    block relative; /* s_n / s_max */
    block per_pivot, rise, fall;
    block served; /* in the latest column: probability times relative speed */
    block inflow;
    block mass;
    block top; /* the state of level K - 1 in the column of this number */
} level;

/* Probabilities are not normalised until the end. */
typedef struct {
    block entry; /* the next column's state (0, j) */
    block foreground, background;
    block least; /* the least mass of a level that matters */
} progress;

/* A pivot is the rate of service at a level, plus that of arrivals which leave the column before
 * they come back to it. */
QS_INLINE void find_pivots(level *all, size_t levels, const traffic *offered, const term *terms,
                           const qs_fb_gear *gears, size_t first)
{
    block escape;
    EACH_WAY(w)
    {
        escape[w] = offered->q[w] * terms[0].above[w];
    }
    for (size_t n = levels - 1; n > 0; n--) {
        EACH_WAY(w)
        {
            qs_vec relative = all[n].relative[w] =
                qs_fb_load(gears[n].speed, first + w * QS_LANES) * offered->per_speed[w];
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
QS_INLINE void ascend(level *all, size_t levels, size_t j, bool leftmost, bool extras,
                      progress *sums, block ending)
{
    block state;
    EACH_WAY(w)
    {
        state[w] = sums->entry[w];
        all[j].mass[w] = leftmost ? state[w] : all[j].mass[w] + state[w];
        if (extras) {
            sums->background[w] += (double)j * state[w];
        }
        ending[w] = (qs_vec){0};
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
            if (extras) {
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
 * if a later level is overloaded, since the probability may then gather beyond the gap. */
QS_INLINE void watch_level(const level *at, const traffic *offered, block lowest, progress *sums)
{
    EACH_WAY(w)
    {
        lowest[w] = qs_min(at->mass[w], lowest[w]);
        sums->least[w] = qs_select(at->relative[w] < offered->load[w], lowest[w], sums->least[w]);
    }
}

QS_INLINE void solve_columns(level *all, size_t levels, bool extras, const traffic *offered,
                             const term *terms, progress *sums)
{
    block ending, lowest;
    EACH_WAY(w)
    {
        sums->entry[w] = sums->least[w] = lowest[w] = qs_splat(1);
        sums->foreground[w] = sums->background[w] = (qs_vec){0};
    }
    ascend(all, levels, 0, true, extras, sums, ending);
    for (size_t j = 1; j < levels; j++) {
        cut(all, j - 1, offered, terms, ending, sums);
        rescale(all, levels, j - 1, sums);
        descend(all, levels, j, offered, terms);
        ascend(all, levels, j, false, extras, sums, ending);
        watch_level(&all[j], offered, lowest, sums);
    }
}

/* ---- Batches ---- */

QS_INLINE qs_fb_sums add_up(const level *all, size_t levels, const term *terms,
                            const progress *below, const qs_fb_gear *gears, size_t first, size_t w)
{
    qs_fb_sums sums = {.empty = all[0].mass[w],
                       .foreground = below->foreground[w],
                       .background = below->background[w]};
    qs_vec top_mass = {0};
    for (size_t n = 0; n < levels; n++) {
        const term *weights = &terms[levels - 1 - n];
        qs_vec top = all[n].top[w];
        top_mass += weights->mass[w] * top;
        sums.mass += all[n].mass[w];
        sums.jobs += (double)n * all[n].mass[w] + weights->jobs[w] * top;
        sums.foreground += weights->foreground[w] * top;
        sums.background += weights->background[w] * top;
        sums.power += all[n].mass[w] * qs_fb_load(gears[n].draw, first);
    }
    sums.mass += top_mass;
    sums.power += top_mass * qs_fb_load(gears[levels].draw, first);
    return sums;
}

QS_INLINE void solve_blocks(const qs_batch *batch, const qs_fb_gear *gears, bool extras,
                            qs_workspace *workspace)
{
    size_t levels = (size_t)qs_values(batch, LEVELS)[0];
    level *all = qs_workspace_area(workspace, KERNEL_AREA, levels * (sizeof(level) + sizeof(term)));
    if (!all) {
        qs_fail_batch(batch);
        return;
    }
    term *terms = (term *)(all + levels);
    size_t span = traffic_span(batch);
    for (size_t start = 0; start < batch->count; start += span) {
        traffic offered;
        prepare_traffic(&offered, terms, levels, batch, start);
        for (size_t first = start; first < start + span; first += QS_BLOCK) {
            progress below;
            find_pivots(all, levels, &offered, terms, gears, first);
            solve_columns(all, levels, extras, &offered, terms, &below);
            unsigned trusted = 0;
            EACH_WAY(w)
            {
                size_t at = first + w * QS_LANES;
                qs_fb_sums sums = add_up(all, levels, terms, &below, gears, at, w);
                qs_fb_report(batch, at, &sums, offered.per_arrival[w], extras);
                qs_store(batch->status + at, offered.status[w]);
                trusted |= qs_lane_bits((sums.jobs < TOO_LARGE) & (below.least[w] > TOO_SMALL))
                           << (w * QS_LANES);
            }
            if (trusted != QS_FB_ALL_TRUSTED) {
                QS_ON_PATH(qs_fb_solve_again)(batch, first, trusted, workspace);
            }
        }
    }
}

void QS_ON_PATH(qs_fb_solve_many)(const qs_batch *batch, const qs_fb_gear *gears,
                                  qs_workspace *workspace)
{
    if (qs_fb_wants_extras(batch)) {
        solve_blocks(batch, gears, true, workspace);
    } else {
        solve_blocks(batch, gears, false, workspace);
    }
}
