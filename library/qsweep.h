/* The exact queueing solvers of qsweep, as a library. Link with -lqsweep.
 *
 * Nothing here prints, exits, reads a file or starts a thread. Models are constant, and any thread
 * may look at them; a problem belongs to one thread at a time. Types are opaque, so that later
 * versions can add to them. */
#ifndef QSWEEP_H
#define QSWEEP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

const char *qsweep_version(void);

/* ---- Models ----
 *
 * All that these functions return lasts as long as the library is loaded. An index that is too
 * large, or a name that is not known, gives NULL. Names may be in any letter case. */

typedef struct qsweep_model qsweep_model;
typedef struct qsweep_parameter qsweep_parameter;
typedef struct qsweep_metric qsweep_metric;

size_t qsweep_model_count(void);
const qsweep_model *qsweep_model_at(size_t index);
const qsweep_model *qsweep_model_find(const char *name);
const char *qsweep_model_name(const qsweep_model *model);
const char *qsweep_model_summary(const qsweep_model *model);
const char *qsweep_model_source(const qsweep_model *model); /* the paper, or NULL */
const char *qsweep_model_cost(const qsweep_model *model);   /* an expression, or NULL */

typedef enum {
    QSWEEP_REAL,
    QSWEEP_INTEGER,
    QSWEEP_LABEL, /* as a number, the index of a label */
    QSWEEP_SIZES, /* a label, or a table of job sizes */
} qsweep_kind;

size_t qsweep_parameter_count(const qsweep_model *model);
const qsweep_parameter *qsweep_parameter_at(const qsweep_model *model, size_t index);

/* By name or alias. Unless `member` is NULL, it gets 3 for "s3", and 0 outside a family. */
const qsweep_parameter *qsweep_parameter_find(const qsweep_model *model, const char *name,
                                              size_t *member);
const char *qsweep_parameter_name(const qsweep_parameter *parameter);
const char *qsweep_parameter_alias(const qsweep_parameter *parameter, size_t index);
const char *qsweep_parameter_meaning(const qsweep_parameter *parameter);
qsweep_kind qsweep_parameter_kind(const qsweep_parameter *parameter);
const char *qsweep_parameter_label(const qsweep_parameter *parameter, size_t index);

/* The default as a person would write it, or NULL if the parameter is required. */
const char *qsweep_parameter_default(const qsweep_parameter *parameter);

/* The least and the greatest legal value. */
double qsweep_parameter_minimum(const qsweep_parameter *parameter);
double qsweep_parameter_maximum(const qsweep_parameter *parameter);

/* The most members of a family ("s" stands for s1, s2, ...); 0 for any other parameter. */
size_t qsweep_parameter_members(const qsweep_parameter *parameter);

/* A weight enters the cost alone. */
bool qsweep_parameter_is_weight(const qsweep_parameter *parameter);

size_t qsweep_metric_count(const qsweep_model *model);
const qsweep_metric *qsweep_metric_at(const qsweep_model *model, size_t index);
const char *qsweep_metric_name(const qsweep_metric *metric);
const char *qsweep_metric_meaning(const qsweep_metric *metric);

/* A comparator is a metric of another queue, and takes a solve of its own. */
bool qsweep_metric_is_comparator(const qsweep_metric *metric);

/* ---- Solving ----
 *
 * Create a problem, set its inputs and outputs, and solve. Setting a name again replaces it, so a
 * problem can be solved many times.
 *
 * The first error stays with the problem: later calls do nothing and return it again. So it is
 * enough to check qsweep_solve, and a misspelt name can never give the numbers of a default. */

typedef struct qsweep_problem qsweep_problem;

typedef enum { QSWEEP_SUCCESS, QSWEEP_NO_MEMORY, QSWEEP_BAD_INPUT } qsweep_error;

/* What became of one point. Its outputs are NaN unless it is ok. */
typedef enum {
    QSWEEP_OK,
    QSWEEP_UNSTABLE, /* there is no steady state */
    QSWEEP_INVALID,  /* its values are out of range, or do not go together */
    QSWEEP_FAILED,   /* the solver could not reach its accuracy */
} qsweep_status;

/* "ok", "unstable" and so on; NULL for any other number. */
const char *qsweep_status_name(int status);

/* NULL if memory is short, which the functions below take as QSWEEP_NO_MEMORY. */
qsweep_problem *qsweep_problem_create(const char *model);
void qsweep_problem_free(qsweep_problem *problem);

/* The error in words, or NULL if there is none. It lasts as long as the problem. */
const char *qsweep_problem_message(const qsweep_problem *problem);

/* One value for all points. It is an error if it is out of range. */
qsweep_error qsweep_set_number(qsweep_problem *problem, const char *name, double value);
qsweep_error qsweep_set_label(qsweep_problem *problem, const char *name, const char *label);

/* One table for all points: weights[i] is the probability that a job has sizes[i] tasks, or
 * all weights are whole counts. The table is copied. */
qsweep_error qsweep_set_sizes(qsweep_problem *problem, const char *name, const double *sizes,
                              const double *weights, size_t count);

/* Point i has values[i * stride], and is invalid if that is out of range. The array is not copied:
 * qsweep_solve reads it. */
qsweep_error qsweep_set_array(qsweep_problem *problem, const char *name, const double *values,
                              ptrdiff_t stride);

/* Asks for a metric, or for "cost", in values[0], values[1], ...; NULL takes the request back. What
 * is not asked for is not computed. */
qsweep_error qsweep_set_output(qsweep_problem *problem, const char *name, double *values);

/* Solves `count` points on the calling thread. Unless `status` is NULL, it gets a qsweep_status for
 * each. Points that are not ok are results, not errors. */
qsweep_error qsweep_solve(qsweep_problem *problem, size_t count, int8_t *status);

#ifdef __cplusplus
}
#endif

#endif
