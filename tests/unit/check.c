#include "check.h"

#include <math.h>

bool is_close(double got, double want, double rtol)
{
    return isinf(want) ? got == want : fabs(got - want) <= rtol * fabs(want) + 1e-13;
}

static void report(double got, double want, double rtol, const char *what, const char *file,
                   int line)
{
    print_error("%s is %.17g, not within %g of %.17g\n", what, got, rtol, want);
    _fail(file, line);
}

void check_close(double got, double want, double rtol, const char *what, const char *file, int line)
{
    if (!is_close(got, want, rtol)) {
        report(got, want, rtol, what, file, line);
    }
}

void check_relative(double got, double want, double rtol, const char *what, const char *file,
                    int line)
{
    if (got != want && !(fabs(got / want - 1) <= rtol)) {
        report(got, want, rtol, what, file, line);
    }
}

bool is_identical(double a, double b)
{
    return (a == b && signbit(a) == signbit(b)) || (isnan(a) && isnan(b));
}

/* A 64-bit linear congruential generator, of which only the top bits are used. */
static double random_unit(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) * 0x1p-53;
}

double random_between(uint64_t *seed, double low, double high)
{
    return low + (high - low) * random_unit(seed);
}

double random_log_between(uint64_t *seed, double low, double high)
{
    return exp(random_between(seed, log(low), log(high)));
}

size_t random_below(uint64_t *seed, size_t limit)
{
    return (size_t)(random_unit(seed) * (double)limit);
}
