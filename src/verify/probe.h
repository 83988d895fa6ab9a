/* One point of a sweep, ready to be simulated, and the sweep's expressions on what is simulated. */
#ifndef QS_PROBE_H
#define QS_PROBE_H

#include "simulate/simulate.h"
#include "solvers/solver.h"
#include "spec/sweep.h"

/* A position on every axis, or for the axes in `off_grid`, a value between its points. */
typedef struct {
    size_t position[QS_MAX_AXES];
    qs_axis_set off_grid;
    double value[QS_MAX_AXES];
} qs_location;

/* `values` are those of the axis, or of a column of its table. */
static inline double qs_location_value(const qs_location *location, size_t axis,
                                       const double *values)
{
    return location->off_grid & qs_axis_bit(axis) ? location->value[axis]
                                                  : values[location->position[axis]];
}

typedef struct {
    const qs_sweep *sweep;
    qs_location location;
    qs_status status; /* the solver's, which alone decides whether there is a steady state */
    size_t metric_count;
    double *values;           /* by node */
    const qs_column *columns; /* by binding of the sweep */
    qs_solver *solver;
    qs_batch batch;
    qs_arena arena;
} qs_probe;

void qs_probe_open(qs_probe *probe, const qs_sweep *sweep, const qs_location *location);
void qs_probe_close(qs_probe *probe);

/* Fails, with QS_BAD_INPUT, at a point that is invalid or unstable. */
bool qs_probe_simulate(const qs_probe *probe, const qs_effort *effort, qs_simulation *simulation,
                       qs_error *error);

/* Sets the flag of every metric that a node depends on, and says if there is any. */
bool qs_probe_mark_metrics(const qs_probe *probe, qs_node_id node, bool *metrics);

/* The value of a node if the metrics had these values. */
double qs_probe_value(qs_probe *probe, qs_node_id node, const double *metrics);

/* Its quality is the worst of those of the node's metrics, and QS_ABSENT if any is missing. */
qs_estimate qs_probe_estimate(qs_probe *probe, qs_node_id node, const qs_simulation *simulation);

#endif
