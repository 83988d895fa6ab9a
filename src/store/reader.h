/* Reading a finished result, cell by cell and by dimension name. */
#ifndef QS_READER_H
#define QS_READER_H

#include "base/error.h"
#include "expr/program.h"

typedef struct qs_result qs_result;

/* A file that is missing, unfinished, damaged, not a result, or of a newer format is QS_BAD_INPUT.
 * All text that comes from a result lasts until it is closed. */
qs_result *qs_result_open(const char *path, qs_error *error);
void qs_result_close(qs_result *result);

/* Attributes of the file: "" or NaN if there is none of that name and kind. */
const char *qs_result_text(qs_result *result, const char *name);
double qs_result_number(qs_result *result, const char *name);

/* An attribute that lists names, split at its spaces; the array ends with NULL. */
const char *const *qs_result_names(qs_result *result, const char *name);

/* An attribute of a variable, or "". */
const char *qs_result_variable_text(qs_result *result, const char *variable, const char *name);

/* The names of all variables, in the order of their creation; the array ends with NULL. */
const char *const *qs_result_variables(qs_result *result);

typedef struct {
    size_t rank;
    const char *dimensions[QS_MAX_AXES];
    uint64_t lengths[QS_MAX_AXES];
    bool holds_text;
} qs_shape;

/* False if there is no such variable. */
bool qs_result_shape(qs_result *result, const char *variable, qs_shape *shape);

/* One cell; `position` has an entry for each of the variable's dimensions. */
bool qs_result_value(qs_result *result, const char *variable, const uint64_t *position,
                     double *value, qs_error *error);
const char *qs_result_label(qs_result *result, const char *variable, uint64_t position,
                            qs_error *error);

#endif
