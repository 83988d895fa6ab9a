#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void qs_error_set(qs_error *error, qs_outcome outcome, const char *format, ...)
{
    /* Formatted apart, since an argument may be the old message. */
    qs_error fresh = {.outcome = outcome};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void qs_error_set_system(qs_error *error, const char *format, ...)
{
    int cause = errno;
    char context[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    qs_error_set(error, QS_FAILURE, "%s: %s", context, strerror(cause));
}
