/* The checker's models hold the values that long doubles give. */
#include "support/suite.h"

#include "base/random.h"
#include "proof/taylor.h"

static long double polynomial_at(const mis_proof_model *x, const long double *e)
{
    long double value = x->c[0];
    size_t place = 1 + MIS_PROOF_AXES;
    for (size_t i = 0; i < MIS_PROOF_AXES; i++) {
        value += x->c[1 + i] * e[i];
        for (size_t j = i; j < MIS_PROOF_AXES; j++) {
            value += x->c[place++] * e[i] * e[j];
        }
    }
    return value;
}

/* Corners are where a remainder is largest. */
static void draw_point(mis_random *random, long double *e)
{
    for (size_t i = 0; i < MIS_PROOF_AXES; i++) {
        e[i] = fmax(-1, fmin(1, 4 * mis_random_uniform(random) - 2));
    }
}

/* (a b - c)^2/(1 + a c + d^2) - b d, on boxes from wide to so narrow that rounding is all. */
START_TEST(a_model_encloses_its_function)
{
    mis_random random;
    mis_random_init(&random, 1, 0, "models", 0);
    for (size_t trial = 0; trial < 2000; trial++) {
        const double half = ldexp(1, -3 - (int)(trial % 40));
        mis_proof_model x[MIS_PROOF_AXES];
        long double e[MIS_PROOF_AXES];
        long double v[MIS_PROOF_AXES];
        draw_point(&random, e);
        for (size_t i = 0; i < MIS_PROOF_AXES; i++) {
            x[i] = mis_proof_variable(mis_random_uniform(&random), half, i);
            v[i] = x[i].c[0] + half * e[i];
        }
        const mis_proof_model top = mis_proof_add(0, 1, mis_proof_multiply(x[0], x[1]), -1, x[2]);
        const mis_proof_model inverse = mis_proof_invert(
            mis_proof_add(1, 1, mis_proof_multiply(x[0], x[2]), 1, mis_proof_multiply(x[3], x[3])));
        const mis_proof_model f =
            mis_proof_add(0, 1, mis_proof_multiply(mis_proof_multiply(top, top), inverse), -1,
                          mis_proof_multiply(x[1], x[3]));
        const long double divisor = 1 + v[0] * v[2] + v[3] * v[3];
        const long double truth = powl(v[0] * v[1] - v[2], 2) / divisor - v[1] * v[3];
        ck_assert(fabsl(polynomial_at(&inverse, e) - 1 / divisor) <= inverse.radius);
        ck_assert(fabsl(polynomial_at(&f, e) - truth) <= f.radius);
        ck_assert(f.radius < 500 * half * half * half + 1e-8);
    }
}
END_TEST

START_TEST(a_model_that_is_found_positive_is_so)
{
    mis_random random;
    mis_random_init(&random, 1, 0, "positive", 0);
    size_t found = 0;
    for (size_t trial = 0; trial < 1000; trial++) {
        mis_proof_model x = {.c = {5 + 4 * mis_random_normal(&random)}, .radius = 1};
        for (size_t i = 1; i + 1 < MIS_PROOF_COEFFICIENTS; i++) {
            x.c[i] = mis_random_below(&random, 4) == 0 ? 2 * mis_random_normal(&random) : 0;
        }
        mis_proof_finish(&x, 0);
        long double least = INFINITY;
        for (size_t k = 0; k < 100; k++) {
            long double e[MIS_PROOF_AXES];
            draw_point(&random, e);
            least = fminl(least, polynomial_at(&x, e));
        }
        found += mis_proof_is_positive(&x);
        ck_assert(!mis_proof_is_positive(&x) || least > 1);
    }
    ck_assert_uint_gt(found, 200);
}
END_TEST

START_TEST(a_divisor_that_may_vanish_shows_nothing)
{
    const mis_proof_model inverse = mis_proof_invert(mis_proof_variable(_i, 1, 0));
    const mis_proof_model sum = mis_proof_add(1e6, 1, inverse, 0, inverse);
    ck_assert(!mis_proof_is_positive(&sum));
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, a_model_encloses_its_function);
    tcase_add_test(tests, a_model_that_is_found_positive_is_so);
    tcase_add_loop_test(tests, a_divisor_that_may_vanish_shows_nothing, -1, 2);
}
