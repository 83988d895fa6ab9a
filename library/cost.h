/* A model's cost, read as a sum of weights times metrics. That is all that the descriptors use, and
 * it spares the library the program's expression compiler, which exits when memory is short. */
#ifndef QS_COST_H
#define QS_COST_H

#include "solvers/parameters.h"

enum { QS_MAX_COST_TERMS = 8 };

typedef struct {
    struct {
        qs_binding weight;
        size_t metric;
    } terms[QS_MAX_COST_TERMS];
    size_t count;
} qs_cost;

/* False if the cost has another form than "weight * metric + weight * metric + ...". */
bool qs_cost_read(const qs_model *model, qs_cost *cost);

#endif
