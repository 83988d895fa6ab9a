/* Jobs of several exponential tasks. The job with the fewest tasks left is served, of equals the
 * oldest, at a rate that follows the number of jobs. Both methods have this one system. */
#include <stdlib.h>

#include "base/memory.h"
#include "simulate/hazards.h"
#include "simulate/jobs.h"
#include "simulate/simulator.h"

enum { TASKS = QS_TALLY_OWN, AT_TOP_SPEED, NEW_LARGEST };
enum { LARGE_JOB, HAZARD, TURNOVER };

/* At a very low rate the largest job is hardly served, and only grows as larger ones replace it. */
static const double ENOUGH_TURNOVER = 2000;

/* Where each size is this likely beside the last, the sizes seen speak for those not seen. */
static const double SMOOTH_TAIL = 0.1;

typedef struct {
    double arrival_rate;
    size_t top;           /* K */
    double *rate, *power; /* with 0 to K jobs */
    size_t max_size;
    double *at_least; /* by size: its weight and those of all larger sizes */
    size_t watched_size, hazard;

    qs_heap present; /* by the tasks that are left */
    double tasks;
    double largest; /* the most tasks left in one job */
    qs_arena arena;
} processor;

/* ---- Setting up ---- */

static void read_rates(processor *p, const qs_subject *point)
{
    p->top = qs_subject_whole(point, "K");
    p->rate = qs_arena_allocate(&p->arena, p->top + 1, sizeof(double));
    p->power = qs_arena_allocate(&p->arena, p->top + 1, sizeof(double));
    for (size_t n = 1; n <= p->top; n++) {
        p->rate[n] =
            n < p->top ? qs_subject_member(point, "mu", n) : qs_subject_value(point, "mu_max");
        p->power[n] = pow(p->rate[n], qs_subject_value(point, "power_exponent"));
    }
    p->power[0] = p->power[1];
}

/* A large job waits until it is alone, and may then be served at the slowest rate. */
static double lingering(const processor *p, double demand)
{
    double slowest = p->rate[p->top];
    for (size_t n = 1; n < p->top; n++) {
        slowest = fmin(slowest, p->rate[n]);
    }
    return p->rate[p->top] / slowest / (1 - demand / p->rate[p->top]);
}

static void read_sizes(processor *p, const qs_subject *point)
{
    const qs_size_table *table =
        qs_size_table_at(point->batch->structure, qs_subject_value(point, "sizes"));
    double ratio = table ? 0 : 1 - 1 / qs_subject_value(point, "mean_size");
    p->max_size = table ? table->largest : qs_subject_whole(point, "max_size");
    p->at_least = qs_arena_allocate(&p->arena, p->max_size + 2, sizeof(double));
    double *squares = qs_arena_allocate(&p->arena, p->max_size + 1, sizeof(double));
    double tasks = 0;
    for (size_t s = p->max_size; s > 0; s--) {
        double weight = table ? table->probability[s] : pow(ratio, (double)s - 1);
        p->at_least[s] = p->at_least[s + 1] + weight;
        tasks += weight * (double)s;
        squares[s] = weight * (double)s * (double)s;
    }
    double demand = p->arrival_rate * tasks / p->at_least[1];
    p->hazard = qs_highest_hazard(p->rate, p->power, p->top, demand);
    if (ratio < SMOOTH_TAIL) {
        p->watched_size = qs_last_that_weighs(squares, p->max_size + 1, lingering(p, demand));
    }
}

/* ---- Events ---- */

static size_t draw_size(const processor *p, qs_random *random)
{
    double pick = qs_random_uniform(random) * p->at_least[1];
    size_t low = 1;
    for (size_t high = p->max_size; low < high;) {
        size_t middle = (low + high + 1) / 2;
        if (pick < p->at_least[middle]) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

static void admit(processor *p, qs_replication *run)
{
    size_t size = draw_size(p, &run->random);
    if (p->present.count < 2) { /* otherwise the largest job has not been served */
        p->largest = p->tasks;
    }
    run->tally[NEW_LARGEST] += (double)size > p->largest;
    run->watches[TURNOVER].seen += (double)size > p->largest;
    p->largest = fmax(p->largest, (double)size);
    p->tasks += (double)size;
    qs_heap_push(&p->present, (qs_sized_job){(double)size, qs_arrive(run, p->present.count)});
    run->watches[LARGE_JOB].seen += size >= p->watched_size;
    run->watches[HAZARD].seen += p->present.count >= p->hazard;
}

/* Goes to the next arrival or departure in one step, however many tasks end on the way. Each task
 * races the next arrival, so a geometric number of them win, and the races take a gamma time, of
 * which each has an equal share on average. */
static void next_event(processor *p, qs_replication *run)
{
    size_t jobs = p->present.count;
    size_t level = jobs < p->top ? jobs : p->top;
    double left = jobs ? p->present.items[0].size : INFINITY;
    double loss_rate = log1p(p->arrival_rate / p->rate[level]);
    double done = fmin(left, floor(qs_random_exponential(&run->random, loss_rate)));
    double races = fmin(left, done + 1);
    double time = qs_random_gamma(&run->random, races) / (p->arrival_rate + p->rate[level]);
    qs_elapse(run, time, jobs, p->power[level]);
    run->tally[TASKS] += time * (p->tasks - (races - 1) / 2);
    run->tally[AT_TOP_SPEED] += level == p->top ? time : 0;
    p->tasks -= done;
    if (done == left) {
        qs_depart(run, qs_heap_pop(&p->present));
        return;
    }
    if (jobs) {
        p->present.items[0].size -= done;
    }
    admit(p, run);
}

static void run_srpt(const qs_subject *point, qs_replication *run)
{
    processor p = {.arrival_rate = qs_subject_value(point, "arrival_rate")};
    read_rates(&p, point);
    read_sizes(&p, point);
    run->watches[LARGE_JOB].event = "one of the largest jobs";
    run->watches[HAZARD].event = "a backlog that reaches a slow or costly level";
    run->watches[TURNOVER] = (qs_watch){"a change of the largest job", .needed = ENOUGH_TURNOVER};
    while (qs_running(run)) {
        next_event(&p, run);
    }
    free(p.present.items);
    qs_arena_free(&p.arena);
}

static bool is_approximate(const qs_subject *point)
{
    return qs_subject_has_label(point, "method", "approx") && qs_subject_whole(point, "K") > 1;
}

const qs_simulator qs_simulator_srpt = {
    .model = "srpt",
    .systems = {{run_srpt,
                 {{"mean_tasks", TASKS},
                  QS_MEASURE_POWER,
                  QS_MEASURE_SHARE("p_empty", QS_TALLY_EMPTY),
                  QS_MEASURE_SHARE("p_top_speed", AT_TOP_SPEED),
                  {"largest_job_time", QS_TALLY_OCCUPIED, NEW_LARGEST}}}},
    .is_approximate = is_approximate,
};
