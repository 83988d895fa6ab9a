/* The exact way back from the top rate, for the ladder of ladder.h.
 *
 * With z the root of roots.c, z^tasks y^(jobs above size j) is a martingale for as long as the
 * server runs at the top rate. So an episode's deficit, the series `overflows` - `returns`, follows
 * from how it starts, how it ends when it does not overflow, and how far the server falls short of
 * the top rate in between.
 *
 * The last is its profile. For each number of jobs, and of new big ones among them, that is the
 * mean of time * (1 - rate) * (1 + theta)^d, where d sums j - size over the small jobs. It is kept
 * as a polynomial in theta, since every rung has another; and as j theta < 1, a fixed number of its
 * coefficients are enough. */
#include "solvers/models/srpt/ladder.h"

enum {
    UNROLL = 4, /* divides every length */
    MOST_TERMS = 48,
    MOST_PARTS = MOST_LEVELS * (MOST_LEVELS - 1) / 2,
};

/* Powers of theta below this are taken as 0, since denormal numbers are slow. */
#define FAINTEST_POWER 1e-290

typedef struct {
    qs_vec parts[MOST_PARTS][MOST_TERMS];
} profile;

/* What the martingale needs of the roots. Differences are formed so that small ones
 * stay accurate. */
typedef struct {
    series theta;
    series whole;             /* u = (1 + theta)^j */
    series gain[MOST_LEVELS]; /* u^a - 1 */
} weights;

struct profiles {
    weights weights;
    series deficit;
    size_t terms[MOST_LEVELS]; /* in use, by the number of small jobs */
    qs_vec powers[MOST_LEVELS - 1]
                 [MOST_TERMS]; /* [k][d]: the coefficient of y^k in theta^(d + 1) */
    profile of[MOST_LEVELS - 1][KINDS];
};

/* The part with `added` jobs more than lie beneath the episode, of which `big` are big. */
QS_INLINE qs_vec *part_of(profile *p, size_t added, size_t big)
{
    return p->parts[added * (added - 1) / 2 + big];
}

/* The terms fade as those of exp(small) do, and each power of y is a derivative that needs one
 * more.
 */
QS_INLINE size_t terms_needed(size_t levels, size_t small, size_t size)
{
    size_t enough = 12 + levels + 4 * small;
    size_t all = small * size + 1;
    return ((all < enough ? all : enough) + UNROLL - 1) / UNROLL * UNROLL;
}

profiles *QS_ON_PATH(qs_srpt_profiles)(size_t levels, qs_workspace *workspace)
{
    profiles *all = qs_workspace_area(workspace, PROFILES_AREA, sizeof *all);
    for (size_t n = 0; all && n + 1 < levels; n++) {
        size_t room = levels - 1 - n;
        for (size_t kind = 0; kind < KINDS; kind++) {
            memset(&all->of[n][kind], 0, room * (room + 1) / 2 * MOST_TERMS * sizeof(qs_vec));
        }
    }
    return all;
}

/* ---- Polynomials ---- */

QS_INLINE void scale(qs_vec *part, qs_vec by, size_t terms)
{
    for (size_t d = 0; d < terms; d += UNROLL) {
        for (size_t i = 0; i < UNROLL; i++) {
            part[d + i] *= by;
        }
    }
}

QS_INLINE void add_scaled(qs_vec *restrict to, const qs_vec *restrict from, qs_vec by, size_t terms)
{
    for (size_t d = 0; d < terms; d += UNROLL) {
        for (size_t i = 0; i < UNROLL; i++) {
            to[d + i] += by * from[d + i];
        }
    }
}

/* Multiplies by 1 + theta. */
QS_INLINE void age(qs_vec *part, size_t terms)
{
    qs_vec below = qs_splat(0);
    for (size_t d = 0; d < terms; d += UNROLL) {
        for (size_t i = 0; i < UNROLL; i++) {
            qs_vec here = part[d + i];
            part[d + i] = here + below;
            below = here;
        }
    }
}

QS_INLINE qs_vec dot(const qs_vec *a, const qs_vec *b, size_t terms)
{
    qs_vec sums[UNROLL] = {0};
    for (size_t d = 0; d < terms; d += UNROLL) {
        for (size_t i = 0; i < UNROLL; i++) {
            sums[i] += a[d + i] * b[d + i];
        }
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* ---- Deficits ---- */

/* Each half of the powers is the other times one more, so few products wait for each other. */
QS_INLINE void fill_powers(profiles *all, size_t levels, const series *theta)
{
    for (size_t k = 0; k + 1 < levels; k++) {
        all->powers[k][0] = theta->at[k];
    }
    for (size_t d = 1; d < all->terms[levels - 1]; d++) {
        for (size_t k = 0; k + 1 < levels; k++) {
            qs_vec sum = qs_splat(0);
            for (size_t i = 0; i <= k; i++) {
                sum += all->powers[i][d / 2] * all->powers[k - i][(d - 1) / 2];
            }
            all->powers[k][d] = (qs_vec)((qs_mask)sum & (qs_abs(sum) > FAINTEST_POWER));
        }
    }
}

/* Sees the parts with `added` jobs from rung j: the small jobs are one task further below it, and
 * some of the big ones are of size j and so small. */
QS_INLINE void raise_parts(const profiles *all, const rung *at, profile *p, size_t added)
{
    for (size_t big = 0; big < added; big++) {
        qs_vec *part = part_of(p, added, big);
        size_t terms = all->terms[added - big];
        for (size_t job = big; job < added; job++) {
            age(part, terms);
        }
        if (big > 0 && at->row->stops > 0) {
            for (size_t still = 0; still < big; still++) {
                add_scaled(part_of(p, added, still), part, qs_splat(at->split[big][still]), terms);
            }
            scale(part, qs_splat(at->split[big][big]), terms);
        }
    }
}

QS_INLINE void fill_weights(weights *w, size_t levels, const qs_vec *roots)
{
    size_t terms = levels - 1;
    for (size_t k = 0; k < terms; k++) {
        w->theta.at[k] = roots[k];
        w->whole.at[k] = w->gain[1].at[k] = roots[terms + k];
    }
    w->whole.at[0] += 1;
    for (size_t a = 2; a < levels; a++) {
        multiply(&w->gain[a], &w->gain[a - 1], &w->whole, terms);
        for (size_t k = 0; k < terms; k++) {
            w->gain[a].at[k] += w->gain[1].at[k];
        }
    }
}

/* Mass that overflows has `room` new jobs of at least size j, which bounds what can come back with
 * few of them above j. That removes the rounding error where there is no job of size j, and limits
 * it where they are rare. */
QS_INLINE void settle(const rung *at, size_t terms, size_t room, const series *deficit,
                      qs_vec cancelled, episode *e)
{
    qs_vec doubt = at->noise * cancelled;
    double likeliest = 0;
    for (size_t k = 0; k < terms; k++) {
        likeliest = at->split[room][k] > likeliest ? at->split[room][k] : likeliest;
        qs_vec most = likeliest * e->overflows;
        qs_vec back = (k == 0 ? e->overflows : qs_splat(0)) - deficit->at[k];
        e->returns.at[k] = qs_min(most, qs_max(qs_splat(0), back)) + qs_min(most, doubt);
    }
    find_losses(e, terms, qs_min(e->overflows, deficit->at[0]), qs_min(e->overflows, doubt));
}

/* With h the episode's room, P_a its ends and L_a its parts with a jobs added, by Horner's rule in
 * u: deficit = u^h start + sum_a u^(h-a) (theta L_a - P_a (u^a - g^a)) - overflows (u^h - 1). The
 * start is theta for an arrival, and 1 - (1 + theta) / u for a job. */
QS_INLINE void find_deficit(profiles *all, rung *at, size_t levels, const weights *w, size_t kind,
                            size_t n)
{
    size_t terms = levels - 1;
    size_t room = levels - 1 - n;
    episode *e = &at->episodes[kind][n];
    profile *p = &all->of[n][kind];
    series *sum = &all->deficit;
    multiply(sum, &w->theta, &w->whole, terms);
    for (size_t k = 0; kind == BY_JOB && k < terms; k++) {
        sum->at[k] = w->gain[1].at[k] - w->theta.at[k];
    }
    qs_vec cancelled = sum->at[0];
    for (size_t added = 1; added <= room; added++) {
        raise_parts(all, at, p, added);
        if (added > 1) {
            multiply(sum, sum, &w->whole, terms);
            cancelled *= w->whole.at[0];
        }
        for (size_t k = 0; k < terms; k++) {
            qs_vec shortfall = qs_splat(0);
            for (size_t big = 0; big < added && big <= k; big++) {
                shortfall +=
                    dot(part_of(p, added, big), all->powers[k - big], all->terms[added - big]);
            }
            qs_vec end = added < room ? e->ends_with[added] *
                                            (w->gain[added].at[k] + any_above(at, added, k))
                                      : e->overflows * w->gain[room].at[k];
            sum->at[k] += shortfall - end;
            if (k == 0) {
                cancelled += qs_abs(shortfall);
            }
        }
    }
    settle(at, terms, room, sum, cancelled, e);
}

QS_INLINE void find_deficits(profiles *all, rung *at, size_t levels, const qs_vec *roots)
{
    for (size_t small = 1; small < levels; small++) {
        all->terms[small] = terms_needed(levels, small, at->size);
    }
    weights *w = &all->weights;
    fill_weights(w, levels, roots);
    fill_powers(all, levels, &w->theta);
    return_from_top(at, levels, &w->theta);
    for (size_t n = 0; n + 1 < levels; n++) {
        find_deficit(all, at, levels, w, BY_ARRIVAL, n);
        find_deficit(all, at, levels, w, BY_JOB, n);
    }
}

void QS_ON_PATH(qs_srpt_exact_returns)(profiles *all, rung *at, const qs_vec *roots)
{
    if (at->group->levels == 3) {
        find_deficits(all, at, 3, roots);
    } else {
        find_deficits(all, at, at->group->levels, roots);
    }
}

/* ---- The next rung ---- */

/* Turns the profile of the episode that a task's end launches, with `jobs` present, into all that a
 * unit of time in such a state brings with it. */
QS_INLINE void form_step(profiles *all, const point_group *group, size_t levels, size_t jobs)
{
    profile *step = &all->of[jobs - 1][BY_JOB];
    for (size_t added = 1; jobs - 1 + added < levels; added++) {
        for (size_t big = 0; big < added; big++) {
            scale(part_of(step, added, big), group->rate[jobs], all->terms[added - big]);
            if (big + 1 < added) {
                add_scaled(part_of(step, added, big),
                           part_of(&all->of[jobs][BY_ARRIVAL], added - 1, big), qs_splat(1),
                           all->terms[added - 1 - big]);
            }
        }
    }
    part_of(step, 1, 0)[0] += group->short_by[jobs];
}

/* Adds the time that an episode on n jobs spends in (c, b). Its own step is scaled where
 * it lies. */
QS_INLINE void add_step(profiles *all, size_t levels, profile *to, size_t n, size_t c, size_t b,
                        qs_vec time)
{
    profile *step = &all->of[c + b - 1][BY_JOB];
    for (size_t added = 1; c + b - 1 + added < levels; added++) {
        for (size_t big = 0; big < added; big++) {
            qs_vec *part = part_of(step, added, big);
            if (step == to) {
                scale(part, time, all->terms[added - big]);
            } else {
                add_scaled(part_of(to, added + c + b - 1 - n, big + c - n), part, time,
                           all->terms[added - big]);
            }
        }
    }
}

/* In this order, a step is overwritten only after its last use. */
QS_INLINE void climb_profiles(profiles *all, const rung *at, size_t levels)
{
    for (size_t jobs = 1; jobs < levels; jobs++) {
        form_step(all, at->group, levels, jobs);
    }
    for (size_t n = 0; n + 1 < levels; n++) {
        for (size_t kind = BY_ARRIVAL; kind <= BY_JOB; kind++) {
            for (size_t c = n; c + 1 < levels; c++) {
                for (size_t b = 1; c + b < levels; b++) {
                    add_step(all, levels, &all->of[n][kind], n, c, b,
                             at->episodes[kind][n].visits[c][b]);
                }
            }
        }
    }
}

void QS_ON_PATH(qs_srpt_climb_profiles)(profiles *all, const rung *at)
{
    if (at->group->levels == 3) {
        climb_profiles(all, at, 3);
    } else {
        climb_profiles(all, at, at->group->levels);
    }
}
