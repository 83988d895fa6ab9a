#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void *qs_buffer_extend(qs_buffer *buffer, size_t length)
{
    buffer->bytes = qs_reserve(buffer->bytes, &buffer->capacity, buffer->length + length + 1, 1);
    char *added = buffer->bytes + buffer->length;
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
    return added;
}

void qs_buffer_append(qs_buffer *buffer, const void *bytes, size_t length)
{
    void *added = qs_buffer_extend(buffer, length);
    if (length > 0) {
        memcpy(added, bytes, length);
    }
}

void qs_buffer_print(qs_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *added = qs_buffer_extend(buffer, length);
    va_start(arguments, format);
    vsnprintf(added, length + 1, format, arguments);
    va_end(arguments);
}

void qs_buffer_free(qs_buffer *buffer)
{
    free(buffer->bytes);
    *buffer = (qs_buffer){0};
}
