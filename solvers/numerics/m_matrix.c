#include "solvers/numerics/m_matrix.h"

#include <string.h>

enum {
    SMALL = 16, /* up to here, plain loops beat calls to BLAS */
    PANEL = 32, /* states that the stationary vector eliminates at a time */
};

/* Gauss-Jordan elimination on rows of a constant `width`, so that their loops unroll. Columns up to
 * k hold the inverse so far, and the others the rates that are left. */
static inline __attribute__((always_inline)) void invert_small(qs_dense rates, const double *exits,
                                                               size_t width)
{
    size_t size = rates.rows;
    double rows[SMALL][SMALL];
    double leaving[SMALL];
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < width; j++) {
            rows[i][j] = j < size ? qs_row(rates, i)[j] : 0;
        }
        leaving[i] = exits[i];
    }
    for (size_t k = 0; k < size; k++) {
        double total = leaving[k];
        for (size_t j = k + 1; j < size; j++) {
            total += rows[k][j];
        }
        double stay = 1 / total;
        double pivot[SMALL];
        for (size_t j = 0; j < width; j++) {
            pivot[j] = rows[k][j] * stay;
        }
        double leaves = leaving[k] * stay;
        for (size_t i = 0; i < size; i++) {
            double rate = rows[i][k];
            for (size_t j = 0; j < width; j++) {
                rows[i][j] += rate * pivot[j];
            }
            rows[i][k] = rate * stay;
            leaving[i] += rate * leaves;
        }
        memcpy(rows[k], pivot, width * sizeof *pivot);
        rows[k][k] = stay;
    }
    qs_dense_copy(rates, (qs_dense){rows[0], size, size, SMALL});
}

/* The chain is watched first within the head of its states, and then only while in the tail. */
static void invert_by_halves(qs_dense rates, const double *exits, double *scratch)
{
    size_t head = (rates.rows / 2 + 4) / 8 * 8;
    size_t tail = rates.rows - head;
    qs_dense in_head = qs_dense_part(rates, 0, 0, head, head);
    qs_dense to_tail = qs_dense_part(rates, 0, head, head, tail);
    qs_dense to_head = qs_dense_part(rates, head, 0, tail, head);
    qs_dense in_tail = qs_dense_part(rates, head, head, tail, tail);
    qs_dense landing = qs_dense_take(&scratch, head, tail);
    qs_dense visiting = qs_dense_take(&scratch, tail, head);
    double *leaving = qs_dense_take(&scratch, 1, rates.rows).cells;

    for (size_t i = 0; i < head; i++) {
        leaving[i] = exits[i] + qs_sum(qs_row(to_tail, i), tail);
    }
    qs_occupation_times(in_head, leaving, scratch);
    qs_dense_multiply(landing, in_head, to_tail, false);
    qs_dense_multiply(visiting, to_head, in_head, false);

    qs_dense_multiply(in_tail, to_head, landing, true);
    for (size_t i = 0; i < tail; i++) {
        for (size_t j = 0; j < head; j++) {
            scratch[j] = qs_row(visiting, i)[j] * exits[j];
        }
        leaving[i] = exits[head + i] + qs_sum(scratch, head);
    }
    qs_occupation_times(in_tail, leaving, scratch);

    qs_dense_multiply(to_tail, landing, in_tail, false);
    qs_dense_multiply(to_head, in_tail, visiting, false);
    qs_dense_multiply(in_head, landing, to_head, true);
}

void qs_occupation_times(qs_dense rates, const double *exits, double *scratch)
{
    if (rates.rows > SMALL) {
        invert_by_halves(rates, exits, scratch);
    } else if (rates.rows > SMALL / 2) {
        invert_small(rates, exits, SMALL);
    } else {
        invert_small(rates, exits, SMALL / 2);
    }
}

static void swap(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

static void swap_states(qs_dense rates, size_t a, size_t b)
{
    for (size_t i = 0; i < rates.rows; i++) {
        swap(&qs_row(rates, i)[a], &qs_row(rates, i)[b]);
    }
    for (size_t j = 0; j < rates.rows; j++) {
        swap(&qs_row(rates, a)[j], &qs_row(rates, b)[j]);
    }
}

/* Eliminates the first panel of states, finds the vector of the others, and from it the panel's. */
static void solve_with_last_at_one(qs_dense rates, double *vector, double *scratch)
{
    if (rates.rows == 1) {
        vector[0] = 1;
        return;
    }
    size_t panel = rates.rows > PANEL ? PANEL : rates.rows - 1;
    size_t rest = rates.rows - panel;
    qs_dense in_panel = qs_dense_part(rates, 0, 0, panel, panel);
    qs_dense to_rest = qs_dense_part(rates, 0, panel, panel, rest);
    qs_dense to_panel = qs_dense_part(rates, panel, 0, rest, panel);
    qs_dense in_rest = qs_dense_part(rates, panel, panel, rest, rest);
    for (size_t i = 0; i < panel; i++) {
        vector[i] = qs_sum(qs_row(to_rest, i), rest);
    }
    qs_occupation_times(in_panel, vector, scratch);
    qs_dense visiting = {scratch, rest, panel, panel};
    qs_dense_multiply(visiting, to_panel, in_panel, false);
    qs_dense_multiply(in_rest, visiting, to_rest, true);
    qs_dense_copy(to_panel, visiting);

    solve_with_last_at_one(in_rest, vector + panel, scratch);
    qs_dense_multiply((qs_dense){vector, 1, panel, panel},
                      (qs_dense){vector + panel, 1, rest, rest}, to_panel, false);
}

void qs_stationary_vector(qs_dense rates, size_t likely, double *vector, double *scratch)
{
    size_t last = rates.rows - 1;
    swap_states(rates, likely, last);
    solve_with_last_at_one(rates, vector, scratch);
    swap(&vector[likely], &vector[last]);
}
