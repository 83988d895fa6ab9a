/* Entries that many descriptors have, so that one name means one thing in every model. */
#ifndef QS_MODELS_COMMON_H
#define QS_MODELS_COMMON_H

#include "solvers/model.h"

// clang-format off
#define QS_ARRIVAL_RATE \
    {"arrival_rate", {"lambda"}, "rate of Poisson arrivals", .range = QS_POSITIVE}

#define QS_WEIGHT(name, alias, of_what, value) \
    {name, {alias}, "cost of " of_what, .range = QS_NONNEGATIVE, .default_text = (value), \
     .weight = true}

#define QS_MEAN_JOBS {.name = "mean_jobs", .meaning = "mean number of jobs in the system"}
#define QS_RESPONSE_TIME {.name = "response_time", .meaning = "mean response time"}
#define QS_POWER {.name = "power", .meaning = "mean power"}
#define QS_P_EMPTY {.name = "p_empty", .meaning = "probability that the system is empty"}
// clang-format on

#define QS_DESCRIBED_BY(parameter_list, metric_list)                                               \
    .parameters = (parameter_list), .parameter_count = QS_COUNT(parameter_list),                   \
    .metrics = (metric_list), .metric_count = QS_COUNT(metric_list)

#endif
