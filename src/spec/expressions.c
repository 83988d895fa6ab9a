/* Expressions in their place in a spec. A name is worked out when it is first needed, so entries
 * may come in any order. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "spec/reader.h"

typedef struct {
    qs_reader *reader;
    bool sees_outputs;
    bool placed; /* the error comes from another entry, and has its place already */
} lookup;

static bool fail_for_cycle(const qs_reader *reader, const qs_symbol *start)
{
    qs_buffer path = {0};
    for (const qs_symbol *link = start; link;
         link = link == reader->resolving ? NULL : link->needs) {
        qs_buffer_print(&path, "%s -> ", link->name);
    }
    qs_error_set(reader->error, QS_BAD_INPUT, "a circular definition: %s%s", path.bytes,
                 start->name);
    qs_buffer_free(&path);
    return false;
}

static bool check_use(const lookup *site, const qs_symbol *symbol)
{
    qs_error *error = site->reader->error;
    if (qs_is_output(symbol) && !site->sees_outputs) {
        return qs_fail(
            error, QS_BAD_INPUT, "'%s' is an output, so no input of the model can depend on it%s",
            symbol->name, symbol->role == QS_DEFINITION ? "; move it to 'parameters'" : "");
    }
    if (symbol->role == QS_TABLE) {
        return qs_fail(error, QS_BAD_INPUT, "'%s' is a table; name one of its columns",
                       symbol->name);
    }
    if (qs_takes_labels(symbol->parameter)) {
        return qs_fail(error, QS_BAD_INPUT, "'%s' holds labels, which arithmetic cannot use",
                       symbol->name);
    }
    return !symbol->resolving || fail_for_cycle(site->reader, symbol);
}

static bool is_lower_case(const char *name)
{
    return !strpbrk(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
}

static bool resolve_name(void *context, const char *name, size_t depth, qs_node_id *node,
                         qs_error *error)
{
    (void)error;
    lookup *site = context;
    qs_symbol *symbol = qs_look_up(site->reader, name);
    if (!symbol || !check_use(site, symbol)) {
        return false;
    }
    /* Spreadsheets capitalise headers; the result should not show it. */
    if (symbol->column && !symbol->parameter && !is_lower_case(symbol->name) &&
        is_lower_case(name) && strcasecmp(name, symbol->name) == 0) {
        symbol->name = symbol->column->name = symbol->column->meaning = qs_keep(site->reader, name);
    }
    symbol->used = true;
    site->placed = !qs_resolve(site->reader, symbol, depth);
    *node = symbol->node;
    return !site->placed;
}

bool qs_resolve(qs_reader *reader, qs_symbol *symbol, size_t depth)
{
    if (symbol->resolved) {
        return true;
    }
    qs_symbol *waiting = reader->resolving;
    if (waiting) {
        waiting->needs = symbol;
    }
    reader->resolving = symbol;
    symbol->resolving = true;
    symbol->resolved =
        symbol->role == QS_DEFINITION
            ? qs_compile(reader, symbol->value, (qs_context){true, depth}, &symbol->node)
            : qs_read_parameter(reader, symbol, depth);
    symbol->resolving = false;
    reader->resolving = waiting;
    return symbol->resolved;
}

static bool check_scalar(const qs_reader *reader, const qs_tree *tree)
{
    if (qs_tree_is_null(tree)) {
        return qs_fail_at(reader->error, tree, "a value is missing");
    }
    return tree->kind == QS_SCALAR ||
           qs_fail_at(reader->error, tree, "expected a number or an expression, not a %s",
                      tree->kind == QS_LIST ? "list" : "mapping");
}

bool qs_compile_comparisons(qs_reader *reader, const qs_tree *tree, qs_context context,
                            qs_comparisons *chain)
{
    if (!check_scalar(reader, tree)) {
        return false;
    }
    lookup site = {reader, context.sees_outputs};
    qs_scope scope = {&reader->sweep->program, resolve_name, &site, context.depth};
    return qs_parse_comparisons(scope, tree->text, chain, reader->error) ||
           (!site.placed && qs_fail_at(reader->error, tree, "%s", reader->error->message));
}

bool qs_compile(qs_reader *reader, const qs_tree *tree, qs_context context, qs_node_id *node)
{
    qs_comparisons chain;
    if (!qs_compile_comparisons(reader, tree, context, &chain)) {
        return false;
    }
    *node = chain.node;
    const qs_node *made = qs_node_at(reader, *node);
    return made->op != QS_OP_CONSTANT || !isnan(made->constant) ||
           qs_fail_at(reader->error, tree, "'%s' is not a number (NaN)",
                      qs_excerpt(tree->text).text);
}

const char *qs_keep_expression(qs_reader *reader, const char *text, size_t length)
{
    length = strnlen(text, length);
    char *kept = qs_arena_allocate(&reader->sweep->arena, length + 1, 1);
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        if ((unsigned char)text[i] > ' ') {
            if (count > 0 && (unsigned char)text[i - 1] <= ' ') {
                kept[count++] = ' ';
            }
            kept[count++] = text[i];
        }
    }
    return kept;
}

/* Adding 0 turns -0 into 0, which is what whoever wrote it means. */
bool qs_read_constant(qs_reader *reader, const qs_tree *tree, size_t depth, double *value)
{
    if (tree->kind == QS_SCALAR && qs_number_read(tree->text, value)) {
        return true;
    }
    qs_node_id node;
    if (!qs_compile(reader, tree, (qs_context){.depth = depth}, &node)) {
        return false;
    }
    *value = qs_node_at(reader, node)->constant + 0;
    return qs_node_at(reader, node)->op == QS_OP_CONSTANT ||
           qs_fail_at(reader->error, tree,
                      "'%s' varies, but a list or a range can use only fixed parameters; sweep a "
                      "ratio or a difference instead",
                      qs_excerpt(tree->text).text);
}

/* By moving the exponent, since 12.3 / 100 is not the double nearest to 0.123. */
static bool read_percentage(const char *text, double *value)
{
    size_t digits = strspn(text, "+-0123456789.");
    char scaled[64];
    return strcmp(text + digits + strspn(text + digits, " "), "%") == 0 &&
           snprintf(scaled, sizeof scaled, "%.*se-2", (int)digits, text) < (int)sizeof scaled &&
           qs_number_read(scaled, value);
}

bool qs_read_number(qs_reader *reader, const qs_tree *tree, const char *what, double *value)
{
    if (tree->kind == QS_SCALAR && qs_number_read(tree->text, value)) {
        return true;
    }
    if (!check_scalar(reader, tree)) {
        return false;
    }
    if (!tree->text[0]) {
        return qs_fail_at(reader->error, tree, "%s has no value", what);
    }
    if (read_percentage(tree->text, value)) {
        return true;
    }
    qs_program program = {0};
    qs_node_id node;
    bool fine = qs_parse_expression((qs_scope){&program}, tree->text, &node, reader->error);
    *value = fine ? program.nodes[node].constant + 0 : 0;
    qs_program_free(&program);
    if (!fine) {
        return qs_fail_at(reader->error, tree, "%s: %s", what, reader->error->message);
    }
    return !isnan(*value) || qs_fail_at(reader->error, tree, "%s: '%s' is not a number (NaN)", what,
                                        qs_excerpt(tree->text).text);
}
