/* M/G/1 queues with Coxian service, a queue a lane, and the disciplines whose mean response time
 * has a closed form (Marin and Mitrani, section 6). No product of two times is formed, so the unit
 * of time does not matter. */
#ifndef QS_MG1_COXIAN_H
#define QS_MG1_COXIAN_H

#include "solvers/lanes.h"
#include "solvers/numerics/saturation.h"

enum { QS_COXIAN_PHASES = 8 };

/* Phases count from 0. Their number is an argument of each function, to be folded into it. */
typedef struct {
    qs_vec time[QS_COXIAN_PHASES];   /* the mean length of a phase */
    qs_vec onward[QS_COXIAN_PHASES]; /* the probability of a further one; 0 for the last */
} qs_coxian;

QS_INLINE qs_vec qs_coxian_mean(const qs_coxian *job, size_t phases)
{
    qs_vec mean = job->time[0];
    qs_vec reach = job->onward[0];
    for (size_t k = 1; k < phases; k++) {
        mean += reach * job->time[k];
        reach *= job->onward[k];
    }
    return mean;
}

QS_INLINE qs_vec qs_status_at_load(qs_vec load)
{
    return qs_status_where(load >= QS_SATURATED, QS_UNSTABLE, qs_splat(QS_OK));
}

/* Pollaczek and Khinchine's formula, with the second moment of equation 85. */
QS_INLINE qs_vec qs_fcfs_time(const qs_coxian *job, size_t phases, qs_vec lambda)
{
    qs_vec elapsed = job->time[0];
    qs_vec residual = lambda * elapsed * elapsed;
    qs_vec reach = job->onward[0];
    for (size_t k = 1; k < phases; k++) {
        elapsed += job->time[k];
        residual += lambda * (reach * job->time[k]) * elapsed;
        reach *= job->onward[k];
    }
    qs_vec mean = qs_coxian_mean(job, phases);
    return mean + residual / (1 - lambda * mean);
}

/* A preemptive priority queue for each phase. The phases up to k never see the later ones, so a job
 * ends phase k after its own work and the work that it found in them, stretched by their load. */
QS_INLINE qs_vec qs_fb_time(const qs_coxian *job, size_t phases, qs_vec lambda)
{
    qs_vec reach = qs_splat(1);
    qs_vec mean = {0};
    qs_vec work = {0};
    qs_vec response = {0};
    for (size_t k = 0; k < phases; k++) {
        qs_vec share = reach * job->time[k];
        mean += share;
        work += job->time[k];
        qs_vec finish = work / (1 - lambda * mean);
        work += lambda * share * finish;
        response += reach * (1 - job->onward[k]) * finish;
        reach *= job->onward[k];
    }
    return response;
}

/* The same, with all phases after the first replaced by one of the same mean. */
QS_INLINE qs_vec qs_fb_merged_time(const qs_coxian *job, size_t phases, qs_vec lambda)
{
    qs_vec rest = {0};
    for (size_t k = phases; k-- > 1;) {
        rest = job->time[k] + job->onward[k] * rest;
    }
    qs_coxian merged = {{job->time[0], rest}, {job->onward[0]}};
    return qs_fb_time(&merged, 2, lambda);
}

#endif
