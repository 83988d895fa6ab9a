#include "engine/piece.h"

#include "engine/frontier.h"
#include "engine/rows.h"

size_t qs_piece_open(qs_buffer *pieces, uint64_t first_group, bool is_part)
{
    size_t start = pieces->length;
    qs_buffer_append(pieces, &(qs_piece){.groups = {first_group}, .is_part = is_part},
                     sizeof(qs_piece));
    return start;
}

void qs_piece_close(qs_buffer *pieces, size_t start, uint64_t end_group)
{
    qs_piece *piece = (qs_piece *)(pieces->bytes + start);
    piece->size = pieces->length - start;
    piece->groups.end = end_group;
}

static size_t row_bytes(const qs_job *job, qs_pass pass, const qs_piece *piece)
{
    return piece->is_part ? qs_job_pass(job, pass).rows * qs_row_size(job, pass) : 0;
}

static size_t frontiers_per_group(const qs_job *job, qs_pass pass)
{
    return pass == QS_GRID_PASS ? qs_frontiers_per_group(job) : 0;
}

const void *qs_piece_rows(const qs_piece *piece)
{
    return piece + 1;
}

const uint64_t *qs_piece_frontiers(const qs_job *job, qs_pass pass, const qs_piece *piece)
{
    return (const uint64_t *)(piece + 1) + row_bytes(job, pass, piece) / sizeof(uint64_t);
}

const uint64_t *qs_piece_next_frontier(const uint64_t *frontier)
{
    return frontier + 1 + *frontier * (sizeof(qs_pareto_point) / sizeof *frontier);
}

/* ---- Checking ---- */

static bool points_are_sound(const qs_job *job, const qs_pareto_point *points, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!(points[i].policy >= 0 && points[i].policy < (double)job->grid.policies) ||
            isunordered(points[i].at[0], points[i].at[1]) || isnan(points[i].at[2])) {
            return false;
        }
    }
    return true;
}

/* Values that end up in integer variables must fit them. */
static bool rows_are_sound(const qs_job *job, qs_pass pass, const qs_piece *piece)
{
    qs_span variables = job->catalog.best[pass];
    size_t size = qs_row_size(job, pass);
    for (size_t offset = 0; offset < row_bytes(job, pass, piece); offset += size) {
        const qs_row *row = (const qs_row *)((const char *)qs_piece_rows(piece) + offset);
        for (size_t v = variables.first; v < variables.end; v++) {
            const qs_variable *variable = &job->catalog.variables[v];
            double value = row->values[v - variables.first];
            bool absent = isnan(value) &&
                          (variable->type == QS_INT32 || (variable->content == QS_HOLDS_STATUS &&
                                                          isnan(row->standing.objective)));
            double most = variable->type == QS_INT8 ? INT8_MAX : INT32_MAX;
            if (variable->type != QS_FLOAT64 && !absent && !(value >= 0 && value <= most)) {
                return false;
            }
        }
    }
    return true;
}

bool qs_piece_is_sound(const qs_job *job, qs_pass pass, const void *bytes, size_t available)
{
    const qs_piece *piece = bytes;
    qs_pass_shape shape = qs_job_pass(job, pass);
    if (available < sizeof *piece || piece->size > available || piece->size % sizeof(uint64_t) ||
        piece->groups.first >= piece->groups.end ||
        piece->groups.end > shape.items / shape.group_items ||
        (piece->is_part && piece->groups.end != piece->groups.first + 1) ||
        piece->size < sizeof *piece + row_bytes(job, pass, piece)) {
        return false;
    }
    const uint64_t *end = (const uint64_t *)bytes + piece->size / sizeof *end;
    const uint64_t *frontier = qs_piece_frontiers(job, pass, piece);
    uint64_t count = (piece->groups.end - piece->groups.first) * frontiers_per_group(job, pass);
    for (uint64_t i = 0; i < count; i++, frontier = qs_piece_next_frontier(frontier)) {
        if (frontier == end ||
            *frontier > (size_t)(end - frontier - 1) * sizeof *end / sizeof(qs_pareto_point) ||
            !points_are_sound(job, (const qs_pareto_point *)(frontier + 1), *frontier)) {
            return false;
        }
    }
    return frontier == end && rows_are_sound(job, pass, piece);
}

/* ---- Merging ---- */

bool qs_piece_merge(const qs_job *job, qs_pass pass, qs_buffer *into, const qs_piece *other,
                    qs_error *error)
{
    qs_piece *own = (qs_piece *)into->bytes;
    qs_rows_merge(qs_row_size(job, pass), qs_job_pass(job, pass).rows, own + 1,
                  qs_piece_rows(other));
    if (frontiers_per_group(job, pass) == 0) {
        return true;
    }
    qs_buffer merged = {0};
    qs_buffer_append(&merged, own, sizeof *own + row_bytes(job, pass, own));
    const uint64_t *frontiers[] = {qs_piece_frontiers(job, pass, own),
                                   qs_piece_frontiers(job, pass, other)};
    qs_pareto set = qs_pareto_create(job->sweep->frontier_count, 0);
    bool fits = true;
    for (size_t i = 0; fits && i < frontiers_per_group(job, pass); i++) {
        qs_pareto_clear(&set);
        for (size_t side = 0; side < QS_COUNT(frontiers); side++) {
            qs_pareto_merge(&set, (const qs_pareto_point *)(frontiers[side] + 1), *frontiers[side]);
            frontiers[side] = qs_piece_next_frontier(frontiers[side]);
        }
        fits = qs_frontier_encode(job, &set, &merged, error);
    }
    qs_pareto_free(&set);
    qs_piece_close(&merged, 0, other->groups.end);
    qs_buffer_free(into);
    *into = merged;
    return fits;
}
