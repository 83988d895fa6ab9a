/* fb-multi from level m up.
 *
 * While i >= m the background is not served, so a stay there returns to phase m - 1 some levels
 * higher, by a number whose generating function is the paper's y1 (equation 68). To rounding error
 * that is a mixture of a few geometric jumps: the midpoint rule, in Jacobi's elliptic functions,
 * for the integral of y1 along its cut. With an extra phase for each, the chain is a QBD, which
 * cyclic reduction solves. The paper's zeros of D(z) are not used: they lose all accuracy by m
 * = 24. */
#include "solvers/numerics/fb_multi.h"
#include "solvers/numerics/m_matrix.h"

enum { MOST_JUMPS = 300, MOST_LANDEN_STEPS = 16, MOST_ROUNDS = 64, SOLVES = 2 };

/* Jump l is taken at rate weight[l], and after each level goes on or stops. */
typedef struct {
    size_t count;
    double weight[MOST_JUMPS], goes_on[MOST_JUMPS], stops[MOST_JUMPS];
} jumps;

/* The descending sequence of elliptic moduli k, and their complements. */
typedef struct {
    double modulus[MOST_LANDEN_STEPS], complement[MOST_LANDEN_STEPS];
    size_t last;
    double quarter_period;
} landen;

/* The blocks of the QBD, and work space. Only the m real phases are left or entered downward. */
typedef struct {
    qs_dense up, local, down, returns;
    qs_dense spare, climbs, falls;
    double *exits, *vectors, *scratch;
    int *pivots;
} blocks;

/* ---- Stays in i >= m ---- */

static double foreground_load(const qs_farm *farm)
{
    return 1 / ((double)farm->servers * farm->first_rate);
}

static landen descend_moduli(double modulus, double complement)
{
    landen steps = {{modulus}, {complement}, 0, M_PI_2};
    while (modulus > 1e-10 && steps.last + 1 < MOST_LANDEN_STEPS) {
        double root = modulus / (1 + complement);
        steps.modulus[++steps.last] = modulus = root * root;
        steps.complement[steps.last] = complement = 2 * sqrt(complement) / (1 + complement);
        steps.quarter_period *= 1 + modulus;
    }
    return steps;
}

/* Turns the sine and cosine of an angle into sn and cn, and returns dn. */
static double jacobi(const landen *steps, double *sn, double *cn)
{
    double dn = 1;
    for (size_t t = steps->last; t > 0; t--) {
        double k = steps->modulus[t];
        double complement = steps->complement[t - 1];
        double divisor = 1 + k * *sn * *sn;
        double next_dn = (2 * complement / (1 + complement) + k * *cn * *cn) / divisor;
        *sn = (1 + k) * *sn / divisor;
        *cn = *cn * dn / divisor;
        dn = next_dn;
    }
    return dn;
}

/* The far tail of a distribution takes twice the jumps that the means do. */
static bool fit_jumps(jumps *mixture, const qs_farm *farm, bool detailed)
{
    if (farm->q == 0) {
        return true;
    }
    double r = foreground_load(farm);
    double root = sqrt((1 - r) * (1 - r) + 4 * r * farm->q);
    double modulus = sqrt(4 * r * farm->q) / root;
    landen steps = descend_moduli(modulus, (1 - r) / root);
    double count = 1 + ceil((detailed ? 12 : 6) * steps.quarter_period / asinh(1 / modulus));
    if (!(count <= MOST_JUMPS)) {
        return false;
    }
    mixture->count = (size_t)count;
    for (size_t l = 0; l < mixture->count; l++) {
        double sn = sin(((double)l + 0.5) * M_PI_2 / count);
        double cn = sin((count - (double)l - 0.5) * M_PI_2 / count);
        double dn = jacobi(&steps, &sn, &cn);
        mixture->goes_on[l] = modulus * sn * modulus * sn;
        mixture->stops[l] = dn * dn;
        mixture->weight[l] =
            4 * farm->q * steps.quarter_period * cn * cn / (M_PI * count * dn * root);
    }
    return true;
}

/* ---- The QBD ---- */

static bool lay_out(blocks *qbd, size_t servers, size_t phases, qs_workspace *workspace,
                    size_t area)
{
    size_t doubles = phases * (7 * phases + 5) + qs_m_matrix_scratch(phases);
    double *memory = qs_workspace_area(workspace, area, doubles * sizeof *memory);
    if (!memory) {
        return false;
    }
    qbd->up = qs_dense_take(&memory, phases, phases);
    qbd->local = qs_dense_take(&memory, phases, phases);
    qbd->down = qs_dense_take(&memory, servers, servers);
    qbd->returns = qs_dense_take(&memory, phases, servers);
    qbd->spare = qs_dense_take(&memory, phases, phases);
    qbd->climbs = qs_dense_take(&memory, phases, phases);
    qbd->falls = qs_dense_take(&memory, phases, servers);
    qbd->exits = qs_dense_take(&memory, 1, phases).cells;
    qbd->vectors = qs_dense_take(&memory, 3, phases).cells;
    qbd->pivots = (int *)qs_dense_take(&memory, 1, phases).cells;
    qbd->scratch = memory;
    return true;
}

static void fill_blocks(const blocks *qbd, const qs_farm *farm, const jumps *mixture)
{
    size_t m = farm->servers;
    qs_dense_clear(qbd->up);
    qs_dense_clear(qbd->local);
    qs_dense_clear(qbd->down);
    for (size_t i = 0; i < m; i++) {
        qs_row(qbd->down, i)[i] = qs_farm_long_departures(farm, m, i);
        if (i > 0) {
            qs_row(qbd->up, i - 1)[i] = 1;
            qs_row(qbd->local, i)[i - 1] = qs_farm_demotions(farm, i);
            qs_row(qbd->down, i)[i - 1] = qs_farm_short_departures(farm, i);
        }
    }
    for (size_t l = 0; l < mixture->count; l++) {
        qs_row(qbd->up, m - 1)[m + l] = mixture->weight[l];
        qs_row(qbd->up, m + l)[m + l] = mixture->goes_on[l];
        qs_row(qbd->local, m + l)[m - 1] = mixture->stops[l];
    }
}

static double downward_rate(const blocks *qbd, size_t phase)
{
    return phase < qbd->down.rows ? qs_sum(qs_row(qbd->down, phase), qbd->down.columns) : 0;
}

static bool is_negligible(qs_dense probabilities)
{
    for (size_t i = 0; i < probabilities.rows; i++) {
        if (!(qs_sum(qs_row(probabilities, i), probabilities.columns) < 1e-16)) {
            return false;
        }
    }
    return true;
}

/* Each round watches every other level of the round before, until none above can be reached. It
 * leaves in `returns` the rates of going up from a level and coming back to it. */
static bool reduce_cyclically(blocks *qbd)
{
    size_t phases = qbd->up.rows;
    size_t m = qbd->down.rows;
    qs_dense_clear(qbd->returns);
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        for (size_t i = 0; i < phases; i++) {
            qbd->exits[i] = qs_sum(qs_row(qbd->up, i), phases) + downward_rate(qbd, i);
        }
        qs_dense_copy(qbd->spare, qbd->local);
        qs_occupation_times(qbd->spare, qbd->exits, qbd->scratch);
        qs_dense narrow = qs_dense_part(qbd->spare, 0, 0, phases, m);
        qs_dense_multiply(qbd->climbs, qbd->spare, qbd->up, false);
        qs_dense_multiply(qbd->falls, narrow, qbd->down, false);
        qs_dense_multiply(narrow, qbd->up, qbd->falls, false);
        qs_dense_add(qbd->returns, narrow);
        if (is_negligible(qbd->climbs)) {
            return true;
        }
        qs_dense_add(qs_dense_part(qbd->local, 0, 0, phases, m), narrow);
        qs_dense_multiply(qs_dense_part(qbd->local, 0, 0, m, phases), qbd->down,
                          qs_dense_part(qbd->climbs, 0, 0, m, phases), true);
        qs_dense_multiply(qs_dense_part(qbd->spare, 0, 0, m, m), qbd->down,
                          qs_dense_part(qbd->falls, 0, 0, m, m), false);
        qs_dense_copy(qbd->down, qbd->spare);
        qs_dense_multiply(qbd->spare, qbd->up, qbd->climbs, false);
        qs_dense_copy(qbd->up, qbd->spare);
    }
    return false;
}

/* ---- Totals ---- */

/* Puts in `climbs` the matrix S for which up S^-1 f sums f over all higher levels, and in `spare`
 * its factors. `local` includes the returns. */
static bool factor_level_sum(const blocks *qbd, const jumps *mixture)
{
    size_t phases = qbd->up.rows;
    size_t m = qbd->down.rows;
    for (size_t i = 0; i < phases; i++) {
        double *local = qs_row(qbd->local, i);
        double *row = qs_row(qbd->climbs, i);
        local[i] = 0;
        for (size_t j = 0; j < phases; j++) {
            row[j] = -(local[j] + qs_row(qbd->up, i)[j]);
        }
        row[i] = i < m ? downward_rate(qbd, i) + qs_sum(local, phases) : mixture->stops[i - m];
    }
    qs_dense_copy(qbd->spare, qbd->climbs);
    return qs_dense_factor(qbd->spare, qbd->pivots);
}

/* Pivoting loses digits of the small entries when the rates are far apart, and iterative refinement
 * wins them back. */
static void sum_over_higher_levels(const blocks *qbd, double *reward)
{
    size_t phases = qbd->up.rows;
    qs_dense solved = {qbd->exits, phases, 1, 1};
    qs_dense residual = {qbd->scratch, phases, 1, 1};
    qs_dense_clear(solved);
    for (int step = 0; step < SOLVES; step++) {
        qs_dense_multiply(residual, qbd->climbs, solved, false);
        for (size_t i = 0; i < phases; i++) {
            residual.cells[i] = reward[i] - residual.cells[i];
        }
        qs_dense_solve(qbd->spare, qbd->pivots, residual.cells);
        qs_dense_add(solved, residual);
    }
    qs_dense_multiply((qs_dense){reward, phases, 1, 1}, qbd->up, solved, false);
}

/* The extra phases take no time. Instead phase m - 1 is credited with the stays in i >= m that
 * start from it, in which the foreground is M/M/1. */
static void add_up_totals(const qs_farm_pass *pass, const blocks *qbd)
{
    size_t phases = qbd->up.rows;
    size_t m = pass->farm.servers;
    double r = foreground_load(&pass->farm);
    double stay = r / (1 - r);
    double stay_foreground = stay * ((double)m + stay);
    double stay_demoted = pass->farm.q * stay * stay / (1 - r);

    double *time = qbd->vectors;
    double *foreground = time + phases;
    double *background = foreground + phases;
    for (size_t i = 0; i < phases; i++) {
        time[i] = i < m;
        foreground[i] = i < m ? (double)i : 0;
    }
    time[m - 1] += stay;
    foreground[m - 1] += stay_foreground;
    sum_over_higher_levels(qbd, time);
    sum_over_higher_levels(qbd, foreground);
    for (size_t i = 0; i < phases; i++) {
        background[i] = time[i] + (i < m ? (double)(m - i) : 0);
    }
    background[m - 1] += stay + stay_demoted;
    sum_over_higher_levels(qbd, background);
    time[m - 1] += stay;
    foreground[m - 1] += stay_foreground;
    background[m - 1] += stay_demoted;
    for (size_t i = 0; i < m; i++) {
        double *totals = qs_row(pass->totals, i);
        totals[QS_FARM_FULL] = time[i];
        totals[QS_FARM_FOREGROUND] = foreground[i];
        totals[QS_FARM_BACKGROUND] = background[i];
    }
}

/* The rate matrix R takes the place of `up`, which comes before the pass's scratch. */
static qs_dense find_rate_matrix(const blocks *qbd)
{
    for (size_t i = 0; i < qbd->up.rows; i++) {
        qbd->exits[i] = downward_rate(qbd, i);
    }
    qs_occupation_times(qbd->local, qbd->exits, qbd->scratch);
    qs_dense_multiply(qbd->spare, qbd->up, qbd->local, false);
    qs_dense_copy(qbd->up, qbd->spare);
    return qbd->up;
}

bool qs_farm_solve_above(qs_farm_pass *pass, qs_workspace *workspace, size_t area)
{
    size_t m = pass->farm.servers;
    jumps mixture = {0};
    blocks qbd;
    if (!fit_jumps(&mixture, &pass->farm, pass->detailed) ||
        !lay_out(&qbd, m, m + mixture.count, workspace, area)) {
        return false;
    }
    fill_blocks(&qbd, &pass->farm, &mixture);
    if (!reduce_cyclically(&qbd)) {
        return false;
    }
    qs_dense_copy(pass->returns, qbd.returns);
    fill_blocks(&qbd, &pass->farm, &mixture);
    qs_dense_add(qs_dense_part(qbd.local, 0, 0, qbd.local.rows, m), qbd.returns);
    if (!factor_level_sum(&qbd, &mixture)) {
        return false;
    }
    add_up_totals(pass, &qbd);
    if (pass->detailed) {
        pass->rate = find_rate_matrix(&qbd);
    }
    pass->scratch = qbd.local.cells;
    return true;
}
