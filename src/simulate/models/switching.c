/* One server with a low and a high speed, in order of arrival. An arrival may switch it up and a
 * departure may switch it down; when empty it keeps its mode. */
#include <stdlib.h>

#include "simulate/jobs.h"
#include "simulate/simulator.h"

enum { BUSY_HIGH = QS_TALLY_OWN };
enum { SWITCH_DOWN };

static void serve(const qs_subject *point, qs_replication *run, double up, double down)
{
    double arrival_rate = qs_subject_value(point, "arrival_rate");
    double idle_power = qs_subject_value(point, "idle_power");
    double rate[] = {qs_subject_value(point, "mu1"), qs_subject_value(point, "mu2")};
    double power[] = {qs_subject_value(point, "low_power"), qs_subject_value(point, "high_power")};
    run->watches[SWITCH_DOWN].event = up > 0 && down > 0 ? "a switch of speed" : NULL;
    qs_queue queue = {0};
    bool high = down == 0;
    while (qs_running(run)) {
        double service = queue.count ? rate[high] : 0;
        double total = service + arrival_rate;
        double time = qs_random_exponential(&run->random, total);
        qs_elapse(run, time, queue.count, queue.count ? power[high] : idle_power);
        run->tally[BUSY_HIGH] += queue.count && high ? time : 0;
        if (qs_random_uniform(&run->random) * total < service) {
            qs_depart(run, qs_queue_pop(&queue));
            if (high && qs_random_uniform(&run->random) < down) {
                high = false;
                run->watches[SWITCH_DOWN].seen += 1;
            }
        } else {
            qs_queue_push(&queue, qs_arrive(run, queue.count));
            high = high || qs_random_uniform(&run->random) < up;
        }
    }
    free(queue.items);
}

static void run_switching(const qs_subject *point, qs_replication *run)
{
    serve(point, run, qs_subject_value(point, "p1"), qs_subject_value(point, "p2"));
}

static void run_always_high(const qs_subject *point, qs_replication *run)
{
    serve(point, run, 1, 0);
}

const qs_simulator qs_simulator_switching = {
    .model = "switching",
    .systems = {{run_switching,
                 {QS_MEASURE_JOBS, QS_MEASURE_RESPONSE, QS_MEASURE_POWER,
                  QS_MEASURE_SHARE("p_empty", QS_TALLY_EMPTY),
                  QS_MEASURE_SHARE("p_high", BUSY_HIGH)}},
                {run_always_high,
                 {{"baseline_jobs", QS_TALLY_JOBS}, {"baseline_power", QS_TALLY_ENERGY}}}},
};
