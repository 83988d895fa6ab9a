/* Two servers that switch off, behind a random router: Maccio and Down, section 5. Splitting a
 * Poisson stream at random leaves two independent queues, each solved by onoff_server.h. */
#include "solvers/models/onoff_server.h"

enum {
    SHARE = SERVER_PARAMETERS,
    THRESHOLD1,
    THRESHOLD2,
    TIMEOUT_RATE1,
    TIMEOUT_RATE2,
    HOLDING_WEIGHT,
    ENERGY_WEIGHT,
    CYCLE_WEIGHT
};
enum { MEAN_JOBS, RESPONSE_TIME, POWER, CYCLE_RATE };

static const qs_parameter parameters[] = {
    QS_ONOFF_SERVER,
    [SHARE] = {"p", .meaning = "share of the jobs sent to server 1", .range = QS_PROBABILITY},
    [THRESHOLD1] = QS_THRESHOLD("k1", "server 1"),
    [THRESHOLD2] = QS_THRESHOLD("k2", "server 2"),
    [TIMEOUT_RATE1] = QS_TIMEOUT_RATE("timeout_rate1", "alpha1", "server 1"),
    [TIMEOUT_RATE2] = QS_TIMEOUT_RATE("timeout_rate2", "alpha2", "server 2"),
    [HOLDING_WEIGHT] = QS_HOLDING_WEIGHT(NULL, "1"),
    [ENERGY_WEIGHT] = QS_ENERGY_WEIGHT("beta"),
    [CYCLE_WEIGHT] = QS_CYCLE_WEIGHT(NULL),
};

static const qs_metric metrics[] = {
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [POWER] = QS_POWER,
    [CYCLE_RATE] = QS_CYCLE_RATE,
};

typedef struct {
    qs_onoff_traffic traffic;
    qs_mask unused;
} route;

QS_INLINE route route_at(const qs_batch *batch, size_t first, size_t side)
{
    qs_vec p = qs_load_input(batch, SHARE, first);
    qs_vec share = side == 0 ? p : 1 - p;
    qs_vec lambda = share * qs_load_input(batch, ARRIVAL_RATE, first);
    return (route){qs_onoff_traffic_at(batch, first, lambda), share == 0};
}

/* A server with no arrivals stays empty, and is not the limit of one with few: that one strands
 * (k - 1) / 2 jobs on average, however rarely they come. */
QS_INLINE qs_onoff_server server_at(const qs_batch *batch, size_t first, size_t side,
                                    const route *to)
{
    qs_vec timeout_rate = qs_load_input(batch, TIMEOUT_RATE1 + side, first);
    qs_onoff_server server = qs_onoff_server_at(
        batch, first, &to->traffic, qs_load_input(batch, THRESHOLD1 + side, first), timeout_rate);
    if (qs_any(to->unused)) {
        qs_vec resting = qs_select(timeout_rate == 0, qs_load_input(batch, IDLE_POWER, first),
                                   qs_load_input(batch, SLEEP_POWER, first));
        server.mean_jobs = qs_select(to->unused, qs_splat(0), server.mean_jobs);
        server.power = qs_select(to->unused, resting, server.power);
        server.cycle_rate = qs_select(to->unused, qs_splat(0), server.cycle_rate);
    }
    return server;
}

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    (void)workspace;
    bool same_routes = qs_onoff_traffic_is_uniform(batch) && qs_is_uniform(batch, SHARE);
    route to_one = route_at(batch, 0, 0);
    route to_two = route_at(batch, 0, 1);
    for (size_t i = 0; i < batch->count; i += QS_LANES) {
        if (!same_routes) {
            to_one = route_at(batch, i, 0);
            to_two = route_at(batch, i, 1);
        }
        qs_onoff_server one = server_at(batch, i, 0, &to_one);
        qs_onoff_server two = server_at(batch, i, 1, &to_two);
        qs_vec jobs = one.mean_jobs + two.mean_jobs;
        qs_store_metric(batch, MEAN_JOBS, i, jobs);
        qs_store_metric(batch, RESPONSE_TIME, i, jobs / qs_load_input(batch, ARRIVAL_RATE, i));
        qs_store_metric(batch, POWER, i, one.power + two.power);
        qs_store_metric(batch, CYCLE_RATE, i, one.cycle_rate + two.cycle_rate);
        qs_mask unstable = to_one.traffic.unstable | to_two.traffic.unstable;
        qs_store(batch->status + i, qs_status_where(unstable, QS_UNSTABLE, qs_splat(QS_OK)));
    }
}

const qs_model QS_ON_PATH(qs_model_onoff_routing) = {
    .name = "onoff-routing",
    .summary = "two servers that switch off, with jobs routed between them at random",
    .source = QS_MACCIO_DOWN,
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "holding_weight * mean_jobs + energy_weight * power + cycle_weight * cycle_rate",
    .parts = {{solve}},
    .no_distribution =
        "its two queues are independent: ask onoff for each, at its own arrival rate",
};
