/* {from, to, step} and {from, to, count, scale}. A value is the double nearest to the decimal that
 * a person would work out: 0.3, not 0.1 + 0.1 + 0.1. */
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "spec/reader.h"

enum { FROM, TO, STEP, COUNT, SCALE, FIELDS };
static const char *const field_names[FIELDS] = {"from", "to", "step", "count", "scale"};

typedef struct {
    double from, to, step; /* `step` is 0 if there is a count */
    size_t count;
    bool log;
} range;

/* ---- Values ---- */

static const double exact_integers = 0x1p53;

/* The smallest power of ten that makes whole numbers of both, or 0. */
static double decimal_scale(double a, double b)
{
    double scale = 1;
    for (int places = 0; places <= 22; places++) {
        if (rint(a * scale) / scale == a && rint(b * scale) / scale == b) {
            return scale;
        }
        scale *= 10;
    }
    return 0;
}

/* Each value as one division of whole numbers, which is correctly rounded. False if they would be
 * too large to be exact. */
static bool fill_exactly(const range *r, double *values)
{
    double scale = decimal_scale(r->from, r->step != 0 ? r->step : r->to);
    double intervals = (double)r->count - 1;
    double parts = r->step != 0 ? 1 : intervals;
    double first = rint(r->from * scale) * parts;
    double stride =
        r->step != 0 ? rint(r->step * scale) : rint(r->to * scale) - rint(r->from * scale);
    if (scale == 0 || !(fabs(first) + intervals * fabs(stride) < exact_integers / 8) ||
        (parts > 1 && scale * parts >= exact_integers)) {
        return false;
    }
    for (size_t i = 0; i < r->count; i++) {
        values[i] = (first + (double)i * stride) / (scale * parts);
    }
    return true;
}

/* The decimal of up to `digits` digits that lies within `noise` of a value, if there is one. */
static double tidy(double value, int digits, double noise)
{
    if (fabs(value) <= noise) {
        return 0;
    }
    double scale = pow(10, digits - 1 - floor(log10(fabs(value))));
    if (fabs(rint(value * scale) / scale - value) > 4 * noise) {
        return value;
    }
    char text[32];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    double decimal = strtod(text, NULL);
    return fabs(decimal - value) <= noise ? decimal : value;
}

static void fill_linearly(const range *r, double *values)
{
    long double span = (long double)r->to - r->from;
    long double step = r->step != 0 ? r->step : span / (long double)(r->count - 1);
    for (size_t i = 0; i < r->count; i++) {
        double value = (double)(r->from + (long double)i * step);
        values[i] = tidy(value, 12, 2 * DBL_EPSILON * fmax(fabs(r->from), fabs(value)));
    }
    values[0] = r->from;
    if (fabsl((long double)values[r->count - 1] - r->to) <= 1e-6 * fabsl(step)) {
        values[r->count - 1] = r->to;
    }
}

static void fill_logarithmically(const range *r, double *values)
{
    long double step = logl((long double)r->to / r->from) / (long double)(r->count - 1);
    for (size_t i = 0; i < r->count; i++) {
        double value = (double)(r->from * expl((long double)i * step));
        values[i] = tidy(value, 12, 2 * DBL_EPSILON * value);
    }
    values[0] = r->from;
    values[r->count - 1] = r->to;
}

static void fill(const range *r, double *values)
{
    if (r->count == 1) {
        values[0] = r->from;
    } else if (r->log) {
        fill_logarithmically(r, values);
    } else if (!fill_exactly(r, values)) {
        fill_linearly(r, values);
    }
}

/* ---- Reading ---- */

static bool read_scale(const qs_reader *reader, qs_tree *const *fields, range *r)
{
    const qs_tree *scale = fields[SCALE];
    const char *text = !scale ? "linear" : scale->kind == QS_SCALAR ? scale->text : "";
    r->log = strcasecmp(text, "log") == 0;
    if (!r->log) {
        return !scale || strcasecmp(text, "linear") == 0 ||
               qs_fail_at(reader->error, scale, "'scale' must be linear or log");
    }
    if (!fields[COUNT]) {
        return qs_fail_at(reader->error, scale, "'scale: log' needs a 'count', not a 'step'");
    }
    return (r->from > 0 && r->to > 0) ||
           qs_fail_at(reader->error, fields[r->from > 0 ? TO : FROM],
                      "with 'scale: log', both ends of a range must be above 0");
}

static bool count_steps(const qs_reader *reader, const qs_tree *place, const range *r,
                        double *count)
{
    if (r->step == 0) {
        return qs_fail_at(reader->error, place, "the step of a range cannot be 0");
    }
    if (r->to != r->from && (r->to > r->from) != (r->step > 0)) {
        return qs_fail_at(
            reader->error, place, "a step of %s has the wrong sign to go from %s to %s",
            qs_number_text(r->step).text, qs_number_text(r->from).text, qs_number_text(r->to).text);
    }
    /* A step lands on `to` if it misses by no more than rounding explains. */
    double slack = 4 * DBL_EPSILON * fmax(fabs(r->from), fabs(r->to)) / fabs(r->step);
    *count = floor((r->to - r->from) / r->step + fmin(slack, 0.25)) + 1;
    return true;
}

static bool check_count(const qs_reader *reader, const qs_tree *place, const range *r, double count)
{
    if (count < 1 || count != floor(count)) {
        return qs_fail_at(reader->error, place, "'count' must be a whole number from 1, not %s",
                          qs_number_text(count).text);
    }
    return count > 1 || r->from == r->to ||
           qs_fail_at(reader->error, place, "a count of 1 cannot hold both ends of a range");
}

/* Arithmetic such as 10 - 9.9 misses its decimal by enough to lose the last step. */
static bool read_field(qs_reader *reader, const qs_tree *field, size_t depth, double *value)
{
    if (!qs_read_constant(reader, field, depth, value)) {
        return false;
    }
    if (isinf(*value)) {
        return qs_fail_at(reader->error, field, "a range must be finite; a list may hold inf");
    }
    double literal;
    if (!qs_number_read(field->text, &literal)) {
        *value = tidy(*value, 8, 1e-13 * fabs(*value));
    }
    return true;
}

static bool read_fields(qs_reader *reader, const qs_symbol *symbol, size_t depth, range *r)
{
    qs_tree *fields[FIELDS];
    if (!qs_tree_fields(symbol->value, "a range", field_names, FIELDS, fields, reader->error)) {
        return false;
    }
    bool whole = symbol->parameter && symbol->parameter->kind == QS_INTEGER;
    bool spaced = fields[STEP] ? !fields[COUNT] : fields[COUNT] || whole;
    if (!fields[FROM] || !fields[TO] || !spaced) {
        return qs_fail_at(reader->error, symbol->value,
                          "the range of '%s' needs 'from', 'to', and either 'step' or 'count'",
                          symbol->name);
    }
    double numbers[SCALE] = {[STEP] = fields[COUNT] ? 0 : 1};
    for (size_t i = 0; i < QS_COUNT(numbers); i++) {
        if (fields[i] && !read_field(reader, fields[i], depth, &numbers[i])) {
            return false;
        }
    }
    *r = (range){numbers[FROM], numbers[TO], numbers[STEP]};
    double count = numbers[COUNT];
    bool fine =
        read_scale(reader, fields, r) &&
        (fields[COUNT] ? check_count(reader, fields[COUNT], r, count)
                       : count_steps(reader, fields[fields[STEP] ? STEP : TO], r, &count)) &&
        qs_set_axis_length(reader, symbol, count);
    r->count = reader->sweep->axes[symbol->axis].length;
    return fine;
}

bool qs_read_range(qs_reader *reader, const qs_symbol *symbol, size_t depth)
{
    range r;
    if (!read_fields(reader, symbol, depth, &r)) {
        return false;
    }
    double *values = qs_arena_allocate(&reader->sweep->arena, r.count, sizeof *values);
    fill(&r, values);
    for (size_t i = 0; i < r.count; i++) {
        if (i > 0 && !(r.to > r.from ? values[i] > values[i - 1] : values[i] < values[i - 1])) {
            return qs_fail_at(reader->error, symbol->value,
                              "the value %s is repeated in '%s': its range is too narrow",
                              qs_number_text(values[i]).text, symbol->name);
        }
        if (!qs_check_value(reader, symbol, symbol->value, values[i])) {
            return false;
        }
    }
    qs_axis *axis = &reader->sweep->axes[symbol->axis];
    axis->coordinate.values = values;
    axis->is_log = r.log;
    axis->is_continuous = r.count > 1; /* unless it turns out to reach an integer */
    return true;
}
