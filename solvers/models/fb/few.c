/* fb for K <= 3: the recursion of many.c written out, and multiplied through by its divisors.
 *
 * Each state is then a polynomial in the speeds with positive coefficients. So a point takes one
 * division, and a zero speed is not special: the states that it makes transient come out as 0. */
#include "solvers/models/fb/traffic.h"

/* Within these bounds nothing overflows, and what underflows does not count. */
#define FASTEST 1e20
#define LEAST_MASS 1e-100

/* The states below level K, as state[n][j], and the fastest pivot that went into them. */
typedef struct {
    qs_vec state[QS_FB_FEW_LEVELS][QS_FB_FEW_LEVELS];
    qs_vec pace;
} triangle;

/* The coefficients, with v for term 0 of U. */
typedef struct {
    qs_vec r, q, v, second_work;
    qs_vec escape;  /* q v: the rate of arrivals at level K - 1 that leave their column */
    qs_vec carried; /* (1 - q) R_1 */
    qs_vec r_squared, r_second_work, r_squared_above;
} factors;

QS_INLINE factors factors_of(const traffic *offered, const term *terms, size_t levels, size_t w)
{
    qs_vec r = offered->arrivals[w];
    qs_vec v = terms[0].above[w];
    const term *next = &terms[levels > 1];
    return (factors){.r = r,
                     .q = offered->q[w],
                     .v = v,
                     .second_work = offered->second_work[w],
                     .escape = offered->q[w] * v,
                     .carried = offered->leaving[w] * next->ladder[w],
                     .r_squared = r * r,
                     .r_second_work = r * offered->second_work[w],
                     .r_squared_above = r * r * next->above[w]};
}

QS_INLINE triangle two_levels(const factors *f, qs_vec s1)
{
    qs_vec pivot = s1 + f->escape;
    return (triangle){{{s1 * pivot}, {f->r * s1, f->r_second_work * (s1 + f->v)}}, pivot};
}

/* Column 0 is found first without the factor s1 s2 pivot, and column 1 without s2. */
QS_INLINE triangle three_levels(const factors *f, qs_vec s1, qs_vec s2)
{
    qs_vec pivot = s2 + f->escape;
    qs_vec served = s1 * pivot;
    qs_vec ending = s2 + f->v;
    qs_vec demoted = f->q * s2;
    qs_vec empty = served + f->r * (demoted + f->escape);
    qs_vec entry = f->r_second_work * (served + f->r * ending);
    qs_vec top = f->r * entry + f->r_squared * s1 * (demoted + f->carried);
    qs_vec last = f->second_work * ending * top + f->second_work * f->r_squared_above * served;
    qs_vec common = served * s2;
    qs_vec rest = s2 * pivot;
    return (triangle){{{empty * common},
                       {f->r * served * rest, entry * rest},
                       {f->r_squared * common, top * s2, last}},
                      s1 + pivot};
}

QS_INLINE qs_fb_sums add_up(const triangle *below, size_t levels, const term *terms,
                            const qs_fb_gear *gears, size_t first, size_t w)
{
    const qs_vec nothing = -(qs_vec){0}; /* adding -0, unlike 0, folds away */
    qs_fb_sums sums = {nothing, below->state[0][0], nothing, nothing, nothing, nothing};
    qs_vec top_mass = nothing;
    for (size_t n = 0; n < levels; n++) {
        qs_vec mass = nothing;
        for (size_t j = 0; j <= n; j++) {
            mass += below->state[n][j];
            sums.foreground += (double)(n - j) * below->state[n][j];
            sums.background += (double)j * below->state[n][j];
        }
        sums.mass += mass;
        sums.jobs += n > 0 ? (double)n * mass : nothing;
        sums.power += mass * qs_fb_load(gears[n].draw, first);
    }
    for (size_t j = 0; j < levels; j++) {
        const term *weights = &terms[levels - 1 - j];
        qs_vec top = below->state[levels - 1][j];
        top_mass += weights->mass[w] * top;
        sums.jobs += weights->jobs[w] * top;
        sums.foreground += weights->foreground[w] * top;
        sums.background += weights->background[w] * top;
    }
    sums.mass += top_mass;
    sums.power += top_mass * qs_fb_load(gears[levels].draw, first);
    return sums;
}

QS_INLINE triangle solve_triangle(const factors *f, size_t levels, const qs_fb_gear *gears,
                                  qs_vec per_speed, size_t first)
{
    if (levels == 1) {
        return (triangle){{{qs_splat(1)}}};
    }
    qs_vec s1 = qs_fb_load(gears[1].speed, first) * per_speed;
    return levels == 2 ? two_levels(f, s1)
                       : three_levels(f, s1, qs_fb_load(gears[2].speed, first) * per_speed);
}

QS_INLINE void solve_blocks(const qs_batch *batch, size_t levels, const qs_fb_gear *gears,
                            bool extras, qs_workspace *workspace)
{
    size_t span = traffic_span(batch);
    for (size_t start = 0; start < batch->count; start += span) {
        traffic offered;
        term terms[QS_FB_FEW_LEVELS];
        prepare_traffic(&offered, terms, levels, batch, start);
        factors by_way[WAYS];
        EACH_WAY(w)
        {
            by_way[w] = factors_of(&offered, terms, levels, w);
        }
        for (size_t first = start; first < start + span; first += QS_BLOCK) {
            unsigned trusted = 0;
            EACH_WAY(w)
            {
                size_t at = first + w * QS_LANES;
                triangle below =
                    solve_triangle(&by_way[w], levels, gears, offered.per_speed[w], at);
                qs_fb_sums sums = add_up(&below, levels, terms, gears, at, w);
                qs_fb_report(batch, at, &sums, offered.per_arrival[w], extras);
                qs_store(batch->status + at, offered.status[w]);
                trusted |= qs_lane_bits((below.pace < FASTEST) & (sums.mass > LEAST_MASS))
                           << (w * QS_LANES);
            }
            if (trusted != QS_FB_ALL_TRUSTED) {
                QS_ON_PATH(qs_fb_solve_again)(batch, first, trusted, workspace);
            }
        }
    }
}

QS_INLINE void solve_levels(const qs_batch *batch, size_t levels, const qs_fb_gear *gears,
                            qs_workspace *workspace)
{
    if (qs_fb_wants_extras(batch)) {
        solve_blocks(batch, levels, gears, true, workspace);
    } else {
        solve_blocks(batch, levels, gears, false, workspace);
    }
}

void QS_ON_PATH(qs_fb_solve_few)(const qs_batch *batch, const qs_fb_gear *gears,
                                 qs_workspace *workspace)
{
    double levels = qs_values(batch, LEVELS)[0];
    if (levels == 1) {
        solve_levels(batch, 1, gears, workspace);
    } else if (levels == 2) {
        solve_levels(batch, 2, gears, workspace);
    } else {
        solve_levels(batch, 3, gears, workspace);
    }
}
