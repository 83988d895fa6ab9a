#include "levels.h"

#include "check.h"
#include "solvers/model.h"

double chain_mean_level(const truncated_chain *chain, size_t phases)
{
    double mean = 0;
    for (size_t level = 1; level * phases < chain->states; level++) {
        mean += (double)level * chain_mass(chain, level * phases, phases);
    }
    return mean;
}

void assert_lists_levels(const qs_arrays *arrays, const truncated_chain *chain, size_t phases)
{
    const qs_array *listed = &arrays->items[0];
    assert_string_equal(listed->name, "distribution");
    for (size_t level = 0; level < listed->count; level++) {
        assert_relative(listed->values[level], chain_mass(chain, level * phases, phases), 1e-9);
    }
    size_t end = listed->count * phases;
    assert_true(chain_mass(chain, end, chain->states) < 1.001 * QS_DISTRIBUTION_TAIL);
    assert_true(chain_mass(chain, end - phases, chain->states) > 0.999 * QS_DISTRIBUTION_TAIL);
}
