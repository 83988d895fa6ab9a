/* The user's own chain: its blocks and rewards, with their shapes checked. An entry that varies
 * becomes a slot, and equal expressions share one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "spec/reader.h"

/* The keys of `chain` and of its `level0`. Both end with a block for each step down. */
enum { UP, LOCAL, LEVEL0, REWARDS, STEPS, KEYS = STEPS + QS_MAX_STEP_DOWN };

typedef struct {
    qs_reader *reader;
    qs_chain *chain;
    qs_tree *fields[KEYS], *fields0[KEYS];
    size_t *slot_of_node;
    size_t known_nodes, node_capacity, most_slots;
} chain_reader;

/* ---- Entries ---- */

static size_t *slot_of(chain_reader *c, qs_node_id node)
{
    size_t count = c->reader->sweep->program.count;
    c->slot_of_node = qs_reserve(c->slot_of_node, &c->node_capacity, count, sizeof(size_t));
    memset(c->slot_of_node + c->known_nodes, 0, (count - c->known_nodes) * sizeof(size_t));
    c->known_nodes = count;
    return &c->slot_of_node[node];
}

static bool read_entry(chain_reader *c, const qs_tree *tree, qs_chain_entry *entry)
{
    qs_reader *reader = c->reader;
    if (tree->kind == QS_SCALAR && qs_number_read(tree->text, &entry->constant)) {
        return true;
    }
    qs_node_id node;
    if (!qs_compile(reader, tree, (qs_context){0}, &node)) {
        return false;
    }
    if (qs_node_at(reader, node)->op == QS_OP_CONSTANT) {
        entry->constant = qs_node_at(reader, node)->constant + 0; /* -0 becomes 0 */
        return true;
    }
    size_t *slot = slot_of(c, node);
    if (!*slot) {
        if (reader->slot_count == c->most_slots) {
            return qs_fail_at(reader->error, tree,
                              "the chain has more distinct varying entries than the limit of %zu",
                              c->most_slots);
        }
        reader->slots =
            qs_reserve(reader->slots, &reader->slot_capacity, reader->slot_count + 1, sizeof node);
        reader->slots[reader->slot_count++] = node;
        *slot = reader->slot_count;
    }
    *entry = (qs_chain_entry){.slot = *slot};
    return true;
}

/* ---- Blocks: a list of rows, of which a single entry needs no brackets ---- */

static size_t length_of(const qs_tree *tree)
{
    return tree->kind == QS_LIST ? tree->count : 1;
}

static const qs_tree *item_of(const qs_tree *tree, size_t index)
{
    return tree->kind == QS_LIST ? &tree->items[index] : tree;
}

static bool check_shape(const chain_reader *c, const qs_tree *tree, const char *name, size_t rows,
                        size_t columns)
{
    if (length_of(tree) != rows) {
        return qs_fail_at(c->reader->error, tree,
                          "the block '%s' must be %zu x %zu, but has %zu row%s", name, rows,
                          columns, length_of(tree), length_of(tree) == 1 ? "" : "s");
    }
    for (size_t i = 0; i < rows; i++) {
        const qs_tree *row = item_of(tree, i);
        if (length_of(row) != columns) {
            return qs_fail_at(c->reader->error, row,
                              "the block '%s' must be %zu x %zu, but its row %zu has %zu entr%s",
                              name, rows, columns, i + 1, length_of(row),
                              length_of(row) == 1 ? "y" : "ies");
        }
    }
    return true;
}

static qs_chain_entry *new_block(chain_reader *c, size_t rows, size_t columns,
                                 qs_chain_block *block)
{
    qs_chain_entry *entries =
        qs_arena_allocate(&c->reader->sweep->arena, rows * columns, sizeof *entries);
    *block = (qs_chain_block){entries, rows, columns};
    return entries;
}

static bool read_row(chain_reader *c, const qs_tree *row, qs_chain_entry *entries)
{
    for (size_t i = 0; i < length_of(row); i++) {
        if (!read_entry(c, item_of(row, i), &entries[i])) {
            return false;
        }
    }
    return true;
}

static bool read_block(chain_reader *c, const qs_tree *tree, const char *name, size_t rows,
                       size_t columns, qs_chain_block *block)
{
    *block = (qs_chain_block){NULL, rows, columns};
    if (!tree) {
        return true;
    }
    if (!check_shape(c, tree, name, rows, columns)) {
        return false;
    }
    qs_chain_entry *entries = new_block(c, rows, columns, block);
    for (size_t i = 0; i < rows; i++) {
        if (!read_row(c, item_of(tree, i), entries + i * columns)) {
            return false;
        }
    }
    return true;
}

/* ---- Keys ---- */

static qs_short_text step_name(const char *stem, size_t step)
{
    qs_short_text name;
    snprintf(name.text, sizeof name.text, "%s%zu", stem, step);
    return name;
}

/* Takes out the keys STEM, STEM1, STEM2, ..., and matches the others with `names`, which end with
 * examples of these. */
static bool find_fields(chain_reader *c, const qs_tree *mapping, const char *what, const char *stem,
                        const char *const *names, size_t count, qs_tree **fields)
{
    qs_reader *reader = c->reader;
    qs_tree others = *mapping;
    qs_tree *steps[QS_MAX_STEP_DOWN] = {0};
    if (mapping->kind == QS_MAPPING) {
        others.items = qs_arena_allocate(&reader->scratch, 2U * mapping->count, sizeof others);
        others.count = 0;
    }
    for (size_t pair = 0; mapping->kind == QS_MAPPING && pair < mapping->count; pair++) {
        const qs_tree *key = qs_tree_key(mapping, pair);
        const char *digits =
            strncasecmp(key->text, stem, strlen(stem)) == 0 ? key->text + strlen(stem) : "0";
        if (digits[0] == '0' || digits[strspn(digits, "0123456789")]) {
            memcpy(qs_tree_key(&others, others.count++), key, 2 * sizeof *key);
            continue;
        }
        size_t step = digits[0] ? strtoul(digits, NULL, 10) : 1;
        if (step > QS_MAX_STEP_DOWN) {
            return qs_fail_at(reader->error, key, "'%s' goes down more levels than the limit of %d",
                              qs_excerpt(key->text).text, QS_MAX_STEP_DOWN);
        }
        if (steps[step - 1]) {
            return qs_fail_at(reader->error, key, "the block '%s' is given twice", key->text);
        }
        steps[step - 1] = qs_tree_value(mapping, pair);
    }
    bool fine = qs_tree_fields(&others, what, names, count, fields, reader->error);
    memcpy(fields + STEPS, steps, sizeof steps);
    return fine;
}

static bool find_all_fields(chain_reader *c, const qs_tree *section)
{
    static const char *const names[] = {"up", "local", "level0", "rewards", "down", "down2"};
    static const char *const names0[] = {"up", "local", "from1", "from2"};
    return find_fields(c, section, "'chain'", "down", names, QS_COUNT(names), c->fields) &&
           (qs_tree_is_null(c->fields[LEVEL0]) ||
            find_fields(c, c->fields[LEVEL0], "'level0'", "from", names0, QS_COUNT(names0),
                        c->fields0));
}

/* ---- Levels ---- */

static size_t count_phases_at_level0(const chain_reader *c)
{
    const qs_tree *square = c->fields0[LOCAL] ? c->fields0[LOCAL] : c->fields0[UP];
    const qs_tree *from = c->fields0[STEPS];
    if (square) {
        return length_of(square);
    }
    return from && length_of(from) > 0 ? length_of(item_of(from, 0)) : c->chain->phases;
}

static bool measure(chain_reader *c, const qs_tree *section)
{
    qs_chain *chain = c->chain;
    qs_error *error = c->reader->error;
    for (size_t step = 1; step <= QS_MAX_STEP_DOWN; step++) {
        chain->steps_down = c->fields[STEPS + step - 1] ? step : chain->steps_down;
    }
    if (!c->fields[UP] || chain->steps_down == 0) {
        return qs_fail_at(error, section, "the chain lacks the block '%s'",
                          c->fields[UP] ? "down" : "up");
    }
    chain->phases = length_of(c->fields[UP]);
    chain->phases0 = count_phases_at_level0(c);
    if (chain->phases == 0 || chain->phases0 == 0) {
        return qs_fail_at(error, c->fields[chain->phases ? LEVEL0 : UP], "%s has no phases",
                          chain->phases ? "'level0'" : "the block 'up'");
    }
    if (chain->phases * chain->steps_down > QS_MAX_PHASES) {
        return qs_fail_at(error, c->fields[UP],
                          "%zu phases times a longest step down of %zu is past the limit of %d",
                          chain->phases, chain->steps_down, QS_MAX_PHASES);
    }
    return chain->phases0 <= QS_MAX_PHASES ||
           qs_fail_at(error, c->fields[LEVEL0], "'level0' has %zu phases; the limit is %d",
                      chain->phases0, QS_MAX_PHASES);
}

static bool read_upper_levels(chain_reader *c)
{
    qs_chain *chain = c->chain;
    size_t m = chain->phases;
    qs_chain_block *down =
        qs_arena_allocate(&c->reader->sweep->arena, chain->steps_down, sizeof *down);
    chain->down = down;
    bool fine = read_block(c, c->fields[UP], "up", m, m, &chain->up) &&
                read_block(c, c->fields[LOCAL], "local", m, m, &chain->local);
    for (size_t j = 1; fine && j <= chain->steps_down; j++) {
        fine = read_block(c, c->fields[STEPS + j - 1], j == 1 ? "down" : step_name("down", j).text,
                          m, m, &down[j - 1]);
    }
    return fine;
}

static bool read_block0(chain_reader *c, size_t key, const char *name, size_t rows, size_t columns,
                        qs_chain_block *block)
{
    const qs_chain *chain = c->chain;
    if (!c->fields0[key] && chain->phases0 != chain->phases) {
        /* With one phase, or none that change above, there is no other way to read the absence. */
        if (key == LOCAL && (rows == 1 || !c->fields[LOCAL])) {
            new_block(c, rows, columns, block);
            return true;
        }
        return qs_fail_at(c->reader->error, c->fields[LEVEL0],
                          "'level0' has its own number of phases, so it needs its own block '%s' "
                          "(%zu x %zu)",
                          name, rows, columns);
    }
    const char *path = qs_arena_format(&c->reader->scratch, "level0.%s", name);
    return read_block(c, c->fields0[key], path, rows, columns, block);
}

static bool read_level0(chain_reader *c)
{
    qs_chain *chain = c->chain;
    qs_chain_block *from =
        qs_arena_allocate(&c->reader->sweep->arena, chain->steps_down, sizeof *from);
    chain->from = from;
    bool fine = read_block0(c, LOCAL, "local", chain->phases0, chain->phases0, &chain->local0) &&
                read_block0(c, UP, "up", chain->phases0, chain->phases, &chain->up0);
    for (size_t j = 1; fine && j <= QS_MAX_STEP_DOWN; j++) {
        size_t key = STEPS + j - 1;
        if (j <= chain->steps_down) {
            fine = read_block0(c, key, step_name("from", j).text, chain->phases, chain->phases0,
                               &from[j - 1]);
        } else if (c->fields0[key]) {
            fine =
                qs_fail_at(c->reader->error, c->fields0[key],
                           "the block 'level0.from%zu' has no use: no block goes down that far", j);
        }
    }
    return fine;
}

/* ---- Rewards ---- */

static bool read_reward(chain_reader *c, const qs_symbol *symbol, qs_chain_reward *reward)
{
    static const char *const names[] = {"level0", "above", "per_level"};
    qs_reader *reader = c->reader;
    qs_chain_block *blocks[] = {&reward->level0, &reward->above, &reward->per_level};
    qs_tree *rows[QS_COUNT(names)];
    const char *what = qs_arena_format(&reader->scratch, "the reward '%s'", symbol->name);
    if (!qs_tree_fields(symbol->value, what, names, QS_COUNT(names), rows, reader->error)) {
        return false;
    }
    reward->name = symbol->name;
    for (size_t i = 0; i < QS_COUNT(names); i++) {
        size_t phases = i == 0 ? c->chain->phases0 : c->chain->phases;
        *blocks[i] = (qs_chain_block){NULL, 1, phases};
        if (rows[i] && length_of(rows[i]) != phases) {
            return qs_fail_at(reader->error, rows[i],
                              "'%s' of %s must have an entry for each of %zu phases, but has %zu",
                              names[i], what, phases, length_of(rows[i]));
        }
        if (rows[i] && !read_row(c, rows[i], new_block(c, 1, phases, blocks[i]))) {
            return false;
        }
    }
    return true;
}

static bool read_rewards(chain_reader *c)
{
    qs_reader *reader = c->reader;
    const qs_tree *section = c->fields[REWARDS];
    if (qs_tree_is_null(section)) {
        return true;
    }
    if (section->kind != QS_MAPPING) {
        return qs_fail_at(reader->error, section,
                          "'rewards' must hold entries such as 'power: {level0: [1], above: [2]}'");
    }
    qs_symbol **symbols = qs_arena_allocate(&reader->scratch, section->count, sizeof(qs_symbol *));
    for (size_t i = 0; i < section->count; i++) {
        symbols[i] = qs_declare(reader, qs_tree_key(section, i), QS_METRIC);
        if (!symbols[i]) {
            return false;
        }
        symbols[i]->value = qs_tree_value(section, i);
    }
    qs_sort_symbols(symbols, section->count);
    qs_chain_reward *rewards =
        qs_arena_allocate(&reader->sweep->arena, section->count, sizeof *rewards);
    c->chain->rewards = rewards;
    c->chain->reward_count = section->count;
    for (size_t i = 0; i < section->count; i++) {
        symbols[i]->output = reader->model->metric_count + i;
        if (!read_reward(c, symbols[i], &rewards[i])) {
            return false;
        }
    }
    return true;
}

bool qs_read_chain(qs_reader *reader)
{
    const qs_tree *section = reader->keys[QS_KEY_CHAIN];
    size_t family;
    if (!qs_model_chain_slots(reader->model, &family)) {
        return section->count == 0 ||
               qs_fail_at(reader->error, section, "%s takes no 'chain'", reader->model->name);
    }
    if (section->count == 0) {
        return qs_fail_at(
            reader->error, section,
            "%s needs a 'chain' in a spec file, with the blocks 'up', 'local' and 'down'",
            reader->model->name);
    }
    chain_reader c = {reader, qs_arena_allocate(&reader->sweep->arena, 1, sizeof *c.chain),
                      .most_slots = reader->model->parameters[family].members};
    reader->sweep->structure.chain = c.chain;
    bool fine = find_all_fields(&c, section) && measure(&c, section) && read_upper_levels(&c) &&
                read_level0(&c) && read_rewards(&c);
    free(c.slot_of_node);
    return fine;
}
