#include "simulate/random.h"

#include <Random123/philox.h>
#include <string.h>

void qs_random_refill(qs_random *random)
{
    philox4x64_key_t key = {{random->key[0], random->key[1]}};
    for (size_t i = 0; i < QS_RANDOM_BUFFER; i += 4) {
        philox4x64_ctr_t counter = {{random->counter++, random->key[2], random->key[3]}};
        philox4x64_ctr_t block = philox4x64(counter, key);
        memcpy(random->buffer + i, block.v, sizeof block.v);
    }
    random->left = QS_RANDOM_BUFFER;
}

/* Marsaglia's polar method. */
static double normal(qs_random *random)
{
    for (;;) {
        double x = 2 * qs_random_uniform(random) - 1;
        double y = 2 * qs_random_uniform(random) - 1;
        double square = x * x + y * y;
        if (square < 1) {
            return x * sqrt(-2 * log(square) / square);
        }
    }
}

/* Marsaglia and Tsang, "A simple method for generating gamma variables". */
static double gamma_above_one(qs_random *random, double shape)
{
    double d = shape - 1.0 / 3;
    double c = 1 / (3 * sqrt(d));
    for (;;) {
        double x = normal(random);
        double v = (1 + c * x) * (1 + c * x) * (1 + c * x);
        double u = qs_random_uniform(random);
        if (v > 0 &&
            (u < 1 - 0.0331 * x * x * x * x || log(u) < x * x / 2 + d * (1 - v + log(v)))) {
            return d * v;
        }
    }
}

double qs_random_gamma(qs_random *random, double shape)
{
    if (shape == 1) {
        return qs_random_exponential(random, 1);
    }
    if (shape > 1) {
        return gamma_above_one(random, shape);
    }
    double larger = gamma_above_one(random, shape + 1);
    return larger * pow(qs_random_uniform(random), 1 / shape);
}
