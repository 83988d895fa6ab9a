/* Tables: one axis of values that vary together. Rows come from a list of mappings or from CSV, and
 * go back into the spec as CSV, which is compact and quick to read again. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/suggest.h"
#include "spec/input/csv_rows.h"
#include "spec/input/text_file.h"
#include "spec/reader.h"

typedef enum {
    NUMBERS,
    CHOICES,
    ROW_NAMES,
    BLANK,      /* it has no header, and must have no values */
    OVERRIDDEN, /* an argument gives its parameter instead */
} column_kind;

typedef struct {
    column_kind kind;
    qs_symbol *symbol;
    const char *what; /* for messages */
    double *values;
    const char **labels;
    size_t value_capacity, label_capacity;
} column;

typedef struct {
    qs_reader *reader;
    qs_symbol *symbol;
    const qs_tree *pick; /* the label of the only row to keep, or NULL */
    qs_csv *csv;         /* NULL for a list of mappings */
    column *columns, *names;
    size_t column_count, symbol_count;
    size_t rows_read, rows_kept;
    qs_name_index lines_by_name;
    qs_suggestion nearest_name;
    qs_short_text number; /* the last one that was not written as a plain decimal */
    qs_buffer text;
} table;

/* ---- The header ---- */

/* "# Setup rate" names Setup_rate. */
static qs_tree header_name(qs_reader *reader, const qs_tree *cell)
{
    char *name = qs_arena_format(&reader->scratch, "%s", cell->text + strspn(cell->text, "# "));
    char *end = name;
    for (const char *c = name; *c; c++) {
        if (*c != ' ' || c[1] != ' ') {
            *end++ = (char)(*c == ' ' ? '_' : *c);
        }
    }
    *end = '\0';
    return qs_tree_scalar(cell, name);
}

static bool is_overridden(const qs_reader *reader, const char *name)
{
    char folded[QS_NAME_SIZE];
    qs_binding binding;
    qs_fold_name(name, folded);
    const qs_symbol *symbol = qs_binding_find(reader->model, name, &binding)
                                  ? qs_symbol_of_binding(reader, binding)
                                  : qs_name_index_find(&reader->by_folded_name, folded);
    return symbol && symbol->role == QS_PARAMETER && symbol->key.origin->is_argument;
}

static bool add_column(table *t, column *c, const qs_tree *cell)
{
    qs_reader *reader = t->reader;
    qs_tree name = header_name(reader, cell);
    c->what = qs_arena_format(&reader->scratch, "the column '%s'", qs_excerpt(cell->text).text);
    if (!name.text[0] || (!cell->origin->is_argument && is_overridden(reader, name.text))) {
        c->kind = name.text[0] ? OVERRIDDEN : BLANK;
        return true;
    }
    if (strcasecmp(name.text, "name") == 0) {
        if (t->names) {
            return qs_fail_at(reader->error, cell, "the column 'name' is given twice");
        }
        c->kind = ROW_NAMES;
        t->names = c;
    } else {
        c->symbol = qs_declare(reader, &name, QS_COLUMN);
        if (!c->symbol) {
            return false;
        }
        c->symbol->axis = t->symbol->axis;
        c->kind = qs_takes_labels(c->symbol->parameter) ? CHOICES : NUMBERS;
        t->symbol_count++;
    }
    qs_csv_write_cell(&t->text, name.text, t->text.length == 0);
    return true;
}

/* The names are `stride` apart. */
static bool read_header(table *t, const qs_tree *place, const qs_tree *names, size_t count,
                        size_t stride)
{
    qs_reader *reader = t->reader;
    if (count > QS_MAX_COLUMNS) {
        return qs_fail_at(reader->error, place, "more columns than the limit of %d",
                          QS_MAX_COLUMNS);
    }
    t->columns = qs_arena_allocate(&reader->scratch, count, sizeof *t->columns);
    t->column_count = count;
    for (size_t i = 0; i < count; i++) {
        if (!add_column(t, &t->columns[i], &names[i * stride])) {
            return false;
        }
    }
    qs_buffer_append(&t->text, "\n", 1);
    return t->symbol_count > 0 || reader->one_point ||
           qs_fail_at(reader->error, place, "the table '%s' has no column of values left",
                      t->symbol->name);
}

/* ---- Rows ---- */

static bool read_row_name(table *t, const qs_tree *cell, qs_choice *choice)
{
    qs_reader *reader = t->reader;
    if (cell->kind != QS_SCALAR || !cell->text[0] || qs_tree_is_null(cell)) {
        return qs_fail_at(reader->error, cell, "this row of '%s' has no name", t->symbol->name);
    }
    if (!qs_check_label(reader, cell)) {
        return false;
    }
    const char *name = qs_keep(reader, cell->text);
    uint32_t *line = qs_arena_allocate(&reader->scratch, 1, sizeof *line);
    *line = cell->line;
    const uint32_t *earlier = qs_name_index_put(&t->lines_by_name, name, line);
    if (earlier) {
        qs_tree other = {.origin = cell->origin, .line = *earlier};
        return qs_fail_at(reader->error, cell, "the name '%s' is repeated in '%s' (see %s)",
                          qs_excerpt(name).text, t->symbol->name,
                          qs_tree_place_from(cell, &other).text);
    }
    if (t->pick) {
        qs_suggestion_offer(&t->nearest_name, name, name);
    }
    *choice = (qs_choice){.label = name, .text = name};
    return true;
}

static bool read_number(table *t, const column *c, const qs_tree *cell, qs_choice *choice)
{
    qs_reader *reader = t->reader;
    if ((t->csv && !qs_csv_tidy_number(t->csv, cell, c->what, reader->error)) ||
        !qs_read_number(reader, cell, c->what, &choice->value)) {
        char member[QS_NAME_SIZE];
        const char *nearest = c->symbol->parameter
                                  ? NULL
                                  : qs_nearest_name(reader, c->symbol->name, c->symbol, member);
        return qs_fail(reader->error, QS_BAD_INPUT, "%s%s", reader->error->message,
                       t->rows_read == 0 ? qs_did_you_mean(nearest).text : "");
    }
    bool literal = !cell->text[strspn(cell->text, t->csv ? "0123456789.eE+-" : "0123456789.")];
    if (!literal) {
        t->number = qs_number_text(choice->value);
    }
    choice->text = literal ? cell->text : t->number.text;
    return qs_check_value(reader, c->symbol, cell, choice->value);
}

/* Every row is checked and stored after those kept so far, whether or not it will be kept. */
static bool read_cell(table *t, column *c, const qs_tree *cell, bool first)
{
    qs_choice choice = {0};
    if (!(c->kind == NUMBERS   ? read_number(t, c, cell, &choice)
          : c->kind == CHOICES ? qs_read_choice(t->reader, c->symbol, cell, &choice)
                               : read_row_name(t, cell, &choice))) {
        return false;
    }
    if (c->kind != ROW_NAMES) {
        c->values = qs_reserve(c->values, &c->value_capacity, t->rows_kept + 1, sizeof *c->values);
        c->values[t->rows_kept] = choice.value;
    }
    if (c->kind != NUMBERS) {
        c->labels = qs_reserve(c->labels, &c->label_capacity, t->rows_kept + 1, sizeof *c->labels);
        c->labels[t->rows_kept] = choice.label;
    }
    qs_csv_write_cell(&t->text, choice.text, first);
    return t->text.length <= QS_MAX_FILE_BYTES ||
           qs_fail_at(t->reader->error, cell, "the table '%s' is larger than the limit of %d MiB",
                      t->symbol->name, QS_MAX_FILE_BYTES >> 20);
}

/* A table without names is picked from by the number of the row, from 0. */
static bool is_wanted(const table *t)
{
    double number;
    if (!t->pick) {
        return true;
    }
    if (t->names) {
        return strcmp(t->names->labels[t->rows_kept], t->pick->text) == 0;
    }
    return qs_number_read(t->pick->text, &number) && number == (double)t->rows_read;
}

static bool read_row(table *t, const qs_tree *row)
{
    qs_reader *reader = t->reader;
    if (t->rows_read == QS_MAX_AXIS_LENGTH ||
        (t->rows_read + 1) * t->column_count > QS_MAX_TABLE_CELLS) {
        return qs_fail_at(reader->error, row, "'%s' is past the limit of %d rows or %d cells",
                          t->symbol->name, QS_MAX_AXIS_LENGTH, QS_MAX_TABLE_CELLS);
    }
    size_t start = t->text.length;
    qs_tree empty = qs_tree_scalar(row, "");
    empty.quoted = true;
    for (size_t i = 0; i < t->column_count; i++) {
        column *c = &t->columns[i];
        const qs_tree *cell = i < row->count ? &row->items[i] : &empty;
        if (c->kind == BLANK && (cell->kind != QS_SCALAR || cell->text[0])) {
            return qs_fail_at(reader->error, cell, "column %zu has a value, but no name", i + 1);
        }
        if (c->kind < BLANK && !read_cell(t, c, cell, t->text.length == start)) {
            return false;
        }
    }
    qs_buffer_append(&t->text, "\n", 1);
    if (is_wanted(t)) {
        t->rows_kept++;
    } else {
        t->text.bytes[t->text.length = start] = '\0';
    }
    t->rows_read++;
    return true;
}

/* ---- Sources ---- */

static bool read_csv_rows(table *t, const qs_tree *start)
{
    qs_error *error = t->reader->error;
    qs_tree row;
    if (!qs_csv_next(t->csv, &row, error)) {
        return false;
    }
    if (row.count == 0 || !qs_csv_has_header(t->csv)) {
        return qs_fail_at(error, row.count ? &row : start,
                          "the table '%s' needs a header that names each of its columns%s",
                          t->symbol->name, row.count ? qs_csv_advice_on_extra_cells(t->csv) : "");
    }
    if (!read_header(t, &row, row.items, row.count, 1)) {
        return false;
    }
    while (qs_csv_next(t->csv, &row, error)) {
        if (row.count == 0) {
            return true;
        }
        if (row.count > t->column_count) {
            return qs_fail_at(error, &row, "this row has %u cells, but the header has %zu%s",
                              (unsigned)row.count, t->column_count,
                              qs_csv_advice_on_extra_cells(t->csv));
        }
        if (!read_row(t, &row)) {
            return false;
        }
    }
    return false;
}

/* Text of several lines is the table itself; one line names a file. */
static bool read_csv(table *t, const qs_tree *value)
{
    qs_reader *reader = t->reader;
    bool inlined = strchr(value->text, '\n');
    qs_tree start = *value;
    qs_buffer file = {0};
    if (!inlined) {
        start = (qs_tree){qs_origin_named_by(value, &reader->scratch, reader->error), .line = 1};
    }
    bool fine =
        inlined || (start.origin && qs_text_read(start.origin, value, &file, reader->error));
    if (fine) {
        t->csv = qs_csv_open(inlined ? value->text : file.bytes, &start, inlined);
        fine = read_csv_rows(t, &start);
        qs_csv_close(t->csv);
    }
    qs_buffer_free(&file);
    return fine;
}

static bool read_mappings(table *t, const qs_tree *list)
{
    qs_reader *reader = t->reader;
    const qs_tree *first = &list->items[0];
    if (!read_header(t, first, first->items, first->count, 2)) {
        return false;
    }
    const char **names = qs_arena_allocate(&reader->scratch, first->count, sizeof *names);
    qs_tree **found = qs_arena_allocate(&reader->scratch, first->count, sizeof(qs_tree *));
    qs_tree *cells = qs_arena_allocate(&reader->scratch, first->count, sizeof *cells);
    for (size_t i = 0; i < first->count; i++) {
        names[i] = qs_tree_key(first, i)->text;
    }
    const char *what = qs_arena_format(&reader->scratch, "a row of '%s'", t->symbol->name);
    for (const qs_tree *given = first; given < first + list->count; given++) {
        if (!qs_tree_fields(given, what, names, first->count, found, reader->error)) {
            return false;
        }
        for (size_t i = 0; i < first->count; i++) {
            if (!found[i]) {
                return qs_fail_at(reader->error, given, "%s lacks '%s', which the first row has",
                                  what, qs_excerpt(names[i]).text);
            }
            cells[i] = *found[i];
        }
        qs_tree row = {given->origin, .items = cells, given->line, first->count, QS_LIST};
        if (!read_row(t, &row)) {
            return false;
        }
    }
    return true;
}

static bool read_rows(table *t)
{
    const qs_tree *value = t->symbol->value;
    if (value->kind == QS_SCALAR && !qs_tree_is_null(value)) {
        return read_csv(t, value);
    }
    if (value->kind == QS_LIST && value->count > 0 && value->items[0].kind == QS_MAPPING &&
        value->items[0].count > 0) {
        return read_mappings(t, value);
    }
    return qs_fail_at(t->reader->error, value,
                      "the table '%s' must be a CSV file, or a list of rows such as "
                      "'- {name: a, x: 1}'",
                      t->symbol->name);
}

/* ---- The axis ---- */

static void *keep_array(qs_reader *reader, const void *items, size_t count, size_t size)
{
    return items
               ? memcpy(qs_arena_allocate(&reader->sweep->arena, count, size), items, count * size)
               : NULL;
}

static bool finish(table *t)
{
    qs_reader *reader = t->reader;
    size_t rows = t->rows_kept;
    if (t->pick && rows == 0) {
        return qs_fail_at(reader->error, t->pick, "the table '%s' has no row '%s'%s",
                          t->symbol->name, qs_excerpt(t->pick->text).text,
                          t->names ? qs_did_you_mean(t->nearest_name.best).text
                                   : "; its rows are numbered from 0");
    }
    if (!qs_set_axis_length(reader, t->symbol, (double)rows)) {
        return false;
    }
    double *positions = qs_arena_allocate(&reader->sweep->arena, rows, sizeof *positions);
    for (size_t i = 0; i < rows; i++) {
        positions[i] = (double)i;
    }
    qs_coordinate *kept = qs_arena_allocate(&reader->sweep->arena, t->symbol_count, sizeof *kept);
    qs_axis *axis = &reader->sweep->axes[t->symbol->axis];
    axis->is_table = true;
    axis->columns = kept;
    axis->coordinate = (qs_coordinate){
        t->symbol->name, qs_arena_format(&reader->sweep->arena, "row of %s", t->symbol->name),
        positions, keep_array(reader, t->names ? t->names->labels : NULL, rows, sizeof(char *))};
    for (const column *c = t->columns; c < t->columns + t->column_count; c++) {
        if (c->symbol) {
            c->symbol->column = &kept[axis->column_count++];
            c->symbol->column->values = keep_array(reader, c->values, rows, sizeof *c->values);
            c->symbol->column->labels = keep_array(reader, c->labels, rows, sizeof *c->labels);
            c->symbol->resolved = true;
            qs_place_on_axis(reader, c->symbol, c->symbol->column);
        }
    }
    char *text = qs_arena_allocate(&reader->scratch, t->text.length + 1, 1);
    *t->symbol->value =
        qs_tree_scalar(t->symbol->value, memcpy(text, t->text.bytes, t->text.length));
    t->symbol->value->verbatim = true;
    return true;
}

static bool read_table(qs_reader *reader, qs_symbol *symbol)
{
    table t = {reader, symbol};
    for (size_t i = 0; i < reader->pick_count; i++) {
        if (strcmp(reader->picks[i].table, symbol->name) == 0) {
            t.pick = &reader->picks[i].label;
            t.nearest_name.typed = t.pick->text;
        }
    }
    bool fine = read_rows(&t);
    qs_name_index_free(&t.lines_by_name);
    fine = fine && finish(&t);
    for (size_t i = 0; i < t.column_count; i++) {
        free(t.columns[i].values);
        free(t.columns[i].labels);
    }
    qs_buffer_free(&t.text);
    return fine;
}

bool qs_read_tables(qs_reader *reader)
{
    const qs_tree *section = reader->keys[QS_KEY_TABLES];
    for (size_t pair = 0; pair < section->count; pair++) {
        qs_symbol *symbol = qs_declare(reader, qs_tree_key(section, pair), QS_TABLE);
        if (!symbol) {
            return false;
        }
        symbol->value = qs_tree_value(section, pair);
        if (!qs_add_axis(reader, symbol) || !read_table(reader, symbol)) {
            return false;
        }
    }
    return true;
}
