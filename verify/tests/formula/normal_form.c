/* The normal form keeps a formula's values, and does not depend on its spelling. */
#include "formula/polynomial/normal_form.h"
#include "base/random.h"
#include "formula/analysis/enclosure.h"
#include "formula/symbolic.h"
#include "support/formula.h"

#include <stdio.h>

static const mis_expression *written(const char *text)
{
    return mis_symbolic_of(mis_test_function(text))->root;
}

static const mis_expression *normal(const char *text)
{
    mis_builder builder = {.arena = mis_test_formula_arena()};
    return mis_expression_normal_form(&builder, written(text));
}

static const char *const spellings[][2] = {
    {"(x1 + x2 + 1)^2 - (x1 + x2)^2", "1 + 2*x2 + 2*x1"},
    {"-2*sqrt(x1^2 + x2^2) + (2 - 1e-6)*sqrt(x2^2 + x1*x1)", "-1e-6*(x1^2 + x2^2)^0.5"},
    {"exp(x1)^2*exp(-x2)/exp(x1)", "exp(x1 - x2)"},
    {"sqrt(exp(-x^2))*exp(x)", "exp(1/2 - (x - 1)^2/2)"},
    {"(1 - x)*(x - 1)^2/(2 - 2*x)^4", "-1/16/(x - 1)"},
    {"sqrt(1 - x)*(x - 1)", "-(1 - x)^1.5"},
    {"sqrt(x^2)", "abs(-x)"},
    {"100*x2^2 - 200*x2*x1^2 + 100*x1^4 + 1 - 2*x1 + x1^2", "100*(x2 - x1^2)^2 + (1 - x1)^2"},
    {"x1^4 + x2^4 + 2*x1^2*x2^2 - 2*x1^2 - 2*x2^2 + 1", "(x1^2 + x2^2 - 1)^2"},
    {"(log(x) - 1)^2 + (log(x) - 3)^2", "2*(log(x) - 2)^2 + 2"},
    {"(x1 - 1)^2/x2^2 + (x1 - 3)^2/x2^2", "(2*(x1 - 2)^2 + 2)/x2^2"},
    {"x^3 - 3*x + 2", "(x - 1)^2*(x + 2)"},
    {"2*x^6 - 6*x^4 + 6*x^2 - 2", "2*(x^2 - 1)^3"},
    {"x^3 - 300*x^2 + 30000*x - 999999", "(x - 100)^3 + 1"},
    {"(x + 1)^3 - x^3 - 3*x^2", "3*x + 1"},
    {"lgamma(x + 2) - lgamma(x)", "log(abs(x)) + log(abs(1 + x))"},
    {"log(exp(-x^2)*x)", "log(x) - x^2"},
    {"2*x1 + 2*x2 < 2", "1 - x2 > x1"},
    {"x - x^2 + ((x/sqrt(0.5))^2 - x^2)", "x"},
    {"x + 1e-30*x - x", "1e-30*x"},
    {"max(x1, 2*x2)", "(x1 > 2*x2)*x1 + 2*(x1 <= 2*x2)*x2"},
};

START_TEST(spellings_have_one_form)
{
    ck_assert_msg(normal(spellings[_i][0])->key == normal(spellings[_i][1])->key, "%s",
                  spellings[_i][0]);
}
END_TEST

/* The least value on the box [-1, 1]^2. */
static const struct {
    const char *text;
    double lower;
} tight[] = {
    {"1e6*x1^2 - 2e6*x1*x2 + 1e6*x2^2 + x2^2 + 3", 3},
    {"(x1^2 + x2 - 0.5)^2 + (x1 + x2^2 - 0.5)^2", 0},
    {"(x1 - 0.25)^4 + (x1 - 0.25)^6 + 2", 2},
    {"1e6*(x1 - 0.5)^2 + (x1 - 0.5)^4", 0},
    {"1e-20*x1^2 + x1", -1},
    {"x1^2 + 2*x1*exp(x2)", -2 * M_E},
};

START_TEST(enclosures_are_tight)
{
    const mis_span span = mis_enclose(normal(tight[_i].text), (mis_interval[]){{-1, 1}, {-1, 1}});
    ASSERT_CLOSE(mis_wide_to_double(span.lower), tight[_i].lower, 1e-12);
}
END_TEST

START_TEST(a_boundary_and_a_pole_share_a_node)
{
    const mis_expression *root =
        normal("(x1 + x2 < 1)*(2 - 2*x1 - 2*x2)^-0.5*log(3 - 3*x2 - 3*x1)");
    const mis_program *program = mis_program_compile(mis_test_formula_arena(), 1, &root);
    size_t sums = 0;
    for (size_t k = 0; k < program->count; k++) {
        sums += program->instructions[k].operation == MIS_OP_ADD;
    }
    ck_assert_uint_eq(sums, 2);
}
END_TEST

START_TEST(a_zero_factor_still_wins)
{
    static const char *const texts[] = {"(1 - (x < 0))*log(x) + x*(x > 0)", "(x > 0)/(x > 0)",
                                        "max(x, 0)^2/max(x, 0)^3"};
    for (size_t k = 0; k < MIS_COUNT(texts); k++) {
        ck_assert(mis_expression_value(normal(texts[k]), (double[]){-1}).mantissa == 0);
    }
}
END_TEST

START_TEST(a_thousand_residuals_are_two_squares)
{
    static char text[60000];
    size_t used = 0;
    for (size_t k = 0; k < 1000; k++) {
        used += (size_t)snprintf(text + used, sizeof text - used, "+(%.3f - x1 - %.3f*x2)^2/%.4f",
                                 sin((double)k), cos(3.0 * (double)k), 1 + 0.001 * (double)k);
    }
    const mis_expression *form = normal(text);
    ck_assert_uint_le(form->size, 25);
    const double x[] = {0.3, -0.7};
    ASSERT_CLOSE(mis_wide_to_double(mis_expression_value(form, x)),
                 mis_wide_to_double(mis_expression_value(written(text), x)), 1e-13);
}
END_TEST

static const mis_expression *draw(mis_builder *builder, mis_random *random, size_t depth)
{
    static const mis_operation operations[] = {
        MIS_OP_ADD,    MIS_OP_ADD,   MIS_OP_ADD,    MIS_OP_MULTIPLY, MIS_OP_MULTIPLY,
        MIS_OP_DIVIDE, MIS_OP_POWER, MIS_OP_POWER,  MIS_OP_MAX,      MIS_OP_NEGATE,
        MIS_OP_ABS,    MIS_OP_EXP,   MIS_OP_LGAMMA, MIS_OP_LOG,      MIS_OP_POSITIVE};
    static const double powers[] = {2, 2, 3, -1, 0.5, -1.5, 4, 20};
    const size_t pick = (size_t)(120 * mis_random_uniform(random));
    if (depth == 0) {
        return pick % 3 < 2 ? mis_build_variable(builder, pick % 3)
                            : mis_build_integer(builder, (long)(pick % 5) - 1);
    }
    const mis_operation operation = operations[pick % MIS_COUNT(operations)];
    const mis_expression *a = draw(builder, random, depth - 1);
    if (mis_operation_describe(operation)->arity == 1) {
        return mis_build_unary(builder, operation, a);
    }
    return mis_build_binary(builder, operation, a,
                            operation == MIS_OP_POWER
                                ? mis_build_rounded(builder, powers[pick / MIS_COUNT(operations)])
                                : draw(builder, random, pick % 2 == 0 ? depth - 1 : depth / 2));
}

/* Whether every step is finite, and of a size at which rounding leaves the result some digits. */
static bool is_ordinary(const mis_expression *node, const double *x)
{
    const double size = fabs(mis_wide_to_double(mis_expression_value(node, x)));
    return size < 1e3 && (size > 1e-3 || node->stepped) &&
           (node->a == NULL || is_ordinary(node->a, x)) &&
           (node->b == NULL || is_ordinary(node->b, x));
}

START_TEST(random_formulas_keep_their_values)
{
    size_t compared = 0;
    for (size_t trial = 0; trial < 20000; trial++) {
        mis_arena arena = {0};
        mis_builder builder = {.arena = &arena};
        mis_random random;
        mis_random_init(&random, 1, 0, "normal form", trial);
        const mis_expression *root = draw(&builder, &random, 2 + trial % 4);
        const mis_expression *form = mis_expression_normal_form(&builder, root);
        const double x[] = {4 * mis_random_uniform(&random) - 2,
                            4 * mis_random_uniform(&random) - 2};
        if (is_ordinary(root, x)) {
            const double before = mis_wide_to_double(mis_expression_value(root, x));
            const double after = mis_wide_to_double(mis_expression_value(form, x));
            if (!(fabs(after - before) <= 1e-8 * (1 + fabs(before)))) {
                ck_abort_msg("trial %zu: %.17g became %.17g", trial, before, after);
            }
            compared++;
        }
        mis_arena_clear(&arena);
    }
    ck_assert_uint_gt(compared, 5000);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, spellings_have_one_form, 0, MIS_COUNT(spellings));
    tcase_add_loop_test(tests, enclosures_are_tight, 0, MIS_COUNT(tight));
    tcase_add_test(tests, a_boundary_and_a_pole_share_a_node);
    tcase_add_test(tests, a_zero_factor_still_wins);
    tcase_add_test(tests, a_thousand_residuals_are_two_squares);
    tcase_add_test(tests, random_formulas_keep_their_values);
}
