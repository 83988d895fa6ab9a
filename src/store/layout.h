/* A result file before any computing: its axes and attributes, and an empty place for every array.
 * Ranks then write into those places with plain pwrite, and make no HDF5 call. */
#ifndef QS_LAYOUT_H
#define QS_LAYOUT_H

#include "engine/job.h"

/* Makes the file, which is sparse, and fills `offsets`, one for each array of the catalog. The same
 * job gives the same bytes. */
bool qs_layout_write(const qs_job *job, const char *path, uint64_t *offsets, qs_error *error);

/* The size of one array, and of all, in bytes. */
uint64_t qs_layout_array_bytes(const qs_job *job, size_t variable);
double qs_layout_all_array_bytes(const qs_job *job);

/* The size of the finished file, given how many points its frontiers have. */
double qs_layout_file_bytes(const qs_job *job, double frontier_points);

#endif
