#include "simulate/replication.h"

void qs_replication_start(qs_replication *run, double *rows, size_t tally_count,
                          uint64_t slice_length)
{
    run->tally = rows;
    run->tally_count = tally_count;
    run->slice_length = slice_length;
    /* Warm-ups differ in length, or a nearly periodic system would keep all replications
     * in step. */
    run->left_in_slice = slice_length + qs_random_below(&run->random, slice_length);
    run->slices_left = QS_WARM_UP_SLICES + QS_SLICES;
}

void qs_replication_next_slice(qs_replication *run)
{
    run->tally += run->tally_count;
    run->left_in_slice = run->slice_length;
    run->slices_left--;
}
