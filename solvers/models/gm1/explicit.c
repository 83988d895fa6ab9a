/* The explicit rate matrix of a chain with two phases: Garimella and Rumyantsev, (23) to (31).
 *
 * By Cayley and Hamilton every power of R is a_j R + b_j I, where a_j and b_j follow from the two
 * eigenvalues of R, so the equation for R is linear. The eigenvalues are the roots inside the unit
 * circle of det sum x^j A_j. They are found by search, since the paper's cubic is only for a QBD.
 *
 * The formula subtracts, so its result goes once through the equation that R satisfies, and is
 * accepted only if no entry moves. */
#include <float.h>

#include "solvers/models/gm1/elimination.h"
#include "solvers/models/gm1/methods.h"

enum { BISECTIONS = 12, SECANT_STEPS = 5 };

/* The relative error in the means that the residual may leave room for. */
static const double tolerance = 1e-10;

/* A smaller part of the largest entry of R is taken for the rounding of a zero. */
static const double negligible = 1e-14;

/* The matrix sum x^j A_j is fixed by its two off-diagonal entries, `change`, and its row sums,
 * which are (1 - x) `drift`. These are their coefficients, by power of x and by phase. */
typedef struct {
    size_t degree;
    qs_vec change[QS_MAX_STEP_DOWN + 2][2], drift[QS_MAX_STEP_DOWN + 2][2];
} symbol;

/* A_j changes the level by 1 - j. */
static qs_matrix block_at(const qs_gm1_blocks *blocks, size_t j)
{
    return j == 0   ? blocks->up
           : j == 1 ? blocks->local
                    : qs_gm1_step(blocks, &blocks->downs, j - 1);
}

static void expand(symbol *s, const qs_gm1_blocks *blocks)
{
    s->degree = blocks->steps + 1;
    for (size_t phase = 0; phase < 2; phase++) {
        qs_vec further = {0};
        for (size_t j = s->degree + 1; j-- > 0;) {
            qs_matrix block = block_at(blocks, j);
            qs_vec total = qs_get(&block, phase, 0) + qs_get(&block, phase, 1);
            s->change[j][phase] = qs_get(&block, phase, 1 - phase);
            s->drift[j][phase] = j == 0 ? total : -further;
            further += total;
        }
    }
}

/* Returns the determinant over x - 1, and sets the trace. */
QS_INLINE qs_vec evaluate(const symbol *s, qs_vec x, qs_vec *trace)
{
    qs_vec change[2] = {s->change[s->degree][0], s->change[s->degree][1]};
    qs_vec drift[2] = {0};
    for (size_t j = s->degree; j-- > 0;) {
        for (size_t phase = 0; phase < 2; phase++) {
            change[phase] = change[phase] * x + s->change[j][phase];
            drift[phase] = drift[phase] * x + s->drift[j][phase];
        }
    }
    *trace = (1 - x) * (drift[0] + drift[1]) - (change[0] + change[1]);
    return drift[0] * change[1] + drift[1] * change[0] - (1 - x) * drift[0] * drift[1];
}

/* The determinant over x - 1 is positive between the eigenvalues, and negative on either side.
 * The trace tells the side above the larger from that below the smaller. */
QS_INLINE qs_vec find_eigenvalue(const symbol *s, qs_vec low, qs_vec high, bool larger)
{
    qs_vec trace;
    for (size_t step = 0; step < BISECTIONS; step++) {
        qs_vec middle = 0.5 * (low + high);
        qs_vec value = evaluate(s, middle, &trace);
        qs_mask above = larger ? (value < 0) & (trace < 0) : value > 0;
        high = qs_select(above, middle, high);
        low = qs_select(above, low, middle);
    }
    qs_vec last = low, last_value = evaluate(s, low, &trace);
    qs_vec root = high;
    for (size_t step = 0; step < SECANT_STEPS; step++) {
        qs_vec value = evaluate(s, root, &trace);
        qs_vec next = root - value * (root - last) / (value - last_value);
        last = root;
        last_value = value;
        root = qs_select(qs_is_finite(next), qs_max(low, qs_min(next, high)), root);
    }
    return root;
}

/* A_j, with the diagonal of A_1 worked out. */
QS_INLINE qs_vec entry_of(const qs_gm1_blocks *blocks, const symbol *s, size_t j, size_t row,
                          size_t column)
{
    if (j == 1 && row == column) {
        return s->drift[1][row] - s->drift[0][row] - s->change[1][row];
    }
    qs_matrix block = block_at(blocks, j);
    return qs_get(&block, row, column);
}

/* R = -(sum b_j A_j)(sum a_j A_j)^-1. */
static void solve_linear(const qs_matrix *r, const qs_gm1_blocks *blocks, const symbol *s,
                         qs_vec larger, qs_vec smaller)
{
    qs_vec with_r[2][2] = {0}, alone[2][2] = {0};
    qs_vec a = qs_splat(0), b = qs_splat(1);
    for (size_t j = 0; j <= s->degree; j++) {
        for (size_t cell = 0; cell < 4; cell++) {
            qs_vec entry = entry_of(blocks, s, j, cell / 2, cell % 2);
            with_r[cell / 2][cell % 2] += a * entry;
            alone[cell / 2][cell % 2] += b * entry;
        }
        qs_vec next = (larger + smaller) * a + b;
        b = -larger * smaller * a;
        a = next;
    }
    qs_vec scale = 1 / (with_r[0][1] * with_r[1][0] - with_r[0][0] * with_r[1][1]);
    for (size_t cell = 0; cell < 4; cell++) {
        size_t i = cell / 2, j = cell % 2;
        qs_vec entry =
            scale * (alone[i][j] * with_r[1 - j][1 - j] - alone[i][1 - j] * with_r[1 - j][j]);
        qs_put(r, i, j, qs_select(entry > negligible * larger, entry, qs_splat(0)));
    }
}

/* The times at one level that R implies: the chain comes back to the level at the rates
 * A_1 + R A_2 + R^2 A_3 + ..., or jumps past it. */
static void imply_times(const qs_matrix *times, const qs_gm1_blocks *blocks, const symbol *s,
                        const qs_matrix *r, qs_stack stack)
{
    qs_matrix falls = qs_matrix_take(&stack, 2 * blocks->steps, 1);
    for (size_t i = 0; i < falls.rows; i++) {
        qs_put(&falls, i, 0, -s->drift[1 + i / 2][i % 2]);
    }
    qs_matrix exits = qs_gm1_series(blocks, &falls, r, &stack);
    qs_matrix returns = qs_gm1_series(blocks, &blocks->downs, r, &stack);
    qs_matrix_copy(times, &blocks->local);
    qs_matrix_add_product(times, r, &returns);
    qs_gm1_sojourn_times(times, &exits, stack);
}

/* A residual may hide an error 1 / (1 - decay rate) times as large, which the means magnify as much
 * again. */
qs_mask qs_gm1_explicit(const qs_matrix *times, const qs_gm1_blocks *blocks, qs_stack stack)
{
    symbol s;
    expand(&s, blocks);
    qs_vec larger = find_eigenvalue(&s, qs_splat(0), qs_splat(1), true);
    qs_vec smaller = find_eigenvalue(&s, -larger, larger, false);
    qs_matrix r = qs_matrix_take(&stack, 2, 2);
    solve_linear(&r, blocks, &s, larger, smaller);
    imply_times(times, blocks, &s, &r, stack);
    qs_matrix again = qs_matrix_product(&stack, &blocks->up, times);
    qs_vec gap = 1 - qs_gm1_decay_of_two(&r);
    qs_vec allowed = tolerance * gap * qs_abs(gap);
    qs_mask accurate = allowed > DBL_EPSILON;
    for (size_t cell = 0; cell < 4; cell++) {
        qs_vec entry = qs_get(&r, cell / 2, cell % 2);
        accurate &= qs_abs(qs_get(&again, cell / 2, cell % 2) - entry) <= allowed * entry;
    }
    return accurate;
}
