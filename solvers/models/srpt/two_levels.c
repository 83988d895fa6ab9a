/* K = 2, in a time linear in the largest size. Both methods find x_s, the probability of one job
 * with s tasks left, from x_0 = 1 for an empty system.
 *
 * The paper's exact recursion, (13) to (15), divides 0 by 0 once two roots agree to rounding.
 * Balancing instead the total tasks over the states whose largest job is at most j, at z_j, gives
 *
 *     mu_1 x_(j+1) = theta_j ((1 + theta_j)^j x_0 + (1 - mu_1) sum_k (1 + theta_j)^(j-k) x_k),
 *
 * with k from 1 to j. As in roots.c, the bracket is a polynomial in theta whose coefficients are
 * running sums of each other, and only the first few count. */
#include "solvers/models/srpt/srpt.h"

enum { TERMS = 18 };

/* The x_s grow fast when mu_1 is small. */
#define RESCALE_ABOVE 1e60

QS_INLINE void add_size(tally *low, const qs_job_sizes *sizes, size_t size, qs_vec x)
{
    low->time[1] += x;
    low->tasks[1] += (double)(int)size * x;
    low->spells += sizes->at[size].stops * x;
}

/* Returns the factor. */
QS_INLINE qs_vec rescale(tally *low)
{
    qs_vec by = qs_select(low->time[1] > RESCALE_ABOVE, 1 / low->time[1], qs_splat(1));
    low->time[0] *= by;
    low->time[1] *= by;
    low->tasks[1] *= by;
    low->spells *= by;
    return by;
}

QS_INLINE void copy_out(const tally *from, tally *to)
{
    to->time[0] = from->time[0];
    to->time[1] = from->time[1];
    to->tasks[1] = from->tasks[1];
    to->spells = from->spells;
}

/* The polynomial's value; it is then multiplied by 1 + theta, ready for the next size. Three chains
 * of Horner's rule run side by side, and the newest coefficient is needed last. */
QS_INLINE qs_vec evaluate_and_age(qs_vec sums[TERMS], qs_vec theta)
{
    qs_vec square = theta * theta;
    qs_vec cube = square * theta;
    qs_vec chains[3];
#pragma GCC unroll 18
    for (size_t m = TERMS - 1; m > 0; m--) {
        chains[m % 3] = m + 3 < TERMS ? chains[m % 3] * cube + sums[m] : sums[m];
        sums[m] += sums[m - 1];
    }
    return (chains[0] * cube + chains[2] * square + chains[1] * theta) + sums[0];
}

QS_INLINE void run_exact(const point_group *group, const qs_vec *roots, tally *result,
                         double *alone)
{
    qs_vec slowness = 1 / group->rate[1];
    qs_vec feedback = group->short_by[1] * slowness;
    qs_vec sums[TERMS] = {slowness};
    tally low = {.time = {qs_splat(1)}};
    for (size_t size = 1; size <= group->sizes->largest; size++) {
        qs_vec x = roots[size - 1] * evaluate_and_age(sums, roots[size - 1]);
        sums[0] += feedback * x;
        add_size(&low, group->sizes, size, x);
        if (alone) {
            alone[size] = x[0];
        }
        if (__builtin_expect(qs_any(low.time[1] > RESCALE_ABOVE), 0)) {
            qs_vec by = rescale(&low);
            for (size_t m = 0; m < TERMS; m++) {
                sums[m] *= by;
            }
            for (size_t s = size; alone && s > 0 && alone[s] != 0; s--) {
                alone[s] *= by[0];
            }
        }
    }
    copy_out(&low, result);
}

void QS_ON_PATH(qs_srpt_two_exact)(const point_group *group, const qs_vec *roots, tally *low,
                                   double *alone)
{
    if (alone) {
        run_exact(group, roots, low, alone);
    } else {
        run_exact(group, roots, low, NULL);
    }
}

/* The paper's (19) and (7) in turn. `largest` is the probability that the largest job has
 * a size. */
void QS_ON_PATH(qs_srpt_two_approx)(const point_group *group, tally *result)
{
    qs_vec pressure = group->lambda / group->rate[1];
    qs_vec smaller = qs_splat(1);
    qs_vec smaller_tasks = qs_splat(0);
    tally low = {.time = {qs_splat(1)}};
    for (size_t size = 1; size <= group->sizes->largest; size++) {
        const qs_size_row *row = &group->sizes->at[size];
        double tasks = (double)(int)size;
        qs_vec stretch = 1 / (group->slack + group->lambda * (row->excess + tasks * row->above));
        qs_vec x = pressure * row[-1].above * smaller;
        qs_vec largest = (x + group->lambda * row->exactly * smaller_tasks) * stretch;
        smaller += largest;
        smaller_tasks += tasks * largest;
        add_size(&low, group->sizes, size, x);
        if (__builtin_expect(qs_any(low.time[1] > RESCALE_ABOVE), 0)) {
            qs_vec by = rescale(&low);
            smaller *= by;
            smaller_tasks *= by;
        }
    }
    copy_out(&low, result);
}
