/* An M/G/1 queue whose server switches off: Maccio and Down, sections 2 to 4. The means are in
 * closed form (onoff_server.h). With exponential times, the distribution follows from the balance
 * of the flows between n and n + 1 jobs. */
#include "solvers/models/onoff_server.h"

enum { TIMEOUT_RATE = SERVER_PARAMETERS, THRESHOLD, DELAY_WEIGHT, ENERGY_WEIGHT, CYCLE_WEIGHT };
enum { MEAN_JOBS, RESPONSE_TIME, POWER, CYCLE_RATE, P_BUSY, P_SETUP, P_IDLE, P_OFF, JOBS_POWER };

static const qs_parameter parameters[] = {
    QS_ONOFF_SERVER,
    [TIMEOUT_RATE] = QS_TIMEOUT_RATE("timeout_rate", "alpha", "the server"),
    [THRESHOLD] = QS_THRESHOLD("k", "the server"),
    [DELAY_WEIGHT] = QS_DELAY_WEIGHT,
    [ENERGY_WEIGHT] = QS_ENERGY_WEIGHT("beta1"),
    [CYCLE_WEIGHT] = QS_CYCLE_WEIGHT("beta2"),
};

static const qs_metric metrics[] = {
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [POWER] = QS_POWER,
    [CYCLE_RATE] = QS_CYCLE_RATE,
    [P_BUSY] = {"p_busy", "probability that the server is busy"},
    [P_SETUP] = {"p_setup", "probability that the server is setting up"},
    [P_IDLE] = {"p_idle", "probability that the server is on and idle"},
    [P_OFF] = {"p_off", "probability that the server is off"},
    [JOBS_POWER] = QS_JOBS_POWER,
};

QS_INLINE qs_onoff_traffic traffic_at(const qs_batch *batch, size_t first)
{
    return qs_onoff_traffic_at(batch, first, qs_load_input(batch, ARRIVAL_RATE, first));
}

QS_INLINE qs_onoff_server server_at(const qs_batch *batch, size_t first,
                                    const qs_onoff_traffic *traffic)
{
    return qs_onoff_server_at(batch, first, traffic, qs_load_input(batch, THRESHOLD, first),
                              qs_load_input(batch, TIMEOUT_RATE, first));
}

QS_INLINE qs_vec jobs_power(const qs_batch *batch, size_t first, const qs_onoff_traffic *traffic,
                            const qs_onoff_server *server)
{
    qs_vec busy_jobs =
        traffic->plain_jobs + traffic->load * (server->off_jobs + server->setup_jobs);
    return qs_load_input(batch, BUSY_POWER, first) * busy_jobs +
           traffic->slack * (qs_load_input(batch, SLEEP_POWER, first) * server->off_jobs +
                             qs_load_input(batch, SETUP_POWER, first) * server->setup_jobs);
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    (void)workspace;
    bool same_traffic = qs_onoff_traffic_is_uniform(batch);
    qs_onoff_traffic traffic = traffic_at(batch, 0);
    for (size_t i = 0; i < batch->count; i += QS_LANES) {
        if (!same_traffic) {
            traffic = traffic_at(batch, i);
        }
        qs_onoff_server server = server_at(batch, i, &traffic);
        qs_store_metric(batch, MEAN_JOBS, i, server.mean_jobs);
        qs_store_metric(batch, RESPONSE_TIME, i, server.mean_jobs / traffic.lambda);
        qs_store_metric(batch, POWER, i, server.power);
        qs_store_metric(batch, CYCLE_RATE, i, server.cycle_rate);
        qs_store_metric(batch, P_BUSY, i, traffic.load);
        qs_store_metric(batch, P_SETUP, i, server.p_setup);
        qs_store_metric(batch, P_IDLE, i, server.p_idle);
        qs_store_metric(batch, P_OFF, i, server.p_off);
        qs_store_metric(batch, JOBS_POWER, i, jobs_power(batch, i, &traffic, &server));
        qs_store(batch->status + i,
                 qs_status_where(traffic.unstable, QS_UNSTABLE, qs_splat(QS_OK)));
    }
}

static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    (void)workspace;
    qs_onoff_traffic traffic = traffic_at(batch, 0);
    qs_onoff_server server = server_at(batch, 0, &traffic);
    if (qs_values(batch, SERVICE_SCV)[0] != 1 ||
        (qs_values(batch, SETUP_SCV)[0] != 1 && server.p_setup[0] > 0)) {
        return "two moments do not fix it: it needs exponential times, service_scv = setup_scv = 1";
    }
    size_t k = (size_t)qs_values(batch, THRESHOLD)[0];
    double off_each = server.p_off[0] / (double)k;
    double setup_jobs = traffic.setup_jobs[0];
    double stalled = off_each; /* the probability of n jobs and a server that is off or in setup */
    double busy = 0;
    qs_arrays_begin(out, "distribution", 0);
    for (size_t n = 0; n < QS_DISTRIBUTION_LIMIT; n++) {
        stalled *= n < k ? 1 : setup_jobs / (1 + setup_jobs);
        double probability = stalled + (n == 0 ? server.p_idle[0] : busy);
        qs_arrays_push(out, probability);
        busy = traffic.load[0] * probability;
        double stalled_beyond = stalled * ((n < k ? (double)(k - 1 - n) : 0) + setup_jobs);
        if (stalled_beyond + busy < QS_DISTRIBUTION_TAIL * traffic.slack[0]) {
            return NULL;
        }
    }
    return QS_DISTRIBUTION_TOO_LONG;
}

const qs_model QS_ON_PATH(qs_model_onoff) = {
    .name = "onoff",
    .summary = "one server that switches off when idle and takes time to set up",
    .source = QS_MACCIO_DOWN,
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "delay_weight * response_time + energy_weight * power + cycle_weight * cycle_rate",
    .parts = {{solve}},
    .distribution = distribution,
};
