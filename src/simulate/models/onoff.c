/* Servers that switch off after idling, wait for k jobs, and need a setup to start again: one, or
 * two that share the arrivals at random. Each serves in order of arrival.
 *
 * The model fixes only two moments of the service and setup times. Here they are gamma times. */
#include <stdlib.h>

#include "simulate/jobs.h"
#include "simulate/models/server_states.h"

enum { JOBS_POWER = QS_TALLY_AFTER_STATES };
enum { LONG_SERVICE, LONG_SETUP, SWITCH_OFF /* and one more, of the second server */ };

static const double NO_VARIANCE = 1e-20;

typedef struct {
    double rate, scv;
    qs_watch *long_one; /* counts the times in the tail that makes a large variance */
} duration;

typedef struct {
    size_t threshold;
    double timeout_rate;
    qs_watch *switch_off;
    qs_server_state state;
    double left; /* until the state ends by itself */
    qs_queue queue;
} server;

typedef struct {
    double arrival_rate;
    double first_share;
    duration service, setup;
    double power[QS_IDLE + 1]; /* by state */
    server servers[2];
    size_t server_count;
} site;

/* ---- One server ---- */

static double draw(const duration *time, qs_random *random)
{
    double scaled =
        time->scv > NO_VARIANCE ? time->scv * qs_random_gamma(random, 1 / time->scv) : 1;
    time->long_one->seen += scaled > time->scv;
    return scaled / time->rate;
}

static void enter(const site *all, server *s, qs_server_state state, qs_random *random)
{
    s->state = state;
    s->left = state == QS_BUSY       ? draw(&all->service, random)
              : state == QS_IN_SETUP ? draw(&all->setup, random)
              : state == QS_IDLE     ? qs_random_exponential(random, s->timeout_rate)
                                     : INFINITY;
}

static void end_state(const site *all, server *s, qs_replication *run)
{
    if (s->state == QS_IDLE) {
        run->tally[QS_TALLY_CYCLES] += 1;
        s->switch_off->seen += 1;
        enter(all, s, QS_OFF, &run->random);
        return;
    }
    if (s->state == QS_BUSY) {
        qs_depart(run, qs_queue_pop(&s->queue));
    }
    enter(all, s, s->queue.count ? QS_BUSY : QS_IDLE, &run->random);
}

static void admit(const site *all, server *s, double arrived, qs_random *random)
{
    qs_queue_push(&s->queue, arrived);
    if (s->state == QS_IDLE) {
        enter(all, s, QS_BUSY, random);
    } else if (s->state == QS_OFF && s->queue.count >= s->threshold) {
        enter(all, s, QS_IN_SETUP, random);
    }
}

/* ---- All of them ---- */

/* Returns the number of jobs present. */
static size_t elapse(site *all, qs_replication *run, double time)
{
    size_t jobs = 0;
    double power = 0;
    for (server *s = all->servers; s < all->servers + all->server_count; s++) {
        jobs += s->queue.count;
        power += all->power[s->state];
        run->tally[s->state] += time;
        s->left = isinf(s->left) ? s->left : s->left - time;
    }
    qs_elapse(run, time, jobs, power);
    run->tally[JOBS_POWER] += time * (double)jobs * power;
    return jobs;
}

static void operate(site *all, qs_replication *run)
{
    server *servers = all->servers;
    double until_arrival = 0;
    while (qs_running(run)) {
        server *next = &servers[all->server_count > 1 && servers[1].left < servers[0].left];
        if (next->left < until_arrival) {
            until_arrival -= next->left;
            elapse(all, run, next->left);
            end_state(all, next, run);
        } else {
            size_t jobs = elapse(all, run, until_arrival);
            server *chosen = &servers[qs_random_uniform(&run->random) > all->first_share];
            admit(all, chosen, qs_arrive(run, jobs), &run->random);
            until_arrival = qs_random_exponential(&run->random, all->arrival_rate);
        }
    }
    free(servers[0].queue.items);
    free(servers[1].queue.items);
}

/* ---- Setting up ---- */

static site site_of(const qs_subject *point, qs_replication *run, double first_share)
{
    site all = {.arrival_rate = qs_subject_value(point, "arrival_rate"),
                .first_share = first_share,
                .service = {qs_subject_value(point, "mu"), qs_subject_value(point, "service_scv"),
                            &run->watches[LONG_SERVICE]},
                .setup = {qs_subject_value(point, "setup_rate"),
                          qs_subject_value(point, "setup_scv"), &run->watches[LONG_SETUP]},
                .power = {[QS_BUSY] = qs_subject_value(point, "busy_power"),
                          [QS_IN_SETUP] = qs_subject_value(point, "setup_power"),
                          [QS_OFF] = qs_subject_value(point, "sleep_power"),
                          [QS_IDLE] = qs_subject_value(point, "idle_power")}};
    all.service.long_one->event = all.service.scv > 1 ? "a long service" : NULL;
    return all;
}

/* A server that can switch off starts so: if no job ever comes, that is how it stays. */
static void add_server(site *all, qs_replication *run, size_t threshold, double timeout_rate,
                       bool used)
{
    qs_watch *switch_off = &run->watches[SWITCH_OFF + all->server_count];
    server *s = &all->servers[all->server_count++];
    *s = (server){threshold, timeout_rate, switch_off};
    enter(all, s, timeout_rate > 0 ? QS_OFF : QS_IDLE, &run->random);
    if (used && timeout_rate > 0) {
        switch_off->event = "a switch-off";
        bool varies = all->setup.scv > 1 && isfinite(all->setup.rate);
        all->setup.long_one->event = varies ? "a long setup" : NULL;
    }
}

static void run_onoff(const qs_subject *point, qs_replication *run)
{
    site all = site_of(point, run, 1);
    add_server(&all, run, qs_subject_whole(point, "k"), qs_subject_value(point, "timeout_rate"),
               true);
    operate(&all, run);
}

static void run_routing(const qs_subject *point, qs_replication *run)
{
    double share = qs_subject_value(point, "p");
    site all = site_of(point, run, share);
    add_server(&all, run, qs_subject_whole(point, "k1"), qs_subject_value(point, "timeout_rate1"),
               share > 0);
    add_server(&all, run, qs_subject_whole(point, "k2"), qs_subject_value(point, "timeout_rate2"),
               share < 1);
    operate(&all, run);
}

const qs_simulator qs_simulator_onoff = {
    .model = "onoff",
    .systems = {{run_onoff,
                 {QS_MEASURE_SWITCHING_SERVER,
                  QS_MEASURE_SHARE("p_idle", QS_IDLE),
                  {"jobs_power", JOBS_POWER}}}},
};

const qs_simulator qs_simulator_onoff_routing = {
    .model = "onoff-routing",
    .systems = {{run_routing,
                 {QS_MEASURE_JOBS, QS_MEASURE_RESPONSE, QS_MEASURE_POWER,
                  QS_MEASURE_CYCLES(QS_TALLY_CYCLES)}}},
};
