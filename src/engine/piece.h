/* What a tile cannot write into the result itself. A piece is either a run of whole groups, with
 * their frontiers, or a part of one group, with its rows and then its frontiers. Pieces of one
 * group merge in any order to the same bits. A tile's pieces lie end to end. */
#ifndef QS_PIECE_H
#define QS_PIECE_H

#include "base/buffer.h"
#include "engine/job.h"

typedef struct {
    uint64_t size; /* in bytes, this header included */
    qs_span groups;
    uint64_t is_part;
} qs_piece;

/* Starts a piece at the end of `pieces` and returns where; append its contents, and then
 * close it. */
size_t qs_piece_open(qs_buffer *pieces, uint64_t first_group, bool is_part);
void qs_piece_close(qs_buffer *pieces, size_t start, uint64_t end_group);

/* Whether `available` bytes, aligned for a qs_piece, start with one that fits the job. */
bool qs_piece_is_sound(const qs_job *job, qs_pass pass, const void *bytes, size_t available);

const void *qs_piece_rows(const qs_piece *piece);

/* The first frontier; each is a uint64_t count and that many qs_pareto_point. */
const uint64_t *qs_piece_frontiers(const qs_job *job, qs_pass pass, const qs_piece *piece);
const uint64_t *qs_piece_next_frontier(const uint64_t *frontier);

/* Merges a part of the same group into the one piece in `into`. */
bool qs_piece_merge(const qs_job *job, qs_pass pass, qs_buffer *into, const qs_piece *other,
                    qs_error *error);

#endif
