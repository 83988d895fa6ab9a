/* The engine's hot loops over a batch. */
#ifndef QS_SCANS_H
#define QS_SCANS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    /* How many of exactly `count` values equal `wanted`. */
    size_t (*count_equal)(size_t count, const double *values, double wanted);

    /* The least of exactly `count` values, passing over NaN; NaN if there is no other. */
    double (*least)(size_t count, const double *values);

    /* The first place of `wanted` among exactly `count` values, or `count`. */
    size_t (*find)(size_t count, const double *values, double wanted);

    /* Copies exactly `count` values, with NaN wherever `gate` is not `wanted`, and with one bit
     * pattern for every NaN. `gate` may be NULL, and `out` may be `values`. */
    void (*keep_where)(size_t count, const double *values, const double *gate, double wanted,
                       double *out);

    /* Whether any of exactly `count` values is infinite. */
    bool (*has_infinity)(size_t count, const double *values);
} qs_scans;

const qs_scans *qs_scans_in_use(void);

#endif
