#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"
#include "base/suggest.h"
#include "cli/arguments.h"
#include "cluster/ranks.h"
#include "solvers/model.h"
#include "solvers/numerics/lapack.h"
#include "solvers/vector_path.h"

#define QS_COMMAND(name) extern const qs_command qs_command_##name;
#include "cli/commands.def"
#undef QS_COMMAND

static const qs_command *const commands[] = {
#define QS_COMMAND(name) &qs_command_##name,
#include "cli/commands.def"
#undef QS_COMMAND
};

static void print_overview(FILE *out)
{
    fprintf(out, "Usage: qsweep COMMAND [ARGUMENT]...\n\n"
                 "Exact delay and energy trade-offs of queues, over large parameter grids.\n\n"
                 "Commands:\n");
    for (size_t i = 0; i < QS_COUNT(commands); i++) {
        fprintf(out, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    }
    fprintf(out, "\nSee qsweep COMMAND --help for one command, and qsweep --version.\n"
                 "Exit status: 0 done, 1 failure, 2 bad input, 75 stopped with its work saved.\n");
}

static bool asks_for(qs_words words, const char *option, const char *short_form)
{
    for (size_t i = 0; i < words.count && strcmp(words.items[i], "--") != 0; i++) {
        if (strcmp(words.items[i], option) == 0 || strcmp(words.items[i], short_form) == 0) {
            return true;
        }
    }
    return false;
}

static const qs_command *find_command(const char *name, qs_error *error)
{
    qs_suggestion nearest = {.typed = name};
    for (size_t i = 0; i < QS_COUNT(commands); i++) {
        if (strcmp(commands[i]->name, name) == 0) {
            return commands[i];
        }
        qs_suggestion_offer(&nearest, commands[i]->name, commands[i]->name);
    }
    qs_error_set(error, QS_BAD_INPUT, "unknown command '%s'%s", name,
                 nearest.best ? qs_did_you_mean(nearest.best).text : "; see qsweep --help");
    return NULL;
}

static bool dispatch(qs_words words, qs_arena *arena, qs_error *error)
{
    if (words.count == 0) {
        print_overview(stderr);
        return qs_fail(error, QS_BAD_INPUT, "%s", "");
    }
    if (asks_for(words, "--version", "-V")) {
        printf("qsweep %s (%s; vector path %s)\n", QS_VERSION, QS_BUILD,
               qs_vector_path_name(qs_vector_path_in_use()));
        return true;
    }
    bool wants_help = strcmp(words.items[0], "help") == 0;
    if ((wants_help && words.count == 1) || asks_for((qs_words){words.items, 1}, "--help", "-h")) {
        print_overview(stdout);
        return true;
    }
    const qs_command *command = find_command(words.items[wants_help], error);
    if (!command) {
        return false;
    }
    qs_words rest = wants_help ? (qs_words){(const char *[]){"--help"}, 1}
                               : (qs_words){words.items + 1, words.count - 1};
    if (!command->is_raw && asks_for(rest, "--help", "-h")) {
        qs_command_print_help(command);
        return true;
    }
    qs_arguments arguments;
    return qs_arguments_parse(command, rest, arena, &arguments, error) &&
           command->run(&arguments, error);
}

int main(int count, char **words)
{
    qs_arena arena = {0};
    qs_error error = {0};
    qs_dense_stop_blas_threads();
    bool ok = dispatch((qs_words){(const char **)words + 1, (size_t)count - 1}, &arena, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && ok) {
        ok = qs_fail_system(&error, "cannot write to standard output");
    }
    if (ok) {
        qs_arena_free(&arena);
        return QS_DONE;
    }
    if (*error.message && qs_ranks_is_follower()) {
        /* Rank 0 has the same to say, and the launcher ends it as soon as any rank exits. */
        qs_sleep(1);
    } else if (*error.message) {
        fprintf(stderr, "qsweep: %s\n", error.message);
    }
    /* A stopped run may leave threads in a solver, which exit handlers would pull from
     * under them. */
    _Exit((int)error.outcome);
}
