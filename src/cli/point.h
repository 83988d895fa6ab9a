/* The one point that a command's operands name: MODEL or SPEC, then NAME=VALUE... */
#ifndef QS_POINT_H
#define QS_POINT_H

#include "cli/command.h"
#include "cli/fields.h"
#include "engine/evaluator.h"

/* The evaluator has the point loaded, with every setting and output as a target, but has
 * not run. */
typedef struct {
    qs_sweep *sweep;
    qs_job *job;
    qs_evaluator *evaluator;
} qs_point;

bool qs_point_read(const qs_words *operands, qs_point *point, qs_error *error);
void qs_point_free(qs_point *point);

/* Fails if the point has a name of its own that a further field would repeat. */
bool qs_point_check_field(const qs_point *point, const char *name, qs_error *error);

/* After the evaluator has run, or has given its view. */
void qs_point_print_settings(const qs_point *point, qs_fields *fields);

#endif
