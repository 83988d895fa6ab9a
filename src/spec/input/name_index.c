#include "spec/input/name_index.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/memory.h"

struct qs_name_slot {
    const char *name;
    void *value;
};

static struct qs_name_slot *slot_of(const qs_name_index *index, const char *name)
{
    for (size_t i = XXH3_64bits(name, strlen(name));; i++) {
        struct qs_name_slot *slot = &index->slots[i & (index->size - 1)];
        if (!slot->name || strcmp(slot->name, name) == 0) {
            return slot;
        }
    }
}

static void grow(qs_name_index *index)
{
    qs_name_index old = *index;
    index->size = old.size ? 2 * old.size : 16;
    index->slots = qs_allocate(index->size, sizeof *index->slots);
    for (size_t i = 0; i < old.size; i++) {
        if (old.slots[i].name) {
            *slot_of(index, old.slots[i].name) = old.slots[i];
        }
    }
    free(old.slots);
}

void *qs_name_index_find(const qs_name_index *index, const char *name)
{
    return index->size ? slot_of(index, name)->value : NULL;
}

void *qs_name_index_put(qs_name_index *index, const char *name, void *value)
{
    if (2 * index->count >= index->size) {
        grow(index);
    }
    struct qs_name_slot *slot = slot_of(index, name);
    void *before = slot->value;
    index->count += !slot->name;
    *slot = (struct qs_name_slot){name, value};
    return before;
}

void qs_name_index_free(qs_name_index *index)
{
    free(index->slots);
    *index = (qs_name_index){0};
}
