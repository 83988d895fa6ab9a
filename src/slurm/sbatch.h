/* Handing a sweep's scripts to sbatch, with no shell between. */
#ifndef QS_SBATCH_H
#define QS_SBATCH_H

#include "base/error.h"
#include "slurm/script.h"

/* Gives the id of the new job. A merge waits for the job `after` to succeed. What sbatch has to
 * complain of goes straight to standard error. */
bool qs_slurm_submit(const qs_slurm_job *job, qs_slurm_role role, uint64_t after, uint64_t *id,
                     qs_error *error);

#endif
