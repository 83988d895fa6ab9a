#include "spec/input/csv_rows.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "expr/words.h"
#include "spec/limits.h"

enum { LINES_TO_SAMPLE = 100 };

/* What the numbers so far show of one decimal mark. */
typedef struct {
    bool certain;           /* as in 0,5 */
    uint32_t doubtful_line; /* of the first number such as 1,234 */
    qs_short_text doubtful;
} mark_evidence;

typedef struct {
    const char *text;
    uint32_t line;
} position;

struct qs_csv {
    struct csv_parser parser;
    const qs_origin *origin;
    position next;
    char separator;
    bool bare, has_header, row_ended;
    qs_buffer texts; /* of the row's cells, each ending in NUL */
    size_t cell_count, width, rows_read;
    uint32_t line_of_units; /* 0 unless there is such a row below the header */
    bool holds_notes[QS_MAX_COLUMNS];
    qs_tree cells[QS_MAX_COLUMNS];
    mark_evidence point, comma;
};

static position next_line(position at)
{
    size_t length = strcspn(at.text, "\n");
    return (position){at.text + length + (at.text[length] == '\n'), at.line + 1};
}

/* ---- The separator ---- */

enum { TAB, SEMICOLON, BAR, COMMA, SEPARATORS };
static const char separators[] = "\t;|,";

/* Votes for each separator that stands outside quotes. A tab may be mere padding, and a comma
 * between digits counts only if the line has nothing else. */
static void vote_on_line(const char *line, size_t votes[SEPARATORS])
{
    bool seen[SEPARATORS] = {false};
    bool comma_between_digits = false;
    bool quoted = false;
    line += strspn(line, " \t");
    for (const char *c = line; *c && *c != '\n'; c++) {
        quoted ^= *c == '"';
        const char *separator = quoted ? NULL : strchr(separators, *c);
        if (!separator) {
            continue;
        }
        if (*c == '\t') {
            bool after_separator = strchr(";|,", c[-1]);
            c += strspn(c, " \t") - 1;
            seen[TAB] |= !after_separator && !strchr(";|,\n", c[1]);
        } else if (*c == ',' && c > line && qs_is_digit(c[-1]) && qs_is_digit(c[1])) {
            comma_between_digits = true;
        } else {
            seen[separator - separators] = true;
        }
    }
    seen[COMMA] |= comma_between_digits && !seen[TAB] && !seen[SEMICOLON] && !seen[BAR];
    for (size_t i = 0; i < SEPARATORS; i++) {
        votes[i] += seen[i];
    }
}

static char find_separator(position *at)
{
    const char *text = at->text + (at->text[0] == '"');
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr(separators, text[4])) {
        *at = next_line(*at);
        return text[4];
    }
    size_t votes[SEPARATORS] = {0};
    position line = *at;
    for (size_t i = 0; i < LINES_TO_SAMPLE && *line.text; i++, line = next_line(line)) {
        vote_on_line(line.text, votes);
    }
    size_t best = TAB;
    for (size_t i = 0; i < SEPARATORS; i++) {
        best = votes[i] > votes[best] ? i : best;
    }
    return separators[votes[best] ? best : COMMA];
}

/* ---- Rows ---- */

/* Trims the cell, and turns line breaks and tabs inside it into spaces. */
static void end_cell(void *bytes, size_t length, void *context)
{
    qs_csv *csv = context;
    size_t start = csv->texts.length;
    char *text = qs_buffer_extend(&csv->texts, length + 1);
    size_t kept = 0;
    for (size_t i = 0; i < length; i++) {
        char c = ((const char *)bytes)[i];
        bool blank = c == ' ' || c == '\t' || c == '\n' || c == '\r';
        if (!blank || kept > 0) {
            text[kept++] = (char)(blank ? ' ' : c);
        }
    }
    while (kept > 0 && text[kept - 1] == ' ') {
        kept--;
    }
    text[kept] = '\0';
    csv->texts.length = start + kept + 1;
    csv->cell_count++;
    csv->width = kept ? csv->cell_count : csv->width;
}

static void end_row(int terminator, void *context)
{
    (void)terminator;
    ((qs_csv *)context)->row_ended = true;
}

static int ends_line(unsigned char c)
{
    return c == '\n';
}

static void restart(qs_csv *csv, position at)
{
    csv_free(&csv->parser);
    csv_init(&csv->parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL);
    csv_set_delim(&csv->parser, (unsigned char)csv->separator);
    csv_set_term_func(&csv->parser, ends_line);
    csv_set_blk_size(&csv->parser, 1 << 14);
    csv->next = at;
}

/* libcsv is fed a line at a time, so that the line of each row is known. */
static bool read_row(qs_csv *csv, qs_tree *row, qs_error *error)
{
    *row = (qs_tree){
        .origin = csv->origin, .items = csv->cells, .line = csv->next.line, .kind = QS_LIST};
    csv->texts.length = csv->cell_count = csv->width = 0;
    csv->row_ended = false;
    while (!csv->row_ended && *csv->next.text) {
        const char *line = csv->next.text;
        csv->next = next_line(csv->next);
        size_t length = (size_t)(csv->next.text - line);
        if (csv_parse(&csv->parser, line, length, end_cell, end_row, csv) < length) {
            return qs_fail_at(error, row,
                              "a stray quote; put the cell in quotes, and double those "
                              "inside it");
        }
    }
    if (!csv->row_ended && csv_fini(&csv->parser, end_cell, end_row, csv) != 0) {
        return qs_fail_at(error, row, "a quote is not closed");
    }
    if (csv->width > QS_MAX_COLUMNS) {
        return qs_fail_at(error, row, "more columns than the limit of %d", QS_MAX_COLUMNS);
    }
    const char *text = csv->texts.bytes;
    for (size_t i = 0; i < csv->width; i++, text += strlen(text) + 1) {
        csv->cells[i] = qs_tree_scalar(row, text);
        csv->cells[i].quoted = true;
    }
    row->count = (unsigned)csv->width;
    return true;
}

static bool is_empty_or_comment(const qs_csv *csv, const qs_tree *row)
{
    return row->count == 0 || (!csv->bare && row->count == 1 && row->items[0].text[0] == '#');
}

/* ---- The header ---- */

typedef struct {
    position start;
    size_t width, filled, numbers, units;
    bool starts_with_number;
} row_shape;

static bool is_one_of(const char *text, const char *const *words)
{
    while (*words && strcasecmp(text, *words) != 0) {
        words++;
    }
    return *words != NULL;
}

static bool looks_like_unit(const char *text)
{
    static const char *const units[] = {"-",  "–", "%",  "s",   "ms",  "us",    "µs",   "W", "mW",
                                        "kW", "J", "Hz", "MHz", "GHz", "tasks", "jobs", NULL};
    return text[0] == '(' || text[0] == '[' || strchr(text, '/') || is_one_of(text, units);
}

static bool looks_like_number(const char *text)
{
    double value;
    text += text[0] == '-' || text[0] == '+';
    return qs_number_read(text, &value) || (qs_is_digit(text[text[0] == '.' || text[0] == ',']) &&
                                            !text[strspn(text, "0123456789.,eE+-*/^%: ")]);
}

/* A line that is not even CSV can only be a title. */
static row_shape next_shape(qs_csv *csv)
{
    row_shape shape = {.start = csv->next};
    qs_tree row;
    qs_error ignored;
    if (!read_row(csv, &row, &ignored)) {
        restart(csv, next_line(shape.start));
        shape.starts_with_number = qs_is_digit(shape.start.text[shape.start.text[0] == '"']);
        shape.width = shape.filled = shape.starts_with_number ? 2 : 1;
        shape.numbers = shape.starts_with_number;
        return shape;
    }
    shape.width = row.count;
    for (size_t i = 0; !is_empty_or_comment(csv, &row) && i < row.count; i++) {
        bool number = looks_like_number(row.items[i].text);
        shape.starts_with_number |= number && shape.filled == 0;
        shape.numbers += number;
        shape.units += !number && looks_like_unit(row.items[i].text);
        shape.filled += row.items[i].text[0] != '\0';
    }
    return shape;
}

/* Taken for the header, a row of units would turn the true one into a title. */
static bool holds_units(const row_shape *row, const row_shape *above)
{
    return row->units == row->filled && above->numbers == 0 && above->filled > 1 &&
           above->width >= row->width && above->start.line + 1 == row->start.line;
}

/* The header is the first row of words above a row with numbers that is no wider; what stands
 * before it is a title. Failing that, the table starts at its first row of several cells. */
static void skip_title(qs_csv *csv)
{
    position top = csv->next;
    row_shape above = {0};
    row_shape first = {0};
    for (size_t i = 0; i < LINES_TO_SAMPLE && *csv->next.text; i++) {
        row_shape row = next_shape(csv);
        if (row.filled == 0) {
            continue;
        }
        csv->line_of_units = holds_units(&row, &above) ? row.start.line : 0;
        bool is_header = above.filled > 0 && above.numbers == 0 && row.numbers > 0;
        if (csv->line_of_units ||
            (is_header && above.width >= row.width && (above.filled > 1 || first.filled < 2))) {
            first = above;
            break;
        }
        if (first.filled == 0 || (first.filled == 1 && row.filled > 1)) {
            first = row;
        }
        if (row.filled > 1 && row.starts_with_number) {
            break;
        }
        above = row;
    }
    csv->has_header = first.filled > 0 && first.numbers == 0;
    restart(csv, first.filled ? first.start : top);
}

/* ---- Decimal marks ---- */

/* Whether the mark could group thousands, as in 1,234 but not 0,234 or 1,23. */
static bool may_group_thousands(const char *digits, const char *mark)
{
    size_t before = (size_t)(mark - digits);
    return before >= 1 && before <= 3 && digits[0] != '0' && strlen(mark + 1) == 3 &&
           strspn(mark + 1, "0123456789") == 3;
}

static void mend_decimal_mark(qs_csv *csv, const qs_tree *cell)
{
    char *digits = csv->texts.bytes + (cell->text - csv->texts.bytes);
    digits += digits[0] == '-' || digits[0] == '+' ? 1 : strncmp(digits, "−", 3) == 0 ? 3 : 0;
    char *mark = digits + strspn(digits, "0123456789");
    if ((*mark != '.' && *mark != ',') || !qs_is_digit(mark[1]) || strpbrk(mark + 1, ".,")) {
        return;
    }
    mark_evidence *evidence = *mark == '.' ? &csv->point : &csv->comma;
    if (!may_group_thousands(digits, mark)) {
        evidence->certain = true;
    } else if (!evidence->doubtful_line) {
        evidence->doubtful_line = cell->line;
        evidence->doubtful = qs_excerpt(cell->text);
    }
    *mark = '.';
}

static bool is_plain_number(const char *text)
{
    double value;
    text += text[0] == '-' || text[0] == '+' ? 1 : strncmp(text, "−", 3) == 0 ? 3 : 0;
    size_t length = qs_number_scan(text, &value);
    const char *rest = text + length + strspn(text + length, " ");
    if (length > 0 && rest[0] == '/') {
        return qs_number_read(rest + 1 + strspn(rest + 1, " "), &value);
    }
    return length > 0 && (!rest[0] || strcmp(rest, "%") == 0);
}

bool qs_csv_tidy_number(qs_csv *csv, const qs_tree *cell, const char *what, qs_error *error)
{
    const char *text = cell->text;
    if (!text[0]) {
        return qs_fail_at(error, cell, "%s has no value", what);
    }
    mend_decimal_mark(csv, cell);
    bool grouped = qs_is_digit(text[0]) && !text[strspn(text, "0123456789.,' ")];
    return is_plain_number(text) ||
           qs_fail_at(error, cell, "%s: '%s' is not a number%s", what, qs_excerpt(text).text,
                      grouped ? "; save the file without thousands separators" : "");
}

/* A mark is trusted if it is the only one, and other numbers or the separator speak for it. */
static bool check_mark(const qs_csv *csv, const mark_evidence *mark, const mark_evidence *other,
                       bool usual, qs_error *error)
{
    bool alone = !other->certain && !other->doubtful_line;
    if (!mark->doubtful_line || (alone && (mark->certain || usual))) {
        return true;
    }
    qs_tree place = {.origin = csv->origin, .line = mark->doubtful_line};
    return qs_fail_at(error, &place,
                      "'%s' is ambiguous: its %s may mark decimals or thousands; save the file "
                      "without thousands separators, or add a 0 to the decimals",
                      mark->doubtful.text, mark == &csv->point ? "point" : "comma");
}

/* ---- What is there for people alone ---- */

static bool drop_notes(qs_csv *csv, qs_tree *row, qs_error *error)
{
    static const char *const headers[] = {"note",   "notes",   "comment",     "comments",
                                          "remark", "remarks", "description", NULL};
    bool is_header = csv->has_header && csv->rows_read == 0;
    size_t kept = 0;
    size_t width = 0;
    for (size_t i = 0; i < row->count; i++) {
        const char *text = row->items[i].text;
        csv->holds_notes[i] |= is_header && is_one_of(text, headers);
        if (!csv->holds_notes[i]) {
            row->items[kept++] = row->items[i];
            width = text[0] ? kept : width;
        } else if (i > 0 && csv->separator == ',' && text[0] && !text[strspn(text, "0123456789")]) {
            return qs_fail_at(error, row, "the note '%s' may be the end of the number before it%s",
                              qs_excerpt(text).text, qs_csv_advice_on_extra_cells(csv));
        }
    }
    row->count = (unsigned)width;
    return true;
}

static bool check_for_totals(const qs_csv *csv, const qs_tree *row, qs_error *error)
{
    static const char *const labels[] = {"total", "totals", "total:", "grand total", "subtotal",
                                         "sum",   "summe",  "gesamt", "totale",      NULL};
    for (size_t i = 0; csv->rows_read > 1 && i < row->count; i++) {
        const char *text = row->items[i].text;
        if (!qs_is_digit(text[0]) && is_one_of(text, labels)) {
            return qs_fail_at(error, row, "'%s' looks like a row of totals; delete or rename it",
                              text);
        }
    }
    return true;
}

/* ---- Reading and writing ---- */

qs_csv *qs_csv_open(const char *text, const qs_tree *start, bool bare)
{
    qs_csv *csv = qs_allocate(1, sizeof *csv);
    position at = {text, start->line};
    csv->origin = start->origin;
    csv->separator = find_separator(&at);
    restart(csv, at);
    csv->bare = csv->has_header = bare;
    if (!bare) {
        skip_title(csv);
    }
    return csv;
}

void qs_csv_close(qs_csv *csv)
{
    csv_free(&csv->parser);
    qs_buffer_free(&csv->texts);
    free(csv);
}

bool qs_csv_has_header(const qs_csv *csv)
{
    return csv->has_header;
}

bool qs_csv_next(qs_csv *csv, qs_tree *row, qs_error *error)
{
    do {
        if (!read_row(csv, row, error)) {
            return false;
        }
        if (is_empty_or_comment(csv, row)) {
            continue;
        }
        if (row->line == csv->line_of_units) {
            return qs_fail_at(error, row,
                              "this looks like a row of units, which are never converted; delete "
                              "it, or put an empty row between a title and the header");
        }
        if (!csv->bare && !(drop_notes(csv, row, error) && check_for_totals(csv, row, error))) {
            return false;
        }
        if (row->count > 0) {
            csv->rows_read++;
            return true;
        }
    } while (*csv->next.text);
    row->count = 0;
    return check_mark(csv, &csv->comma, &csv->point, csv->separator == ';', error) &&
           check_mark(csv, &csv->point, &csv->comma, csv->separator == ',', error);
}

const char *qs_csv_advice_on_extra_cells(const qs_csv *csv)
{
    return csv->separator == ','
               ? "; where commas separate the cells, a decimal comma or a comma in a label needs "
                 "quotes"
               : "";
}

void qs_csv_write_cell(qs_buffer *out, const char *text, bool first)
{
    qs_buffer_append(out, ",", first ? 0 : 1);
    if (!strpbrk(text, "\",;|")) {
        qs_buffer_append(out, text, strlen(text));
        return;
    }
    size_t length = csv_write(NULL, 0, text, strlen(text));
    csv_write(qs_buffer_extend(out, length), length, text, strlen(text));
}
