#include "solvers/reconcile.h"

#include "solvers/lanes.h"

/* The usual case, and quick to rule in. */
static bool all_is_well(size_t count, double *const *metrics, size_t metric_count,
                        const double *status)
{
    qs_mask trouble = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i += QS_LANES) {
        trouble |= (qs_mask)qs_load(status + i);
    }
    if (qs_any(trouble != 0)) {
        return false;
    }
    for (size_t m = 0; m < metric_count; m++) {
        const double *values = metrics[m];
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i += QS_LANES) {
            trouble |= qs_is_nan(qs_load(values + i));
        }
    }
    return !qs_any(trouble);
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
