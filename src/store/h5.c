#include "store/h5.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { PAGE = 4096, ALIGN_FROM = 1 << 16 };
static const unsigned CREATION_ORDER = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

/* ---- Files ---- */

hid_t qs_h5_access(void)
{
    /* At exit HDF5 would crash on a file that it had failed to close. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    /* The 1.8 format takes long attributes, and can be reopened after its writer was killed. */
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    H5Pset_alignment(access, ALIGN_FROM, PAGE);
    H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    H5Pset_file_locking(access, false, true); /* the working folder has a lock of its own */
#endif
    return access;
}

hid_t qs_h5_check(qs_h5 *h5, hid_t returned)
{
    if (returned < 0 && !h5->failed) {
        h5->failed = true;
        h5->cause = errno;
    }
    return returned;
}

qs_h5 qs_h5_create(const char *path)
{
    qs_h5 h5 = {0};
    hid_t access = qs_h5_access();
    hid_t creation = H5Pcreate(H5P_FILE_CREATE);
    /* netCDF needs creation order to open a file for appending. */
    H5Pset_link_creation_order(creation, CREATION_ORDER);
    H5Pset_attr_creation_order(creation, CREATION_ORDER);
    H5Pset_obj_track_times(creation, false);
    if (!path) {
        H5Pset_fapl_core(access, PAGE, false);
    }
    errno = 0;
    h5.file = qs_h5_check(&h5, H5Fcreate(path ? path : "\n", H5F_ACC_TRUNC, creation, access));
    H5Pclose(creation);
    H5Pclose(access);
    return h5;
}

qs_h5 qs_h5_open_to_write(const char *path)
{
    qs_h5 h5 = {0};
    hid_t access = qs_h5_access();
    errno = 0;
    h5.file = qs_h5_check(&h5, H5Fopen(path, H5F_ACC_RDWR, access));
    H5Pclose(access);
    return h5;
}

bool qs_h5_close(qs_h5 *h5, const char *path, qs_error *error)
{
    if (h5->file >= 0) {
        qs_h5_check(h5, H5Fclose(h5->file));
    }
    return !h5->failed || qs_fail(error, QS_FAILURE, "%s: cannot write: %s", path,
                                  h5->cause ? strerror(h5->cause) : "HDF5 refused");
}

void qs_h5_release(hid_t id)
{
    if (id >= 0) {
        H5Idec_ref(id);
    }
}

/* ---- Datasets ---- */

hid_t qs_h5_type(qs_type type)
{
    const hid_t types[] = {H5T_NATIVE_DOUBLE, H5T_NATIVE_INT8, H5T_NATIVE_INT32, H5T_NATIVE_INT64};
    return types[type];
}

/* Of variable length: netCDF misreads arrays of fixed-length strings. */
hid_t qs_h5_text_type(void)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

static hid_t utf8_names(hid_t kind)
{
    hid_t properties = H5Pcreate(kind);
    H5Pset_char_encoding(properties, H5T_CSET_UTF8);
    return properties;
}

hid_t qs_h5_dataset(qs_h5 *h5, const char *name, hid_t type, size_t rank, const hsize_t *lengths,
                    bool allocate)
{
    if (h5->failed) {
        return H5I_INVALID_HID;
    }
    hid_t space = rank ? H5Screate_simple((int)rank, lengths, NULL) : H5Screate(H5S_SCALAR);
    hid_t link = utf8_names(H5P_LINK_CREATE);
    hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_attr_creation_order(creation, CREATION_ORDER);
    H5Pset_obj_track_times(creation, false);
    H5Pset_alloc_time(creation, allocate ? H5D_ALLOC_TIME_EARLY : H5D_ALLOC_TIME_LATE);
    if (H5Tis_variable_str(type) <= 0) {
        H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    }
    hid_t dataset =
        qs_h5_check(h5, H5Dcreate2(h5->file, name, type, space, link, creation, H5P_DEFAULT));
    H5Pclose(creation);
    H5Pclose(link);
    qs_h5_release(space);
    return dataset;
}

/* ---- Attributes ---- */

/* A `count` of 0 makes a scalar. */
static void set_attribute(qs_h5 *h5, hid_t object, const char *name, hid_t type, hsize_t count,
                          const void *values)
{
    if (h5->failed) {
        return;
    }
    hid_t space = count ? H5Screate_simple(1, &count, NULL) : H5Screate(H5S_SCALAR);
    hid_t creation = utf8_names(H5P_ATTRIBUTE_CREATE);
    hid_t attribute = H5Aexists(object, name) > 0
                          ? H5Aopen(object, name, H5P_DEFAULT)
                          : H5Acreate2(object, name, type, space, creation, H5P_DEFAULT);
    qs_h5_check(h5, attribute < 0 ? attribute : H5Awrite(attribute, type, values));
    qs_h5_release(attribute);
    H5Pclose(creation);
    H5Sclose(space);
}

void qs_h5_set_text(qs_h5 *h5, hid_t object, const char *name, const char *text)
{
    hid_t type = qs_h5_text_type();
    set_attribute(h5, object, name, type, 0, &text);
    H5Tclose(type);
}

void qs_h5_set_real(qs_h5 *h5, hid_t object, const char *name, double value)
{
    set_attribute(h5, object, name, H5T_NATIVE_DOUBLE, 0, &value);
}

void qs_h5_set_integer(qs_h5 *h5, hid_t object, const char *name, int64_t value)
{
    set_attribute(h5, object, name, H5T_NATIVE_INT64, 0, &value);
}

static void set_flags(qs_h5 *h5, hid_t dataset, size_t count, const char *meanings)
{
    static const int8_t values[] = {0, 1, 2, 3, 4};
    set_attribute(h5, dataset, "flag_values", H5T_NATIVE_INT8, count, values);
    qs_h5_set_text(h5, dataset, "flag_meanings", meanings);
}

void qs_h5_describe(qs_h5 *h5, hid_t dataset, const qs_catalog *catalog,
                    const qs_variable *variable)
{
    qs_h5_set_text(h5, dataset, "long_name", variable->meaning);
    if (variable->content == QS_HOLDS_STATUS) {
        bool of_points = variable < catalog->variables + catalog->surfaces.end;
        size_t count = of_points ? QS_POINT_STATUSES : QS_INFEASIBLE + 1;
        char meanings[QS_NAME_SIZE] = "";
        for (size_t s = 0, length = 0; s < count; s++) {
            length += (size_t)snprintf(meanings + length, sizeof meanings - length, "%s%s",
                                       s ? " " : "", qs_status_name((qs_status)s));
        }
        set_flags(h5, dataset, count, meanings);
    } else if (variable->content == QS_HOLDS_CONVERGED) {
        set_flags(h5, dataset, 2, "not_converged converged");
    } else if (variable->content == QS_HOLDS_CHOICE && variable->type == QS_INT32) {
        qs_h5_set_text(h5, dataset, "labels_from",
                       catalog->choices[variable->source].coordinate->name);
    }
}
