/* The mean response time under the disciplines that go by a job's size or age. */
#ifndef QS_MG1_QUADRATURE_H
#define QS_MG1_QUADRATURE_H

#include "solvers/models/mg1/coxian.h"

/* Set the first three members and zero the rest. It lasts for one batch, and has workspace
 * area 0. */
typedef struct {
    size_t phases;
    bool srpt; /* or else LAS */
    qs_workspace *workspace;

    /* The part of the integrand that the arrival rate does not change, from the last call. */
    struct qs_quadrature_node *nodes;
    size_t node_count;
    qs_coxian job;
    qs_vec chains, unit;
} qs_quadrature;

/* NaN where it fails, and anything where the queue is unstable. */
qs_vec QS_ON_PATH(qs_quadrature_time)(qs_quadrature *rule, const qs_coxian *job, qs_vec lambda);

/* A guess for qs_model.nanoseconds. */
static inline double qs_quadrature_nanoseconds(double phases)
{
    return 200 + 8 * phases * phases * phases;
}

#endif
