#include "study/run/pareto.h"
#include "study/run/summary.h"
#include "support/suite.h"

static mis_spread spread_of(double log_unit, double a, double b)
{
    const double estimates[] = {a, b};
    const mis_draws draws = {.unit = mis_number_from_log(log_unit), .estimates = estimates};
    return mis_spread_of(&draws, 0, 2);
}

/* In units of exp(-2000) the estimates are 0, 0, 1, 3, 10 and -2, and two are undefined. */
START_TEST(spreads_merge_in_any_order_and_unit)
{
    const mis_spread parts[] = {spread_of(0, 0, 0), spread_of(-2000, 1, 3), spread_of(0, NAN, NAN),
                                spread_of(-2000 + log(4), 2.5, -0.5)};
    mis_spread total = {0};
    for (size_t k = 0; k < MIS_COUNT(parts); k++) {
        mis_spread_merge(&total, parts + (k + (size_t)_i) % MIS_COUNT(parts));
    }
    ck_assert_uint_eq(total.count, 6);
    ck_assert_double_eq_tol(mis_spread_mean(&total).log_abs, -2000 + log(2), 1e-11);
    ck_assert_double_eq_tol(mis_spread_variance(&total).log_abs, -4000 + log(18), 1e-11);
    ck_assert_double_eq_tol(mis_spread_mse(&total, mis_number_from_log(-2000)).log_abs,
                            -4000 + log(16), 1e-11);
}
END_TEST

/* The quantiles of a generalised Pareto law, scattered, and taken in by several collectors. */
START_TEST(the_fit_recovers_the_shape_at_any_scale)
{
    enum {
        COUNT = 1000000,
        PART = 100000
    };
    const double k = (const double[]){-0.4, 0.1, 0.5, 0.9, 3, 200}[_i];
    static mis_pareto total;
    static mis_pareto part;
    static double logs[PART];
    mis_pareto_start(&total, COUNT);
    for (size_t first = 0; first < COUNT; first += PART) {
        for (size_t n = 0; n < PART; n++) {
            const double power = -k * log(((double)((first + n) * 7919 % COUNT) + 0.5) / COUNT);
            logs[n] = -3000 + power + log(-expm1(-power) / k);
        }
        mis_pareto_start(&part, COUNT);
        mis_pareto_add(&part, PART, logs);
        mis_buffer record = {0};
        mis_pareto_write(&part, &record);
        mis_reader reader = mis_reader_open(&record);
        mis_pareto_read(&total, &reader);
        mis_buffer_clear(&record);
    }
    ck_assert_double_eq_tol(mis_pareto_shape(&total), k, 0.01 * (1 + fabs(k)));
}
END_TEST

START_TEST(weights_that_are_few_or_alike_have_no_shape)
{
    static mis_pareto tail;
    double logs[400];
    for (size_t n = 0; n < MIS_COUNT(logs); n++) {
        const double choices[] = {7 + 1e-15 * (double)(n % 5), -INFINITY,
                                  n < 4 ? (double)n : -INFINITY, n < 30};
        logs[n] = choices[_i];
    }
    mis_pareto_start(&tail, 400);
    mis_pareto_add(&tail, MIS_COUNT(logs), logs);
    ck_assert_double_nan(mis_pareto_shape(&tail));
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, spreads_merge_in_any_order_and_unit, 0, 4);
    tcase_add_loop_test(tests, the_fit_recovers_the_shape_at_any_scale, 0, 6);
    tcase_add_loop_test(tests, weights_that_are_few_or_alike_have_no_shape, 0, 4);
}
