/* The rows of a CSV file, as a spreadsheet of any country saves it: the separator, the header and
 * the decimal mark are worked out. */
#ifndef QS_CSV_ROWS_H
#define QS_CSV_ROWS_H

#include "spec/input/tree.h"

typedef struct qs_csv qs_csv;

/* `text` is decoded, starts at the place of `start`, and must outlive the reader. If it is `bare`,
 * its first row is the header, and it has no comments, notes or totals. */
qs_csv *qs_csv_open(const char *text, const qs_tree *start, bool bare);
void qs_csv_close(qs_csv *csv);

/* Moves to the next row that is not empty; the first is the header, if there is one. `row` becomes
 * a list of trimmed cells, without notes or the empty ones at its end, which lasts until the next
 * call. At the end it has no cells, and numbers that were ambiguous have been refused. */
bool qs_csv_next(qs_csv *csv, qs_tree *row, qs_error *error);

bool qs_csv_has_header(const qs_csv *csv);

/* Rewrites a cell of the current row so that it has a decimal point. It must hold a number, a
 * percentage or a fraction: other arithmetic is more likely to be a date. `what` is its column. */
bool qs_csv_tidy_number(qs_csv *csv, const qs_tree *cell, const char *what, qs_error *error);

/* What to say of a row with too many cells. */
const char *qs_csv_advice_on_extra_cells(const qs_csv *csv);

/* Adds a cell to a line with commas, in quotes if need be. */
void qs_csv_write_cell(qs_buffer *out, const char *text, bool first);

#endif
