/* m servers and one queue, in order of arrival. A server switches off as soon as it has no job.
 * Each waiting job has a server in setup, while there are any, and a setup that is no longer needed
 * is cancelled. */
#include <stdlib.h>

#include "simulate/jobs.h"
#include "simulate/models/server_states.h"

enum { JOBS_POWER = QS_TALLY_AFTER_STATES };

typedef struct {
    double arrival_rate, mu, setup_rate;
    double busy_power, setup_power, sleep_power;
    size_t servers;
    size_t busy; /* they serve the first jobs of the queue */
    qs_queue queue;
} farm;

static void elapse(const farm *f, qs_replication *run, double time, size_t awake)
{
    double busy = (double)f->busy;
    double in_setup = (double)(awake - f->busy);
    double off = (double)(f->servers - awake);
    double power = busy * f->busy_power + in_setup * f->setup_power + off * f->sleep_power;
    qs_elapse(run, time, f->queue.count, power);
    run->tally[JOBS_POWER] += time * (double)f->queue.count * power;
    run->tally[QS_BUSY] += time * busy / (double)f->servers;
    run->tally[QS_IN_SETUP] += time * in_setup / (double)f->servers;
    run->tally[QS_OFF] += time * off / (double)f->servers;
}

static void end_service(farm *f, qs_replication *run)
{
    qs_depart(run, qs_queue_take(&f->queue, qs_random_below(&run->random, f->busy)));
    if (f->queue.count < f->busy) {
        f->busy--;
        run->tally[QS_TALLY_CYCLES] += 1;
    }
}

static void next_event(farm *f, qs_replication *run)
{
    size_t awake = f->queue.count < f->servers ? f->queue.count : f->servers;
    f->busy = isinf(f->setup_rate) ? awake : f->busy;
    double service = (double)f->busy * f->mu;
    double setup = awake > f->busy ? (double)(awake - f->busy) * f->setup_rate : 0;
    double total = service + setup + f->arrival_rate;
    elapse(f, run, qs_random_exponential(&run->random, total), awake);
    double pick = qs_random_uniform(&run->random) * total;
    if (pick < service) {
        end_service(f, run);
    } else if (pick < service + setup) {
        f->busy++;
    } else {
        qs_queue_push(&f->queue, qs_arrive(run, f->queue.count));
    }
}

static void run_onoff_multi(const qs_subject *point, qs_replication *run)
{
    farm f = {.arrival_rate = qs_subject_value(point, "arrival_rate"),
              .mu = qs_subject_value(point, "mu"),
              .setup_rate = qs_subject_value(point, "setup_rate"),
              .busy_power = qs_subject_value(point, "busy_power"),
              .setup_power = qs_subject_value(point, "setup_power"),
              .sleep_power = qs_subject_value(point, "sleep_power"),
              .servers = qs_subject_whole(point, "m")};
    while (qs_running(run)) {
        next_event(&f, run);
    }
    free(f.queue.items);
}

const qs_simulator qs_simulator_onoff_multi = {
    .model = "onoff-multi",
    .systems = {{run_onoff_multi, {QS_MEASURE_SWITCHING_SERVER, {"jobs_power", JOBS_POWER}}}},
};
