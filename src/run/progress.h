/* Progress, rate and time left on standard error: a bar on a terminal, and otherwise a line now and
 * then, less often as the run goes on. A short pass shows nothing. */
#ifndef QS_PROGRESS_H
#define QS_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/files.h"

typedef struct {
    const char *activity, *unit;
    uint64_t total, done_before, done;
    bool quiet, on_terminal, bar_is_shown;
    double start, next_time;
} qs_progress;

qs_progress qs_progress_start(const char *activity, const char *unit, uint64_t total,
                              uint64_t done_before, bool quiet);

/* `progress` is a qs_progress; `done` counts from its start. */
void qs_progress_update(void *context, uint64_t done);
void qs_progress_end(qs_progress *progress);

/* "1.5 G", and "3 min 20 s", in a buffer of the caller's. */
const char *qs_count_text(double count, char text[QS_AMOUNT_SIZE]);
const char *qs_duration_text(double seconds, char text[QS_AMOUNT_SIZE]);

#endif
