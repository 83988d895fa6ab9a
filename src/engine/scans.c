#include "engine/scans.h"

#include "solvers/vector_path.h"

QS_DECLARE_ON_PATHS(qs_scans, qs_scans);

const qs_scans *qs_scans_in_use(void)
{
    return QS_COPY_IN_USE(qs_scans, qs_scans);
}
