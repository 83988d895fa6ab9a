/* Reading a command's words, and showing what they may be. Every error is QS_BAD_INPUT. */
#ifndef QS_ARGUMENTS_H
#define QS_ARGUMENTS_H

#include <stdint.h>

#include "base/memory.h"
#include "cli/command.h"

/* `words` are those after the command's name. */
bool qs_arguments_parse(const qs_command *command, qs_words words, qs_arena *arena,
                        qs_arguments *arguments, qs_error *error);

void qs_command_print_help(const qs_command *command);

/* The last value of an option, or NULL; "" for a flag that was given. */
const char *qs_option_value(const qs_arguments *arguments, size_t option);

/* A whole number, also as 1e6. `number` keeps its value if the option was not given. */
bool qs_option_number(const qs_arguments *arguments, size_t option, uint64_t least, uint64_t most,
                      uint64_t *number, qs_error *error);

#endif
