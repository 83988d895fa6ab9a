#include "solvers/vector_path.h"

#include <stdlib.h>
#include <string.h>

static const char *const names[] = {"portable", "avx2", "avx512"};

const char *qs_vector_path_name(qs_vector_path path)
{
    return names[path];
}

static qs_vector_path widest_path(void)
{
#if defined(QS_EMULATE_AVX512)
    return QS_AVX512;
#elif defined(QS_HAVE_AVX512)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
        return QS_AVX512;
    }
#endif
#ifdef QS_HAVE_AVX2
    if (__builtin_cpu_supports("avx2")) {
        return QS_AVX2;
    }
#endif
    return QS_PORTABLE;
}

qs_vector_path qs_vector_path_in_use(void)
{
    qs_vector_path widest = widest_path();
    const char *ceiling = getenv("QSWEEP_VECTOR_PATH");
    for (qs_vector_path path = QS_PORTABLE; ceiling && path < widest; path++) {
        if (strcmp(ceiling, names[path]) == 0) {
            return path;
        }
    }
    return widest;
}
