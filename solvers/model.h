/* What a model is: a descriptor and a block kernel.
 *
 * Checks, help, the result file and the reference pages all follow from the descriptor. Nothing in
 * solvers/ reads a file, starts a thread, prints, exits or keeps global state. */
#ifndef QS_MODEL_H
#define QS_MODEL_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "solvers/arrays.h"
#include "solvers/structure.h"
#include "solvers/workspace.h"

#define QS_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* The numbers are stored in result files. QS_INFEASIBLE is for best policies alone. */
typedef enum { QS_OK, QS_UNSTABLE, QS_INVALID, QS_FAILED, QS_INFEASIBLE } qs_status;
enum { QS_POINT_STATUSES = QS_FAILED + 1 };

const char *qs_status_name(qs_status status);

/* ---- Parameters and metrics ---- */

typedef enum {
    QS_REAL,
    QS_INTEGER,
    QS_LABEL, /* one of `labels`; the kernel sees its index */
    QS_SIZES, /* a label, or a job-size table: see qs_size_table_at */
    QS_SLOTS, /* a family that holds the varying entries of the user's chain; has no public name */
} qs_kind;

typedef struct {
    double low, high; /* `high` is a legal value; INFINITY allows inf */
    bool above_low;   /* `low` itself is not legal */
} qs_range;

#define QS_HUGE 1.7976931348623157e308
// clang-format off
#define QS_POSITIVE {0, QS_HUGE, true}
#define QS_POSITIVE_OR_INF {0, INFINITY, true}
#define QS_NONNEGATIVE {0, QS_HUGE, false}
#define QS_NONNEGATIVE_OR_INF {0, INFINITY, false}
#define QS_PROBABILITY {0, 1, false}
#define QS_BETWEEN(low, high) {low, high, false}
// clang-format on

/* A parameter with `members` > 0 is a family: "s" stands for s1, s2, ... An alias of a family that
 * carries no number ("q") means its first member.
 *
 * `default_text` is the default as a user would write it. A number or a label is filled in for the
 * kernel. With `kernel_default` it is only a description, and the kernel gets no column. With
 * neither, the parameter is required at every point that uses it. */
typedef struct {
    const char *name;
    const char *aliases[3]; /* in ASCII: Greek letters and subscripts are spelt out on lookup */
    const char *meaning;
    qs_range range;
    const char *const *labels; /* ends with NULL */
    const char *default_text;
    const char *only_with_first_label_of; /* unused unless that parameter has its first label */
    size_t members;
    const char *counted_by; /* a point uses members 1 to this parameter's value + count_offset */
    int count_offset;
    qs_kind kind;
    bool kernel_default;
    bool weight; /* only prices metrics; never reaches a kernel */
    bool cheap;  /* neighbours that differ only in cheap parameters share most of their work */
} qs_parameter;

typedef struct {
    const char *name;
    const char *meaning;
    size_t part; /* which of the model's kernels gives it */
} qs_metric;

/* ---- Batches ---- */

/* Every array of a batch has room for `count` rounded up to a multiple of QS_BLOCK. Inputs are
 * padded with copies of the last point, so a vector kernel needs no remainder loop. */
enum { QS_BLOCK = 16 };

static inline size_t qs_padded(size_t count)
{
    return (count + QS_BLOCK - 1) / QS_BLOCK * QS_BLOCK;
}

typedef struct {
    const double *values; /* NULL if not given */
    bool uniform;         /* a hint: if true, all values are the same */
} qs_column;

typedef struct {
    qs_column *columns; /* one; for a family, member n is columns[n - 1] */
    size_t count;
} qs_input;

/* Inputs are within their ranges, and required ones are present, wherever a point uses them; a
 * value that a point does not use may be anything. */
typedef struct {
    size_t count;
    const qs_input *inputs; /* by parameter index */
    const qs_structure *structure;
    double *const *metrics; /* out, by metric index; NULL if not wanted */
    double *status;         /* out: a qs_status for every point */
} qs_batch;

static inline const double *qs_values(const qs_batch *batch, size_t parameter)
{
    return batch->inputs[parameter].columns[0].values;
}

static inline bool qs_is_uniform(const qs_batch *batch, size_t parameter)
{
    return batch->inputs[parameter].columns[0].uniform;
}

/* Member `n` (from 1) of a family, or NULL if it was not given. */
static inline const double *qs_member(const qs_batch *batch, size_t parameter, size_t n)
{
    const qs_input *input = &batch->inputs[parameter];
    return n <= input->count ? input->columns[n - 1].values : NULL;
}

/* Sets a metric of one point, if it is wanted. */
static inline void qs_set_metric(const qs_batch *batch, size_t metric, size_t point, double value)
{
    if (batch->metrics[metric]) {
        batch->metrics[metric][point] = value;
    }
}

/* ---- Models ---- */

/* Sets the status of every point, and the wanted metrics of those that are ok. The caller turns
 * the metrics of the others into NaN, and an ok point with a NaN metric into a failed one.
 *
 * The bits of a point's results must depend on its own parameters alone: not on its neighbours, its
 * lane, the `uniform` hints, which metrics are wanted, or what the workspace holds. That is what
 * makes a sweep the same on any number of ranks. */
typedef void qs_kernel(const qs_batch *batch, qs_workspace *workspace);

/* Part 0 is the model itself and reads every parameter. A further part is a comparator, which
 * reads only the parameters that it lists, and so is solved once for all values of the others. */
typedef struct {
    qs_kernel *solve;
    const char *reads[8];
} qs_part;

enum { QS_MAX_PARTS = 4 };

typedef struct {
    const char *name;
    const char *summary; /* one line */
    const char *source;  /* the paper's authors and title */
    int version;         /* raise it when the bits of any result change */
    const qs_parameter *parameters;
    size_t parameter_count;
    const qs_metric *metrics; /* a chain's rewards follow these, from index metric_count */
    size_t metric_count;
    const char *cost; /* an expression */
    qs_part parts[QS_MAX_PARTS];

    /* The time of one point on its own, within a factor of ten or so; it sizes batches. NULL means
     * well under a microsecond everywhere. */
    double (*nanoseconds)(const qs_batch *batch, size_t point);

    /* Adds the stationary distribution of the first point, which is ok, to `out`: the array
     * "distribution" until less than QS_DISTRIBUTION_TAIL is left, and any others. Returns NULL, or
     * why it cannot; arrays before that one still hold. Without it, `no_distribution` says why. */
    const char *(*distribution)(const qs_batch *batch, qs_workspace *workspace, qs_arrays *out);
    const char *no_distribution;
} qs_model;

#define QS_DISTRIBUTION_TAIL 1e-12
enum { QS_DISTRIBUTION_LIMIT = 10000000 }; /* the longest distribution worth printing */

/* The models, built for the vector path in use. */
size_t qs_model_count(void);
const qs_model *qs_model_at(size_t index);
const qs_model *qs_model_find(const char *name); /* in any letter case; NULL if there is none */

#endif
