/* A sweep, with all that follows from it and is the same on every thread and rank. */
#ifndef QS_JOB_H
#define QS_JOB_H

#include "grid/catalog.h"

enum { QS_BATCH = 512 }; /* the most points in a batch; a few columns of it fit the first cache */

typedef struct {
    const qs_sweep *sweep;
    qs_grid grid;
    qs_catalog catalog;
    bool *known_legal;  /* by binding: all its values are in range */
    size_t capacity;    /* the most points in a frame */
    double nanoseconds; /* the model's guess at its slowest point */
} qs_job;

/* The sweep must outlive the job. */
qs_job *qs_job_create(const qs_sweep *sweep);
void qs_job_free(qs_job *job);

/* A pass is a run of items, which tiles divide among them: points for the grid, and for refinement
 * every discrete policy of every scenario. A group of items settles `rows` scenarios. */
typedef struct {
    uint64_t items, group_items, rows;
} qs_pass_shape;

qs_pass_shape qs_job_pass(const qs_job *job, qs_pass pass);
size_t qs_job_pass_count(const qs_job *job);

/* How many items share so much work that they should stay in one tile, if `workers` share
 * a pass. */
uint64_t qs_job_grain(const qs_job *job, qs_pass pass, uint64_t workers);

/* A guess at the time of the slowest item, which only sizes the first tiles. */
double qs_job_item_seconds(const qs_job *job, qs_pass pass);

/* Whether solving a point again costs far more than remembering it. */
bool qs_job_is_slow(const qs_job *job);

#endif
