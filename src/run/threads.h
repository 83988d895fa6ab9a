/* How many threads a rank uses, and warnings about a launch that wastes the machine. */
#ifndef QS_THREADS_H
#define QS_THREADS_H

#include "cluster/ranks.h"

/* Every rank calls it. Unless `asked` or OMP_NUM_THREADS says otherwise, a rank takes the CPUs that
 * it may use, up to its share of the node. `workers` gets the total over all ranks. */
size_t qs_choose_threads(const qs_ranks *ranks, size_t asked, uint64_t *workers);

#endif
