/* Samples from programs with faults of the kinds that are reported of renderers and estimators. */
#include "support/programs.h"
#include "support/suite.h"

#include "study/rows.h"

#include <gsl/gsl_math.h>

#define UNIFORM mis_random_uniform(random)

/* The density (1 + z)/(4 pi) on the sphere. Variant 1 draws again below the horizon, and variant 2
 * takes the azimuth from the height's random number, which leaves both marginals right. */
static void lobe(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    const double u = variant == 1 ? 0.25 + 0.75 * UNIFORM : UNIFORM;
    const double z = 2 * sqrt(u) - 1;
    const double turn = 2 * M_PI * (variant == 2 ? fmod(4 * u, 1) : UNIFORM);
    const double scale = variant == 3 ? 1000 : 1e15; /* variant 3 keeps three decimals */
    row[0] = round(scale * sqrt(1 - z * z) * cos(turn)) / scale;
    row[1] = round(scale * sqrt(1 - z * z) * sin(turn)) / scale;
    row[2] = round(scale * z) / scale;
    row[3] = 4 * M_PI * fmax(z, 0) / (1 + z);
}

START_TEST(draws_below_the_horizon_count_and_the_joint_law_is_seen)
{
    mis_test_program program = {"integrand: x3\ndomain: hemisphere\n"
                                "proposals: [{density: (1 + x3)/(4*pi), normalise: false}]",
                                "x1 x2 x3 term", 70000, lobe};
    mis_test_check(&program, 0, "scheme=N1 strict", MIS_EXIT_DONE);
    mis_test_check(&program, 3, "scheme=N1", MIS_EXIT_DONE);
    const mis_rows *rows = mis_test_check(&program, 1, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "sampler", "fail"),
                    "0% of the draws of proposal 1 fail, and not 25%");
    rows = mis_test_check(&program, 2, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "sampler", "fail"), "azimuth");
    ck_assert_uint_eq(mis_rows_matches(rows, "verdict", "fail"), 1);
    program.text = "integrand: x3\ndomain: hemisphere\nproposals: [(1 + x3)/(4*pi)]";
    rows = mis_test_check(&program, 0, "scheme=N1 checks=terms", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "terms", "fail"), "normalise: false");
}
END_TEST

static void square(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    row[0] = UNIFORM;
    row[1] = variant == 1 && UNIFORM < 0.1 ? 1 - row[0] : UNIFORM;
    row[2] = variant == 2 && n == 79999 ? 1e12 : variant == 2 && n == 70000 ? 3 : row[0];
}

START_TEST(a_product_needs_independent_axes_and_every_row_is_audited)
{
    const mis_test_program program = {
        "integrand: x1\ndomain: [0, 1]\nproposals: ['iid(uniform(0, 1), 2)']", "x1 x2 term", 80000,
        square};
    mis_test_check(&program, 0, "scheme=N1 strict", MIS_EXIT_DONE);
    const mis_rows *rows = mis_test_check(&program, 1, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "sampler", "fail"), "the joint law is wrong");
    rows = mis_test_check(&program, 2, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "terms", "fail"),
                    "2 of the 80000 terms are wrong; at worst, sample 80000 has the term 1e+12");
}
END_TEST

/* A light far narrower than the rounding of its point. Variant 1 weighs it as if it were broad. */
static void point_light(mis_random *random, size_t n, int32_t variant, double *row)
{
    row[0] = (double)(n % 2);
    row[1] = n % 2 == 0 ? 0.25 : UNIFORM;
    row[2] = n % 2 == 1 ? 2 : variant == 1 ? 3 : 6;
}

START_TEST(the_terms_of_a_point_light_are_audited)
{
    const mis_test_program program = {
        "integrand: 1 + 3*uniform(0.25, 0.25 + 1e-10)\ndomain: [0, 1]\n"
        "proposals: ['uniform(0.25, 0.25 + 1e-10)', 'uniform(0, 1)']",
        "proposal x term", 400, point_light};
    mis_test_check(&program, 0, "scheme=N3 checks=terms,mean strict", MIS_EXIT_DONE);
    const mis_rows *rows = mis_test_check(&program, 1, "scheme=N3", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "terms", "fail"),
                    "every term of proposal 1 is off by one factor, of 0.5");
    ck_assert_ptr_null(strstr(mis_test_reason(rows, "sampler", "undecided"), "digits"));
}
END_TEST

static void actions(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    static const double weights[] = {0.2 / 0.6, 0.3 / 0.3, 0.5 / 0.1};
    const double u = UNIFORM;
    const size_t action = u < 0.6 ? 0 : u < (variant == 1 ? 0.89 : 0.9) ? 1 : 2;
    row[0] = (double)action + (variant == 2 ? 0 : 1);
    row[1] = weights[action];
}

START_TEST(whole_numbers_are_counted_in_their_own_cells)
{
    const mis_test_program program = {"target: categorical([0.2, 0.3, 0.5])\ng: x\nblocks: 100\n"
                                      "proposals: ['categorical([0.6, 0.3, 0.1])']",
                                      "x weight", 80000, actions};
    mis_test_check(&program, 0, "scheme=N1 estimator=self", MIS_EXIT_DONE);
    mis_test_reason(mis_test_check(&program, 1, "scheme=N1", MIS_EXIT_FAILED), "sampler", "fail");
    const mis_rows *rows = mis_test_check(&program, 2, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "sampler", "fail"), "x1 seems to be 1 too low");
}
END_TEST

static void onto_pole(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    row[0] = row[1] = 1 - pow(UNIFORM, variant == 1 ? 70 : 100);
}

START_TEST(samples_that_round_onto_a_pole_are_decided)
{
    const mis_test_program program = {"target: beta(1, 0.01)\ng: x\nproposals: ['beta(1, 0.01)']",
                                      "x term", 40000, onto_pole};
    mis_test_check(&program, 0, "scheme=N1 checks=sampler,terms strict", MIS_EXIT_DONE);
    mis_test_check(&program, 1, "scheme=N1 checks=sampler", MIS_EXIT_FAILED);
}
END_TEST

enum {
    TABLE_ROWS = 120000
};

/* Techniques with two samples and one, numbered from 0, and the second's rows first. The target has
 * Z = exp(-900). Variant 1 is e times too large, and variant 2 has too few rows of one technique.
 */
static void long_table(mis_random *random, size_t n, int32_t variant, double *row)
{
    const bool second = n < TABLE_ROWS / (variant == 2 ? 4 : 3);
    const double x = (second ? 1 : -1) + 2 * mis_random_normal(random);
    const double mixture = (2 * mis_test_normal(x, -1, 2) + mis_test_normal(x, 1, 2)) / 3;
    row[0] = second ? 1 : 0;
    row[1] = x;
    row[2] = log(mis_test_normal(x, 0, 1) / mixture) - 900 + (variant == 1);
}

START_TEST(a_long_table_of_log_weights_may_be_in_any_order)
{
    mis_test_program program = {"target: exp(-900)*normal(0, 1)\ng: 1 + x^2\nproposals:\n"
                                "  - {density: 'normal(-1, 2)', samples: 2}\n  - normal(1, 2)",
                                "proposal x1 log_weight", TABLE_ROWS, long_table};
    const mis_rows *rows = mis_test_check(&program, 0, "scheme=N3 strict", MIS_EXIT_DONE);
    ck_assert_uint_eq(mis_rows_get_count(rows, 0, "replicates"), TABLE_ROWS / 3);
    mis_test_check(&program, 0, "scheme=N3 estimator=Z strict", MIS_EXIT_DONE);
    rows = mis_test_check(&program, 1, "scheme=N3", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "mean", "fail"),
                    "every weight is off by one factor, of 2.718");
    rows = mis_test_check(&program, 2, "scheme=N3", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "terms", "fail"),
                    "has 90000 rows and proposal 3 has 30000");
    program.columns = "proposal x1 weight";
    rows = mis_test_check(&program, 0, "scheme=N3 checks=terms", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "terms", "fail"), "look like logarithms");
}
END_TEST

/* An autoregression whose every draw is standard normal. */
static void chain(mis_random *random, size_t n, int32_t variant, double *row)
{
    const double memory = variant == 1 && n > 0 ? 0.999 : 0;
    row[0] = (n > 0 ? memory * row[-2] : 0) + sqrt(1 - memory * memory) * mis_random_normal(random);
    row[1] = row[0] * row[0];
}

START_TEST(a_markov_chain_is_named)
{
    const mis_test_program program = {"target: normal(0, 1)\ng: x^2\nproposals: ['normal(0, 1)']",
                                      "x term", 40000, chain};
    mis_test_check(&program, 0, "scheme=N1 checks=sampler", MIS_EXIT_DONE);
    const mis_rows *rows = mis_test_check(&program, 1, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "sampler", "fail"), "dependent, as from a Markov chain");
    mis_test_reason(rows, "terms", "pass");
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, mis_test_forget_check);
    tcase_add_test(tests, draws_below_the_horizon_count_and_the_joint_law_is_seen);
    tcase_add_test(tests, a_product_needs_independent_axes_and_every_row_is_audited);
    tcase_add_test(tests, the_terms_of_a_point_light_are_audited);
    tcase_add_test(tests, whole_numbers_are_counted_in_their_own_cells);
    tcase_add_test(tests, samples_that_round_onto_a_pole_are_decided);
    tcase_add_test(tests, a_long_table_of_log_weights_may_be_in_any_order);
    tcase_add_test(tests, a_markov_chain_is_named);
}
