/* The one way to report an error: a function that can fail takes a qs_error last, and on failure
 * fills it and returns false (or NULL). Only a command prints it. */
#ifndef QS_ERROR_H
#define QS_ERROR_H

#include <stdbool.h>

/* The values are the program's exit statuses. */
typedef enum { QS_DONE = 0, QS_FAILURE = 1, QS_BAD_INPUT = 2, QS_STOPPED = 75 } qs_outcome;

typedef struct {
    qs_outcome outcome;
    char message[1024]; /* the place, then the cause; no full stop or newline at the end */
} qs_error;

void qs_error_set(qs_error *error, qs_outcome outcome, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A QS_FAILURE whose message ends with the text of errno. */
void qs_error_set_system(qs_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For `return qs_fail(error, QS_BAD_INPUT, "...")`. Macros, so that analysers see the false. */
#define qs_fail(...) (qs_error_set(__VA_ARGS__), false)
#define qs_fail_system(...) (qs_error_set_system(__VA_ARGS__), false)

#endif
