#include "run/threads.h"

#include <inttypes.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/numbers.h"

static uint64_t number_in(const char *variable)
{
    const char *text = getenv(variable);
    return text ? strtoull(text, NULL, 10) : 0;
}

static void warn_of_lone_copies(const qs_ranks *ranks)
{
    uint64_t tasks = number_in("SLURM_STEP_NUM_TASKS");
    if (ranks->count == 1 && tasks > 1) {
        fprintf(stderr,
                "qsweep: warning: srun started %" PRIu64 " copies that do not see one another; for "
                "one run on all of them, use srun --mpi=pmix\n",
                tasks);
    }
}

size_t qs_choose_threads(const qs_ranks *ranks, size_t asked, uint64_t *workers)
{
    warn_of_lone_copies(ranks);
    size_t allowed = (size_t)omp_get_num_procs();
    size_t share = qs_most(1, (size_t)sysconf(_SC_NPROCESSORS_ONLN) / (size_t)ranks->on_this_node);
    size_t threads = asked                          ? asked
                     : number_in("OMP_NUM_THREADS") ? (size_t)omp_get_max_threads()
                                                    : qs_least(allowed, share);
    threads = qs_least(threads, (size_t)omp_get_thread_limit());
    bool crowded = threads > allowed;
    uint64_t sums[] = {threads, crowded, crowded ? threads : 0, crowded ? allowed : 0};
    qs_ranks_sum(ranks, sums, sizeof sums / sizeof *sums);
    if (ranks->rank == 0 && sums[1] > 0) {
        fprintf(stderr,
                "qsweep: warning: a rank has %" PRIu64 " threads but may use only %" PRIu64
                " of the CPUs; ask for fewer threads, or give it more with mpirun --map-by "
                "slot:PE=N or srun --cpus-per-task=N\n",
                sums[2] / sums[1], sums[3] / sums[1]);
    }
    *workers = sums[0];
    return threads;
}
