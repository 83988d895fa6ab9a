/* A server with no queue. A job that finds it taken joins the orbit and tries again later; the
 * server works faster the more jobs there are, and switches off when it has been idle with none. */
#include <stdlib.h>

#include "simulate/jobs.h"
#include "simulate/models/server_states.h"

enum { ORBIT = QS_TALLY_AFTER_STATES };
enum { BLOCKING, SWITCH_OFF };

/* A setup that outlasts fewer arrivals than this cannot matter if it is too rare to be seen. */
static const double ARRIVALS_IN_A_LONG_SETUP = 3;

typedef struct {
    double arrival_rate, mu, retrial_rate, setup_rate, timeout_rate;
    double exponent, setup_power, idle_power;
    bool linear;

    qs_server_state state;
    double held; /* when the job at the server arrived */
    qs_queue orbit;
} station;

/* The rate of whatever ends the server's state, other than an arrival. */
static double leaving_rate(const station *s)
{
    double orbit = (double)s->orbit.count;
    switch (s->state) {
    case QS_BUSY:
        return (orbit + 1) * s->mu;
    case QS_IN_SETUP:
        return s->setup_rate;
    case QS_IDLE:
        return orbit == 0 ? s->timeout_rate : s->linear ? orbit * s->retrial_rate : s->retrial_rate;
    default:
        return 0;
    }
}

static double power_drawn(const station *s)
{
    return s->state == QS_BUSY       ? pow(leaving_rate(s), s->exponent)
           : s->state == QS_IN_SETUP ? s->setup_power
           : s->state == QS_IDLE     ? s->idle_power
                                     : 0;
}

static void leave_state(station *s, qs_replication *run)
{
    if (s->state == QS_BUSY) {
        qs_depart(run, s->held);
        s->state = QS_IDLE;
    } else if (s->state == QS_IN_SETUP) {
        s->state = QS_BUSY;
    } else if (s->orbit.count > 0) {
        s->held = qs_queue_take(&s->orbit, qs_random_below(&run->random, s->orbit.count));
        s->state = QS_BUSY;
    } else {
        s->state = QS_OFF;
        run->tally[QS_TALLY_CYCLES] += 1;
        run->watches[SWITCH_OFF].seen += 1;
    }
}

static void next_event(station *s, qs_replication *run)
{
    bool taken = s->state == QS_BUSY || s->state == QS_IN_SETUP;
    double total = leaving_rate(s) + s->arrival_rate;
    double time = qs_random_exponential(&run->random, total);
    qs_elapse(run, time, s->orbit.count + taken, power_drawn(s));
    run->tally[s->state] += time;
    run->tally[ORBIT] += time * (double)s->orbit.count;
    if (s->state != QS_OFF && qs_random_uniform(&run->random) * total > s->arrival_rate) {
        leave_state(s, run);
    } else if (taken) {
        qs_queue_push(&s->orbit, qs_arrive(run, s->orbit.count + 1));
        run->watches[BLOCKING].seen += 1;
    } else {
        s->held = qs_arrive(run, s->orbit.count);
        s->state = s->state == QS_OFF ? QS_IN_SETUP : QS_BUSY;
    }
}

static void run_retrial(const qs_subject *point, qs_replication *run)
{
    station s = {.arrival_rate = qs_subject_value(point, "arrival_rate"),
                 .mu = qs_subject_value(point, "mu"),
                 .retrial_rate = qs_subject_value(point, "retrial_rate"),
                 .setup_rate = qs_subject_value(point, "setup_rate"),
                 .timeout_rate = qs_subject_value(point, "timeout_rate"),
                 .exponent = qs_subject_value(point, "power_exponent"),
                 .linear = qs_subject_has_label(point, "retrials", "linear"),
                 .state = QS_IDLE};
    s.setup_power = qs_subject_value(point, "setup_power") * pow(s.mu, s.exponent);
    s.idle_power = qs_subject_value(point, "idle_power") * pow(s.mu, s.exponent);
    run->keeps_responses &= s.linear; /* a constant rate does not say whose turn it is */
    run->watches[BLOCKING].event = "joining the orbit";
    if (s.timeout_rate > 0 && s.arrival_rate > ARRIVALS_IN_A_LONG_SETUP * s.setup_rate) {
        run->watches[SWITCH_OFF].event = "a switch-off";
    }
    while (qs_running(run)) {
        next_event(&s, run);
    }
    free(s.orbit.items);
}

const qs_simulator qs_simulator_retrial = {
    .model = "retrial",
    .systems = {{run_retrial,
                 {QS_MEASURE_SWITCHING_SERVER, QS_MEASURE_PART("mean_orbit", ORBIT),
                  QS_MEASURE_SHARE("p_idle", QS_IDLE)}}},
};
