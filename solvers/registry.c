#include <strings.h>

#include "solvers/model.h"
#include "solvers/vector_path.h"

#define QS_MODEL(name) QS_DECLARE_ON_PATHS(qs_model, qs_model_##name);
#include "solvers/models.def"
#undef QS_MODEL

static const qs_model *const models[][QS_AVX512 + 1] = {
#define QS_MODEL(name) QS_COPIES(qs_model_##name),
#include "solvers/models.def"
#undef QS_MODEL
};

size_t qs_model_count(void)
{
    return QS_COUNT(models);
}

const qs_model *qs_model_at(size_t index)
{
    return models[index][qs_vector_path_in_use()];
}

const qs_model *qs_model_find(const char *name)
{
    for (size_t i = 0; i < qs_model_count(); i++) {
        if (strcasecmp(qs_model_at(i)->name, name) == 0) {
            return qs_model_at(i);
        }
    }
    return NULL;
}

const char *qs_status_name(qs_status status)
{
    static const char *const names[] = {"ok", "unstable", "invalid", "failed", "infeasible"};
    return names[status];
}
