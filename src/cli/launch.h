/* What `run` and `merge` share: the ranks' start, the sweep's way to all of them, and
 * the summary. */
#ifndef QS_LAUNCH_H
#define QS_LAUNCH_H

#include "cli/command.h"
#include "run/run.h"

enum { QS_MAX_THREADS = 4096, QS_MAX_SHARDS = 1000000 };

/* `load` is called on rank 0 alone, so only that rank needs to see the user's files. */
typedef qs_sweep *qs_sweep_loader(const qs_arguments *arguments, const qs_run_options *options,
                                  qs_error *error);

bool qs_launch(const qs_arguments *arguments, const qs_run_options *options, qs_sweep_loader *load,
               qs_error *error);

/* `given`, or else the spec's name with the ending .h5, in the current folder. It is an error if
 * that is the spec itself. */
const char *qs_output_path(const char *spec, const char *given, qs_arena *arena, qs_error *error);

#endif
