#include "store/finish.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5_hl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/files.h"
#include "base/numbers.h"
#include "solvers/vector_path.h"
#include "store/h5.h"

enum { BLOCK_POINTS = 1 << 14 };

/* ---- The spool: whole blocks are in the file, and the rest in memory ---- */

static size_t spool_columns(const qs_spool *spool)
{
    return spool->job->catalog.count - spool->job->catalog.array_count;
}

static bool store_block(qs_spool *spool, qs_error *error)
{
    if (!spool->is_open) {
        spool->file = open(spool->path, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
        spool->is_open = spool->file >= 0;
    }
    size_t point_bytes = spool_columns(spool) * sizeof(double);
    if (!spool->is_open || !qs_write_at(spool->file, spool->block, BLOCK_POINTS * point_bytes,
                                        spool->stored * point_bytes)) {
        return qs_fail_system(error, "%s: cannot write", spool->path);
    }
    spool->stored = spool->points;
    return true;
}

static bool append(void *context, size_t count, const double *const *columns, qs_error *error)
{
    qs_spool *spool = context;
    if (!spool->block) {
        spool->block = qs_allocate(BLOCK_POINTS * spool_columns(spool), sizeof(double));
    }
    for (size_t done = 0, step; done < count; done += step) {
        size_t held = spool->points - spool->stored;
        step = qs_least(count - done, BLOCK_POINTS - held);
        for (size_t c = 0; c < spool_columns(spool); c++) {
            memcpy(spool->block + c * BLOCK_POINTS + held, columns[c] + done,
                   step * sizeof(double));
        }
        spool->points += step;
        if (held + step == BLOCK_POINTS && !store_block(spool, error)) {
            return false;
        }
    }
    return true;
}

qs_frontier_sink qs_spool_sink(qs_spool *spool)
{
    return (qs_frontier_sink){spool, append};
}

void qs_spool_free(qs_spool *spool)
{
    if (spool->is_open) {
        close(spool->file);
    }
    free(spool->block);
}

/* ---- Frontiers ---- */

static void write_run(qs_h5 *h5, hid_t dataset, hsize_t first, hsize_t count, const double *values)
{
    hid_t in_file = H5Dget_space(dataset);
    hid_t in_memory = H5Screate_simple(1, &count, NULL);
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, &first, NULL, &count, NULL);
    qs_h5_check(h5, H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values));
    qs_h5_release(in_memory);
    qs_h5_release(in_file);
}

static void write_column(qs_h5 *h5, const qs_spool *spool, size_t column, hid_t dataset)
{
    double *values = qs_allocate(BLOCK_POINTS, sizeof *values);
    for (uint64_t first = 0; first < spool->stored && !h5->failed; first += BLOCK_POINTS) {
        uint64_t place = first * spool_columns(spool) + column * BLOCK_POINTS;
        bool read =
            qs_read_at(spool->file, values, BLOCK_POINTS * sizeof *values, place * sizeof *values);
        qs_h5_check(h5, read ? 0 : -1);
        write_run(h5, dataset, first, BLOCK_POINTS, values);
    }
    if (spool->points > spool->stored) {
        write_run(h5, dataset, spool->stored, spool->points - spool->stored,
                  spool->block + column * BLOCK_POINTS);
    }
    free(values);
}

static void write_frontiers(qs_h5 *h5, const qs_spool *spool)
{
    const qs_catalog *catalog = &spool->job->catalog;
    hsize_t length = spool->points;
    /* This very wording is how netCDF marks a dimension that has no values. */
    char mark[QS_NAME_SIZE];
    snprintf(mark, sizeof mark, "This is a netCDF dimension but not a netCDF variable.%10llu",
             (unsigned long long)length);
    hid_t scale = qs_h5_dataset(h5, "frontier_point", H5T_IEEE_F32BE, 1, &length, false);
    qs_h5_check(h5, H5DSset_scale(scale, mark));
    for (size_t c = 0; c < spool_columns(spool); c++) {
        const qs_variable *variable = &catalog->variables[catalog->array_count + c];
        hid_t dataset =
            qs_h5_dataset(h5, variable->name, qs_h5_type(variable->type), 1, &length, false);
        qs_h5_describe(h5, dataset, catalog, variable);
        qs_h5_check(h5, H5DSattach_scale(dataset, scale, 0));
        write_column(h5, spool, c, dataset);
        /* Closing writes what HDF5 has held back. */
        qs_h5_check(h5, H5Dclose(dataset));
    }
    qs_h5_release(scale);
    hid_t counts =
        H5Dopen2(h5->file, catalog->variables[catalog->frontier_slices.end - 1].name, H5P_DEFAULT);
    qs_h5_set_text(h5, counts, "sample_dimension", "frontier_point");
    qs_h5_release(counts);
}

/* ---- The summary ---- */

static void set_count(qs_h5 *h5, const char *name, uint64_t count)
{
    qs_h5_set_integer(h5, h5->file, name, (int64_t)count);
}

static void write_counts(qs_h5 *h5, const qs_job *job, const qs_tally *tally)
{
    const qs_grid *grid = &job->grid;
    uint64_t solves = qs_grid_size(grid, grid->solver);
    for (size_t s = 0; s < QS_POINT_STATUSES; s++) {
        char name[QS_NAME_SIZE];
        snprintf(name, sizeof name, "count_%s", qs_status_name((qs_status)s));
        /* Tiles count a solve once for each value of a policy axis that does not reach it. */
        set_count(h5, name, tally->statuses[s] / (grid->points / solves));
    }
    set_count(h5, "count_scenarios", qs_grid_size(grid, grid->scenario));
    set_count(h5, "count_no_best", tally->no_best);
    set_count(h5, "count_not_converged", tally->not_converged);
    set_count(h5, "points", qs_grid_size(grid, grid->all));
    set_count(h5, "solves", solves);
}

static void write_provenance(qs_h5 *h5, const qs_run_facts *facts)
{
    char created[QS_NAME_SIZE];
    time_t now = time(NULL);
    strftime(created, sizeof created, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &(struct tm){0}));
    qs_h5_set_text(h5, h5->file, "qsweep_version", QS_VERSION);
    qs_h5_set_text(h5, h5->file, "build", QS_BUILD);
    qs_h5_set_text(h5, h5->file, "vector_path", qs_vector_path_name(qs_vector_path_in_use()));
    qs_h5_set_text(h5, h5->file, "created", created);
    set_count(h5, "ranks", facts->ranks);
    set_count(h5, "threads", facts->threads);
    qs_h5_set_real(h5, h5->file, "wall_seconds", facts->wall_seconds);
    qs_h5_set_real(h5, h5->file, "core_seconds", facts->core_seconds);
}

bool qs_finish_result(const qs_folder *folder, qs_spool *spool, const qs_run_facts *facts,
                      const char *output, qs_error *error)
{
    qs_h5 h5 = qs_h5_open_to_write(folder->data);
    if (spool_columns(spool) > 0) {
        write_frontiers(&h5, spool);
    }
    write_counts(&h5, spool->job, &facts->tally);
    write_provenance(&h5, facts);
    set_count(&h5, "complete", 1);
    if (!qs_h5_close(&h5, folder->data, error)) {
        return false;
    }
    if (!qs_path_sync(folder->data) || rename(folder->data, output) != 0) {
        return qs_fail_system(error, "%s: cannot write", output);
    }
    /* The journals go next, so the new name must be safe first. */
    char *copy = qs_or_exit(strdup(output));
    bool ok = qs_path_sync(dirname(copy)) || errno == EACCES ||
              qs_fail_system(error, "%s: cannot write", output);
    free(copy);
    return ok;
}
