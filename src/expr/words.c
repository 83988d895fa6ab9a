#include "expr/words.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* ---- Characters and names ---- */

size_t qs_utf8_character(const char *text, uint32_t *character)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *character = bytes[0];
    if (bytes[0] < 0x80) {
        return 1;
    }
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4) {
        return 0;
    }
    size_t length = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    *character = code;
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

/* Beyond ASCII, all but the blocks of punctuation and symbols. Combining accents are left out too,
 * since netCDF finds a name only in its composed form. */
static bool is_letter(uint32_t c)
{
    static const struct {
        uint32_t first, last;
    } letters[] = {{'A', 'Z'},       {'_', '_'},        {'a', 'z'},       {0xb5, 0xb5},
                   {0xc0, 0xd6},     {0xd8, 0xf6},      {0xf8, 0x2af},    {0x386, 0x386},
                   {0x388, 0x1fbc},  {0x2080, 0x2089},  {0x2090, 0x209c}, {0x2113, 0x2113},
                   {0x3041, 0xd7a3}, {0x1d400, 0x1d7cb}};
    for (size_t i = 0; i < sizeof letters / sizeof *letters && c >= letters[i].first; i++) {
        if (c <= letters[i].last) {
            return true;
        }
    }
    return false;
}

size_t qs_name_length(const char *text)
{
    for (size_t length = 0;;) {
        uint32_t character;
        size_t width = qs_utf8_character(text + length, &character);
        if (!width || !(is_letter(character) || (length > 0 && qs_is_digit(text[length])))) {
            return length;
        }
        length += width;
    }
}

qs_short_text qs_excerpt(const char *text)
{
    qs_short_text excerpt = {""};
    size_t length = 0;
    while (*text && length < 60) {
        uint32_t character;
        size_t width = qs_utf8_character(text, &character);
        if (!width || character < ' ') {
            excerpt.text[length++] = width ? ' ' : '?';
            text++;
        } else {
            memcpy(excerpt.text + length, text, width);
            length += width;
            text += width;
        }
    }
    if (*text) {
        memcpy(excerpt.text + length, "...", sizeof "...");
    }
    return excerpt;
}

/* ---- Numbers ---- */

static size_t infinity_length(const char *text)
{
    if (strncmp(text, "∞", strlen("∞")) == 0) {
        return strlen("∞");
    }
    size_t dot = text[0] == '.';
    size_t length = qs_name_length(text + dot);
    bool fits = length == strlen("inf") || length == strlen("infinity");
    return fits && strncasecmp(text + dot, "infinity", length) == 0 ? dot + length : 0;
}

size_t qs_number_scan(const char *text, double *value)
{
    if (!qs_is_digit(text[text[0] == '.'])) {
        *value = INFINITY;
        return infinity_length(text);
    }
    /* A lone digit is the commonest entry of a chain; and strtod would take "0x1"
     * as hexadecimal. */
    if (text[0] != '.' && !qs_is_digit(text[1]) && (!text[1] || !strchr(".eE", text[1]))) {
        *value = text[0] - '0';
        return 1;
    }
    char *end;
    *value = strtod(text, &end);
    bool vanished = *value == 0 && qs_is_digit(text[strspn(text, "0.")]);
    return isinf(*value) || vanished ? 0 : (size_t)(end - text);
}

bool qs_number_read(const char *text, double *value)
{
    bool negative = text[0] == '-';
    text += negative || text[0] == '+';
    size_t length = qs_number_scan(text, value);
    *value = negative ? 0 - *value : *value;
    return length > 0 && !text[length];
}

qs_short_text qs_number_text(double value)
{
    qs_short_text number;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, isnan(value) ? NAN : value);
        if (strtod(number.text, NULL) == value) {
            break;
        }
    }
    return number;
}
