/* One server that switches off: Maccio and Down, Theorems 1 and 3 and equations (7) to (13), with
 * the corrections in docs/models/onoff.md.
 *
 * An off server waits for k jobs, sets up, works until it is empty, and then idles until a job
 * comes or a timer turns it off. That is an M/G/1 queue with vacations: its jobs are those of the
 * plain queue plus those that gather while the server does not work. Between one switch-off and
 * the next, lambda / alpha jobs find the server idle, k find it off, and lambda / gamma find it
 * setting up; arrivals see time averages, so the time without work splits in that ratio. */
#ifndef QS_MODELS_ONOFF_SERVER_H
#define QS_MODELS_ONOFF_SERVER_H

#include "solvers/lanes.h"
#include "solvers/models/common.h"

#define QS_MACCIO_DOWN "Maccio and Down, \"On Optimal Policies for Energy-Aware Servers\""

/* The parameters that every model of such servers starts with. */
enum {
    ARRIVAL_RATE,
    MU,
    SERVICE_SCV,
    SETUP_RATE,
    SETUP_SCV,
    BUSY_POWER,
    IDLE_POWER,
    SETUP_POWER,
    SLEEP_POWER,
    SERVER_PARAMETERS
};

// clang-format off
#define QS_SCV(name, of_what) \
    {name, .meaning = "variance of " of_what " over its squared mean", .range = QS_NONNEGATIVE, \
     .default_text = "1"}

#define QS_ONOFF_SERVER \
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE, \
    [MU] = QS_SERVICE_RATE, \
    [SERVICE_SCV] = QS_SCV("service_scv", "the service time"), \
    [SETUP_RATE] = QS_SETUP_RATE, \
    [SETUP_SCV] = QS_SCV("setup_scv", "the setup time"), \
    [BUSY_POWER] = QS_BUSY_POWER, \
    [IDLE_POWER] = QS_POWER_OF("idle_power", "on and idle", "0.6"), \
    [SETUP_POWER] = QS_SETUP_POWER, \
    [SLEEP_POWER] = QS_SLEEP_POWER

#define QS_THRESHOLD(name, server) \
    {name, .meaning = "jobs that " server " waits for when it is off", .kind = QS_INTEGER, \
     .range = QS_BETWEEN(1, 1e9), .default_text = "1", .cheap = true}

#define QS_TIMEOUT_RATE(name, alias, server) \
    {name, {alias}, "rate at which " server " turns off when idle: 0 never, inf at once", \
     .range = QS_NONNEGATIVE_OR_INF, .default_text = "inf", .cheap = true}
// clang-format on

/* What does not depend on the policy. */
typedef struct {
    qs_vec lambda;
    qs_vec load, slack;   /* the shares of time with and without work */
    qs_vec plain_jobs;    /* in the M/G/1 queue that is always on */
    qs_vec setup_jobs;    /* that arrive during one setup */
    qs_vec setup_backlog; /* of those, how many are there at a random moment of it */
    qs_mask unstable;
} qs_onoff_traffic;

typedef struct {
    qs_vec p_idle, p_off, p_setup;
    qs_vec off_jobs, setup_jobs; /* the jobs added by waiting for k, and by setting up */
    qs_vec mean_jobs, power, cycle_rate;
} qs_onoff_server;

QS_INLINE bool qs_onoff_traffic_is_uniform(const qs_batch *batch)
{
    return qs_are_uniform(batch, ARRIVAL_RATE, SETUP_SCV);
}

QS_INLINE qs_onoff_traffic qs_onoff_traffic_at(const qs_batch *batch, size_t first, qs_vec lambda)
{
    qs_vec mu = qs_load_input(batch, MU, first);
    qs_vec load = lambda / mu;
    qs_vec slack = (mu - lambda) / mu;
    qs_vec residual_service = 0.5 * (1 + qs_load_input(batch, SERVICE_SCV, first));
    qs_vec setup_jobs = lambda / qs_load_input(batch, SETUP_RATE, first);
    return (qs_onoff_traffic){
        .lambda = lambda,
        .load = load,
        .slack = slack,
        .plain_jobs = load + load * load * residual_service / slack,
        .setup_jobs = setup_jobs,
        .setup_backlog = 0.5 * setup_jobs * (1 + qs_load_input(batch, SETUP_SCV, first)),
        .unstable = lambda >= mu,
    };
}

/* Infinite rates and a timeout rate of 0 need no case of their own, but for the idle share. */
QS_INLINE qs_onoff_server qs_onoff_server_at(const qs_batch *batch, size_t first,
                                             const qs_onoff_traffic *traffic, qs_vec k,
                                             qs_vec timeout_rate)
{
    qs_vec idle_jobs = traffic->lambda / qs_abs(timeout_rate);
    qs_vec per_job = 1 / (idle_jobs + (k + traffic->setup_jobs));
    qs_vec idle = qs_select(qs_is_finite(idle_jobs), idle_jobs * per_job, qs_splat(1));
    qs_vec off = k * per_job;
    qs_vec setup = traffic->setup_jobs * per_job;
    qs_onoff_server server = {
        .p_idle = traffic->slack * idle,
        .p_off = traffic->slack * off,
        .p_setup = traffic->slack * setup,
        .off_jobs = off * (0.5 * (k - 1)),
        .setup_jobs = setup * (k + traffic->setup_backlog),
        .cycle_rate = traffic->slack * per_job * traffic->lambda,
    };
    server.mean_jobs = traffic->plain_jobs + (server.off_jobs + server.setup_jobs);
    server.power = qs_load_input(batch, BUSY_POWER, first) * traffic->load +
                   qs_load_input(batch, IDLE_POWER, first) * server.p_idle +
                   qs_load_input(batch, SETUP_POWER, first) * server.p_setup +
                   qs_load_input(batch, SLEEP_POWER, first) * server.p_off;
    return server;
}

#endif
