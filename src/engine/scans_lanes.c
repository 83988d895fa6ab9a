#include "engine/scans.h"

#include "solvers/lanes.h"

static size_t count_equal(size_t count, const double *values, double wanted)
{
    qs_mask lanes = {0};
    size_t i = 0;
    for (; i + QS_LANES <= count; i += QS_LANES) {
        lanes -= qs_load(values + i) == wanted;
    }
    size_t equal = 0;
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        equal += (size_t)lanes[lane];
    }
    for (; i < count; i++) {
        equal += values[i] == wanted;
    }
    return equal;
}

static size_t find(size_t count, const double *values, double wanted)
{
    size_t i = 0;
    while (i + QS_LANES <= count && !qs_any(qs_load(values + i) == wanted)) {
        i += QS_LANES;
    }
    while (i < count && values[i] != wanted) {
        i++;
    }
    return i;
}

enum { WAYS = 4 }; /* running minima, so that none waits for the last */

/* It starts with the last values, so that the loop need not reach them. */
static double least_of_many(size_t count, const double *values)
{
    qs_vec lows[WAYS];
    for (size_t way = 0; way < WAYS; way++) {
        lows[way] = qs_min(qs_load(values + count - (way + 1) * QS_LANES), qs_splat(INFINITY));
    }
    for (size_t i = 0; i + WAYS * QS_LANES < count; i += WAYS * QS_LANES) {
        for (size_t way = 0; way < WAYS; way++) {
            lows[way] = qs_min(qs_load(values + i + way * QS_LANES), lows[way]);
        }
    }
    qs_vec low = qs_min(qs_min(lows[0], lows[1]), qs_min(lows[2], lows[3]));
    double lowest = low[0];
    for (size_t lane = 1; lane < QS_LANES; lane++) {
        lowest = low[lane] < lowest ? low[lane] : lowest;
    }
    return lowest;
}

static double least_of_few(size_t count, const double *values)
{
    double lowest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        lowest = values[i] < lowest ? values[i] : lowest;
    }
    return lowest;
}

static double least(size_t count, const double *values)
{
    double lowest =
        count < WAYS * QS_LANES ? least_of_few(count, values) : least_of_many(count, values);
    return lowest < INFINITY || find(count, values, INFINITY) < count ? lowest : NAN;
}

static void keep_where(size_t count, const double *values, const double *gate, double wanted,
                       double *out)
{
    size_t i = 0;
    for (; i + QS_LANES <= count; i += QS_LANES) {
        qs_vec value = qs_load(values + i);
        qs_mask lost = gate ? qs_is_nan(value) | (qs_load(gate + i) != wanted) : qs_is_nan(value);
        qs_store(out + i, qs_select(lost, qs_splat(NAN), value));
    }
    for (; i < count; i++) {
        out[i] = isnan(values[i]) || (gate && gate[i] != wanted) ? NAN : values[i];
    }
}

static bool has_infinity(size_t count, const double *values)
{
    qs_mask lanes = {0};
    size_t i = 0;

#pragma GCC unroll 4
    for (; i + QS_LANES <= count; i += QS_LANES) {
        lanes |= qs_abs(qs_load(values + i)) > QS_HUGE;
    }
    bool found = qs_any(lanes);
    for (; i < count; i++) {
        found |= isinf(values[i]) != 0;
    }
    return found;
}

const qs_scans QS_ON_PATH(qs_scans) = {count_equal, least, find, keep_where, has_infinity};
