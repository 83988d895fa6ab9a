/* The roots z_j of the paper's d_j, in (15), for all sizes j in a time linear in the largest.
 *
 * With z = 1 / (1 + theta), and r_j the probability of a size above j, the root solves
 *
 *     F_j(theta) = (1 + theta)^j (theta - lambda (1 - sum_{s <= j} q_s z^s)) = 0.
 *
 * As F_j = (1 + theta) F_(j-1) + lambda q_j, each coefficient of this polynomial is a running sum
 * of the one below. All but the constant, -lambda r_j, are positive, so Newton's method falls
 * straight to the root; and j theta < 1, so they fade as those of exp do and a fixed number are
 * enough.
 *
 * The ladder also needs the solution of F_j(theta) = -lambda r_j y as a series in y.
 *
 * Here a lane is a size, not a point: many points share one set of roots. */
#include "solvers/models/srpt/srpt.h"

enum {
    ROOT_TERMS = 19, /* and one more for each term of the series */
    MOST_TERMS = ROOT_TERMS + MOST_LEVELS - 2,
    WAYS = 4, /* vectors of sizes that are solved together, to hide latency */
    SIZES_AT_ONCE = WAYS * QS_LANES,
    MOST_STEPS = 40,
};

typedef struct {
    qs_size_source source;
    size_t levels;
    qs_vec lambda, slack;
    qs_vec values[];
} root_cache;

typedef struct {
    size_t terms;
    qs_vec size[WAYS];
    qs_vec coefficient[MOST_TERMS][WAYS];
} equations;

/* `running` holds the coefficients at size `first` from the third on, and is moved on. Sizes with
 * no root of their own repeat the last that has. */
static void set_up(equations *f, double *running, const qs_job_sizes *sizes, size_t first,
                   double lambda, double slack)
{
    for (size_t i = 0; i < SIZES_AT_ONCE; i++) {
        size_t last = sizes->largest - 1;
        size_t j = first + i < last ? first + i : last;
        size_t way = i / QS_LANES;
        size_t lane = i % QS_LANES;
        running[0] = -lambda * sizes->at[j].above;
        running[1] = slack + lambda * sizes->at[j].excess;
        f->size[way][lane] = (double)j;
        for (size_t m = 0; m < f->terms; m++) {
            f->coefficient[m][way][lane] = running[m];
        }
        for (size_t m = f->terms - 1; m >= 2 && j < last; m--) {
            running[m] += running[m - 1];
        }
    }
}

/* The lower of two bounds from above: one keeps j theta below 1, and one is close
 * near saturation. */
static qs_vec first_guess(const equations *f, size_t way)
{
    qs_vec rate = -f->coefficient[0][way];
    qs_vec linear = f->coefficient[1][way];
    qs_vec root = qs_sqrt(linear * linear + 4 * f->coefficient[2][way] * rate);
    return rate / qs_max(linear + f->size[way] * rate, 0.5 * (linear + root));
}

static void find_roots(const equations *f, qs_vec theta[WAYS])
{
    qs_mask moving[WAYS];
    for (size_t way = 0; way < WAYS; way++) {
        theta[way] = first_guess(f, way);
        moving[way] = theta[way] > 0;
    }
    bool any = true;
    for (int step = 0; any && step < MOST_STEPS; step++) {
        qs_vec value[WAYS] = {0};
        qs_vec slope[WAYS] = {0};
        for (size_t m = f->terms; m-- > 0;) {
            for (size_t way = 0; way < WAYS; way++) {
                slope[way] = slope[way] * theta[way] + value[way];
                value[way] = value[way] * theta[way] + f->coefficient[m][way];
            }
        }
        any = false;
        for (size_t way = 0; way < WAYS; way++) {
            qs_vec fall = value[way] / slope[way];
            theta[way] = qs_select(moving[way], theta[way] - fall, theta[way]);
            moving[way] &= fall > 3e-9 * theta[way];
            any |= qs_any(moving[way]);
        }
    }
}

/* Fills theta[1] to theta[count - 1] by reverting the Taylor series of F about the root. */
static void expand_root(const equations *f, size_t way, size_t count, qs_vec *theta)
{
    qs_vec taylor[MOST_LEVELS - 1] = {0};
    for (size_t m = f->terms; m-- > 0;) {
        for (size_t k = count - 1; k > 0; k--) {
            taylor[k] = taylor[k] * theta[0] + taylor[k - 1];
        }
        taylor[0] = taylor[0] * theta[0] + f->coefficient[m][way];
    }
    /* shift[n][k] is the coefficient of y^k in (theta(y) - theta(0))^n. */
    qs_vec shift[MOST_LEVELS - 1][MOST_LEVELS - 1] = {0};
    for (size_t k = 1; k < count; k++) {
        qs_vec rest = k == 1 ? f->coefficient[0][way] : qs_splat(0);
        for (size_t n = 2; n <= k; n++) {
            for (size_t i = n - 1; i < k; i++) {
                shift[n][k] += shift[n - 1][i] * theta[k - i];
            }
            rest -= taylor[n] * shift[n][k];
        }
        theta[k] = shift[1][k] = rest / taylor[1];
    }
}

/* The series of (1 + theta)^j - 1. */
static void expand_gain(qs_vec size, const qs_vec *theta, size_t count, qs_vec *gain)
{
    qs_vec excess = qs_splat(0);
    for (int m = ROOT_TERMS; m > 0; m--) {
        excess = theta[0] * qs_max(size - (m - 1.0), qs_splat(0)) * (1.0 / m) * (1 + excess);
    }
    gain[0] = 1 + excess;
    for (size_t k = 1; k < count; k++) {
        qs_vec sum = qs_splat(0);
        for (size_t i = 1; i <= k; i++) {
            sum += (size * (double)i - (double)(k - i)) * theta[i] * gain[k - i];
        }
        gain[k] = sum / ((double)k * (1 + theta[0]));
    }
    gain[0] = excess;
}

static void solve_lane(const point_group *group, size_t lane, qs_vec *values)
{
    size_t count = group->levels - 1;
    size_t stride = root_stride(group->levels);
    size_t largest = group->sizes->largest;
    double running[MOST_TERMS] = {0};
    equations f;
    f.terms = ROOT_TERMS + count - 1;
    for (size_t first = 0; first < largest; first += SIZES_AT_ONCE) {
        qs_vec roots[WAYS];
        set_up(&f, running, group->sizes, first, group->lambda[lane], group->slack[lane]);
        find_roots(&f, roots);
        for (size_t way = 0, j = first; way < WAYS && j < largest; way++) {
            qs_vec row[2 * (MOST_LEVELS - 1)];
            row[0] = roots[way];
            if (count > 1) {
                expand_root(&f, way, count, row);
                expand_gain(f.size[way], row, count, row + count);
            }
            for (size_t i = 0; i < QS_LANES && j < largest; i++, j++) {
                for (size_t k = 0; k < stride; k++) {
                    values[j * stride + k][lane] = row[k][i];
                }
            }
        }
    }
}

const qs_vec *QS_ON_PATH(qs_srpt_roots)(const point_group *group, qs_workspace *workspace)
{
    size_t count = group->sizes->largest * root_stride(group->levels);
    root_cache *cache =
        qs_workspace_area(workspace, ROOTS_AREA, sizeof *cache + count * sizeof(qs_vec));
    if (!cache) {
        return NULL;
    }
    if (cache->levels != group->levels ||
        !qs_same_size_source(&cache->source, &group->sizes->source)) {
        *cache = (root_cache){.source = group->sizes->source, .levels = group->levels};
    }
    if (qs_all((cache->lambda == group->lambda) & (cache->slack == group->slack))) {
        return cache->values;
    }
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        unsigned holders = qs_lane_bits((cache->lambda == group->lambda[lane]) &
                                        (cache->slack == group->slack[lane]));
        if (!holders) {
            solve_lane(group, lane, cache->values);
        } else if (!(holders >> lane & 1)) {
            int holder = __builtin_ctz(holders);
            for (size_t i = 0; i < count; i++) {
                cache->values[i][lane] = cache->values[i][holder];
            }
        }
        cache->lambda[lane] = group->lambda[lane];
        cache->slack[lane] = group->slack[lane];
    }
    return cache->values;
}
