/* What must hold for any input to a parser: it is refused with a proper message, or it gives a
 * sweep that keeps the promises of sweep.h. The fuzzers and the seeded tests both check this. */
#ifndef QS_TEST_PARSER_RULES_H
#define QS_TEST_PARSER_RULES_H

#include "spec/sweep.h"

typedef struct {
    bool accepted;
    const char *broken; /* the rule, or NULL if all hold */
} verdict;

/* Judges the outcome of reading a sweep, and frees it. */
verdict judge_sweep(qs_sweep *sweep, const qs_error *error);

verdict try_spec(const void *bytes, size_t length);
verdict try_expression(const void *bytes, size_t length);

/* As a table, and as job sizes. */
verdict try_csv(const void *bytes, size_t length);

/* Writes a file in a folder that lasts as long as the process, and returns its path, which lasts
 * until the next call. */
const char *scratch_file(const char *name, const void *bytes, size_t length);

/* The value of a node where axis a stands at positions[a], and every metric is `metric`. */
double value_of(const qs_program *program, qs_node_id node, const size_t *positions, double metric);

#endif
