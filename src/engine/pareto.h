/* The non-dominated points of a stream, in two or three dimensions, all minimised. Of equal points
 * the one with the lowest policy stays, so the outcome does not depend on the order of arrival. */
#ifndef QS_PARETO_H
#define QS_PARETO_H

#include "engine/sieve.h"

/* Until it is settled, `points` holds dominated ones too. */
typedef struct {
    qs_pareto_point *points;
    size_t count, capacity;
    size_t slack;         /* how many points may gather before the first sieve is built */
    size_t sieved, exact; /* the count after the last sieve, and after the last settling */
    qs_sieve sieve;
    const qs_sifter *sifter;
} qs_pareto;

qs_pareto qs_pareto_create(size_t dimensions, size_t slack);
void qs_pareto_free(qs_pareto *set);

/* Empties it, and keeps its memory. */
void qs_pareto_clear(qs_pareto *set);

void qs_pareto_add(qs_pareto *set, const qs_candidates *candidates);

/* Leaves exactly the non-dominated points, by rising first coordinate, then second. */
void qs_pareto_settle(qs_pareto *set);

/* Merges the points of another settled set into a settled one. */
void qs_pareto_merge(qs_pareto *set, const qs_pareto_point *points, size_t count);

#endif
