/* Climbs the ladder of ladder.h.
 *
 * An episode of rung j is a walk on the states (c, b): c jobs above size j, b of size j, and none
 * smaller. From each, an arrival launches an episode of rung j - 1 on top of all c + b jobs, and
 * the end of a task launches one on top of all but one. The walk ends at b = 0, or is lost once c
 * >= K - 1. Its mean times come from GTH elimination, which never subtracts. */
#include "solvers/models/srpt/ladder.h"

enum { MOST_STATES = MOST_LEVELS * (MOST_LEVELS + 1) / 2 };

typedef struct {
    rung at;
    qs_vec rates[MOST_STATES][MOST_STATES];
    qs_vec stay[MOST_STATES]; /* 1 / the rate out, once the earlier states are eliminated */
    tally steps[MOST_LEVELS]; /* by c + b: what a unit of time in a state brings with it */
} ladder;

/* By rising c and falling b, so that no step back leaves its c. (K - 1, 0) stands for lost. */
QS_INLINE size_t state_of(size_t levels, size_t c, size_t b)
{
    return (c + 1) * levels - c * (c + 1) / 2 - 1 - b;
}

static void begin(ladder *l, const point_group *group, double noise)
{
    l->at.noise = noise;
    l->at.group = group;
    for (size_t n = 0; n < group->levels; n++) {
        episode *by_arrival = &l->at.episodes[BY_ARRIVAL][n];
        episode *by_job = &l->at.episodes[BY_JOB][n];
        memset(by_arrival, 0, offsetof(episode, visits));
        memset(by_job, 0, offsetof(episode, visits));
        *(n + 2 < group->levels ? &by_arrival->ends_with[1] : &by_arrival->overflows) =
            group->lambda;
        by_job->ends_with[0] = qs_splat(1);
    }
}

QS_INLINE void move_to_size(rung *at, size_t levels, size_t size)
{
    at->size = size;
    at->row = &at->group->sizes->at[size];
    at->split[0][0] = 1;
    for (size_t a = 1; a < levels; a++) {
        for (size_t i = 0; i <= a; i++) {
            at->split[a][i] = (i < a ? at->row->stops * at->split[a - 1][i] : 0) +
                              (i > 0 ? at->row->lasts * at->split[a - 1][i - 1] : 0);
        }
    }
}

/* ---- The way back from the top rate ---- */

/* The paper's (17) keeps only the mean of the tasks beyond K - 1 jobs. For any K, that leaves the
 * exact returns to first order in theta, and a root that is a ratio of two linear terms. */
QS_INLINE void approximate_returns(rung *at, size_t levels)
{
    const point_group *group = at->group;
    qs_vec arrivals = group->lambda * at->row->above;
    qs_vec spare = group->slack + group->lambda * at->row->excess;
    qs_vec stretch = 1 / (spare + (double)at->size * arrivals);
    series theta = {{arrivals * stretch}};
    for (size_t k = 1; k + 1 < levels; k++) {
        theta.at[k] =
            theta.at[k - 1] * (k == 1 ? -spare * stretch : (double)at->size * theta.at[0]);
    }
    return_from_top(at, levels, &theta);
    for (size_t n = 0; n + 1 < levels; n++) {
        const double *split = at->split[levels - 1 - n];
        for (size_t kind = 0; kind < KINDS; kind++) {
            episode *e = &at->episodes[kind][n];
            for (size_t k = 0; k + 1 < levels; k++) {
                qs_vec by_task = qs_splat(0);
                for (size_t i = 0; i <= k; i++) {
                    by_task += split[i] * theta.at[k - i];
                }
                e->returns.at[k] = e->overflows * split[k] - e->queued * by_task;
            }
            qs_vec deficit = e->overflows * any_above(at, levels - 1 - n, 0) +
                             e->queued * split[0] * theta.at[0];
            find_losses(e, levels - 1, deficit, at->noise * deficit);
        }
    }
}

/* ---- The walk ---- */

/* Adds to `to` where an episode on top of (c, b) leads. */
QS_INLINE void launch(const ladder *l, size_t levels, size_t kind, size_t c, size_t b, qs_vec rate,
                      qs_vec *to)
{
    size_t n = c + b;
    const episode *e = &l->at.episodes[kind][n];
    for (size_t a = 0; n + a + 1 < levels; a++) {
        qs_vec mass = rate * e->ends_with[a];
        for (size_t i = 0; i <= a; i++) {
            to[state_of(levels, c + i, b + a - i)] += l->at.split[a][i] * mass;
        }
    }
    for (size_t k = 0; c + k + 1 < levels; k++) {
        to[state_of(levels, c + k, levels - 1 - c - k)] += rate * e->returns.at[k];
    }
    to[state_of(levels, levels - 1, 0)] += rate * e->losses.at[levels - 2 - c];
}

QS_INLINE qs_vec *fill_rates(ladder *l, size_t levels, size_t c, size_t b)
{
    qs_vec *row = l->rates[state_of(levels, c, b)];
    for (size_t s = state_of(levels, c, levels - 1 - c); s <= state_of(levels, levels - 1, 0);
         s++) {
        row[s] = qs_splat(0);
    }
    launch(l, levels, BY_ARRIVAL, c, b, qs_splat(1), row);
    if (b > 0) {
        launch(l, levels, BY_JOB, c, b - 1, l->at.group->rate[c + b], row);
    }
    return row;
}

/* Leaves in each row the rates to later states. That of (c, 0) is where an arrival leads. */
QS_INLINE void eliminate(ladder *l, size_t levels)
{
    size_t lost = state_of(levels, levels - 1, 0);
    for (size_t c = 0; c + 1 < levels; c++) {
        size_t end = state_of(levels, c, 0);
        for (size_t b = 0; c + b < levels; b++) {
            fill_rates(l, levels, c, b);
        }
        for (size_t s = state_of(levels, c, levels - 1 - c); s < end; s++) {
            qs_vec out = qs_splat(0);
            for (size_t t = s + 1; t <= lost; t++) {
                out += l->rates[s][t];
            }
            l->stay[s] = 1 / out;
            for (size_t r = s + 1; r < end; r++) {
                l->rates[r][s] *= l->stay[s];
                for (size_t t = s + 1; t <= lost; t++) {
                    l->rates[r][t] += l->rates[r][s] * l->rates[s][t];
                }
            }
        }
    }
}

/* Follows `mass`, by state, to its end. */
QS_INLINE void walk(const ladder *l, size_t levels, size_t n, qs_vec *mass, episode *e)
{
    size_t lost = state_of(levels, levels - 1, 0);
    for (size_t c = n; c + 1 < levels; c++) {
        size_t end = state_of(levels, c, 0);
        for (size_t b = levels - 1 - c; b > 0; b--) {
            qs_vec time = e->visits[c][b] = mass[end - b] * l->stay[end - b];
            for (size_t t = end - b + 1; t <= lost; t++) {
                mass[t] += time * l->rates[end - b][t];
            }
        }
        for (size_t b = 2; c + b < levels; b++) {
            for (size_t lower = 1; lower < b; lower++) {
                e->visits[c][b] += e->visits[c][lower] * l->rates[end - lower][end - b];
            }
        }
        e->ends_with[c - n] = mass[end];
    }
    e->overflows = mass[lost];
}

/* ---- Time and tasks ---- */

/* Of the jobs of size j, the tasks of one are counted here; the walk adds the others'. */
QS_INLINE void sum_steps(ladder *l, size_t levels)
{
    for (size_t jobs = 1; jobs < levels; jobs++) {
        const tally *by_arrival = &l->at.episodes[BY_ARRIVAL][jobs].spent;
        const tally *by_job = &l->at.episodes[BY_JOB][jobs - 1].spent;
        qs_vec rate = l->at.group->rate[jobs];
        tally *step = &l->steps[jobs];
        for (size_t m = jobs; m < levels; m++) {
            qs_vec whole = m == jobs ? qs_splat(1) : by_arrival->time[m];
            step->time[m] = whole + rate * by_job->time[m];
            step->tasks[m] =
                by_arrival->tasks[m] + (double)l->at.size * whole + rate * by_job->tasks[m];
        }
        step->spells = jobs == 1 ? l->at.row->stops + rate * by_job->spells : qs_splat(0);
    }
}

QS_INLINE void add_visits(const ladder *l, size_t levels, size_t n, episode *e)
{
    const qs_size_row *row = l->at.row;
    double size = (double)l->at.size;
    double big = row->above > 0 ? size + row->excess / row->above : 0;
    for (size_t jobs = n + 1; jobs < levels; jobs++) {
        qs_vec time = qs_splat(0);
        qs_vec tasks = qs_splat(0);
        for (size_t c = n; c < jobs; c++) {
            time += e->visits[c][jobs - c];
            tasks +=
                e->visits[c][jobs - c] * ((double)(c - n) * big + (double)(jobs - c - 1) * size);
        }
        const tally *step = &l->steps[jobs];
        for (size_t m = jobs; m < levels; m++) {
            e->spent.time[m] += time * step->time[m];
            e->spent.tasks[m] += time * step->tasks[m] + tasks * step->time[m];
        }
        e->spent.spells += time * step->spells;
    }
}

QS_INLINE void scale_tally(tally *t, size_t levels, qs_vec by)
{
    for (size_t m = 1; m < levels; m++) {
        t->time[m] *= by;
        t->tasks[m] *= by;
    }
    t->spells *= by;
}

/* ---- Climbing ---- */

/* Mass that is lost has just pushed a job of size j beyond the K - 1 largest, unless it comes from
 * an episode with none beneath it that overflowed with big jobs alone. That keeps what it had: this
 * many tasks fewer. */
QS_INLINE qs_vec tasks_spared(const rung *at, size_t levels, size_t kind, size_t n)
{
    const episode *e = &at->episodes[kind][n];
    size_t room = levels - 1 - n;
    return at->split[room][room] * ((double)at->size * e->overflows - e->queued);
}

/* In rising order of n, an episode is replaced only after its last use. */
QS_INLINE void renew_episode(ladder *l, size_t levels, size_t kind, size_t n)
{
    episode *e = &l->at.episodes[kind][n];
    qs_vec spared = kind == BY_ARRIVAL ? tasks_spared(&l->at, levels, kind, n) : qs_splat(0);
    qs_vec spared_by_job = tasks_spared(&l->at, levels, BY_JOB, n);
    qs_vec *mass = l->rates[state_of(levels, n, 0)];
    if (kind == BY_JOB) {
        for (size_t s = state_of(levels, n, levels - 1 - n); s <= state_of(levels, levels - 1, 0);
             s++) {
            mass[s] = qs_splat(s == state_of(levels, n, 1));
        }
        scale_tally(&e->spent, levels, qs_splat(0));
    }
    walk(l, levels, n, mass, e);
    add_visits(l, levels, n, e);
    for (size_t c = n; !l->at.group->exact && c + 1 < levels; c++) {
        spared += e->visits[c][1] * l->at.group->rate[c + 1] *
                  (c == n ? spared_by_job : tasks_spared(&l->at, levels, BY_JOB, c));
    }
    e->queued = (double)l->at.size * e->overflows - spared;
}

QS_INLINE void climb(ladder *l, size_t levels, profiles *exact, const qs_vec *roots)
{
    for (size_t size = 1; size < l->at.group->sizes->largest; size++) {
        move_to_size(&l->at, levels, size);
        if (exact) {
            QS_ON_PATH(qs_srpt_exact_returns)(exact, &l->at, roots + size * root_stride(levels));
        } else {
            approximate_returns(&l->at, levels);
        }
        eliminate(l, levels);
        sum_steps(l, levels);
        for (size_t n = 0; n + 1 < levels; n++) {
            renew_episode(l, levels, BY_ARRIVAL, n);
            renew_episode(l, levels, BY_JOB, n);
        }
        if (exact) {
            QS_ON_PATH(qs_srpt_climb_profiles)(exact, &l->at);
        }
    }
}

/* At the largest size no job is big, and an episode may be too long for a double. So the walk goes
 * on through b = 0, and its stationary law is found from the flow across each cut. */
static void top_rung(ladder *l, size_t levels, tally *low)
{
    move_to_size(&l->at, levels, l->at.group->sizes->largest);
    for (size_t kind = 0; kind < KINDS; kind++) {
        for (size_t n = 0; n < levels; n++) {
            episode *e = &l->at.episodes[kind][n];
            e->returns = (series){{e->overflows}};
        }
    }
    episode *whole = &l->at.episodes[BY_ARRIVAL][0];
    memset(whole->visits, 0, sizeof whole->visits);
    qs_vec *share = whole->visits[0];
    share[0] = qs_splat(1);
    fill_rates(l, levels, 0, 0);
    for (size_t b = 1; b < levels; b++) {
        qs_vec down = fill_rates(l, levels, 0, b)[state_of(levels, 0, b - 1)];
        for (size_t from = 0; from < b; from++) {
            for (size_t to = b; to < levels; to++) {
                share[b] +=
                    share[from] * l->rates[state_of(levels, 0, from)][state_of(levels, 0, to)];
            }
        }
        qs_vec total = down + share[b];
        for (size_t from = 0; from < b; from++) {
            share[from] *= down / total;
        }
        share[b] /= total;
    }
    sum_steps(l, levels);
    scale_tally(&whole->spent, levels, share[0]);
    add_visits(l, levels, 0, whole);
    *low = whole->spent;
    low->time[0] = share[0];
}

bool QS_ON_PATH(qs_srpt_ladder)(const point_group *group, const qs_vec *roots, double noise,
                                qs_workspace *workspace, tally *low)
{
    ladder *l = qs_workspace_area(workspace, LADDER_AREA, sizeof *l);
    profiles *exact = group->exact ? QS_ON_PATH(qs_srpt_profiles)(group->levels, workspace) : NULL;
    if (!l || (group->exact && !exact)) {
        return false;
    }
    begin(l, group, noise);
    if (group->levels == 3) {
        climb(l, 3, exact, roots);
    } else {
        climb(l, group->levels, exact, roots);
    }
    top_rung(l, group->levels, low);
    return true;
}
