/* Small helpers for counts, indices and time. */
#ifndef QS_NUMBERS_H
#define QS_NUMBERS_H

#include <stdint.h>
#include <time.h>

static inline uint64_t qs_least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t qs_most(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* The first multiple of `step` above `index`. */
static inline uint64_t qs_next_multiple(uint64_t index, uint64_t step)
{
    return (index / step + 1) * step;
}

/* The n-th of a sequence in [0, 1) that covers it evenly at every length. */
static inline double qs_golden_fraction(uint64_t n)
{
    return (double)((n * 0x9e3779b97f4a7c15U) >> 11) * 0x1p-53;
}

static inline double qs_seconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* From an arbitrary start; never goes back. */
static inline double qs_seconds(void)
{
    return qs_seconds_on(CLOCK_MONOTONIC);
}

/* The same, a few milliseconds behind at most, and cheap enough to ask after every batch. */
static inline double qs_rough_seconds(void)
{
    return qs_seconds_on(CLOCK_MONOTONIC_COARSE);
}

static inline void qs_sleep(double seconds)
{
    time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
}

#endif
