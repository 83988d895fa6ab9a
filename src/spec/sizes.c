/* Tables of job sizes: a mapping, the text "1:0.75,17:0.25", or a CSV file. Any but the mapping may
 * have "LABEL=" in front, and all are written back as such text. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "spec/input/csv_rows.h"
#include "spec/input/text_file.h"
#include "spec/reader.h"

static const char size_column[] = "the size";
static const char weight_column[] = "the probability or count";

typedef enum { UNSAID, COUNTS, PROBABILITIES, PERCENTAGES, WEIGHTS } weight_kind;

typedef struct {
    size_t size, order;
    double weight;
    uint32_t line;
} entry;

typedef struct {
    qs_reader *reader;
    qs_tree place; /* of the whole table */
    entry *entries;
    size_t count, capacity;
    weight_kind kind;
} size_list;

/* ---- Entries ---- */

static bool read_weight(size_list *list, const qs_tree *tree, double *weight)
{
    if (!qs_read_number(list->reader, tree, weight_column, weight)) {
        return false;
    }
    *weight /= list->kind == PERCENTAGES && !strchr(tree->text, '%') ? 100 : 1;
    return (*weight >= 0 && *weight <= 1e300) ||
           qs_fail_at(list->reader->error, tree,
                      "a probability or count must be finite and not negative, unlike '%s'",
                      qs_excerpt(tree->text).text);
}

static bool add_entry(size_list *list, const qs_tree *size_tree, const qs_tree *weight_tree)
{
    double size;
    double weight;
    if (!qs_read_number(list->reader, size_tree, size_column, &size) ||
        !read_weight(list, weight_tree, &weight)) {
        return false;
    }
    if (size < 1 || size > QS_MAX_JOB_SIZE || size != floor(size)) {
        return qs_fail_at(
            list->reader->error, size_tree,
            "a size must be a whole number from 1 to the limit of %d, not %s%s", QS_MAX_JOB_SIZE,
            qs_number_text(size).text,
            size == floor(size) ? "" : "; use a smaller unit, and no thousands separators");
    }
    if (list->count == QS_MAX_JOB_SIZE) {
        return qs_fail_at(list->reader->error, size_tree,
                          "sizes are repeated; give each once, with its probability or count");
    }
    list->entries = qs_reserve(list->entries, &list->capacity, list->count + 1, sizeof(entry));
    list->entries[list->count] = (entry){(size_t)size, list->count, weight, size_tree->line};
    list->count++;
    return true;
}

static bool read_pairs(size_list *list, const char *text)
{
    char *rest = qs_arena_format(&list->reader->scratch, "%s", text);
    for (char *pair; (pair = strsep(&rest, ","));) {
        char *colon = strchr(pair, ':');
        if (!colon) {
            return qs_fail_at(list->reader->error, &list->place,
                              "'%s' is not SIZE:PROBABILITY; write them as 1:0.75,17:0.25, with "
                              "decimal points",
                              qs_excerpt(pair).text);
        }
        *colon = '\0';
        qs_tree size = qs_tree_scalar(&list->place, pair);
        qs_tree weight = qs_tree_scalar(&list->place, colon + 1);
        if (!add_entry(list, &size, &weight)) {
            return false;
        }
    }
    return true;
}

/* ---- CSV files ---- */

static weight_kind kind_of_header(const char *name)
{
    static const struct {
        const char *word;
        weight_kind kind;
    } words[] = {{"%", PERCENTAGES}, {"percent", PERCENTAGES}, {"prob", PROBABILITIES},
                 {"count", COUNTS},  {"share", PROBABILITIES}, {"fraction", PROBABILITIES},
                 {"freq", COUNTS},   {"weight", WEIGHTS}};
    for (size_t i = 0; i < QS_COUNT(words); i++) {
        if (strcasestr(name, words[i].word)) {
            return words[i].kind;
        }
    }
    return UNSAID;
}

/* Sizes come first, unless the header says otherwise. */
static bool find_columns(size_list *list, const qs_tree *row, bool is_header, size_t columns[2])
{
    size_t filled = 0;
    for (size_t i = 0; i < row->count; i++) {
        if (row->items[i].text[0] && filled++ < 2) {
            columns[filled - 1] = i;
        }
    }
    if (filled != 2) {
        return qs_fail_at(list->reader->error, row,
                          "expected two columns, the size and its probability or count, but found "
                          "%zu%s",
                          filled, filled > 2 && !is_header ? "; is there a decimal comma?" : "");
    }
    if (!is_header) {
        return true;
    }
    const char *first = row->items[columns[0]].text;
    const char *second = row->items[columns[1]].text;
    bool sizes_first = strcasestr(first, "size") && kind_of_header(first) == UNSAID;
    if (!sizes_first && kind_of_header(second) == UNSAID &&
        (strcasestr(second, "size") || kind_of_header(first) != UNSAID)) {
        size_t swapped = columns[0];
        columns[0] = columns[1];
        columns[1] = swapped;
        second = first;
    }
    list->kind = kind_of_header(second);
    return true;
}

static bool read_csv_row(size_list *list, qs_csv *csv, const qs_tree *row, const size_t columns[2])
{
    size_t filled = 0;
    for (size_t i = 0; i < row->count; i++) {
        filled += row->items[i].text[0] != '\0';
    }
    if (filled != 2 || columns[0] >= row->count || columns[1] >= row->count) {
        return qs_fail_at(list->reader->error, row,
                          "expected a size and its probability or count, but found %zu cell%s%s",
                          filled, filled == 1 ? "" : "s",
                          filled > 2 ? qs_csv_advice_on_extra_cells(csv) : "");
    }
    const qs_tree *size = &row->items[columns[0]];
    const qs_tree *weight = &row->items[columns[1]];
    return qs_csv_tidy_number(csv, size, size_column, list->reader->error) &&
           qs_csv_tidy_number(csv, weight, weight_column, list->reader->error) &&
           add_entry(list, size, weight);
}

static bool read_csv_rows(size_list *list, qs_csv *csv)
{
    size_t columns[2] = {0};
    qs_tree row;
    for (bool first = true; qs_csv_next(csv, &row, list->reader->error); first = false) {
        if (row.count == 0) {
            return true;
        }
        bool is_header = first && qs_csv_has_header(csv);
        if ((first && !find_columns(list, &row, is_header, columns)) ||
            (!is_header && !read_csv_row(list, csv, &row, columns))) {
            return false;
        }
    }
    return false;
}

static bool read_file(size_list *list, const char *path)
{
    qs_reader *reader = list->reader;
    qs_tree name = qs_tree_scalar(&list->place, path);
    const qs_origin *origin = qs_origin_named_by(&name, &reader->scratch, reader->error);
    qs_buffer text = {0};
    bool fine = origin && qs_text_read(origin, &name, &text, reader->error);
    if (fine) {
        list->place = (qs_tree){.origin = origin, .line = 1};
        qs_csv *csv = qs_csv_open(text.bytes, &list->place, false);
        fine = read_csv_rows(list, csv);
        qs_csv_close(csv);
    }
    qs_buffer_free(&text);
    return fine;
}

/* ---- From entries to a table ---- */

static int compare_entries(const void *first, const void *second)
{
    const entry *a = first;
    const entry *b = second;
    return a->size != b->size ? (a->size > b->size) - (a->size < b->size)
                              : (a->order > b->order) - (a->order < b->order);
}

/* Sorts the entries, and drops those without weight. */
static bool tidy_entries(size_list *list)
{
    size_t kept = 0;
    size_t last_size = 0;
    qsort(list->entries, list->count, sizeof(entry), compare_entries);
    for (size_t i = 0; i < list->count; i++) {
        entry next = list->entries[i];
        if (next.size == last_size) {
            qs_tree place = {.origin = list->place.origin, .line = next.line};
            return qs_fail_at(list->reader->error, &place,
                              "the size %zu is repeated; give each once, with its probability or "
                              "count",
                              next.size);
        }
        last_size = next.size;
        if (next.weight > 0) {
            list->entries[kept++] = next;
        }
    }
    list->count = kept;
    return kept > 0 || qs_fail_at(list->reader->error, &list->place, "the table has no sizes");
}

static double total_weight(const size_list *list, bool *whole)
{
    double total = 0;
    *whole = true;
    for (size_t i = 0; i < list->count; i++) {
        total += list->entries[i].weight;
        *whole &= list->entries[i].weight == floor(list->entries[i].weight);
    }
    return total;
}

/* Whole numbers are counts. Weights are scaled here, as their text will not say what they were. */
static bool check_total(size_list *list)
{
    bool whole;
    double total = total_weight(list, &whole);
    bool said_to_sum = list->kind == PROBABILITIES || list->kind == PERCENTAGES;
    if (fabs(total - 1) <= QS_SIZE_SUM_TOLERANCE || (whole && (!said_to_sum || total == 100))) {
        return true;
    }
    if (list->kind != WEIGHTS) {
        return qs_fail_at(list->reader->error, &list->place,
                          "the probabilities of the sizes sum to %.6g, not 1%s", total,
                          said_to_sum ? "" : "; counts must be whole numbers");
    }
    for (size_t i = 0; i < list->count; i++) {
        list->entries[i].weight /= total;
    }
    return tidy_entries(list);
}

static bool add_table(size_list *list, qs_choice *choice)
{
    qs_reader *reader = list->reader;
    size_t largest = list->entries[list->count - 1].size;
    reader->size_entries += largest;
    if (reader->size_entries > QS_MAX_SIZE_ENTRIES) {
        return qs_fail_at(reader->error, &list->place,
                          "the largest sizes of all the tables add up to more than the limit of %d",
                          QS_MAX_SIZE_ENTRIES);
    }
    bool whole;
    double total = total_weight(list, &whole);
    double *probability =
        qs_arena_allocate(&reader->sweep->arena, largest + 1, sizeof *probability);
    for (size_t i = 0; i < list->count; i++) {
        probability[list->entries[i].size] = list->entries[i].weight / total;
    }
    while (probability[largest] == 0) {
        largest--;
    }
    size_t *count = &reader->sweep->structure.size_table_count;
    reader->size_tables = qs_reserve(reader->size_tables, &reader->size_table_capacity, *count + 1,
                                     sizeof *reader->size_tables);
    reader->size_tables[(*count)++] = (qs_size_table){largest, probability};
    choice->value = (double)*count;
    return true;
}

/* Tables with the same text are one. */
static bool intern(size_list *list, qs_choice *choice)
{
    qs_reader *reader = list->reader;
    qs_buffer text = {0};
    for (size_t i = 0; i < list->count; i++) {
        qs_buffer_print(&text, "%s%zu:%s", i ? "," : "", list->entries[i].size,
                        qs_number_text(list->entries[i].weight).text);
    }
    qs_choice *known = qs_name_index_find(&reader->sizes_by_text, text.bytes);
    bool fine = true;
    if (!known) {
        known = qs_arena_allocate(&reader->scratch, 1, sizeof *known);
        known->label = known->text = qs_keep(reader, text.bytes);
        qs_name_index_put(&reader->sizes_by_text, known->text, known);
        fine = add_table(list, known);
    }
    *choice = *known;
    qs_buffer_free(&text);
    return fine;
}

static bool is_pairs(const char *text)
{
    text += strspn(text, " ");
    return qs_is_digit(text[0]) && text[strspn(text, "0123456789 .eE+")] == ':';
}

static bool read_entries(size_list *list, const qs_tree *tree, const char **label)
{
    if (tree->kind == QS_MAPPING) {
        for (size_t pair = 0; pair < tree->count; pair++) {
            if (!add_entry(list, qs_tree_key(tree, pair), qs_tree_value(tree, pair))) {
                return false;
            }
        }
        return true;
    }
    double number;
    if (tree->kind == QS_LIST || !tree->text[0] || qs_number_read(tree->text, &number)) {
        return qs_fail_at(list->reader->error, tree,
                          "a table of sizes is {1: 0.75, 17: 0.25}, the text 1:0.75,17:0.25, or a "
                          "CSV file");
    }
    const char *text = tree->text;
    const char *equals = strrchr(text, '=');
    bool labelled = equals && (is_pairs(equals + 1) || text + qs_name_length(text) == equals);
    if (labelled) {
        *label = qs_arena_format(&list->reader->scratch, "%.*s", (int)(equals - text), text);
        text = equals + 1;
    }
    if (is_pairs(text)) {
        return read_pairs(list, text);
    }
    *label = labelled ? *label : text;
    return read_file(list, text);
}

bool qs_read_sizes(qs_reader *reader, const qs_tree *tree, qs_choice *choice)
{
    size_list list = {reader, *tree};
    list.entries = qs_reserve(NULL, &list.capacity, 2, sizeof(entry));
    const char *label = NULL;
    bool fine = read_entries(&list, tree, &label) && tidy_entries(&list) && check_total(&list) &&
                intern(&list, choice);
    free(list.entries);
    if (!fine || !label) {
        return fine;
    }
    qs_tree written = qs_tree_scalar(tree, label);
    choice->label = qs_keep(reader, label);
    choice->text = qs_arena_format(&reader->scratch, "%s=%s", label, choice->text);
    reader->size_text_bytes += strlen(choice->text);
    return qs_check_label(reader, &written) &&
           (reader->size_text_bytes <= QS_MAX_FILE_BYTES ||
            qs_fail_at(reader->error, tree, "the tables of sizes pass the limit of %d MiB in all",
                       QS_MAX_FILE_BYTES >> 20));
}
