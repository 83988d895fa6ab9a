#include "cli/arguments.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/suggest.h"

static size_t option_count(const qs_command *command)
{
    size_t count = 0;
    while (count < QS_MOST_OPTIONS && command->options[count].name) {
        count++;
    }
    return count;
}

/* ---- Parsing ---- */

static void add_word(qs_words *words, const char *word, size_t room, qs_arena *arena)
{
    if (!words->items) {
        words->items = qs_arena_allocate(arena, room + 1, sizeof *words->items);
    }
    words->items[words->count++] = word;
}

/* Finds the option that `word` starts with, and any value joined to it: --name=VALUE or -xVALUE. */
static bool find_option(const qs_command *command, const char *word, qs_arena *arena, size_t *index,
                        const char **joined, qs_error *error)
{
    size_t length = strcspn(word, "=");
    qs_suggestion nearest = {.typed = qs_arena_format(arena, "%.*s", (int)length, word)};
    for (*index = 0; *index < option_count(command); ++*index) {
        const qs_option *option = &command->options[*index];
        if (strcmp(option->name, nearest.typed) == 0) {
            *joined = word[length] ? word + length + 1 : NULL;
            return true;
        }
        if (word[1] == option->letter && strncmp(option->name + 1, word, 4) != 0) {
            *joined = word[2] ? word + 2 + (word[2] == '=') : NULL;
            return true;
        }
        qs_suggestion_offer(&nearest, option->name, option->name);
    }
    return qs_fail(error, QS_BAD_INPUT, "%s: unknown option '%s'%s", command->name, nearest.typed,
                   qs_did_you_mean(nearest.best).text);
}

/* Reads the option at `*next`, and moves past it. */
static bool take_option(qs_words words, size_t *next, qs_arena *arena, qs_arguments *arguments,
                        qs_error *error)
{
    const qs_command *command = arguments->command;
    size_t index;
    const char *value;
    if (!find_option(command, words.items[(*next)++], arena, &index, &value, error)) {
        return false;
    }
    const qs_option *option = &command->options[index];
    if (!option->value && value) {
        return qs_fail(error, QS_BAD_INPUT, "%s: %s takes no value", command->name, option->name);
    }
    if (option->value && !value && *next < words.count &&
        strncmp(words.items[*next], "--", 2) != 0) {
        value = words.items[(*next)++];
    }
    if (option->value && (!value || !*value)) {
        return qs_fail(error, QS_BAD_INPUT, "%s: %s needs a value: %s %s", command->name,
                       option->name, option->name, option->value);
    }
    add_word(&arguments->values[index], value ? value : "", words.count, arena);
    return true;
}

static bool check_operands(const qs_arguments *arguments, qs_error *error)
{
    const qs_command *command = arguments->command;
    if (arguments->operands.count < command->least_operands) {
        return qs_fail(error, QS_BAD_INPUT, "%s: needs %s; see qsweep %s --help", command->name,
                       command->operands, command->name);
    }
    return arguments->operands.count <= command->most_operands ||
           qs_fail(error, QS_BAD_INPUT, "%s: unexpected argument '%s'; see qsweep %s --help",
                   command->name, arguments->operands.items[command->most_operands], command->name);
}

bool qs_arguments_parse(const qs_command *command, qs_words words, qs_arena *arena,
                        qs_arguments *arguments, qs_error *error)
{
    *arguments = (qs_arguments){.command = command};
    qs_words *plain = &arguments->operands;
    bool options_ended = command->is_raw;
    for (size_t next = 0; next < words.count;) {
        const char *word = words.items[next];
        if (options_ended || word[0] != '-' || !word[1]) {
            add_word(plain, words.items[next++], words.count, arena);
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
            plain = command->passes_on ? &arguments->passed_on : plain;
            next++;
        } else if (!take_option(words, &next, arena, arguments, error)) {
            return false;
        }
    }
    return command->is_raw || check_operands(arguments, error);
}

/* ---- Values ---- */

const char *qs_option_value(const qs_arguments *arguments, size_t option)
{
    const qs_words *values = &arguments->values[option];
    return values->count ? values->items[values->count - 1] : NULL;
}

bool qs_option_number(const qs_arguments *arguments, size_t option, uint64_t least, uint64_t most,
                      uint64_t *number, qs_error *error)
{
    const char *text = qs_option_value(arguments, option);
    if (!text) {
        return true;
    }
    char *end;
    long double value = strtold(text, &end);
    if (*end || !(value >= least && value <= most) || value != floorl(value)) {
        return qs_fail(error, QS_BAD_INPUT,
                       "%s: %s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                       arguments->command->name, arguments->command->options[option].name, least,
                       most, text);
    }
    *number = (uint64_t)value;
    return true;
}

/* ---- Help ---- */

static void print_option(const qs_option *option)
{
    char form[64];
    const char letter[] = {'-', option->letter, ',', '\0'};
    snprintf(form, sizeof form, "%3s %s %s", option->letter ? letter : "", option->name,
             option->value ? option->value : "");
    printf("  %-26s %s\n", form, option->help);
}

void qs_command_print_help(const qs_command *command)
{
    printf("Usage: qsweep %s %s%s\n\n%s\n", command->name, command->operands,
           option_count(command) ? " [OPTION]..." : "", command->summary);
    if (command->details) {
        printf("\n%s\n", command->details);
    }
    printf("\nOptions:\n");
    for (size_t i = 0; i < option_count(command); i++) {
        print_option(&command->options[i]);
    }
    print_option(&(qs_option){"--help", 'h', NULL, "show this help"});
}
