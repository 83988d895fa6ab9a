#include "cli/effort.h"

#include "cli/arguments.h"
#include "cli/launch.h"

static const uint64_t MOST_JOBS = 1000000000000000;

bool qs_effort_read(const qs_arguments *arguments, qs_effort *effort, qs_error *error)
{
    uint64_t threads = 0;
    effort->seed = 1;
    bool ok = qs_option_number(arguments, QS_OPTION_JOBS, 1, MOST_JOBS, &effort->jobs, error) &&
              qs_option_number(arguments, QS_OPTION_SEED, 0, UINT64_MAX, &effort->seed, error) &&
              qs_option_number(arguments, QS_OPTION_THREADS, 1, QS_MAX_THREADS, &threads, error);
    effort->threads = threads;
    return ok;
}
