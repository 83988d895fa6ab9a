/* Entries that many descriptors have, so that one name means one thing in every model. */
#ifndef QS_MODELS_COMMON_H
#define QS_MODELS_COMMON_H

#include "solvers/model.h"

// clang-format off
#define QS_ARRIVAL_RATE \
    {"arrival_rate", {"lambda"}, "rate of Poisson arrivals", .range = QS_POSITIVE}

#define QS_SERVICE_RATE {"mu", .meaning = "service rate", .range = QS_POSITIVE}

#define QS_SECOND_PHASE \
    {"q", .meaning = "probability that a job has a second phase", .range = QS_PROBABILITY}

#define QS_SETUP_RATE \
    {"setup_rate", {"gamma"}, "1 / mean setup time", .range = QS_POSITIVE_OR_INF}

#define QS_POWER_OF(name, state, value) \
    {name, .meaning = "power of a server that is " state, .range = QS_NONNEGATIVE, \
     .default_text = (value)}
#define QS_BUSY_POWER QS_POWER_OF("busy_power", "busy", "1")
#define QS_SETUP_POWER QS_POWER_OF("setup_power", "setting up", "1")
#define QS_SLEEP_POWER QS_POWER_OF("sleep_power", "off", "0")

#define QS_WEIGHT(name, alias, of_what, value) \
    {name, {alias}, "cost of " of_what, .range = QS_NONNEGATIVE, .default_text = (value), \
     .weight = true}
#define QS_HOLDING_WEIGHT(alias, value) \
    QS_WEIGHT("holding_weight", alias, "holding a job for a unit of time", value)
#define QS_DELAY_WEIGHT QS_WEIGHT("delay_weight", NULL, "a unit of response time", "1")
#define QS_ENERGY_WEIGHT(alias) QS_WEIGHT("energy_weight", alias, "a unit of energy", "1")
#define QS_CYCLE_WEIGHT(alias) QS_WEIGHT("cycle_weight", alias, "an on-off cycle", "0")

#define QS_MEAN_JOBS {.name = "mean_jobs", .meaning = "mean number of jobs in the system"}
#define QS_MEAN_FOREGROUND {"mean_foreground", "mean number of jobs in their first phase"}
#define QS_MEAN_BACKGROUND {"mean_background", "mean number of jobs in their second phase"}
#define QS_RESPONSE_TIME {.name = "response_time", .meaning = "mean response time"}
#define QS_POWER {.name = "power", .meaning = "mean power"}
#define QS_P_EMPTY {.name = "p_empty", .meaning = "probability that the system is empty"}
#define QS_CYCLE_RATE {.name = "cycle_rate", .meaning = "on-off cycles per unit time"}
#define QS_JOBS_POWER {.name = "jobs_power", .meaning = "mean of the jobs present times the power"}
// clang-format on

#define QS_MARIN_AND_MITRANI                                                                       \
    "Marin and Mitrani, \"A Foreground-Background queueing model with speed or capacity "          \
    "modulation\""

#define QS_DISTRIBUTION_TOO_LONG "it has more than ten million terms"
#define QS_DISTRIBUTION_NO_MEMORY "memory is short"
#define QS_DISTRIBUTION_TOO_SLOW "the load is so near 1 that listing it would take too long"

#define QS_DESCRIBED_BY(parameter_list, metric_list)                                               \
    .parameters = (parameter_list), .parameter_count = QS_COUNT(parameter_list),                   \
    .metrics = (metric_list), .metric_count = QS_COUNT(metric_list)

/* Whether the parameters `first` to `last`, none of them a family, are all uniform. */
static inline bool qs_are_uniform(const qs_batch *batch, size_t first, size_t last)
{
    bool uniform = true;
    for (size_t parameter = first; parameter <= last; parameter++) {
        uniform &= qs_is_uniform(batch, parameter);
    }
    return uniform;
}

#endif
