/* The best policy of one scenario so far, and the rule that picks it whatever the order of arrival:
 * the least objective, then the least tie-breakers in turn, then the first policy. */
#ifndef QS_STANDING_H
#define QS_STANDING_H

#include <math.h>
#include <stdbool.h>

#include "engine/sieve.h"

typedef struct {
    double objective;        /* NaN while there is no feasible policy */
    qs_pareto_point breaker; /* the tie-breakers, and the policy's index */
    uint64_t seen;           /* bit s is set if some policy had status s */
} qs_standing;

#define QS_NO_STANDING ((qs_standing){.objective = NAN})

static inline bool qs_standing_beats(const qs_standing *challenger, const qs_standing *holder)
{
    if (challenger->objective != holder->objective) {
        return !isnan(challenger->objective) && !(holder->objective < challenger->objective);
    }
    return qs_pareto_comes_before(&challenger->breaker, &holder->breaker);
}

#endif
