/* What libFuzzer calls, and how a harness tells it of a broken rule. */
#ifndef QS_FUZZ_HARNESS_H
#define QS_FUZZ_HARNESS_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static inline int abort_if_broken(const char *rule)
{
    if (rule) {
        fprintf(stderr, "broken rule: %s\n", rule);
        abort();
    }
    return 0;
}

#endif
