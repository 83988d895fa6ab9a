/* libyaml's events to a tree. Scalars stay text, so `no` and `1e3` mean what their place asks for.
 * This is also where YAML that is legal, but plainly not what its writer meant, is refused. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

#include "expr/words.h"
#include "spec/input/name_index.h"
#include "spec/input/tree.h"
#include "spec/limits.h"

/* How much has been read, with aliases expanded. */
typedef struct {
    size_t values, bytes;
} extent;

typedef struct {
    qs_tree tree;
    extent size;
} anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text;
    const qs_origin *origin;
    qs_arena *arena;
    qs_tree *pending; /* the items of all open collections */
    size_t pending_count, pending_capacity;
    qs_name_index anchors;
    extent read;
    size_t alias_bytes, depth;
    qs_error *error;
} loader;

static qs_tree place_of(const loader *l, yaml_mark_t mark)
{
    return (qs_tree){.origin = l->origin, .line = (uint32_t)mark.line + 1};
}

/* ---- Syntax errors ---- */

static const char *start_of_line(const char *text, size_t line)
{
    for (; line > 0 && strchr(text, '\n'); line--) {
        text = strchr(text, '\n') + 1;
    }
    return text;
}

/* Such a comment fails only on a later line, from which `place` is moved back to it. */
static bool find_slash_comment(const loader *l, qs_tree *place)
{
    const char *line = l->text;
    for (uint32_t number = 1; number <= place->line; number++, line = start_of_line(line, 1)) {
        if (strncmp(line + strspn(line, " \t"), "//", 2) == 0) {
            place->line = number;
            return true;
        }
    }
    return false;
}

static bool fail_for_character(const loader *l)
{
    yaml_mark_t mark = {0};
    for (size_t i = 0; i < l->parser.problem_offset && l->text[i]; i++) {
        mark.line += l->text[i] == '\n';
    }
    qs_tree place = place_of(l, mark);
    return qs_fail_at(l->error, &place, "not valid YAML: %s", l->parser.problem);
}

static bool fail_for_syntax(const loader *l)
{
    const yaml_parser_t *parser = &l->parser;
    if (parser->error == YAML_MEMORY_ERROR) {
        qs_or_exit(NULL);
    }
    if (parser->error == YAML_READER_ERROR) {
        return fail_for_character(l);
    }
    qs_tree place = place_of(l, parser->problem_mark);
    qs_tree opening = place_of(l, parser->context_mark);
    const char *line = start_of_line(l->text, parser->problem_mark.line);
    const char *context = parser->context ? parser->context : "";
    if (find_slash_comment(l, &place)) {
        return qs_fail_at(l->error, &place, "not valid YAML: comments start with #, not with //");
    }
    if (strstr(context, "flow") && strstr(parser->problem, "expected ','")) {
        return qs_fail_at(l->error, &opening,
                          "not valid YAML: the '%c' here is not closed, or a comma is missing",
                          strstr(context, "mapping") ? '{' : '[');
    }
    if (strstr(context, "quoted scalar") && strstr(parser->problem, "unexpected")) {
        return qs_fail_at(l->error, &opening, "not valid YAML: a quote is not closed");
    }
    if (strstr(context, "simple key")) {
        return qs_fail_at(l->error, &opening,
                          "not valid YAML: expected 'name: value', with a space after the colon");
    }
    if (line[strspn(line, " -")] == '\t') {
        return qs_fail_at(l->error, &place, "a tab in the indentation; YAML allows only spaces");
    }
    bool layout = strstr(parser->problem, "mapping values") || strstr(context, "block");
    return qs_fail_at(l->error, &place, "not valid YAML: %s%s", parser->problem,
                      layout ? "; check the indentation, and the space after each colon" : "");
}

static bool next_event(loader *l)
{
    yaml_event_delete(&l->event);
    return yaml_parser_parse(&l->parser, &l->event) || fail_for_syntax(l);
}

/* ---- Commas that split what belongs together ---- */

static bool is_digits(const qs_tree *tree)
{
    if (tree->kind != QS_SCALAR || tree->quoted) {
        return false;
    }
    const char *digits = tree->text + (tree->text[0] == '-');
    return digits[0] && !digits[strspn(digits, "0123456789")];
}

/* The part of a number after a decimal comma: "5", "5e-3", "5 * mu". */
static bool may_be_fraction(const qs_tree *tree)
{
    return tree->kind == QS_SCALAR && !tree->quoted && qs_is_digit(tree->text[0]) &&
           tree->text[strspn(tree->text, "0123456789")] != '.';
}

static bool check_brackets(const loader *l, const qs_tree *item)
{
    if (item->kind != QS_SCALAR || item->quoted) {
        return true;
    }
    long open = 0;
    for (const char *c = item->text; *c; c++) {
        open += (*c == '(') - (*c == ')');
    }
    return open <= 0 || qs_fail_at(l->error, item,
                                   "'%s' lacks its ')': inside [ ] or { } a comma ends the item, "
                                   "so put quotes around one such as \"min(a, b)\"",
                                   qs_excerpt(item->text).text);
}

static bool fail_for_decimal_comma(const loader *l, const qs_tree *whole, const qs_tree *fraction)
{
    return qs_fail_at(l->error, whole,
                      "'%s,%s' looks like a decimal comma; write numbers with a point, and put a "
                      "space after each comma between items",
                      qs_excerpt(whole->text).text, qs_excerpt(fraction->text).text);
}

/* "[0,5, 1,5]" has commas with and without a space, and never two of the latter in a row. */
typedef struct {
    size_t suspect; /* the position in `pending` of the first fraction, or 0 */
    bool spaced, last_was_tight, tight_twice, leading_zero;
} comma_style;

static void note_comma(const loader *l, comma_style *style, bool tight)
{
    const qs_tree *item = &l->pending[l->pending_count - 1];
    if (tight && is_digits(item - 1) && may_be_fraction(item)) {
        bool leading_zero = item->text[0] == '0' && qs_is_digit(item->text[1]);
        if (!style->suspect || leading_zero) {
            style->suspect = l->pending_count - 1;
        }
        style->leading_zero |= leading_zero;
    }
    style->spaced |= !tight;
    style->tight_twice |= tight && style->last_was_tight;
    style->last_was_tight = tight;
}

static bool check_list_commas(const loader *l, const comma_style *style)
{
    if (style->suspect && (style->leading_zero || (style->spaced && !style->tight_twice))) {
        const qs_tree *fraction = &l->pending[style->suspect];
        return fail_for_decimal_comma(l, fraction - 1, fraction);
    }
    return true;
}

/* In { }, anything after a comma is a key, though it has no value. */
static bool check_lone_keys(const loader *l, const qs_tree *items, size_t count)
{
    for (size_t i = 0; i < count; i += 2) {
        if (items[i].kind != QS_SCALAR || !qs_tree_is_null(&items[i + 1])) {
            continue;
        }
        if (strchr(items[i].text, ':')) {
            return qs_fail_at(l->error, &items[i], "'%s' needs a space after the colon",
                              qs_excerpt(items[i].text).text);
        }
        if (i > 0 && items[i - 1].kind == QS_SCALAR && may_be_fraction(&items[i])) {
            return fail_for_decimal_comma(l, &items[i - 1], &items[i]);
        }
    }
    return true;
}

/* ---- Mappings ---- */

static void push(loader *l, qs_tree item)
{
    l->pending = qs_reserve(l->pending, &l->pending_capacity, l->pending_count + 1, sizeof item);
    l->pending[l->pending_count++] = item;
}

static bool is_merge_key(const qs_tree *key)
{
    return !key->quoted && strcmp(key->text, "<<") == 0;
}

static bool index_keys(const loader *l, size_t first, qs_name_index *keys)
{
    for (size_t i = first; i < l->pending_count; i += 2) {
        qs_tree *key = &l->pending[i];
        if (key->kind != QS_SCALAR) {
            return qs_fail_at(l->error, key, "a key must be a name, not a list or a mapping");
        }
        const qs_tree *earlier = qs_name_index_put(keys, key->text, key);
        if (earlier) {
            return qs_fail_at(l->error, key, "the key '%s' is repeated (see %s)",
                              qs_excerpt(key->text).text, qs_tree_place_from(key, earlier).text);
        }
    }
    return true;
}

/* Adds the pairs of a mapping, or of a list of them, whose keys are new. */
static bool merge(loader *l, qs_tree source, qs_name_index *keys)
{
    size_t count = source.kind == QS_LIST ? source.count : 1;
    for (size_t i = 0; i < count; i++) {
        const qs_tree *mapping = source.kind == QS_LIST ? &source.items[i] : &source;
        if (mapping->kind != QS_MAPPING) {
            return qs_fail_at(l->error, mapping, "'<<' can merge only mappings");
        }
        for (size_t pair = 0; pair < mapping->count; pair++) {
            qs_tree *key = qs_tree_key(mapping, pair);
            if (!qs_name_index_put(keys, key->text, key)) {
                push(l, *key);
                push(l, *qs_tree_value(mapping, pair));
            }
        }
    }
    return true;
}

static bool finish_mapping(loader *l, size_t first)
{
    qs_name_index keys = {0};
    bool fine = index_keys(l, first, &keys);
    for (size_t i = first; fine && i < l->pending_count; i += 2) {
        if (is_merge_key(&l->pending[i])) {
            qs_tree source = l->pending[i + 1];
            l->pending_count -= 2;
            memmove(l->pending + i, l->pending + i + 2, (l->pending_count - i) * sizeof source);
            fine = merge(l, source, &keys);
            break;
        }
    }
    qs_name_index_free(&keys);
    return fine;
}

/* ---- Values ---- */

static bool read_value(loader *l, qs_tree *tree);

static bool read_items(loader *l, yaml_event_type_t end, bool flow, comma_style *style)
{
    size_t first = l->pending_count;
    size_t previous_end = 0;
    while (next_event(l)) {
        if (l->event.type == end) {
            return true;
        }
        bool tight = l->event.start_mark.index == previous_end + 1;
        qs_tree item;
        if (!read_value(l, &item) || (flow && !check_brackets(l, &item))) {
            return false;
        }
        push(l, item);
        if (flow && l->pending_count > first + 1) {
            note_comma(l, style, tight);
        }
        previous_end = l->event.end_mark.index;
    }
    return false;
}

static bool read_collection(loader *l, qs_tree *tree)
{
    bool list = l->event.type == YAML_SEQUENCE_START_EVENT;
    bool flow = list ? l->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE
                     : l->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    if (++l->depth > QS_MAX_NESTING) {
        return qs_fail_at(l->error, tree,
                          "lists and mappings are nested deeper than the limit of %d",
                          QS_MAX_NESTING);
    }
    size_t first = l->pending_count;
    comma_style style = {0};
    if (!read_items(l, list ? YAML_SEQUENCE_END_EVENT : YAML_MAPPING_END_EVENT, flow, &style)) {
        return false;
    }
    bool fine = list
                    ? check_list_commas(l, &style)
                    : (!flow || check_lone_keys(l, l->pending + first, l->pending_count - first)) &&
                          finish_mapping(l, first);
    size_t count = l->pending_count - first;
    tree->kind = list ? QS_LIST : QS_MAPPING;
    tree->count = (unsigned)(list ? count : count / 2);
    tree->items = qs_arena_allocate(l->arena, count, sizeof *tree);
    memcpy(tree->items, l->pending + first, count * sizeof *tree);
    l->pending_count = first;
    l->depth--;
    return fine;
}

static bool read_scalar(loader *l, qs_tree *tree)
{
    size_t length = l->event.data.scalar.length;
    yaml_scalar_style_t style = l->event.data.scalar.style;
    char *text = qs_arena_allocate(l->arena, length + 1, 1);
    memcpy(text, l->event.data.scalar.value, length);
    tree->text = text;
    tree->quoted = style != YAML_PLAIN_SCALAR_STYLE;
    tree->line += style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE;
    l->read.bytes += length;
    return strlen(text) == length || qs_fail_at(l->error, tree, "a value holds a NUL character");
}

static bool read_alias(loader *l, qs_tree *tree)
{
    const char *name = (const char *)l->event.data.alias.anchor;
    const anchor *found = qs_name_index_find(&l->anchors, name);
    if (!found) {
        return qs_fail_at(l->error, tree, "the alias *%s has no complete anchor &%s before it",
                          qs_excerpt(name).text, qs_excerpt(name).text);
    }
    l->read.values += found->size.values;
    l->read.bytes += found->size.bytes;
    l->alias_bytes += found->size.values + found->size.bytes;
    if (l->alias_bytes > QS_MAX_ALIAS_BYTES) {
        return qs_fail_at(l->error, tree, "aliases expand to more than the limit of %d MiB",
                          QS_MAX_ALIAS_BYTES >> 20);
    }
    uint32_t line = tree->line;
    *tree = found->tree;
    tree->line = line;
    return true;
}

/* Returns the name of the anchor through `name`, or NULL. */
static bool read_properties(const loader *l, const qs_tree *place, const char **name)
{
    const yaml_event_t *event = &l->event;
    const yaml_char_t *given = event->data.mapping_start.anchor;
    const yaml_char_t *tag = event->data.mapping_start.tag;
    if (event->type == YAML_SCALAR_EVENT) {
        given = event->data.scalar.anchor;
        tag = event->data.scalar.tag;
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        given = event->data.sequence_start.anchor;
        tag = event->data.sequence_start.tag;
    }
    *name = given ? qs_arena_format(l->arena, "%s", (const char *)given) : NULL;
    static const char standard[] = "tag:yaml.org,2002:";
    return !tag || strncmp((const char *)tag, standard, strlen(standard)) == 0 ||
           qs_fail_at(l->error, place, "the YAML tag '%s' has no meaning here",
                      qs_excerpt((const char *)tag).text);
}

/* From the current event to the last one of its value. */
static bool read_value(loader *l, qs_tree *tree)
{
    *tree = place_of(l, l->event.start_mark);
    if (l->read.values >= QS_MAX_YAML_VALUES) {
        return qs_fail_at(l->error, tree,
                          "more values than the limit of %d; a table can go in a CSV file",
                          QS_MAX_YAML_VALUES);
    }
    if (l->event.type == YAML_ALIAS_EVENT) {
        return read_alias(l, tree);
    }
    extent before = l->read;
    l->read.values++;
    const char *name;
    if (!read_properties(l, tree, &name) ||
        !(l->event.type == YAML_SCALAR_EVENT ? read_scalar(l, tree) : read_collection(l, tree))) {
        return false;
    }
    if (name) {
        anchor *made = qs_arena_allocate(l->arena, 1, sizeof *made);
        *made = (anchor){*tree, {l->read.values - before.values, l->read.bytes - before.bytes}};
        qs_name_index_put(&l->anchors, name, made);
    }
    return true;
}

/* Empty documents, as after a closing "---", do not count. */
static bool read_stream(loader *l, qs_tree *root)
{
    *root = (qs_tree){.origin = l->origin, .line = 1, .text = ""};
    while (next_event(l)) {
        if (l->event.type == YAML_STREAM_END_EVENT) {
            return true;
        }
        if (l->event.type != YAML_DOCUMENT_START_EVENT) {
            continue;
        }
        qs_tree document;
        if (!next_event(l) || !read_value(l, &document)) {
            return false;
        }
        if (qs_tree_is_null(root)) {
            *root = document;
        } else if (!qs_tree_is_null(&document)) {
            return qs_fail_at(l->error, &document, "a second YAML document; a spec is only one");
        }
    }
    return false;
}

/* ---- JSON ---- */

/* The code of an escape such as \u00e9, or 0. */
static unsigned long escaped_unit(const char *text)
{
    if (strncmp(text, "\\u", 2) != 0) {
        return 0;
    }
    char digits[5];
    snprintf(digits, sizeof digits, "%.4s", text + 2);
    return strspn(digits, "0123456789abcdefABCDEF") == 4 ? strtoul(digits, NULL, 16) : 0;
}

/* JSON escapes a character beyond 16 bits in two halves, and libyaml takes it only whole. */
static const char *join_surrogates(const char *text, qs_arena *arena)
{
    if (text[strspn(text, " \t\n")] != '{' || !strcasestr(text, "\\ud")) {
        return text;
    }
    char *joined = qs_arena_allocate(arena, strlen(text) + 1, 1);
    for (char *end = joined; *text;) {
        unsigned long high = escaped_unit(text) - 0xd800;
        unsigned long low = high < 0x400 ? escaped_unit(text + 6) - 0xdc00 : 0x400;
        size_t length = low < 0x400 ? 12 : strncmp(text, "\\\\", 2) == 0 ? 2 : 1;
        end = low < 0x400 ? end + snprintf(end, length, "\\U%08lx", 0x10000 + (high << 10) + low)
                          : mempcpy(end, text, length);
        text += length;
    }
    return joined;
}

bool qs_yaml_read(const char *text, const qs_origin *origin, qs_arena *arena, qs_tree *root,
                  qs_error *error)
{
    text = join_surrogates(text, arena);
    loader l = {.text = text, .origin = origin, .arena = arena, .error = error};
    if (!yaml_parser_initialize(&l.parser)) {
        qs_or_exit(NULL);
    }
    l.pending = qs_reserve(NULL, &l.pending_capacity, 64, sizeof *l.pending);
    yaml_parser_set_encoding(&l.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&l.parser, (const unsigned char *)text, strlen(text));
    bool fine = read_stream(&l, root);
    yaml_event_delete(&l.event);
    yaml_parser_delete(&l.parser);
    qs_name_index_free(&l.anchors);
    free(l.pending);
    return fine;
}
