/* What the files of this folder share while they turn a tree into a sweep. sweep.c calls the
 * stages in order. Each reports a mistake in `error`, with its place, and returns false. */
#ifndef QS_READER_H
#define QS_READER_H

#include "expr/parse.h"
#include "expr/words.h"
#include "spec/input/name_index.h"
#include "spec/input/tree.h"
#include "spec/limits.h"
#include "spec/sweep.h"

/* The keys of a spec, in the order in which they are written back. */
typedef enum {
    QS_KEY_MODEL,
    QS_KEY_PARAMETERS,
    QS_KEY_TABLES,
    QS_KEY_CHAIN,
    QS_KEY_DEFINE,
    QS_KEY_POLICY,
    QS_KEY_MINIMIZE,
    QS_KEY_SUBJECT_TO,
    QS_KEY_REFINE,
    QS_KEY_FRONTIER,
    QS_KEY_STORE,
    QS_KEY_COUNT,
} qs_key;

extern const char *const qs_key_names[QS_KEY_COUNT];

typedef enum { QS_PARAMETER, QS_COLUMN, QS_TABLE, QS_METRIC, QS_DEFINITION } qs_role;

enum { QS_NO_AXIS = QS_MAX_AXES };

/* Anything that has a name. */
typedef struct qs_symbol {
    const char *name;
    qs_role role;
    qs_tree key;    /* its name as written, and where; the place of `model` if it is built in */
    qs_tree *value; /* what the spec says of it; NULL for a default, a column or a metric */
    const qs_parameter *parameter; /* NULL unless it is the model's */
    qs_binding binding;
    size_t axis;       /* that it is, or is a column of */
    size_t output;     /* of a metric or definition: its index */
    const char *label; /* of a fixed label or size table */
    qs_coordinate *column;
    qs_node_id node;
    bool resolved, used;
    struct qs_symbol *needs; /* while it is being resolved: the name that it waits for */
    bool resolving, folds_like_another;
} qs_symbol;

typedef struct {
    const char *table;
    qs_tree label;
} qs_row_pick;

typedef struct {
    qs_sweep *sweep;
    const qs_model *model;
    bool one_point;
    qs_tree root;
    qs_tree *keys[QS_KEY_COUNT]; /* NULL where absent */
    qs_row_pick *picks;
    size_t pick_count;

    qs_symbol **symbols; /* in the order of their declaration */
    size_t symbol_count, symbol_capacity;
    qs_name_index by_name, by_folded_name;
    qs_symbol *axis_symbols[QS_MAX_AXES];
    qs_symbol *resolving; /* the innermost */
    qs_output *outputs;

    qs_size_table *size_tables;
    size_t size_table_capacity, size_entries, size_text_bytes;
    qs_name_index sizes_by_text;
    qs_node_id *slots; /* of the chain; slot n is slots[n - 1] */
    size_t slot_count, slot_capacity;

    qs_arena scratch; /* ends with the reading; what the sweep keeps is in its own arena */
    qs_error *error;
} qs_reader;

static inline const char *qs_keep(qs_reader *reader, const char *text)
{
    return qs_arena_format(&reader->sweep->arena, "%s", text);
}

static inline const qs_node *qs_node_at(const qs_reader *reader, qs_node_id node)
{
    return &reader->sweep->program.nodes[node];
}

static inline bool qs_takes_labels(const qs_parameter *parameter)
{
    return parameter && (parameter->kind == QS_LABEL || parameter->kind == QS_SIZES);
}

static inline bool qs_is_output(const qs_symbol *symbol)
{
    return symbol->role == QS_METRIC || symbol->role == QS_DEFINITION;
}

/* ---- document.c: the keys of the spec, and overrides ---- */

/* Finds the keys of `root` and the model, and applies the overrides. */
bool qs_read_document(qs_reader *reader, qs_overrides overrides);

/* Sets the sweep's `text`. By then every file that the tree named has been inlined. */
void qs_write_document(qs_reader *reader);

bool qs_fail_for_model(const qs_tree *name, qs_error *error);

/* ---- symbols.c: names ---- */

/* Under its canonical name, if `key` spells a parameter of the model. NULL on an error. */
qs_symbol *qs_declare(qs_reader *reader, const qs_tree *key, qs_role role);

/* NULL if the spec neither gives it nor has a default for it. */
qs_symbol *qs_symbol_of_binding(const qs_reader *reader, qs_binding binding);

/* Exactly, then folded, then as an alias. The error, if it returns NULL, has no place yet. */
qs_symbol *qs_look_up(const qs_reader *reader, const char *name);

/* The name, or parameter of the model, that is nearest to `typed`; `self` is left out. */
const char *qs_nearest_name(const qs_reader *reader, const char *typed, const qs_symbol *self,
                            char member[QS_NAME_SIZE]);

bool qs_fail_for_missing(const qs_reader *reader, qs_binding binding, const char *when);

/* Sorts symbols by name, so that no result depends on the order of keys. */
void qs_sort_symbols(qs_symbol **symbols, size_t count);

/* ---- expressions.c: from text to nodes ---- */

/* Where an expression stands. */
typedef struct {
    bool sees_outputs;
    size_t depth;
} qs_context;

/* Gives a symbol its node, and first those that it depends on. */
bool qs_resolve(qs_reader *reader, qs_symbol *symbol, size_t depth);

bool qs_compile(qs_reader *reader, const qs_tree *tree, qs_context context, qs_node_id *node);
bool qs_compile_comparisons(qs_reader *reader, const qs_tree *tree, qs_context context,
                            qs_comparisons *chain);

/* A copy on one line, of at most `length` bytes, that lasts as long as the sweep. */
const char *qs_keep_expression(qs_reader *reader, const char *text, size_t length);

/* A number, or an expression over fixed parameters. */
bool qs_read_constant(qs_reader *reader, const qs_tree *tree, size_t depth, double *value);

/* A number, a percentage, or an expression without names; `what` is for the message. */
bool qs_read_number(qs_reader *reader, const qs_tree *tree, const char *what, double *value);

/* ---- parameters.c, range.c, tables.c, sizes.c, chain.c: what goes in ---- */

bool qs_declare_parameters(qs_reader *reader);
bool qs_declare_defaults(qs_reader *reader);
bool qs_read_parameter(qs_reader *reader, qs_symbol *symbol, size_t depth);

bool qs_add_axis(qs_reader *reader, qs_symbol *symbol);
bool qs_set_axis_length(qs_reader *reader, const qs_symbol *symbol, double length);

/* Names and describes the values of a symbol that lies along an axis, and gives it its node. */
void qs_place_on_axis(qs_reader *reader, qs_symbol *symbol, qs_coordinate *coordinate);

/* Against the range of the model's parameter, if it is one. */
bool qs_check_value(const qs_reader *reader, const qs_symbol *symbol, const qs_tree *place,
                    double value);

typedef struct {
    double value;
    const char *label; /* kept with the sweep */
    const char *text;  /* reads back the same, with no other file */
} qs_choice;

/* One value of a parameter that takes labels. */
bool qs_read_choice(qs_reader *reader, const qs_symbol *symbol, const qs_tree *tree,
                    qs_choice *choice);
bool qs_read_sizes(qs_reader *reader, const qs_tree *tree, qs_choice *choice);

/* Printable text on one line, not empty. */
bool qs_check_label(const qs_reader *reader, const qs_tree *label);

/* Fills in the values and the length of the symbol's axis. */
bool qs_read_range(qs_reader *reader, const qs_symbol *symbol, size_t depth);

bool qs_read_tables(qs_reader *reader);
bool qs_read_chain(qs_reader *reader);

/* ---- settings.c, outputs.c, goals.c: what comes out ---- */

bool qs_bind_parameters(qs_reader *reader);
bool qs_check_names_are_used(qs_reader *reader);
bool qs_check_required_parameters(qs_reader *reader);
bool qs_list_settings(qs_reader *reader);

bool qs_declare_outputs(qs_reader *reader);
bool qs_list_outputs(qs_reader *reader);

bool qs_read_goals(qs_reader *reader);

/* ---- checks.c, fingerprint.c: the sweep as a whole ---- */

bool qs_check_grid(qs_reader *reader);
bool qs_check_result_names(qs_reader *reader);

void qs_write_fingerprint(qs_sweep *sweep);

#endif
