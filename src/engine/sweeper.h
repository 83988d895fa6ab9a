/* A tile of the grid pass: solve batch after batch, store the surfaces, and reduce to best policies
 * and frontiers as the points stream by. */
#ifndef QS_SWEEPER_H
#define QS_SWEEPER_H

#include "engine/tile.h"

typedef struct qs_sweeper qs_sweeper;

qs_sweeper *qs_sweeper_create(const qs_job *job, qs_outlet *outlet, qs_stage *model);
void qs_sweeper_free(qs_sweeper *sweeper);

bool qs_sweeper_run(qs_sweeper *sweeper, qs_tile *tile, const qs_tile_limit *limit,
                    qs_error *error);

#endif
