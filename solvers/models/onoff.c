#include "solvers/lanes.h"
#include "solvers/models/common.h"

enum { ARRIVAL_RATE, MU, DELAY_WEIGHT };
enum { MEAN_JOBS };

static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE,
    [MU] = {"mu", .meaning = "service rate", .range = QS_POSITIVE},
    [DELAY_WEIGHT] = QS_WEIGHT("delay_weight", NULL, "a unit of response time", "1"),
};

static const qs_metric metrics[] = {[MEAN_JOBS] = QS_MEAN_JOBS};

static void solve(const qs_batch *batch, qs_workspace *workspace)
{
    (void)workspace;
    for (size_t i = 0; i < batch->count; i += QS_LANES) {
        qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, i);
        qs_vec mu = qs_load_input(batch, MU, i);
        qs_store_metric(batch, MEAN_JOBS, i, lambda / (mu - lambda));
        qs_store(batch->status + i, qs_status_where(lambda >= mu, QS_UNSTABLE, qs_splat(QS_OK)));
    }
}

const qs_model QS_ON_PATH(qs_model_onoff) = {
    .name = "onoff",
    .summary = "one server that switches off",
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "delay_weight * mean_jobs",
    .parts = {{solve}},
};
