/* From the text of an expression to a node of a program. */
#ifndef QS_PARSE_H
#define QS_PARSE_H

#include "base/error.h"
#include "expr/program.h"

enum {
    QS_MAX_EXPRESSION_DEPTH = 500,
    QS_MAX_PROGRAM_NODES = 1000000,
    QS_MAX_NAME_LENGTH = 100, /* in bytes */
    QS_MAX_COMPARISONS = 8,   /* in one chain */
};

/* Where names come from. `resolve` may itself parse, passing on the `depth` that it is given; if it
 * is NULL, any name is an error. */
typedef struct {
    qs_program *program;
    bool (*resolve)(void *context, const char *name, size_t depth, qs_node_id *node,
                    qs_error *error);
    void *context;
    size_t depth;
} qs_scope;

/* A message gives the cause but not the place. */
bool qs_parse_expression(qs_scope scope, const char *text, qs_node_id *node, qs_error *error);

/* One link of a chain such as "a <= b <= c", and where it stands in the text. */
typedef struct {
    qs_node_id node;
    size_t start, length;
} qs_comparison;

typedef struct {
    qs_comparison links[QS_MAX_COMPARISONS];
    size_t count;    /* 0 if the expression compares nothing */
    qs_node_id node; /* of the whole: 1 where every link holds */
} qs_comparisons;

bool qs_parse_comparisons(qs_scope scope, const char *text, qs_comparisons *chain, qs_error *error);

#endif
