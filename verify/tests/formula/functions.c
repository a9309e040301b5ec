/* The functions that are written out in operations, and FAMILY(y | arguments), against the C
 * library and GSL. */
#include "support/formula.h"

#include <stdio.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <math.h>

static void expect_value(const char *text, const double *x, double expected)
{
    const double actual = mis_test_value(mis_test_function(text), x);
    ck_assert_msg(fabs(actual - expected) <= 1e-12 * fabs(expected) ||
                      (isnan(actual) && isnan(expected)),
                  "%s at %g is %.17g, not %.17g", text, x[0], actual, expected);
}

static double sign_of(double x)
{
    return (x > 0) - (x < 0);
}

static double logit(double p)
{
    return log(p / (1 - p));
}

static double inv_logit(double x)
{
    return 1 / (1 + exp(-x));
}

static double log1p_exp(double x)
{
    return log1p(exp(x));
}

static const struct {
    const char *name;
    double (*function)(double);
} functions[] = {{"floor", floor},         {"ceil", ceil},
                 {"sign", sign_of},        {"expm1", expm1},
                 {"log10", log10},         {"asin", asin},
                 {"acos", acos},           {"atan", atan},
                 {"sinh", sinh},           {"cosh", cosh},
                 {"asinh", asinh},         {"logit", logit},
                 {"inv_logit", inv_logit}, {"Phi", gsl_cdf_ugaussian_P},
                 {"log1p_exp", log1p_exp}};

START_TEST(functions_are_what_they_are_named)
{
    static const double points[] = {-30, -3, -0.999, -1e-9, 1e-20, 0.3, 0.75, 2, 2.5, 40};
    for (size_t k = 0; k < MIS_COUNT(points); k++) {
        const double expected = functions[_i].function(points[k]);
        char text[80];
        snprintf(text, sizeof text, "%s(x)", functions[_i].name);
        expect_value(text, &points[k], expected);
        snprintf(text, sizeof text, "%s(%.15g)", functions[_i].name, points[k]);
        if (!isnan(expected)) {
            expect_value(text, &points[k], expected);
        }
    }
}
END_TEST

START_TEST(functions_of_two_arguments)
{
    static const double sides[] = {-2, -1e-9, 0, 0.5};
    for (size_t k = 0; k < 16; k++) {
        const double x[] = {sides[k / 4], sides[k % 4]};
        expect_value("atan2(x1, x2)", x, atan2(x[0], x[1]));
        expect_value("log_sum_exp(x1, x2, 1)", x, log(exp(x[0]) + exp(x[1]) + M_E));
        expect_value("pow(3 + x1, x2)", x, pow(3 + x[0], x[1]));
    }
    expect_value("log_sum_exp(x, x)", (double[]){5000}, 5000 + M_LN2);
    expect_value("floor(log10(1000))", sides, 3);
    expect_value("acos(x)", (double[]){-1}, M_PI);
}
END_TEST

START_TEST(families_at_a_value)
{
    const double x[] = {0.4, 1.7, 2.5};
    const double y = x[0];
    const double a = x[1];
    const double b = x[2];
    const struct {
        const char *text;
        double expected;
    } rows[] = {
        {"normal(x1 | x2, x3)", gsl_ran_gaussian_pdf(y - a, b)},
        {"normal(x1 | x2, -x3)", 0},
        {"student_t(x1 | x3, x2, 2)", gsl_ran_tdist_pdf((y - a) / 2, b) / 2},
        {"cauchy(x1 | x2, x3)", gsl_ran_cauchy_pdf(y - a, b)},
        {"laplace(x1 | x2, x3)", gsl_ran_laplace_pdf(y - a, b)},
        {"logistic(x1 | x2, x3)", gsl_ran_logistic_pdf(y - a, b)},
        {"gen_normal(x1 | x2, 2, x3)", gsl_ran_exppow_pdf(y - a, 2, b)},
        {"uniform(x2 | x1, x3)", 1 / (b - y)},
        {"uniform(x1 | x2, x3)", 0},
        {"exponential(x1 | x2)", gsl_ran_exponential_pdf(y, 1 / a)},
        {"gamma(x1 | x2, x3)", gsl_ran_gamma_pdf(y, a, 1 / b)},
        {"gamma(-x1 | x2, x3)", 0},
        {"beta(x1 | x2, x3)", gsl_ran_beta_pdf(y, a, b)},
        {"lognormal(x1 | x2, x3)", gsl_ran_lognormal_pdf(y, a, b)},
        {"pareto(x2 | x1, x3)", gsl_ran_pareto_pdf(a, b, y)},
        {"piecewise(x2 | [0, 1, 2], [0.25, 0.75])", 0.75},
        {"multi_normal([x1, x2] | [0, 0], [[1, 1], [1, 4]])",
         gsl_ran_bivariate_gaussian_pdf(y, a, 1, 2, 0.5)},
        {"bernoulli(0 | x1)", 1 - y},
        {"bernoulli(1 | x2)", 0},
        {"bernoulli(0 | inv_logit(100*x2))", exp(-100 * a)},
        {"bernoulli(0 | 1/(1 + exp(-100*x2)))", exp(-100 * a)},
        {"bernoulli(0 | Phi(5*x2))", gsl_cdf_ugaussian_Q(5 * a)},
        {"binomial(3 | 10, x1)", gsl_ran_binomial_pdf(3, y, 10)},
        {"binomial(0 | 10, 0*x1)", 1},
        {"binomial(1 | 2, inv_logit(100*x2))", 2 * exp(-100 * a)},
        {"poisson(4 | x3)", gsl_ran_poisson_pdf(4, b)},
        {"poisson(4 | -x3)", 0},
        {"categorical(2 | [x1, 0.1, 0.9 - x1])", 0.1},
        {"categorical(2 | [1, x2, x3])", a / (1 + a + b)},
    };
    for (size_t k = 0; k < MIS_COUNT(rows); k++) {
        expect_value(rows[k].text, x, rows[k].expected);
    }
}
END_TEST

START_TEST(faults_are_named)
{
    static const char *const rows[][2] = {
        {"poisson(2.5 | x)", "poisson: y must be a whole number, but is 2.5"},
        {"bernoulli(2 | x)", "y must be 0 or 1, but is 2"},
        {"binomial(11 | 10, x)", "y must be from 0 to n, but is 11"},
        {"categorical(0 | [x, 1 - x])", "y must be from 1 to the length of the list"},
        {"normal(x | 0, -1)", "sd must be positive, but is -1"},
        {"gamma(0 | x, 1)", "y must be positive, but is 0"},
        {"normal(x | 0)", "takes 2 arguments after the bar, but has 1"},
        {"bernoulli_logit(1 | x)", "is not a family"},
        {"phi(x)", "its density is normal(x | 0, 1)"},
    };
    for (size_t k = 0; k < MIS_COUNT(rows); k++) {
        const mis_density *density = NULL;
        mis_error error = {0};
        ck_assert_int_eq(mis_test_bind(rows[k][0], NULL, MIS_ROLE_SIGNED, &density, &error),
                         MIS_INVALID);
        ck_assert_msg(strstr(error.message, rows[k][1]) != NULL, "%s", error.message);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, functions_are_what_they_are_named, 0, (int)MIS_COUNT(functions));
    tcase_add_test(tests, functions_of_two_arguments);
    tcase_add_test(tests, families_at_a_value);
    tcase_add_test(tests, faults_are_named);
}
