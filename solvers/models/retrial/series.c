/* Sums the recursion of retrial.h, a point a lane. All lanes are at the same n, so whatever depends
 * on n alone comes from a table. A lane that has converged is zeroed and adds nothing more. */
#include "solvers/models/retrial/retrial.h"

enum {
    CHUNK = 8,         /* terms between two looks at convergence */
    BLOCK_CHUNKS = 32, /* chunks that are summed apart, so that a long, thin tail is not lost */
    TABLE_CHUNKS = SMOOTH_FROM / CHUNK /* chunks that are remembered */
};

#define TOLERANCE 1e-15 /* the share of a sum that may be left out */
#define RESCALE_ABOVE 0x1p100
#define FARTHEST_REACH 1e250 /* beyond it, a setup term that underflows could still matter */

/* For the terms n = first to first + CHUNK - 1. */
typedef struct {
    double n[CHUNK], over_n[CHUNK], over_next[CHUNK], over_both[CHUNK];
    double weight[CHUNK]; /* (n + 1)^sigma */
    /* The heaviest of any sum's weights at the last term, and a bound on its growth a term. */
    double heaviest, growth;
} chunk;

struct term_table {
    double exponent;
    size_t filled;
    chunk chunks[TABLE_CHUNKS];
    chunk beyond;
};

typedef struct {
    qs_vec busy, setup; /* the latest terms */
    qs_vec decay;       /* 1 / (1 + x): subtracting this share keeps a slow decay accurate */
    qs_vec reach;       /* about the setup terms' weighted sum over their first */
    series_sums block, total;
    qs_vec factor;
    qs_vec tail; /* the last setup term, where the rest is left to limits.c */
} series;

term_table *QS_ON_PATH(qs_retrial_table)(qs_workspace *workspace)
{
    return qs_workspace_area(workspace, TABLE_AREA, sizeof(term_table));
}

static void fill_chunk(chunk *terms, size_t index, double exponent)
{
    double first = (double)(index * CHUNK + 1);
    for (int i = 0; i < CHUNK; i++) {
        terms->n[i] = first + i;
        terms->over_n[i] = 1 / terms->n[i];
        terms->over_next[i] = 1 / (terms->n[i] + 1);
        terms->over_both[i] = terms->over_n[i] * terms->over_next[i];
    }
    for (int i = 0; i < CHUNK; i++) {
        terms->weight[i] = qs_scalar_pow(terms->n[i] + 1, exponent);
    }
    bool steep = exponent > 1;
    terms->heaviest = steep ? terms->weight[CHUNK - 1] : first + CHUNK;
    terms->growth =
        steep ? terms->weight[CHUNK - 1] / terms->weight[CHUNK - 2] : 1 + terms->over_n[CHUNK - 1];
}

QS_INLINE const chunk *chunk_at(term_table *table, size_t index)
{
    if (index < table->filled) {
        return &table->chunks[index];
    }
    chunk *terms = index < TABLE_CHUNKS ? &table->chunks[table->filled++] : &table->beyond;
    fill_chunk(terms, index, table->exponent);
    return terms;
}

QS_INLINE void stop_where(series *s, qs_mask stop)
{
    s->busy = (qs_vec)((qs_mask)s->busy & ~stop);
    s->setup = (qs_vec)((qs_mask)s->setup & ~stop);
}

QS_INLINE void begin(series *s, const ratios *r, double exponent)
{
    qs_vec spread = 1 + r->delay;
    s->decay = 1 / spread;
    s->busy = r->load;
    s->setup = r->off * r->delay * s->decay;
    s->reach = spread * spread;
    for (int k = 1; k < exponent; k++) {
        s->reach *= spread;
    }
    s->block = (series_sums){.busy = r->load, .energy = r->load};
    s->total = (series_sums){0};
    s->factor = qs_select(s->reach < FARTHEST_REACH, qs_splat(1), qs_splat(NAN));
    s->tail = qs_splat(0);
    stop_where(s, has_far_peak(r, qs_splat(exponent)));
}

QS_INLINE void add_term(series *s, const ratios *r, const chunk *terms, size_t i)
{
    qs_vec held = s->busy + s->setup;
    s->busy = (r->single * terms->over_next[i] + r->paired * terms->over_both[i]) * held;
    s->setup -= s->decay * s->setup;
    s->block.held += terms->over_n[i] * held;
    s->block.busy += s->busy;
    s->block.orbit += terms->n[i] * s->busy;
    s->block.energy += terms->weight[i] * s->busy;
}

QS_INLINE series_sums scaled(series_sums sums, qs_vec by)
{
    return (series_sums){sums.busy * by, sums.orbit * by, sums.energy * by, sums.held * by};
}

QS_INLINE void keep_in_range(series *s)
{
    qs_mask large = s->block.busy > RESCALE_ABOVE;
    if (qs_any(large)) {
        qs_vec by = qs_select(large, 1 / s->block.busy, qs_splat(1));
        s->busy *= by;
        s->setup *= by;
        s->factor *= by;
        s->block = scaled(s->block, by);
        s->total = scaled(s->total, by);
    }
}

/* From here on c_n only falls. With weights that grow by at most g a term, and setup terms that
 * shrink by r, what is left of the heaviest sum is below
 * c g weight (busy + setup / (1 - g r)) / (1 - c g). A test of the next term alone would miss the
 * tail of a rare, slow setup. Returns the lanes that go on. */
QS_INLINE qs_mask stop_converged(series *s, const ratios *r, const chunk *terms)
{
    qs_vec energy = s->total.energy + s->block.energy;
    /* Setup terms that can no longer matter are dropped, before they turn denormal and slow. */
    qs_mask faint = s->setup * s->reach <= energy * (1e-35 / terms->heaviest);
    s->setup = (qs_vec)((qs_mask)s->setup & ~faint);

    qs_vec ratio = r->single * (terms->growth * terms->over_next[CHUNK - 1]) +
                   r->paired * (terms->growth * terms->over_both[CHUNK - 1]);
    qs_vec slack = qs_select(s->setup > 0, 1 - terms->growth * (1 - s->decay), qs_splat(1));
    qs_vec left = ratio * terms->heaviest * (s->busy * slack + s->setup);
    qs_mask unfinished = (slack <= 0) | (left > TOLERANCE * energy * (1 - ratio) * slack);
    unfinished &= s->busy + s->setup > 0;
    stop_where(s, ~unfinished);
    return unfinished;
}

QS_INLINE void close_block(series *s)
{
    s->total.busy += s->block.busy;
    s->total.orbit += s->block.orbit;
    s->total.energy += s->block.energy;
    s->total.held += s->block.held;
    s->block = (series_sums){0};
}

/* Setup terms that have lasted this far mean a low peak, since a high one makes them faint. */
QS_INLINE void stop_slow_setups(series *s, const ratios *r)
{
    qs_mask slow = (s->setup > 0) & (r->delay >= SLOW_SETUP);
    s->tail = qs_select(slow, s->setup, s->tail);
    stop_where(s, slow);
}

QS_INLINE void finish(series *s, const ratios *r, double exponent, series_result *result)
{
    close_block(s);
    *result = (series_result){s->total, s->factor};
    qs_vec tail = s->tail;
    qs_mask far = has_far_peak(r, qs_splat(exponent));
    for (size_t lane = 0; qs_any(far | (tail > 0)) && lane < QS_LANES; lane++) {
        if (far[lane]) {
            QS_ON_PATH(qs_retrial_far_peak)(r, exponent, lane, &result->sums);
            result->factor[lane] = 0;
        } else if (tail[lane] > 0) {
            QS_ON_PATH(qs_retrial_slow_tail)(r, exponent, lane, tail[lane], &result->sums);
        }
    }
}

void QS_ON_PATH(qs_retrial_sum)(term_table *table, double exponent, const ratios group[WAYS],
                                series_result results[WAYS])
{
    if (table->exponent != exponent) {
        table->exponent = exponent;
        table->filled = 0;
    }
    series a;
    series b;
    begin(&a, &group[0], exponent);
    begin(&b, &group[1], exponent);
    for (size_t index = 1;; index++) {
        const chunk *terms = chunk_at(table, index - 1);
#pragma GCC unroll 1
        for (size_t i = 0; i < CHUNK; i++) {
            add_term(&a, &group[0], terms, i);
            add_term(&b, &group[1], terms, i);
        }
        keep_in_range(&a);
        keep_in_range(&b);
        if (!qs_any(stop_converged(&a, &group[0], terms) | stop_converged(&b, &group[1], terms))) {
            break;
        }
        if (index % BLOCK_CHUNKS == 0) {
            close_block(&a);
            close_block(&b);
        }
        if (index == TABLE_CHUNKS) {
            stop_slow_setups(&a, &group[0]);
            stop_slow_setups(&b, &group[1]);
        }
    }
    finish(&a, &group[0], exponent, &results[0]);
    finish(&b, &group[1], exponent, &results[1]);
}
