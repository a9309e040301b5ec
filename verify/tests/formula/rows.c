/* A sum or a product over rows is held against its term, bound row by row with the cells as
 * parameters. Its enclosures are held against its values. */
#include "base/random.h"
#include "formula/analysis/enclosure.h"
#include "formula/glossary.h"
#include "formula/polynomial/normal_form.h"
#include "formula/symbolic.h"
#include "formula/taylor/model.h"
#include "support/formula.h"

#include <stdio.h>

enum {
    ROWS = 260, /* more than one vector, and enough for clusters */
    SHORT = 7,
    COLUMNS = 4
};

static const char *const names[COLUMNS] = {"a", "y", "k", "b"};
static double cells[COLUMNS][ROWS];

static const struct {
    const char *over;
    const char *term;
    bool loops; /* in a long table */
} terms[] = {
    {"prod", "bernoulli(b | inv_logit(x1 + a*x2))", true},
    {"prod", "bernoulli(b | Phi(x1 + a*x2))", true},
    {"prod", "binomial(k | 6, inv_logit(x1 + a*x2))", true},
    {"prod", "binomial(k | 6, inv_logit(x1))", false},
    {"prod", "poisson(k | y*exp(x1 + a*x2))", true},
    {"prod", "normal(y | x1 + a*x2, exp(x2))", false},
    {"prod", "normal(a | x1, y)", false},
    {"prod", "student_t(y | 4, x1 + a*x2, 1 + x2^2)", true},
    {"prod", "gamma(y | exp(x1), 2 + x2^2)", false},
    {"prod", "uniform(y | -1, 3 + x1)", false},
    {"prod", "laplace(y | x1, 2)", false},
    {"prod", "0.3*normal(a | x1, 1) + 0.7*normal(a | x2, 2)", true},
    {"prod", "categorical(1 + b | [1, exp(x1 + a*x2)])", true},
    {"prod", "categorical(1 + floor(k/3) | [1, exp(a*x1), exp(a*x2)])", true},
    {"prod",
     "categorical(1 + floor(k/3) | [inv_logit(x2 - a*x1), inv_logit(1 + x2^2 - a*x1) - "
     "inv_logit(x2 - a*x1), 1 - inv_logit(1 + x2^2 - a*x1)])",
     true},
    {"prod", "(y > 1)*normal(y | x1 + a*x2, 1) + (y <= 1)*Phi(1 - x1 - a*x2)", true},
    {"prod", "normal(y | (k < 2)*x1 + (k >= 2)*x2, 1 + (b == 1))", false},
    {"prod", "a*(y - x1)*(x2 - a)^2", true},
    {"sum", "log(normal(y | x1*exp(-a*x2), 2))", true},
    {"sum", "b*(x1 + a*x2) - log(1 + exp(x1 + a*x2))", true},
    {"sum", "(1000000 + y - 1000000*(1 + x1/1000000) - a*x2)^2", false},
    {"sum", "normal(x1 | a, y)*sin(x2*a)", true},
    {"sum", "y*(x1 > a) + floor(y)*x2", false},
};

static mis_scope scope_with_rows(size_t count)
{
    static mis_named_column columns[COLUMNS];
    static uint32_t lines[ROWS];
    static mis_named_table table;
    static const mis_glossary glossary = {.table_count = 1, .tables = &table};
    mis_random random;
    mis_random_init(&random, 1, 0, "rows", 0);
    for (size_t row = 0; row < ROWS; row++) {
        cells[0][row] = (round(4000 * mis_random_uniform(&random)) - 2000.5) / 1000;
        cells[1][row] = 0.2 + 2 * mis_random_uniform(&random);
        cells[2][row] = floor(7 * mis_random_uniform(&random));
        cells[3][row] = floor(2 * mis_random_uniform(&random));
    }
    for (size_t k = 0; k < COLUMNS; k++) {
        cells[k][1] = cells[k][0];
        columns[k] = (mis_named_column){names[k], cells[k]};
    }
    table = (mis_named_table){"t", "t.csv", count, lines, COLUMNS, columns};
    return (mis_scope){.dimension = 2, .glossary = &glossary};
}

static const mis_density *bind_whole(size_t number, size_t count)
{
    char text[256];
    snprintf(text, sizeof text, "%s(t, %s)", terms[number].over, terms[number].term);
    const mis_scope scope = scope_with_rows(count);
    const mis_density *density = NULL;
    ASSERT_OK(mis_test_bind(text, &scope, MIS_ROLE_SIGNED, &density, &error));
    return density;
}

static long double row_by_row(size_t number, size_t count, const double *x)
{
    const bool product = strcmp(terms[number].over, "prod") == 0;
    long double total = product;
    for (size_t row = 0; row < count; row++) {
        mis_parameter parameters[COLUMNS];
        for (size_t k = 0; k < COLUMNS; k++) {
            parameters[k] = (mis_parameter){names[k], {.value = cells[k][row]}};
        }
        const mis_scope scope = {
            .parameters = parameters, .parameter_count = COLUMNS, .dimension = 2};
        const mis_density *term = NULL;
        ASSERT_OK(mis_test_bind(terms[number].term, &scope, MIS_ROLE_SIGNED, &term, &error));
        total = product ? total * mis_test_value(term, x) : total + mis_test_value(term, x);
    }
    return total;
}

START_TEST(the_whole_is_its_rows)
{
    const size_t number = (size_t)_i / 2;
    const size_t count = _i % 2 == 0 ? SHORT : ROWS;
    const mis_density *whole = bind_whole(number, count);
    const mis_expression *root = mis_symbolic_of(whole)->root;
    ck_assert_int_eq(root->row_work > 0, terms[number].loops && count == ROWS);
    double x[] = {0.43, -0.71};
    const long double expected = row_by_row(number, count, x);
    double log_abs = 0;
    int8_t sign = 0;
    mis_density_evaluate(whole, &(mis_points){1, 2, 1, x, NULL}, &log_abs, &sign);
    ck_assert_double_eq_tol(log_abs, (double)logl(fabsl(expected)), 1e-9);
    ck_assert_int_eq(sign, expected < 0 ? -1 : 1);
    const mis_expression *form =
        mis_expression_normal_form(&(mis_builder){.arena = mis_test_formula_arena()}, root);
    ck_assert_double_eq_tol(mis_wide_log(mis_expression_value(form, x)), log_abs, 1e-9);
}
END_TEST

static void enclose(const mis_program *program, const double *centre, const mis_model_box *box,
                    mis_model *models)
{
    for (uint32_t k = 0; k < program->count; k++) {
        const mis_instruction *at = &program->instructions[k];
        if (at->operation == MIS_OP_CONSTANT) {
            mis_model_constant(at->constant, &models[k]);
        } else if (at->operation == MIS_OP_VARIABLE) {
            mis_model_parameter(box, at->axis, centre[at->axis], 0, &models[k]);
        } else {
            mis_model_run(box, program, k, models);
        }
    }
}

static void expect_inside(size_t number, const char *what, double value, mis_interval range)
{
    const double slack = 1e-9 * (1 + fabs(value));
    ck_assert_msg(value >= range.lower - slack && value <= range.upper + slack,
                  "%s: %.15g is outside its %s, [%.15g, %.15g]", terms[number].term, value, what,
                  range.lower, range.upper);
}

/* On boxes from narrow ones, which take each row, to wide ones, which take clusters. */
START_TEST(enclosures_hold_the_values)
{
    const size_t number = (size_t)_i;
    const mis_symbolic *whole = mis_symbolic_of(bind_whole(number, ROWS));
    mis_model *models = MIS_NEW(mis_test_formula_arena(), mis_model, whole->program->count);
    const mis_model *model = &models[whole->program->outputs[0]];
    mis_random random;
    mis_random_init(&random, 1, 0, "boxes", number);
    for (size_t trial = 0; trial < 12 && terms[number].loops; trial++) {
        const double radius = 0.01 * pow(2, (double)trial);
        const mis_model_box box = {.count = 2, .offsets = {{-radius, radius}, {-radius, radius}}};
        double centre[2];
        double x[2];
        mis_interval sides[2];
        for (size_t i = 0; i < 2; i++) {
            centre[i] = (1 + 3 * radius) * (2 * mis_random_uniform(&random) - 1);
            x[i] = centre[i] + radius * (2 * mis_random_uniform(&random) - 1);
            sides[i] = (mis_interval){centre[i] - radius, centre[i] + radius};
        }
        const mis_wide value = mis_expression_value(whole->root, x);
        enclose(whole->program, centre, &box, models);
        mis_interval form = model->centre;
        for (size_t i = 0; i < 2; i++) {
            form = mis_interval_add(form, mis_interval_scale(model->slope[i], x[i] - centre[i]));
        }
        const double h = model->logarithmic ? mis_wide_log(value) : mis_wide_to_double(value);
        expect_inside(number, "range", h, model->range);
        expect_inside(number, "slope form", h, form);
        const mis_span span =
            mis_enclose_slopes(mis_pass_node_of(whole->root, NULL), sides, 0, false).value;
        const mis_span size = mis_span_abs(&span);
        expect_inside(number, "span", mis_wide_log(value),
                      (mis_interval){mis_wide_log(size.lower), mis_wide_log(size.upper)});
    }
}
END_TEST

/* Each exp(-(x1 - a)^2/2) is far below the least double. */
START_TEST(a_sum_beyond_doubles_keeps_its_digits)
{
    const mis_scope scope = scope_with_rows(ROWS);
    const mis_density *density = NULL;
    ASSERT_OK(
        mis_test_bind("sum(t, exp(-(x1 - a)^2/2))", &scope, MIS_ROLE_SIGNED, &density, &error));
    double x[] = {60, 0};
    long double expected = 0;
    for (size_t row = 0; row < ROWS; row++) {
        expected += expl(-(60.0L - cells[0][row]) * (60.0L - cells[0][row]) / 2);
    }
    double log_abs = 0;
    int8_t sign = 0;
    mis_density_evaluate(density, &(mis_points){1, 2, 1, x, NULL}, &log_abs, &sign);
    ck_assert_double_eq_tol(log_abs, (double)logl(expected), 1e-10);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, the_whole_is_its_rows, 0, 2 * (int)MIS_COUNT(terms));
    tcase_add_loop_test(tests, enclosures_hold_the_values, 0, (int)MIS_COUNT(terms));
    tcase_add_test(tests, a_sum_beyond_doubles_keeps_its_digits);
}
