#include "store/layout.h"

#include <hdf5_hl.h>

#include "base/buffer.h"
#include "store/h5.h"

/* ---- Coordinates ---- */

static hid_t write_coordinate(qs_h5 *h5, const qs_coordinate *coordinate, hsize_t length)
{
    hid_t text = qs_h5_text_type();
    hid_t in_memory = coordinate->labels ? text : H5T_NATIVE_DOUBLE;
    hid_t in_file = coordinate->whole && !coordinate->labels ? H5T_NATIVE_INT64 : in_memory;
    const void *values = coordinate->labels ? (const void *)coordinate->labels : coordinate->values;
    hid_t dataset = qs_h5_dataset(h5, coordinate->name, in_file, 1, &length, false);
    qs_h5_check(h5, H5Dwrite(dataset, in_memory, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    qs_h5_set_text(h5, dataset, "long_name",
                   coordinate->meaning ? coordinate->meaning : coordinate->name);
    H5Tclose(text);
    return dataset;
}

/* Returns the axis as a dimension scale, which readers need on every axis of every variable. */
static hid_t write_axis(qs_h5 *h5, const qs_axis *axis)
{
    hid_t scale = write_coordinate(h5, &axis->coordinate, axis->length);
    qs_h5_check(h5, H5DSset_scale(scale, axis->coordinate.name));
    if (axis->is_log) {
        qs_h5_set_text(h5, scale, "scale", "log");
    }
    for (size_t c = 0; c < axis->column_count; c++) {
        hid_t column = write_coordinate(h5, &axis->columns[c], axis->length);
        qs_h5_check(h5, H5DSattach_scale(column, scale, 0));
        qs_h5_release(column);
    }
    return scale;
}

/* ---- Attributes ---- */

static void add_item(qs_buffer *list, const char *separator, const char *item)
{
    qs_buffer_print(list, "%s%s", list->length ? separator : "", item);
}

/* Sets the attribute, and empties the list. */
static void set_list(qs_h5 *h5, const char *name, qs_buffer *list)
{
    qs_h5_set_text(h5, h5->file, name, list->bytes ? list->bytes : "");
    qs_buffer_free(list);
}

static void set_axes(qs_h5 *h5, const qs_job *job, const char *name, qs_axis_set set)
{
    qs_buffer list = {0};
    qs_grid_print_axes(&job->grid, job->sweep, set, &list);
    set_list(h5, name, &list);
}

static void set_names(qs_h5 *h5, const qs_job *job)
{
    const qs_sweep *sweep = job->sweep;
    set_axes(h5, job, "scenario_axes", job->grid.scenario);
    set_axes(h5, job, "policy_axes", job->grid.policy);
    set_axes(h5, job, "solver_axes", job->grid.solver);
    qs_buffer list = {0};
    for (size_t i = 0; i < sweep->output_count; i++) {
        add_item(&list, " ", sweep->outputs[i].name);
    }
    set_list(h5, "outputs", &list);
    for (size_t i = 0; i < sweep->frontier_count; i++) {
        add_item(&list, " ", sweep->outputs[sweep->frontier[i]].name);
    }
    set_list(h5, "frontier_outputs", &list);
    if (sweep->has_policy) {
        qs_h5_set_text(h5, h5->file, "minimize", sweep->objective_text);
        for (size_t i = 0; i < sweep->condition_count; i++) {
            add_item(&list, "\n", sweep->conditions[i].text);
        }
        set_list(h5, "subject_to", &list);
    }
    for (size_t a = 0; a < sweep->axis_count; a++) {
        for (size_t c = 0; c < sweep->axes[a].column_count; c++) {
            add_item(&list, " ", sweep->axes[a].columns[c].name);
        }
    }
    if (list.length > 0) {
        set_list(h5, "coordinates", &list);
    }
}

static void set_fixed_parameters(qs_h5 *h5, const qs_sweep *sweep)
{
    qs_buffer list = {0};
    for (size_t i = 0; i < sweep->setting_count; i++) {
        const qs_setting *setting = &sweep->settings[i];
        const qs_node *node = &sweep->program.nodes[setting->node];
        if (node->op != QS_OP_CONSTANT) {
            continue;
        }
        add_item(&list, " ", setting->name);
        if (setting->label) {
            qs_h5_set_text(h5, h5->file, setting->name, setting->label);
        } else if (setting->of_model && fabs(node->constant) < 0x1p62 &&
                   sweep->model->parameters[setting->binding.parameter].kind == QS_INTEGER) {
            qs_h5_set_integer(h5, h5->file, setting->name, (int64_t)node->constant);
        } else {
            qs_h5_set_real(h5, h5->file, setting->name, node->constant);
        }
    }
    set_list(h5, "fixed_parameters", &list);
}

static void write_attributes(qs_h5 *h5, const qs_job *job)
{
    const qs_sweep *sweep = job->sweep;
    qs_h5_set_text(h5, h5->file, "format", "qsweep");
    qs_h5_set_integer(h5, h5->file, "format_version", QS_FORMAT_VERSION);
    qs_h5_set_integer(h5, h5->file, "complete", 0);
    qs_h5_set_text(h5, h5->file, "model", sweep->model->name);
    qs_h5_set_integer(h5, h5->file, "model_version", sweep->model->version);
    qs_h5_set_text(h5, h5->file, "spec", sweep->text);
    qs_h5_set_text(h5, h5->file, "fingerprint", sweep->fingerprint);
    set_names(h5, job);
    set_fixed_parameters(h5, sweep);
}

/* ---- Arrays ---- */

static uint64_t place_array(qs_h5 *h5, const qs_job *job, const qs_variable *variable,
                            const hid_t *scales, bool allocate)
{
    size_t axes[QS_MAX_AXES];
    hsize_t lengths[QS_MAX_AXES];
    size_t rank = qs_grid_axes(&job->grid, variable->axes, axes);
    for (size_t i = 0; i < rank; i++) {
        lengths[i] = job->grid.length[axes[i]];
    }
    hid_t dataset =
        qs_h5_dataset(h5, variable->name, qs_h5_type(variable->type), rank, lengths, allocate);
    qs_h5_describe(h5, dataset, &job->catalog, variable);
    for (size_t i = 0; i < rank && !h5->failed; i++) {
        qs_h5_check(h5, H5DSattach_scale(dataset, scales[axes[i]], (unsigned)i));
    }
    haddr_t offset = H5Dget_offset(dataset);
    qs_h5_check(h5, allocate && offset == HADDR_UNDEF ? -1 : 0);
    qs_h5_release(dataset);
    return offset;
}

/* Without `offsets` the arrays get no place. */
static void lay_out(qs_h5 *h5, const qs_job *job, uint64_t *offsets)
{
    write_attributes(h5, job);
    hid_t scales[QS_MAX_AXES];
    for (size_t i = 0; i < job->grid.axis_count; i++) {
        scales[job->grid.order[i]] = write_axis(h5, &job->sweep->axes[job->grid.order[i]]);
    }
    for (size_t v = 0; v < job->catalog.array_count; v++) {
        uint64_t offset = place_array(h5, job, &job->catalog.variables[v], scales, offsets != NULL);
        if (offsets) {
            offsets[v] = offset;
        }
    }
    for (size_t a = 0; a < job->grid.axis_count; a++) {
        qs_h5_release(scales[a]);
    }
}

bool qs_layout_write(const qs_job *job, const char *path, uint64_t *offsets, qs_error *error)
{
    qs_h5 h5 = qs_h5_create(path);
    lay_out(&h5, job, offsets);
    return qs_h5_close(&h5, path, error);
}

/* ---- Sizes ---- */

uint64_t qs_layout_array_bytes(const qs_job *job, size_t variable)
{
    const qs_variable *array = &job->catalog.variables[variable];
    return qs_grid_size(&job->grid, array->axes) * qs_type_size(array->type);
}

double qs_layout_all_array_bytes(const qs_job *job)
{
    double bytes = 0;
    for (size_t v = 0; v < job->catalog.array_count; v++) {
        bytes += (double)qs_layout_array_bytes(job, v);
    }
    return bytes;
}

double qs_layout_file_bytes(const qs_job *job, double frontier_points)
{
    enum { SUMMARY_BYTES = 5000, DATASET_HEADER_BYTES = 500 }; /* of what finishing adds */
    qs_h5 h5 = qs_h5_create(NULL);
    lay_out(&h5, job, NULL);
    H5Fflush(h5.file, H5F_SCOPE_LOCAL);
    double bytes = fmax(0, (double)H5Fget_file_image(h5.file, NULL, 0)) + SUMMARY_BYTES;
    qs_h5_close(&h5, "", &(qs_error){0});
    for (size_t v = job->catalog.array_count; v < job->catalog.count; v++) {
        bytes += DATASET_HEADER_BYTES +
                 frontier_points * (double)qs_type_size(job->catalog.variables[v].type);
    }
    return bytes + qs_layout_all_array_bytes(job);
}
