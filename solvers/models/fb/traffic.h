/* The part of fb's solution that the speeds below level K do not change.
 *
 * Time is in units of a first phase at top speed, in which r jobs arrive. From level K - 1 upwards,
 * each level is the one below it convolved over j with the power series R that solves
 * R (1 + r - q z - (1 - q) R) = r. It takes the place of the paper's y1, as speeds change along
 * the diagonals i + j = n. With U = R / (1 - R), the series U, U^2 and U^3 give the mass of a
 * column above level K - 1 and its first two binomial moments; the region j >= K follows from those
 * by drift identities. So every sum over the levels from K up is linear in the states of level K -
 * 1, with positive weights. */
#ifndef QS_FB_TRAFFIC_H
#define QS_FB_TRAFFIC_H

#include "solvers/models/common.h"
#include "solvers/models/fb/fb.h"

/* The recurrences are long chains of dependent steps, so several vectors take each
 * step together. */
enum { WAYS = QS_BLOCK / QS_LANES };
typedef qs_vec block[WAYS];
#define EACH_WAY(w) for (size_t w = 0; (w) < WAYS; (w)++)

typedef struct {
    block arrivals;    /* r */
    block q, leaving;  /* q and 1 - q */
    block second_work; /* the mean work of a job's second phase, if any */
    block load, status;
    block per_speed, per_arrival; /* 1 / s_max and 1 / lambda */
} traffic;

typedef struct {
    block ladder, above, first, second; /* a coefficient of R, U, U^2 and U^3 */
    /* What a unit of probability at level K - 1, with this many foreground jobs, adds above it. */
    block mass, foreground, background, jobs;
} term;

/* Also gives term 0 of each series, with NaN for rates that are too extreme for doubles, and the
 * reciprocal of the root of R's discriminant. */
QS_INLINE void read_traffic(traffic *offered, term *lowest, block per_root, const qs_batch *batch,
                            size_t first)
{
    EACH_WAY(w)
    {
        size_t at = first + w * QS_LANES;
        qs_coxian job = qs_fb_job(batch, at);
        qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, at);
        qs_vec r = offered->arrivals[w] = lambda * job.time[0];
        qs_vec q = offered->q[w] = job.onward[0];
        offered->leaving[w] = 1 - q;
        offered->second_work[w] = q * job.time[1] / job.time[0];
        offered->load[w] = lambda * qs_coxian_mean(&job, 2);
        offered->status[w] = qs_status_at_load(offered->load[w]);
        offered->per_speed[w] = 1 / qs_load_input(batch, S_MAX, at);
        offered->per_arrival[w] = 1 / lambda;
        qs_mask moderate = (r > 1e-50) & (lambda > 1e-200) & (lambda < 1e200);
        qs_vec root = qs_sqrt((1 - r) * (1 - r) + 4 * r * q);
        per_root[w] = 1 / root;
        lowest->ladder[w] = 2 * r / (1 + r + root);
        qs_vec v = lowest->above[w] = qs_select(moderate, 2 * r / (1 - r + root), qs_splat(NAN));
        lowest->first[w] = v * v;
        lowest->second[w] = v * v * v;
    }
}

/* Term k >= 1 of each series. */
QS_INLINE void extend_series(term *terms, size_t k, const traffic *offered, const block per_root)
{
    term *next = &terms[k];
    block square = {0};
    block above = {0};
    for (size_t l = 1; l < k; l++) {
        EACH_WAY(w)
        {
            square[w] += terms[l].ladder[w] * terms[k - l].ladder[w];
            above[w] += terms[l].ladder[w] * terms[k - l].above[w];
        }
    }
    block first, second;
    EACH_WAY(w)
    {
        qs_vec v = terms[0].above[w];
        next->ladder[w] =
            (offered->q[w] * terms[k - 1].ladder[w] + offered->leaving[w] * square[w]) *
            per_root[w];
        next->above[w] = (1 + v) * ((1 + v) * next->ladder[w] + above[w]);
        first[w] = 2 * v * next->above[w];
        second[w] = next->above[w] * terms[0].first[w];
    }
    for (size_t l = 1; l < k; l++) {
        EACH_WAY(w)
        {
            first[w] += terms[l].above[w] * terms[k - l].above[w];
            second[w] += terms[l].above[w] * terms[k - l].first[w];
        }
    }
    EACH_WAY(w)
    {
        next->first[w] = first[w];
        next->second[w] = second[w] + terms[0].above[w] * first[w];
    }
}

QS_INLINE void weigh_top_level(term *terms, size_t levels, const traffic *offered, size_t w)
{
    qs_vec r = offered->arrivals[w];
    qs_vec q = offered->q[w];
    qs_vec second_work = offered->second_work[w];
    qs_vec work = 1 + second_work;
    qs_vec per_slack = 1 / (1 - offered->load[w]);
    qs_vec per_foreground_slack = 1 / (1 - r);
    /* Sums over the columns j < K; "far" is the region j >= K. */
    qs_vec mass = {0};
    qs_vec foreground = {0};
    qs_vec moved = {0};
    for (size_t i = 0; i < levels; i++) {
        term *at = &terms[i];
        mass += at->above[w];
        foreground += mass + at->first[w];
        moved += (double)i * at->above[w];
        qs_vec entering = q * at->first[w];
        qs_vec pairs = q * at->second[w];
        qs_vec far_mass = (work * entering + second_work * at->above[w]) * per_slack;
        qs_vec far_foreground = (r * far_mass + entering + pairs) * per_foreground_slack;
        qs_vec far_excess = (work * (q * (r * far_foreground + pairs) + entering) +
                             second_work * (r * far_mass + entering + at->above[w])) *
                            per_slack;
        at->mass[w] = mass + far_mass;
        at->foreground[w] = foreground + far_foreground;
        at->background[w] =
            (double)(levels - 1 - i) * mass + moved + (double)(levels - 1) * far_mass + far_excess;
        at->jobs[w] = at->foreground[w] + at->background[w];
    }
}

/* How many points one call of prepare_traffic serves. */
QS_INLINE size_t traffic_span(const qs_batch *batch)
{
    bool uniform = qs_are_uniform(batch, ARRIVAL_RATE, Q) && qs_is_uniform(batch, S_MAX);
    return uniform ? batch->count : QS_BLOCK;
}

/* Fills `offered` and a term a level, for the block of points from `first`. */
QS_INLINE void prepare_traffic(traffic *offered, term *terms, size_t levels, const qs_batch *batch,
                               size_t first)
{
    block per_root;
    read_traffic(offered, terms, per_root, batch, first);
    for (size_t k = 1; k < levels; k++) {
        extend_series(terms, k, offered, per_root);
    }
    EACH_WAY(w)
    {
        weigh_top_level(terms, levels, offered, w);
    }
}

#endif
