/* Named values on standard output: one flat JSON object, or a name and a value a line. */
#ifndef QS_FIELDS_H
#define QS_FIELDS_H

#include "solvers/arrays.h"

/* Start it zeroed but for `json`. */
typedef struct {
    bool json;
    size_t count;
} qs_fields;

/* In JSON a number has 17 digits, NaN is null and infinity is "inf". */
void qs_field_number(qs_fields *fields, const char *name, double value);
void qs_field_text(qs_fields *fields, const char *name, const char *text);
void qs_field_array(qs_fields *fields, const qs_array *array);
void qs_fields_end(qs_fields *fields);

#endif
