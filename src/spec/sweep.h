/* The checked description of a sweep: what a spec, its CSV files and the overrides come to. */
#ifndef QS_SWEEP_H
#define QS_SWEEP_H

#include "base/error.h"
#include "base/memory.h"
#include "expr/program.h"
#include "solvers/parameters.h"

/* Values along an axis. For labels, `values` holds what the model takes for them: a label's index
 * or a size table's code, or else the position. */
typedef struct {
    const char *name; /* canonical, for a parameter of the model */
    const char *meaning;
    const double *values;
    const char *const *labels; /* NULL for numbers */
    bool whole;                /* it is an integer parameter of the model */
} qs_coordinate;

typedef struct {
    qs_coordinate coordinate; /* of a table: its `name` column, or else 0, 1, 2, ... */
    size_t length;
    const qs_coordinate *columns; /* of a table: all but `name` */
    size_t column_count;
    bool is_table;
    bool is_policy;
    bool is_log;        /* a range with `scale: log` */
    bool is_continuous; /* a range of two or more values that reaches no integer or label */
} qs_axis;

/* Anything under `parameters` or in a table, and every default that the descriptor fills in. */
typedef struct {
    const char *name;
    qs_node_id node;
    bool of_model; /* a parameter of the model, weights too, and not a name of the user's own */
    qs_binding binding;
    const char *label; /* if it is a fixed label or size table: its text */
} qs_setting;

typedef struct {
    const char *name;
    const char *meaning; /* of a definition: its text */
    qs_node_id node;
    bool stored;
} qs_output;

typedef struct {
    const char *text;
    qs_node_id node; /* holds where it is neither 0 nor NaN; its `op` is a comparison */
} qs_condition;

enum { QS_MAX_FRONTIER_OUTPUTS = 3 };

typedef struct {
    const char *source; /* what messages call the spec */
    const qs_model *model;
    qs_structure structure;
    qs_program program;

    qs_axis axes[QS_MAX_AXES]; /* in the spec's order */
    size_t axis_count;
    const qs_setting *settings; /* the model's in the descriptor's order, then the user's */
    size_t setting_count;

    /* What reaches the solver: every setting of the model but weights, and the chain's slots. */
    const qs_binding *bindings;
    const qs_node_id *binding_nodes;
    size_t binding_count;

    /* The metrics by their index, then the definitions, with `cost` last. */
    const qs_output *outputs;
    size_t output_count;
    bool stores_surfaces; /* false for `store: []` */

    bool has_policy;
    const char *objective_text;
    qs_node_id objective;
    const qs_condition *conditions;
    size_t condition_count;
    bool refine;
    size_t frontier[QS_MAX_FRONTIER_OUTPUTS]; /* indices of outputs */
    size_t frontier_count;

    /* YAML that gives the same sweep with no other file: overrides applied, tables inlined. */
    const char *text;

    /* Short lines "NAME: VALUE" that are the same for two specs exactly when they describe the same
     * sweep, however they are spelt. Among them is the model's version. */
    const char *fingerprint;

    qs_arena arena;
} qs_sweep;

/* Each override is "NAME=VALUE", with VALUE in YAML, for a parameter, a table, a definition or a
 * key of the spec. Every error is QS_BAD_INPUT and names file, line and cause. */
typedef struct {
    const char *const *items;
    size_t count;
} qs_overrides;

qs_sweep *qs_sweep_from_file(const char *path, qs_overrides overrides, qs_error *error);

/* From the `text` of a sweep. It may name no other file. */
qs_sweep *qs_sweep_from_text(const char *text, const char *source, qs_error *error);

/* One point: a model's name or a spec file, and arguments that leave no axis longer than 1. Keys
 * that concern only a sweep (`policy`, `store` and so on) have no effect. */
qs_sweep *qs_sweep_from_point(const char *model_or_path, qs_overrides arguments, qs_error *error);

void qs_sweep_free(qs_sweep *sweep);

#endif
