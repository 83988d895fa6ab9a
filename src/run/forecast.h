/* What a sweep will take, from doing an even sample of it for about a second. Nothing is kept. */
#ifndef QS_FORECAST_H
#define QS_FORECAST_H

#include "engine/job.h"

typedef struct {
    double core_seconds;
    double file_bytes;
    double frontier_points;
    bool frontiers_may_be_larger; /* no scenario could be sampled whole */
    double memory_bytes;          /* of a rank with one thread, without MPI */
    double thread_memory_bytes;   /* for each further thread */
    double sampled_share;         /* of the grid */
} qs_forecast;

bool qs_forecast_of(const qs_job *job, qs_forecast *forecast, qs_error *error);

#endif
