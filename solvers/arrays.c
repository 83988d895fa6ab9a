#include "solvers/arrays.h"

#include <stdlib.h>

void qs_arrays_begin(qs_arrays *arrays, const char *name, size_t columns)
{
    arrays->items[arrays->count++] = (qs_array){.name = name, .columns = columns};
}

void qs_arrays_push(qs_arrays *arrays, double value)
{
    qs_array *array = &arrays->items[arrays->count - 1];
    if (array->count == array->capacity) {
        size_t capacity = 2 * array->capacity + 64;
        double *values = realloc(array->values, capacity * sizeof *values);
        if (!values) {
            arrays->out_of_memory = true;
            return;
        }
        array->values = values;
        array->capacity = capacity;
    }
    array->values[array->count++] = value;
}

void qs_arrays_free(qs_arrays *arrays)
{
    for (size_t i = 0; i < arrays->count; i++) {
        free(arrays->items[i].values);
    }
    *arrays = (qs_arrays){0};
}
