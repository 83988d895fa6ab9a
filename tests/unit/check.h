/* cmocka, a comparison of doubles, and seeded random numbers. */
#ifndef QS_TEST_CHECK_H
#define QS_TEST_CHECK_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* |got - want| <= rtol |want| + 1e-13, the rule of the reference values; or both are infinite. */
bool is_close(double got, double want, double rtol);

void check_close(double got, double want, double rtol, const char *what, const char *file,
                 int line);
#define assert_close(got, want, rtol) check_close(got, want, rtol, #got, __FILE__, __LINE__)

/* Without the absolute term, for values that may be tiny. */
void check_relative(double got, double want, double rtol, const char *what, const char *file,
                    int line);
#define assert_relative(got, want, rtol) check_relative(got, want, rtol, #got, __FILE__, __LINE__)

/* The same bits, or both NaN. */
bool is_identical(double a, double b);

/* Start `seed` at any constant. */
double random_between(uint64_t *seed, double low, double high);
double random_log_between(uint64_t *seed, double low, double high);
size_t random_below(uint64_t *seed, size_t limit);

#endif
