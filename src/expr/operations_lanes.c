#include "expr/operations.h"

#include "solvers/lanes.h"

QS_INLINE qs_vec unless_nan(qs_vec a, qs_vec b, qs_vec result)
{
    return qs_select(qs_is_nan(a) | qs_is_nan(b), qs_splat(NAN), result);
}

QS_INLINE qs_vec truth(qs_mask mask)
{
    return (qs_vec)(mask & (qs_mask)qs_splat(1));
}

QS_INLINE qs_vec apply_to_lanes(qs_op op, qs_vec a, qs_vec b)
{
    switch (op) {
    case QS_OP_NEGATE:
        return -a;
    case QS_OP_ABS:
        return qs_abs(a);
    case QS_OP_SQRT:
        return qs_sqrt(a);
    case QS_OP_ADD:
        return a + b;
    case QS_OP_SUBTRACT:
        return a - b;
    case QS_OP_MULTIPLY:
        return a * b;
    case QS_OP_DIVIDE:
        return a / b;
    case QS_OP_MIN:
        return unless_nan(a, b, qs_min(a, b));
    case QS_OP_MAX:
        return unless_nan(a, b, qs_max(a, b));
    case QS_OP_LESS:
        return unless_nan(a, b, truth(a < b));
    default:
        return unless_nan(a, b, truth(a <= b));
    }
}

/* Inlined with a constant `op`, this is one tight loop for each operation. */
QS_INLINE void loop(qs_op op, size_t count, const double *left, const double *right, double *out)
{
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i += 2 * QS_LANES) {
        size_t j = i + QS_LANES;
        qs_store(out + i, apply_to_lanes(op, qs_load(left + i), qs_load(right + i)));
        qs_store(out + j, apply_to_lanes(op, qs_load(left + j), qs_load(right + j)));
    }
}

/* Library calls, spared where the operands repeat, as they do along an outer axis. */
static void one_by_one(qs_op op, size_t count, const double *left, const double *right, double *out)
{
    for (size_t i = 0; i < count; i++) {
        bool repeat = i > 0 && left[i] == left[i - 1] && right[i] == right[i - 1] && left[i] != 0;
        out[i] = repeat ? out[i - 1] : qs_op_apply(op, left[i], right[i]);
    }
}

static void apply(qs_op op, size_t count, const double *left, const double *right, double *out)
{
#define VECTOR_CASE(name)                                                                          \
    case name:                                                                                     \
        loop(name, count, left, right, out);                                                       \
        break
    switch (op) {
        VECTOR_CASE(QS_OP_NEGATE);
        VECTOR_CASE(QS_OP_ABS);
        VECTOR_CASE(QS_OP_SQRT);
        VECTOR_CASE(QS_OP_ADD);
        VECTOR_CASE(QS_OP_SUBTRACT);
        VECTOR_CASE(QS_OP_MULTIPLY);
        VECTOR_CASE(QS_OP_DIVIDE);
        VECTOR_CASE(QS_OP_MIN);
        VECTOR_CASE(QS_OP_MAX);
        VECTOR_CASE(QS_OP_LESS);
        VECTOR_CASE(QS_OP_LESS_EQUAL);
    default:
        one_by_one(op, qs_padded(count), left, right, out);
    }
}

static void fill(size_t count, double value, double *out)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        out[i] = value;
    }
}

const qs_operations QS_ON_PATH(qs_operations) = {apply, fill};
