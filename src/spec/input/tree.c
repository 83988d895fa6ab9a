#include "spec/input/tree.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "expr/words.h"

bool qs_tree_is_null(const qs_tree *tree)
{
    return !tree || (tree->kind == QS_SCALAR && !tree->quoted &&
                     (!tree->text[0] || strcmp(tree->text, "~") == 0 ||
                      strcasecmp(tree->text, "null") == 0));
}

/* ---- Places ---- */

static bool has_line(const qs_tree *tree)
{
    return tree->line > 0 && !tree->origin->is_argument;
}

/* A message that fills its room may end in the middle of a character. */
static void drop_cut_character(char *message, size_t size)
{
    size_t length = strlen(message);
    bool full = length == size - 1;
    while (full && length > 0 && (unsigned char)message[length - 1] >= 0x80) {
        message[--length] = '\0';
    }
}

void qs_error_set_at(qs_error *error, const qs_tree *tree, const char *format, ...)
{
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (has_line(tree)) {
        qs_error_set(error, QS_BAD_INPUT, "%s:%u: %s", tree->origin->name, tree->line, cause);
    } else {
        qs_error_set(error, QS_BAD_INPUT, "%s: %s", tree->origin->name, cause);
    }
    drop_cut_character(error->message, sizeof error->message);
}

qs_place qs_tree_place_from(const qs_tree *here, const qs_tree *other)
{
    qs_place place;
    if (!has_line(other)) {
        snprintf(place.text, sizeof place.text, "%s", other->origin->name);
    } else if (here->origin == other->origin) {
        snprintf(place.text, sizeof place.text, "line %u", other->line);
    } else {
        snprintf(place.text, sizeof place.text, "%s:%u", other->origin->name, other->line);
    }
    return place;
}

/* ---- Mappings with known keys ---- */

static bool fail_for_unknown_key(const qs_tree *key, const char *what, const char *const *names,
                                 size_t count, qs_error *error)
{
    const char *nearest = qs_suggest(key->text, names, count);
    qs_buffer advice = {0};
    qs_buffer_print(&advice, "%s", qs_did_you_mean(nearest).text);
    for (size_t i = 0; !nearest && i < count; i++) {
        qs_buffer_print(&advice, "%s%s", i ? ", " : "; its keys are ", names[i]);
    }
    qs_error_set_at(error, key, "unknown key '%s' in %s%s", qs_excerpt(key->text).text, what,
                    advice.bytes);
    qs_buffer_free(&advice);
    return false;
}

bool qs_tree_fields(const qs_tree *mapping, const char *what, const char *const *names,
                    size_t count, qs_tree **found, qs_error *error)
{
    if (mapping->kind != QS_MAPPING) {
        return qs_fail_at(error, mapping, "%s must be a mapping, with keys such as '%s:'", what,
                          names[0]);
    }
    for (size_t i = 0; i < count; i++) {
        found[i] = NULL;
    }
    for (size_t pair = 0; pair < mapping->count; pair++) {
        const qs_tree *key = qs_tree_key(mapping, pair);
        size_t i = pair < count && strcmp(names[pair], key->text) == 0 ? pair : 0;
        while (i < count && strcasecmp(names[i], key->text) != 0) {
            i++;
        }
        if (i == count) {
            return fail_for_unknown_key(key, what, names, count, error);
        }
        if (found[i]) {
            return qs_fail_at(error, key, "the key '%s' is repeated in %s", names[i], what);
        }
        found[i] = qs_tree_value(mapping, pair);
    }
    return true;
}
