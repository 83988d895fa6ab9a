#include "solvers/models/gm1/elimination.h"

#include "solvers/numerics/m_matrix.h"

/* Above this order, halving puts most of the work into matrix products. */
enum { LARGEST_WHOLE = 16 };

/* A copy whose width the compiler knows. */
QS_INLINE qs_matrix with_width(const qs_matrix *matrix, size_t width)
{
    qs_matrix known = *matrix;
    known.width = width;
    return known;
}

QS_INLINE qs_vec add_cells(qs_vec sum, const qs_matrix *matrix, size_t row, size_t first,
                           size_t end)
{
    for (size_t column = first; column < end; column++) {
        sum += qs_get(matrix, row, column);
    }
    return sum;
}

/* ---- Inverses: of the generator with `exits`, or if that is NULL, of I minus the matrix ---- */

/* Gauss-Jordan in place, with the signs left out. */
QS_INLINE void invert_whole(qs_matrix a, const qs_matrix *exits)
{
    size_t order = a.rows;
    for (size_t k = 0; k < order; k++) {
        qs_vec leaving = exits ? qs_get(exits, k, 0) : (qs_vec){0};
        qs_vec pivot = exits ? add_cells(leaving, &a, k, k + 1, order) : 1 - qs_get(&a, k, k);
        qs_vec time = qs_select(pivot > 0, 1 / pivot, qs_splat(NAN));
        for (size_t i = 0; i < order; i++) {
            if (i == k) {
                continue;
            }
            qs_vec factor = qs_get(&a, i, k) * time;
            qs_add_scaled(qs_cell(&a, i, 0), factor, qs_cell(&a, k, 0), order * a.width);
            qs_put(&a, i, k, factor);
            if (exits && i > k) {
                qs_put(exits, i, 0, qs_get(exits, i, 0) + factor * leaving);
            }
        }
        for (size_t j = 0; j < order; j++) {
            qs_put(&a, k, j, qs_get(&a, k, j) * time);
        }
        qs_put(&a, k, k, time);
    }
}

void qs_gm1_sojourn_times(const qs_matrix *rates, const qs_matrix *exits, qs_stack stack)
{
    if (rates->width == 1) {
        qs_occupation_times(qs_matrix_dense(rates), exits->cells, stack.next);
    } else {
        invert_whole(with_width(rates, QS_LANES), exits);
    }
}

/* Paths within the first half of the phases are summed alone, then those of the second half with
 * their detours through the first. */
void qs_gm1_geometric_sum(const qs_matrix *r, qs_stack stack)
{
    if (r->rows <= LARGEST_WHOLE) {
        invert_whole(*r, NULL);
        return;
    }
    size_t half = r->rows / 2;
    size_t rest = r->rows - half;
    qs_matrix first = qs_matrix_part(r, 0, 0, half, half);
    qs_matrix across = qs_matrix_part(r, 0, half, half, rest);
    qs_matrix back = qs_matrix_part(r, half, 0, rest, half);
    qs_matrix second = qs_matrix_part(r, half, half, rest, rest);
    qs_gm1_geometric_sum(&first, stack);
    qs_matrix landing = qs_matrix_product(&stack, &first, &across);
    qs_matrix detour = qs_matrix_product(&stack, &back, &first);
    qs_matrix_add_product(&second, &back, &landing);
    qs_gm1_geometric_sum(&second, stack);
    qs_matrix_multiply(&across, &landing, &second);
    qs_matrix_multiply(&back, &second, &detour);
    qs_matrix_add_product(&first, &landing, &back);
}

/* ---- Stationary distributions ---- */

/* Takes the states out from the last, and leaves each one's pivot on the diagonal. A state that
 * has no way on is all that is left of a closed class; `trapped` keeps the rates into such states.
 * Returns how many there are. */
QS_INLINE qs_vec eliminate(qs_matrix rates, qs_matrix trapped)
{
    qs_vec classes = {0};
    for (size_t k = rates.rows; k-- > 0;) {
        qs_vec pivot = add_cells(qs_get(&trapped, k, 0), &rates, k, 0, k);
        qs_mask closed = pivot == 0;
        qs_vec time = qs_select(closed, qs_splat(0), 1 / pivot);
        qs_vec lost = qs_select(closed, qs_splat(1), qs_get(&trapped, k, 0) * time);
        classes += qs_select(closed, qs_splat(1), qs_splat(0));
        qs_put(&rates, k, k, pivot);
        for (size_t i = 0; i < k; i++) {
            qs_vec rate = qs_get(&rates, i, k);
            qs_add_scaled(qs_cell(&rates, i, 0), rate * time, qs_cell(&rates, k, 0),
                          k * rates.width);
            qs_put(&trapped, i, 0, qs_get(&trapped, i, 0) + rate * lost);
        }
    }
    return classes;
}

/* Puts the states back from the first. The sum is kept at 1, so that nothing overflows. */
QS_INLINE void restore(qs_matrix probability, qs_matrix rates)
{
    for (size_t k = 0; k < rates.rows; k++) {
        qs_vec inflow = {0};
        for (size_t i = 0; i < k; i++) {
            inflow += qs_get(&probability, 0, i) * qs_get(&rates, i, k);
        }
        qs_vec pivot = qs_get(&rates, k, k);
        qs_mask closed = pivot == 0;
        qs_vec others = qs_select(closed, qs_splat(0), pivot / (pivot + inflow));
        for (size_t i = 0; i < k; i++) {
            qs_put(&probability, 0, i, qs_get(&probability, 0, i) * others);
        }
        qs_put(&probability, 0, k, qs_select(closed, qs_splat(1), inflow / (pivot + inflow)));
    }
}

QS_INLINE qs_mask stationary(const qs_matrix *probability, const qs_matrix *rates,
                             const qs_matrix *trapped, size_t width)
{
    qs_vec classes = eliminate(with_width(rates, width), with_width(trapped, width));
    restore(with_width(probability, width), with_width(rates, width));
    return classes <= 1;
}

qs_mask qs_gm1_stationary(const qs_matrix *probability, const qs_matrix *rates, qs_stack stack)
{
    qs_matrix trapped = qs_matrix_zero(&stack, rates->rows, 1);
    return rates->width == 1 ? stationary(probability, rates, &trapped, 1)
                             : stationary(probability, rates, &trapped, QS_LANES);
}
