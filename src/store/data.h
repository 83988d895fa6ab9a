/* The file that holds a run's arrays while it works: the result to be, or a shard's bare, sparse
 * copy. Every write is noted as an extent with a checksum, for the journal. */
#ifndef QS_DATA_H
#define QS_DATA_H

#include "engine/job.h"
#include "engine/outlet.h"

typedef struct {
    uint64_t variable, offset, length, checksum;
} qs_extent;

typedef struct {
    const qs_job *job;
    const char *path;
    const uint64_t *offsets; /* by array; not owned */
    int file;
} qs_data;

/* Makes the result's working copy at `path`, and reserves its space. If there is one already, its
 * arrays stay, and all else goes back to a fresh layout, made at `spare_path`: that undoes damage,
 * and any finishing that was cut short. */
bool qs_data_prepare_result(const qs_job *job, const char *path, const char *spare_path,
                            uint64_t *offsets, qs_error *error);

/* For one of `shard_count` shards. */
bool qs_data_prepare_shard(const qs_job *job, const char *path, uint64_t shard_count,
                           qs_error *error);
void qs_data_shard_offsets(const qs_job *job, uint64_t *offsets);

bool qs_data_open(qs_data *data, const qs_job *job, const char *path, const uint64_t *offsets,
                  qs_error *error);
void qs_data_close(qs_data *data);
bool qs_data_sync(const qs_data *data, qs_error *error);

/* Sets `holds` to whether `data` has the extent, intact. If so, it is copied to `copy`, unless that
 * is NULL. */
bool qs_data_check(const qs_data *data, const qs_extent *extent, const qs_data *copy, bool *holds,
                   qs_error *error);

/* One thread's way into the file. Start it zeroed but for `data`, and free `extents`. */
typedef struct {
    const qs_data *data;
    qs_extent *extents;
    size_t extent_count, capacity;
    size_t unstarted; /* the first extent that is not yet on its way to the disk */
} qs_data_writer;

qs_sink qs_data_sink(qs_data_writer *writer);

#endif
