/* A command is a file that exports one of these, and a line in commands.def. */
#ifndef QS_COMMAND_H
#define QS_COMMAND_H

#include <stddef.h>

#include "base/error.h"

typedef struct {
    const char *name;  /* with its dashes: "--output" */
    char letter;       /* or 0 */
    const char *value; /* what help calls its value; NULL for a flag */
    const char *help;
} qs_option;

/* Options that several commands share. */
#define QS_OPTION_OUTPUT                                                                           \
    "--output", 'o', "OUT.h5", "the result (default: the spec's name, with .h5)"
#define QS_OPTION_SET "--set", 0, "NAME=VALUE", "override a parameter or a key; VALUE is YAML"
#define QS_OPTION_FORCE "--force", 0, NULL, "replace the result, and discard another sweep's work"
#define QS_OPTION_NO_LOCK "--no-lock", 0, NULL, "for a file system without locks"
#define QS_OPTION_QUIET "--quiet", 'q', NULL, "print only warnings and errors"

typedef struct {
    const char **items;
    size_t count;
} qs_words;

enum { QS_MOST_OPTIONS = 16 };

typedef struct qs_command qs_command;

typedef struct {
    const qs_command *command;
    qs_words operands;
    qs_words passed_on;               /* what follows "--", for a command that passes it on */
    qs_words values[QS_MOST_OPTIONS]; /* by the option's index, one for each time it was given */
} qs_arguments;

struct qs_command {
    const char *name;
    const char *operands; /* for help: "SPEC" */
    const char *summary;  /* one line */
    const char *details;  /* a paragraph for its own help, or NULL */
    size_t least_operands, most_operands;
    qs_option options[QS_MOST_OPTIONS];
    bool passes_on; /* words after "--" are not operands */
    bool is_raw;    /* all its words are operands, unread, --help too */

    /* On failure the program prints the message, unless it is empty, and exits with the outcome. */
    bool (*run)(const qs_arguments *arguments, qs_error *error);
};

#endif
