/* The fb-multi model for every threshold at once. The level is the number of jobs n, the phase is
 * the number i in the foreground, and time is in units of the mean time between arrivals.
 *
 * fb_multi_above.c sums up the levels from m on, which no threshold changes. fb_multi_below.c then
 * goes down from level m - 1, and solves the system whose threshold is the level it has reached. */
#ifndef QS_FB_MULTI_H
#define QS_FB_MULTI_H

#include "solvers/model.h"
#include "solvers/numerics/dense.h"

typedef struct {
    double first_rate, second_rate; /* mu1 and mu2, in these units */
    double q;
    size_t servers;
} qs_farm;

/* The mean number of busy servers. */
static inline double qs_farm_work(const qs_farm *farm)
{
    return 1 / farm->first_rate + farm->q / farm->second_rate;
}

/* The rates out of phase i of a level n <= m: within it, and down by a job from either queue. */
static inline double qs_farm_demotions(const qs_farm *farm, size_t i)
{
    return farm->q * (double)i * farm->first_rate;
}

static inline double qs_farm_short_departures(const qs_farm *farm, size_t i)
{
    return (1 - farm->q) * (double)i * farm->first_rate;
}

static inline double qs_farm_long_departures(const qs_farm *farm, size_t n, size_t i)
{
    return (double)(n - i) * farm->second_rate;
}

/* What is added up over time: the two queues, and whether there are m or more jobs. The levels
 * below m follow these, from m - 1 down. */
enum { QS_FARM_FOREGROUND, QS_FARM_BACKGROUND, QS_FARM_FULL, QS_FARM_TOTALS };

/* A pass down the levels. Start it zeroed. Its matrices are in two areas of a workspace. */
typedef struct {
    qs_farm farm;
    bool detailed; /* for the distribution: the phases of level m - 1 precede the levels */
    bool failed;
    size_t level; /* the lowest threshold that is solved */

    /* By phase of that level: the rate of leaving upward and coming back in each phase, and the
     * totals that are gathered on the way, in multiples of 1 / `unit`. */
    qs_dense returns, totals;
    double unit;

    qs_dense means; /* of the totals, by threshold */
    qs_dense rate;  /* if detailed: takes a level from m - 1 on to the next, with extra phases */
    double *scratch;
} qs_farm_pass;

/* The column of the totals for level n < m. */
static inline size_t qs_farm_level_column(const qs_farm_pass *pass, size_t n)
{
    return pass->totals.columns - 1 - n;
}

/* Sets a pass at level m - 1 of a stable farm, or marks it failed. Takes `area` and the next. */
void qs_farm_start(qs_farm_pass *pass, const qs_farm *farm, bool detailed, qs_workspace *workspace,
                   size_t area);

/* The means under a threshold, going down to it if need be; NULL if they fail their check. */
const double *qs_farm_means(qs_farm_pass *pass, size_t threshold);

/* As qs_model.distribution. Takes `area` and the next two. */
const char *qs_farm_distribution(const qs_farm *farm, size_t threshold, qs_workspace *workspace,
                                 size_t area, qs_arrays *out);

/* For qs_farm_start: fills the first totals, `returns` and `rate`, and leaves as `scratch` at least
 * 4 m (m + 3) doubles of `area`. */
bool qs_farm_solve_above(qs_farm_pass *pass, qs_workspace *workspace, size_t area);

#endif
