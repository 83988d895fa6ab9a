#include "parser_rules.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "expr/parse.h"
#include "expr/words.h"
#include "spec/input/text_file.h"

/* ---- Files ---- */

static char folder[512];

static void remove_folder(void)
{
    DIR *listing = opendir(folder);
    if (listing) {
        for (const struct dirent *file; (file = readdir(listing));) {
            unlinkat(dirfd(listing), file->d_name, 0);
        }
        closedir(listing);
    }
    rmdir(folder);
}

const char *scratch_file(const char *name, const void *bytes, size_t length)
{
    static char path[1024];
    if (!folder[0]) {
        const char *base = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/qsweep-XXXXXX", base ? base : P_tmpdir);
        if (!mkdtemp(folder) || atexit(remove_folder) != 0) {
            abort();
        }
    }
    snprintf(path, sizeof path, "%s/%s", folder, name);
    unlink(path);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, length, file) != length || fclose(file) != 0) {
        abort();
    }
    return path;
}

/* ---- Values ---- */

static double *values_of_nodes(const qs_program *program, const size_t *positions, double metric)
{
    double *values = qs_allocate(program->count, sizeof *values);
    for (size_t i = 0; i < program->count; i++) {
        const qs_node *node = &program->nodes[i];
        if (node->op == QS_OP_AXIS) {
            values[i] = node->values[positions[node->index]];
        } else if (qs_op_is_leaf(node->op)) {
            values[i] = node->op == QS_OP_METRIC ? metric : node->constant;
        } else {
            values[i] = qs_op_apply(node->op, values[node->left], values[node->right]);
        }
    }
    return values;
}

double value_of(const qs_program *program, qs_node_id node, const size_t *positions, double metric)
{
    double *values = values_of_nodes(program, positions, metric);
    double value = values[node];
    free(values);
    return value;
}

static bool same_bytes(const void *a, const void *b, size_t length)
{
    return memcmp(a, b, length) == 0;
}

static bool same_number(double a, double b)
{
    return (isnan(a) && isnan(b)) || (a == b && signbit(a) == signbit(b));
}

/* ---- Two readings of one sweep ---- */

static bool same_coordinate(const qs_coordinate *a, const qs_coordinate *b, size_t length)
{
    for (size_t i = 0; a->labels && b->labels && i < length; i++) {
        if (strcmp(a->labels[i], b->labels[i]) != 0) {
            return false;
        }
    }
    return strcmp(a->name, b->name) == 0 && !a->labels == !b->labels && a->whole == b->whole &&
           same_bytes(a->values, b->values, length * sizeof(double));
}

static bool same_axes(const qs_sweep *a, const qs_sweep *b)
{
    bool same = a->axis_count == b->axis_count;
    for (size_t i = 0; same && i < a->axis_count; i++) {
        const qs_axis *x = &a->axes[i];
        const qs_axis *y = &b->axes[i];
        same = x->length == y->length && x->column_count == y->column_count &&
               x->is_continuous == y->is_continuous &&
               same_coordinate(&x->coordinate, &y->coordinate, x->length);
        for (size_t c = 0; same && c < x->column_count; c++) {
            same = same_coordinate(&x->columns[c], &y->columns[c], x->length);
        }
    }
    return same;
}

static bool same_sizes(const qs_structure *a, const qs_structure *b)
{
    bool same = a->size_table_count == b->size_table_count;
    for (size_t i = 0; same && i < a->size_table_count; i++) {
        const qs_size_table *x = &a->size_tables[i];
        const qs_size_table *y = &b->size_tables[i];
        same = x->largest == y->largest &&
               same_bytes(x->probability, y->probability, (x->largest + 1) * sizeof(double));
    }
    return same;
}

/* At the last point of the grid. */
static bool same_values(const qs_sweep *a, const qs_sweep *b)
{
    size_t positions[QS_MAX_AXES] = {0};
    for (size_t i = 0; i < a->axis_count; i++) {
        positions[i] = a->axes[i].length - 1;
    }
    double *x = values_of_nodes(&a->program, positions, 0.7);
    double *y = values_of_nodes(&b->program, positions, 0.7);
    bool same = a->binding_count == b->binding_count && a->output_count == b->output_count;
    for (size_t i = 0; same && i < a->binding_count; i++) {
        same = same_number(x[a->binding_nodes[i]], y[b->binding_nodes[i]]);
    }
    for (size_t i = 0; same && i < a->output_count; i++) {
        same = same_number(x[a->outputs[i].node], y[b->outputs[i].node]);
    }
    free(x);
    free(y);
    return same;
}

static const char *check_round_trip(const qs_sweep *sweep)
{
    static qs_error error;
    qs_sweep *again = qs_sweep_from_text(sweep->text, "its own text", &error);
    const char *broken = NULL;
    if (!again) {
        broken = error.message;
    } else if (strcmp(again->fingerprint, sweep->fingerprint) != 0) {
        broken = "the text gives the same fingerprint";
    } else if (!same_axes(sweep, again) || !same_sizes(&sweep->structure, &again->structure) ||
               !same_values(sweep, again)) {
        broken = "the text gives the same bits";
    }
    qs_sweep_free(again);
    return broken;
}

/* ---- One reading ---- */

static bool is_utf8(const char *text)
{
    uint32_t character;
    size_t width = 1;
    while (*text && (width = qs_utf8_character(text, &character))) {
        text += width;
    }
    return width > 0;
}

static bool gives_legal_values(const qs_sweep *sweep, const qs_setting *setting)
{
    const qs_parameter *parameter = &sweep->model->parameters[setting->binding.parameter];
    const qs_node *node = &sweep->program.nodes[setting->node];
    if (node->op == QS_OP_CONSTANT) {
        return qs_parameter_accepts(parameter, &sweep->structure, node->constant);
    }
    const qs_axis *axis = &sweep->axes[node->op == QS_OP_AXIS ? node->index : 0];
    bool own = node->op == QS_OP_AXIS && strcmp(axis->coordinate.name, setting->name) == 0;
    for (size_t i = 0; own && i < axis->length; i++) {
        if (!qs_parameter_accepts(parameter, &sweep->structure, node->values[i])) {
            return false;
        }
    }
    return true;
}

static bool is_distribution(const qs_size_table *table)
{
    double total = 0;
    for (size_t size = 0; size <= table->largest; size++) {
        total += table->probability[size] >= 0 ? table->probability[size] : NAN;
    }
    return fabs(total - 1) < 1e-9 && table->probability[0] == 0 &&
           table->probability[table->largest] > 0;
}

static const char *check_sweep(const qs_sweep *sweep)
{
    for (size_t i = 0; i < sweep->setting_count; i++) {
        if (sweep->settings[i].of_model && !gives_legal_values(sweep, &sweep->settings[i])) {
            return "fixed values and axes are within their ranges";
        }
    }
    for (size_t i = 0; i < sweep->structure.size_table_count; i++) {
        if (!is_distribution(&sweep->structure.size_tables[i])) {
            return "a size table is a distribution";
        }
    }
    for (size_t i = 0; i < sweep->condition_count; i++) {
        if (!qs_op_is_comparison(sweep->program.nodes[sweep->conditions[i].node].op)) {
            return "a condition is a comparison";
        }
    }
    if (strcmp(sweep->outputs[sweep->output_count - 1].name, "cost") != 0) {
        return "the cost is the last output";
    }
    return is_utf8(sweep->fingerprint) ? check_round_trip(sweep) : "the fingerprint is UTF-8";
}

static const char *check_message(const qs_error *error)
{
    bool fine = error->outcome == QS_BAD_INPUT && error->message[0] && is_utf8(error->message) &&
                !strchr(error->message, '\n');
    return fine ? NULL : "a refusal is bad input, with one line of UTF-8";
}

verdict judge_sweep(qs_sweep *sweep, const qs_error *error)
{
    verdict result = {sweep != NULL, sweep ? check_sweep(sweep) : check_message(error)};
    qs_sweep_free(sweep);
    return result;
}

/* ---- The parsers ---- */

static bool decode(const void *bytes, size_t length, qs_buffer *text, qs_error *error)
{
    qs_buffer_append(text, bytes, length);
    return qs_text_decode(text, &(qs_origin){.name = "input"}, error);
}

/* As text, so that no input can name a file. */
verdict try_spec(const void *bytes, size_t length)
{
    qs_error error = {0};
    qs_buffer text = {0};
    bool decoded = decode(bytes, length, &text, &error);
    qs_sweep *sweep = decoded ? qs_sweep_from_text(text.bytes, "input", &error) : NULL;
    qs_buffer_free(&text);
    return judge_sweep(sweep, &error);
}

static bool resolve_as_axis(void *program, const char *name, size_t depth, qs_node_id *node,
                            qs_error *error)
{
    static const double values[] = {0.5, -3, 0, 7};
    (void)depth;
    (void)error;
    *node = qs_program_axis(program, 0, &values[(unsigned char)name[0] % QS_COUNT(values)]);
    return true;
}

/* Each link of a chain, parsed again from its own text, must be the same node. */
static const char *check_links(qs_scope scope, const char *text, const qs_comparisons *chain)
{
    for (size_t i = 0; i < chain->count; i++) {
        char *link = qs_or_exit(strndup(text + chain->links[i].start, chain->links[i].length));
        qs_node_id node;
        qs_error error;
        bool same = qs_parse_expression(scope, link, &node, &error) && node == chain->links[i].node;
        free(link);
        if (!same) {
            return "the text of a link gives its node";
        }
    }
    return chain->node < scope.program->count ? NULL : "the result is a node";
}

verdict try_expression(const void *bytes, size_t length)
{
    qs_error error = {0};
    qs_buffer text = {0};
    qs_program program = {0};
    qs_scope scope = {&program, resolve_as_axis, &program};
    qs_comparisons chain;
    verdict result = {decode(bytes, length, &text, &error) &&
                      qs_parse_comparisons(scope, text.bytes, &chain, &error)};
    result.broken =
        result.accepted ? check_links(scope, text.bytes, &chain) : check_message(&error);
    qs_program_free(&program);
    qs_buffer_free(&text);
    return result;
}

verdict try_csv(const void *bytes, size_t length)
{
    static const char *const specs[] = {
        "{model: onoff, parameters: {arrival_rate: 1, mu: 2}, tables: {rows: input.csv}}",
        "{model: mg1, parameters: {lambda: 1, mu1: 5, mu2: 1}, tables: {rows: input.csv}}",
        "{model: srpt, parameters: {lambda: 1, mu1: 3, mu_max: 9, sizes: [input.csv]}}"};
    scratch_file("input.csv", bytes, length);
    verdict all = {0};
    for (size_t i = 0; i < QS_COUNT(specs) && !all.broken; i++) {
        qs_error error = {0};
        const char *path = scratch_file("input.yaml", specs[i], strlen(specs[i]));
        verdict one = judge_sweep(qs_sweep_from_file(path, (qs_overrides){0}, &error), &error);
        all = (verdict){all.accepted || one.accepted, one.broken};
    }
    return all;
}
