/* Forms groups of points for series.c, and turns their sums into metrics. A group takes as long as
 * its longest series, so points whose neighbours are of another length, or have another power
 * exponent, wait in a queue and are solved beside their like. */
#include <stdlib.h>

#include "solvers/models/retrial/retrial.h"

#define SHORT_SERIES 64 /* terms; not worth regrouping */
#define SMALLEST 1e-290 /* factor that keeps its accuracy in a product */

enum { LENGTH_CLASSES = 128 };

typedef struct {
    double exponent;
    size_t point;
    size_t length_class;
} waiting_point;

/* ---- One group ---- */

/* The setup terms are geometric, and the idle terms follow from the others. */
QS_INLINE void store_metrics(const qs_batch *batch, size_t first, const ratios *r,
                             const series_result *result)
{
    const series_sums *sums = &result->sums;
    qs_vec off = result->factor * r->off;
    qs_vec setup = off * r->delay;
    qs_vec held = sums->busy + setup;
    qs_vec orbit_held = sums->orbit + setup * r->delay;
    qs_vec idle = result->factor * r->idle + r->wait * qs_select(r->linear, sums->held, held);
    qs_vec orbit = orbit_held + r->wait * qs_select(r->linear, held, orbit_held + held);
    qs_vec total = off + idle + held;
    qs_vec share = 1 / total;
    qs_vec jobs = (orbit + held) * share;
    qs_vec lambda = qs_load_input(batch, ARRIVAL_RATE, first);

    qs_store_metric(batch, MEAN_ORBIT, first, orbit * share);
    qs_store_metric(batch, MEAN_JOBS, first, jobs);
    if (batch->metrics[RESPONSE_TIME]) {
        qs_store_metric(batch, RESPONSE_TIME, first, jobs / lambda);
    }
    qs_vec unit =
        qs_pow(qs_load_input(batch, MU, first), qs_load_input(batch, POWER_EXPONENT, first));
    qs_vec drawn = sums->energy + qs_load_input(batch, SETUP_POWER, first) * setup +
                   qs_load_input(batch, IDLE_POWER, first) * idle;
    qs_store_metric(batch, POWER, first, unit * (drawn * share));
    qs_store_metric(batch, P_BUSY, first, sums->busy * share);
    qs_store_metric(batch, P_SETUP, first, setup * share);
    qs_store_metric(batch, P_IDLE, first, idle * share);
    qs_store_metric(batch, P_OFF, first, off * share);
    qs_store_metric(batch, CYCLE_RATE, first, lambda * (off * share));

    qs_mask sound =
        qs_is_finite(total + orbit + drawn + unit) & (qs_min(r->load, unit) >= SMALLEST);
    qs_store(batch->status + first, qs_status_where(sound, QS_OK, qs_splat(QS_FAILED)));
}

QS_INLINE void load_group(const qs_batch *batch, size_t first, ratios group[WAYS])
{
    for (size_t way = 0; way < WAYS; way++) {
        group[way] = ratios_at(batch, first + way * QS_LANES);
    }
}

static void solve_group(const qs_batch *batch, size_t first, const ratios group[WAYS],
                        term_table *table)
{
    series_result results[WAYS];
    QS_ON_PATH(qs_retrial_sum)(table, qs_values(batch, POWER_EXPONENT)[first], group, results);
    for (size_t way = 0; way < WAYS; way++) {
        store_metrics(batch, first + way * QS_LANES, &group[way], &results[way]);
    }
}

/* Whether a group of neighbours is best solved as it stands. If not, `terms` has their lengths. */
QS_INLINE bool is_even(const qs_batch *batch, size_t first, const ratios group[WAYS],
                       double terms[GROUP])
{
    double exponent = qs_values(batch, POWER_EXPONENT)[first];
    qs_mask mixed = {0};
    qs_mask lengthy = {0};
    for (size_t way = 0; way < WAYS; way++) {
        mixed |= qs_load_input(batch, POWER_EXPONENT, first + way * QS_LANES) != exponent;
        lengthy |= group[way].single + 0.1 * group[way].paired + 16 * group[way].delay > 24;
    }
    if (!qs_any(mixed | lengthy)) {
        return true;
    }
    for (size_t way = 0; way < WAYS; way++) {
        qs_store(terms + way * QS_LANES,
                 terms_expected(&group[way],
                                qs_load_input(batch, POWER_EXPONENT, first + way * QS_LANES)));
    }
    for (size_t way = 0; way < WAYS; way++) {
        qs_vec gap = qs_abs(qs_load(terms + way * QS_LANES) - terms[0]);
        mixed |= gap > SHORT_SERIES + terms[0] / 4;
    }
    return !qs_any(mixed);
}

/* ---- The queue ---- */

/* Four classes an octave, read off the bits of a length from 8 to below 2^32. */
static size_t length_class_of(double terms)
{
    uint64_t bits;
    memcpy(&bits, &terms, sizeof bits);
    return (bits >> 50) - 4 * 1023;
}

static void sort_by_length(const waiting_point *queue, size_t count, waiting_point *sorted)
{
    size_t starts[LENGTH_CLASSES + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        starts[queue[i].length_class + 1]++;
    }
    for (size_t c = 0; c < LENGTH_CLASSES; c++) {
        starts[c + 1] += starts[c];
    }
    /* The longest come first, so that the group that is left part empty is a short one. */
    for (size_t i = 0; i < count; i++) {
        sorted[count - 1 - starts[queue[i].length_class]++] = queue[i];
    }
}

static int by_exponent_and_length(const void *left, const void *right)
{
    const waiting_point *a = left;
    const waiting_point *b = right;
    if (a->exponent != b->exponent) {
        return a->exponent < b->exponent ? -1 : 1;
    }
    return (a->length_class < b->length_class) - (a->length_class > b->length_class);
}

/* Solves up to GROUP scattered points as a batch of their own. */
static void solve_gathered(const qs_batch *batch, const waiting_point *points, size_t count,
                           term_table *table)
{
    double values[INPUTS][GROUP];
    qs_column columns[INPUTS];
    qs_input inputs[INPUTS];
    for (size_t p = 0; p < INPUTS; p++) {
        for (size_t i = 0; i < GROUP; i++) {
            values[p][i] = qs_values(batch, p)[points[i < count ? i : 0].point];
        }
        columns[p] = (qs_column){.values = values[p]};
        inputs[p] = (qs_input){&columns[p], 1};
    }
    double results[METRICS][GROUP];
    double status[GROUP];
    double *metrics[METRICS];
    for (size_t m = 0; m < METRICS; m++) {
        metrics[m] = batch->metrics[m] ? results[m] : NULL;
    }
    qs_batch gathered = {.count = count, .inputs = inputs, .metrics = metrics, .status = status};
    ratios group[WAYS];
    load_group(&gathered, 0, group);
    solve_group(&gathered, 0, group, table);
    for (size_t m = 0; m < METRICS; m++) {
        for (size_t i = 0; metrics[m] && i < count; i++) {
            batch->metrics[m][points[i].point] = metrics[m][i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        batch->status[points[i].point] = status[i];
    }
}

/* `queue` has room for twice `count`. */
static void solve_queue(const qs_batch *batch, waiting_point *queue, size_t count,
                        term_table *table)
{
    bool one_exponent = true;
    for (size_t i = 0; i < count; i++) {
        one_exponent &= queue[i].exponent == queue[0].exponent;
    }
    if (one_exponent) {
        sort_by_length(queue, count, queue + count);
        queue += count;
    } else {
        qsort(queue, count, sizeof *queue, by_exponent_and_length);
    }
    for (size_t first = 0, size; first < count; first += size) {
        size = 1;
        while (size < GROUP && first + size < count &&
               queue[first + size].exponent == queue[first].exponent) {
            size++;
        }
        solve_gathered(batch, queue + first, size, table);
    }
}

void QS_ON_PATH(qs_retrial_solve)(const qs_batch *batch, qs_workspace *workspace)
{
    term_table *table = QS_ON_PATH(qs_retrial_table)(workspace);
    waiting_point *queue =
        qs_workspace_area(workspace, QUEUE_AREA, 2 * qs_padded(batch->count) * sizeof *queue);
    if (!table || !queue) {
        for (size_t i = 0; i < batch->count; i++) {
            batch->status[i] = QS_FAILED;
        }
        return;
    }
    size_t waiting = 0;
    for (size_t first = 0; first < batch->count; first += GROUP) {
        ratios group[WAYS];
        double terms[GROUP];
        load_group(batch, first, group);
        if (is_even(batch, first, group, terms)) {
            solve_group(batch, first, group, table);
            continue;
        }
        /* Padding waits too, so that its status is set. */
        for (size_t i = 0; i < GROUP; i++) {
            queue[waiting++] = (waiting_point){qs_values(batch, POWER_EXPONENT)[first + i],
                                               first + i, length_class_of(terms[i])};
        }
    }
    if (waiting > 0) {
        solve_queue(batch, queue, waiting, table);
    }
}
