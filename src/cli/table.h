/* Text in columns, on standard output. */
#ifndef QS_TABLE_H
#define QS_TABLE_H

#include <stdbool.h>

#include "base/memory.h"

/* Start it zeroed but for `columns` and the style. Cells are added row by row. */
typedef struct {
    size_t columns;
    const char *indent;
    bool align_right;
    bool markdown; /* the first row is then the header */
    const char **cells;
    size_t count, capacity;
    qs_arena arena;
} qs_text_table;

/* Control characters become spaces, so that a user's label stays text on a terminal. */
void qs_text_table_add(qs_text_table *table, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* One cell for a list of `length` values. */
void qs_text_table_add_range(qs_text_table *table, size_t length, const char *first,
                             const char *last);

/* Prints the table and frees it. */
void qs_text_table_print(qs_text_table *table);
void qs_text_table_free(qs_text_table *table);

#endif
