/* The few things that the store does with HDF5, for its own files only. */
#ifndef QS_H5_H
#define QS_H5_H

#include <hdf5.h>

#include "grid/catalog.h"

enum { QS_FORMAT_VERSION = 1 };

/* A file being written. After the first failure every call does nothing, so callers check once. */
typedef struct {
    hid_t file;
    bool failed;
    int cause; /* errno at the first failure */
} qs_h5;

/* Properties for opening any file; close them with H5Pclose. */
hid_t qs_h5_access(void);

/* With no path the file lives in memory. */
qs_h5 qs_h5_create(const char *path);
qs_h5 qs_h5_open_to_write(const char *path);
bool qs_h5_close(qs_h5 *h5, const char *path, qs_error *error);

/* Notes a negative return value as a failure, and passes it on. */
hid_t qs_h5_check(qs_h5 *h5, hid_t returned);

/* Closes an identifier of any kind; a negative one is ignored. */
void qs_h5_release(hid_t id);

hid_t qs_h5_type(qs_type type);
hid_t qs_h5_text_type(void); /* release it */

/* A contiguous dataset, never filled. With `allocate` it has its place in the file at once. */
hid_t qs_h5_dataset(qs_h5 *h5, const char *name, hid_t type, size_t rank, const hsize_t *lengths,
                    bool allocate);

/* Attributes; one of the same name is replaced. */
void qs_h5_set_text(qs_h5 *h5, hid_t object, const char *name, const char *text);
void qs_h5_set_real(qs_h5 *h5, hid_t object, const char *name, double value);
void qs_h5_set_integer(qs_h5 *h5, hid_t object, const char *name, int64_t value);

/* Gives a variable's dataset its long name, and whatever says how to read its codes. */
void qs_h5_describe(qs_h5 *h5, hid_t dataset, const qs_catalog *catalog,
                    const qs_variable *variable);

#endif
