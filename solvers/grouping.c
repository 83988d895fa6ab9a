#include "solvers/grouping.h"

#include <string.h>

/* One group at a time, as a batch of its own. */
typedef struct {
    qs_batch batch;
    qs_column *columns;
    double *values; /* room for each column that varies */
    size_t *points; /* where its points are in the whole batch */
    size_t *waiting, waiting_count;
} group;

static void *take(char **memory, size_t count, size_t size)
{
    void *taken = *memory;
    *memory += count * size;
    return taken;
}

static bool varies(const qs_column *column)
{
    return column->values && !column->uniform;
}

static bool lay_out(group *part, const qs_grouping *grouping, const qs_batch *whole,
                    qs_workspace *workspace)
{
    size_t columns = 0;
    size_t varying = 0;
    for (size_t p = 0; p < grouping->parameter_count; p++) {
        for (size_t c = 0; c < whole->inputs[p].count; c++, columns++) {
            varying += varies(&whole->inputs[p].columns[c]);
        }
    }
    size_t room = qs_padded(whole->count);
    size_t bytes = room * ((varying + grouping->metric_count + 1) * sizeof(double)) +
                   2 * room * sizeof(size_t) + grouping->parameter_count * sizeof(qs_input) +
                   columns * sizeof(qs_column) + grouping->metric_count * sizeof(double *);
    char *memory = qs_workspace_area(workspace, QS_WORKSPACE_AREAS - 1, bytes);
    if (!memory) {
        return false;
    }
    part->values = take(&memory, varying * room, sizeof(double));
    double *status = take(&memory, room, sizeof(double));
    double *results = take(&memory, grouping->metric_count * room, sizeof(double));
    part->points = take(&memory, room, sizeof(size_t));
    part->waiting = take(&memory, room, sizeof(size_t));
    part->columns = take(&memory, columns, sizeof(qs_column));
    qs_input *inputs = take(&memory, grouping->parameter_count, sizeof(qs_input));
    double **metrics = take(&memory, grouping->metric_count, sizeof(double *));
    for (size_t p = 0, next = 0; p < grouping->parameter_count; next += inputs[p++].count) {
        inputs[p] = (qs_input){part->columns + next, whole->inputs[p].count};
    }
    for (size_t m = 0; m < grouping->metric_count; m++) {
        metrics[m] = whole->metrics[m] ? results + m * room : NULL;
    }
    part->batch = (qs_batch){0, inputs, whole->structure, metrics, status};
    return true;
}

/* Takes the first waiting point, and those that agree with it. */
static void choose_points(group *part, const double *key, const double *other_key)
{
    size_t leader = part->waiting[0];
    size_t chosen = 0;
    size_t left = 0;
    for (size_t i = 0; i < part->waiting_count; i++) {
        size_t point = part->waiting[i];
        if (key[point] == key[leader] && other_key[point] == other_key[leader]) {
            part->points[chosen++] = point;
        } else {
            part->waiting[left++] = point;
        }
    }
    part->waiting_count = left;
    part->batch.count = chosen;
    for (; chosen % QS_BLOCK; chosen++) {
        part->points[chosen] = part->points[chosen - 1];
    }
}

static void gather(group *part, const qs_grouping *grouping, const qs_batch *whole)
{
    size_t room = qs_padded(part->batch.count);
    qs_column *column = part->columns;
    double *values = part->values;
    for (size_t p = 0; p < grouping->parameter_count; p++) {
        for (size_t c = 0; c < whole->inputs[p].count; c++, column++) {
            *column = whole->inputs[p].columns[c];
            if (varies(column)) {
                for (size_t i = 0; i < room; i++) {
                    values[i] = column->values[part->points[i]];
                }
                *column =
                    (qs_column){values, !memcmp(values, values + 1, (room - 1) * sizeof *values)};
                values += room;
            }
        }
    }
}

static void scatter(const group *part, const double *from, double *to)
{
    for (size_t i = 0; to && i < part->batch.count; i++) {
        to[part->points[i]] = from[i];
    }
}

void qs_solve_in_groups(const qs_grouping *grouping, const qs_batch *batch, qs_workspace *workspace)
{
    const size_t *keys = grouping->keys;
    if (qs_is_uniform(batch, keys[0]) && qs_is_uniform(batch, keys[1])) {
        grouping->solve(batch, workspace);
        return;
    }
    group part;
    if (!lay_out(&part, grouping, batch, workspace)) {
        qs_fail_batch(batch);
        return;
    }
    part.waiting_count = batch->count;
    for (size_t i = 0; i < part.waiting_count; i++) {
        part.waiting[i] = i;
    }
    while (part.waiting_count > 0) {
        choose_points(&part, qs_values(batch, keys[0]), qs_values(batch, keys[1]));
        gather(&part, grouping, batch);
        grouping->solve(&part.batch, workspace);
        scatter(&part, part.batch.status, batch->status);
        for (size_t m = 0; m < grouping->metric_count; m++) {
            scatter(&part, part.batch.metrics[m], batch->metrics[m]);
        }
    }
}

void qs_fail_batch(const qs_batch *batch)
{
    for (size_t i = 0; i < batch->count; i++) {
        batch->status[i] = QS_FAILED;
    }
}
