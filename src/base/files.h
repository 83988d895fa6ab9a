/* Whole reads and writes. On failure these return false with errno set, and the caller, who knows
 * what the file is, words the error. */
#ifndef QS_FILES_H
#define QS_FILES_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

bool qs_write_at(int file, const void *bytes, size_t length, uint64_t offset);

/* A file that ends too soon gives ENODATA. */
bool qs_read_at(int file, void *bytes, size_t length, uint64_t offset);

/* Appends a regular file of at most `limit` bytes to `into`. */
bool qs_file_read(const char *path, size_t limit, qs_buffer *into);
bool qs_file_write(const char *path, const void *bytes, size_t length);

/* A file, or the entries of a folder. */
bool qs_path_sync(const char *path);
bool qs_path_exists(const char *path);

/* "12.3 MB", in a buffer of the caller's. */
enum { QS_AMOUNT_SIZE = 32 };
const char *qs_bytes_text(double bytes, char text[QS_AMOUNT_SIZE]);

#endif
