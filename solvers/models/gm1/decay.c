/* The spectral radius of R, which is an eigenvalue since R is non-negative.
 *
 * R (I - R)^-1 has the same eigenvectors, and no other eigenvalue as large as the one wanted, so a
 * few squarings bring these out. That is several times quicker than LAPACK, which takes the points
 * where they do not, such as those with a repeated eigenvalue. */
#include "solvers/models/gm1/methods.h"
#include "solvers/numerics/lapack.h"

enum { FIRST_TEST = 3, MOST_SQUARINGS = 14 };

static const double tolerance = 1e-13;

/* With v the row sums of `power`, the largest (R v)_i / v_i is never below the radius, and their
 * mean under the left eigenvector is the radius itself. Returns the lanes where the two meet. */
static qs_mask estimate(qs_vec *radius, const qs_matrix *r, const qs_matrix *power,
                        const qs_matrix *right, qs_stack stack)
{
    qs_matrix ones = qs_matrix_take(&stack, 1, r->rows);
    qs_matrix_fill(&ones, 1);
    qs_matrix left = qs_matrix_product(&stack, &ones, power);
    qs_matrix image = qs_matrix_product(&stack, r, right);
    *radius = qs_matrix_dot(&left, &image) / qs_matrix_dot(&left, right);
    qs_vec ceiling = *radius * (1 + tolerance);
    qs_mask met = *radius > 0;
    for (size_t i = 0; i < r->rows; i++) {
        met &= qs_get(&image, i, 0) <= ceiling * qs_get(right, i, 0) + 1e-290;
    }
    return met;
}

/* Squares `power` after scaling its sum to 1. */
static void square(qs_matrix *power, qs_matrix *spare, const qs_matrix *row_sums)
{
    qs_matrix_fill(spare, 0);
    qs_add_scaled(spare->cells, 1 / qs_matrix_sum(row_sums), power->cells,
                  power->rows * power->columns * power->width);
    qs_matrix_multiply(power, spare, spare);
}

/* NaN unless every entry is finite, since LAPACK would print a complaint. */
static double radius_by_lapack(const qs_matrix *r, size_t lane, double *room)
{
    size_t order = r->rows;
    for (size_t i = 0; i < order * order; i++) {
        room[i] = r->cells[i * r->width + lane];
        if (!isfinite(room[i])) {
            return NAN;
        }
    }
    return qs_dense_spectral_radius((qs_dense){room, order, order, order});
}

qs_vec qs_gm1_decay_rate(const qs_matrix *r, const qs_matrix *geometric_sum, qs_mask wanted,
                         qs_stack stack)
{
    if (r->rows <= 2) {
        return r->rows == 1 ? qs_get(r, 0, 0) : qs_gm1_decay_of_two(r);
    }
    qs_vec radius = qs_splat(NAN);
    qs_matrix power = qs_matrix_product(&stack, r, geometric_sum);
    qs_matrix spare = qs_matrix_take(&stack, r->rows, r->columns);
    for (size_t squarings = 0;; squarings++) {
        qs_stack scratch = stack;
        qs_matrix row_sums = qs_matrix_row_sums(&scratch, &power);
        if (squarings >= FIRST_TEST) {
            qs_vec guess;
            qs_mask found = wanted & estimate(&guess, r, &power, &row_sums, scratch);
            radius = qs_select(found, guess, radius);
            wanted &= ~found;
        }
        if (!qs_any(wanted) || squarings == MOST_SQUARINGS) {
            break;
        }
        square(&power, &spare, &row_sums);
    }
    for (size_t lane = 0; lane < r->width; lane++) {
        radius[lane] = wanted[lane] ? radius_by_lapack(r, lane, spare.cells) : radius[lane];
    }
    return radius;
}
