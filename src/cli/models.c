#include <stdio.h>

#include "base/buffer.h"
#include "base/suggest.h"
#include "cli/arguments.h"
#include "cli/table.h"
#include "solvers/parameters.h"

enum { MARKDOWN };

static void list_models(bool markdown)
{
    qs_text_table table = {.columns = 2, .markdown = markdown};
    if (markdown) {
        qs_text_table_add(&table, "model");
        qs_text_table_add(&table, "describes");
    }
    for (size_t i = 0; i < qs_model_count(); i++) {
        qs_text_table_add(&table, markdown ? "`%s`" : "%s", qs_model_at(i)->name);
        qs_text_table_add(&table, "%s", qs_model_at(i)->summary);
    }
    qs_text_table_print(&table);
}

static void add_parameter(qs_text_table *table, const qs_parameter *parameter)
{
    const char *quote = table->markdown ? "`" : "";
    qs_buffer name = {0};
    qs_buffer_print(&name, "%s%s%s%s", quote, parameter->name, parameter->members ? "<n>" : "",
                    quote);
    for (size_t i = 0; i < QS_COUNT(parameter->aliases) && parameter->aliases[i]; i++) {
        bool last = i + 1 == QS_COUNT(parameter->aliases) || !parameter->aliases[i + 1];
        qs_buffer_print(&name, "%s%s%s%s%s", i ? ", " : " (", quote, parameter->aliases[i], quote,
                        last ? ")" : "");
    }
    char range[2 * QS_NAME_SIZE];
    qs_parameter_range_text(parameter, range, sizeof range);
    qs_text_table_add(table, "%s", name.bytes);
    if (parameter->default_text) {
        qs_text_table_add(table, "%s%s%s", quote, parameter->default_text, quote);
    } else {
        qs_text_table_add(table, "required");
    }
    qs_text_table_add(table, "%s", range);
    qs_text_table_add(table, "%s", parameter->meaning);
    qs_buffer_free(&name);
}

static void print_parameters(const qs_model *model, bool markdown)
{
    static const char *const header[] = {"parameter", "default", "values", "meaning"};
    qs_text_table table = {.columns = QS_COUNT(header), .indent = "  ", .markdown = markdown};
    for (size_t i = 0; i < QS_COUNT(header); i++) {
        qs_text_table_add(&table, "%s", header[i]);
    }
    for (size_t i = 0; i < model->parameter_count; i++) {
        if (model->parameters[i].kind != QS_SLOTS) {
            add_parameter(&table, &model->parameters[i]);
        }
    }
    size_t slots;
    if (qs_model_chain_slots(model, &slots)) {
        printf(
            "Its parameters are the names that the spec's `chain` uses, and each of the chain's\n"
            "rewards is a further metric.\n%s",
            table.count > table.columns ? "\n" : "");
    }
    if (table.count > table.columns) {
        qs_text_table_print(&table);
    } else {
        qs_text_table_free(&table);
    }
}

static void describe(const qs_model *model, bool markdown)
{
    if (!markdown) {
        printf("%s: %s\n", model->name, model->summary);
        printf(model->source ? "After %s.\n\n" : "\n", model->source);
    }
    print_parameters(model, markdown);
    putchar('\n');
    qs_text_table table = {.columns = 2, .indent = "  ", .markdown = markdown};
    qs_text_table_add(&table, "metric");
    qs_text_table_add(&table, "meaning");
    for (size_t i = 0; i < model->metric_count; i++) {
        qs_text_table_add(&table, markdown ? "`%s`" : "%s", model->metrics[i].name);
        qs_text_table_add(&table, "%s", model->metrics[i].meaning);
    }
    qs_text_table_print(&table);
    printf(markdown ? "\nThe default `cost` is `%s`.\n" : "\n  cost = %s\n", model->cost);
}

static bool models(const qs_arguments *arguments, qs_error *error)
{
    bool markdown = qs_option_value(arguments, MARKDOWN);
    if (arguments->operands.count == 0) {
        list_models(markdown);
        return true;
    }
    const char *name = arguments->operands.items[0];
    const qs_model *model = qs_model_find(name);
    if (model) {
        describe(model, markdown);
        return true;
    }
    qs_suggestion nearest = {.typed = name};
    for (size_t i = 0; i < qs_model_count(); i++) {
        qs_suggestion_offer(&nearest, qs_model_at(i)->name, qs_model_at(i)->name);
    }
    return qs_fail(error, QS_BAD_INPUT, "unknown model '%s'%s", name,
                   nearest.best ? qs_did_you_mean(nearest.best).text : "; see qsweep models");
}

const qs_command qs_command_models = {
    .name = "models",
    .operands = "[MODEL]",
    .summary = "List the models, or one model's parameters, metrics and cost.",
    .most_operands = 1,
    .options = {[MARKDOWN] = {"--markdown", 0, NULL, "print Markdown tables"}},
    .run = models,
};
