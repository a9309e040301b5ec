#include "study/reproduce/band.h"
#include "base/arena.h"
#include "base/random.h"
#include "support/suite.h"

#include <gsl/gsl_statistics_double.h>

enum {
    RUNS = 300,
    OTHER_RUNS = 100
};

static mis_sample_moments squared_errors(mis_random *random, size_t count, double *values)
{
    mis_sample_moments moments = {0};
    mis_random_normals(random, count, values);
    for (size_t n = 0; n < count; n++) {
        values[n] *= values[n];
        mis_sample_moments_add(&moments, values[n]);
    }
    return moments;
}

/* Of 4000 equal experiments, about 40 should fall outside a 99% band: not none, and not 120. */
START_TEST(an_equal_experiment_falls_in_the_band)
{
    mis_random random;
    mis_random_init(&random, 1, 0, "test", (uint64_t)_i);
    size_t outside = 0;
    for (size_t trial = 0; trial < 4000; trial++) {
        double ours[RUNS];
        double theirs[OTHER_RUNS];
        const mis_sample_moments moments = squared_errors(&random, RUNS, ours);
        const mis_sample_moments other = squared_errors(&random, OTHER_RUNS, theirs);
        const mis_band band = _i == 0 ? mis_band_of_mean(&moments, true, OTHER_RUNS)
                                      : mis_band_of_median(RUNS, ours, OTHER_RUNS);
        const double figure = _i == 0 ? other.mean : gsl_stats_median(theirs, 1, OTHER_RUNS);
        outside += figure < band.low || figure > band.high ? 1 : 0;
    }
    ck_assert_msg(outside >= 15 && outside <= 80, "%zu outside", outside);
}
END_TEST

/* One value in 300 is huge. A mean of 100 mostly lacks it, and then lies near 1, not near 0. */
START_TEST(resampling_sees_past_an_outlier)
{
    mis_random random;
    mis_random_init(&random, 1, 0, "test", 2);
    double values[RUNS];
    mis_sample_moments moments = squared_errors(&random, RUNS - 1, values);
    values[RUNS - 1] = 1e4;
    mis_sample_moments_add(&moments, 1e4);
    const mis_band rough = mis_band_of_mean(&moments, true, OTHER_RUNS);
    mis_band band = rough;
    ASSERT_OK(mis_band_resample(RUNS, values, OTHER_RUNS, &band, &error));
    const double spread = sqrt(2.0 / RUNS + 2.0 / OTHER_RUNS);
    ck_assert_double_eq_tol(band.low, 1 - 2.3 * spread, 1.5 * spread);
    ck_assert_double_lt(rough.low, 0.3);
    ck_assert_double_ge(band.high, rough.high);
}
END_TEST

START_TEST(merged_digests_give_students_interval)
{
    mis_sample_moments first = {0};
    mis_sample_moments second = {0};
    mis_sample_moments_add(&first, 1e9 + 1);
    mis_sample_moments_add(&second, 1e9 + 2);
    mis_sample_moments_add(&second, 1e9 + 6);
    mis_sample_moments_merge(&first, &second);
    const mis_band band = mis_band_of_mean(&first, false, 0);
    ck_assert_double_eq(band.value, 1e9 + 3);

    /* With two degrees of freedom, the quantile at p is (2p - 1)/sqrt(2p(1 - p)). */
    ASSERT_CLOSE(band.high - band.value, 0.99 / sqrt(2 * 0.995 * 0.005) * sqrt(7.0 / 3), 1e-7);
}
END_TEST

START_TEST(rounding_is_half_the_last_digit)
{
    ASSERT_CLOSE(mis_band_rounding("0.0058"), 5e-5, 1e-12);
    ASSERT_CLOSE(mis_band_rounding("-0.7730"), 5e-5, 1e-12);
    ASSERT_CLOSE(mis_band_rounding("5.4e14"), 5e12, 1e-12);
    ASSERT_CLOSE(mis_band_rounding("3E-2"), 5e-3, 1e-12);
    static const char *const exact[] = {"4096", "1/2", "0.5*mu", "e", "exp(2)"};
    for (size_t k = 0; k < MIS_COUNT(exact); k++) {
        ck_assert_double_eq(mis_band_rounding(exact[k]), 0);
    }
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, an_equal_experiment_falls_in_the_band, 0, 2);
    tcase_add_test(tests, resampling_sees_past_an_outlier);
    tcase_add_test(tests, merged_digests_give_students_interval);
    tcase_add_test(tests, rounding_is_half_the_last_digit);
}
