/* Memory that one thread lends to one kernel, and that lasts from batch to batch. */
#ifndef QS_WORKSPACE_H
#define QS_WORKSPACE_H

#include <stddef.h>

enum { QS_WORKSPACE_AREAS = 8, QS_ALIGNMENT = 64 };

/* Start it zeroed. */
typedef struct {
    void *memory[QS_WORKSPACE_AREAS];
    size_t bytes[QS_WORKSPACE_AREAS];
} qs_workspace;

/* At least `bytes` of area number `area`, aligned for any vector, or NULL if memory is short. An
 * area keeps its contents, so it can hold a cache, unless it has to grow: then it is all zeros. */
void *qs_workspace_area(qs_workspace *workspace, size_t area, size_t bytes);

void qs_workspace_free(qs_workspace *workspace);

#endif
