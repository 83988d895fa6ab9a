/* A growing run of bytes, or of text: a NUL always follows the last byte. */
#ifndef QS_BUFFER_H
#define QS_BUFFER_H

#include <stddef.h>

/* Start it zeroed; `bytes` is NULL until something is added. */
typedef struct {
    char *bytes;
    size_t length, capacity;
} qs_buffer;

/* Adds `length` bytes for the caller to fill, and returns the first. */
void *qs_buffer_extend(qs_buffer *buffer, size_t length) __attribute__((returns_nonnull));
void qs_buffer_append(qs_buffer *buffer, const void *bytes, size_t length);
void qs_buffer_print(qs_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void qs_buffer_free(qs_buffer *buffer);

#endif
