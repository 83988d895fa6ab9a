/* LAS (Schrage; Marin and Mitrani's equation 86) and SRPT (Schrage and Miller) for Coxian service.
 *
 * For a job of size S let Q(x) = P(S > x), f its density, G(x) = E[(S - x)+], and H(x) half the
 * second moment of min(S, x). With W = G and g = x f for LAS, W = G + x Q and g = Q for SRPT, and
 * y = 1 / (1 - load + lambda W), the mean response time is
 *
 *     E[S] + lambda * integral of y (f H y + (E[S] - W) g) dx.
 *
 * The rule is the trapezoid in log x. Its nodes form chains x, 2x, 4x, ..., along which the phase
 * process is carried by squaring its transition matrix. That takes no exponentials and adds only
 * positive terms, so neither equal rates nor very unequal ones are special. */
#include "solvers/models/mg1/quadrature.h"

#include "solvers/numerics/dense.h"

enum {
    OCTAVES_BELOW = 12,  /* the shortest phase */
    OCTAVES_ABOVE = 6,   /* the longest */
    WIDEST_SPREAD = 300, /* octaves between the two; the cube of a time must not overflow */
    DEGREE = 5,          /* of the Taylor series that starts a chain */
};

/* The integrand times x is y (waiting y + slowdown). */
typedef struct qs_quadrature_node {
    qs_vec beyond, waiting, slowdown;
} node;

/* The job, in units of its shortest phase. */
typedef struct {
    qs_vec rate[QS_COXIAN_PHASES], onward[QS_COXIAN_PHASES], leaving[QS_COXIAN_PHASES];
    qs_vec remaining[QS_COXIAN_PHASES]; /* the mean work left on entering a phase */
    qs_vec unit, octaves;
    qs_vec end; /* of the last octave */
} scaled_job;

/* What x units of service do to a job, by the phase in which it starts. */
typedef struct {
    qs_vec moves[QS_COXIAN_PHASES][QS_COXIAN_PHASES]; /* upper triangular */
    qs_vec gone[QS_COXIAN_PHASES];                    /* 1 - the diagonal */
    qs_vec first[QS_COXIAN_PHASES];                   /* E[min(S, x)] */
    qs_vec second[QS_COXIAN_PHASES];                  /* H(x) */
} stretch;

/* ---- The size of the rule ---- */

/* At least log2(x), and less than 0.09 more: the bits of a double are nearly its logarithm. */
static qs_vec rough_log2(qs_vec x)
{
    return __builtin_convertvector((qs_mask)x, qs_vec) * 0x1p-52 - (1023 - 0.0861);
}

static qs_vec round_up(qs_vec x)
{
    return (x + 0.5 + 0x1p52) - 0x1p52;
}

static qs_vec power_of_two(qs_vec whole)
{
    return (qs_vec)(((qs_mask)(whole + (0x1p52 + 1023)) & 0x7ff) << 52);
}

static size_t largest_lane(qs_vec x)
{
    double largest = 0;
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        largest = x[lane] > largest ? x[lane] : largest;
    }
    return (size_t)largest;
}

/* Nodes an octave. The poles of y near the real axis as the load nears 1. */
static qs_vec chains_at(qs_vec load, size_t phases)
{
    qs_vec nines = 0.30103 * rough_log2(1 / (1 - load));
    qs_vec chains = round_up(2.5 + (double)phases / 4 + (2.6 + (double)phases / 8) * nines);
    return qs_select(load < QS_SATURATED, chains, qs_splat(1));
}

/* A phase that is never reached takes the length of the first, so as not to widen the rule. */
QS_INLINE void scale_job(scaled_job *scaled, const qs_coxian *job, size_t phases)
{
    qs_vec time[QS_COXIAN_PHASES];
    qs_vec shortest = time[0] = job->time[0];
    qs_vec longest = shortest;
    qs_mask reached = job->onward[0] > 0;
    for (size_t k = 1; k < phases; k++) {
        time[k] = qs_select(reached, job->time[k], time[0]);
        shortest = qs_min(shortest, time[k]);
        longest = qs_max(longest, time[k]);
        reached &= job->onward[k] > 0;
    }
    qs_vec spread = rough_log2(longest / shortest);
    qs_mask in_range = qs_abs(spread) < (double)WIDEST_SPREAD;
    scaled->unit = qs_select(in_range, shortest, qs_splat(NAN));
    scaled->octaves = qs_select(
        in_range, round_up(spread + (double)(OCTAVES_BELOW + OCTAVES_ABOVE)), qs_splat(1));
    scaled->end = power_of_two(scaled->octaves - (double)OCTAVES_BELOW);
    qs_vec remaining = {0};
    for (size_t k = phases; k-- > 0;) {
        scaled->rate[k] = shortest / time[k];
        scaled->onward[k] = scaled->rate[k] * job->onward[k];
        scaled->leaving[k] = scaled->rate[k] * (1 - job->onward[k]);
        scaled->remaining[k] = remaining = time[k] / shortest + job->onward[k] * remaining;
    }
}

/* ---- Along a chain ---- */

/* The coefficients of x^d in `moves`, in `first` / x and in `second` / x^2. */
QS_INLINE void expand(stretch series[DEGREE + 1], const scaled_job *job, size_t phases)
{
    for (size_t d = 0; d <= DEGREE; d++) {
        for (size_t i = 0; i < phases; i++) {
            qs_vec alive = {0};
            for (size_t k = i; k < phases; k++) {
                qs_vec term = qs_splat(i == k);
                if (d > 0) {
                    const qs_vec *before = series[d - 1].moves[i];
                    term = k > i ? before[k - 1] * job->onward[k - 1] : (qs_vec){0};
                    term = (term - before[k] * job->rate[k]) * (1 / (double)d);
                }
                series[d].moves[i][k] = term;
                alive += term;
            }
            series[d].first[i] = alive * (1 / (double)(d + 1));
            series[d].second[i] = alive * (1 / (double)(d + 2));
        }
    }
}

QS_INLINE void start_chain(stretch *now, const stretch series[DEGREE + 1], qs_vec x, size_t phases)
{
    for (size_t i = 0; i < phases; i++) {
        qs_vec first = series[DEGREE].first[i];
        qs_vec second = series[DEGREE].second[i];
        for (size_t d = DEGREE; d-- > 0;) {
            first = first * x + series[d].first[i];
            second = second * x + series[d].second[i];
        }
        now->first[i] = first * x;
        now->second[i] = second * x * x;
        for (size_t k = i; k < phases; k++) {
            qs_vec change = series[DEGREE].moves[i][k] * x;
            for (size_t d = DEGREE; d-- > 1;) {
                change = (change + series[d].moves[i][k]) * x;
            }
            now->moves[i][k] = change;
        }
        now->gone[i] = -now->moves[i][i];
        now->moves[i][i] += 1;
    }
}

/* From x to 2x. Row i needs only itself and later rows, so this works in place. */
QS_INLINE void double_stretch(stretch *now, qs_vec x, size_t phases)
{
    qs_vec shifted[QS_COXIAN_PHASES];
    for (size_t k = 0; k < phases; k++) {
        shifted[k] = now->second[k] + x * now->first[k];
    }
    for (size_t i = 0; i < phases; i++) {
        qs_vec *row = now->moves[i];
        for (size_t k = i; k < phases; k++) {
            now->first[i] += row[k] * now->first[k];
            now->second[i] += row[k] * shifted[k];
        }
        for (size_t k = phases - 1; k > i; k--) {
            qs_vec sum = row[k] * (row[i] + now->moves[k][k]);
            for (size_t via = i + 1; via < k; via++) {
                sum += row[via] * now->moves[via][k];
            }
            row[k] = sum;
        }
        /* Squaring a number near 1 would double its error at each octave. */
        now->gone[i] *= 2 - now->gone[i];
        row[i] = qs_select(now->gone[i] < 0.5, 1 - now->gone[i], row[i] * row[i]);
    }
}

QS_INLINE node node_at(const stretch *now, const scaled_job *job, qs_vec x, qs_vec weight,
                       size_t phases, bool srpt)
{
    const qs_vec *in_phase = now->moves[0];
    qs_vec tail = in_phase[0];
    qs_vec density = in_phase[0] * job->leaving[0];
    qs_vec beyond = in_phase[0] * job->remaining[0];
    for (size_t k = 1; k < phases; k++) {
        tail += in_phase[k];
        density += in_phase[k] * job->leaving[k];
        beyond += in_phase[k] * job->remaining[k];
    }
    density *= weight;
    if (srpt) {
        return (node){beyond + x * tail, density * now->second[0],
                      (now->first[0] - x * tail) * (weight * tail)};
    }
    return (node){beyond, density * now->second[0], now->first[0] * x * density};
}

/* ---- The rule ---- */

QS_INLINE qs_vec integrand(const node *at, qs_vec slack, qs_vec arrivals)
{
    qs_vec y = 1 / (slack + arrivals * at->beyond);
    return y * (at->waiting * y + at->slowdown);
}

QS_INLINE qs_vec add_nodes(qs_vec sum, const node *nodes, size_t count, qs_vec slack,
                           qs_vec arrivals)
{
    for (size_t n = 0; n < count; n++) {
        sum += integrand(&nodes[n], slack, arrivals);
    }
    return sum;
}

/* Also sums the nodes, a chain behind, so that the divisions hide between the products. A lane
 * that needs fewer nodes than its neighbours gives the others no weight. */
QS_INLINE qs_vec tabulate(qs_quadrature *rule, qs_vec lambda, qs_vec slack, size_t phases,
                          bool srpt)
{
    scaled_job job;
    scale_job(&job, &rule->job, phases);
    size_t chains = largest_lane(rule->chains);
    size_t octaves = largest_lane(job.octaves);
    rule->unit = job.unit;
    node *next = rule->nodes =
        qs_workspace_area(rule->workspace, 0, chains * octaves * sizeof *next);
    rule->node_count = next ? chains * octaves : 0;
    stretch series[DEGREE + 1];
    expand(series, &job, phases);
    qs_vec step = {0};
    for (size_t lane = 0; lane < QS_LANES; lane++) {
        bool known = lane > 0 && rule->chains[lane] == rule->chains[lane - 1];
        step[lane] = known ? step[lane - 1] : exp2(1 / rule->chains[lane]);
    }
    qs_vec start = qs_splat(1.0 / (1 << OCTAVES_BELOW));
    qs_vec arrivals = lambda * job.unit;
    qs_vec sum = {0};
    for (size_t chain = 0; next && chain < chains; chain++, start *= step) {
        qs_vec x = qs_select(rule->chains > (double)chain, start, (qs_vec){0});
        stretch now;
        start_chain(&now, series, x, phases);
        for (size_t octave = 0; octave < octaves; octave++, next++) {
            if (chain > 0) {
                sum += integrand(next - octaves, slack, arrivals);
            }
            *next = node_at(&now, &job, x, (qs_vec)((qs_mask)x & (x < job.end)), phases, srpt);
            double_stretch(&now, x, phases);
            x += x;
        }
    }
    return next ? add_nodes(sum, next - octaves, octaves, slack, arrivals) : sum;
}

static qs_vec tabulate_any(qs_quadrature *rule, qs_vec lambda, qs_vec slack)
{
    if (rule->phases != 2) {
        return tabulate(rule, lambda, slack, rule->phases, rule->srpt);
    }
    return rule->srpt ? tabulate(rule, lambda, slack, 2, true)
                      : tabulate(rule, lambda, slack, 2, false);
}

static bool is_tabulated(const qs_quadrature *rule, const qs_coxian *job, qs_vec chains)
{
    qs_mask same = chains == rule->chains;
    for (size_t k = 0; k < rule->phases; k++) {
        same &= (job->time[k] == rule->job.time[k]) & (job->onward[k] == rule->job.onward[k]);
    }
    return qs_all(same);
}

qs_vec QS_ON_PATH(qs_quadrature_time)(qs_quadrature *rule, const qs_coxian *job, qs_vec lambda)
{
    qs_vec mean = qs_coxian_mean(job, rule->phases);
    qs_vec load = lambda * mean;
    if (!qs_any(load < QS_SATURATED)) {
        return qs_splat(NAN);
    }
    qs_vec chains = chains_at(load, rule->phases);
    qs_vec sum;
    if (is_tabulated(rule, job, chains)) {
        sum = add_nodes((qs_vec){0}, rule->nodes, rule->node_count, 1 - load, lambda * rule->unit);
    } else {
        memcpy(rule->job.time, job->time, rule->phases * sizeof(qs_vec));
        memcpy(rule->job.onward, job->onward, rule->phases * sizeof(qs_vec));
        rule->chains = chains;
        unsigned subnormals = qs_flush_subnormals();
        sum = tabulate_any(rule, lambda, 1 - load);
        qs_restore_subnormals(subnormals);
    }
    return rule->nodes ? mean + lambda * rule->unit * sum * (M_LN2 / chains) * rule->unit
                       : qs_splat(NAN);
}
