#include "spec/sweep.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "spec/input/text_file.h"
#include "spec/reader.h"

typedef enum { FROM_FILE, FROM_TEXT, FROM_MODEL } source_kind;

typedef struct {
    source_kind kind;
    const char *name, *text;
    qs_overrides overrides;
    bool one_point;
} request;

/* A misspelt name shows both as unused and as missing; the first makes the better message. */
static bool (*const stages[])(qs_reader *) = {
    qs_declare_parameters,   qs_read_tables,
    qs_declare_defaults,     qs_declare_outputs,
    qs_read_chain,           qs_bind_parameters,
    qs_list_outputs,         qs_read_goals,
    qs_check_names_are_used, qs_check_required_parameters,
    qs_list_settings,        qs_check_grid,
    qs_check_result_names,
};

static bool read_root(qs_reader *reader, const request *asked)
{
    qs_origin *own = qs_arena_allocate(&reader->scratch, 1, sizeof *own);
    *own = (qs_origin){.name = asked->name, .is_argument = asked->kind == FROM_MODEL};
    const qs_origin *origin = own;
    qs_buffer text = {0};
    bool fine;
    if (asked->kind == FROM_FILE) {
        origin = qs_origin_of_path(asked->name, &reader->scratch);
        fine = qs_text_read(origin, NULL, &text, reader->error);
    } else if (asked->kind == FROM_TEXT) {
        qs_buffer_append(&text, asked->text, strlen(asked->text));
        fine = qs_text_decode(&text, origin, reader->error);
    } else {
        const qs_model *model = qs_model_find(asked->name);
        qs_tree name = {.origin = &(qs_origin){.name = "the first argument"}, .text = asked->name};
        fine = model || qs_fail_for_model(&name, reader->error);
        qs_buffer_print(&text, "model: %s", model ? model->name : "");
    }
    fine = fine && qs_yaml_read(text.bytes, origin, &reader->scratch, &reader->root, reader->error);
    qs_buffer_free(&text);
    return fine;
}

static bool read_sweep(qs_reader *reader, const request *asked)
{
    if (!read_root(reader, asked) || !qs_read_document(reader, asked->overrides)) {
        return false;
    }
    for (size_t i = 0; i < QS_COUNT(stages); i++) {
        if (!stages[i](reader)) {
            return false;
        }
    }
    qs_write_document(reader);
    qs_write_fingerprint(reader->sweep);
    return true;
}

static void free_reader(qs_reader *reader)
{
    free(reader->symbols);
    free(reader->size_tables);
    free(reader->slots);
    qs_name_index_free(&reader->by_name);
    qs_name_index_free(&reader->by_folded_name);
    qs_name_index_free(&reader->sizes_by_text);
    qs_arena_free(&reader->scratch);
}

/* The thread reads in the C locale, whatever the process has set. */
static qs_sweep *fulfil(request asked, qs_error *error)
{
    locale_t plain = qs_or_exit(newlocale(LC_ALL_MASK, "C", (locale_t)0));
    locale_t before = uselocale(plain);
    qs_sweep *sweep = qs_allocate(1, sizeof *sweep);
    qs_reader reader = {.sweep = sweep, .one_point = asked.one_point, .error = error};
    sweep->source = qs_keep(&reader, asked.name);
    if (!read_sweep(&reader, &asked)) {
        qs_sweep_free(sweep);
        sweep = NULL;
    }
    free_reader(&reader);
    uselocale(before);
    freelocale(plain);
    return sweep;
}

qs_sweep *qs_sweep_from_file(const char *path, qs_overrides overrides, qs_error *error)
{
    return fulfil((request){FROM_FILE, path, .overrides = overrides}, error);
}

qs_sweep *qs_sweep_from_text(const char *text, const char *source, qs_error *error)
{
    return fulfil((request){FROM_TEXT, source, text}, error);
}

qs_sweep *qs_sweep_from_point(const char *model_or_path, qs_overrides arguments, qs_error *error)
{
    bool is_file = !qs_model_find(model_or_path) &&
                   (strpbrk(model_or_path, "./") || access(model_or_path, F_OK) == 0);
    return fulfil((request){is_file ? FROM_FILE : FROM_MODEL, model_or_path, .overrides = arguments,
                            .one_point = true},
                  error);
}

void qs_sweep_free(qs_sweep *sweep)
{
    if (sweep) {
        qs_program_free(&sweep->program);
        qs_arena_free(&sweep->arena);
        free(sweep);
    }
}
