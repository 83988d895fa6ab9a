#include "engine/outlet.h"

#include <stdlib.h>

#include "base/numbers.h"
#include "engine/job.h"
#include "engine/scans.h"

/* File systems like long writes; the cache likes all the runs of a thread to be short. */
enum { LONGEST_RUN = 256 << 10, ALL_RUNS = 4 << 20 };

typedef struct {
    char *bytes;
    uint64_t offset;
    size_t length;
} run;

struct qs_outlet {
    const qs_catalog *catalog;
    const qs_scans *scans;
    qs_sink sink;
    run *runs;
    size_t run_bytes;
    qs_error failure;
};

qs_outlet *qs_outlet_create(const qs_catalog *catalog, qs_sink sink)
{
    qs_outlet *outlet = qs_allocate(1, sizeof *outlet);
    outlet->catalog = catalog;
    outlet->scans = qs_scans_in_use();
    outlet->sink = sink;
    outlet->runs = qs_allocate(catalog->array_count, sizeof *outlet->runs);
    outlet->run_bytes = qs_least(LONGEST_RUN, ALL_RUNS / (catalog->array_count + 1));
    return outlet;
}

void qs_outlet_free(qs_outlet *outlet)
{
    if (!outlet) {
        return;
    }
    for (size_t v = 0; v < outlet->catalog->array_count; v++) {
        free(outlet->runs[v].bytes);
    }
    free(outlet->runs);
    free(outlet);
}

bool qs_outlet_has_failed(const qs_outlet *outlet)
{
    return outlet->failure.outcome != QS_DONE;
}

static void drain(qs_outlet *outlet, size_t variable)
{
    run *held = &outlet->runs[variable];
    if (held->length > 0 && !qs_outlet_has_failed(outlet)) {
        outlet->sink.write(outlet->sink.context, variable, held->offset, held->length, held->bytes,
                           &outlet->failure);
    }
    held->length = 0;
}

static void convert(qs_type type, size_t count, const double *values, void *out)
{
    for (size_t i = 0; type == QS_INT8 && i < count; i++) {
        ((int8_t *)out)[i] = (int8_t)values[i];
    }
    for (size_t i = 0; type == QS_INT32 && i < count; i++) {
        ((int32_t *)out)[i] = isnan(values[i]) ? -1 : (int32_t)values[i];
    }
    for (size_t i = 0; type == QS_INT64 && i < count; i++) {
        ((int64_t *)out)[i] = (int64_t)values[i];
    }
}

void qs_outlet_put(qs_outlet *outlet, size_t variable, uint64_t first, size_t count,
                   const double *values, const double *status)
{
    qs_type type = outlet->catalog->variables[variable].type;
    size_t size = qs_type_size(type);
    run *held = &outlet->runs[variable];
    if (!held->bytes) {
        held->bytes = qs_allocate(outlet->run_bytes + QS_BATCH * size, 1);
    }
    if (held->length >= outlet->run_bytes || held->offset + held->length != first * size) {
        drain(outlet, variable);
    }
    if (held->length == 0) {
        held->offset = first * size;
    }
    void *out = held->bytes + held->length;
    if (type == QS_FLOAT64) {
        outlet->scans->keep_where(count, values, status, QS_OK, out);
    } else {
        convert(type, count, values, out);
    }
    held->length += count * size;
}

bool qs_outlet_flush(qs_outlet *outlet, qs_error *error)
{
    for (size_t v = 0; v < outlet->catalog->array_count; v++) {
        drain(outlet, v);
    }
    if (qs_outlet_has_failed(outlet)) {
        *error = outlet->failure;
        return false;
    }
    return true;
}
