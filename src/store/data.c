#include "store/data.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/files.h"
#include "base/numbers.h"
#include "store/layout.h"

enum { PAGE = 4096, LONGEST_EXTENT = 1 << 20, EXTENTS_BEFORE_WRITEBACK = 32 };

/* ---- Preparing ---- */

static bool check_free_space(const char *path, double bytes, qs_error *error)
{
    char *copy = qs_or_exit(strdup(path));
    struct statvfs disk;
    bool known = statvfs(dirname(copy), &disk) == 0 && disk.f_blocks > 0;
    free(copy);
    if (!known) {
        return true;
    }
    struct stat facts;
    double held = stat(path, &facts) == 0 ? 512 * (double)facts.st_blocks : 0;
    double free_bytes = (double)disk.f_bavail * (double)disk.f_frsize;
    bool could_ever_fit = bytes < (double)disk.f_blocks * (double)disk.f_frsize;
    char texts[2][QS_AMOUNT_SIZE];
    return bytes - held <= free_bytes ||
           qs_fail(error, could_ever_fit ? QS_FAILURE : QS_BAD_INPUT,
                   "%s: not enough space: the result needs %s and the disk has %s free; write it "
                   "elsewhere, or keep fewer surfaces with `store`",
                   path, qs_bytes_text(bytes, texts[0]), qs_bytes_text(free_bytes, texts[1]));
}

static bool copy_range(int from, int to, qs_span range)
{
    char bytes[1 << 16];
    for (uint64_t at = range.first; at < range.end; at += sizeof bytes) {
        size_t length = qs_least(sizeof bytes, range.end - at);
        if (!qs_read_at(from, bytes, length, at) || !qs_write_at(to, bytes, length, at)) {
            return false;
        }
    }
    return true;
}

static int by_start(const void *a, const void *b)
{
    uint64_t first = ((const qs_span *)a)->first;
    uint64_t second = ((const qs_span *)b)->first;
    return (first > second) - (first < second);
}

static bool copy_all_but_arrays(const qs_job *job, const uint64_t *offsets, int from, int to)
{
    size_t count = job->catalog.array_count;
    uint64_t size = (uint64_t)lseek(from, 0, SEEK_END);
    qs_span *arrays = qs_allocate(count + 1, sizeof *arrays);
    for (size_t v = 0; v < count; v++) {
        arrays[v] = (qs_span){offsets[v], offsets[v] + qs_layout_array_bytes(job, v)};
    }
    qsort(arrays, count, sizeof *arrays, by_start);
    arrays[count].first = size;
    bool ok = ftruncate(to, (off_t)size) == 0;
    for (size_t v = 0; ok && v <= count; v++) {
        ok = copy_range(from, to, (qs_span){v ? arrays[v - 1].end : 0, arrays[v].first});
    }
    free(arrays);
    return ok;
}

static bool restore(const qs_job *job, const uint64_t *offsets, const char *spare_path, int file)
{
    int spare = open(spare_path, O_RDONLY | O_CLOEXEC);
    if (spare < 0) {
        return false;
    }
    bool ok = copy_all_but_arrays(job, offsets, spare, file);
    close(spare);
    return ok && unlink(spare_path) == 0;
}

/* Where the file system cannot reserve, posix_fallocate would write the whole file instead. */
static bool reserve(int file)
{
    off_t size = lseek(file, 0, SEEK_END);
    int outcome;
    while ((outcome = fallocate(file, 0, 0, size)) != 0 && errno == EINTR) {
    }
    return outcome == 0 || errno == EOPNOTSUPP || errno == ENOSYS;
}

bool qs_data_prepare_result(const qs_job *job, const char *path, const char *spare_path,
                            uint64_t *offsets, qs_error *error)
{
    bool resuming = qs_path_exists(path);
    if (!check_free_space(path, qs_layout_all_array_bytes(job), error) ||
        !qs_layout_write(job, resuming ? spare_path : path, offsets, error)) {
        return false;
    }
    int file = open(path, O_RDWR | O_CLOEXEC);
    bool ok =
        (file >= 0 && (!resuming || restore(job, offsets, spare_path, file)) && reserve(file)) ||
        qs_fail_system(error, "%s: cannot make room for the result", path);
    if (file >= 0 && close(file) != 0 && ok) {
        return qs_fail_system(error, "%s: cannot write", path);
    }
    return ok;
}

bool qs_data_prepare_shard(const qs_job *job, const char *path, uint64_t shard_count,
                           qs_error *error)
{
    return check_free_space(path, qs_layout_all_array_bytes(job) / (double)shard_count, error) &&
           (qs_path_exists(path) || qs_file_write(path, "", 0) ||
            qs_fail_system(error, "%s: cannot create", path));
}

void qs_data_shard_offsets(const qs_job *job, uint64_t *offsets)
{
    for (uint64_t v = 0, next = 0; v < job->catalog.array_count; v++) {
        offsets[v] = next;
        next = qs_next_multiple(next + qs_layout_array_bytes(job, v), PAGE);
    }
}

/* ---- Using ---- */

bool qs_data_open(qs_data *data, const qs_job *job, const char *path, const uint64_t *offsets,
                  qs_error *error)
{
    *data = (qs_data){job, path, offsets, open(path, O_RDWR | O_CLOEXEC)};
    return data->file >= 0 || qs_fail_system(error, "%s: cannot open", path);
}

void qs_data_close(qs_data *data)
{
    if (data->path && data->file >= 0) {
        close(data->file);
    }
    data->file = -1;
}

bool qs_data_sync(const qs_data *data, qs_error *error)
{
    return fdatasync(data->file) == 0 || qs_fail_system(error, "%s: cannot write", data->path);
}

static bool write_extent(const qs_data *data, const qs_extent *extent, const void *bytes,
                         qs_error *error)
{
    uint64_t offset = data->offsets[extent->variable] + extent->offset;
    return qs_write_at(data->file, bytes, extent->length, offset) ||
           qs_fail_system(error, "%s: cannot write", data->path);
}

static bool fits(const qs_job *job, const qs_extent *extent)
{
    if (extent->variable >= job->catalog.array_count || extent->length > LONGEST_EXTENT) {
        return false;
    }
    uint64_t size = qs_layout_array_bytes(job, extent->variable);
    return extent->offset <= size && extent->length <= size - extent->offset;
}

bool qs_data_check(const qs_data *data, const qs_extent *extent, const qs_data *copy, bool *holds,
                   qs_error *error)
{
    *holds = fits(data->job, extent);
    if (!*holds) {
        return true;
    }
    void *bytes = qs_or_exit(malloc(extent->length + 1));
    uint64_t offset = data->offsets[extent->variable] + extent->offset;
    *holds = qs_read_at(data->file, bytes, extent->length, offset) &&
             XXH3_64bits(bytes, extent->length) == extent->checksum;
    bool ok = !*holds || !copy || write_extent(copy, extent, bytes, error);
    free(bytes);
    return ok;
}

/* Sets the disk to work while the solver goes on, so that little is left for the final sync. */
static void start_writeback(qs_data_writer *writer)
{
    for (size_t i = writer->unstarted; i < writer->extent_count; i++) {
        const qs_extent *extent = &writer->extents[i];
        sync_file_range(writer->data->file,
                        (off_t)(writer->data->offsets[extent->variable] + extent->offset),
                        (off_t)extent->length, SYNC_FILE_RANGE_WRITE);
    }
    writer->unstarted = writer->extent_count;
}

static bool write_noted(void *context, size_t variable, uint64_t offset, size_t length,
                        const void *bytes, qs_error *error)
{
    qs_data_writer *writer = context;
    qs_extent extent = {variable, offset, length, XXH3_64bits(bytes, length)};
    if (!write_extent(writer->data, &extent, bytes, error)) {
        return false;
    }
    writer->unstarted = qs_least(writer->unstarted, writer->extent_count);
    writer->extents =
        qs_reserve(writer->extents, &writer->capacity, writer->extent_count + 1, sizeof extent);
    writer->extents[writer->extent_count++] = extent;
    if (writer->extent_count - writer->unstarted >= EXTENTS_BEFORE_WRITEBACK) {
        start_writeback(writer);
    }
    return true;
}

static bool read_back(void *context, size_t variable, uint64_t offset, size_t length, void *bytes,
                      qs_error *error)
{
    const qs_data *data = ((const qs_data_writer *)context)->data;
    return qs_read_at(data->file, bytes, length, data->offsets[variable] + offset) ||
           qs_fail_system(error, "%s: cannot read", data->path);
}

qs_sink qs_data_sink(qs_data_writer *writer)
{
    return (qs_sink){writer, write_noted, read_back};
}
