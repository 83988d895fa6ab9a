/* The one place where files are read and their encoding is dealt with. */
#ifndef QS_TEXT_FILE_H
#define QS_TEXT_FILE_H

#include "spec/input/tree.h"

/* Replaces bytes in UTF-8, UTF-16, UTF-32 or Windows-1252 by UTF-8 with "\n" for every line end,
 * no byte-order mark and ordinary spaces. */
bool qs_text_decode(qs_buffer *text, const qs_origin *origin, qs_error *error);

/* Whether a character is printable, and comes through decoding unchanged. */
bool qs_is_plain_character(uint32_t c);

/* Reads and decodes the file called origin->name. A failure to read it is reported at `named_at`,
 * unless that is NULL. The caller frees `text` in any case. */
bool qs_text_read(const qs_origin *origin, const qs_tree *named_at, qs_buffer *text,
                  qs_error *error);

/* The origin for the file at `path`, or for the one that a scalar names. */
const qs_origin *qs_origin_of_path(const char *path, qs_arena *arena);
const qs_origin *qs_origin_named_by(const qs_tree *scalar, qs_arena *arena, qs_error *error);

#endif
