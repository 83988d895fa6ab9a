#include "simulate/coxian.h"

#include <stdlib.h>

#include "base/memory.h"
#include "simulate/hazards.h"
#include "simulate/jobs.h"

enum { LATE_PHASE, HAZARD };

/* ---- Jobs and their sizes ---- */

typedef struct {
    qs_replication *run;
    const qs_workload *work;
    size_t watched_phase;
    double until_arrival;
} source;

/* A phase adds to the delay of others by its chance times the square of its length. */
static source source_of(qs_replication *run, const qs_workload *work)
{
    double weights[QS_WORKLOAD_PHASES];
    double chance = 1;
    for (size_t k = 0; k < work->phases; k++) {
        double length = work->rate[0] / work->rate[k];
        weights[k] = chance * length * length;
        chance *= work->onward[k];
    }
    run->watches[LATE_PHASE].event = "a job's late phase";
    return (source){run, work, qs_last_that_weighs(weights, work->phases, 1)};
}

static bool goes_on(const source *jobs, size_t phase)
{
    jobs->run->watches[LATE_PHASE].seen += phase == jobs->watched_phase;
    double chance = jobs->work->onward[phase];
    return chance > 0 && qs_random_uniform(&jobs->run->random) < chance;
}

static double draw_size(const source *jobs)
{
    double size = 0;
    size_t phase = 0;
    do {
        size += qs_random_exponential(&jobs->run->random, jobs->work->rate[phase]);
    } while (goes_on(jobs, phase++));
    return size;
}

/* Lets `*time` pass, or less if a job arrives first, and says which. */
static bool arrival_within(source *jobs, double *time, size_t present, double power)
{
    bool arrives = !(*time < jobs->until_arrival);
    *time = arrives ? jobs->until_arrival : *time;
    qs_elapse(jobs->run, *time, present, power);
    jobs->until_arrival = arrives
                              ? qs_random_exponential(&jobs->run->random, jobs->work->arrival_rate)
                              : jobs->until_arrival - *time;
    return arrives;
}

/* `offset` is added to the job's size. */
static void admit(const source *jobs, qs_heap *present, double offset)
{
    double arrived = qs_arrive(jobs->run, present->count);
    qs_heap_push(present, (qs_sized_job){offset + draw_size(jobs), arrived});
}

/* ---- Disciplines that go by size or by arrival ---- */

void qs_serve_fcfs(qs_replication *run, const qs_workload *work)
{
    source jobs = source_of(run, work);
    qs_queue queue = {0};
    double left = draw_size(&jobs); /* of the job at the head, or the next to come */
    while (qs_running(run)) {
        double time = queue.count ? left : INFINITY;
        if (arrival_within(&jobs, &time, queue.count, 0)) {
            left -= queue.count ? time : 0;
            qs_queue_push(&queue, qs_arrive(run, queue.count));
        } else {
            qs_depart(run, qs_queue_pop(&queue));
            left = draw_size(&jobs);
        }
    }
    free(queue.items);
}

void qs_serve_srpt(qs_replication *run, const qs_workload *work)
{
    source jobs = source_of(run, work);
    qs_heap present = {0}; /* by the work that is left */
    while (qs_running(run)) {
        double time = present.count ? present.items[0].size : INFINITY;
        if (!arrival_within(&jobs, &time, present.count, 0)) {
            qs_depart(run, qs_heap_pop(&present));
            continue;
        }
        if (present.count) {
            present.items[0].size -= time;
        }
        admit(&jobs, &present, 0);
    }
    free(present.items);
}

/* `served` is what a job would have had if present all through the busy period. The heap is by the
 * value of it at which each job ends. */
void qs_serve_ps(qs_replication *run, const qs_workload *work)
{
    source jobs = source_of(run, work);
    qs_heap present = {0};
    double served = 0;
    while (qs_running(run)) {
        double sharers = (double)present.count;
        double time = present.count ? fmax(0, present.items[0].size - served) * sharers : INFINITY;
        bool arrives = arrival_within(&jobs, &time, present.count, 0);
        served = present.count ? served + time / sharers : 0;
        if (arrives) {
            admit(&jobs, &present, served);
        } else {
            qs_depart(run, qs_heap_pop(&present));
        }
    }
    free(present.items);
}

/* Jobs that have had the same service. */
typedef struct {
    double attained;
    size_t jobs;
} cohort;

/* Cohorts form a stack, with the least served on top. That one shares the server until it catches
 * up with the next. A job further down is larger than what the next has attained, so if the
 * smallest job of all ends before then, it is one of the top cohort. */
typedef struct {
    cohort *items;
    size_t count, capacity;
} cohort_stack;

/* Serves the top cohort up to the next event, and says if that is an arrival. */
static bool serve_top_cohort(source *jobs, cohort_stack *cohorts, qs_heap *present)
{
    cohort *top = &cohorts->items[cohorts->count - 1];
    bool catches_up = cohorts->count > 1 && top[-1].attained <= present->items[0].size;
    double goal = catches_up ? top[-1].attained : present->items[0].size;
    double time = (goal - top->attained) * (double)top->jobs;
    if (arrival_within(jobs, &time, present->count, 0)) {
        top->attained = fmin(goal, top->attained + time / (double)top->jobs);
        return true;
    }
    top->attained = goal;
    if (catches_up) {
        top[-1].jobs += top->jobs;
        cohorts->count--;
    } else {
        qs_depart(jobs->run, qs_heap_pop(present));
        cohorts->count -= --top->jobs == 0;
    }
    return false;
}

void qs_serve_las(qs_replication *run, const qs_workload *work)
{
    source jobs = source_of(run, work);
    qs_heap present = {0};
    cohort_stack cohorts = {0};
    while (qs_running(run)) {
        if (cohorts.count ? serve_top_cohort(&jobs, &cohorts, &present)
                          : arrival_within(&jobs, &(double){INFINITY}, 0, 0)) {
            admit(&jobs, &present, 0);
            cohorts.items =
                qs_reserve(cohorts.items, &cohorts.capacity, cohorts.count + 1, sizeof(cohort));
            cohorts.items[cohorts.count++] = (cohort){.jobs = 1};
        }
    }
    free(cohorts.items);
    free(present.items);
}

/* ---- Priority by phase ---- */

static double offered_work(const qs_workload *work)
{
    double sum = 0;
    double flow = work->arrival_rate;
    for (size_t k = 0; k < work->phases; k++) {
        sum += flow / work->rate[k];
        flow *= work->onward[k];
    }
    return sum;
}

/* Only the job at the head of a queue has begun its phase. */
typedef struct {
    qs_queue jobs;
    double left; /* the work of the head, or of the next job to come */
} phase_queue;

/* Ends the phase of the head of queues[phase], and says if the job has left. */
static bool end_phase(const source *jobs, phase_queue *queues, size_t phase)
{
    double arrived = qs_queue_pop(&queues[phase].jobs);
    queues[phase].left = qs_random_exponential(&jobs->run->random, jobs->work->rate[phase]);
    if (goes_on(jobs, phase)) {
        qs_queue_push(&queues[phase + 1].jobs, arrived);
        return false;
    }
    qs_depart(jobs->run, arrived);
    return true;
}

void qs_serve_by_phase(qs_replication *run, const qs_workload *work, qs_speeds speeds)
{
    source jobs = source_of(run, work);
    size_t hazard = qs_highest_hazard(speeds.speed, speeds.power, speeds.top, offered_work(work));
    run->watches[HAZARD].event = "a backlog that reaches a slow or costly speed";
    if (speeds.top > 1 && work->onward[0] > 0) {
        jobs.watched_phase = 1; /* however short it is, its jobs may stick at a low speed */
    }
    phase_queue queues[QS_WORKLOAD_PHASES] = {0};
    for (size_t k = 0; k < work->phases; k++) {
        queues[k].left = qs_random_exponential(&run->random, work->rate[k]);
    }
    size_t present = 0;
    size_t phase = 0; /* the lowest that has a job, if any has */
    while (qs_running(run)) {
        size_t level = present < speeds.top ? present : speeds.top;
        double speed = present ? speeds.speed[level] : 0;
        double time = speed > 0 ? queues[phase].left / speed : INFINITY;
        bool arrives = arrival_within(&jobs, &time, present, speeds.power[level]);
        run->tally[QS_TALLY_FOREGROUND] += time * (double)queues[0].jobs.count;
        run->tally[QS_TALLY_BACKGROUND] += time * (double)(present - queues[0].jobs.count);
        if (arrives) {
            double done = time * speed;
            queues[phase].left -= done < queues[phase].left ? done : queues[phase].left;
            qs_queue_push(&queues[0].jobs, qs_arrive(run, present++));
            run->watches[HAZARD].seen += present >= hazard;
            phase = 0;
        } else {
            present -= end_phase(&jobs, queues, phase);
            while (present && queues[phase].jobs.count == 0) {
                phase++;
            }
        }
    }
    for (size_t k = 0; k < work->phases; k++) {
        free(queues[k].jobs.items);
    }
}
