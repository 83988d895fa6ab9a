/* Names and numbers as they are written. Text is valid UTF-8, and the thread's locale is "C". */
#ifndef QS_WORDS_H
#define QS_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline bool qs_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* The length in bytes of the character that starts `text`; 0 if it is not valid UTF-8. */
size_t qs_utf8_character(const char *text, uint32_t *character);

/* The length of the name that starts `text`: letters of any script, digits and underscores. */
size_t qs_name_length(const char *text);

/* The length of the unsigned number that starts `text`: "3", ".5", "1E-3", "inf", ".inf". It is 0
 * if there is none, or if a double cannot hold it. */
size_t qs_number_scan(const char *text, double *value);

/* Whether all of `text` is one number, which may have a sign. */
bool qs_number_read(const char *text, double *value);

typedef struct {
    char text[80];
} qs_short_text;

/* The fewest digits that read back as `value`. */
qs_short_text qs_number_text(double value);

/* The start of `text` on one line, to quote in a message. */
qs_short_text qs_excerpt(const char *text);

#endif
