/* The syntax of expressions, and numbers as text. */
#include <string.h>

#include "base/buffer.h"
#include "base/suggest.h"
#include "check.h"
#include "expr/parse.h"
#include "expr/words.h"
#include "parser_rules.h"

static const double x = 3;

/* Every name is x, on an axis, so that nothing is folded. */
static bool resolve(void *program, const char *name, size_t depth, qs_node_id *node,
                    qs_error *error)
{
    (void)name;
    (void)depth;
    (void)error;
    *node = qs_program_axis(program, 0, &x);
    return true;
}

static bool evaluate(const char *text, double *value, qs_error *error)
{
    qs_program program = {0};
    qs_node_id node;
    bool parsed = qs_parse_expression((qs_scope){&program, resolve, &program}, text, &node, error);
    *value = parsed ? value_of(&program, node, (size_t[]){0}, 0) : NAN;
    qs_program_free(&program);
    return parsed;
}

static void expect_result(const char *text, double want)
{
    double got;
    qs_error error = {0};
    if (!evaluate(text, &got, &error) || !(got == want || (isnan(got) && isnan(want)))) {
        fail_msg("%s gives %.17g, not %.17g %s", text, got, want, error.message);
    }
}

static void expect_refusal(const char *text, const char *cause)
{
    double value;
    qs_error error = {0};
    if (evaluate(text, &value, &error) || !strstr(error.message, cause)) {
        fail_msg("%.80s: wanted '%s', got '%s'", text, cause, error.message);
    }
}

TEST(operators_bind_as_in_mathematics)
{
    expect_result("1 + 2 * x", 7);
    expect_result("10 - x - 2", 5);
    expect_result("12 / x / 2", 2);
    expect_result("-x^2", -9);
    expect_result("2^x^2", 512);
    expect_result("2 ** -x", 0.125);
    expect_result("2 * x ** 2", 18);
    expect_result("(1 + x) * -(2 - x)", 4);
    expect_result("5 − x × 2", -1);
    expect_result(" x\n + 1 ", 4);
}

TEST(functions_and_comparisons)
{
    expect_result("min(x, 2) + MAX(1, 5, x)", 7);
    expect_result("abs(1 - x) + sqrt(x + 1) + floor(x / 2) + ceil(x / 2)", 7);
    expect_result("exp(x) + log(x)", exp(3) + log(3));
    expect_result("(x > 2) + 2 * (x >= 4) + 4 * (x == 3) + 8 * (x != 3) + 16 * (x ≤ 3)", 21);
    expect_result("1 < x < 4", 1);
    expect_result("5 < x < 4", 0);
    expect_result("sqrt(-x) <= 1", NAN);
    expect_result("min(1, log(-x))", NAN);
}

TEST(numbers_in_every_form)
{
    expect_result("1e-3 + 0", 0.001);
    expect_result("1E3", 1000);
    expect_result(".5", 0.5);
    expect_result("5.", 5);
    expect_result("010", 10);
    expect_result("1/2.8", 1 / 2.8);
    expect_result("inf", INFINITY);
    expect_result("-.Inf", -INFINITY);
    expect_result("Infinity", INFINITY);
    expect_result("info", x);
}

TEST(mistakes_are_named)
{
    expect_refusal("0,5", "decimal comma");
    expect_refusal("sqrt(0,5)", "decimal comma");
    expect_refusal("min(0,5, x)", "decimal comma");
    expect_refusal("2x", "operator");
    expect_refusal("0x10", "unexpected 'x10'");
    expect_refusal("1_000", "separators");
    expect_refusal("x = 3", "==");
    expect_refusal("x < 1 and x > 0", "list");
    expect_refusal("1:5", "range");
    expect_refusal("(x + 1", "')' is missing");
    expect_refusal("x +", "missing at the end");
    expect_refusal("ln(x)", "did you mean 'log'");
    expect_refusal("min(x)", "two or more");
    expect_refusal("exp(x, 2)", "more than one");
    expect_refusal("1e999", "too large");
    expect_refusal("1e-999", "too small");
}

TEST(depth_has_a_limit_and_length_has_none)
{
    static const char *const openings[] = {"(", "-", "abs(", "x^"};
    for (size_t i = 0; i < QS_COUNT(openings); i++) {
        qs_buffer text = {0};
        for (int depth = 0; depth < 100000; depth++) {
            qs_buffer_print(&text, "%s", openings[i]);
        }
        expect_refusal(text.bytes, "deeper than the limit");
        qs_buffer_free(&text);
    }
    qs_buffer sum = {0};
    for (int term = 0; term < 100000; term++) {
        qs_buffer_print(&sum, "+ x ");
    }
    expect_result(sum.bytes, 300000);
    qs_buffer_free(&sum);
}

/* Writes a random expression with no more brackets than `outer` needs, and returns its value. */
static double write_random(uint64_t *seed, int depth, int outer, qs_buffer *text)
{
    if (depth == 0) {
        double number = random_below(seed, 2) ? x : random_log_between(seed, 0.01, 100);
        qs_buffer_print(text, "%s", number == x ? "x" : qs_number_text(number).text);
        return number;
    }
    char op = "+-*/"[random_below(seed, 4)];
    int own = op == '+' || op == '-' ? 1 : 2;
    qs_buffer_print(text, "%s", own < outer ? "(" : "");
    double a = write_random(seed, (int)random_below(seed, (size_t)depth), own, text);
    qs_buffer_print(text, " %c ", op);
    double b = write_random(seed, depth - 1, own + 1, text);
    qs_buffer_print(text, "%s", own < outer ? ")" : "");
    return op == '+' ? a + b : op == '-' ? a - b : op == '*' ? a * b : a / b;
}

TEST(random_expressions_have_the_value_that_c_gives)
{
    uint64_t seed = 1;
    for (int i = 0; i < 5000; i++) {
        qs_buffer text = {0};
        double want = write_random(&seed, 6, 0, &text);
        expect_result(text.bytes, want);
        qs_buffer_free(&text);
    }
}

TEST(numbers_read_back_from_their_text)
{
    uint64_t seed = 2;
    assert_string_equal(qs_number_text(0.1).text, "0.1");
    for (int i = 0; i < 20000; i++) {
        double number = random_log_between(&seed, 1e-150, 1e150) * (i % 2 ? 1 : -1);
        double again;
        assert_true(qs_number_read(qs_number_text(number).text, &again) && again == number);
    }
}

TEST(suggestions_are_near_or_absent)
{
    static const char *const names[] = {"policy", "minimize", "subject_to", "q", "mu1"};
    assert_string_equal(qs_suggest("minimise", names, QS_COUNT(names)), "minimize");
    assert_string_equal(qs_suggest("Subject-To", names, QS_COUNT(names)), "subject_to");
    assert_string_equal(qs_suggest("ploicy", names, QS_COUNT(names)), "policy");
    assert_string_equal(qs_suggest("mu", names, QS_COUNT(names)), "mu1");
    assert_null(qs_suggest("x", names, QS_COUNT(names)));
    assert_null(qs_suggest("banana", names, QS_COUNT(names)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(functions_and_comparisons),
        cmocka_unit_test(numbers_in_every_form),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(depth_has_a_limit_and_length_has_none),
        cmocka_unit_test(random_expressions_have_the_value_that_c_gives),
        cmocka_unit_test(numbers_read_back_from_their_text),
        cmocka_unit_test(suggestions_are_near_or_absent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
