/* Every row of tests/reference/MODEL.csv, straight through the kernel. The columns before `status`
 * are parameters, and those after it metrics, up to `rtol`; an empty cell is not given. */
#include <glob.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "check.h"
#include "points.h"

enum { MOST_CELLS = 64, LONGEST_LINE = 4096 };

typedef struct {
    char line[LONGEST_LINE];
    const char *cells[MOST_CELLS];
    size_t count;
} row;

static bool read_row(FILE *file, row *into)
{
    into->count = 0;
    char *rest = fgets(into->line, sizeof into->line, file);
    while (rest && into->count < MOST_CELLS) {
        if (*rest == '"') {
            rest++;
            into->cells[into->count++] = strsep(&rest, "\"");
            strsep(&rest, ",");
        } else {
            into->cells[into->count++] = strsep(&rest, ",");
        }
    }
    return into->count > 0;
}

static size_t column_named(const row *header, const char *name)
{
    size_t column = 0;
    while (column < header->count && strcmp(header->cells[column], name) != 0) {
        column++;
    }
    return column;
}

static void check_row(const char *model, const row *header, const row *values)
{
    size_t status = column_named(header, "status");
    size_t rtol = column_named(header, "rtol");
    qs_buffer point = {0};
    qs_buffer_print(&point, " ");
    for (size_t c = 0; c < status; c++) {
        if (*values->cells[c]) {
            qs_buffer_print(&point, "%s=%s ", header->cells[c], values->cells[c]);
        }
    }
    solution solved = solve_point(model, "%s", point.bytes);
    if (strcmp(qs_status_name(solved.status), values->cells[status]) != 0) {
        fail_msg("%s%sis %s", model, point.bytes, qs_status_name(solved.status));
    }
    for (size_t c = status + 1; c < rtol; c++) {
        double got = metric(&solved, header->cells[c]);
        if (*values->cells[c] &&
            !is_close(got, strtod(values->cells[c], NULL), strtod(values->cells[rtol], NULL))) {
            fail_msg("%s%s: %s is %.17g", model, point.bytes, header->cells[c], got);
        }
    }
    qs_buffer_free(&point);
}

static void every_row_holds(void **state)
{
    const char *model = *state;
    char path[LONGEST_LINE];
    snprintf(path, sizeof path, "%s/tests/reference/%s.csv", QS_SOURCE_DIR, model);
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    static row header, values;
    assert_true(read_row(file, &header));
    size_t rows = 0;
    for (; read_row(file, &values); rows++) {
        check_row(model, &header, &values);
    }
    fclose(file);
    assert_true(rows > 0);
}

int main(void)
{
    omp_set_num_threads(1); /* BLAS is serial, as in a sweep */
    glob_t files;
    if (glob(QS_SOURCE_DIR "/tests/reference/*.csv", 0, NULL, &files) != 0) {
        return 1;
    }
    struct CMUnitTest *tests = qs_allocate(files.gl_pathc, sizeof *tests);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        char *model = strrchr(files.gl_pathv[i], '/') + 1;
        *strrchr(model, '.') = '\0';
        tests[i] = (struct CMUnitTest){model, every_row_holds, NULL, NULL, model};
    }
    int failures = _cmocka_run_group_tests("reference", tests, files.gl_pathc, NULL, NULL);
    free(tests);
    globfree(&files);
    return failures;
}
