/* A hash table from text to pointers. */
#ifndef QS_NAME_INDEX_H
#define QS_NAME_INDEX_H

#include <stddef.h>

/* Start it zeroed. It does not copy the names. */
typedef struct {
    struct qs_name_slot *slots;
    size_t count, size;
} qs_name_index;

/* NULL if the name is absent. */
void *qs_name_index_find(const qs_name_index *index, const char *name);

/* Stores `value`, which is not NULL, and returns what the name had before, or NULL. */
void *qs_name_index_put(qs_name_index *index, const char *name, void *value);

void qs_name_index_free(qs_name_index *index);

#endif
