#include "base/matrix.h"

#include "support/suite.h"

/* L = [[2, 0, 0], [6, 1, 0], [-8, 5, 3]], and A (1, 2, 3) = (-20, -43, 192). */
START_TEST(factors_and_solves)
{
    static const double matrix[] = {4, NAN, NAN, 12, 37, NAN, -16, -43, 98};
    static const double expected[] = {2, 0, 0, 6, 1, 0, -8, 5, 3};
    double factor[9] = {0};
    mis_matrix_copy(3, matrix, factor);
    ck_assert_uint_eq(mis_matrix_factor(3, factor, NULL, 1e-12), 3);
    for (size_t k = 0; k < 9; k++) {
        ck_assert_double_eq(factor[k], expected[k]);
    }
    double x[] = {-20, -43, 192};
    mis_matrix_solve(3, 3, factor, x);
    mis_matrix_solve_transposed(3, 3, factor, x);
    ck_assert(x[0] == 1 && x[1] == 2 && x[2] == 3);
}
END_TEST

START_TEST(stops_at_a_pivot_that_is_too_small)
{
    double indefinite[] = {1, 0, 2, 1};
    ck_assert_uint_eq(mis_matrix_factor(2, indefinite, NULL, 0), 1);
    ck_assert_double_eq(indefinite[3], -3);
    double nearly[] = {1, 0, 1, 1 + 0x1p-40};
    ck_assert_uint_eq(mis_matrix_factor(2, nearly, NULL, 0x1p-39), 1);
    double scaled[] = {1, 0, 0, 1};
    ck_assert_uint_eq(mis_matrix_factor(2, scaled, (const double[]){1, 100}, 0.1), 1);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, factors_and_solves);
    tcase_add_test(tests, stops_at_a_pivot_that_is_too_small);
}
