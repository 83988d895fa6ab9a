#include "cli/point.h"

#include <string.h>

#include "engine/load.h"

bool qs_point_read(const qs_words *operands, qs_point *point, qs_error *error)
{
    qs_sweep *sweep = qs_sweep_from_point(
        operands->items[0], (qs_overrides){operands->items + 1, operands->count - 1}, error);
    if (!sweep) {
        return false;
    }
    qs_nodes targets = {0};
    for (size_t i = 0; i < sweep->setting_count; i++) {
        qs_nodes_append(&targets, sweep->settings[i].node);
    }
    for (size_t i = 0; i < sweep->output_count; i++) {
        qs_nodes_append(&targets, sweep->outputs[i].node);
    }
    qs_job *job = qs_job_create(sweep);
    qs_evaluator *evaluator = qs_evaluator_create(job, &(qs_evaluator_setup){&targets, true});
    qs_nodes_free(&targets);
    evaluator->frame.count = 1;
    qs_load_one(&evaluator->frame, &evaluator->leaves, &job->grid, job->grid.all, 0);
    *point = (qs_point){sweep, job, evaluator};
    return true;
}

void qs_point_free(qs_point *point)
{
    qs_evaluator_free(point->evaluator);
    qs_job_free(point->job);
    qs_sweep_free(point->sweep);
}

bool qs_point_check_field(const qs_point *point, const char *name, qs_error *error)
{
    bool taken = false;
    for (size_t i = 0; i < point->sweep->setting_count; i++) {
        taken |= strcmp(point->sweep->settings[i].name, name) == 0;
    }
    for (size_t i = 0; i < point->sweep->output_count; i++) {
        taken |= strcmp(point->sweep->outputs[i].name, name) == 0;
    }
    return !taken || qs_fail(error, QS_BAD_INPUT,
                             "this command prints its own '%s'; choose another name", name);
}

/* A label is fixed, or is the one value of an axis or of a table's column. */
static const char *label_of(const qs_sweep *sweep, const qs_setting *setting)
{
    const qs_node *node = &sweep->program.nodes[setting->node];
    const qs_axis *axis = node->op == QS_OP_AXIS ? &sweep->axes[node->index] : NULL;
    for (size_t c = 0; axis && c <= axis->column_count; c++) {
        const qs_coordinate *coordinate = c ? &axis->columns[c - 1] : &axis->coordinate;
        if (coordinate->values == node->values && coordinate->labels) {
            return coordinate->labels[0];
        }
    }
    return setting->label;
}

void qs_point_print_settings(const qs_point *point, qs_fields *fields)
{
    for (size_t i = 0; i < point->sweep->setting_count; i++) {
        const qs_setting *setting = &point->sweep->settings[i];
        const char *label = label_of(point->sweep, setting);
        if (label) {
            qs_field_text(fields, setting->name, label);
        } else {
            qs_field_number(fields, setting->name,
                            qs_frame_values(&point->evaluator->frame, setting->node)[0]);
        }
    }
}
