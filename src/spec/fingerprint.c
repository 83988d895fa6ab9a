/* The fingerprint is made from the finished sweep, so nothing of the spelling can get into it. What
 * is too long to read is summed up, and followed by a hash of the whole. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "spec/reader.h"

enum { LONGEST_VALUE = 100, LONGEST_LIST = 8 };

typedef struct {
    const qs_sweep *sweep;
    const char **leaf_names; /* by node */
    uint64_t *hashes;        /* by node */
    qs_buffer out;
} printer;

static uint64_t hash_text(const char *text, uint64_t seed)
{
    return XXH3_64bits_withSeed(text, strlen(text) + 1, seed);
}

static uint64_t hash_number(double value, uint64_t seed)
{
    value = isnan(value) ? NAN : value;
    return XXH3_64bits_withSeed(&value, sizeof value, seed);
}

static uint64_t hash_both(uint64_t value, uint64_t seed)
{
    return XXH3_64bits_withSeed(&value, sizeof value, seed);
}

static void print_hash(printer *p, uint64_t hash)
{
    qs_buffer_print(&p->out, " (%016" PRIx64 ")", hash);
}

/* ---- Expressions ---- */

static void name_leaves(printer *p)
{
    const qs_sweep *sweep = p->sweep;
    for (size_t i = 0; i < sweep->program.count; i++) {
        const qs_node *node = &sweep->program.nodes[i];
        if (node->op == QS_OP_METRIC) {
            p->leaf_names[i] = sweep->outputs[node->index].name;
        } else if (node->op == QS_OP_AXIS) {
            const qs_axis *axis = &sweep->axes[node->index];
            p->leaf_names[i] = axis->coordinate.name;
            for (size_t c = 0; c < axis->column_count; c++) {
                if (axis->columns[c].values == node->values) {
                    p->leaf_names[i] = axis->columns[c].name;
                }
            }
        }
        p->hashes[i] =
            p->leaf_names[i] ? hash_text(p->leaf_names[i], 0)
            : node->op == QS_OP_CONSTANT
                ? hash_number(node->constant, 0)
                : hash_both(p->hashes[node->left], hash_both(p->hashes[node->right], node->op));
    }
}

/* An operator has a precedence, and a function has none. */
static const struct {
    const char *text;
    int precedence;
} notation[] = {
    [QS_OP_NEGATE] = {"-"},         [QS_OP_ABS] = {"abs"},       [QS_OP_SQRT] = {"sqrt"},
    [QS_OP_EXP] = {"exp"},          [QS_OP_LOG] = {"log"},       [QS_OP_FLOOR] = {"floor"},
    [QS_OP_CEIL] = {"ceil"},        [QS_OP_MIN] = {"min"},       [QS_OP_MAX] = {"max"},
    [QS_OP_ADD] = {"+", 2},         [QS_OP_SUBTRACT] = {"-", 2}, [QS_OP_MULTIPLY] = {"*", 3},
    [QS_OP_DIVIDE] = {"/", 3},      [QS_OP_POWER] = {"^", 4},    [QS_OP_LESS] = {"<", 1},
    [QS_OP_LESS_EQUAL] = {"<=", 1}, [QS_OP_EQUAL] = {"==", 1},   [QS_OP_NOT_EQUAL] = {"!=", 1}};

/* Gives up after `*budget` nodes: written out, a graph may be exponentially long. */
static void render(printer *p, qs_node_id id, int outer, int *budget)
{
    const qs_node *node = &p->sweep->program.nodes[id];
    if (--*budget < 0) {
        return;
    }
    if (qs_op_is_leaf(node->op)) {
        qs_buffer_print(&p->out, "%s",
                        p->leaf_names[id] ? p->leaf_names[id]
                                          : qs_number_text(node->constant).text);
        return;
    }
    int own = notation[node->op].precedence;
    bool brackets = own == 0 || own < outer;
    qs_buffer_print(&p->out, "%s%s", own ? "" : notation[node->op].text, brackets ? "(" : "");
    render(p, node->left, own == 2 || own == 3 ? own : own + 1, budget);
    if (node->op >= QS_OP_ADD) {
        qs_buffer_print(&p->out, own ? " %s " : "%s ", own ? notation[node->op].text : ",");
        render(p, node->right, own + 1, budget);
    }
    qs_buffer_print(&p->out, "%s", brackets ? ")" : "");
}

static void print_expression(printer *p, qs_node_id node)
{
    size_t start = p->out.length;
    int budget = LONGEST_VALUE / 2;
    render(p, node, 0, &budget);
    if (budget < 0 || p->out.length - start > LONGEST_VALUE) {
        p->out.length = start;
        qs_buffer_print(&p->out, "a long expression");
        print_hash(p, p->hashes[node]);
    }
}

/* ---- Values ---- */

static uint64_t hash_sizes(const qs_size_table *table)
{
    return XXH3_64bits(table->probability, (table->largest + 1) * sizeof(double));
}

static void print_values(printer *p, const qs_coordinate *coordinate, size_t length)
{
    const char *const *labels = coordinate->labels;
    const double *values = coordinate->values;
    bool listed = length <= LONGEST_LIST;
    uint64_t hash = labels ? 0 : XXH3_64bits(values, length * sizeof *values);
    for (size_t i = 0; labels && i < length; i++) {
        hash = hash_text(labels[i], hash);
        listed &= strlen(labels[i]) <= 20 && !strchr(labels[i], ',');
    }
    for (size_t i = 0; listed && i < length; i++) {
        qs_buffer_print(&p->out, "%s%s%s", i ? ", " : "[",
                        labels ? labels[i] : qs_number_text(values[i]).text,
                        i + 1 == length ? "]" : "");
    }
    if (!listed) {
        qs_buffer_print(&p->out, "%zu values from %s to %s", length,
                        labels ? qs_excerpt(labels[0]).text : qs_number_text(values[0]).text,
                        labels ? qs_excerpt(labels[length - 1]).text
                               : qs_number_text(values[length - 1]).text);
        print_hash(p, hash);
    }
}

/* A label says nothing of what a size table holds. */
static void print_size_tables(printer *p, const double *codes, size_t count)
{
    const qs_structure *structure = &p->sweep->structure;
    uint64_t *hashes = qs_allocate(structure->size_table_count + 1, sizeof *hashes);
    for (size_t i = 0; i < structure->size_table_count; i++) {
        hashes[i + 1] = hash_sizes(&structure->size_tables[i]);
    }
    uint64_t hash = 0;
    for (size_t i = 0; i < count; i++) {
        hash = hash_both(hashes[(size_t)codes[i]], hash);
    }
    print_hash(p, hash);
    free(hashes);
}

static void print_axis_setting(printer *p, const qs_setting *setting, const qs_node *node,
                               bool sizes)
{
    const qs_axis *axis = &p->sweep->axes[node->index];
    const qs_coordinate *coordinate = &axis->coordinate;
    for (size_t c = 0; c < axis->column_count; c++) {
        coordinate =
            strcmp(axis->columns[c].name, setting->name) == 0 ? &axis->columns[c] : coordinate;
    }
    print_values(p, coordinate, axis->length);
    if (sizes) {
        print_size_tables(p, node->values, axis->length);
    }
    if (axis->is_table) {
        qs_buffer_print(&p->out, " in %s", axis->coordinate.name);
    }
    /* A range and a list of the same values differ only to refinement. */
    bool refined = p->sweep->refine && axis->is_policy && axis->is_continuous;
    qs_buffer_print(&p->out, "%s%s", axis->is_log ? ", log" : "", refined ? ", continuous" : "");
}

static void print_setting(printer *p, const qs_setting *setting)
{
    const qs_sweep *sweep = p->sweep;
    const qs_node *node = &sweep->program.nodes[setting->node];
    bool sizes =
        setting->of_model && sweep->model->parameters[setting->binding.parameter].kind == QS_SIZES;
    qs_buffer_print(&p->out, "%s: ", setting->name);
    if (node->op == QS_OP_AXIS && strcmp(p->leaf_names[setting->node], setting->name) == 0) {
        print_axis_setting(p, setting, node, sizes);
    } else if (sizes && node->constant > 0) {
        qs_buffer_print(&p->out, "a table of sizes up to %zu",
                        qs_size_table_at(&sweep->structure, node->constant)->largest);
        print_size_tables(p, &node->constant, 1);
    } else if (setting->label) {
        qs_buffer_print(&p->out, "%s", setting->label);
    } else {
        print_expression(p, setting->node);
    }
    qs_buffer_print(&p->out, "\n");
}

/* ---- The chain ---- */

/* The slots are the last bindings. */
static uint64_t hash_block(const printer *p, const qs_chain_block *block, uint64_t hash)
{
    const qs_sweep *sweep = p->sweep;
    for (size_t i = 0; block->entries && i < block->rows * block->columns; i++) {
        qs_chain_entry entry = block->entries[i];
        if (entry.slot) {
            size_t slots = sweep->bindings[sweep->binding_count - 1].member;
            qs_node_id node = sweep->binding_nodes[sweep->binding_count - slots + entry.slot - 1];
            hash = hash_both(p->hashes[node], hash + i);
        } else if (entry.constant != 0) {
            hash = hash_number(entry.constant, hash + i);
        }
    }
    return hash_both(block->rows, hash);
}

/* At level 0 a block that is left out is not zero, so it must differ from one that is. */
static void print_block(printer *p, const char *name, size_t step, const qs_chain_block *block,
                        bool has_default)
{
    qs_buffer_print(&p->out, "chain.%s%.0zu: ", name, step);
    if (has_default && !block->entries) {
        qs_buffer_print(&p->out, "the default\n");
        return;
    }
    qs_buffer_print(&p->out, "%zu x %zu", block->rows, block->columns);
    print_hash(p, hash_block(p, block, 0));
    qs_buffer_print(&p->out, "\n");
}

static void print_chain(printer *p, const qs_chain *chain)
{
    print_block(p, "up", 0, &chain->up, false);
    print_block(p, "local", 0, &chain->local, false);
    print_block(p, "level0.up", 0, &chain->up0, true);
    print_block(p, "level0.local", 0, &chain->local0, true);
    for (size_t j = 1; j <= chain->steps_down; j++) {
        print_block(p, "down", j == 1 ? 0 : j, &chain->down[j - 1], false);
        print_block(p, "level0.from", j, &chain->from[j - 1], true);
    }
    for (const qs_chain_reward *r = chain->rewards; r && r < chain->rewards + chain->reward_count;
         r++) {
        qs_buffer_print(&p->out, "%s: a reward", r->name);
        print_hash(p, hash_block(p, &r->level0,
                                 hash_block(p, &r->above, hash_block(p, &r->per_level, 0))));
        qs_buffer_print(&p->out, "\n");
    }
}

/* ---- The whole ---- */

static void print_axes(printer *p, const char *name, bool only_policy)
{
    size_t count = 0;
    qs_buffer_print(&p->out, "%s: [", name);
    for (const qs_axis *axis = p->sweep->axes; axis < p->sweep->axes + p->sweep->axis_count;
         axis++) {
        if (axis->is_policy || !only_policy) {
            qs_buffer_print(&p->out, "%s%s", count++ ? ", " : "", axis->coordinate.name);
        }
    }
    qs_buffer_print(&p->out, "]\n");
}

static void print_goals(printer *p)
{
    const qs_sweep *sweep = p->sweep;
    print_axes(p, "policy", true);
    qs_buffer_print(&p->out, "minimize: ");
    if (sweep->objective == sweep->outputs[sweep->output_count - 1].node) {
        qs_buffer_print(&p->out, "cost");
    } else {
        print_expression(p, sweep->objective);
    }
    qs_buffer_print(&p->out, "\nsubject_to: [");
    for (size_t i = 0; i < sweep->condition_count; i++) {
        qs_buffer_print(&p->out, "%s", i ? ", " : "");
        print_expression(p, sweep->conditions[i].node);
    }
    qs_buffer_print(&p->out, "]\nrefine: %s\nfrontier: [", sweep->refine ? "true" : "false");
    for (size_t i = 0; i < sweep->frontier_count; i++) {
        qs_buffer_print(&p->out, "%s%s", i ? ", " : "", sweep->outputs[sweep->frontier[i]].name);
    }
    qs_buffer_print(&p->out, "]\n");
}

static void print_store(printer *p)
{
    const qs_sweep *sweep = p->sweep;
    size_t stored = 0;
    for (size_t i = 0; i < sweep->output_count; i++) {
        stored += sweep->outputs[i].stored;
    }
    if (stored == sweep->output_count) {
        qs_buffer_print(&p->out, "store: all\n");
        return;
    }
    qs_buffer_print(&p->out, "store: [%s", sweep->stores_surfaces && stored == 0 ? "status" : "");
    for (size_t i = 0; i < sweep->output_count; i++) {
        if (sweep->outputs[i].stored) {
            qs_buffer_print(&p->out, "%s%s", sweep->outputs[i].name, --stored ? ", " : "");
        }
    }
    qs_buffer_print(&p->out, "]\n");
}

static void print_names(printer *p)
{
    const qs_sweep *sweep = p->sweep;
    for (size_t i = 0; i < sweep->setting_count; i++) {
        print_setting(p, &sweep->settings[i]);
    }
    for (const qs_axis *axis = sweep->axes; axis < sweep->axes + sweep->axis_count; axis++) {
        if (axis->is_table) {
            qs_buffer_print(&p->out, "%s: a table with the rows ", axis->coordinate.name);
            print_values(p, &axis->coordinate, axis->length);
            qs_buffer_print(&p->out, "\n");
        }
    }
    if (sweep->structure.chain) {
        print_chain(p, sweep->structure.chain);
    }
    for (size_t i = qs_metric_count(sweep->model, &sweep->structure); i < sweep->output_count;
         i++) {
        qs_buffer_print(&p->out, "%s: ", sweep->outputs[i].name);
        print_expression(p, sweep->outputs[i].node);
        qs_buffer_print(&p->out, "\n");
    }
}

void qs_write_fingerprint(qs_sweep *sweep)
{
    printer p = {sweep, qs_allocate(sweep->program.count, sizeof *p.leaf_names),
                 qs_allocate(sweep->program.count, sizeof *p.hashes)};
    name_leaves(&p);
    qs_buffer_print(&p.out, "model: %s\nmodel_version: %d\n", sweep->model->name,
                    sweep->model->version);
    print_axes(&p, "axes", false);
    print_names(&p);
    if (sweep->has_policy) {
        print_goals(&p);
    }
    print_store(&p);
    sweep->fingerprint = qs_arena_format(&sweep->arena, "%s", p.out.bytes);
    qs_buffer_free(&p.out);
    free(p.leaf_names);
    free(p.hashes);
}
