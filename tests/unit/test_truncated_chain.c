/* The brute-force solver that other tests rely on. */
#include <math.h>

#include "check.h"
#include "truncated_chain.h"

TEST(a_birth_and_death_chain_is_geometric)
{
    truncated_chain chain = chain_create(400, 1);
    for (size_t n = 0; n < 400; n++) {
        chain_add(&chain, n, n + 1, 10);
        chain_add(&chain, n, n - 1, 1);
    }
    chain_solve(&chain);
    for (size_t below = 0; below < 12; below++) {
        assert_close(chain.probability[399 - below], 0.9 * pow(0.1, (double)below), 1e-14);
    }
    chain_free(&chain);
}

TEST(transient_and_unreached_states_have_no_mass)
{
    truncated_chain chain = chain_create(7, 4);
    chain_add(&chain, 0, 1, 1);
    chain_add(&chain, 1, 3, 1);
    chain_add(&chain, 3, 5, 2);
    chain_add(&chain, 5, 1, 4);
    chain_add(&chain, 4, 3, 1);
    chain_solve(&chain);
    const double sevenths[] = {0, 4, 0, 2, 0, 1, 0};
    for (size_t n = 0; n < 7; n++) {
        assert_close(chain.probability[n], sevenths[n] / 7, 1e-15);
    }
    assert_close(chain_mass(&chain, 3, 10), 3.0 / 7, 1e-15);
    chain_free(&chain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_birth_and_death_chain_is_geometric),
        cmocka_unit_test(transient_and_unreached_states_have_no_mass),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
