/* One part of a model, ready for batches. It stands between any caller and a kernel: it fills in
 * defaults, marks points with illegal values invalid, and makes the metrics agree with the status.
 * A solver belongs to one thread at a time. */
#ifndef QS_SOLVER_H
#define QS_SOLVER_H

#include "solvers/parameters.h"

typedef struct qs_solver qs_solver;

/* What the caller will supply: a column for each binding, in this order. Bindings that the part
 * does not read are passed over. The model and the structure must outlive the solver. */
typedef struct {
    const qs_model *model;
    size_t part;
    const qs_structure *structure;
    const qs_binding *bindings;
    const bool *known_legal; /* by binding: its values need no check. May be NULL */
    size_t binding_count;
    size_t capacity; /* the most points in a batch */
} qs_solver_setup;

/* NULL if memory is short. */
qs_solver *qs_solver_create(const qs_solver_setup *setup);
void qs_solver_free(qs_solver *solver);

/* Solves `count` >= 1 points. Arrays are padded as in a qs_batch. `metrics` is by metric index,
 * with NULL for those that are not wanted or belong to another part. Returns true only if every
 * point is ok, which spares a look at `status`. */
bool qs_solver_run(qs_solver *solver, size_t count, const qs_column *columns,
                   double *const *metrics, double *status);

/* The points as a kernel would see them, unchecked and without outputs; it lasts until the solver
 * is next used. */
qs_batch qs_solver_view(qs_solver *solver, size_t count, const qs_column *columns);

/* The model's guess at the time of the slowest legal point. */
double qs_solver_nanoseconds(qs_solver *solver, size_t count, const qs_column *columns);

#endif
