/* A tile of the refinement pass. Every discrete policy of a scenario is refined, since one that
 * loses on the grid may win between its points. */
#ifndef QS_REFINER_H
#define QS_REFINER_H

#include "engine/tile.h"

typedef struct qs_refiner qs_refiner;

/* It reads the grid's winners back from `sink`. */
qs_refiner *qs_refiner_create(const qs_job *job, qs_outlet *outlet, qs_sink sink, qs_stage *model);
void qs_refiner_free(qs_refiner *refiner);

bool qs_refiner_run(qs_refiner *refiner, qs_tile *tile, const qs_tile_limit *limit,
                    qs_error *error);

#endif
