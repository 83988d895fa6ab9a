#include "engine/refine/slopes.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* Of the scale. It balances the error of a second-order difference against the
 * solvers' rounding. */
static const double STEP = 2e-5;

qs_slopes qs_slopes_create(const qs_problem *problem)
{
    size_t functions = problem->function_count;
    return (qs_slopes){.values = qs_allocate(functions, sizeof(double)),
                       .slopes = qs_allocate(functions * problem->dimension_count, sizeof(double))};
}

void qs_slopes_free(qs_slopes *slopes)
{
    free(slopes->values);
    free(slopes->slopes);
}

/* Two offsets: one on each side if both stay off the edges, where there may be a jump; else both
 * towards the inside. */
static void choose_offsets(const qs_dimension *along, double at, double scale, double offsets[2])
{
    double step =
        fmin(fmax(STEP * scale, 64 * DBL_EPSILON * fabs(at)), (along->high - along->low) / 4);
    step = scale > 0 ? step : 0;
    bool room_below = at - step > along->low;
    bool room_above = at + step < along->high;
    offsets[0] = room_above ? step : -step;
    offsets[1] = room_above && room_below ? -step : 2 * offsets[0];
}

/* From the changes `rises` at `offsets`; a change is not finite where there is no value. */
static double slope_from(const double offsets[2], const double rises[2])
{
    double near = rises[0] / offsets[0];
    double far = rises[1] / offsets[1];
    if (!isfinite(near) || !isfinite(far)) {
        return isfinite(near) ? near : isfinite(far) ? far : 0;
    }
    if (offsets[1] == -offsets[0]) {
        return (near + far) / 2;
    }
    /* Across a jump at the edge, a mild slope of its sign keeps the search on the right side. */
    double beyond = (rises[1] - rises[0]) / offsets[0];
    return fabs(near) > 100 * fabs(beyond) ? copysign(fabs(beyond) + STEP * fabs(near), near)
                                           : 2 * near - far;
}

void qs_slopes_at(qs_problem *problem, const double *at, const double *scale, qs_trial *best,
                  qs_slopes *slopes)
{
    size_t width = problem->dimension_count;
    size_t functions = problem->function_count;
    double points[(2 * QS_MAX_AXES + 1) * QS_MAX_AXES];
    double offsets[QS_MAX_AXES][2];
    for (size_t p = 0; p <= 2 * width; p++) {
        memcpy(points + p * width, at, width * sizeof *at);
    }
    for (size_t d = 0; d < width; d++) {
        choose_offsets(&problem->dimensions[d], at[d], scale[d], offsets[d]);
        points[(2 * d + 1) * width + d] += offsets[d][0];
        points[(2 * d + 2) * width + d] += offsets[d][1];
    }
    qs_problem_evaluate(problem, 2 * width + 1, points, best);
    memcpy(slopes->values, problem->functions, functions * sizeof(double));
    slopes->has_value = problem->merits[0].violation < INFINITY && isfinite(slopes->values[0]);
    for (size_t f = 0; f < functions; f++) {
        for (size_t d = 0; d < width; d++) {
            double rises[2];
            for (size_t side = 0; side < 2; side++) {
                size_t p = 2 * d + 1 + side;
                rises[side] = problem->merits[p].violation < INFINITY
                                  ? problem->functions[p * functions + f] - slopes->values[f]
                                  : NAN;
            }
            slopes->slopes[f * width + d] =
                scale[d] > 0 ? scale[d] * slope_from(offsets[d], rises) : 0;
        }
    }
}
