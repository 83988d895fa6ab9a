/* A tree as YAML, laid out as a person would: sections in blocks, lists and ranges on one line. */
#include <string.h>

#include "expr/words.h"
#include "spec/input/text_file.h"

enum { LONGEST_MATRIX_ON_A_LINE = 4 };

static void put(qs_buffer *out, const char *text)
{
    qs_buffer_append(out, text, strlen(text));
}

static void start_line(qs_buffer *out, size_t depth)
{
    memset(qs_buffer_extend(out, 2 * depth), ' ', 2 * depth);
}

static bool needs_quotes(const qs_tree *scalar, bool in_flow)
{
    const char *text = scalar->text;
    qs_tree plain = qs_tree_scalar(scalar, text);
    if (qs_tree_is_null(&plain)) {
        return scalar->quoted;
    }
    if (strchr(" *<>=!,", text[0]) || text[strlen(text) - 1] == ' ' ||
        (text[0] == '-' && (text[1] == ' ' || !text[1]))) {
        return true;
    }
    const char *safe = in_flow ? " .+-*/^<>=!" : " .+-*/^<>=!(),";
    while (*text) {
        size_t length = qs_is_digit(*text) || strchr(safe, *text) ? 1 : qs_name_length(text);
        if (!length) {
            return true;
        }
        text += length;
    }
    return false;
}

static void write_quoted(const char *text, qs_buffer *out)
{
    put(out, "\"");
    for (size_t width; *text; text += width) {
        uint32_t c;
        width = qs_utf8_character(text, &c);
        if (c == '"' || c == '\\') {
            qs_buffer_print(out, "\\%c", *text);
        } else if (!qs_is_plain_character(c)) {
            qs_buffer_print(out, "\\u%04x", c);
        } else {
            qs_buffer_append(out, text, width);
        }
    }
    put(out, "\"");
}

static void write_inline(const qs_tree *tree, bool in_flow, qs_buffer *out)
{
    if (tree->kind == QS_SCALAR) {
        if (needs_quotes(tree, in_flow)) {
            write_quoted(tree->text, out);
        } else {
            put(out, tree->text);
        }
        return;
    }
    bool list = tree->kind == QS_LIST;
    put(out, list ? "[" : "{");
    for (size_t i = 0; i < (list ? tree->count : 2U * tree->count); i++) {
        put(out, i == 0 ? "" : list || i % 2 == 0 ? ", " : ": ");
        write_inline(&tree->items[i], true, out);
    }
    put(out, list ? "]" : "}");
}

static void write_verbatim(const char *text, size_t depth, qs_buffer *out)
{
    put(out, " |\n");
    while (*text) {
        size_t length = strcspn(text, "\n");
        length += text[length] == '\n';
        start_line(out, depth);
        qs_buffer_append(out, text, length);
        text += length;
    }
}

static bool is_block_mapping(const qs_tree *tree, size_t depth)
{
    if (tree->kind != QS_MAPPING || tree->count == 0) {
        return false;
    }
    return depth == 0 || qs_tree_value(tree, 0)->kind != QS_SCALAR;
}

static bool is_large_matrix(const qs_tree *tree)
{
    return tree->kind == QS_LIST && tree->count > LONGEST_MATRIX_ON_A_LINE &&
           tree->items[0].kind == QS_LIST;
}

static void write_pairs(const qs_tree *mapping, size_t depth, qs_buffer *out)
{
    for (size_t pair = 0; pair < mapping->count; pair++) {
        const qs_tree *value = qs_tree_value(mapping, pair);
        start_line(out, depth);
        write_inline(qs_tree_key(mapping, pair), false, out);
        put(out, ":");
        if (value->verbatim) {
            write_verbatim(value->text, depth + 1, out);
        } else if (is_block_mapping(value, depth)) {
            put(out, "\n");
            write_pairs(value, depth + 1, out);
        } else if (is_large_matrix(value)) {
            for (size_t row = 0; row < value->count; row++) {
                put(out, "\n");
                start_line(out, depth + 1);
                put(out, "- ");
                write_inline(&value->items[row], false, out);
            }
            put(out, "\n");
        } else {
            put(out, " ");
            write_inline(value, false, out);
            put(out, "\n");
        }
    }
}

void qs_yaml_write(const qs_tree *mapping, qs_buffer *out)
{
    write_pairs(mapping, 0, out);
}
