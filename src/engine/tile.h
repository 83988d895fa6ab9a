/* A tile is a span of one pass's items: the unit of work and of recovery. Where tiles begin and end
 * changes nothing in the result, so they can be cut to suit the clock. */
#ifndef QS_TILE_H
#define QS_TILE_H

#include <stdatomic.h>

#include "base/buffer.h"
#include "engine/rows.h"

typedef struct {
    qs_pass pass;
    qs_span items;
    qs_tally tally;
    qs_buffer pieces;
} qs_tile;

/* When to cut a tile short: on `stop` at once, and after `deadline` at the end of a grain. */
typedef struct {
    const atomic_bool *stop;
    double deadline;
    uint64_t grain;
} qs_tile_limit;

/* Whether a tile that has come as far as item `next` should end there. */
bool qs_tile_is_due(const qs_tile *tile, const qs_tile_limit *limit, uint64_t next);

/* Whether a group lies wholly in the tile, if that ends at `end`. */
bool qs_tile_holds_group(const qs_tile *tile, uint64_t end, uint64_t group, uint64_t group_items);

/* One thread's means of doing tiles. */
typedef struct qs_worker qs_worker;

qs_worker *qs_worker_create(const qs_job *job, qs_sink sink);
void qs_worker_free(qs_worker *worker);

/* Does at least one item, and lowers the tile's end if it stops early. Sets the tally and the
 * pieces, and has sent all else to the sink on return. After a failure the worker is of no use. */
bool qs_worker_run(qs_worker *worker, qs_tile *tile, const qs_tile_limit *limit, qs_error *error);

#endif
