/* The gm1 model on chains with known answers. */
#include <stdlib.h>
#include <string.h>

#include "check.h"
#include "draft.h"

/* From text such as "1 0; 0 b", where the letters a, b, ... are the slots. */
static qs_chain_block block(draft *d, const char *text)
{
    qs_chain_block made;
    qs_chain_entry *entries = draft_block(d, &made, 1, strlen(text));
    size_t count = 0;
    for (char *rest = (char *)text; *rest;) {
        if (*rest == ';' || *rest == ' ') {
            made.rows += *rest++ == ';';
        } else if (*rest >= 'a') {
            entries[count++].slot = (size_t)(*rest++ - 'a') + 1;
        } else {
            entries[count++].constant = strtod(rest, &rest);
        }
    }
    made.columns = count / made.rows;
    return made;
}

static void start_qbd(draft *d, const char *up, const char *local, const char *down)
{
    draft_start(d, 0, 0, 1);
    d->chain.up = block(d, up);
    d->chain.local = block(d, local);
    d->down[0] = block(d, down);
    d->chain.phases = d->chain.phases0 = d->chain.up.rows;
}

static void assert_means(const draft *d, double mean_level, double p_level0, double decay_rate)
{
    solution solved = draft_solve(d, "");
    assert_int_equal(solved.status, QS_OK);
    assert_close(metric(&solved, "mean_level"), mean_level, 1e-13);
    assert_close(metric(&solved, "p_level0"), p_level0, 1e-13);
    assert_close(metric(&solved, "decay_rate"), decay_rate, 1e-12);
}

static void assert_rate_matrix(draft *d, const char *text)
{
    qs_chain_block want = block(d, text);
    qs_arrays arrays = draft_distribution(d);
    for (size_t i = 0; i < want.rows * want.columns; i++) {
        assert_close(arrays.items[1].values[i], want.entries[i].constant, 1e-10);
    }
    qs_arrays_free(&arrays);
}

/* ---- Known answers ---- */

TEST(jobs_leave_singly_or_in_pairs)
{
    draft d;
    start_qbd(&d, "1 0; 0 3", "-2.5 0.5; 1 -6", "0.5 0; 0 1");
    d.chain.steps_down = 2;
    d.down[1] = block(&d, "0.5 0; 0.25 0.75");
    assert_means(&d, 6.17998161927495, 0.150690387173860, 0.864196851440);
    assert_rate_matrix(&d, "0.568681668437 0.075029667148; 0.652642148843 0.698494626948");
    qs_arena_free(&d.arena);
}

TEST(erlang_service_in_two_environments)
{
    draft d;
    start_qbd(&d, "0.5 0 0 0; 0 0.5 0 0; 0 0 2 0; 0 0 0 2",
              "0 2 0.25 0; 0 0 0 0.25; 0.5 0 0 5; 0 0.5 0 0", "0 0 0 0; 2 0 0 0; 0 0 0 0; 0 0 5 0");
    d.chain.phases0 = 2;
    d.chain.local0 = block(&d, "-0.75 0.25; 0.5 -2.5");
    d.chain.up0 = block(&d, "0.5 0 0 0; 0 0 2 0");
    d.from[0] = block(&d, "0 0; 2 0; 0 0; 0 5");
    assert_means(&d, 1.66133097199432, 0.357077174625260, 0.620876853991);
    assert_rate_matrix(&d, "0.260139429299 0.193314867321 0.024345336241 0.022674053072;"
                           "0.045249807424 0.217118513508 0.008872966220 0.013152594597;"
                           "0.267563744424 0.249195758931 0.438022756695 0.300321696427;"
                           "0.113213619269 0.144551606284 0.106041455915 0.342179357486");
    qs_arena_free(&d.arena);
}

/* The paper's (14) gives -1.679 for the first entry. */
TEST(a_negative_outer_root_does_no_harm)
{
    draft d;
    start_qbd(&d, "1 0; 0 0.5", "0 0; 0 0", "0 2; 3 0");
    d.chain.local0 = block(&d, "0 1; 1 0");
    qs_arrays arrays = draft_distribution(&d);
    assert_close(arrays.items[1].values[0], 0.376660, 2e-6);
    qs_arrays_free(&arrays);
    qs_arena_free(&d.arena);
}

/* The phases drift along a line and change nothing, so the level is that of an M/M/1 queue. */
TEST(idle_phases_leave_a_plain_queue)
{
    static const size_t sizes[] = {1, 2, 3, 17, 70, 512};
    for (size_t s = 0; s < QS_COUNT(sizes); s++) {
        size_t phases = sizes[s];
        draft d;
        draft_start(&d, phases, phases, 1);
        qs_chain_entry *up = draft_block(&d, &d.chain.up, phases, phases);
        qs_chain_entry *local = draft_block(&d, &d.chain.local, phases, phases);
        qs_chain_entry *down = draft_block(&d, &d.down[0], phases, phases);
        for (size_t i = 0; i < phases; i++) {
            up[i * phases + i].constant = 3;
            down[i * phases + i].constant = 4;
            if (i > 0) {
                local[i * phases + i - 1].constant = 0.5;
                local[(i - 1) * phases + i].constant = 50;
            }
        }
        assert_means(&d, 3, 0.25, 0.75);
        qs_arena_free(&d.arena);
    }
}

TEST(a_repeated_eigenvalue_is_found)
{
    draft d;
    start_qbd(&d, "1 0 0; 0 1 0; 0 0 1", "0 2 0; 0 0 2; 0 0 0", "1 0 0; 0 1 0; 0 0 8");
    solution solved = draft_solve(&d, "");
    assert_close(metric(&solved, "decay_rate"), 2 - sqrt(3), 1e-14);
    assert_close(metric(&solved, "mean_level"), 1 / 7.0, 1e-14);
    qs_arena_free(&d.arena);
}

TEST(switching_agrees_with_its_chain)
{
    draft d;
    start_qbd(&d, "a b; 0 c", "0 0; 0 0", "d 0; e f");
    d.reward.level0 = block(&d, "2 2");
    d.reward.above = block(&d, "3 7");
    uint64_t seed = 1;
    for (int trial = 0; trial < 3000; trial++) {
        double lambda = random_log_between(&seed, 1e-9, 1e9);
        double mu1 = lambda * random_log_between(&seed, 0.01, 100);
        double mu2 = mu1 * random_log_between(&seed, 1, 1000);
        double p1 = fmin(1, random_log_between(&seed, trial % 2 ? 1e-6 : 0.1, 2));
        double p2 = fmax(0, fmin(1, random_between(&seed, -0.1, 1.1)));
        solution want =
            solve_point("switching", "lambda=%a mu1=%a mu2=%a p1=%a p2=%a c0=2 c1=3 c2=7", lambda,
                        mu1, mu2, p1, p2);
        solution got = draft_solve(
            &d,
            qs_arena_format(&d.arena, "entry1=%a entry2=%a entry3=%a entry4=%a entry5=%a entry6=%a",
                            lambda * (1 - p1), lambda * p1, lambda, mu1, mu2 * p2, mu2 * (1 - p2)));
        assert_int_equal(got.status, want.status);
        if (want.status == QS_OK) {
            double rtol = 1e-11 + 1e-14 / (1 - metric(&want, "decay_rate"));
            assert_relative(metric(&got, "mean_level"), metric(&want, "mean_jobs"), rtol);
            assert_relative(metric(&got, "p_level0"), metric(&want, "p_empty"), rtol);
            assert_relative(metric(&got, "reward"), metric(&want, "power"), rtol);
            assert_relative(metric(&got, "decay_rate"), metric(&want, "decay_rate"), 1e-11);
        }
    }
    qs_arena_free(&d.arena);
}

/* ---- Statuses ---- */

static qs_status status_of(draft *d)
{
    qs_status status = draft_solve(d, "").status;
    qs_arena_free(&d->arena);
    return status;
}

static qs_status qbd_status(const char *up, const char *local, const char *down)
{
    draft d;
    start_qbd(&d, up, local, down);
    return status_of(&d);
}

TEST(rates_must_make_a_generator)
{
    assert_int_equal(qbd_status("1 0; 0 1", "-4 1; 1 0", "2 0; 0 2"), QS_OK);
    assert_int_equal(qbd_status("1 0; 0 1", "-4.01 1; 1 0", "2 0; 0 2"), QS_INVALID);
    assert_int_equal(qbd_status("1 0; 0 1", "4 1; 1 0", "2 0; 0 2"), QS_INVALID);
    assert_int_equal(qbd_status("1 0; 0 1", "0 1; -1e-30 0", "2 0; 1 2"), QS_INVALID);
    assert_int_equal(qbd_status("9 0; 0 9", "0 1; 1 0", "2 0; -1 2"), QS_INVALID);
    draft d;
    start_qbd(&d, "1 0; 0 1", "0 1; 1 0", "2 0; 0 2");
    d.from[0] = block(&d, "1 1; 1 0.5");
    assert_int_equal(status_of(&d), QS_INVALID);
    start_qbd(&d, "1 0; 0 1", "0 1; 1 0", "2 0; 0 2");
    d.chain.up0 = block(&d, "1 -0.5; 0 1");
    assert_int_equal(status_of(&d), QS_INVALID);
}

TEST(several_steady_states_are_invalid)
{
    assert_int_equal(qbd_status("1 0; 0 1", "0 0; 0 0", "2 0; 0 3"), QS_INVALID);
    /* The phases are joined, but level plus phase keeps its parity. */
    assert_int_equal(qbd_status("0 1; 1 0", "0 0; 0 0", "0 2; 3 0"), QS_INVALID);
    assert_int_equal(
        qbd_status("0 1 0; 0 0 1; 1 0 0", "0 0 0; 0 0 0; 0 0 0", "0 0 2; 3 0 0; 0 4 0"),
        QS_INVALID);
    /* Level 0 has a phase with no way in or out. */
    draft d;
    start_qbd(&d, "1", "0", "2");
    d.chain.phases0 = 2;
    d.chain.up0 = block(&d, "0; 1");
    d.from[0] = block(&d, "0 2");
    assert_int_equal(draft_solve(&d, "").status, QS_INVALID);
    d.chain.local0 = block(&d, "0 1e-20; 0 0");
    assert_means(&d, 1, 0.5, 0.5);
    qs_arena_free(&d.arena);
}

TEST(saturation_is_approached_with_care)
{
    draft d;
    start_qbd(&d, "a 0 0; 0 a 0; 0 0 a", "0 1 0; 0 0 2; 3 0 0", "0.3 0 0; 0 0.1 0.2; 0.3 0 0");
    solution near = draft_solve(&d, "entry1=0.2999997");
    assert_close(metric(&near, "mean_level"), 999999, 1e-9);
    assert_int_equal(draft_solve(&d, "entry1=0.2999999999999").status, QS_FAILED);
    assert_int_equal(draft_solve(&d, "entry1=0.3").status, QS_UNSTABLE);
    assert_int_equal(draft_solve(&d, "entry1=inf").status, QS_INVALID);
    solution empty = draft_solve(&d, "entry1=0");
    assert_close(metric(&empty, "p_level0"), 1, 0);
    assert_close(metric(&empty, "decay_rate"), 0, 0);
    qs_arena_free(&d.arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jobs_leave_singly_or_in_pairs),
        cmocka_unit_test(erlang_service_in_two_environments),
        cmocka_unit_test(a_negative_outer_root_does_no_harm),
        cmocka_unit_test(idle_phases_leave_a_plain_queue),
        cmocka_unit_test(a_repeated_eigenvalue_is_found),
        cmocka_unit_test(switching_agrees_with_its_chain),
        cmocka_unit_test(rates_must_make_a_generator),
        cmocka_unit_test(several_steady_states_are_invalid),
        cmocka_unit_test(saturation_is_approached_with_care),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
