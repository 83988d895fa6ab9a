/* The last step of every batch: metrics and statuses are made to agree. */
#ifndef QS_RECONCILE_H
#define QS_RECONCILE_H

#include <stdbool.h>
#include <stddef.h>

/* An ok point with a NaN metric becomes failed; the metrics of every point that is not ok become
 * NaN. Returns true only if every point is ok. */
typedef struct {
    bool (*run)(size_t count, double *const *metrics, size_t metric_count, double *status);
} qs_reconciler;

#endif
