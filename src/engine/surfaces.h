/* The stored surfaces of a tile, each over only the axes that it depends on. */
#ifndef QS_SURFACES_H
#define QS_SURFACES_H

#include "engine/job.h"
#include "engine/outlet.h"
#include "engine/solved.h"

typedef struct qs_surfaces qs_surfaces;

/* Adds the nodes that it needs of solved points to `wanted`. */
qs_surfaces *qs_surfaces_create(const qs_job *job, qs_outlet *outlet, qs_nodes *wanted);
void qs_surfaces_free(qs_surfaces *surfaces);

/* Writes the surfaces that depend on the model's solution. */
void qs_surfaces_take(qs_surfaces *surfaces, const qs_solved *solved);

/* Writes a tile's share of the others: comparators, and expressions in parameters alone. */
void qs_surfaces_finish(qs_surfaces *surfaces, qs_span points);

#endif
