/* Estimates from programs that reduce their variance, add to it, state it, or write the wrong
 * thing. */
#include "support/programs.h"
#include "support/suite.h"

#include "study/rows.h"

#define UNIFORM mis_random_uniform(random)

/* Half of the draws survive, with twice the weight: the variance is 5/12, and not 1/12. Variant 1
 * forgets part of that weight, and variant 2 plays a harsher roulette. */
static void roulette(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    const double chance = variant == 2 ? 0.1 : 0.5;
    row[0] = UNIFORM < chance ? (variant == 1 ? 0.97 : 1) * UNIFORM / chance : 0;
}

START_TEST(roulette_passes_within_its_variance)
{
    mis_test_program program = {"integrand: x\nproposals: ['uniform(0, 1)']\ndomain: [0, 1]",
                                "estimate", 20000, roulette};
    const mis_rows *rows = mis_test_check(&program, 0, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "bounded-mean", "fail"),
                    "the variance is too high as well");
    mis_test_check(&program, 0, "scheme=N1 variance-at-most=5 strict", MIS_EXIT_DONE);
    mis_test_check(&program, 1, "scheme=N1 variance-at-most=5", MIS_EXIT_DONE);
    mis_test_check(&program, 0, "scheme=N1 variance-at-most=5 detect=0.03", MIS_EXIT_UNDECIDED);
    rows = mis_test_check(&program, 2, "scheme=N1 variance-at-most=5", MIS_EXIT_FAILED);
    mis_test_reason(rows, "variance", "fail");
    program.row_count = 200000;
    mis_test_check(&program, 0, "scheme=N1 variance-at-most=5 detect=0.03", MIS_EXIT_DONE);
    rows = mis_test_check(&program, 1, "scheme=N1 variance-at-most=5 detect=0.03", MIS_EXIT_FAILED);
    mis_test_reason(rows, "mean", "fail");
}
END_TEST

static void stratified(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    for (size_t k = 0; k < 10000; k++) {
        row[0] += ((double)k + UNIFORM) / 1e8 * (variant == 1 ? 1.1 : 1);
    }
}

START_TEST(a_few_large_stratified_replicates_decide)
{
    const mis_test_program program = {
        "integrand: x\nproposals: ['uniform(0, 1)']\ndomain: [0, 1]\nblocks: 10000", "estimate", 16,
        stratified};
    mis_test_check(&program, 0, "scheme=N1 variance-at-most=1", MIS_EXIT_DONE);
    mis_test_check(&program, 1, "scheme=N1 variance-at-most=1", MIS_EXIT_FAILED);
}
END_TEST

/* Four terms, from two proposals in turn. The variants divide by n, forget the root of n, and are a
 * tenth too small. */
static void error_bars(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    double squares = 0;
    for (size_t k = 0; k < 4; k++) {
        const double term = 2 * ((double)(k % 2) + UNIFORM);
        row[0] += term / 4;
        squares += term * term;
    }
    const double divisor = variant == 1 ? 16 : variant == 2 ? 3 : variant == 3 ? 20 : 12;
    row[1] = sqrt((squares - 4 * row[0] * row[0]) / divisor);
}

START_TEST(an_error_bar_may_have_either_divisor)
{
    const mis_test_program program = {"integrand: x\ndomain: [0, 2]\nblocks: 2\n"
                                      "proposals: ['uniform(0, 1)', 'uniform(1, 2)']",
                                      "value se", 20000, error_bars};
    const mis_rows *rows = mis_test_check(&program, _i, "scheme=N3 std-error=se",
                                          _i < 2 ? MIS_EXIT_DONE : MIS_EXIT_FAILED);
    mis_test_reason(rows, "variance", "pass");
    ASSERT_CONTAINS(mis_test_reason(rows, "error-bar", _i < 2 ? "pass" : "fail"),
                    _i < 2    ? ""
                    : _i == 2 ? "too large"
                              : "too small");
}
END_TEST

/* The target is 5 exponential(1), drawn from itself four times, and g = 2 x. */
static void slips(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    const double first = -2 * log(UNIFORM);
    const double mean = (first - 2 * log(UNIFORM * UNIFORM * UNIFORM)) / 4;
    const double values[] = {mean, log(mean), 5, first, 5 * mean, 4 * mean};
    row[0] = values[variant];
}

START_TEST(what_was_written_in_place_of_the_estimates_is_named)
{
    static const char *const causes[] = {"look like logarithms", "like Z, and not like I",
                                         "single terms", "which is Z", "the number of terms"};
    const mis_test_program program = {
        "target: 5*exponential(1)\ng: 2*x\nproposals: [exponential(1)]\nblocks: 4", "-", 50000,
        slips};
    const mis_rows *rows = mis_test_check(&program, _i + 1, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "variance", "fail"), causes[_i]);
    if (_i == 0) {
        mis_test_check(&program, 0, "scheme=N1", MIS_EXIT_DONE);
        mis_test_check(&program, 1, "scheme=N1 log", MIS_EXIT_DONE);
    }
}
END_TEST

/* Two logging policies choose among four actions, the first three times as often. Variant 1 clips
 * N1's weights, which brings the mean near Z, and variant 2 leaves the counts out of N3's mixture.
 * Variant 3 is the plain estimate. */
static void off_policy(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    static const double target[] = {0.7, 0.2, 0.1, 0};
    static const double reward[] = {1, 3, -2, 0};
    static const double policy[2][4] = {{0.1, 0.3, 0.3, 0.3}, {0.4, 0.4, 0.1, 0.1}};
    for (size_t k = 0; k < 4; k++) {
        const double *own = policy[k / 3];
        size_t a = 0;
        for (double u = UNIFORM; a < 3 && u >= own[a]; a++) {
            u -= own[a];
        }
        const double share = variant == 2 ? 0.5 : 0.75;
        const double mixture = share * policy[0][a] + (1 - share) * policy[1][a];
        const double weight = variant == 1 ? fmin(target[a] / own[a], 5) : target[a] / mixture;
        row[variant == 3 ? 0 : k] += weight * reward[a] / (variant == 3 ? 4 : 1);
    }
}

START_TEST(a_cause_is_not_named_for_its_mean_alone)
{
    static const char *const options[] = {"scheme=N1", "scheme=N3", "scheme=N3 estimator=self"};
    const mis_test_program program = {
        "target: categorical([0.7, 0.2, 0.1, 0])\ng: (x == 1) + 3*(x == 2) - 2*(x == 3)\n"
        "proposals:\n  - {density: 'categorical([0.1, 0.3, 0.3, 0.3])', samples: 3}\n"
        "  - categorical([0.4, 0.4, 0.1, 0.1])",
        _i == 2 ? "estimate" : "term1 term2 term3 term4", 30000, off_policy};
    const mis_rows *rows = mis_test_check(&program, _i + 1, options[_i], MIS_EXIT_FAILED);
    const char *reason = mis_test_reason(rows, "variance", "fail");
    ck_assert_msg(strncmp(reason, "the variance is too", 19) == 0, "%s", reason);
}
END_TEST

/* Variant 1 quarters the estimate, and variant 2 starts its generator again every 50 rows. */
static void shrunk_or_repeated(mis_random *random, size_t n, int32_t variant, double *row)
{
    row[0] = variant == 1 ? UNIFORM / 4 : pow(sin((double)(n % 50 * (n % 50))), 2);
}

START_TEST(a_failed_variance_is_traced_to_the_mean_or_to_repeats)
{
    const mis_test_program program = {"integrand: x\nproposals: ['uniform(0, 1)']\ndomain: [0, 1]",
                                      "estimate", 100000, shrunk_or_repeated};
    const mis_rows *rows = mis_test_check(&program, _i, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "variance", "fail"),
                    _i == 1 ? "about their own mean, the values have 0.06" : "the same 50 values");
}
END_TEST

static void signed_logs(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    const double x = 3 * UNIFORM - 1;
    row[0] = x < 0 && variant == 0 ? -1 : 1;
    row[1] = x > 1.5 ? -INFINITY : log(fabs(x));
}

START_TEST(logarithms_may_have_signs_and_zeros)
{
    const mis_test_program program = {
        "target: uniform(-1, 2)\ng: x*(x < 1.5)\nproposals: ['uniform(-1, 2)']", "sign log_term",
        40000, signed_logs};
    mis_test_check(&program, 0, "scheme=N1", MIS_EXIT_DONE);
    mis_test_check(&program, 1, "scheme=N1", MIS_EXIT_FAILED);
}
END_TEST

/* Two draws of a coin with the weights 1/2 and 3/2. The ratio's mean is 5/8, and its limit 3/4. */
static void ratio(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    const double heads = (UNIFORM < 0.5) + (UNIFORM < 0.5);
    row[0] = variant == 1 ? 42 : 1.5 * heads / (variant == 2 ? 2 : 1 + heads);
}

START_TEST(a_self_normalised_estimate_is_held_to_its_own_mean)
{
    const mis_test_program program = {
        "target: bernoulli(0.75)\ng: x\nproposals: [bernoulli(0.5)]\nblocks: 2", "estimate", 20000,
        ratio};
    const mis_rows *rows = mis_test_check(&program, _i, "scheme=N1 estimator=self",
                                          _i == 0 ? MIS_EXIT_DONE : MIS_EXIT_FAILED);
    mis_test_reason(rows, "mean", _i == 0 ? "pass" : "fail");
    ASSERT_CLOSE(mis_rows_get_double(rows, 0, "expected"), 0.625, 1e-9);
}
END_TEST

/* In thirty dimensions, with the target's two modes as the proposals, N3's term is g itself. */
static void many_axes(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    const double x = log(UNIFORM / UNIFORM) + 1;
    const double y = log(UNIFORM / UNIFORM) + 3;
    row[0] = (variant == 1 ? 2 : variant == 2 ? 0.5 : 1) * (x + y) / 2;
}

START_TEST(a_known_mean_is_checked_without_a_table)
{
    const mis_test_program program = {
        "target: 0.5*iid(laplace(1, 1), 30) + 0.5*iid(laplace(3, 1), 30)\ng: x1\n"
        "proposals: ['iid(laplace(1, 1), 30)', 'iid(laplace(3, 1), 30)']",
        "estimate", 20000, many_axes};
    const mis_rows *rows =
        mis_test_check(&program, _i, "scheme=N3", _i == 0 ? MIS_EXIT_UNDECIDED : MIS_EXIT_FAILED);
    mis_test_reason(rows, "mean", _i == 0 ? "pass" : "fail");
}
END_TEST

static void heavy(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    row[0] = (variant + 1) * (pow(UNIFORM, -0.6) + pow(UNIFORM, -0.6)) / 2;
}

START_TEST(a_doubled_estimate_fails_even_with_an_infinite_variance)
{
    const mis_test_program program = {
        "integrand: x^-0.6\ndomain: [0, 1]\nproposals: ['uniform(0, 1)']\nblocks: 2", "estimate",
        1000, heavy};
    mis_test_check(&program, 0, "scheme=N1", MIS_EXIT_UNDECIDED);
    mis_test_reason(mis_test_check(&program, 1, "scheme=N1", MIS_EXIT_FAILED), "mean", "fail");
}
END_TEST

/* The mean of x^-0.7 is 10/3. Variant 1 clips the terms at 30, which takes a sixth from it. */
static void clipped(mis_random *random, size_t n, int32_t variant, double *row)
{
    (void)n;
    row[0] = fmin(pow(UNIFORM, -0.7), variant == 1 ? 30 : INFINITY);
}

START_TEST(clipped_weights_fail_even_with_an_infinite_variance)
{
    const mis_test_program program = {
        "integrand: x^-0.7\ndomain: [0, 1]\nproposals: ['uniform(0, 1)']", "term", 100000, clipped};
    mis_test_check(&program, 0, "scheme=N1", MIS_EXIT_DONE);
    const mis_rows *rows = mis_test_check(&program, 1, "scheme=N1", MIS_EXIT_FAILED);
    ASSERT_CONTAINS(mis_test_reason(rows, "mean", "fail"), "as when weights are clipped");
    mis_test_reason(rows, "bounded-mean", "pass");
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, mis_test_forget_check);
    tcase_add_test(tests, roulette_passes_within_its_variance);
    tcase_add_test(tests, a_few_large_stratified_replicates_decide);
    tcase_add_loop_test(tests, an_error_bar_may_have_either_divisor, 0, 4);
    tcase_add_loop_test(tests, what_was_written_in_place_of_the_estimates_is_named, 0, 5);
    tcase_add_loop_test(tests, a_cause_is_not_named_for_its_mean_alone, 0, 3);
    tcase_add_loop_test(tests, a_failed_variance_is_traced_to_the_mean_or_to_repeats, 1, 3);
    tcase_add_test(tests, clipped_weights_fail_even_with_an_infinite_variance);
    tcase_add_test(tests, logarithms_may_have_signs_and_zeros);
    tcase_add_loop_test(tests, a_self_normalised_estimate_is_held_to_its_own_mean, 0, 3);
    tcase_add_loop_test(tests, a_known_mean_is_checked_without_a_table, 0, 3);
    tcase_add_test(tests, a_doubled_estimate_fails_even_with_an_infinite_variance);
}
