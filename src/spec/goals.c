/* What is asked of the grid: policy, minimize, subject_to, refine, frontier and store. */
#include <math.h>
#include <strings.h>

#include "spec/reader.h"

static const qs_context over_outputs = {.sees_outputs = true};

/* The items under a key, where a single one needs no brackets. */
static qs_tree items_of(const qs_reader *reader, qs_key key)
{
    qs_tree *tree = reader->keys[key];
    if (qs_tree_is_null(tree)) {
        return (qs_tree){.kind = QS_LIST};
    }
    return tree->kind == QS_LIST ? *tree : (qs_tree){.items = tree, .count = 1, .kind = QS_LIST};
}

static qs_symbol *named_symbol(const qs_reader *reader, qs_key key, const qs_tree *item)
{
    if (item->kind != QS_SCALAR || !item->text[0] || item->text[qs_name_length(item->text)]) {
        qs_error_set_at(reader->error, item, "'%s' takes a list of names, such as [a, b]%s",
                        qs_key_names[key],
                        key == QS_KEY_POLICY ? "" : "; an expression needs a name under 'define'");
        return NULL;
    }
    qs_symbol *symbol = qs_look_up(reader, item->text);
    if (!symbol) {
        qs_error_set_at(reader->error, item, "in '%s': %s", qs_key_names[key],
                        reader->error->message);
    }
    return symbol;
}

static bool named_output(const qs_reader *reader, qs_key key, const qs_tree *item, size_t *output)
{
    const qs_symbol *symbol = named_symbol(reader, key, item);
    if (!symbol) {
        return false;
    }
    *output = symbol->output;
    return qs_is_output(symbol) ||
           qs_fail_at(reader->error, item,
                      "'%s' takes metrics and definitions, and '%s' is an input", qs_key_names[key],
                      symbol->name);
}

static bool check_policy_for(const qs_reader *reader, qs_key key, const char *why)
{
    return reader->sweep->has_policy ||
           qs_fail_at(reader->error, reader->keys[key],
                      "'%s' needs a 'policy', the axes %s; add one such as 'policy: [%s]'",
                      qs_key_names[key], why,
                      reader->sweep->axis_count ? reader->axis_symbols[0]->name : "a, b");
}

/* ---- Policies ---- */

static bool read_policy(qs_reader *reader)
{
    qs_tree items = items_of(reader, QS_KEY_POLICY);
    for (size_t i = 0; i < items.count; i++) {
        const qs_tree *item = &items.items[i];
        const qs_symbol *symbol = named_symbol(reader, QS_KEY_POLICY, item);
        if (!symbol) {
            return false;
        }
        if (symbol->axis == QS_NO_AXIS) {
            return qs_fail_at(reader->error, item,
                              "'%s' is not an axis, so it cannot be a policy; an axis is a list, "
                              "a range or a table",
                              symbol->name);
        }
        if (symbol->role == QS_COLUMN) {
            return qs_fail_at(reader->error, item, "'%s' is a column; name its table, '%s'",
                              symbol->name, reader->axis_symbols[symbol->axis]->name);
        }
        qs_axis *axis = &reader->sweep->axes[symbol->axis];
        if (axis->is_policy) {
            return qs_fail_at(reader->error, item, "'%s' is repeated in 'policy'", symbol->name);
        }
        axis->is_policy = reader->sweep->has_policy = true;
    }
    return true;
}

static bool read_objective(qs_reader *reader)
{
    qs_sweep *sweep = reader->sweep;
    const qs_output *cost = &sweep->outputs[sweep->output_count - 1];
    const qs_tree *given = reader->keys[QS_KEY_MINIMIZE];
    sweep->objective = cost->node;
    sweep->objective_text = cost->name;
    if (qs_tree_is_null(given)) {
        return true;
    }
    if (given->kind == QS_LIST) {
        return qs_fail_at(reader->error, given,
                          "'minimize' takes one expression; for several outputs use 'frontier'");
    }
    if (!check_policy_for(reader, QS_KEY_MINIMIZE, "over which to minimize") ||
        !qs_compile(reader, given, over_outputs, &sweep->objective)) {
        return false;
    }
    sweep->objective_text = qs_keep_expression(reader, given->text, SIZE_MAX);
    return true;
}

static bool read_refine(qs_reader *reader)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    const qs_tree *given = reader->keys[QS_KEY_REFINE];
    if (qs_tree_is_null(given)) {
        return true;
    }
    for (size_t i = 0; given->kind == QS_SCALAR && i < QS_COUNT(words); i++) {
        if (strcasecmp(given->text, words[i]) == 0) {
            reader->sweep->refine = i % 2;
            return i % 2 == 0 || check_policy_for(reader, QS_KEY_REFINE, "along which to refine");
        }
    }
    return qs_fail_at(reader->error, given, "'refine' must be true or false");
}

/* ---- Constraints ---- */

/* One that fixed parameters decide is no constraint: it is dropped if true, and an error if not. */
static bool add_condition(qs_reader *reader, const qs_tree *item, qs_comparison link,
                          qs_condition *conditions)
{
    const char *text = qs_keep_expression(reader, item->text + link.start, link.length);
    const qs_node *node = qs_node_at(reader, link.node);
    if (node->op == QS_OP_CONSTANT) {
        return node->constant == 1 ||
               qs_fail_at(reader->error, item, "the constraint '%s' is false whatever the policy",
                          qs_excerpt(text).text);
    }
    if (reader->sweep->condition_count == QS_MAX_CONDITIONS) {
        return qs_fail_at(reader->error, item, "more constraints than the limit of %d",
                          QS_MAX_CONDITIONS);
    }
    conditions[reader->sweep->condition_count++] = (qs_condition){text, link.node};
    return true;
}

static bool read_constraint(qs_reader *reader, const qs_tree *item, qs_condition *conditions)
{
    qs_comparisons chain;
    if (!qs_compile_comparisons(reader, item, over_outputs, &chain)) {
        return false;
    }
    if (chain.count == 0 && qs_op_is_comparison(qs_node_at(reader, chain.node)->op)) {
        chain.links[chain.count++] = (qs_comparison){chain.node, 0, SIZE_MAX};
    }
    if (chain.count == 0) {
        return qs_fail_at(reader->error, item,
                          "a constraint must be a comparison such as 'a <= b', and '%s' is not",
                          qs_excerpt(item->text).text);
    }
    for (size_t i = 0; i < chain.count; i++) {
        if (!add_condition(reader, item, chain.links[i], conditions)) {
            return false;
        }
    }
    return true;
}

static bool read_constraints(qs_reader *reader)
{
    qs_tree items = items_of(reader, QS_KEY_SUBJECT_TO);
    if (items.count == 0) {
        return true;
    }
    qs_condition *conditions =
        qs_arena_allocate(&reader->sweep->arena, QS_MAX_CONDITIONS, sizeof *conditions);
    reader->sweep->conditions = conditions;
    bool fine = check_policy_for(reader, QS_KEY_SUBJECT_TO, "whose choice it constrains");
    for (size_t i = 0; fine && i < items.count; i++) {
        fine = read_constraint(reader, &items.items[i], conditions);
    }
    return fine;
}

/* ---- What is kept ---- */

static bool read_frontier(qs_reader *reader)
{
    qs_sweep *sweep = reader->sweep;
    qs_tree items = items_of(reader, QS_KEY_FRONTIER);
    if (items.count == 0) {
        return true;
    }
    if (items.count < 2 || items.count > QS_MAX_FRONTIER_OUTPUTS) {
        return qs_fail_at(reader->error, reader->keys[QS_KEY_FRONTIER],
                          "'frontier' takes a list of two or three outputs, such as [a, b]");
    }
    for (size_t i = 0; i < items.count; i++) {
        if (!named_output(reader, QS_KEY_FRONTIER, &items.items[i], &sweep->frontier[i])) {
            return false;
        }
        if (i > 0 && (sweep->frontier[i] == sweep->frontier[0] ||
                      sweep->frontier[i] == sweep->frontier[i - 1])) {
            return qs_fail_at(reader->error, &items.items[i], "'%s' is repeated in 'frontier'",
                              sweep->outputs[sweep->frontier[i]].name);
        }
    }
    sweep->frontier_count = items.count;
    return check_policy_for(reader, QS_KEY_FRONTIER, "whose choices it compares");
}

static bool read_store(qs_reader *reader)
{
    const qs_tree *given = reader->keys[QS_KEY_STORE];
    if (!given) {
        return true;
    }
    if (qs_tree_is_null(given)) {
        return qs_fail_at(
            reader->error, given,
            "'store' is empty; write [] to keep nothing, or leave it out to keep all");
    }
    qs_tree items = items_of(reader, QS_KEY_STORE);
    for (size_t i = 0; i < reader->sweep->output_count; i++) {
        reader->outputs[i].stored = false;
    }
    reader->sweep->stores_surfaces = items.count > 0;
    for (size_t i = 0; i < items.count; i++) {
        const qs_tree *item = &items.items[i];
        size_t output;
        if (item->kind == QS_SCALAR && strcasecmp(item->text, "status") == 0 &&
            !qs_name_index_find(&reader->by_name, item->text)) {
            continue;
        }
        if (!named_output(reader, QS_KEY_STORE, item, &output)) {
            return false;
        }
        reader->outputs[output].stored = true;
    }
    return true;
}

/* At one point the goals have no effect, but a name that only they mention still counts as used. */
static bool pass_over_goals(qs_reader *reader)
{
    for (qs_key key = QS_KEY_MINIMIZE; key <= QS_KEY_SUBJECT_TO; key++) {
        qs_tree items = items_of(reader, key);
        for (size_t i = 0; i < items.count; i++) {
            qs_comparisons chain;
            if (!qs_compile_comparisons(reader, &items.items[i], over_outputs, &chain)) {
                return false;
            }
        }
    }
    for (qs_key key = QS_KEY_POLICY; key < QS_KEY_COUNT; key++) {
        reader->keys[key] = NULL;
    }
    return true;
}

bool qs_read_goals(qs_reader *reader)
{
    reader->sweep->stores_surfaces = true;
    return (!reader->one_point || pass_over_goals(reader)) && read_policy(reader) &&
           read_objective(reader) && read_constraints(reader) && read_refine(reader) &&
           read_frontier(reader) && read_store(reader);
}
