/* Recursive descent over
 *
 *     chain   = sum {comparison sum}
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | operand [("^" | "**") signed]
 *     operand = number | name | name "(" chain {"," chain} ")" | "(" chain ")" */
#include "expr/parse.h"

#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "expr/words.h"

typedef struct {
    qs_scope scope;
    const char *text, *next;
    const char *token_end; /* of the last token taken */
    qs_error *error;
} parser;

typedef struct {
    const char *spelling;
    qs_op op;
    bool swapped;
} operator_name;

/* Each list ends with an empty entry. The signs beyond ASCII come with text pasted from papers. */
static const operator_name comparisons[] = {{"<=", QS_OP_LESS_EQUAL},
                                            {"≤", QS_OP_LESS_EQUAL},
                                            {">=", QS_OP_LESS_EQUAL, true},
                                            {"≥", QS_OP_LESS_EQUAL, true},
                                            {"==", QS_OP_EQUAL},
                                            {"!=", QS_OP_NOT_EQUAL},
                                            {"≠", QS_OP_NOT_EQUAL},
                                            {"<", QS_OP_LESS},
                                            {">", QS_OP_LESS, true},
                                            {0}};
static const operator_name signs[] = {
    {"+", QS_OP_ADD}, {"-", QS_OP_SUBTRACT}, {"−", QS_OP_SUBTRACT}, {0}};
static const operator_name factors[] = {
    {"*", QS_OP_MULTIPLY}, {"×", QS_OP_MULTIPLY}, {"·", QS_OP_MULTIPLY}, {"/", QS_OP_DIVIDE}, {0}};
static const operator_name functions[] = {
    {"min", QS_OP_MIN},     {"max", QS_OP_MAX},   {"abs", QS_OP_ABS},
    {"sqrt", QS_OP_SQRT},   {"exp", QS_OP_EXP},   {"log", QS_OP_LOG},
    {"floor", QS_OP_FLOOR}, {"ceil", QS_OP_CEIL}, {0}};

/* ---- Tokens ---- */

static void advance(parser *p, size_t length)
{
    p->token_end = p->next + length;
    p->next = p->token_end + strspn(p->token_end, " \t\r\n");
}

static bool take(parser *p, const char *token)
{
    bool found = strncmp(p->next, token, strlen(token)) == 0;
    if (found) {
        advance(p, strlen(token));
    }
    return found;
}

static const operator_name *take_operator(parser *p, const operator_name *names)
{
    for (; names->spelling; names++) {
        if (take(p, names->spelling)) {
            return names;
        }
    }
    return NULL;
}

static bool at_comma_between_digits(const parser *p)
{
    return p->next[0] == ',' && p->next > p->text && qs_is_digit(p->next[-1]) &&
           qs_is_digit(p->next[1]);
}

/* ---- Mistakes ---- */

static bool fail(const parser *p, const char *cause)
{
    return qs_fail(p->error, QS_BAD_INPUT, "in '%s': %s", qs_excerpt(p->text).text, cause);
}

static const char *advice_after_operand(const parser *p)
{
    const char *next = p->next;
    size_t name = qs_name_length(next);
    if (next[0] == '=') {
        return "; compare with ==, <= or >=";
    }
    if (next[0] == ',' || next[0] == ';') {
        return "; a list is written [a, b, c]";
    }
    if (next[0] == ':' || strncmp(next, "..", 2) == 0 || (next[0] == '.' && qs_is_digit(next[1]))) {
        return "; a range is written {from: 1, to: 5, step: 1}";
    }
    if (next[0] == '&' || (name == 3 && strncasecmp(next, "and", 3) == 0)) {
        return "; give each condition as an item of a list";
    }
    if (next[0] == '_' || qs_is_digit(next[0])) {
        return "; write numbers without separators";
    }
    return name || next[0] == '(' ? "; an operator such as * is missing" : "";
}

static bool fail_after_operand(const parser *p)
{
    if (!*p->next) {
        return fail(p, "a ')' is missing");
    }
    if (at_comma_between_digits(p)) {
        return fail(p, "a decimal comma? Write numbers with a point, and lists as [a, b, c]");
    }
    return qs_fail(p->error, QS_BAD_INPUT, "in '%s': unexpected '%s'%s", qs_excerpt(p->text).text,
                   qs_excerpt(p->next).text, advice_after_operand(p));
}

static bool fail_for_operand(const parser *p)
{
    if (qs_is_digit(p->next[p->next[0] == '.'])) {
        return fail(p, "a number is too large or too small for double precision");
    }
    if (!*p->next) {
        return fail(p, "a number or a name is missing at the end");
    }
    return qs_fail(p->error, QS_BAD_INPUT, "in '%s': expected a number or a name at '%s'",
                   qs_excerpt(p->text).text, qs_excerpt(p->next).text);
}

/* ---- Operands ---- */

static bool parse_chain(parser *p, qs_comparisons *chain);

static bool parse_whole(parser *p, qs_node_id *node)
{
    qs_comparisons chain;
    if (!parse_chain(p, &chain)) {
        return false;
    }
    *node = chain.node;
    return true;
}

static const operator_name *find_function(const parser *p, const char *name)
{
    qs_suggestion suggestion = {.typed = name};
    qs_suggestion_offer(&suggestion, "ln", "log");
    for (const operator_name *function = functions; function->spelling; function++) {
        if (strcasecmp(function->spelling, name) == 0) {
            return function;
        }
        qs_suggestion_offer(&suggestion, function->spelling, function->spelling);
    }
    qs_error_set(p->error, QS_BAD_INPUT, "in '%s': unknown function '%s'%s",
                 qs_excerpt(p->text).text, name,
                 suggestion.best ? qs_did_you_mean(suggestion.best).text
                                 : "; there are min, max, abs, sqrt, exp, log, floor and ceil");
    return NULL;
}

/* The arguments of min or max after the first. */
static bool parse_further_arguments(parser *p, qs_op op, qs_node_id *node)
{
    size_t commas = 0;
    bool may_be_decimal = false;
    for (; *p->next == ','; commas++) {
        may_be_decimal |= at_comma_between_digits(p);
        advance(p, 1);
        qs_node_id argument = 0;
        if (!parse_whole(p, &argument)) {
            return false;
        }
        *node = qs_program_binary(p->scope.program, op, *node, argument);
    }
    if (commas > 1 && may_be_decimal) {
        return fail(p, "a decimal comma? Write numbers with a point, and a space after each comma");
    }
    return commas > 0 || *p->next != ')' || fail(p, "min and max take two or more arguments");
}

static bool parse_call(parser *p, const char *name, qs_node_id *node)
{
    const operator_name *function = find_function(p, name);
    if (!function || !parse_whole(p, node)) {
        return false;
    }
    if (function->op == QS_OP_MIN || function->op == QS_OP_MAX) {
        if (!parse_further_arguments(p, function->op, node)) {
            return false;
        }
    } else if (*p->next == ',' && !at_comma_between_digits(p)) {
        return fail(p, "only min and max take more than one argument");
    } else {
        *node = qs_program_unary(p->scope.program, function->op, *node);
    }
    return take(p, ")") || fail_after_operand(p);
}

static bool parse_name(parser *p, size_t length, qs_node_id *node)
{
    if (length > QS_MAX_NAME_LENGTH) {
        return fail(p, "a name is too long");
    }
    char name[QS_MAX_NAME_LENGTH + 1];
    memcpy(name, p->next, length);
    name[length] = '\0';
    advance(p, length);
    if (take(p, "(")) {
        return parse_call(p, name, node);
    }
    if (!p->scope.resolve) {
        return qs_fail(p->error, QS_BAD_INPUT, "'%s' is not a number", qs_excerpt(p->text).text);
    }
    return p->scope.resolve(p->scope.context, name, p->scope.depth, node, p->error);
}

static bool parse_operand(parser *p, qs_node_id *node)
{
    double value;
    size_t length = qs_number_scan(p->next, &value);
    if (length) {
        advance(p, length);
        *node = qs_program_constant(p->scope.program, value);
        return true;
    }
    if (take(p, "(")) {
        return parse_whole(p, node) && (take(p, ")") || fail_after_operand(p));
    }
    length = qs_name_length(p->next);
    return length ? parse_name(p, length, node) : fail_for_operand(p);
}

/* ---- Operators ---- */

static bool parse_signed(parser *p, qs_node_id *node);

static bool parse_power(parser *p, qs_node_id *node)
{
    if (!parse_operand(p, node)) {
        return false;
    }
    if (take(p, "^") || take(p, "**")) {
        qs_node_id exponent = 0;
        if (!parse_signed(p, &exponent)) {
            return false;
        }
        *node = qs_program_binary(p->scope.program, QS_OP_POWER, *node, exponent);
    }
    return true;
}

/* Every recursion passes through here, so this is where the limits are kept. */
static bool parse_signed(parser *p, qs_node_id *node)
{
    if (p->scope.depth >= QS_MAX_EXPRESSION_DEPTH) {
        return qs_fail(p->error, QS_BAD_INPUT,
                       "in '%s': brackets and names are nested deeper than the limit of %d",
                       qs_excerpt(p->text).text, QS_MAX_EXPRESSION_DEPTH);
    }
    if (p->scope.program->count > QS_MAX_PROGRAM_NODES) {
        return qs_fail(p->error, QS_BAD_INPUT,
                       "the expressions have more terms than the limit of %d",
                       QS_MAX_PROGRAM_NODES);
    }
    p->scope.depth++;
    const operator_name *sign = take_operator(p, signs);
    bool parsed = sign ? parse_signed(p, node) : parse_power(p, node);
    p->scope.depth--;
    if (parsed && sign && sign->op == QS_OP_SUBTRACT) {
        *node = qs_program_unary(p->scope.program, QS_OP_NEGATE, *node);
    }
    return parsed;
}

static bool parse_series(parser *p, const operator_name *operators,
                         bool (*parse_term)(parser *, qs_node_id *), qs_node_id *node)
{
    if (!parse_term(p, node)) {
        return false;
    }
    for (const operator_name *found; (found = take_operator(p, operators));) {
        qs_node_id term = 0;
        if (!parse_term(p, &term)) {
            return false;
        }
        *node = qs_program_binary(p->scope.program, found->op, *node, term);
    }
    return true;
}

static bool parse_product(parser *p, qs_node_id *node)
{
    return parse_series(p, factors, parse_signed, node);
}

static bool parse_chain(parser *p, qs_comparisons *chain)
{
    qs_program *program = p->scope.program;
    const char *start = p->next;
    qs_node_id left = 0;
    if (!parse_series(p, signs, parse_product, &left)) {
        return false;
    }
    *chain = (qs_comparisons){.node = left};
    for (const operator_name *found; (found = take_operator(p, comparisons));) {
        const char *right_start = p->next;
        qs_node_id right = 0;
        if (chain->count == QS_MAX_COMPARISONS) {
            return fail(p, "too many comparisons in a row");
        }
        if (!parse_series(p, signs, parse_product, &right)) {
            return false;
        }
        qs_node_id link = found->swapped ? qs_program_binary(program, found->op, right, left)
                                         : qs_program_binary(program, found->op, left, right);
        chain->node =
            chain->count ? qs_program_binary(program, QS_OP_MULTIPLY, chain->node, link) : link;
        chain->links[chain->count++] =
            (qs_comparison){link, (size_t)(start - p->text), (size_t)(p->token_end - start)};
        start = right_start;
        left = right;
    }
    return true;
}

bool qs_parse_comparisons(qs_scope scope, const char *text, qs_comparisons *chain, qs_error *error)
{
    parser p = {.scope = scope, .text = text, .next = text, .error = error};
    advance(&p, 0);
    return parse_chain(&p, chain) && (!*p.next || fail_after_operand(&p));
}

bool qs_parse_expression(qs_scope scope, const char *text, qs_node_id *node, qs_error *error)
{
    qs_comparisons chain;
    if (!qs_parse_comparisons(scope, text, &chain, error)) {
        return false;
    }
    *node = chain.node;
    return true;
}
