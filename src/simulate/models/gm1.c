/* The user's own chain, jump by jump. It has no jobs, so the length of a run is counted
 * in jumps. */
#include "base/memory.h"
#include "simulate/simulator.h"
#include "solvers/parameters.h"

enum { RAREST_JUMP };

/* The jumps of one block: `rise` levels up, or to level 0. */
typedef struct {
    const qs_chain_block *block;
    int rise;
    bool to_level0;
    const double *row_sums;
} move;

typedef struct {
    move *items;
    size_t count;
} move_list;

typedef struct {
    const qs_chain *chain;
    const qs_batch *batch;
    size_t slots;     /* the parameter that holds the chain's varying entries */
    move_list *moves; /* from levels 0 to steps_down + 1, and as from the last for those above */
    size_t level, phase;
    qs_arena arena;
} walk;

/* ---- Reading the chain ---- */

static double entry_of(const walk *w, const qs_chain_block *block, size_t row, size_t column)
{
    if (!block->entries) {
        return 0;
    }
    qs_chain_entry entry = block->entries[row * block->columns + column];
    return entry.slot ? qs_member(w->batch, w->slots, entry.slot)[0] : entry.constant;
}

static double rate_of(const walk *w, const move *m, size_t from, size_t to)
{
    return m->rise == 0 && from == to ? 0 : entry_of(w, m->block, from, to);
}

static void add_move(walk *w, size_t level, const qs_chain_block *block, int rise)
{
    if (!block->entries) {
        return;
    }
    double *row_sums = qs_arena_allocate(&w->arena, block->rows, sizeof(double));
    move *m = &w->moves[level].items[w->moves[level].count++];
    *m = (move){block, rise, (int)level + rise <= 0, row_sums};
    for (size_t from = 0; from < block->rows; from++) {
        for (size_t to = 0; to < block->columns; to++) {
            row_sums[from] += rate_of(w, m, from, to);
        }
    }
}

/* A block of level 0 that was left out is that of the other levels, if that fits. */
static void add_moves_from(walk *w, size_t level)
{
    const qs_chain *chain = w->chain;
    bool alike = chain->phases0 == chain->phases;
    w->moves[level].items = qs_arena_allocate(&w->arena, chain->steps_down + 3, sizeof(move));
    if (level == 0) {
        add_move(w, 0, chain->up0.entries || !alike ? &chain->up0 : &chain->up, 1);
        add_move(w, 0, chain->local0.entries || !alike ? &chain->local0 : &chain->local, 0);
        return;
    }
    add_move(w, level, &chain->up, 1);
    add_move(w, level, &chain->local, 0);
    bool own_landing = level <= chain->steps_down && (chain->from[level - 1].entries || !alike);
    for (size_t j = 1; j <= chain->steps_down && (j < level || !own_landing); j++) {
        add_move(w, level, &chain->down[j - 1], -(int)j);
    }
    if (own_landing) {
        add_move(w, level, &chain->from[level - 1], -(int)level);
    }
}

static move_list moves_from(const walk *w, size_t level)
{
    return w->moves[level <= w->chain->steps_down ? level : w->chain->steps_down + 1];
}

static double leaving_rate(move_list moves, size_t phase)
{
    double total = 0;
    for (size_t i = 0; i < moves.count; i++) {
        total += moves.items[i].row_sums[phase];
    }
    return total;
}

/* ---- Walking ---- */

static void elapse(const walk *w, qs_replication *run, double time)
{
    qs_elapse(run, time, w->level, 0);
    for (size_t r = 0; r < w->chain->reward_count; r++) {
        const qs_chain_reward *reward = &w->chain->rewards[r];
        double worth = w->level == 0
                           ? entry_of(w, &reward->level0, 0, w->phase)
                           : entry_of(w, &reward->above, 0, w->phase) +
                                 (double)w->level * entry_of(w, &reward->per_level, 0, w->phase);
        run->tally[QS_TALLY_REWARDS + r] += time * worth;
    }
}

/* Takes the jump within whose rate `pick` falls, when all the rates are laid end to end. */
static void jump(walk *w, move_list moves, double pick)
{
    for (const move *m = moves.items; m < moves.items + moves.count; m++) {
        if (pick >= m->row_sums[w->phase]) {
            pick -= m->row_sums[w->phase];
            continue;
        }
        for (size_t to = 0; to < m->block->columns; to++) {
            pick -= rate_of(w, m, w->phase, to);
            if (pick < 0) {
                w->level = m->to_level0 ? 0 : w->level + (size_t)m->rise;
                w->phase = to;
                return;
            }
        }
    }
}

/* ---- Phases that are hard to reach ---- */

/* Here a place is a phase of level 0, or after those, a phase of all the other levels. */
static void widen_ways_from(const walk *w, size_t place, double *width)
{
    size_t phases0 = w->chain->phases0;
    size_t phase = place < phases0 ? place : place - phases0;
    size_t highest = place < phases0 ? 0 : w->chain->steps_down + 1;
    for (size_t level = highest > 0; level <= highest; level++) {
        move_list moves = w->moves[level];
        double total = leaving_rate(moves, phase);
        for (const move *m = moves.items; total > 0 && m < moves.items + moves.count; m++) {
            double *reached = m->to_level0 ? width : width + phases0;
            for (size_t to = 0; to < m->block->columns; to++) {
                double chance = rate_of(w, m, phase, to) / total;
                reached[to] = fmax(reached[to], fmin(width[place], chance));
            }
        }
    }
}

/* The chance of the least likely jump that the walk needs, to get from where it is to every place
 * that it can reach. Places are taken in the order of their widest ways, as in Prim's method. */
static double narrowest_way(walk *w)
{
    size_t places = w->chain->phases0 + w->chain->phases;
    double *width = qs_arena_allocate(&w->arena, places, sizeof *width);
    bool *taken = qs_arena_allocate(&w->arena, places, sizeof *taken);
    width[w->level == 0 ? w->phase : w->chain->phases0 + w->phase] = 1;
    for (double narrowest = 1;;) {
        size_t next = 0;
        double widest = 0;
        for (size_t place = 0; place < places; place++) {
            if (!taken[place] && width[place] > widest) {
                widest = width[next = place];
            }
        }
        if (widest == 0) {
            return narrowest;
        }
        narrowest = widest;
        taken[next] = true;
        widen_ways_from(w, next, width);
    }
}

static void run_gm1(const qs_subject *point, qs_replication *run)
{
    walk w = {.chain = point->batch->structure->chain, .batch = point->batch};
    qs_model_chain_slots(point->model, &w.slots);
    w.moves = qs_arena_allocate(&w.arena, w.chain->steps_down + 2, sizeof *w.moves);
    for (size_t level = 0; level <= w.chain->steps_down + 1; level++) {
        add_moves_from(&w, level);
    }
    run->keeps_responses = false;
    double jumps = 0;
    while (qs_running(run)) {
        move_list moves = moves_from(&w, w.level);
        double total = leaving_rate(moves, w.phase);
        elapse(&w, run, total > 0 ? qs_random_exponential(&run->random, total) : 1);
        jump(&w, moves, qs_random_uniform(&run->random) * total);
        qs_step(run);
        jumps += 1;
    }
    run->watches[RAREST_JUMP] =
        (qs_watch){"the jump that leads to some phase", jumps * narrowest_way(&w)};
    qs_arena_free(&w.arena);
}

const qs_simulator qs_simulator_gm1 = {
    .model = "gm1",
    .systems = {{run_gm1,
                 {{"mean_level", QS_TALLY_JOBS}, QS_MEASURE_SHARE("p_level0", QS_TALLY_EMPTY)}}},
};
