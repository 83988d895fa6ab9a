/* What `run` and `info` say of a finished result. */
#ifndef QS_SUMMARY_H
#define QS_SUMMARY_H

#include "cli/table.h"
#include "store/reader.h"

/* Its size and time, and the count of each status. */
void qs_print_outcome(qs_result *result, const char *path);

/* The best policies of a few scenarios, evenly chosen; nothing if there is no policy. */
bool qs_print_best(qs_result *result, qs_error *error);

/* On standard error: failed points, and refinements that did not converge. */
void qs_warn_of_doubts(qs_result *result);

/* One cell in words: a number, a label, or a status. It lasts as long as `arena` and the result. */
const char *qs_cell_text(qs_result *result, const char *variable, const uint64_t *position,
                         qs_arena *arena, qs_error *error);

#endif
