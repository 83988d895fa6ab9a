#include "solvers/parameters.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* ---- Names ---- */

static const struct {
    const char *symbol, *spelling;
} symbols[] = {
    {"α", "alpha"}, {"β", "beta"},  {"γ", "gamma"}, {"λ", "lambda"}, {"μ", "mu"},  {"µ", "mu"},
    {"ν", "nu"},    {"σ", "sigma"}, {"φ", "phi"},   {"ϕ", "phi"},    {"ψ", "psi"}, {"₀", "0"},
    {"₁", "1"},     {"₂", "2"},     {"₃", "3"},     {"₄", "4"},      {"₅", "5"},   {"₆", "6"},
    {"₇", "7"},     {"₈", "8"},     {"₉", "9"},
};

/* Appends the folded form of the first character of `name`, and returns the rest. */
static const char *fold_character(const char *name, char *folded, size_t *length)
{
    for (size_t i = 0; (unsigned char)*name > 127 && i < QS_COUNT(symbols); i++) {
        size_t width = strlen(symbols[i].symbol);
        if (strncmp(name, symbols[i].symbol, width) == 0) {
            for (const char *letter = symbols[i].spelling; *letter; letter++) {
                folded[(*length)++] = *letter;
            }
            return name + width;
        }
    }
    folded[(*length)++] = (char)(*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name);
    return name + 1;
}

void qs_fold_name(const char *name, char folded[QS_NAME_SIZE])
{
    size_t length = 0;
    while (*name && length + sizeof "lambda" < QS_NAME_SIZE) {
        name = fold_character(name, folded, &length);
    }
    folded[length] = '\0';
}

/* The n of "<stem><n>", or 0. */
static size_t member_number(const char *name, const char *stem)
{
    size_t length = strlen(stem);
    if (strncasecmp(name, stem, length) != 0) {
        return 0;
    }
    const char *digits = name + length;
    size_t count = strspn(digits, "0123456789");
    return digits[count] || count > 9 || digits[0] == '0' ? 0 : strtoul(digits, NULL, 10);
}

static bool has_alias(const qs_parameter *parameter, const char *name)
{
    for (size_t i = 0; i < QS_COUNT(parameter->aliases) && parameter->aliases[i]; i++) {
        if (strcasecmp(parameter->aliases[i], name) == 0) {
            return true;
        }
    }
    return false;
}

bool qs_binding_find(const qs_model *model, const char *name, qs_binding *binding)
{
    char folded[QS_NAME_SIZE];
    qs_fold_name(name, folded);
    for (size_t i = 0; i < model->parameter_count; i++) {
        const qs_parameter *parameter = &model->parameters[i];
        if (parameter->kind == QS_SLOTS) {
            continue;
        }
        bool family = parameter->members > 0;
        size_t member = family ? member_number(folded, parameter->name) : 0;
        if (member || has_alias(parameter, folded) ||
            (!family && strcasecmp(parameter->name, folded) == 0)) {
            *binding = (qs_binding){i, family && !member ? 1 : member};
            return true;
        }
    }
    return false;
}

void qs_binding_name(const qs_model *model, qs_binding binding, char name[QS_NAME_SIZE])
{
    snprintf(name, QS_NAME_SIZE, "%s%.0zu", model->parameters[binding.parameter].name,
             binding.member);
}

size_t qs_parameter_index(const qs_model *model, const char *name)
{
    size_t index = 0;
    while (strcmp(model->parameters[index].name, name) != 0) {
        index++;
    }
    return index;
}

/* ---- Values ---- */

size_t qs_label_count(const qs_parameter *parameter)
{
    size_t count = 0;
    while (parameter->labels && parameter->labels[count]) {
        count++;
    }
    return count;
}

bool qs_label_find(const qs_parameter *parameter, const char *label, size_t *index)
{
    for (size_t i = 0; i < qs_label_count(parameter); i++) {
        if (strcasecmp(parameter->labels[i], label) == 0) {
            *index = i;
            return true;
        }
    }
    return false;
}

/* A plain decimal, read without strtod, which follows the locale of whoever loads the library. */
static double decimal_value(const char *text)
{
    double digits = 0;
    double scale = 1;
    for (bool fraction = false; *text; text++) {
        if (*text == '.') {
            fraction = true;
        } else {
            digits = 10 * digits + (*text - '0');
            scale *= fraction ? 10 : 1;
        }
    }
    return digits / scale;
}

bool qs_parameter_default(const qs_parameter *parameter, double *value)
{
    const char *text = parameter->default_text;
    if (!text || parameter->kernel_default) {
        return false;
    }
    size_t label;
    if (qs_label_find(parameter, text, &label)) {
        *value = (double)label;
    } else {
        *value = strcmp(text, "inf") == 0 ? INFINITY : decimal_value(text);
    }
    return true;
}

qs_range qs_parameter_range(const qs_parameter *parameter, const qs_structure *structure)
{
    if (parameter->kind == QS_LABEL) {
        return (qs_range){.high = (double)qs_label_count(parameter) - 1};
    }
    if (parameter->kind == QS_SIZES) {
        return (qs_range){.high = structure ? (double)structure->size_table_count : 0};
    }
    return parameter->range;
}

bool qs_parameter_accepts(const qs_parameter *parameter, const qs_structure *structure,
                          double value)
{
    qs_range range = qs_parameter_range(parameter, structure);
    bool real = parameter->kind == QS_REAL || parameter->kind == QS_SLOTS;
    return (range.above_low ? value > range.low : value >= range.low) && value <= range.high &&
           (real || value == floor(value));
}

static void list_labels(const qs_parameter *parameter, char *text, size_t size)
{
    size_t count = qs_label_count(parameter);
    size_t length = 0;
    for (size_t i = 0; i < count && length < size; i++) {
        const char *before = i == 0 ? "" : i + 1 < count ? ", " : " or ";
        length +=
            (size_t)snprintf(text + length, size - length, "%s%s", before, parameter->labels[i]);
    }
}

void qs_parameter_range_text(const qs_parameter *parameter, char *text, size_t size)
{
    qs_range range = parameter->range;
    const char *whole = parameter->kind == QS_INTEGER ? "a whole number " : "";
    if (parameter->kind == QS_LABEL) {
        list_labels(parameter, text, size);
    } else if (parameter->kind == QS_SIZES) {
        snprintf(text, size, "%s or a table of sizes", parameter->labels[0]);
    } else if (range.low <= -QS_HUGE) {
        snprintf(text, size, "any finite number");
    } else if (range.high >= QS_HUGE) {
        snprintf(text, size, "%s%s %.15g%s", whole, range.above_low ? ">" : ">=", range.low,
                 isinf(range.high) ? ", or inf" : "");
    } else {
        snprintf(text, size, range.above_low ? "%s> %.15g and <= %.15g" : "%sfrom %.15g to %.15g",
                 whole, range.low, range.high);
    }
}

/* ---- Who uses what ---- */

bool qs_parameter_gate(const qs_model *model, size_t parameter, size_t *gate)
{
    const qs_parameter *gated = &model->parameters[parameter];
    const char *name = gated->counted_by ? gated->counted_by : gated->only_with_first_label_of;
    if (name) {
        *gate = qs_parameter_index(model, name);
    }
    return name != NULL;
}

bool qs_binding_is_used(const qs_model *model, qs_binding binding, double gate_value)
{
    const qs_parameter *parameter = &model->parameters[binding.parameter];
    if (parameter->counted_by) {
        return (double)binding.member <= gate_value + parameter->count_offset;
    }
    return !parameter->only_with_first_label_of || gate_value == 0;
}

bool qs_part_reads(const qs_model *model, size_t part, size_t parameter)
{
    const qs_part *reader = &model->parts[part];
    for (size_t i = 0; i < QS_COUNT(reader->reads) && reader->reads[i]; i++) {
        if (strcmp(reader->reads[i], model->parameters[parameter].name) == 0) {
            return true;
        }
    }
    return part == 0 && !model->parameters[parameter].weight;
}

size_t qs_part_count(const qs_model *model)
{
    size_t count = 0;
    while (count < QS_MAX_PARTS && model->parts[count].solve) {
        count++;
    }
    return count;
}

bool qs_model_chain_slots(const qs_model *model, size_t *parameter)
{
    for (size_t i = 0; i < model->parameter_count; i++) {
        if (model->parameters[i].kind == QS_SLOTS) {
            *parameter = i;
            return true;
        }
    }
    return false;
}

size_t qs_metric_count(const qs_model *model, const qs_structure *structure)
{
    return model->metric_count +
           (structure && structure->chain ? structure->chain->reward_count : 0);
}

qs_metric qs_metric_at(const qs_model *model, const qs_structure *structure, size_t index)
{
    if (index < model->metric_count) {
        return model->metrics[index];
    }
    return (qs_metric){.name = structure->chain->rewards[index - model->metric_count].name,
                       .meaning = "mean reward"};
}
