/* Which vector instructions to use. Files that include lanes.h are compiled once for each path,
 * and QS_ON_PATH keeps the copies' names apart. */
#ifndef QS_VECTOR_PATH_H
#define QS_VECTOR_PATH_H

typedef enum { QS_PORTABLE, QS_AVX2, QS_AVX512 } qs_vector_path;

/* The widest path that the build and the processor have. The environment variable
 * QSWEEP_VECTOR_PATH (portable, avx2 or avx512) sets a ceiling. */
qs_vector_path qs_vector_path_in_use(void);
const char *qs_vector_path_name(qs_vector_path path);

#define QS_PASTE_EXPANDED(name, suffix) name##_##suffix
#define QS_PASTE(name, suffix) QS_PASTE_EXPANDED(name, suffix)

/* In a file that is compiled for each path: this copy's name for an external symbol. */
#define QS_ON_PATH(name) QS_PASTE(name, QS_PATH)

/* In any other file: declare every copy of a constant object, and point at the one in use. */
#define QS_DECLARE_ON_PATHS(type, name)                                                            \
    extern const type name##_portable, name##_avx2, name##_avx512

#ifdef QS_HAVE_AVX2
#define QS_AVX2_COPY(name) name##_avx2
#else
#define QS_AVX2_COPY(name) name##_portable
#endif
#ifdef QS_HAVE_AVX512
#define QS_AVX512_COPY(name) name##_avx512
#else
#define QS_AVX512_COPY(name) QS_AVX2_COPY(name)
#endif
// clang-format off
#define QS_COPIES(name) {&name##_portable, &QS_AVX2_COPY(name), &QS_AVX512_COPY(name)}
// clang-format on
#define QS_COPY_IN_USE(type, name) ((const type *const[])QS_COPIES(name))[qs_vector_path_in_use()]

#endif
