#include "engine/refine/descent.h"

#include <string.h>

#include "engine/refine/local.h"

enum { MOST_ROUNDS = 24, PROBE_DEPTH = 12, SECTIONS = 15, SECTION_ROUNDS = 9 };
static const double NO_GAIN = 1e-10; /* relative, over a round */

/* ---- Scales ---- */

static double usual_scale(const qs_dimension *along, double at)
{
    double scale = (along->high - along->low) / 16;
    return along->of->is_log ? fmin(scale, fabs(at) / 2) : scale;
}

/* Close to an edge, things may change over the distance to it. Returns whether any scale did. */
static bool choose_scales(const qs_problem *problem, const double *at, bool by_edge, double *scale)
{
    bool differs = false;
    for (size_t d = 0; d < problem->dimension_count; d++) {
        const qs_dimension *along = &problem->dimensions[d];
        double to_edge = fmin(at[d] - along->low, along->high - at[d]);
        scale[d] = usual_scale(along, at[d]);
        if (to_edge > 1e-9 * fabs(at[d]) && to_edge < scale[d] / 4) {
            scale[d] = by_edge ? to_edge : scale[d];
            differs = true;
        }
    }
    return differs;
}

/* ---- Searches that need no slopes ---- */

/* Tries, along each axis, both ends and steps of every size from the point and from the ends. */
static void probe(qs_problem *problem, qs_trial *best)
{
    size_t width = problem->dimension_count;
    double points[(4 * PROBE_DEPTH + 2) * QS_MAX_AXES];
    for (size_t d = 0; d < width; d++) {
        const qs_dimension *along = &problem->dimensions[d];
        double at = best->at[d];
        double values[4 * PROBE_DEPTH + 2] = {along->low, along->high};
        for (size_t k = 0; k < PROBE_DEPTH; k++) {
            double share = ldexp(1, -2 * (int)k - 1);
            double *next = values + 2 + 4 * k;
            next[0] = at - share * (at - along->low);
            next[1] = at + share * (along->high - at);
            next[2] = along->low + share * share * (at - along->low);
            next[3] = along->high - share * share * (along->high - at);
        }
        size_t count = 0;
        for (size_t i = 0; i < QS_COUNT(values); i++) {
            if (values[i] != at) {
                memcpy(points + count * width, best->at, width * sizeof *points);
                points[count++ * width + d] = fmin(fmax(values[i], along->low), along->high);
            }
        }
        qs_problem_evaluate(problem, count, points, best);
    }
}

/* If a search ended at a better but infeasible point, finds where the line to it from the best one
 * leaves the feasible region. */
static void approach(qs_problem *problem, const double *beyond, qs_trial *best)
{
    size_t width = problem->dimension_count;
    qs_problem_evaluate(problem, 1, beyond, best);
    qs_merit there = problem->merits[0];
    double far[QS_MAX_AXES];
    double points[SECTIONS * QS_MAX_AXES];
    memcpy(far, beyond, width * sizeof *far);
    for (int round = 0; round < SECTION_ROUNDS && best->merit.violation == 0 &&
                        there.objective < best->merit.objective - 1e-13 * fabs(there.objective);
         round++) {
        for (size_t i = 0; i < SECTIONS * width; i++) {
            size_t section = i / width + 1;
            double share = (double)section / (SECTIONS + 1);
            points[i] = best->at[i % width] + share * (far[i % width] - best->at[i % width]);
        }
        qs_problem_evaluate(problem, SECTIONS, points, best);
        for (size_t i = SECTIONS; i-- > 0 && problem->merits[i].violation > 0;) {
            there = problem->merits[i];
            memcpy(far, points + i * width, width * sizeof *far);
        }
    }
}

/* ---- Rounds ---- */

/* Moves the coordinates that stopped just off an edge onto it. Returns whether any did. */
static bool snap_to_edges(const qs_problem *problem, const double *scale, double *at)
{
    bool moved = false;
    for (size_t d = 0; d < problem->dimension_count; d++) {
        const qs_dimension *along = &problem->dimensions[d];
        double edge = at[d] - along->low < along->high - at[d] ? along->low : along->high;
        if (at[d] != edge && fabs(at[d] - edge) < 4 * QS_EDGE_GAP * scale[d]) {
            at[d] = edge;
            moved = true;
        }
    }
    return moved;
}

static void follow_slopes(qs_problem *problem, const double *scale, qs_trial *best)
{
    double at[QS_MAX_AXES];
    memcpy(at, best->at, sizeof at);
    qs_local_follow_slopes(problem, QS_OBJECTIVE, scale, at, best);
    approach(problem, at, best);
    if (snap_to_edges(problem, scale, at)) {
        qs_local_follow_slopes(problem, QS_OBJECTIVE, scale, at, best);
        approach(problem, at, best);
    }
    if (best->merit.violation > 0) {
        memcpy(at, best->at, sizeof at);
        qs_local_follow_slopes(problem, QS_VIOLATION, scale, at, best);
    }
}

static bool has_gained(qs_merit before, qs_merit after)
{
    if (before.violation > 0) {
        return after.violation < before.violation * (1 - 1e-6);
    }
    return after.objective < before.objective - NO_GAIN * fabs(after.objective);
}

static bool is_bound_for(const qs_problem *problem, const qs_trial *trial, const qs_trial *known)
{
    bool near = known->merit.violation == 0 && !has_gained(known->merit, trial->merit);
    for (size_t d = 0; near && d < problem->dimension_count; d++) {
        near = fabs(trial->at[d] - known->at[d]) <
               1e-3 * usual_scale(&problem->dimensions[d], known->at[d]);
    }
    return near;
}

void qs_descend_on_face(qs_problem *problem, size_t dimension, qs_trial *trial)
{
    double scale[QS_MAX_AXES] = {0};
    choose_scales(problem, trial->at, false, scale);
    scale[dimension] = 0;
    follow_slopes(problem, scale, trial);
}

bool qs_descend(qs_problem *problem, qs_trial *trial, const qs_trial *known)
{
    double scale[QS_MAX_AXES] = {0};
    int idle_rounds = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        qs_merit before = trial->merit;
        bool two_scales = choose_scales(problem, trial->at, round % 2 == 1, scale);
        follow_slopes(problem, scale, trial);
        if (is_bound_for(problem, trial, known)) {
            return true;
        }
        if (problem->has_kinks) {
            qs_local_simplex(problem, scale, trial);
        }
        probe(problem, trial);
        idle_rounds = has_gained(before, trial->merit) ? 0 : idle_rounds + 1;
        if (idle_rounds > two_scales) {
            return true;
        }
    }
    return false;
}
