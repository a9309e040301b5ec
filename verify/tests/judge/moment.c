/* False alarms and power, computed exactly. A value is 1 with probability p and otherwise 0, which
 * is the heaviest tail that its range allows, and a sample is then just a binomial count. */
#include "support/suite.h"

#include "judge/moment.h"
#include "judge/tail.h"

#include <gsl/gsl_randist.h>

static const double chances[] = {0.5, 0.2, 0.01, 1e-4};

static mis_value exactly(double x)
{
    return (mis_value){.status = MIS_FINITE, .number = mis_number_from_double(x)};
}

static mis_moments coin_moments(double p)
{
    const double variance = p * (1 - p);
    return (mis_moments){exactly(p), exactly(variance), exactly(variance * (1 - 3 * variance))};
}

static mis_law law_of(mis_moments moments)
{
    const mis_law_frame frame = {.unit = mis_number_from_double(1), .size = 1, .rounding = 1e-13};
    mis_law law = mis_law_make(&moments, &frame);
    law.level = 1;
    law.level_replicates = INFINITY;
    return law;
}

static void add_copies(mis_tally *tally, const mis_law *law, double value, uint32_t copies)
{
    mis_tally one = {0};
    mis_tally_add(&one, law, 1, &value);
    mis_tally_merge(tally,
                    &(mis_tally){copies, copies * one.sum, copies * one.trimmed,
                                 copies * one.squares, copies * one.clipped, copies * one.fourths});
}

/* Of `ones` values `high`, and the rest `low`. */
static mis_check judge(mis_arena *arena, const mis_test *test, uint32_t count, uint32_t ones,
                       double low, double high)
{
    mis_tally tally = {0};
    add_copies(&tally, test->law, high, ones);
    add_copies(&tally, test->law, low, count - ones);
    mis_check check = mis_check_blank(MIS_CHECK_MEAN);
    mis_test_judge(arena, test, &tally, mis_test_replicates(test, MIS_DECIDING_ERROR), &check);
    return check;
}

/* The values are shifted, and stretched about the mean. Counts past 12 deviations are ignored. */
static double chance_of_failing(const mis_test *test, double p, uint32_t count, double shift,
                                double stretch)
{
    const double reach = 12 * sqrt(count * p * (1 - p)) + 12;
    double chance = 0;
    for (uint32_t ones = (uint32_t)fdim(count * p, reach); ones <= fmin(count, count * p + reach);
         ones++) {
        mis_arena arena = {0};
        const mis_check check = judge(&arena, test, count, ones, p + shift - stretch * p,
                                      p + shift + stretch * (1 - p));
        chance += check.verdict == MIS_VERDICT_FAIL ? gsl_ran_binomial_pdf(ones, p, count) : 0;
        mis_arena_clear(&arena);
    }
    return chance;
}

START_TEST(false_alarms_are_rarer_than_alpha)
{
    const double p = chances[_i / 2];
    const mis_law law = law_of(coin_moments(p));
    for (uint32_t count = 1; count <= 100000; count *= 10) {
        for (int32_t digits = 1; digits <= 10; digits += 3) {
            const mis_test test = {&law, (mis_moment)(_i % 2), pow(10, -digits), 1e-13};
            const double chance = chance_of_failing(&test, p, count, 0, 1);
            ck_assert_msg(chance <= test.alpha, "p %g, count %u: %g above %g", p, count, chance,
                          test.alpha);
        }
    }
}
END_TEST

START_TEST(a_detectable_error_is_caught_nine_times_in_ten)
{
    const double p = chances[_i / 2];
    const mis_law law = law_of(coin_moments(p));
    const mis_test test = {&law, (mis_moment)(_i % 2), 1e-8, 1e-13};
    const uint32_t count = (uint32_t)mis_test_replicates(&test, MIS_DECIDING_ERROR);
    const double error = 1.000001 * mis_test_detectable(&test, count);
    ck_assert_double_le(error, 0.1001);
    for (int32_t sign = -1; sign <= 1; sign += 2) {
        const double chance = test.moment == MIS_MOMENT_MEAN
                                  ? chance_of_failing(&test, p, count, sign * error * p, 1)
                                  : chance_of_failing(&test, p, count, 0, sqrt(1 + sign * error));
        ck_assert_double_ge(chance, 0.9);
    }
}
END_TEST

START_TEST(the_variance_alone_decides_a_mean)
{
    mis_moments moments = coin_moments(0.01);
    moments.fourth = (mis_value){0};
    mis_law law = law_of(moments);
    law.level = INFINITY;
    const mis_test test = {&law, MIS_MOMENT_MEAN, 1e-8, 0};
    const double count = mis_test_replicates(&test, MIS_DECIDING_ERROR);
    ck_assert_double_lt(count, 3e6); /* Chebyshev's inequality would need 1e12 */
    ck_assert_double_le(chance_of_failing(&test, 0.01, (uint32_t)count, 0, 1), test.alpha);
    ck_assert_double_ge(chance_of_failing(&test, 0.01, (uint32_t)count, -0.001, 1), 0.9);
}
END_TEST

START_TEST(a_weak_check_is_undecided_but_can_fail)
{
    mis_arena arena = {0};
    const mis_law law = law_of(coin_moments(0.2));
    const mis_test test = {&law, MIS_MOMENT_VARIANCE, 1e-6, 0};
    const mis_check weak = judge(&arena, &test, 100, 20, 0, 1);
    ck_assert_int_eq(weak.verdict, MIS_VERDICT_UNDECIDED);
    ASSERT_CONTAINS(weak.reason, "replicates");
    const uint32_t needed = (uint32_t)weak.replicates_needed;
    ck_assert_int_eq(judge(&arena, &test, needed, needed / 5, 0, 1).verdict, MIS_VERDICT_PASS);
    ck_assert_int_eq(judge(&arena, &test, needed / 2, needed / 10, 0, 1).verdict,
                     MIS_VERDICT_UNDECIDED);
    ck_assert_int_eq(judge(&arena, &test, 100, 20, 0, 5).verdict, MIS_VERDICT_FAIL);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(the_oracles_error_never_fails_a_sample)
{
    mis_arena arena = {0};
    mis_moments moments = coin_moments(0.2);
    moments.variance.number = mis_number_from_double(0.17);
    mis_law law = law_of(moments);
    const mis_test test = {&law, MIS_MOMENT_VARIANCE, 1e-6, 0};
    ck_assert_int_eq(judge(&arena, &test, 1000000, 200000, 0, 1).verdict, MIS_VERDICT_FAIL);
    moments.variance.error = mis_number_from_double(0.01);
    law = law_of(moments);
    ck_assert_int_eq(judge(&arena, &test, 1000000, 200000, 0, 1).verdict, MIS_VERDICT_UNDECIDED);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(constants_are_checked_as_constants)
{
    mis_arena arena = {0};
    const mis_law law = law_of((mis_moments){exactly(1), exactly(0), exactly(0)});
    const mis_test test = {&law, MIS_MOMENT_VARIANCE, 1e-6, 1e-12};
    ck_assert_int_eq(judge(&arena, &test, 100, 50, 1 - 1e-15, 1 + 1e-15).verdict, MIS_VERDICT_PASS);
    ck_assert_int_eq(judge(&arena, &test, 100, 1, 1, 1 + 1e-6).verdict, MIS_VERDICT_FAIL);
    mis_arena_clear(&arena);
}
END_TEST

/* The mean of n coins has the fourth moment v (1 + 3 (n - 2) v) / n^3. */
START_TEST(moments_regroup)
{
    const mis_moments one = coin_moments(0.2);
    const mis_moments five = mis_moments_regroup(&one, 1, 5);
    const mis_moments two = mis_moments_regroup(&five, 5, 2);
    ASSERT_CLOSE(mis_number_to_double(five.fourth.number), 0.16 * (1 + 9 * 0.16) / 125, 1e-13);
    ASSERT_CLOSE(mis_number_to_double(two.fourth.number), 0.16 / 8, 1e-13);
    ASSERT_CLOSE(mis_number_to_double(two.variance.number), 0.08, 1e-13);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, false_alarms_are_rarer_than_alpha, 0, 2 * MIS_COUNT(chances));
    tcase_add_loop_test(tests, a_detectable_error_is_caught_nine_times_in_ten, 0,
                        2 * MIS_COUNT(chances));
    tcase_add_test(tests, the_variance_alone_decides_a_mean);
    tcase_add_test(tests, a_weak_check_is_undecided_but_can_fail);
    tcase_add_test(tests, the_oracles_error_never_fails_a_sample);
    tcase_add_test(tests, constants_are_checked_as_constants);
    tcase_add_test(tests, moments_regroup);
}
