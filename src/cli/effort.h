/* The options of the commands that simulate. They come first among a command's options. */
#ifndef QS_EFFORT_H
#define QS_EFFORT_H

#include "cli/command.h"
#include "simulate/simulate.h"

enum { QS_OPTION_JOBS, QS_OPTION_SEED, QS_OPTION_THREADS, QS_EFFORT_OPTIONS };

// clang-format off
#define QS_OPTIONS_OF_EFFORT(jobs_help) \
    [QS_OPTION_JOBS] = {"--jobs", 0, "N", jobs_help}, \
    [QS_OPTION_SEED] = {"--seed", 0, "S", "seed of the random numbers (default 1)"}, \
    [QS_OPTION_THREADS] = {"--threads", 0, "N", "threads, which do not change the result"}
// clang-format on

/* `effort` comes with its default number of jobs. */
bool qs_effort_read(const qs_arguments *arguments, qs_effort *effort, qs_error *error);

#endif
