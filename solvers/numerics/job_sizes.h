/* A law of job sizes, and the sums over it that solvers need. Each sum is taken from the largest
 * size down, so that a thin tail keeps its relative accuracy. */
#ifndef QS_JOB_SIZES_H
#define QS_JOB_SIZES_H

#include <stdbool.h>

#include "solvers/structure.h"
#include "solvers/workspace.h"

/* A table, or without one the geometric law of this mean, cut after `most` and renormalised. */
typedef struct {
    const qs_size_table *table;
    double mean, most;
} qs_size_source;

static inline bool qs_same_size_source(const qs_size_source *a, const qs_size_source *b)
{
    return a->table == b->table && (a->table || (a->mean == b->mean && a->most == b->most));
}

/* About a size j, for a job of random size S. */
typedef struct {
    double exactly;      /* P(S = j) */
    double above;        /* P(S > j) */
    double excess;       /* E[max(S - j, 0)] */
    double stops, lasts; /* P(S = j) and P(S > j), given S >= j */
} qs_size_row;

/* A tail of sizes that are each less likely than this is left out. */
#define QS_FAINTEST_SIZE 1e-280

typedef struct {
    qs_size_source source;
    size_t largest;
    bool tail_left_out;
    double mean;
    double triangular; /* E[S (S + 1) / 2] */
    qs_size_row at[];  /* sizes 0 to `largest` */
} qs_job_sizes;

/* The largest size that is kept, or slightly more; cheap to find. */
size_t qs_job_sizes_bound(const qs_size_source *source);

/* The law, which stays in an area of the workspace until another is asked for. NULL if memory is
 * short. */
const qs_job_sizes *qs_job_sizes_of(const qs_size_source *source, qs_workspace *workspace,
                                    size_t area);

#endif
