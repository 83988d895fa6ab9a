#include "solvers/workspace.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void *qs_workspace_area(qs_workspace *workspace, size_t area, size_t bytes)
{
    if (workspace->memory[area] && bytes <= workspace->bytes[area]) {
        return workspace->memory[area];
    }
    if (bytes > SIZE_MAX / 2) {
        return NULL;
    }
    size_t rounded = (bytes / QS_ALIGNMENT + 1) * QS_ALIGNMENT;
    free(workspace->memory[area]);
    void *memory = aligned_alloc(QS_ALIGNMENT, rounded);
    workspace->memory[area] = memory;
    workspace->bytes[area] = memory ? rounded : 0;
    return memory ? memset(memory, 0, rounded) : NULL;
}

void qs_workspace_free(qs_workspace *workspace)
{
    for (size_t area = 0; area < QS_WORKSPACE_AREAS; area++) {
        free(workspace->memory[area]);
    }
    *workspace = (qs_workspace){0};
}
