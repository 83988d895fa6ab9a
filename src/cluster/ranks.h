/* The ranks of a run, and all that passes between them. Without a launcher there is one rank and
 * MPI is never started. Only the main thread may call these; it sleeps while it waits, since MPI's
 * own waits would take a core from the solvers. */
#ifndef QS_RANKS_H
#define QS_RANKS_H

#include <stdint.h>

#include "base/buffer.h"
#include "base/error.h"

typedef struct {
    int rank, count;
    int on_this_node;
} qs_ranks;

qs_ranks qs_ranks_start(void);
void qs_ranks_stop(void);

/* Whether a launcher started this process as a rank other than 0; known before MPI starts. */
bool qs_ranks_is_follower(void);

/* ---- Every rank calls these together ---- */

/* True if every rank is `ok`. Otherwise all get one rank's error: a failure before a mere stop. */
bool qs_ranks_agree(const qs_ranks *ranks, bool ok, qs_error *error);

/* Replaces every other rank's buffer with that of rank 0. */
void qs_ranks_broadcast(const qs_ranks *ranks, qs_buffer *buffer);

/* Appends every other rank's bytes to those of rank 0, in no fixed order. */
void qs_ranks_gather(const qs_ranks *ranks, qs_buffer *buffer);

void qs_ranks_sum(const qs_ranks *ranks, uint64_t *values, size_t count);

/* ---- Between two ranks; messages arrive in order ---- */

/* The ranks form a tree under rank 0, for work that would swamp a single one. */
enum { QS_TREE_WIDTH = 8 };
int qs_ranks_parent(const qs_ranks *ranks);
size_t qs_ranks_children(const qs_ranks *ranks, int children[QS_TREE_WIDTH]);

/* Returns once the other rank is receiving, so that a stream cannot pile up there. */
void qs_ranks_send(int to, const qs_buffer *buffer);
void qs_ranks_receive(int from, qs_buffer *buffer);

/* Short notes of a fixed size, which do not wait for their reader. */
void qs_ranks_post(int to, const void *note, size_t size);
bool qs_ranks_poll(void *note, size_t size, int *from);

#endif
