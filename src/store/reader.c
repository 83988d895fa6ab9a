#include "store/reader.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5_hl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/files.h"
#include "store/folder.h"
#include "store/h5.h"

enum { MOST_VARIABLES = 1 << 20, PROBE_CPU_SECONDS = 3, PROBE_BYTES_A_SECOND = 10 << 20 };

struct qs_result {
    const char *path;
    hid_t file;
    bool damaged; /* something that is there could not be read */
    qs_arena arena;
};

/* ---- Attributes ---- */

/* The attribute, if it has one value of that class. */
static hid_t open_scalar(qs_result *result, const char *object, const char *name, H5T_class_t class)
{
    htri_t exists = H5Aexists_by_name(result->file, object, name, H5P_DEFAULT);
    result->damaged |= exists < 0;
    if (exists <= 0) {
        return H5I_INVALID_HID;
    }
    hid_t attribute = H5Aopen_by_name(result->file, object, name, H5P_DEFAULT, H5P_DEFAULT);
    hid_t type = H5Aget_type(attribute);
    hid_t space = H5Aget_space(attribute);
    H5T_class_t found = H5Tget_class(type);
    bool fits = H5Sget_simple_extent_npoints(space) == 1 &&
                (class == H5T_STRING ? H5Tis_variable_str(type) > 0
                                     : found == H5T_INTEGER || found == H5T_FLOAT);
    qs_h5_release(space);
    qs_h5_release(type);
    if (!fits) {
        qs_h5_release(attribute);
    }
    return fits ? attribute : H5I_INVALID_HID;
}

static const char *keep_text(qs_result *result, char *text)
{
    const char *kept = qs_arena_format(&result->arena, "%s", text ? text : "");
    H5free_memory(text);
    return kept;
}

const char *qs_result_variable_text(qs_result *result, const char *variable, const char *name)
{
    hid_t attribute = open_scalar(result, variable, name, H5T_STRING);
    char *text = NULL;
    if (attribute >= 0) {
        hid_t type = H5Aget_type(attribute);
        result->damaged |= H5Aread(attribute, type, &text) < 0;
        qs_h5_release(type);
        qs_h5_release(attribute);
    }
    return keep_text(result, text);
}

const char *qs_result_text(qs_result *result, const char *name)
{
    return qs_result_variable_text(result, "/", name);
}

double qs_result_number(qs_result *result, const char *name)
{
    hid_t attribute = open_scalar(result, "/", name, H5T_FLOAT);
    double value = NAN;
    result->damaged |= attribute >= 0 && H5Aread(attribute, H5T_NATIVE_DOUBLE, &value) < 0;
    qs_h5_release(attribute);
    return value;
}

const char *const *qs_result_names(qs_result *result, const char *name)
{
    char *rest = (char *)qs_result_text(result, name);
    const char **names = qs_arena_allocate(&result->arena, strlen(rest) / 2 + 2, sizeof *names);
    for (size_t count = 0; (names[count] = strtok_r(rest, " ", &rest));) {
        count++;
    }
    return names;
}

/* ---- Variables ---- */

const char *const *qs_result_variables(qs_result *result)
{
    H5G_info_t root = {0};
    result->damaged |= H5Gget_info(result->file, &root) < 0 || root.nlinks > MOST_VARIABLES;
    size_t count = root.nlinks > MOST_VARIABLES ? 0 : root.nlinks;
    const char **names = qs_arena_allocate(&result->arena, count + 1, sizeof *names);
    for (size_t i = 0; i < count; i++) {
        char name[4 * QS_NAME_SIZE] = "";
        result->damaged |= H5Lget_name_by_idx(result->file, ".", H5_INDEX_CRT_ORDER, H5_ITER_INC, i,
                                              name, sizeof name, H5P_DEFAULT) < 0;
        names[i] = qs_arena_format(&result->arena, "%s", name);
    }
    return names;
}

static herr_t name_scale(hid_t dataset, unsigned dimension, hid_t scale, void *name)
{
    (void)dataset;
    (void)dimension;
    return H5Iget_name(scale, name, 4 * QS_NAME_SIZE) > 0 ? 1 : -1;
}

bool qs_result_shape(qs_result *result, const char *variable, qs_shape *shape)
{
    hid_t dataset = H5Dopen2(result->file, variable, H5P_DEFAULT);
    hid_t space = H5Dget_space(dataset);
    hid_t type = H5Dget_type(dataset);
    hsize_t lengths[H5S_MAX_RANK];
    int rank = H5Sget_simple_extent_dims(space, lengths, NULL);
    *shape =
        (qs_shape){.rank = rank > 0 ? (size_t)rank : 0, .holds_text = H5Tis_variable_str(type) > 0};
    for (size_t d = 0; d < shape->rank; d++) {
        char path[4 * QS_NAME_SIZE] = "";
        /* An axis has no scale: it is one. */
        result->damaged |= H5DSis_scale(dataset) <= 0 &&
                           H5DSiterate_scales(dataset, (unsigned)d, NULL, name_scale, path) < 0;
        shape->dimensions[d] = qs_arena_format(&result->arena, "%s", *path ? path + 1 : variable);
        shape->lengths[d] = lengths[d];
    }
    qs_h5_release(type);
    qs_h5_release(space);
    qs_h5_release(dataset);
    return rank >= 0;
}

static bool read_cell(qs_result *result, const char *variable, const uint64_t *position,
                      size_t most_dimensions, hid_t type, void *value, qs_error *error)
{
    hid_t dataset = H5Dopen2(result->file, variable, H5P_DEFAULT);
    hid_t in_file = H5Dget_space(dataset);
    hid_t in_memory = H5Screate(H5S_SCALAR);
    int rank = H5Sget_simple_extent_ndims(in_file);
    bool ok = rank >= 0 && (size_t)rank <= most_dimensions;
    hsize_t cell[H5S_MAX_RANK];
    for (int d = 0; ok && d < rank; d++) {
        cell[d] = position[d];
    }
    ok = ok && (rank == 0 || H5Sselect_elements(in_file, H5S_SELECT_SET, 1, cell) >= 0) &&
         H5Dread(dataset, type, in_memory, in_file, H5P_DEFAULT, value) >= 0;
    qs_h5_release(in_memory);
    qs_h5_release(in_file);
    qs_h5_release(dataset);
    return ok || qs_fail(error, QS_BAD_INPUT, "%s: the file is damaged: cannot read %s",
                         result->path, variable);
}

bool qs_result_value(qs_result *result, const char *variable, const uint64_t *position,
                     double *value, qs_error *error)
{
    return read_cell(result, variable, position, QS_MAX_AXES, H5T_NATIVE_DOUBLE, value, error);
}

const char *qs_result_label(qs_result *result, const char *variable, uint64_t position,
                            qs_error *error)
{
    hid_t type = qs_h5_text_type();
    char *text = NULL;
    bool ok = read_cell(result, variable, &position, 1, type, &text, error);
    qs_h5_release(type);
    return ok ? keep_text(result, text) : NULL;
}

/* ---- Opening ---- */

static qs_result *open_unchecked(const char *path)
{
    qs_result *result = qs_allocate(1, sizeof *result);
    hid_t access = qs_h5_access();
    result->path = qs_arena_format(&result->arena, "%s", path);
    result->file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    return result;
}

void qs_result_close(qs_result *result)
{
    if (result) {
        qs_h5_release(result->file);
        qs_arena_free(&result->arena);
        free(result);
    }
}

typedef struct {
    qs_result *result;
    const char *object;
} walk;

static herr_t read_attribute(hid_t object, const char *name, const H5A_info_t *facts, void *context)
{
    (void)object;
    (void)facts;
    const walk *at = context;
    qs_result_variable_text(at->result, at->object, name);
    return 0;
}

static void read_attributes(qs_result *result, const char *object)
{
    result->damaged |= H5Aiterate_by_name(result->file, object, H5_INDEX_NAME, H5_ITER_NATIVE, NULL,
                                          read_attribute, &(walk){result, object}, H5P_DEFAULT) < 0;
}

static void read_labels(qs_result *result, const char *variable, uint64_t count)
{
    hid_t dataset = H5Dopen2(result->file, variable, H5P_DEFAULT);
    hid_t type = qs_h5_text_type();
    char **labels = calloc(count + 1, sizeof *labels);
    result->damaged |= !labels || H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, labels) < 0;
    free(labels);
}

/* Reads all but the numbers, and frees nothing: it runs in a process that then ends. */
static bool reads_whole(const char *path)
{
    qs_result *result = open_unchecked(path);
    if (result->file < 0 || strcmp(qs_result_text(result, "format"), "qsweep") != 0 ||
        qs_result_number(result, "format_version") > QS_FORMAT_VERSION) {
        return result->file < 0 || !result->damaged;
    }
    read_attributes(result, "/");
    for (const char *const *name = qs_result_variables(result); *name; name++) {
        qs_shape shape;
        read_attributes(result, *name);
        if (qs_result_shape(result, *name, &shape) && shape.holds_text && shape.rank == 1) {
            read_labels(result, *name, shape.lengths[0]);
        }
    }
    return !result->damaged;
}

/* HDF5 keeps strings without checksums, and may crash or spin on damaged ones; so a child process
 * tries the file first. */
static bool survives_probe(const char *path, const struct stat *facts)
{
    signal(SIGCHLD, SIG_DFL);
    pid_t child = fork();
    if (child == 0) {
        rlim_t seconds = PROBE_CPU_SECONDS + (rlim_t)facts->st_size / PROBE_BYTES_A_SECOND;
        seconds = seconds < 60 ? seconds : 60;
        setrlimit(RLIMIT_CPU, &(struct rlimit){seconds, seconds});
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        _Exit(reads_whole(path) ? 0 : 1);
    }
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0;
}

static bool check_path(const char *path, qs_error *error)
{
    struct stat facts;
    if (stat(path, &facts) != 0 || access(path, R_OK) != 0) {
        const char *cause = strerror(errno);
        qs_folder folder = qs_folder_for(path, (qs_shard){0});
        bool unfinished = qs_path_exists(folder.path);
        qs_folder_free(&folder);
        return qs_fail(error, QS_BAD_INPUT, "%s: %s", path,
                       unfinished ? "the result is unfinished; repeat its `qsweep run` to carry on"
                                  : cause);
    }
    if (!S_ISREG(facts.st_mode)) {
        return qs_fail(error, QS_BAD_INPUT, "%s: not a qsweep result: it is not a file", path);
    }
    return survives_probe(path, &facts) ||
           qs_fail(error, QS_BAD_INPUT, "%s: the file is damaged", path);
}

static bool check_format(qs_result *result, qs_error *error)
{
    const char *path = result->path;
    if (result->file < 0) {
        return qs_fail(error, QS_BAD_INPUT, "%s: %s", path,
                       H5Fis_hdf5(path) > 0 ? "the file is damaged or cut short"
                                            : "not a qsweep result: it is not an HDF5 file");
    }
    double version = qs_result_number(result, "format_version");
    if (strcmp(qs_result_text(result, "format"), "qsweep") != 0 || !(version >= 1)) {
        return qs_fail(error, QS_BAD_INPUT, "%s: not a qsweep result", path);
    }
    if (version > QS_FORMAT_VERSION) {
        return qs_fail(
            error, QS_BAD_INPUT,
            "%s: its format is version %g, and this qsweep reads up to %d; use a newer one", path,
            version, QS_FORMAT_VERSION);
    }
    return qs_result_number(result, "complete") == 1 ||
           qs_fail(error, QS_BAD_INPUT, "%s: this is the working copy of an unfinished run", path);
}

qs_result *qs_result_open(const char *path, qs_error *error)
{
    if (!check_path(path, error)) {
        return NULL;
    }
    qs_result *result = open_unchecked(path);
    if (!check_format(result, error)) {
        qs_result_close(result);
        return NULL;
    }
    return result;
}
