/* The speed of each level, given or by default, and the power that it draws. */
#include "solvers/models/fb/fb.h"

enum { MEMO_BITS = 10 };

/* A grid has few distinct speeds, and pow costs ten times the rest of a point. */
typedef struct {
    double base, exponent, power;
} memo;

static double remembered_pow(memo *table, double base, double exponent)
{
    if (exponent == 0) {
        return 1; /* an unused entry would say 0 */
    }
    uint64_t bits;
    memcpy(&bits, &base, sizeof bits);
    memo *entry = &table[(bits * 0x9e3779b97f4a7c15U) >> (64 - MEMO_BITS)];
    if (entry->base != base || entry->exponent != exponent) {
        *entry = (memo){base, exponent, qs_scalar_pow(base, exponent)};
    }
    return entry->power;
}

static qs_fb_column given_column(qs_column column)
{
    return (qs_fb_column){column.values, column.uniform ? 0 : SIZE_MAX};
}

static size_t stored_count(const qs_batch *batch, size_t mask)
{
    return mask ? qs_padded(batch->count) : QS_LANES;
}

static qs_fb_column speed_at(const qs_batch *batch, size_t n, size_t levels, double *room)
{
    qs_fb_column idle = given_column(batch->inputs[S0].columns[0]);
    qs_fb_column top = given_column(batch->inputs[S_MAX].columns[0]);
    if (n == 0 || n == levels) {
        return n == 0 ? idle : top;
    }
    if (qs_member(batch, SPEEDS, n)) {
        return given_column(batch->inputs[SPEEDS].columns[n - 1]);
    }
    size_t mask = idle.mask | top.mask;
    for (size_t i = 0, count = stored_count(batch, mask); i < count; i += QS_LANES) {
        qs_vec low = qs_fb_load(idle, i);
        qs_store(room + i, low + (qs_fb_load(top, i) - low) * ((double)n / (double)levels));
    }
    return (qs_fb_column){room, mask};
}

static qs_fb_column draw_at(const qs_batch *batch, qs_fb_column speed, memo *table, double *room)
{
    qs_fb_column exponent = given_column(batch->inputs[POWER_EXPONENT].columns[0]);
    size_t mask = speed.mask | exponent.mask;
    size_t count = stored_count(batch, mask);
    double alpha = exponent.values[0];
    if (exponent.mask || (alpha != 2 && alpha != 3)) {
        for (size_t i = 0; i < count; i++) {
            room[i] = remembered_pow(table, speed.values[i & speed.mask], exponent.values[i]);
        }
    } else {
        for (size_t i = 0; i < count; i += QS_LANES) {
            qs_vec base = qs_load(speed.values + i);
            qs_store(room + i, alpha == 2 ? base * base : base * base * base);
        }
    }
    return (qs_fb_column){room, mask};
}

const qs_fb_gear *QS_ON_PATH(qs_fb_gears)(const qs_batch *batch, size_t levels,
                                          qs_workspace *workspace)
{
    size_t points = qs_padded(batch->count);
    double *room = qs_workspace_area(
        workspace, SPEED_AREA, (levels + 1) * (2 * points * sizeof *room + sizeof(qs_fb_gear)));
    memo *table = qs_workspace_area(workspace, POWER_AREA, sizeof(memo) << MEMO_BITS);
    if (!room || !table) {
        return NULL;
    }
    qs_fb_gear *gears = (qs_fb_gear *)(room + (levels + 1) * 2 * points);
    for (size_t n = 0; n <= levels; n++, room += 2 * points) {
        qs_fb_column speed = speed_at(batch, n, levels, room);
        gears[n] = (qs_fb_gear){
            speed, batch->metrics[POWER] ? draw_at(batch, speed, table, room + points) : speed};
    }
    return gears;
}
