#include "spec/input/text_file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "expr/words.h"
#include "spec/limits.h"

/* ---- Encodings ---- */

typedef struct {
    const unsigned char *next, *end;
    size_t unit; /* bytes in a code unit */
    bool big_endian, legacy;
} decoder;

static const uint32_t no_character = UINT32_MAX;

/* Windows-1252 is Latin-1 but for these; its five gaps are control characters, and so refused. */
static const uint16_t windows_1252_from_0x80[32] = {
    0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
    0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};

static bool starts_with(const qs_buffer *text, const char *bytes, size_t length)
{
    return text->length >= length && memcmp(text->bytes, bytes, length) == 0;
}

/* Whether the file can be Windows-1252. It cannot if even one character is UTF-8, or if three
 * accented letters, or four letters and signs, stand in a row, as words of other code pages do. */
static bool is_legacy(const qs_buffer *text)
{
    size_t letters_in_a_row = 0;
    size_t signs_in_a_row = 0;
    for (size_t i = 0; i < text->length; i++) {
        unsigned char byte = (unsigned char)text->bytes[i];
        uint32_t character;
        letters_in_a_row = byte >= 0xc0 ? letters_in_a_row + 1 : 0;
        signs_in_a_row = byte > 0xa0 ? signs_in_a_row + 1 : 0;
        if (letters_in_a_row == 3 || signs_in_a_row == 4 ||
            (byte >= 0xc0 && qs_utf8_character(text->bytes + i, &character))) {
            return false;
        }
    }
    return true;
}

/* Without a byte-order mark, wide encodings show in the zero bytes of the first character. */
static decoder detect(const qs_buffer *text)
{
    const unsigned char *bytes = (const unsigned char *)text->bytes;
    decoder d = {.next = bytes, .end = bytes + text->length, .unit = 1};
    if (text->length >= 4 && ((!bytes[0] && !bytes[1]) || (!bytes[2] && !bytes[3]))) {
        d.unit = 4;
        d.big_endian = !bytes[0];
    } else if (starts_with(text, "\xff\xfe", 2) || starts_with(text, "\xfe\xff", 2) ||
               (text->length >= 2 && (!bytes[0] || !bytes[1]))) {
        d.unit = 2;
        d.big_endian = !bytes[0] || bytes[0] == 0xfe;
    } else {
        d.legacy = is_legacy(text);
    }
    return d;
}

static uint32_t next_unit(decoder *d)
{
    if ((size_t)(d->end - d->next) < d->unit) {
        return no_character;
    }
    uint32_t unit = 0;
    for (size_t i = 0; i < d->unit; i++) {
        unit = unit << 8 | d->next[d->big_endian ? i : d->unit - 1 - i];
    }
    d->next += d->unit;
    return unit;
}

static uint32_t next_character(decoder *d)
{
    uint32_t c;
    if (d->unit == 1 && !d->legacy) {
        size_t width = qs_utf8_character((const char *)d->next, &c);
        d->next += width;
        return width ? c : no_character;
    }
    c = next_unit(d);
    if (d->legacy && c >= 0x80 && c < 0xa0) {
        return windows_1252_from_0x80[c - 0x80];
    }
    if (d->unit == 2 && c >= 0xd800 && c < 0xdc00) {
        uint32_t low = next_unit(d);
        bool pair = low >= 0xdc00 && low < 0xe000;
        return pair ? 0x10000 + ((c - 0xd800) << 10) + (low - 0xdc00) : no_character;
    }
    return c > 0x10ffff || (c >= 0xd800 && c < 0xe000) ? no_character : c;
}

static void append_character(qs_buffer *out, uint32_t c)
{
    static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
    unsigned char *bytes = qs_buffer_extend(out, length);
    for (size_t i = length - 1; i > 0; i--, c >>= 6) {
        bytes[i] = 0x80 | (c & 0x3f);
    }
    bytes[0] = (unsigned char)(lead[length] | c);
}

/* ---- Tidying ---- */

static bool is_invisible(uint32_t c)
{
    return c == 0xfeff || c == 0x200b || c == 0x200e || c == 0x200f || c == 0x2060;
}

static bool is_space(uint32_t c)
{
    return c == 0xa0 || (c >= 0x2000 && c <= 0x200a) || c == 0x202f || c == 0x3000 || c == '\f';
}

static bool is_line_end(uint32_t c)
{
    return c == '\r' || c == '\n' || c == 0x2028 || c == 0x2029;
}

static bool is_control(uint32_t c)
{
    return (c < ' ' && c != '\t' && c != '\n') || (c >= 0x7f && c < 0xa0);
}

bool qs_is_plain_character(uint32_t c)
{
    return c >= ' ' && !is_control(c) && !is_space(c) && !is_invisible(c) && !is_line_end(c) &&
           c != 0xfffe && c != 0xffff;
}

static size_t plain_run(const decoder *d)
{
    const unsigned char *c = d->next;
    while (d->unit == 1 && *c >= ' ' && *c < 0x7f) {
        c++;
    }
    return (size_t)(c - d->next);
}

static bool transcode(decoder *d, qs_tree *place, qs_buffer *out, qs_error *error)
{
    bool after_return = false;
    while (d->next < d->end) {
        size_t run = plain_run(d);
        if (run > 0) {
            qs_buffer_append(out, d->next, run);
            d->next += run;
            after_return = false;
            continue;
        }
        uint32_t c = next_character(d);
        bool ends_line = is_line_end(c);
        bool dos_end_of_file = c == 0x1a && d->next == d->end;
        if (c == no_character) {
            return qs_fail_at(error, place,
                              "the text is not in UTF-8, UTF-16 or Windows-1252; save it as UTF-8");
        }
        if (ends_line && !(c == '\n' && after_return)) {
            append_character(out, '\n');
            place->line++;
        } else if (is_space(c)) {
            append_character(out, ' ');
        } else if (!ends_line && !is_invisible(c) && !dos_end_of_file) {
            if (is_control(c)) {
                return qs_fail_at(
                    error, place,
                    "a control character (0x%02x): this is not text, or not in UTF-8, "
                    "UTF-16 or Windows-1252",
                    c);
            }
            append_character(out, c);
        }
        after_return = c == '\r';
    }
    return true;
}

static const char *other_format(const qs_buffer *text)
{
    if (starts_with(text, "PK\x03\x04", 4) || starts_with(text, "\xd0\xcf\x11\xe0", 4)) {
        return "a spreadsheet or an archive, not text; save it as CSV";
    }
    if (starts_with(text, "\x1f\x8b", 2)) {
        return "compressed; unpack it first";
    }
    if (starts_with(text, "```", 3)) {
        return "a block of Markdown; delete the lines with ```";
    }
    return starts_with(text, "\x89HDF", 4) ? "an HDF5 file, such as a result, not text" : NULL;
}

bool qs_text_decode(qs_buffer *text, const qs_origin *origin, qs_error *error)
{
    qs_tree place = {.origin = origin};
    qs_buffer_extend(text, 0);
    if (other_format(text)) {
        return qs_fail_at(error, &place, "the file is %s", other_format(text));
    }
    place.line = 1;
    decoder d = detect(text);
    qs_buffer out = {0};
    out.bytes = qs_reserve(NULL, &out.capacity, text->length / d.unit + 1, 1);
    qs_buffer_extend(&out, 0);
    bool fine = transcode(&d, &place, &out, error);
    qs_buffer_free(text);
    *text = out;
    return fine;
}

/* ---- Files ---- */

/* Returns 0 or an errno. The file may be a pipe, so its size is only a first check. */
static int read_bytes(const char *path, qs_buffer *bytes)
{
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return errno;
    }
    struct stat status;
    int cause = fstat(fileno(file), &status) == 0 && status.st_size > QS_MAX_FILE_BYTES ? EFBIG : 0;
    while (!cause && !feof(file)) {
        char block[1 << 14];
        size_t length = fread(block, 1, sizeof block, file);
        if (ferror(file)) {
            cause = errno ? errno : EIO;
        } else if (bytes->length + length > QS_MAX_FILE_BYTES) {
            cause = EFBIG;
        } else {
            qs_buffer_append(bytes, block, length);
        }
    }
    fclose(file);
    return cause;
}

bool qs_text_read(const qs_origin *origin, const qs_tree *named_at, qs_buffer *text,
                  qs_error *error)
{
    int cause = read_bytes(origin->name, text);
    if (!cause) {
        return qs_text_decode(text, origin, error);
    }
    if (cause == EFBIG) {
        qs_error_set(error, QS_BAD_INPUT, "%s is larger than the limit of %d MiB", origin->name,
                     QS_MAX_FILE_BYTES >> 20);
    } else {
        qs_error_set(error, QS_BAD_INPUT, "cannot read %s: %s", origin->name, strerror(cause));
    }
    return named_at && qs_fail_at(error, named_at, "%s", error->message);
}

const qs_origin *qs_origin_of_path(const char *path, qs_arena *arena)
{
    const char *slash = strrchr(path, '/');
    qs_origin *origin = qs_arena_allocate(arena, 1, sizeof *origin);
    origin->name = qs_arena_format(arena, "%s", path);
    origin->directory = qs_arena_format(arena, "%.*s", slash ? (int)(slash - path) + 1 : 0, path);
    return origin;
}

const qs_origin *qs_origin_named_by(const qs_tree *scalar, qs_arena *arena, qs_error *error)
{
    const char *directory = scalar->origin->directory;
    if (!directory) {
        qs_error_set_at(error, scalar, "'%s' would be a file, and this spec may name none",
                        qs_excerpt(scalar->text).text);
        return NULL;
    }
    char *path =
        qs_arena_format(arena, "%s%s", scalar->text[0] == '/' ? "" : directory, scalar->text);
    /* A spec from Windows may separate folders with backslashes. */
    struct stat status;
    if (stat(path, &status) != 0) {
        for (char *c = path; (c = strchr(c, '\\'));) {
            *c = '/';
        }
    }
    return qs_origin_of_path(path, arena);
}
