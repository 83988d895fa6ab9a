/* What must hold of any bytes offered as a journal's record, for the tests and the fuzzer. */
#ifndef QS_TEST_RECORD_RULES_H
#define QS_TEST_RECORD_RULES_H

#include <stdbool.h>

#include "base/buffer.h"

/* A true record of a small sweep with best policies, labels and frontiers. */
void sample_record(qs_buffer *out);

/* Takes the bytes as if their checksum held. If they pass as sound, their pieces are merged and
 * settled, and the program aborts should that write outside an array. Returns whether
 * they passed. */
bool try_record(const void *bytes, size_t size);

#endif
