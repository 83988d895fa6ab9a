#include "engine/stage.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

#include "base/numbers.h"

enum { MOST_REMEMBERED = 1 << 14, MEMORY_VALUES = 1 << 19 };
enum { AS_BEFORE = -1, RECALLED = -2 };

struct qs_stage {
    const qs_sweep *sweep;
    qs_solver *solver;
    qs_column *columns; /* by binding */
    size_t *read;       /* the bindings that the part reads, those that can vary first */
    size_t read_count, varying_count;
    size_t *given; /* the metrics that it gives */
    size_t given_count;
    double **metrics; /* by metric, for the solver */

    /* A point's answers are its metrics, then its status. */
    double **answers, **fresh_answers, **spare_answers;
    double **fresh_inputs;
    int *origin; /* by point: its place among the fresh ones, AS_BEFORE or RECALLED */

    /* An entry holds a point's varying inputs, its answers, and 1 once it is in use. */
    bool remembers;
    double *entries, *key;
    size_t entry_count;
    qs_arena arena;
};

/* ---- Setting up ---- */

static void list_reads(qs_stage *stage, size_t part, bool varying)
{
    const qs_sweep *sweep = stage->sweep;
    for (size_t i = 0; i < sweep->binding_count; i++) {
        if (qs_part_reads(sweep->model, part, sweep->bindings[i].parameter) &&
            (sweep->program.nodes[sweep->binding_nodes[i]].axes != 0) == varying) {
            stage->read[stage->read_count++] = i;
        }
    }
}

static double **allocate_columns(qs_arena *arena, size_t count, size_t capacity)
{
    double **columns = qs_arena_allocate(arena, count, sizeof *columns);
    for (size_t i = 0; i < count; i++) {
        columns[i] = qs_arena_allocate(arena, capacity, sizeof(double));
    }
    return columns;
}

static size_t entry_width(const qs_stage *stage)
{
    return stage->varying_count + stage->given_count + 2;
}

qs_stage *qs_stage_create(const qs_job *job, size_t part, const bool *wanted, bool remembers)
{
    const qs_sweep *sweep = job->sweep;
    qs_stage *stage = qs_allocate(1, sizeof *stage);
    qs_arena *arena = &stage->arena;
    stage->sweep = sweep;
    stage->remembers = remembers;
    stage->solver = qs_or_exit(qs_solver_create(
        &(qs_solver_setup){sweep->model, part, &sweep->structure, sweep->bindings, job->known_legal,
                           sweep->binding_count, job->capacity}));
    stage->columns = qs_arena_allocate(arena, sweep->binding_count, sizeof *stage->columns);
    stage->read = qs_arena_allocate(arena, sweep->binding_count, sizeof *stage->read);
    list_reads(stage, part, true);
    stage->varying_count = stage->read_count;
    list_reads(stage, part, false);

    size_t metric_count = qs_metric_count(sweep->model, &sweep->structure);
    stage->metrics = qs_arena_allocate(arena, metric_count, sizeof *stage->metrics);
    stage->given = qs_arena_allocate(arena, metric_count, sizeof *stage->given);
    for (size_t m = 0; m < metric_count; m++) {
        if (qs_metric_at(sweep->model, &sweep->structure, m).part == part &&
            (!wanted || wanted[sweep->outputs[m].node])) {
            stage->given[stage->given_count++] = m;
        }
    }
    stage->answers = qs_arena_allocate(arena, stage->given_count + 1, sizeof *stage->answers);
    stage->fresh_answers = allocate_columns(arena, stage->given_count + 1, job->capacity);
    stage->spare_answers = allocate_columns(arena, stage->given_count + 1, job->capacity);
    stage->fresh_inputs = allocate_columns(arena, stage->varying_count, job->capacity);
    stage->origin = qs_arena_allocate(arena, job->capacity, sizeof *stage->origin);

    size_t width = entry_width(stage);
    stage->entry_count = remembers ? qs_least(MOST_REMEMBERED, MEMORY_VALUES / width + 1) : 1;
    stage->entries = qs_arena_allocate(arena, stage->entry_count * width, sizeof(double));
    stage->key = qs_arena_allocate(arena, stage->varying_count, sizeof(double));
    return stage;
}

void qs_stage_free(qs_stage *stage)
{
    if (stage) {
        qs_solver_free(stage->solver);
        qs_arena_free(&stage->arena);
        free(stage);
    }
}

/* ---- Remembering ---- */

/* Puts a point's inputs in `key`, and returns the one entry that could hold it. */
static double *entry_for(qs_stage *stage, size_t point)
{
    for (size_t v = 0; v < stage->varying_count; v++) {
        stage->key[v] = stage->columns[stage->read[v]].values[point];
    }
    uint64_t hash = XXH3_64bits(stage->key, stage->varying_count * sizeof(double));
    return stage->entries + hash % stage->entry_count * entry_width(stage);
}

static bool recall(qs_stage *stage, size_t point)
{
    const double *entry = entry_for(stage, point);
    if (entry[entry_width(stage) - 1] == 0 ||
        memcmp(entry, stage->key, stage->varying_count * sizeof(double)) != 0) {
        return false;
    }
    for (size_t a = 0; a <= stage->given_count; a++) {
        stage->answers[a][point] = entry[stage->varying_count + a];
    }
    return true;
}

static void remember(qs_stage *stage, size_t fresh)
{
    double *entry = entry_for(stage, fresh);
    memcpy(entry, stage->key, stage->varying_count * sizeof(double));
    for (size_t a = 0; a <= stage->given_count; a++) {
        entry[stage->varying_count + a] = stage->fresh_answers[a][fresh];
    }
    entry[entry_width(stage) - 1] = 1;
}

/* ---- Solving ---- */

/* Returns whether all points are the same. */
static bool take_columns(qs_stage *stage, const qs_frame *frame)
{
    bool uniform = true;
    for (size_t r = 0; r < stage->read_count; r++) {
        size_t binding = stage->read[r];
        stage->columns[binding] = frame->slots[stage->sweep->binding_nodes[binding]].column;
        uniform &= stage->columns[binding].uniform;
    }
    return uniform;
}

static bool run_solver(qs_stage *stage, size_t count, double *const *answers)
{
    for (size_t a = 0; a < stage->given_count; a++) {
        stage->metrics[stage->given[a]] = answers[a];
    }
    return qs_solver_run(stage->solver, count, stage->columns, stage->metrics,
                         answers[stage->given_count]);
}

static bool is_as_before(const qs_stage *stage, size_t point)
{
    for (size_t v = 0; v < stage->varying_count; v++) {
        const double *values = stage->columns[stage->read[v]].values;
        if (values[point] != values[point - 1]) {
            return false;
        }
    }
    return true;
}

/* Finds each point's origin, and leaves the fresh points in `columns`. Returns their number. */
static size_t pick_fresh(qs_stage *stage, size_t count, bool use_memory)
{
    size_t fresh = 0;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && is_as_before(stage, i)) {
            stage->origin[i] = AS_BEFORE;
        } else if (use_memory && recall(stage, i)) {
            stage->origin[i] = RECALLED;
        } else {
            for (size_t v = 0; v < stage->varying_count; v++) {
                stage->fresh_inputs[v][fresh] = stage->columns[stage->read[v]].values[i];
            }
            stage->origin[i] = (int)fresh++;
        }
    }
    for (size_t v = 0; fresh > 0 && v < stage->varying_count; v++) {
        qs_pad(stage->fresh_inputs[v], fresh);
        stage->columns[stage->read[v]].values = stage->fresh_inputs[v];
    }
    return fresh;
}

static void solve_distinct(qs_stage *stage, size_t count, bool use_memory)
{
    size_t fresh = pick_fresh(stage, count, use_memory);
    if (fresh > 0) {
        run_solver(stage, fresh, stage->fresh_answers);
    }
    for (size_t i = 0; use_memory && i < fresh; i++) {
        remember(stage, i);
    }
    for (size_t a = 0; a <= stage->given_count; a++) {
        double *answer = stage->answers[a];
        for (size_t i = 0; i < count; i++) {
            int origin = stage->origin[i];
            if (origin != RECALLED) {
                answer[i] = origin == AS_BEFORE ? answer[i - 1] : stage->fresh_answers[a][origin];
            }
        }
    }
}

/* The frame's columns are left alone, so they need no filling while the answers stay the same. */
static void solve_uniform(qs_stage *stage, qs_frame *frame, double *status)
{
    memcpy(stage->answers, stage->spare_answers, (stage->given_count + 1) * sizeof(double *));
    solve_distinct(stage, 1, true);
    for (size_t a = 0; a < stage->given_count; a++) {
        qs_frame_set(frame, stage->sweep->outputs[stage->given[a]].node, stage->answers[a][0]);
    }
    if (status) {
        frame->operations->fill(frame->count, stage->answers[stage->given_count][0], status);
    }
}

bool qs_stage_solve(qs_stage *stage, qs_frame *frame, bool repeats, double *status)
{
    if (take_columns(stage, frame)) {
        solve_uniform(stage, frame, status);
        return false;
    }
    size_t given = stage->given_count;
    for (size_t a = 0; a < given; a++) {
        stage->answers[a] = qs_frame_storage(frame, stage->sweep->outputs[stage->given[a]].node);
    }
    stage->answers[given] = status ? status : stage->spare_answers[given];
    if (repeats || stage->remembers) {
        solve_distinct(stage, frame->count, stage->remembers);
        return false;
    }
    return run_solver(stage, frame->count, stage->answers);
}

qs_batch qs_stage_view(qs_stage *stage, const qs_frame *frame)
{
    take_columns(stage, frame);
    return qs_solver_view(stage->solver, frame->count, stage->columns);
}

double qs_stage_nanoseconds(qs_stage *stage, const qs_frame *frame)
{
    take_columns(stage, frame);
    return qs_solver_nanoseconds(stage->solver, frame->count, stage->columns);
}
