/* One server, Poisson arrivals and jobs of several exponential phases, under each discipline. */
#ifndef QS_SIMULATE_COXIAN_H
#define QS_SIMULATE_COXIAN_H

#include "simulate/replication.h"

enum { QS_WORKLOAD_PHASES = 8 };

typedef struct {
    double arrival_rate;
    size_t phases;
    double rate[QS_WORKLOAD_PHASES];   /* at speed 1 */
    double onward[QS_WORKLOAD_PHASES]; /* the chance of another phase; 0 after the last */
} qs_workload;

/* These serve at speed 1. */
void qs_serve_fcfs(qs_replication *run, const qs_workload *work);
void qs_serve_ps(qs_replication *run, const qs_workload *work);
void qs_serve_las(qs_replication *run, const qs_workload *work);
void qs_serve_srpt(qs_replication *run, const qs_workload *work);

/* Speed and power with 0 to `top` jobs present, and as at `top` with more. */
typedef struct {
    size_t top;
    const double *speed, *power;
} qs_speeds;

/* The jobs in their first phase, and the others. */
enum { QS_TALLY_FOREGROUND = QS_TALLY_OWN, QS_TALLY_BACKGROUND };

/* A queue for each phase, in order of arrival. The lowest phase is served, preemptively. */
void qs_serve_by_phase(qs_replication *run, const qs_workload *work, qs_speeds speeds);

#endif
