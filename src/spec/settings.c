/* From symbols to what the solver is given, with nothing left over and nothing missing. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "spec/reader.h"

static bool is_setting(const qs_symbol *symbol)
{
    return symbol->role == QS_PARAMETER || symbol->role == QS_COLUMN;
}

/* The model's in the descriptor's order, then the user's by name. */
static int compare_settings(const void *first, const void *second)
{
    const qs_symbol *a = *(qs_symbol *const *)first;
    const qs_symbol *b = *(qs_symbol *const *)second;
    if (!a->parameter || !b->parameter) {
        return a->parameter ? -1 : b->parameter ? 1 : strcmp(a->name, b->name);
    }
    if (a->parameter != b->parameter) {
        return a->parameter < b->parameter ? -1 : 1;
    }
    return (a->binding.member > b->binding.member) - (a->binding.member < b->binding.member);
}

static qs_symbol **sorted_settings(qs_reader *reader, size_t *count)
{
    qs_symbol **sorted =
        qs_arena_allocate(&reader->scratch, reader->symbol_count, sizeof(qs_symbol *));
    *count = 0;
    for (size_t i = 0; i < reader->symbol_count; i++) {
        if (is_setting(reader->symbols[i])) {
            sorted[(*count)++] = reader->symbols[i];
        }
    }
    qsort(sorted, *count, sizeof(qs_symbol *), compare_settings);
    return sorted;
}

/* ---- Bindings ---- */

static void keep_size_tables(qs_reader *reader)
{
    qs_structure *structure = &reader->sweep->structure;
    qs_size_table *kept =
        qs_arena_allocate(&reader->sweep->arena, structure->size_table_count, sizeof *kept);
    for (size_t i = 0; i < structure->size_table_count; i++) {
        kept[i] = reader->size_tables[i];
    }
    structure->size_tables = kept;
}

bool qs_bind_parameters(qs_reader *reader)
{
    for (size_t i = 0; i < reader->symbol_count; i++) {
        if (reader->symbols[i]->parameter && !qs_resolve(reader, reader->symbols[i], 0)) {
            return false;
        }
    }
    keep_size_tables(reader);
    qs_sweep *sweep = reader->sweep;
    size_t count;
    qs_symbol **sorted = sorted_settings(reader, &count);
    size_t most = count + reader->slot_count;
    qs_binding *bindings = qs_arena_allocate(&sweep->arena, most, sizeof *bindings);
    qs_node_id *nodes = qs_arena_allocate(&sweep->arena, most, sizeof *nodes);
    for (size_t i = 0; i < count; i++) {
        if (sorted[i]->parameter && !sorted[i]->parameter->weight) {
            sorted[i]->used = true;
            bindings[sweep->binding_count] = sorted[i]->binding;
            nodes[sweep->binding_count++] = sorted[i]->node;
        }
    }
    size_t family = 0;
    qs_model_chain_slots(reader->model, &family);
    for (size_t slot = 1; slot <= reader->slot_count; slot++) {
        bindings[sweep->binding_count] = (qs_binding){family, slot};
        nodes[sweep->binding_count++] = reader->slots[slot - 1];
    }
    sweep->bindings = bindings;
    sweep->binding_nodes = nodes;
    return true;
}

/* ---- Names that nothing uses ---- */

/* A fixed weight may outlive the cost that it was for: it adds no work and no axis. */
static bool is_idle(const qs_reader *reader, const qs_symbol *symbol)
{
    if (!is_setting(symbol) || symbol->used) {
        return false;
    }
    return !symbol->parameter || qs_node_at(reader, symbol->node)->axes != 0;
}

static bool fail_for_idle(const qs_reader *reader, const qs_symbol *symbol)
{
    if (symbol->parameter) {
        return qs_fail_at(reader->error, &symbol->key,
                          "nothing uses '%s': it varies, but the cost that it is a weight of has "
                          "been replaced",
                          symbol->key.text);
    }
    char member[QS_NAME_SIZE];
    const char *nearest = qs_nearest_name(reader, symbol->name, symbol, member);
    const char *key = qs_suggest(symbol->name, qs_key_names, QS_KEY_COUNT);
    if (key && !nearest && symbol->role == QS_PARAMETER) {
        return qs_fail_at(reader->error, &symbol->key,
                          "nothing uses '%s'; did you mean the key '%s', outside 'parameters'?",
                          symbol->name, key);
    }
    qs_hint hint = qs_did_you_mean(nearest);
    if (!nearest) {
        snprintf(hint.text, sizeof hint.text, "; 'qsweep models %s' lists the parameters",
                 reader->model->name);
    }
    return qs_fail_at(reader->error, &symbol->key,
                      "nothing uses %s'%s', and it is not a parameter of %s%s",
                      symbol->role == QS_COLUMN ? "the column " : "", symbol->name,
                      reader->model->name, hint.text);
}

/* The mistake lies in a name that not even another idle one mentions. */
bool qs_check_names_are_used(qs_reader *reader)
{
    bool fine = true;
    for (size_t i = 0; i < reader->symbol_count; i++) {
        if (is_idle(reader, reader->symbols[i])) {
            fine = false;
            if (!qs_resolve(reader, reader->symbols[i], 0)) {
                break;
            }
        }
    }
    for (size_t i = 0; i < reader->symbol_count; i++) {
        if (is_idle(reader, reader->symbols[i])) {
            return fail_for_idle(reader, reader->symbols[i]);
        }
    }
    return fine;
}

/* ---- Parameters that are missing ---- */

/* Finds a value of the gate at which a binding is used. A gate that is an expression of axes is
 * left to the solver, which makes such points invalid. */
static bool is_certainly_used(const qs_reader *reader, qs_binding binding, const qs_symbol *gate,
                              qs_hint *when)
{
    const qs_node *node = qs_node_at(reader, gate->node);
    size_t count = node->op == QS_OP_AXIS ? reader->sweep->axes[node->index].length
                                          : node->op == QS_OP_CONSTANT;
    for (size_t i = 0; i < count; i++) {
        double value = node->op == QS_OP_AXIS ? node->values[i] : node->constant;
        if (qs_binding_is_used(reader->model, binding, value)) {
            snprintf(when->text, sizeof when->text, "; it is needed when %s is %s", gate->name,
                     qs_takes_labels(gate->parameter) ? gate->parameter->labels[0]
                                                      : qs_number_text(value).text);
            return true;
        }
    }
    return false;
}

static bool check_required(const qs_reader *reader, size_t index)
{
    const qs_parameter *parameter = &reader->model->parameters[index];
    qs_binding binding = {index, parameter->members > 0};
    while (qs_symbol_of_binding(reader, binding)) {
        if (binding.member++ == parameter->members) {
            return true;
        }
    }
    qs_hint when = {""};
    size_t gate_index;
    if (qs_parameter_gate(reader->model, index, &gate_index)) {
        const qs_symbol *gate = qs_symbol_of_binding(reader, (qs_binding){gate_index});
        if (!gate || !is_certainly_used(reader, binding, gate, &when)) {
            return true;
        }
    }
    qs_fail_for_missing(reader, binding, when.text);
    return qs_fail_at(reader->error, reader->keys[QS_KEY_PARAMETERS], "%s", reader->error->message);
}

bool qs_check_required_parameters(qs_reader *reader)
{
    for (size_t i = 0; i < reader->model->parameter_count; i++) {
        const qs_parameter *parameter = &reader->model->parameters[i];
        if (parameter->kind != QS_SLOTS && !parameter->kernel_default &&
            !check_required(reader, i)) {
            return false;
        }
    }
    return true;
}

/* ---- Settings ---- */

/* The columns of a table take the order of the settings, like all else whose order in the spec must
 * not matter. */
static void order_columns(qs_reader *reader, qs_symbol *const *sorted)
{
    qs_sweep *sweep = reader->sweep;
    for (size_t index = 0; index < sweep->axis_count; index++) {
        qs_axis *axis = &sweep->axes[index];
        if (!axis->is_table) {
            continue;
        }
        qs_coordinate *next = qs_arena_allocate(&sweep->arena, axis->column_count, sizeof *next);
        axis->columns = next;
        for (size_t i = 0; i < sweep->setting_count; i++) {
            if (sorted[i]->axis == index) {
                *next++ = *sorted[i]->column;
            }
        }
    }
}

bool qs_list_settings(qs_reader *reader)
{
    qs_sweep *sweep = reader->sweep;
    qs_symbol **sorted = sorted_settings(reader, &sweep->setting_count);
    qs_setting *settings = qs_arena_allocate(&sweep->arena, sweep->setting_count, sizeof *settings);
    qs_axis_set discrete = 0;
    for (size_t i = 0; i < sweep->setting_count; i++) {
        const qs_symbol *symbol = sorted[i];
        settings[i] = (qs_setting){symbol->name, symbol->node, symbol->parameter != NULL,
                                   symbol->binding, symbol->label};
        if (symbol->parameter && symbol->parameter->kind != QS_REAL) {
            discrete |= qs_node_at(reader, symbol->node)->axes;
        }
    }
    sweep->settings = settings;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        sweep->axes[axis].is_continuous &= !(discrete & qs_axis_bit(axis));
    }
    order_columns(reader, sorted);
    return true;
}
