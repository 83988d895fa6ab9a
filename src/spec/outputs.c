/* Metrics, definitions and the cost. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "spec/reader.h"

static const char cost_name[] = "cost";

static bool declare_definition(qs_reader *reader, const qs_tree *key, qs_tree *value)
{
    qs_tree name =
        qs_tree_scalar(key, strcasecmp(key->text, cost_name) == 0 ? cost_name : key->text);
    qs_symbol *symbol = qs_declare(reader, &name, QS_DEFINITION);
    if (!symbol) {
        return false;
    }
    symbol->value = value;
    return !qs_tree_is_null(value) ||
           qs_fail_at(reader->error, key, "'%s' has no value", key->text);
}

static bool declare_default_cost(qs_reader *reader)
{
    const qs_symbol *given = qs_name_index_find(&reader->by_name, cost_name);
    if (given) {
        return given->role == QS_DEFINITION ||
               qs_fail_at(reader->error, &given->key,
                          "'cost' is an output; to replace it, put it under 'define'");
    }
    qs_tree key = qs_tree_scalar(reader->keys[QS_KEY_MODEL], cost_name);
    qs_tree *value = qs_arena_allocate(&reader->scratch, 1, sizeof *value);
    *value = qs_tree_scalar(&key, reader->model->cost);
    return declare_definition(reader, &key, value);
}

bool qs_declare_outputs(qs_reader *reader)
{
    for (size_t i = 0; i < reader->model->metric_count; i++) {
        qs_tree key = qs_tree_scalar(reader->keys[QS_KEY_MODEL], reader->model->metrics[i].name);
        qs_symbol *symbol = qs_declare(reader, &key, QS_METRIC);
        if (!symbol) {
            return false;
        }
        symbol->output = i;
    }
    const qs_tree *section = reader->keys[QS_KEY_DEFINE];
    for (size_t pair = 0; pair < section->count; pair++) {
        if (!declare_definition(reader, qs_tree_key(section, pair), qs_tree_value(section, pair))) {
            return false;
        }
    }
    return declare_default_cost(reader);
}

static qs_axis_set axes_read_by(const qs_reader *reader, size_t part)
{
    const qs_sweep *sweep = reader->sweep;
    qs_axis_set axes = 0;
    for (size_t i = 0; i < sweep->binding_count; i++) {
        if (qs_part_reads(reader->model, part, sweep->bindings[i].parameter)) {
            axes |= qs_node_at(reader, sweep->binding_nodes[i])->axes;
        }
    }
    return axes;
}

static void list_metrics(qs_reader *reader, qs_output *outputs)
{
    qs_sweep *sweep = reader->sweep;
    qs_axis_set axes[QS_MAX_PARTS] = {0};
    for (size_t part = 0; part < qs_part_count(reader->model); part++) {
        axes[part] = axes_read_by(reader, part);
    }
    for (size_t i = 0; i < reader->symbol_count; i++) {
        qs_symbol *symbol = reader->symbols[i];
        if (symbol->role == QS_METRIC) {
            qs_metric metric = qs_metric_at(reader->model, &sweep->structure, symbol->output);
            symbol->node = qs_program_metric(&sweep->program, symbol->output, axes[metric.part]);
            symbol->resolved = true;
            outputs[symbol->output] = (qs_output){metric.name, metric.meaning, symbol->node, true};
            sweep->output_count++;
        }
    }
}

/* A definition may be named like an alias, but one that needs no metric was surely meant to set the
 * parameter, and would silently fail to. */
static bool check_not_misplaced(const qs_reader *reader, const qs_symbol *definition)
{
    qs_binding binding;
    if (!qs_binding_find(reader->model, definition->name, &binding)) {
        return true;
    }
    const qs_program *program = &reader->sweep->program;
    bool *needed = qs_allocate(program->count, sizeof *needed);
    needed[definition->node] = true;
    qs_program_mark_operands(program, needed);
    bool needs_metric = false;
    for (size_t i = 0; i < program->count; i++) {
        needs_metric |= needed[i] && program->nodes[i].op == QS_OP_METRIC;
    }
    free(needed);
    char name[QS_NAME_SIZE];
    qs_binding_name(reader->model, binding, name);
    return needs_metric ||
           qs_fail_at(reader->error, &definition->key,
                      "'%s' stands for the parameter '%s'; set it under 'parameters', or give the "
                      "definition another name",
                      definition->name, name);
}

bool qs_list_outputs(qs_reader *reader)
{
    qs_sweep *sweep = reader->sweep;
    qs_output *outputs = qs_arena_allocate(&sweep->arena, reader->symbol_count, sizeof *outputs);
    sweep->outputs = reader->outputs = outputs;
    list_metrics(reader, outputs);

    qs_symbol **definitions =
        qs_arena_allocate(&reader->scratch, reader->symbol_count, sizeof(qs_symbol *));
    qs_symbol *cost = qs_name_index_find(&reader->by_name, cost_name);
    size_t count = 0;
    for (size_t i = 0; i < reader->symbol_count; i++) {
        qs_symbol *symbol = reader->symbols[i];
        if (symbol->role == QS_DEFINITION &&
            !(qs_resolve(reader, symbol, 0) && check_not_misplaced(reader, symbol))) {
            return false;
        }
        if (symbol->role == QS_DEFINITION && symbol != cost) {
            definitions[count++] = symbol;
        }
    }
    qs_sort_symbols(definitions, count);
    definitions[count++] = cost;
    for (size_t i = 0; i < count; i++) {
        qs_symbol *symbol = definitions[i];
        symbol->output = sweep->output_count++;
        outputs[symbol->output] =
            (qs_output){symbol->name, qs_keep_expression(reader, symbol->value->text, SIZE_MAX),
                        symbol->node, true};
    }
    return true;
}
