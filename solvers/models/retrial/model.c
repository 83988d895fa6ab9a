/* The descriptor of `retrial`, and its distribution. retrial.h has the mathematics. */
#include "solvers/models/common.h"
#include "solvers/models/retrial/retrial.h"

static const char *const retrial_rules[] = {[LINEAR] = "linear", [CONSTANT] = "constant", NULL};

// clang-format off
static const qs_parameter parameters[] = {
    [ARRIVAL_RATE] = QS_ARRIVAL_RATE,
    [MU] = {"mu", .meaning = "service rate for each job present", .range = QS_POSITIVE},
    [RETRIAL_RATE] = {"retrial_rate", {"nu"}, "rate of retrials from the orbit",
                      .range = QS_POSITIVE},
    [RETRIALS] = {"retrials",
                  .meaning = "whether each job in orbit retries at that rate, or the whole orbit",
                  .kind = QS_LABEL, .labels = retrial_rules},
    [SETUP_RATE] = {"setup_rate", {"alpha"}, "1 / mean setup time",
                    .range = QS_POSITIVE_OR_INF, .default_text = "inf"},
    [TIMEOUT_RATE] = {"timeout_rate", {"beta"}, "rate at which an empty system switches off",
                      .range = QS_NONNEGATIVE_OR_INF, .default_text = "inf"},
    [POWER_EXPONENT] = {"power_exponent", {"sigma"}, "a busy server draws its rate to this power",
                        .range = QS_BETWEEN(0, 16), .default_text = "2"},
    [SETUP_POWER] = {"setup_power", {"phi"}, "power in setup, in units of mu^power_exponent",
                     .range = QS_NONNEGATIVE, .default_text = "0"},
    [IDLE_POWER] = {"idle_power", {"psi"}, "power when idle, in units of mu^power_exponent",
                    .range = QS_NONNEGATIVE, .default_text = "0"},
    [HOLDING_WEIGHT] = QS_WEIGHT("holding_weight", NULL, "a job in orbit", "1"),
    [ENERGY_WEIGHT] = QS_WEIGHT("energy_weight", NULL, "a unit of power", "1"),
};
// clang-format on

static const qs_metric metrics[] = {
    [MEAN_ORBIT] = {"mean_orbit", "mean number of jobs in orbit"},
    [MEAN_JOBS] = QS_MEAN_JOBS,
    [RESPONSE_TIME] = QS_RESPONSE_TIME,
    [POWER] = QS_POWER,
    [P_BUSY] = {"p_busy", "probability that the server is busy"},
    [P_SETUP] = {"p_setup", "probability that the server is in setup"},
    [P_IDLE] = {"p_idle", "probability that the server is on and has no job"},
    [P_OFF] = {"p_off", "probability that the server is off"},
    [CYCLE_RATE] = {"cycle_rate", "times that the server is switched on per unit time"},
};

static double nanoseconds(const qs_batch *batch, size_t point)
{
    size_t lane = point % QS_LANES;
    ratios r = ratios_at(batch, point - lane);
    qs_vec exponents = qs_load_input(batch, POWER_EXPONENT, point - lane);
    double terms = terms_expected(&r, exponents)[lane];
    /* Beyond the table, each term takes a call of pow unless the exponent is a usual one. */
    bool usual = exponents[lane] == 2 || exponents[lane] == 3;
    return 20 + terms * (terms < SMOOTH_FROM ? 1 : usual ? 3 : 12);
}

/* ---- The distribution ---- */

/* The probability of n jobs is (1 + a_n) (busy_(n-1) + setup_(n-1)), over the sum of all such. */
typedef struct {
    double n;
    long double busy, setup;
    long double term, sum;
    int halvings; /* of all four so far */
} job_count;

static job_count no_jobs(const ratios *r)
{
    long double x = r->delay[0];
    return (job_count){.busy = r->load[0], .setup = r->off[0] * x / (1 + x), .term = 1, .sum = 1};
}

static void one_job_more(job_count *at, const ratios *r)
{
    enum { HALVINGS = 500 };
    at->n++;
    at->term = (1 + r->wait[0] / (r->linear[0] ? at->n : 1)) * (at->busy + at->setup);
    at->busy = at->term * r->load[0] / (at->n + 1);
    at->setup -= at->setup / (1 + (long double)r->delay[0]);
    at->sum += at->term;
    if (at->sum > ldexp(1, HALVINGS)) {
        at->busy = ldexpl(at->busy, -HALVINGS);
        at->setup = ldexpl(at->setup, -HALVINGS);
        at->term = ldexpl(at->term, -HALVINGS);
        at->sum = ldexpl(at->sum, -HALVINGS);
        at->halvings += HALVINGS;
    }
    if (at->setup < 1e-300 * at->busy) {
        at->setup = 0;
    }
}

static bool rest_is_negligible(const job_count *at, const ratios *r)
{
    double rise = 1 + r->wait[0] / (r->linear[0] ? at->n + 1 : 1);
    double ratio = rise * r->load[0] / (at->n + 2);
    return rise * (at->busy + (1 + r->delay[0]) * at->setup) < 1e-17 * (1 - ratio) * at->sum;
}

/* One pass finds the sum, and a second gives the terms. */
static const char *distribution(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out)
{
    (void)workspace;
    ratios r = ratios_at(batch, 0);
    job_count end = no_jobs(&r);
    while (!rest_is_negligible(&end, &r)) {
        if (end.n >= QS_DISTRIBUTION_LIMIT) {
            return "the orbit grows too large to list its probabilities";
        }
        one_job_more(&end, &r);
    }
    qs_arrays_begin(out, "distribution", 0);
    for (job_count at = no_jobs(&r);; one_job_more(&at, &r)) {
        int shift = at.halvings - end.halvings;
        qs_arrays_push(out, ldexp((double)(at.term / end.sum), shift));
        if (1 - ldexp((double)(at.sum / end.sum), shift) < QS_DISTRIBUTION_TAIL / 2) {
            return NULL;
        }
    }
}

const qs_model QS_ON_PATH(qs_model_retrial) = {
    .name = "retrial",
    .summary = "a retrial queue with speed scaling, setup and deactivation",
    .source = "Phung-Duc, Rogiest and Wittevrongel, \"Single server retrial queues with speed "
              "scaling: analysis and performance evaluation\"",
    .version = 1,
    QS_DESCRIBED_BY(parameters, metrics),
    .cost = "holding_weight * mean_orbit + energy_weight * power",
    .parts = {{QS_ON_PATH(qs_retrial_solve)}},
    .nanoseconds = nanoseconds,
    .distribution = distribution,
};
