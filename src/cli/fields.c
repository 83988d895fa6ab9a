#include "cli/fields.h"

#include <math.h>
#include <stdio.h>

static void print_json_text(const char *text)
{
    putchar('"');
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        if (*c < ' ') {
            printf("\\u%04x", *c);
        } else {
            printf("%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
        }
    }
    putchar('"');
}

static void print_number(const qs_fields *fields, double value)
{
    if (isnan(value)) {
        fputs(fields->json ? "null" : "nan", stdout);
    } else {
        printf(!fields->json ? "%.12g" : isinf(value) ? "\"%g\"" : "%.17g", value);
    }
}

static void begin(qs_fields *fields, const char *name)
{
    if (fields->json) {
        fputs(fields->count ? ", " : "{", stdout);
        print_json_text(name);
        fputs(": ", stdout);
    } else {
        printf("%s%-20s ", fields->count ? "\n" : "", name);
    }
    fields->count++;
}

void qs_field_number(qs_fields *fields, const char *name, double value)
{
    begin(fields, name);
    print_number(fields, value);
}

void qs_field_text(qs_fields *fields, const char *name, const char *text)
{
    begin(fields, name);
    if (fields->json) {
        print_json_text(text);
    } else {
        fputs(text, stdout);
    }
}

/* As text, each entry or row has a line that starts with its index. */
void qs_field_array(qs_fields *fields, const qs_array *array)
{
    begin(fields, array->name);
    size_t width = array->columns ? array->columns : 1;
    bool nested = fields->json && array->columns;
    fputs(fields->json ? "[" : "", stdout);
    for (size_t i = 0; i < array->count; i++) {
        if (fields->json) {
            printf("%s%s", i ? ", " : "", nested && i % width == 0 ? "[" : "");
        } else if (i % width == 0) {
            printf("\n  %-18zu ", i / width);
        } else {
            fputs("  ", stdout);
        }
        print_number(fields, array->values[i]);
        fputs(nested && (i + 1) % width == 0 ? "]" : "", stdout);
    }
    fputs(fields->json ? "]" : "", stdout);
}

void qs_fields_end(qs_fields *fields)
{
    puts(fields->json ? "}" : "");
}
