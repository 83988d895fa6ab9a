/* The top level of a spec: its keys, its model, the overrides, and the way back to text. */
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/suggest.h"
#include "spec/input/text_file.h"
#include "spec/reader.h"

const char *const qs_key_names[QS_KEY_COUNT] = {"model",  "parameters", "tables",   "chain",
                                                "define", "policy",     "minimize", "subject_to",
                                                "refine", "frontier",   "store"};

/* "NAME=VALUE", or "SECTION.NAME=VALUE". */
typedef struct {
    qs_key section; /* QS_KEY_COUNT if it names none */
    qs_tree name, value;
} override;

static qs_key find_key(const char *name, size_t length)
{
    qs_key key = 0;
    while (key < QS_KEY_COUNT && (strlen(qs_key_names[key]) != length ||
                                  strncasecmp(qs_key_names[key], name, length) != 0)) {
        key++;
    }
    return key;
}

/* ---- The model ---- */

bool qs_fail_for_model(const qs_tree *name, qs_error *error)
{
    qs_suggestion suggestion = {.typed = name->text};
    qs_buffer all = {0};
    for (size_t i = 0; i < qs_model_count(); i++) {
        const char *model = qs_model_at(i)->name;
        qs_suggestion_offer(&suggestion, model, model);
        qs_buffer_print(&all, "%s%s", i ? ", " : "; the models are ", model);
    }
    qs_error_set_at(error, name, "unknown model '%s'%s", qs_excerpt(name->text).text,
                    suggestion.best ? qs_did_you_mean(suggestion.best).text : all.bytes);
    qs_buffer_free(&all);
    return false;
}

static bool find_model(qs_reader *reader)
{
    const qs_tree *name = reader->keys[QS_KEY_MODEL];
    if (!name || qs_tree_is_null(name) || name->kind != QS_SCALAR) {
        return qs_fail_at(reader->error, name ? name : &reader->root,
                          "the spec must name a model, as in 'model: %s'", qs_model_at(0)->name);
    }
    reader->model = reader->sweep->model = qs_model_find(name->text);
    return reader->model || qs_fail_for_model(name, reader->error);
}

/* ---- Sections ---- */

/* Makes a section a mapping of its own, shared with no alias, with room for `more` pairs. */
static bool open_section(qs_reader *reader, qs_key key, size_t more)
{
    const qs_tree *old = reader->keys[key];
    bool empty = qs_tree_is_null(old);
    if (!empty && old->kind != QS_MAPPING) {
        return qs_fail_at(reader->error, old,
                          "'%s' must hold lines of 'name: value', indented, with a space after "
                          "the colon",
                          qs_key_names[key]);
    }
    qs_tree *section = qs_arena_allocate(&reader->scratch, 1, sizeof *section);
    *section = qs_tree_scalar(old ? old : &reader->root, NULL);
    section->kind = QS_MAPPING;
    section->count = empty ? 0 : old->count;
    section->items =
        qs_arena_allocate(&reader->scratch, 2 * (section->count + more), sizeof *section);
    if (!empty) {
        memcpy(section->items, old->items, 2 * sizeof *section * section->count);
    }
    reader->keys[key] = section;
    return true;
}

static bool same_parameter(const qs_model *model, const char *a, const char *b)
{
    qs_binding first;
    qs_binding second;
    return qs_binding_find(model, a, &first) && qs_binding_find(model, b, &second) &&
           first.parameter == second.parameter && first.member == second.member;
}

static bool same_name(const qs_reader *reader, qs_key section, const char *a, const char *b)
{
    char folded[2][QS_NAME_SIZE];
    qs_fold_name(a, folded[0]);
    qs_fold_name(b, folded[1]);
    return strcmp(folded[0], folded[1]) == 0 ||
           (section == QS_KEY_PARAMETERS && same_parameter(reader->model, a, b));
}

/* The key of the entry with that name, or NULL. */
static qs_tree *find_entry(const qs_reader *reader, qs_key key, const char *name, bool exactly)
{
    const qs_tree *section = reader->keys[key];
    for (size_t pair = 0; pair < section->count; pair++) {
        qs_tree *entry = qs_tree_key(section, pair);
        if (exactly ? strcmp(entry->text, name) == 0 : same_name(reader, key, entry->text, name)) {
            return entry;
        }
    }
    return NULL;
}

/* ---- Overrides ---- */

static const char *trimmed(qs_arena *arena, const char *text, size_t length)
{
    for (; length > 0 && *text == ' '; length--) {
        text++;
    }
    while (length > 0 && text[length - 1] == ' ') {
        length--;
    }
    return qs_arena_format(arena, "%.*s", (int)length, text);
}

static bool split_override(qs_reader *reader, const char *text, override *out)
{
    const char *equals = strchr(text, '=');
    if (!equals || equals == text) {
        return qs_fail_at(reader->error, &out->name, "expected NAME=VALUE");
    }
    if (!equals[1 + strspn(equals + 1, " \t\n")]) {
        return qs_fail_at(reader->error, &out->name, "the value is missing");
    }
    const char *name = trimmed(&reader->scratch, text, (size_t)(equals - text));
    const char *dot = strchr(name, '.');
    out->section = dot ? find_key(name, (size_t)(dot - name)) : QS_KEY_COUNT;
    if (out->section < QS_KEY_PARAMETERS || out->section > QS_KEY_DEFINE) {
        out->section = QS_KEY_COUNT;
    }
    out->name.text = dot && out->section != QS_KEY_COUNT ? dot + 1 : name;
    return qs_yaml_read(equals + 1, out->name.origin, &reader->scratch, &out->value, reader->error);
}

static bool parse_override(qs_reader *reader, const char *argument, override *out)
{
    qs_origin *origin = qs_arena_allocate(&reader->scratch, 1, sizeof *origin);
    *origin = (qs_origin){.directory = "", .is_argument = true};
    origin->name =
        qs_arena_format(&reader->scratch, "%s '%s'", reader->one_point ? "argument" : "--set",
                        qs_excerpt(argument).text);
    out->name = (qs_tree){.origin = origin, .text = ""};
    qs_buffer text = {0};
    qs_buffer_append(&text, argument, strlen(argument));
    bool fine =
        qs_text_decode(&text, origin, reader->error) && split_override(reader, text.bytes, out);
    qs_buffer_free(&text);
    return fine;
}

static bool fail_for_repeat(const qs_reader *reader, const override *given, const qs_tree *earlier)
{
    return qs_fail_at(reader->error, &given->name, "'%s' is given twice (see %s)",
                      qs_excerpt(given->name.text).text, earlier->origin->name);
}

/* An entry of the spec that is named like a key comes before the key. */
static qs_key key_overridden(const qs_reader *reader, const override *given)
{
    const char *name = given->name.text;
    const qs_tree *parameters = reader->keys[QS_KEY_PARAMETERS];
    bool shadowed = parameters && parameters->kind == QS_MAPPING &&
                    find_entry(reader, QS_KEY_PARAMETERS, name, true);
    return given->section != QS_KEY_COUNT || shadowed ? QS_KEY_COUNT : find_key(name, strlen(name));
}

static qs_key section_overridden(const qs_reader *reader, const override *given)
{
    static const qs_key sections[] = {QS_KEY_PARAMETERS, QS_KEY_TABLES, QS_KEY_DEFINE};
    if (given->section != QS_KEY_COUNT) {
        return given->section;
    }
    for (size_t i = 0; i < 2 * QS_COUNT(sections); i++) {
        qs_key section = sections[i % QS_COUNT(sections)];
        if (find_entry(reader, section, given->name.text, i < QS_COUNT(sections))) {
            return section;
        }
    }
    return strcasecmp(given->name.text, "cost") == 0 ? QS_KEY_DEFINE : QS_KEY_PARAMETERS;
}

static bool names_a_row(const qs_tree *value)
{
    if (value->kind != QS_SCALAR || qs_tree_is_null(value) || strchr(value->text, '\n')) {
        return false;
    }
    const char *dot = strrchr(value->text, '.');
    return !dot || (strcasecmp(dot, ".csv") != 0 && access(value->text, F_OK) != 0);
}

static bool is_in_policy(const qs_reader *reader, const char *name)
{
    const qs_tree *policy = reader->keys[QS_KEY_POLICY];
    size_t count = !policy ? 0 : policy->kind == QS_LIST ? policy->count : 1;
    for (size_t i = 0; i < count; i++) {
        const qs_tree *item = policy->kind == QS_LIST ? &policy->items[i] : policy;
        if (item->kind == QS_SCALAR && same_name(reader, QS_KEY_PARAMETERS, item->text, name)) {
            return true;
        }
    }
    return false;
}

/* A policy axis that is set to one number or label stays an axis, of that one value. */
static bool pins_policy_axis(const qs_reader *reader, const override *given)
{
    if (reader->one_point || given->value.kind != QS_SCALAR || qs_tree_is_null(&given->value) ||
        !is_in_policy(reader, given->name.text)) {
        return false;
    }
    qs_program program = {0};
    qs_node_id node;
    qs_error ignored;
    bool number = qs_parse_expression((qs_scope){&program}, given->value.text, &node, &ignored);
    qs_program_free(&program);
    qs_binding binding;
    return number || (qs_binding_find(reader->model, given->name.text, &binding) &&
                      qs_takes_labels(&reader->model->parameters[binding.parameter]));
}

/* The value `null` removes an entry. */
static bool override_entry(qs_reader *reader, override *given)
{
    qs_key key = section_overridden(reader, given);
    qs_tree *section = reader->keys[key];
    qs_tree *entry = find_entry(reader, key, given->name.text, true);
    entry = entry ? entry : find_entry(reader, key, given->name.text, false);
    if (entry && entry->origin->is_argument && entry->line == 0) {
        return fail_for_repeat(reader, given, entry);
    }
    if (qs_tree_is_null(&given->value)) {
        if (!entry) {
            return qs_fail_at(reader->error, &given->name, "the spec has no such entry to remove");
        }
        section->count--;
        memmove(entry, entry + 2,
                (size_t)(qs_tree_key(section, section->count) - entry) * sizeof *entry);
        return true;
    }
    const char *name = entry ? entry->text : given->name.text;
    if (entry && key == QS_KEY_TABLES && names_a_row(&given->value)) {
        reader->picks[reader->pick_count++] = (qs_row_pick){name, given->value};
        entry[0] = qs_tree_scalar(&given->name, name);
        return true;
    }
    entry = entry ? entry : qs_tree_key(section, section->count++);
    entry[0] = qs_tree_scalar(&given->name, name);
    entry[1] = given->value;
    if (key == QS_KEY_PARAMETERS && pins_policy_axis(reader, given)) {
        given->value.quoted = true;
        entry[1] =
            (qs_tree){given->value.origin, .items = &given->value, .count = 1, .kind = QS_LIST};
    }
    return true;
}

/* Whole keys go first, since the names of entries depend on the model. */
static bool override_keys(qs_reader *reader, qs_overrides texts, override *entries, size_t *count)
{
    const override *given_key[QS_KEY_COUNT] = {0};
    for (size_t i = 0; i < texts.count; i++) {
        override *given = qs_arena_allocate(&reader->scratch, 1, sizeof *given);
        if (!parse_override(reader, texts.items[i], given)) {
            return false;
        }
        qs_key key = key_overridden(reader, given);
        if (key == QS_KEY_COUNT) {
            entries[(*count)++] = *given;
        } else if (given_key[key]) {
            return fail_for_repeat(reader, given, &given_key[key]->name);
        } else {
            given_key[key] = given;
            reader->keys[key] = qs_tree_is_null(&given->value) ? NULL : &given->value;
        }
    }
    return true;
}

bool qs_read_document(qs_reader *reader, qs_overrides overrides)
{
    if (qs_tree_is_null(&reader->root)) {
        return qs_fail_at(reader->error, &reader->root,
                          "the spec is empty; it needs 'model' and 'parameters'");
    }
    override *entries = qs_arena_allocate(&reader->scratch, overrides.count, sizeof *entries);
    size_t count = 0;
    if (!qs_tree_fields(&reader->root, "the spec", qs_key_names, QS_KEY_COUNT, reader->keys,
                        reader->error) ||
        !override_keys(reader, overrides, entries, &count) || !find_model(reader)) {
        return false;
    }
    for (qs_key key = QS_KEY_PARAMETERS; key <= QS_KEY_DEFINE; key++) {
        if (!open_section(reader, key, count)) {
            return false;
        }
    }
    reader->picks = qs_arena_allocate(&reader->scratch, count, sizeof *reader->picks);
    for (size_t i = 0; i < count; i++) {
        if (!override_entry(reader, &entries[i])) {
            return false;
        }
    }
    return true;
}

/* ---- Back to text ---- */

void qs_write_document(qs_reader *reader)
{
    qs_tree pairs[2 * QS_KEY_COUNT];
    qs_tree root = {.items = pairs, .kind = QS_MAPPING};
    for (qs_key key = 0; key < QS_KEY_COUNT; key++) {
        const qs_tree *value = reader->keys[key];
        bool empty = qs_tree_is_null(value) || (value->kind == QS_MAPPING && value->count == 0);
        if (!empty || key == QS_KEY_PARAMETERS) {
            *qs_tree_key(&root, root.count) = (qs_tree){.text = qs_key_names[key]};
            *qs_tree_value(&root, root.count++) = *value;
        }
    }
    qs_buffer text = {0};
    qs_yaml_write(&root, &text);
    char *kept = qs_arena_allocate(&reader->sweep->arena, text.length + 1, 1);
    reader->sweep->text = memcpy(kept, text.bytes, text.length);
    qs_buffer_free(&text);
}
