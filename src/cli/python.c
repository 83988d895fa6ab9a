/* The commands that the Python package carries out: the program finds the package and an
 * interpreter that can run it, and hands itself over. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/memory.h"
#include "cli/command.h"
#include "solvers/model.h"

/* The package's folder takes the place of the working one, whose files must not hide modules. */
#define FIND_PACKAGE "import sys; sys.path[0] = sys.argv.pop(1); "

static const char run_script[] = FIND_PACKAGE "from qsweep.cli import main; sys.exit(main())";

/* Its exit status is the interpreter's fitness. */
static const char probe_script[] = FIND_PACKAGE
    "from qsweep.requirements import missing; sys.exit(3 * bool(missing(sys.argv[1])))";

typedef enum { UNUSABLE, LACKS_PACKAGES, READY } fitness;

/* Beside the program in a build tree, and under share/ in an installation. */
static bool find_package(char folder[PATH_MAX], qs_error *error)
{
    static const char *const places[] = {"python", "../share/qsweep/python"};
    char home[PATH_MAX];
    if (!realpath("/proc/self/exe", home)) {
        return qs_fail_system(error, "cannot find the program's own folder");
    }
    *strrchr(home, '/') = '\0';
    for (size_t i = 0; i < QS_COUNT(places); i++) {
        char entry[PATH_MAX];
        snprintf(folder, PATH_MAX, "%s/%s", home, places[i]);
        snprintf(entry, sizeof entry, "%s/qsweep/cli.py", folder);
        if (access(entry, R_OK) == 0) {
            return true;
        }
    }
    return qs_fail(error, QS_FAILURE,
                   "the Python package is not in %s; install qsweep with `cmake --install`, or "
                   "`pip install` its folder analysis/ and use `python3 -m qsweep`",
                   folder);
}

static fitness probe(const char *python, const char *package, const char *command)
{
    const char *words[] = {python, "-c", probe_script, package, command, NULL};
    posix_spawn_file_actions_t silence;
    posix_spawn_file_actions_init(&silence);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        posix_spawn_file_actions_addopen(&silence, stream, "/dev/null", O_RDWR, 0);
    }
    pid_t child;
    int status = 0;
    bool ran = posix_spawnp(&child, python, &silence, NULL, (char *const *)words, environ) == 0 &&
               waitpid(child, &status, 0) == child && WIFEXITED(status);
    posix_spawn_file_actions_destroy(&silence);
    if (!ran) {
        return UNUSABLE;
    }
    return WEXITSTATUS(status) == 0 ? READY : WEXITSTATUS(status) == 3 ? LACKS_PACKAGES : UNUSABLE;
}

/* The first that is ready, or else one that can say what it lacks; NULL if there is neither. */
static const char *choose_python(const char *package, const char *command)
{
    static const char *const candidates[] = {"python3", "/usr/bin/python3"};
    const char *chosen = NULL;
    fitness best = UNUSABLE;
    for (size_t i = 0; i < QS_COUNT(candidates) && best != READY; i++) {
        fitness found = probe(candidates[i], package, command);
        if (found > best) {
            chosen = candidates[i];
            best = found;
        }
    }
    return chosen;
}

static bool hand_over(const qs_arguments *arguments, qs_error *error)
{
    const char *command = arguments->command->name;
    char package[PATH_MAX];
    if (!find_package(package, error)) {
        return false;
    }
    const char *python = getenv("QSWEEP_PYTHON");
    if (!python || !*python) {
        python = choose_python(package, command);
    }
    if (!python) {
        return qs_fail(
            error, QS_FAILURE,
            "%s needs Python 3.9 or later, with xarray, h5netcdf, matplotlib and plotly; "
            "on Debian and Ubuntu: sudo apt install python3-xarray python3-h5netcdf "
            "python3-matplotlib python3-plotly",
            command);
    }
    const char *start[] = {python, "-c", run_script, package, command};
    const char **words =
        qs_allocate(QS_COUNT(start) + arguments->operands.count + 1, sizeof *words);
    memcpy(words, start, sizeof start);
    for (size_t i = 0; i < arguments->operands.count; i++) {
        words[QS_COUNT(start) + i] = arguments->operands.items[i];
    }
    execvp(python, (char *const *)words);
    qs_error_set(error, QS_FAILURE, "cannot run %s: %s; set QSWEEP_PYTHON to Python 3.9 or later",
                 python, strerror(errno));
    free(words);
    return false;
}

#define IN_PYTHON .most_operands = SIZE_MAX, .is_raw = true, .run = hand_over

const qs_command qs_command_plot = {
    .name = "plot",
    .summary = "Draw a result as PNG, PDF or SVG.",
    IN_PYTHON,
};

const qs_command qs_command_report = {
    .name = "report",
    .summary = "Write a result as one interactive HTML page.",
    IN_PYTHON,
};

const qs_command qs_command_export = {
    .name = "export",
    .summary = "Write best policies, frontiers or surfaces as CSV.",
    IN_PYTHON,
};
