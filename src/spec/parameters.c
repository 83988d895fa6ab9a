/* The entries of `parameters`: fixed values, expressions and lists, and the model's defaults. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "spec/input/text_file.h"
#include "spec/reader.h"

/* ---- Axes ---- */

bool qs_add_axis(qs_reader *reader, qs_symbol *symbol)
{
    qs_sweep *sweep = reader->sweep;
    if (sweep->axis_count == QS_MAX_AXES) {
        return qs_fail_at(reader->error, &symbol->key, "more axes than the limit of %d",
                          QS_MAX_AXES);
    }
    symbol->axis = sweep->axis_count++;
    reader->axis_symbols[symbol->axis] = symbol;
    sweep->axes[symbol->axis].length = 1;
    return true;
}

bool qs_set_axis_length(qs_reader *reader, const qs_symbol *symbol, double length)
{
    if (length < 1) {
        return qs_fail_at(reader->error, &symbol->key, "'%s' has no values", symbol->name);
    }
    if (length > QS_MAX_AXIS_LENGTH) {
        return qs_fail_at(reader->error, &symbol->key,
                          "'%s' has %.15g values; the limit for an axis is %d", symbol->name,
                          length, QS_MAX_AXIS_LENGTH);
    }
    qs_sweep *sweep = reader->sweep;
    sweep->axes[symbol->axis].length = (size_t)length;
    uint64_t points = 1;
    for (size_t axis = 0; axis < sweep->axis_count; axis++) {
        if (__builtin_mul_overflow(points, sweep->axes[axis].length, &points) ||
            points > QS_MAX_POINTS) {
            return qs_fail_at(reader->error, &symbol->key,
                              "with '%s' the grid has more points than the limit of 2^53",
                              symbol->name);
        }
    }
    return true;
}

/* At one point there are no axes, and every value is a constant. */
void qs_place_on_axis(qs_reader *reader, qs_symbol *symbol, qs_coordinate *coordinate)
{
    qs_sweep *sweep = reader->sweep;
    coordinate->name = symbol->name;
    coordinate->meaning = symbol->parameter ? symbol->parameter->meaning : symbol->name;
    coordinate->whole = symbol->parameter && symbol->parameter->kind == QS_INTEGER;
    if (reader->one_point && sweep->axes[symbol->axis].length == 1) {
        symbol->node = qs_program_constant(&sweep->program, coordinate->values[0]);
        symbol->label = coordinate->labels ? coordinate->labels[0] : NULL;
    } else {
        symbol->node = qs_program_axis(&sweep->program, symbol->axis, coordinate->values);
    }
}

/* ---- Single values ---- */

bool qs_check_value(const qs_reader *reader, const qs_symbol *symbol, const qs_tree *place,
                    double value)
{
    if (!symbol->parameter || qs_parameter_accepts(symbol->parameter, NULL, value)) {
        return true;
    }
    char range[256];
    qs_parameter_range_text(symbol->parameter, range, sizeof range);
    return qs_fail_at(reader->error, place, "'%s' must be %s, not %s", symbol->name, range,
                      qs_number_text(value).text);
}

bool qs_check_label(const qs_reader *reader, const qs_tree *label)
{
    if (label->kind != QS_SCALAR || !label->text[0]) {
        return qs_fail_at(reader->error, label, "a label is missing");
    }
    const char *text = label->text;
    bool fine = text[0] != ' ' && text[strlen(text) - 1] != ' ';
    for (size_t width; fine && *text; text += width) {
        uint32_t c;
        width = qs_utf8_character(text, &c);
        fine = width && qs_is_plain_character(c);
    }
    return fine || qs_fail_at(reader->error, label,
                              "the label '%s' has an invisible character, or a space at one end",
                              qs_excerpt(label->text).text);
}

bool qs_read_choice(qs_reader *reader, const qs_symbol *symbol, const qs_tree *tree,
                    qs_choice *choice)
{
    const qs_parameter *parameter = symbol->parameter;
    const char *text = tree->kind == QS_SCALAR ? tree->text : "";
    size_t index;
    if (qs_label_find(parameter, text, &index)) {
        *choice = (qs_choice){(double)index, parameter->labels[index], parameter->labels[index]};
        return true;
    }
    const char *nearest = qs_suggest(text, parameter->labels, qs_label_count(parameter));
    bool misspelt = nearest && !strpbrk(text, "./:");
    if (parameter->kind == QS_SIZES && !misspelt && !qs_tree_is_null(tree)) {
        return qs_read_sizes(reader, tree, choice);
    }
    char range[256];
    qs_parameter_range_text(parameter, range, sizeof range);
    if (!text[0]) {
        return qs_fail_at(reader->error, tree, "'%s' must be %s", symbol->name, range);
    }
    return qs_fail_at(reader->error, tree, "'%s' must be %s, not '%s'%s", symbol->name, range,
                      qs_excerpt(text).text, qs_did_you_mean(nearest).text);
}

static bool read_fixed_choice(qs_reader *reader, qs_symbol *symbol)
{
    qs_choice choice;
    if (!qs_read_choice(reader, symbol, symbol->value, &choice)) {
        return false;
    }
    /* With nothing to tell apart, a size table is known by its contents, not by a name. */
    const char *equals = strrchr(choice.text, '=');
    symbol->label = qs_keep(reader, equals ? equals + 1 : choice.text);
    symbol->node = qs_program_constant(&reader->sweep->program, choice.value);
    *symbol->value = qs_tree_scalar(symbol->value, symbol->label);
    return true;
}

static bool read_expression(qs_reader *reader, qs_symbol *symbol, size_t depth)
{
    if (!qs_compile(reader, symbol->value, (qs_context){.depth = depth}, &symbol->node)) {
        return false;
    }
    if (qs_node_at(reader, symbol->node)->op != QS_OP_CONSTANT) {
        return true;
    }
    double value = qs_node_at(reader, symbol->node)->constant + 0; /* -0 becomes 0 */
    symbol->node = qs_program_constant(&reader->sweep->program, value);
    return qs_check_value(reader, symbol, symbol->value, value);
}

/* ---- Lists ---- */

static bool fail_for_repeat(const qs_reader *reader, const qs_symbol *symbol, size_t position,
                            const char *value)
{
    return qs_fail_at(reader->error, &symbol->value->items[position],
                      "the value %s is repeated in '%s'", value, symbol->name);
}

static int compare_numbers(const void *a, const void *b)
{
    double x = *(const double *)a;
    double y = *(const double *)b;
    return (x > y) - (x < y);
}

static bool check_distinct(const qs_reader *reader, const qs_symbol *symbol, const double *values)
{
    size_t count = symbol->value->count;
    double *sorted = memcpy(qs_allocate(count, sizeof *sorted), values, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_numbers);
    size_t i = 1;
    while (i < count && sorted[i] != sorted[i - 1]) {
        i++;
    }
    double repeated = i < count ? sorted[i] : NAN;
    free(sorted);
    for (size_t last = count; last-- > 0;) {
        if (values[last] == repeated) {
            return fail_for_repeat(reader, symbol, last, qs_number_text(repeated).text);
        }
    }
    return true;
}

static bool read_numbers(qs_reader *reader, const qs_symbol *symbol, size_t depth, double *values)
{
    for (size_t i = 0; i < symbol->value->count; i++) {
        const qs_tree *item = &symbol->value->items[i];
        if (!qs_read_constant(reader, item, depth, &values[i]) ||
            !qs_check_value(reader, symbol, item, values[i])) {
            return false;
        }
    }
    return check_distinct(reader, symbol, values);
}

static bool check_whole_size_table(const qs_reader *reader, const qs_tree *item)
{
    bool split = item->kind == QS_SCALAR && !item->quoted && qs_is_digit(item->text[0]) &&
                 strchr(item->text, ':') && !strchr(item->text, ',');
    return !split || qs_fail_at(reader->error, item,
                                "a comma ends an item of a list, so put quotes around each table "
                                "of sizes: [\"1:0.75,17:0.25\", \"5:1\"]");
}

static bool read_choices(qs_reader *reader, const qs_symbol *symbol, double *values,
                         const char **labels)
{
    qs_tree *list = symbol->value;
    qs_tree *inlined = qs_arena_allocate(&reader->scratch, list->count, sizeof *inlined);
    qs_name_index seen = {0};
    bool fine = true;
    for (size_t i = 0; fine && i < list->count; i++) {
        qs_tree *item = &list->items[i];
        qs_choice choice;
        fine = (symbol->parameter->kind != QS_SIZES || check_whole_size_table(reader, item)) &&
               qs_read_choice(reader, symbol, item, &choice) &&
               (!qs_name_index_put(&seen, choice.label, item) ||
                fail_for_repeat(reader, symbol, i, qs_excerpt(choice.label).text));
        if (fine) {
            values[i] = choice.value;
            labels[i] = choice.label;
            inlined[i] = qs_tree_scalar(item, choice.text);
        }
    }
    qs_name_index_free(&seen);
    if (fine) {
        list->items = inlined;
    }
    return fine;
}

static bool read_list(qs_reader *reader, const qs_symbol *symbol, size_t depth)
{
    size_t count = symbol->value->count;
    if (!qs_set_axis_length(reader, symbol, (double)count)) {
        return false;
    }
    qs_arena *arena = &reader->sweep->arena;
    qs_coordinate *coordinate = &reader->sweep->axes[symbol->axis].coordinate;
    double *values = qs_arena_allocate(arena, count, sizeof *values);
    coordinate->values = values;
    if (!qs_takes_labels(symbol->parameter)) {
        return read_numbers(reader, symbol, depth, values);
    }
    const char **labels = qs_arena_allocate(arena, count, sizeof *labels);
    coordinate->labels = labels;
    return read_choices(reader, symbol, values, labels);
}

/* ---- Parameters ---- */

bool qs_read_parameter(qs_reader *reader, qs_symbol *symbol, size_t depth)
{
    if (symbol->axis == QS_NO_AXIS) {
        return qs_takes_labels(symbol->parameter) ? read_fixed_choice(reader, symbol)
                                                  : read_expression(reader, symbol, depth);
    }
    if (!(symbol->value->kind == QS_LIST ? read_list : qs_read_range)(reader, symbol, depth)) {
        return false;
    }
    qs_place_on_axis(reader, symbol, &reader->sweep->axes[symbol->axis].coordinate);
    return true;
}

bool qs_declare_parameters(qs_reader *reader)
{
    const qs_tree *section = reader->keys[QS_KEY_PARAMETERS];
    for (size_t pair = 0; pair < section->count; pair++) {
        qs_symbol *symbol = qs_declare(reader, qs_tree_key(section, pair), QS_PARAMETER);
        if (!symbol) {
            return false;
        }
        symbol->value = qs_tree_value(section, pair);
        if (qs_tree_is_null(symbol->value)) {
            return qs_fail_at(reader->error, &symbol->key, "'%s' has no value", symbol->key.text);
        }
        bool range = symbol->value->kind == QS_MAPPING && !qs_takes_labels(symbol->parameter);
        if ((range || symbol->value->kind == QS_LIST) && !qs_add_axis(reader, symbol)) {
            return false;
        }
    }
    return true;
}

bool qs_declare_defaults(qs_reader *reader)
{
    for (size_t i = 0; i < reader->model->parameter_count; i++) {
        const qs_parameter *parameter = &reader->model->parameters[i];
        double value;
        if (parameter->members || !qs_parameter_default(parameter, &value) ||
            qs_symbol_of_binding(reader, (qs_binding){i})) {
            continue;
        }
        qs_tree key = qs_tree_scalar(reader->keys[QS_KEY_MODEL], parameter->name);
        qs_symbol *symbol = qs_declare(reader, &key, QS_PARAMETER);
        if (!symbol) {
            return false;
        }
        symbol->node = qs_program_constant(&reader->sweep->program, value);
        symbol->label = qs_takes_labels(parameter) ? parameter->labels[(size_t)value] : NULL;
        symbol->resolved = true;
    }
    return true;
}
