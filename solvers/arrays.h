/* Named arrays of a length that is not known beforehand: distributions and rate matrices. */
#ifndef QS_ARRAYS_H
#define QS_ARRAYS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    size_t columns; /* 0 for a vector, else the width of a row-major matrix */
    double *values;
    size_t count, capacity;
} qs_array;

/* Start it zeroed. */
typedef struct {
    qs_array items[4];
    size_t count;
    bool out_of_memory; /* some values were dropped */
} qs_arrays;

/* Opens the next array. `name` must outlive it. */
void qs_arrays_begin(qs_arrays *arrays, const char *name, size_t columns);

/* Appends to the array that was opened last. */
void qs_arrays_push(qs_arrays *arrays, double value);

void qs_arrays_free(qs_arrays *arrays);

#endif
