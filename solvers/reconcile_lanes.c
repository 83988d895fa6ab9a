#include "solvers/reconcile.h"

#include "solvers/lanes.h"

QS_INLINE qs_vec lane_sums(size_t count, const double *values)
{
    enum { WAYS = 4 };
    qs_vec sums[WAYS] = {0};
    size_t i = 0;
    for (; i + WAYS * QS_LANES <= count; i += WAYS * QS_LANES) {
        for (size_t way = 0; way < WAYS; way++) {
            sums[way] += qs_load(values + i + way * QS_LANES);
        }
    }
    for (; i < count; i += QS_LANES) {
        sums[0] += qs_load(values + i);
    }
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/* The usual case, and quick to rule in: ok is 0, and a NaN spreads to its sum. Infinities of both
 * signs only cost the longer way. */
static bool all_is_well(size_t count, double *const *metrics, size_t metric_count,
                        const double *status)
{
    if (qs_any(lane_sums(count, status) != 0)) {
        return false;
    }
    qs_vec sum = {0};
    for (size_t m = 0; m < metric_count; m++) {
        sum += lane_sums(count, metrics[m]);
    }
    return !qs_any(qs_is_nan(sum));
}

static bool reconcile(size_t count, double *const *metrics, size_t metric_count, double *status)
{
    if (all_is_well(count, metrics, metric_count, status)) {
        return true;
    }
    for (size_t i = 0; i < count; i += QS_LANES) {
        qs_vec state = qs_load(status + i);
        qs_mask ok = state == (double)QS_OK;
        qs_mask missing = {0};
        for (size_t m = 0; m < metric_count; m++) {
            missing |= qs_is_nan(qs_load(metrics[m] + i));
        }
        qs_store(status + i, qs_status_where(ok & missing, QS_FAILED, state));
        for (size_t m = 0; m < metric_count; m++) {
            qs_store(metrics[m] + i,
                     qs_select(ok & ~missing, qs_load(metrics[m] + i), qs_splat(NAN)));
        }
    }
    return false;
}

const qs_reconciler QS_ON_PATH(qs_reconciler) = {reconcile};
