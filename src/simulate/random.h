/* Counter-based random numbers (Philox, from Random123). A number depends only on the seed, the
 * stream and its place in the stream, so it does not matter which thread draws it. */
#ifndef QS_RANDOM_H
#define QS_RANDOM_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

enum { QS_RANDOM_BUFFER = 32 };

/* Set `key`, which names the stream, and zero the rest. */
typedef struct {
    uint64_t key[4];
    uint64_t counter;
    size_t left;
    uint64_t buffer[QS_RANDOM_BUFFER];
} qs_random;

void qs_random_refill(qs_random *random);

static inline uint64_t qs_random_bits(qs_random *random)
{
    if (random->left == 0) {
        qs_random_refill(random);
    }
    return random->buffer[--random->left];
}

/* Strictly between 0 and 1. */
static inline double qs_random_uniform(qs_random *random)
{
    return ((double)(int64_t)(qs_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* From 0 to `limit` - 1. */
static inline size_t qs_random_below(qs_random *random, size_t limit)
{
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a choice among none has a rate of 0
    return (size_t)(qs_random_bits(random) % limit);
}

/* Infinite at a rate of 0, and 0 at an infinite rate. */
static inline double qs_random_exponential(qs_random *random, double rate)
{
    return -log(qs_random_uniform(random)) / rate;
}

/* With mean and variance `shape`. */
double qs_random_gamma(qs_random *random, double shape);

#endif
