/* A row is a scenario's standing, followed by its value of each best_* variable that a pass writes.
 * Rows from different tiles merge without a solver. */
#ifndef QS_ROWS_H
#define QS_ROWS_H

#include "engine/describer.h"
#include "engine/outlet.h"
#include "engine/standing.h"

typedef struct {
    qs_standing standing;
    double values[];
} qs_row;

/* What a run reports; the tallies of tiles add up. */
typedef struct {
    uint64_t statuses[QS_POINT_STATUSES]; /* of points */
    uint64_t no_best, not_converged;      /* of scenarios */
} qs_tally;

void qs_tally_add(qs_tally *total, const qs_tally *part);

size_t qs_row_size(const qs_job *job, qs_pass pass);

/* Consecutive scenarios, at most the job's capacity of them. */
typedef struct {
    qs_pass pass;
    uint64_t first;
    size_t count;
    const qs_standing *standings;
    const double *refined; /* as in qs_chosen */
    bool not_converged;
} qs_verdicts;

/* Fills a row for each. */
void qs_rows_describe(const qs_job *job, qs_describer *describer, const qs_verdicts *verdicts,
                      void *rows);

/* Keeps the better of each pair in `rows`. */
void qs_rows_merge(size_t row_size, size_t count, void *rows, const void *others);

/* Writes the final rows of consecutive scenarios, and counts them in `tally`. */
void qs_rows_write(const qs_job *job, qs_pass pass, qs_span scenarios, const void *rows,
                   qs_outlet *outlet, qs_tally *tally);

#endif
