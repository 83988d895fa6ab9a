/* The one namespace of parameters, tables, columns, metrics and definitions. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"
#include "spec/reader.h"

/* ---- Declaring ---- */

static bool check_spelling(const qs_reader *reader, const qs_tree *key)
{
    const char *name = key->text;
    double number;
    if (qs_number_read(name, &number)) {
        return qs_fail_at(reader->error, key, "'%s' is a number, and cannot be a name",
                          qs_excerpt(name).text);
    }
    if (strlen(name) > QS_MAX_NAME_LENGTH) {
        return qs_fail_at(reader->error, key, "the name '%s' is longer than the limit of %d bytes",
                          qs_excerpt(name).text, QS_MAX_NAME_LENGTH);
    }
    if (!name[0] || name[0] == '_' || name[qs_name_length(name)]) {
        char member[QS_NAME_SIZE];
        return qs_fail_at(reader->error, key,
                          "'%s' cannot be a name, which is a letter followed by letters, digits "
                          "and underscores%s",
                          qs_excerpt(name).text,
                          qs_did_you_mean(qs_nearest_name(reader, name, NULL, member)).text);
    }
    return true;
}

static const char *role_in_words(qs_role role)
{
    static const char *const words[] = {"a parameter", "a column of a table", "a table", "a metric",
                                        "a definition"};
    return words[role];
}

static bool fail_for_clash(const qs_reader *reader, const qs_symbol *fresh, const qs_symbol *old)
{
    /* The message goes to the one that the user chose freely. */
    if (fresh->role == QS_METRIC && old->role != QS_METRIC) {
        const qs_symbol *metric = fresh;
        fresh = old;
        old = metric;
    }
    const qs_tree *key = &fresh->key;
    qs_place place = qs_tree_place_from(key, &old->key);
    if (old->role == QS_METRIC) {
        return qs_fail_at(reader->error, key, "'%s' is a metric of %s; choose another name",
                          key->text, reader->model->name);
    }
    if (fresh->parameter && old->parameter && strcmp(key->text, old->key.text) != 0) {
        return qs_fail_at(reader->error, key, "'%s' is given twice: as '%s' here, and as '%s' (%s)",
                          fresh->name, key->text, old->key.text, place.text);
    }
    return qs_fail_at(reader->error, key, "'%s' is given twice: it is already %s (see %s)",
                      key->text, role_in_words(old->role), place.text);
}

/* Outputs and tables may take what is only an alias, since exact names come first. */
static bool bind_to_model(qs_reader *reader, qs_symbol *symbol)
{
    const qs_tree *key = &symbol->key;
    if (!qs_binding_find(reader->model, key->text, &symbol->binding)) {
        return true;
    }
    const qs_parameter *parameter = &reader->model->parameters[symbol->binding.parameter];
    char name[QS_NAME_SIZE];
    qs_binding_name(reader->model, symbol->binding, name);
    if (symbol->role != QS_PARAMETER && symbol->role != QS_COLUMN) {
        return strcmp(name, key->text) != 0 ||
               qs_fail_at(reader->error, key, "'%s' is a parameter of %s, so it cannot name %s",
                          name, reader->model->name, role_in_words(symbol->role));
    }
    if (symbol->binding.member > parameter->members) {
        return qs_fail_at(reader->error, key, "%s has no '%s': the limit is %s%zu",
                          reader->model->name, key->text, parameter->name, parameter->members);
    }
    symbol->parameter = parameter;
    symbol->name = qs_keep(reader, name);
    return true;
}

static bool enter(qs_reader *reader, qs_symbol *symbol)
{
    const char *spellings[] = {symbol->name, symbol->key.text};
    for (size_t i = 0; i < QS_COUNT(spellings); i++) {
        const qs_symbol *old = qs_name_index_put(&reader->by_name, spellings[i], symbol);
        if (old && old != symbol) {
            return fail_for_clash(reader, symbol, old);
        }
    }
    char folded[QS_NAME_SIZE];
    qs_fold_name(symbol->name, folded);
    symbol->folds_like_another = qs_name_index_put(
        &reader->by_folded_name, qs_arena_format(&reader->scratch, "%s", folded), symbol);
    reader->symbols = qs_reserve(reader->symbols, &reader->symbol_capacity,
                                 reader->symbol_count + 1, sizeof(qs_symbol *));
    reader->symbols[reader->symbol_count++] = symbol;
    return true;
}

qs_symbol *qs_declare(qs_reader *reader, const qs_tree *key, qs_role role)
{
    if (reader->symbol_count == QS_MAX_NAMES) {
        qs_error_set_at(reader->error, key, "more names than the limit of %d", QS_MAX_NAMES);
        return NULL;
    }
    if (!check_spelling(reader, key)) {
        return NULL;
    }
    qs_symbol *symbol = qs_arena_allocate(&reader->scratch, 1, sizeof *symbol);
    const char *name = qs_keep(reader, key->text);
    *symbol = (qs_symbol){name, role, qs_tree_scalar(key, name), .axis = QS_NO_AXIS};
    return bind_to_model(reader, symbol) && enter(reader, symbol) ? symbol : NULL;
}

/* ---- Looking up ---- */

qs_symbol *qs_symbol_of_binding(const qs_reader *reader, qs_binding binding)
{
    char name[QS_NAME_SIZE];
    qs_binding_name(reader->model, binding, name);
    return qs_name_index_find(&reader->by_name, name);
}

/* A family is offered as the member whose number was typed. */
static void offer_parameter(qs_suggestion *suggestion, const qs_parameter *parameter,
                            char member[QS_NAME_SIZE])
{
    const char *number = suggestion->typed + strcspn(suggestion->typed, "123456789");
    bool numbered = number[0] && !number[strspn(number, "0123456789")];
    char name[QS_NAME_SIZE];
    snprintf(name, sizeof name, "%s%s", parameter->name,
             !parameter->members ? ""
             : numbered          ? number
                                 : "1");
    qs_suggestion_offer(suggestion, name, name);
    for (size_t i = 0; i < QS_COUNT(parameter->aliases) && parameter->aliases[i]; i++) {
        qs_suggestion_offer(suggestion, parameter->aliases[i], name);
    }
    if (suggestion->best == name) {
        suggestion->best = memcpy(member, name, sizeof name);
    }
}

const char *qs_nearest_name(const qs_reader *reader, const char *typed, const qs_symbol *self,
                            char member[QS_NAME_SIZE])
{
    char folded[QS_NAME_SIZE];
    qs_fold_name(typed, folded);
    qs_suggestion suggestion = {.typed = folded};
    for (size_t i = 0; i < reader->model->parameter_count; i++) {
        if (reader->model->parameters[i].kind != QS_SLOTS) {
            offer_parameter(&suggestion, &reader->model->parameters[i], member);
        }
    }
    for (size_t i = 0; i < reader->symbol_count; i++) {
        const qs_symbol *symbol = reader->symbols[i];
        if (symbol != self && !(self && qs_is_output(symbol))) {
            qs_suggestion_offer(&suggestion, symbol->name, symbol->name);
        }
    }
    return suggestion.best;
}

bool qs_fail_for_missing(const qs_reader *reader, qs_binding binding, const char *when)
{
    const qs_parameter *parameter = &reader->model->parameters[binding.parameter];
    char name[QS_NAME_SIZE];
    qs_binding_name(reader->model, binding, name);
    if (parameter->kernel_default) {
        return qs_fail(reader->error, QS_BAD_INPUT,
                       "'%s' is not given, and only the solver works out its default (%s); give "
                       "it under 'parameters' to use it here",
                       name, parameter->default_text);
    }
    qs_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < reader->symbol_count; i++) {
        const qs_symbol *symbol = reader->symbols[i];
        if (!symbol->parameter && !symbol->used && !qs_is_output(symbol)) {
            qs_suggestion_offer(&suggestion, symbol->name, symbol->name);
        }
    }
    qs_hint hint = {""};
    if (suggestion.best) {
        snprintf(hint.text, sizeof hint.text, "; is '%s' meant for it?", suggestion.best);
    }
    return qs_fail(reader->error, QS_BAD_INPUT, "'%s' (%s) is missing%s%s", name,
                   parameter->meaning, when, hint.text);
}

static qs_symbol *look_up_loosely(const qs_reader *reader, const char *name)
{
    char folded[QS_NAME_SIZE];
    qs_fold_name(name, folded);
    qs_symbol *symbol = qs_name_index_find(&reader->by_folded_name, folded);
    if (symbol && symbol->folds_like_another) {
        qs_error_set(reader->error, QS_BAD_INPUT,
                     "'%s' could be '%s' or another name that differs only in letter case", name,
                     symbol->name);
        return NULL;
    }
    qs_binding binding;
    if (!symbol && qs_binding_find(reader->model, name, &binding)) {
        symbol = qs_symbol_of_binding(reader, binding);
        if (!symbol) {
            qs_fail_for_missing(reader, binding, "");
        }
    } else if (!symbol) {
        qs_error_set(reader->error, QS_BAD_INPUT, "unknown name '%s'%s", qs_excerpt(name).text,
                     qs_did_you_mean(qs_nearest_name(reader, name, NULL, folded)).text);
    }
    return symbol;
}

qs_symbol *qs_look_up(const qs_reader *reader, const char *name)
{
    qs_symbol *symbol = qs_name_index_find(&reader->by_name, name);
    return symbol ? symbol : look_up_loosely(reader, name);
}

static int compare_names(const void *a, const void *b)
{
    return strcmp((*(qs_symbol *const *)a)->name, (*(qs_symbol *const *)b)->name);
}

void qs_sort_symbols(qs_symbol **symbols, size_t count)
{
    qsort(symbols, count, sizeof(qs_symbol *), compare_names);
}
