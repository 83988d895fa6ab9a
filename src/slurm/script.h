/* The job scripts of jobscripts/, filled in for one sweep. */
#ifndef QS_SCRIPT_H
#define QS_SCRIPT_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

/* Lists of words end with NULL. */
typedef struct {
    const char *program, *spec, *output;
    const char *const *options;      /* for `run` and `merge` */
    const char *const *sbatch_words; /* the user's own */
    const char *time;                /* NULL for the script's own */
    uint64_t nodes, ranks_per_node;
    uint64_t threads; /* 0 to share out whole nodes */
    uint64_t shards;  /* 0 for one hybrid job */
} qs_slurm_job;

typedef enum { QS_SWEEPING, QS_MERGING } qs_slurm_role;

/* Appends the script. Paths and options are quoted, so that the shell takes any of them as text. */
void qs_slurm_script(const qs_slurm_job *job, qs_slurm_role role, qs_buffer *script);

/* Whether the script can hold the user's words for sbatch, which has quoting rules of its own. */
bool qs_slurm_script_holds_words(const qs_slurm_job *job);

#endif
