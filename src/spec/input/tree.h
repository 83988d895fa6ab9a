/* What the user wrote, as a tree in which every value knows where it came from. */
#ifndef QS_TREE_H
#define QS_TREE_H

#include <stdint.h>

#include "base/buffer.h"
#include "base/error.h"
#include "base/memory.h"

/* A file or an argument. */
typedef struct {
    const char *name;      /* for messages */
    const char *directory; /* what goes before a relative path; NULL if it may name no file */
    bool is_argument;      /* so it has no lines */
} qs_origin;

typedef enum { QS_SCALAR, QS_LIST, QS_MAPPING } qs_tree_kind;

typedef struct qs_tree {
    const qs_origin *origin;
    union {
        const char *text;      /* of a scalar; valid UTF-8 */
        struct qs_tree *items; /* of a mapping: key, value, key, value, ...; keys are scalars */
    };
    uint32_t line;       /* from 1; 0 if it has none */
    unsigned count : 28; /* of items, or of pairs */
    unsigned kind : 2;
    unsigned quoted : 1;
    unsigned verbatim : 1; /* printable lines, to be written as a block */
} qs_tree;

static inline qs_tree *qs_tree_key(const qs_tree *mapping, size_t pair)
{
    return &mapping->items[2 * pair];
}

static inline qs_tree *qs_tree_value(const qs_tree *mapping, size_t pair)
{
    return &mapping->items[2 * pair + 1];
}

/* A scalar at the place of another value. */
static inline qs_tree qs_tree_scalar(const qs_tree *place, const char *text)
{
    return (qs_tree){.origin = place->origin, .line = place->line, .text = text};
}

/* Absent, empty, `~` or `null`. */
bool qs_tree_is_null(const qs_tree *tree);

/* Sets found[i] to the value under names[i], in any letter case, or to NULL. Any other key is an
 * error, in which `what` describes the mapping. */
bool qs_tree_fields(const qs_tree *mapping, const char *what, const char *const *names,
                    size_t count, qs_tree **found, qs_error *error);

/* A QS_BAD_INPUT whose message starts with the place of `tree`. */
void qs_error_set_at(qs_error *error, const qs_tree *tree, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define qs_fail_at(...) (qs_error_set_at(__VA_ARGS__), false)

typedef struct {
    char text[256];
} qs_place;

/* "line 3", or the whole place if `other` is not from the origin of `here`. */
qs_place qs_tree_place_from(const qs_tree *here, const qs_tree *other);

/* Reads one YAML document into `arena`. An empty one is a null scalar. */
bool qs_yaml_read(const char *text, const qs_origin *origin, qs_arena *arena, qs_tree *root,
                  qs_error *error);

/* Writes a mapping so that it reads back the same. */
void qs_yaml_write(const qs_tree *mapping, qs_buffer *out);

#endif
