/* Programs: shared values, several outputs, given instructions, and the running error bound. The
 * truths are computed in long doubles, by rearrangements that do not cancel. */
#include "base/buffer.h"
#include "formula/symbolic.h"
#include "support/formula.h"

enum {
    POINTS = 600, /* more than a batch */
    ROWS = 200
};

static const mis_expression *written(const char *text)
{
    return mis_symbolic_of(mis_test_function(text))->written;
}

static const mis_program *compile(const char *text)
{
    const mis_expression *root = written(text);
    return mis_program_compile(mis_test_formula_arena(), 1, &root);
}

START_TEST(outputs_share_their_instructions)
{
    const mis_expression *roots[] = {written("exp(-(x1 - x2)^2)"), written("x2*(x1 - x2)^2")};
    const mis_program *program = mis_program_compile(mis_test_formula_arena(), 2, roots);
    ck_assert_uint_eq(program->count,
                      9); /* x1, x2, -x2, the sum, 2, the square, its negative, exp, * */
    for (size_t k = 0; k < program->count; k++) {
        const mis_instruction *at = &program->instructions[k];
        ck_assert(at->node->a == NULL || (at->a < k && at->b < k));
    }
    static double x[2 * POINTS];
    static double log_abs[2 * POINTS];
    static int8_t sign[2 * POINTS];
    for (size_t n = 0; n < POINTS; n++) {
        x[n] = (double)n;
        x[POINTS + n] = 100.5 - (double)n;
    }
    mis_program_evaluate(program, &(mis_points){POINTS, 2, POINTS, x, NULL},
                         &(mis_program_results){POINTS, log_abs, sign, NULL});
    for (size_t n = 0; n < POINTS; n++) {
        const double square = (x[n] - x[POINTS + n]) * (x[n] - x[POINTS + n]);
        ASSERT_CLOSE(log_abs[n], -square, 1e-15);
        ASSERT_CLOSE(sign[POINTS + n] * exp(log_abs[POINTS + n]), x[POINTS + n] * square, 1e-14);
    }
}
END_TEST

START_TEST(a_given_instruction_takes_an_anchored_coordinate)
{
    const mis_program *program = compile("(x1 + x2)^-0.5*exp(x1)");
    const mis_given given = {mis_program_find(program, written("x1 + x2")), 2};
    double x[] = {3, -3, 0};
    mis_anchored anchored[] = {{0, {0, 0}}, {0, {0, 0}}, {0, {-5000, 1}}};
    double log_abs = 0;
    int8_t sign = 0;
    mis_arena scratch = {0};
    mis_program_evaluate(mis_program_give(&scratch, program, 1, &given),
                         &(mis_points){1, 3, 1, x, anchored},
                         &(mis_program_results){0, &log_abs, &sign, NULL});
    mis_arena_clear(&scratch);
    ASSERT_CLOSE(log_abs, 2503, 1e-15);
}
END_TEST

static long double phase_function(long double x)
{
    return -1.5L * logl(1e-6L + 1.998L * (1 - x));
}

static long double narrow_bell(long double x)
{
    return -(x - 1000.1L) * (x - 1000.1L) * 1e4L;
}

static long double fast_wave(long double x)
{
    return logl(2 + sinl(1000.1L * x));
}

static long double two_bells(long double x)
{
    return -x * x + logl(-expm1l(-x * x));
}

static long double ordinary(long double x)
{
    return 3 * logl(x) - x - log1pl(x * x);
}

/* The bound must hold on the range, and stay below `most`. */
static const struct {
    const char *text;
    long double (*log_truth)(long double);
    double lower;
    double upper;
    double most;
} bounded[] = {
    {"1/(1 + 0.999^2 - 2*0.999*x)^1.5", phase_function, 0.9999, 1, 1e-8},
    {"exp(-1e4*(x^2 - 2000.2*x + 1000.1^2))", narrow_bell, 1000.08, 1000.12, 1e-4},
    {"2 + sin(1000.1*x)", fast_wave, 0, 100, 1e-10},
    {"exp(-x^2) - exp(-2*x^2)", two_bells, 1e-6, 3, 1e-11},
    {"x^3*exp(-x)/(1 + x^2)", ordinary, 0.01, 30, 1e-13},
};

START_TEST(the_running_bound_covers_the_error)
{
    double x[POINTS];
    double log_abs[POINTS];
    double rounding[POINTS];
    int8_t sign[POINTS];
    for (size_t n = 0; n < POINTS; n++) {
        x[n] = bounded[_i].lower + (bounded[_i].upper - bounded[_i].lower) * (double)n / POINTS;
    }
    mis_program_evaluate(compile(bounded[_i].text), &(mis_points){POINTS, 1, POINTS, x, NULL},
                         &(mis_program_results){0, log_abs, sign, rounding});
    for (size_t n = 0; n < POINTS; n++) {
        const double error = (double)fabsl(log_abs[n] - bounded[_i].log_truth(x[n]));
        ck_assert_msg(error <= rounding[n] && rounding[n] < bounded[_i].most,
                      "%s at %.17g errs by %g, with the bound %g", bounded[_i].text, x[n], error,
                      rounding[n]);
    }
}
END_TEST

/* Far out each exp overflows or underflows, and near the origin many of the sums cancel. */
START_TEST(a_long_likelihood_is_right_everywhere)
{
    mis_buffer text = {0};
    mis_buffer_format(&text, "exp(0");
    for (size_t k = 0; k < ROWS; k++) {
        mis_buffer_format(&text, " - log1p(exp(x1 + (%zu - 100)/64*x2))", k);
    }
    mis_buffer_format(&text, ")");
    const mis_density *density = mis_test_function(mis_buffer_text(&text));
    mis_buffer_clear(&text);
    static const double points[][2] = {
        {0.5, 1}, {-3, 0.25}, {900, 1}, {-900, 2000}, {1e200, -1e201}};
    for (size_t n = 0; n < MIS_COUNT(points); n++) {
        long double truth = 0;
        for (size_t k = 0; k < ROWS; k++) {
            const long double z = points[n][0] + ((long double)k - 100) / 64 * points[n][1];
            truth -= fmaxl(z, 0) + log1pl(expl(-fabsl(z)));
        }
        double x[] = {points[n][0], points[n][1]};
        double log_abs = 0;
        mis_density_evaluate(density, &(mis_points){1, 2, 1, x, NULL}, &log_abs, NULL);
        ASSERT_CLOSE(log_abs, (double)truth, 1e-14);
    }
}
END_TEST

/* Each sine is used again in the second sum, so that all of them are live at once. */
START_TEST(many_live_values_take_fewer_points_at_a_time)
{
    mis_builder builder = {.arena = mis_test_formula_arena()};
    static const mis_expression *terms[2][1000];
    long double truth = 0;
    for (size_t k = 0; k < MIS_COUNT(terms[0]); k++) {
        terms[0][k] =
            mis_build_unary(&builder, MIS_OP_SIN,
                            mis_build_binary(&builder, MIS_OP_ADD, mis_build_variable(&builder, 0),
                                             mis_build_integer(&builder, (long)k)));
        terms[1][k] = mis_build_unary(&builder, MIS_OP_ABS, terms[0][k]);
        truth += fabsl(sinl(0.5L + k));
    }
    const mis_expression *roots[] = {mis_build_chain(&builder, MIS_OP_ADD, 1000, terms[0]),
                                     mis_build_chain(&builder, MIS_OP_ADD, 1000, terms[1])};
    double x[40] = {[39] = 0.5};
    double log_abs[80];
    int8_t sign[80];
    mis_program_evaluate(mis_program_compile(builder.arena, 2, roots),
                         &(mis_points){40, 1, 40, x, NULL},
                         &(mis_program_results){40, log_abs, sign, NULL});
    ASSERT_CLOSE(exp(log_abs[79]), (double)truth, 1e-13);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, outputs_share_their_instructions);
    tcase_add_test(tests, a_given_instruction_takes_an_anchored_coordinate);
    tcase_add_loop_test(tests, the_running_bound_covers_the_error, 0, MIS_COUNT(bounded));
    tcase_add_test(tests, a_long_likelihood_is_right_everywhere);
    tcase_add_test(tests, many_live_values_take_fewer_points_at_a_time);
}
