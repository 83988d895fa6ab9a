#include "cli/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/numbers.h"

void qs_text_table_add(qs_text_table *table, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *c = text; *c; c++) {
        *c = (char)((unsigned char)*c < ' ' ? ' ' : *c);
    }
    table->cells =
        qs_reserve(table->cells, &table->capacity, table->count + 1, sizeof *table->cells);
    table->cells[table->count++] = qs_arena_format(&table->arena, "%s", text);
}

/* In characters, for UTF-8. */
static size_t width_of(const char *text)
{
    size_t width = 0;
    for (; *text; text++) {
        width += ((unsigned char)*text & 0xc0) != 0x80;
    }
    return width;
}

static void print_markdown(const qs_text_table *table)
{
    for (size_t i = 0; i < table->count; i++) {
        printf("| %s %s", table->cells[i], (i + 1) % table->columns ? "" : "|\n");
        for (size_t c = 1; i + 1 == table->columns && c <= table->columns; c++) {
            printf("|---%s", c < table->columns ? "" : "|\n");
        }
    }
}

static void print_aligned(const qs_text_table *table)
{
    size_t *widths = qs_allocate(table->columns, sizeof *widths);
    for (size_t i = 0; i < table->count; i++) {
        widths[i % table->columns] = qs_most(widths[i % table->columns], width_of(table->cells[i]));
    }
    int owed = 0; /* spaces, which a line need not end with */
    for (size_t i = 0; i < table->count; i++) {
        size_t column = i % table->columns;
        int slack = (int)(widths[column] - width_of(table->cells[i]));
        if (column == 0) {
            fputs(table->indent ? table->indent : "", stdout);
            owed = 0;
        }
        owed += table->align_right ? slack : 0;
        if (*table->cells[i]) {
            printf("%*s%s", owed, "", table->cells[i]);
            owed = 0;
        }
        owed += 2 + (table->align_right ? 0 : slack);
        fputs(column + 1 == table->columns ? "\n" : "", stdout);
    }
    free(widths);
}

void qs_text_table_print(qs_text_table *table)
{
    if (table->markdown) {
        print_markdown(table);
    } else {
        print_aligned(table);
    }
    qs_text_table_free(table);
}

void qs_text_table_free(qs_text_table *table)
{
    free(table->cells);
    qs_arena_free(&table->arena);
}

void qs_text_table_add_range(qs_text_table *table, size_t length, const char *first,
                             const char *last)
{
    const char *between = length > 2 ? " ... " : ", ";
    qs_text_table_add(table, "%s%s%s", first, length > 1 ? between : "", length > 1 ? last : "");
}
