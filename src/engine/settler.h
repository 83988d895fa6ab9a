/* The end of a pass: its pieces, merged to one for each group and in order, become the best
 * policies of the groups that tiles shared, and the frontiers. Nothing here solves the model. */
#ifndef QS_SETTLER_H
#define QS_SETTLER_H

#include "engine/piece.h"
#include "engine/rows.h"

/* Takes `count` more frontier points, as `columns` in the order of the catalog's variables. */
typedef struct {
    void *context;
    bool (*append)(void *context, size_t count, const double *const *columns, qs_error *error);
} qs_frontier_sink;

typedef struct qs_settler qs_settler;

/* Frontiers are dropped if `frontiers` has no function. */
qs_settler *qs_settler_create(const qs_job *job, qs_pass pass, qs_sink sink,
                              qs_frontier_sink frontiers);
void qs_settler_free(qs_settler *settler);

bool qs_settler_take(qs_settler *settler, const qs_piece *piece, qs_error *error);

/* Writes what is left, and adds the scenarios that it settled to `tally`. */
bool qs_settler_finish(qs_settler *settler, qs_tally *tally, qs_error *error);

#endif
