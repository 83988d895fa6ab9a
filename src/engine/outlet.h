/* Where results leave the engine. An outlet gathers each variable's cells into long runs, in the
 * variable's own type, and hands them to a sink. */
#ifndef QS_OUTLET_H
#define QS_OUTLET_H

#include "grid/catalog.h"

/* `offset` and `length` are in bytes, within the variable. */
typedef struct {
    void *context;
    bool (*write)(void *context, size_t variable, uint64_t offset, size_t length, const void *bytes,
                  qs_error *error);
    bool (*read)(void *context, size_t variable, uint64_t offset, size_t length, void *bytes,
                 qs_error *error);
} qs_sink;

typedef struct qs_outlet qs_outlet;

qs_outlet *qs_outlet_create(const qs_catalog *catalog, qs_sink sink);
void qs_outlet_free(qs_outlet *outlet);

/* Sets `count` <= QS_BATCH cells from `first`, to NaN where `status` is given and not ok. In an
 * integer variable NaN becomes -1. After a failure it does nothing, and the flush reports it. */
void qs_outlet_put(qs_outlet *outlet, size_t variable, uint64_t first, size_t count,
                   const double *values, const double *status);

bool qs_outlet_has_failed(const qs_outlet *outlet);
bool qs_outlet_flush(qs_outlet *outlet, qs_error *error);

#endif
