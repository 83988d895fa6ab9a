#include "harness.h"
#include "parser_rules.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    return abort_if_broken(try_spec(bytes, length).broken);
}
