/* The ladder: any K, one size j at a time.
 *
 * At rung j a job is small if it has at most j tasks left, and otherwise big. An episode runs until
 * no small job is left. The n big jobs beneath it act only through their number, and those that
 * arrive during it have independent sizes, so the episodes of rung j follow from those of rung
 * j - 1. One kind is opened by an arrival, and all its numbers are rates that total lambda. The
 * other is opened by one job of size j.
 *
 * An episode with K - 1 or more jobs at its end has run at the top rate, and is not followed there.
 * All that the next rung needs is how that mass comes back to K - 1 jobs. That is where the methods
 * differ: profiles.c has the exact answer. */
#ifndef QS_SRPT_LADDER_H
#define QS_SRPT_LADDER_H

#include "solvers/models/srpt/srpt.h"

enum { BY_ARRIVAL, BY_JOB, KINDS };

/* A power series in y, which marks the new jobs above size j, cut after K - 1 terms. */
typedef struct {
    qs_vec at[MOST_LEVELS - 1];
} series;

/* With n big jobs beneath it, an episode has room for K - 1 - n more. */
typedef struct {
    qs_vec ends_with[MOST_LEVELS - 1]; /* by the number of new big jobs, if that leaves room */
    qs_vec overflows;                  /* otherwise */
    qs_vec queued; /* approximate method: the tasks beyond K - 1 jobs that `overflows` carries */
    tally spent;   /* a new big job counts with its mean size, and those beneath not at all */

    /* Of `overflows`, what comes back to K - 1 jobs, none below size j, with k new ones above j;
     * and what comes back with more than k. */
    series returns, losses;

    /* The mean time with c jobs above size j, b of size j and none smaller, as [c][b]. */
    qs_vec visits[MOST_LEVELS - 1][MOST_LEVELS];
} episode;

typedef struct {
    const point_group *group;
    double noise;           /* see qs_srpt_ladder */
    size_t size;            /* j */
    const qs_size_row *row; /* its row */
    /* [a][i]: the probability that i of a jobs of at least size j are above it; 0 for i > a. */
    double split[MOST_LEVELS][MOST_LEVELS];
    episode episodes[KINDS][MOST_LEVELS]; /* by the number of big jobs beneath */
} rung;

/* `to` may be `a`. */
QS_INLINE void multiply(series *to, const series *a, const series *b, size_t terms)
{
    for (size_t k = terms; k-- > 0;) {
        qs_vec sum = a->at[0] * b->at[k];
        for (size_t i = 1; i <= k; i++) {
            sum += a->at[i] * b->at[k - i];
        }
        to->at[k] = sum;
    }
}

/* The coefficient of y^k in 1 - g^a, where g = P(S = j) + y P(S > j) for a size S >= j. */
QS_INLINE double any_above(const rung *at, size_t a, size_t k)
{
    if (k > 0) {
        return -at->split[a][k];
    }
    double sum = 0;
    for (size_t i = 1; i <= a; i++) {
        sum += at->split[a][i];
    }
    return sum;
}

/* The first loss, `overflows` less the first return, is given, since the methods find it without
 * that subtraction. `doubt` is the noise to add. Rounding may take a tiny loss below 0; NaN is
 * kept. */
QS_INLINE void find_losses(episode *e, size_t terms, qs_vec deficit, qs_vec doubt)
{
    for (size_t k = 0; k < terms; k++) {
        if (k > 0) {
            deficit -= e->returns.at[k];
        }
        e->losses.at[k] = qs_max(qs_splat(0), deficit) + doubt;
    }
}

/* An arrival on top of K - 1 jobs always overflows; lambda - theta(y) comes back. */
QS_INLINE void return_from_top(rung *at, size_t levels, const series *theta)
{
    episode *e = &at->episodes[BY_ARRIVAL][levels - 1];
    e->returns.at[0] = qs_max(qs_splat(0), e->overflows - theta->at[0]);
    for (size_t k = 1; k + 1 < levels; k++) {
        e->returns.at[k] = -theta->at[k];
    }
    find_losses(e, levels - 1, theta->at[0], at->noise * theta->at[0]);
}

/* ---- profiles.c ---- */

typedef struct profiles profiles;

/* Those of rung 0, or NULL if memory is short. */
profiles *QS_ON_PATH(qs_srpt_profiles)(size_t levels, qs_workspace *workspace);

/* Sets `returns` and `losses` for the episodes of rung j - 1, from the roots of size j. */
void QS_ON_PATH(qs_srpt_exact_returns)(profiles *all, rung *at, const qs_vec *roots);

/* Then, once `visits` are known, makes the profiles those of rung j. */
void QS_ON_PATH(qs_srpt_climb_profiles)(profiles *all, const rung *at);

#endif
