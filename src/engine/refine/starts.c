#include "engine/refine/starts.h"

#include <stdlib.h>
#include <string.h>

#include "base/numbers.h"

/* A larger grid is thinned to a lattice of at most MOST_LATTICE points. Scattered points join a
 * lattice too coarse to show the inside of the box, and more of them look for a stable region that
 * it has missed altogether. */
enum { MOST_LATTICE = 4096, COARSE_SIDE = 8, SCATTER_A_DIMENSION = 16, RESCUE_POINTS = 4096 };
enum { MOST_INFEASIBLE_STARTS = 3, SCATTERED_STARTS = 2 };

struct qs_scout {
    qs_problem *problem;
    size_t sides[QS_MAX_AXES], strides[QS_MAX_AXES];
    size_t lattice_count, scatter_count;
    double *lattice, *scatter;
    bool *is_candidate;
    qs_trial faces[QS_MAX_AXES][2];
};

/* ---- The points ---- */

static size_t choose_sides(qs_scout *scout)
{
    const qs_problem *problem = scout->problem;
    size_t count = 1;
    for (size_t d = 0; d < problem->dimension_count; d++) {
        scout->sides[d] = 1;
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t d = 0; d < problem->dimension_count; d++) {
            size_t larger = count / scout->sides[d] * (scout->sides[d] + 1);
            if (scout->sides[d] < problem->dimensions[d].of->length && larger <= MOST_LATTICE) {
                scout->sides[d]++;
                count = larger;
                grew = true;
            }
        }
    }
    return count;
}

static size_t place_on(const qs_scout *scout, size_t point, size_t dimension)
{
    return point / scout->strides[dimension] % scout->sides[dimension];
}

static void lay_lattice(qs_scout *scout)
{
    size_t width = scout->problem->dimension_count;
    for (size_t d = width, stride = 1; d-- > 0; stride *= scout->sides[d]) {
        const qs_axis *axis = scout->problem->dimensions[d].of;
        scout->strides[d] = stride;
        for (size_t i = 0; i < scout->lattice_count; i++) {
            size_t position = scout->sides[d] == 1 ? axis->length / 2
                                                   : place_on(scout, i, d) * (axis->length - 1) /
                                                         (scout->sides[d] - 1);
            scout->lattice[i * width + d] = axis->coordinate.values[position];
        }
    }
}

/* An additive sequence on the powers of the generalised golden ratio, from the centre of
 * the box. */
static void lay_scatter(qs_scout *scout)
{
    size_t width = scout->problem->dimension_count;
    double ratio = 2;
    for (int round = 0; round < 40; round++) {
        ratio = pow(1 + ratio, 1 / ((double)width + 1));
    }
    for (size_t d = 0; d < width; d++) {
        const qs_dimension *along = &scout->problem->dimensions[d];
        double step = pow(ratio, -(double)d - 1);
        for (size_t i = 0; i < RESCUE_POINTS; i++) {
            double share = fmod(0.5 + step * (double)i, 1);
            double value = along->of->is_log ? along->low * pow(along->high / along->low, share)
                                             : along->low + share * (along->high - along->low);
            scout->scatter[i * width + d] = fmin(fmax(value, along->low), along->high);
        }
    }
}

qs_scout *qs_scout_create(qs_problem *problem)
{
    size_t width = problem->dimension_count;
    qs_scout *scout = qs_allocate(1, sizeof *scout);
    scout->problem = problem;
    scout->lattice_count = choose_sides(scout);
    scout->lattice = qs_allocate(scout->lattice_count * width, sizeof(double));
    scout->scatter = qs_allocate(RESCUE_POINTS * width, sizeof(double));
    scout->is_candidate = qs_allocate(scout->lattice_count, sizeof(bool));
    lay_lattice(scout);
    lay_scatter(scout);
    for (size_t d = 0; d < width; d++) {
        scout->scatter_count |= scout->sides[d] < COARSE_SIDE ? SCATTER_A_DIMENSION * width : 0;
    }
    return scout;
}

void qs_scout_free(qs_scout *scout)
{
    if (scout) {
        free(scout->lattice);
        free(scout->scatter);
        free(scout->is_candidate);
        free(scout);
    }
}

/* ---- Picking among them ---- */

/* A neighbour on the edge of the box does not count against a point inside it: the objective may
 * jump there, and hide a minimum between the two. Of a level stretch, the first point counts. */
static bool is_local_minimum(const qs_scout *scout, size_t point)
{
    const qs_merit *merits = scout->problem->merits;
    for (size_t d = 0; d < scout->problem->dimension_count; d++) {
        size_t place = place_on(scout, point, d);
        size_t last = scout->sides[d] - 1;
        size_t stride = scout->strides[d];
        bool before = place > 1 || (place == 1 && last == 1);
        bool after = place + 1 < last || (place == 0 && last == 1);
        if ((before && !qs_merit_beats(merits[point], merits[point - stride])) ||
            (after && qs_merit_beats(merits[point + stride], merits[point]))) {
            return false;
        }
    }
    return true;
}

/* Along an active constraint the lattice has a local minimum at every step; one of a few
 * will do. */
static void retire_neighbours(qs_scout *scout, size_t chosen)
{
    for (size_t i = 0; i < scout->lattice_count; i++) {
        bool near = scout->is_candidate[i];
        for (size_t d = 0; near && d < scout->problem->dimension_count; d++) {
            size_t a = place_on(scout, i, d);
            size_t b = place_on(scout, chosen, d);
            size_t last = scout->sides[d] - 1;
            bool same_edge = a == b || (qs_least(a, b) > 0 && qs_most(a, b) < last);
            near = same_edge && qs_most(a, b) - qs_least(a, b) <= qs_least(2, last / COARSE_SIDE);
        }
        scout->is_candidate[i] &= !near;
    }
}

static qs_trial trial_at(const qs_problem *problem, const double *points, size_t index)
{
    qs_trial trial = {.merit = problem->merits[index]};
    memcpy(trial.at, points + index * problem->dimension_count,
           problem->dimension_count * sizeof *points);
    return trial;
}

static void note_faces(qs_scout *scout)
{
    const qs_problem *problem = scout->problem;
    for (size_t d = 0; d < problem->dimension_count; d++) {
        size_t stride = scout->strides[d];
        for (size_t side = 0; side < 2; side++) {
            size_t start = side * (scout->sides[d] - 1) * stride;
            size_t best = start;
            for (size_t row = start; row < scout->lattice_count; row += stride * scout->sides[d]) {
                for (size_t i = row; i < row + stride; i++) {
                    best = qs_merit_beats(problem->merits[i], problem->merits[best]) ? i : best;
                }
            }
            scout->faces[d][side] = trial_at(problem, scout->lattice, best);
        }
    }
}

const qs_trial *qs_scout_face(const qs_scout *scout, size_t dimension, size_t side)
{
    return &scout->faces[dimension][side];
}

/* Adds the best candidates that are feasible, or that are not, until there are `most` starts. */
static size_t pick(qs_scout *scout, bool feasible, qs_trial *starts, size_t count, size_t most)
{
    const qs_merit *merits = scout->problem->merits;
    while (count < most) {
        size_t best = SIZE_MAX;
        for (size_t i = 0; i < scout->lattice_count; i++) {
            if (scout->is_candidate[i] && (merits[i].violation == 0) == feasible &&
                (best == SIZE_MAX || qs_merit_beats(merits[i], merits[best]))) {
                best = i;
            }
        }
        if (best == SIZE_MAX) {
            break;
        }
        starts[count++] = trial_at(scout->problem, scout->lattice, best);
        retire_neighbours(scout, best);
    }
    return count;
}

/* Adds the best point of each share of the first `points` scattered ones. */
static size_t pick_scattered(qs_scout *scout, size_t points, qs_trial *starts, size_t count)
{
    size_t share = points / SCATTERED_STARTS;
    for (size_t s = 0; s < SCATTERED_STARTS; s++) {
        starts[count] = QS_NO_TRIAL;
        qs_problem_evaluate(scout->problem, share,
                            scout->scatter + s * share * scout->problem->dimension_count,
                            &starts[count]);
        count += starts[count].merit.violation < INFINITY;
    }
    return count;
}

size_t qs_scout_starts(qs_scout *scout, qs_trial starts[QS_MOST_STARTS])
{
    qs_problem *problem = scout->problem;
    starts[0] = QS_NO_TRIAL;
    qs_problem_evaluate(problem, scout->lattice_count, scout->lattice, &starts[0]);
    size_t count = starts[0].merit.violation < INFINITY;
    for (size_t i = 0; i < scout->lattice_count; i++) {
        bool is_first = !qs_merit_beats(starts[0].merit, problem->merits[i]) &&
                        memcmp(starts[0].at, scout->lattice + i * problem->dimension_count,
                               problem->dimension_count * sizeof(double)) == 0;
        scout->is_candidate[i] =
            problem->merits[i].violation < INFINITY && !is_first && is_local_minimum(scout, i);
    }
    note_faces(scout);
    size_t most = QS_MOST_STARTS - SCATTERED_STARTS;
    count = pick(scout, true, starts, count, most - MOST_INFEASIBLE_STARTS);
    count = pick(scout, false, starts, count, qs_least(most, count + MOST_INFEASIBLE_STARTS));
    if (scout->scatter_count > 0) {
        count = pick_scattered(scout, scout->scatter_count, starts, count);
    }
    return count == 0 && problem->dimension_count > 0
               ? pick_scattered(scout, RESCUE_POINTS, starts, 0)
               : count;
}
