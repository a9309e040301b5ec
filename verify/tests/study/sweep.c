#include "study/sweep/axis.h"
#include "support/study.h"
#include "support/suite.h"

static mis_arena arena;
static mis_study *study;

static void clear(void)
{
    mis_arena_clear(&arena);
    mis_study_free(study);
    study = NULL;
}

/* N equal proposals, so every scheme has the variance (s^2/sqrt(2 s^2 - 1) - 1)/N. */
static const char widths[] = "params: {s: 1, N: 1}\n"
                             "target: normal(0, 1)\n"
                             "proposals: [{density: 'normal(0, s)', count: N}]\n";

START_TEST(axes_hit_their_values_exactly)
{
    mis_axis axis;
    ASSERT_OK(mis_axis_parse(&arena, "mu=0:4:41", &axis, &error));
    ck_assert(axis.count == 41 && mis_axis_value(&axis, 3) == 0.3 &&
              mis_axis_value(&axis, 40) == 4);
    ASSERT_OK(mis_axis_parse(&arena, " s = 1e-2 : 1e2 : 5 : log", &axis, &error));
    ck_assert(axis.logarithmic && mis_axis_value(&axis, 1) == 0.1 && mis_axis_value(&axis, 2) == 1);
    ck_assert_str_eq(axis.name, "s");
    ASSERT_OK(mis_axis_parse(&arena, "a=1/4,max(2, 3),-1", &axis, &error));
    ck_assert(axis.count == 3 && mis_axis_value(&axis, 0) == 0.25 && mis_axis_value(&axis, 1) == 3);
    ASSERT_OK(mis_axis_parse(&arena, "a=3:-3:3", &axis, &error));
    ck_assert(mis_axis_value(&axis, 1) == 0 && mis_axis_value(&axis, 2) == -3);
}
END_TEST

START_TEST(a_grid_meets_its_closed_form)
{
    study = MIS_TEST_STUDY("sweep", widths, "vary=s=1.5:2.5:3", "vary=N=1,4",
                           "scheme=R1,R2,R3,N1,N2,N3");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_uint_eq(mis_rows_length(rows), 36);
    for (size_t row = 0; row < 36; row++) {
        const double s = 1.5 + 0.5 * floor((double)row / 12);
        const double count = row % 12 < 6 ? 1 : 4;
        ck_assert(mis_rows_get_double(rows, row, "param_s") == s &&
                  mis_rows_get_double(rows, row, "param_N") == count);
        ASSERT_CLOSE(mis_rows_get_double(rows, row, "variance"),
                     (s * s / sqrt(2 * s * s - 1) - 1) / count, 1e-8);
    }
}
END_TEST

/* The variance is 1/b - 1. */
static const char step[] = "params: {b: 1/2}\nintegrand: piecewise([0, 1, 2], [1, 0])\n"
                           "proposals: ['piecewise([0, 1, 2], [b, 1 - b])']";

START_TEST(steps_stay_fractions_across_many_tasks)
{
    study = MIS_TEST_STUDY("sweep", step, "vary=b=1/600:599/600:599", "scheme=R3");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    for (size_t i = 0; i < 599; i++) {
        ASSERT_CLOSE(mis_rows_get_double(rows, i, "variance"), 600 / (double)(i + 1) - 1, 1e-12);
    }
    ck_assert_str_eq(mis_rows_get_text(rows, 6, "rational"), "593/7");
}
END_TEST

static mis_status take(const mis_rows *rows, bool last, void *context, mis_error *error)
{
    (void)error;
    size_t *seen = context;
    ck_assert_uint_lt(mis_rows_length(rows), 5000);
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        const double n = (double)++*seen;
        ASSERT_CLOSE(mis_rows_get_double(rows, row, "variance"), (12001 - n) / n, 1e-12);
    }
    ck_assert(!last || *seen == 12000);
    return MIS_OK;
}

START_TEST(a_long_sweep_keeps_only_what_it_draws)
{
    size_t seen = 0;
    study = MIS_TEST_STUDY("sweep", step, "vary=b=1/12001:12000/12001:12000", "scheme=R3");
    ASSERT_OK(mis_study_on_rows(study, take, &seen, &error));
    ck_assert_ptr_null(mis_test_run_study(study, MIS_EXIT_DONE));
    ck_assert_uint_eq(seen, 12000);
    const mis_rows *drawn = mis_study_table(study, "variances");
    ck_assert_uint_eq(mis_rows_length(drawn), 1000);
    ASSERT_CLOSE(mis_rows_get_double(drawn, 0, "variance"), 12000, 1e-12);
    ASSERT_CLOSE(mis_rows_get_double(drawn, 999, "variance"), 1.0 / 12000, 1e-12);
}
END_TEST

START_TEST(drawn_points_are_placed_by_their_values)
{
    study = MIS_TEST_STUDY("sweep", step, _i == 0 ? "vary=b=3/4:1/4:3" : "vary=b=1/2,3/4,1/4",
                           "scheme=R3");
    mis_test_run_study(study, MIS_EXIT_DONE);
    const mis_rows *drawn = mis_study_table(study, "variances");
    for (size_t row = 0; row < 3; row++) {
        const double i = mis_rows_get_double(drawn, row, "i");
        ASSERT_CLOSE(mis_rows_get_double(mis_study_table(study, "axes"), (size_t)i, "value"),
                     (i + 1) / 4, 0);
        ASSERT_CLOSE(mis_rows_get_double(drawn, row, "variance"), 4 / (i + 1) - 1, 1e-15);
    }
}
END_TEST

START_TEST(a_log_range_of_counts_is_made_whole)
{
    study = MIS_TEST_STUDY("sweep", widths, "vary=N=1:5:6:log", "vary=s=1:2:3:log", "scheme=R3");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_uint_eq(mis_rows_length(rows), 15);
    ck_assert(mis_rows_get_double(rows, 6, "N") == 3);
    ASSERT_CLOSE(mis_rows_get_double(rows, 1, "param_s"), sqrt(2), 1e-12);
}
END_TEST

START_TEST(a_bad_point_is_named_and_stops_no_other)
{
    study = MIS_TEST_STUDY("sweep", widths, "vary=s=-1,2", "vary=N=1", "scheme=R1");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_ERROR);
    ASSERT_CONTAINS(mis_rows_get_text(mis_study_table(study, "messages"), 0, "text"),
                    "at s = -1 and N = 1: test:");
    ck_assert_uint_eq(mis_rows_length(rows), 1);
    ASSERT_CLOSE(mis_rows_get_double(rows, 0, "variance"), 4 / sqrt(7) - 1, 1e-8);
}
END_TEST

START_TEST(ratios_tell_infinite_from_undefined)
{
    study = MIS_TEST_STUDY("sweep",
                           "params: {s: 1}\ntarget: normal(0, 1)\n"
                           "proposals: ['normal(0, s)', 'normal(0, 2*s)']",
                           "vary=s=0.3,0.5,2", "compare=R1/R3", "compare= r3 / r1 ");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_str_eq(mis_rows_get_text(rows, 0, "status"), "undefined");
    ck_assert_str_eq(mis_rows_get_text(rows, 2, "status"), "infinite");
    ck_assert(mis_rows_get_double(rows, 3, "ratio") == 0);
    const mis_rows *drawn = mis_study_table(study, "ratios");
    ck_assert(mis_rows_get_double(drawn, 4, "ratio") > 1 &&
              mis_rows_get_double(drawn, 5, "ratio") < 1);
}
END_TEST

START_TEST(simulated_points_lie_on_the_curve)
{
    study = MIS_TEST_STUDY("sweep", widths, "vary=s=2", "vary=N=2", "simulate", "replicates=20000");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    /* The terms are bounded, and the kurtosis is below 3, so 6% is over six standard errors. */
    for (size_t k = 0; k < 6; k++) {
        ASSERT_CLOSE(mis_rows_get_double(rows, k, "simulated"), (4 / sqrt(7) - 1) / 2, 0.06);
    }
    ck_assert_str_eq(mis_rows_get_text(rows, 6, "scheme"), "N2_printed");
    ck_assert_int_eq(mis_rows_get_kind(rows, 6, "simulated"), MIS_CELL_MISSING);
}
END_TEST

/* The estimate is a standard normal, whose sample variance has the standard error sqrt(2/R). */
START_TEST(simulated_values_have_standard_errors)
{
    static const char normal[] =
        "params: {a: 0}\ntarget: normal(0, 1)\ng: x\nproposals: ['normal(0, 1)']";
    static const char *const options[] = {"scheme=R3", "compare=R3/N3", "compare=3*R3 - N*N3"};
    const double factors[] = {1, sqrt(2), sqrt(10)};
    study =
        MIS_TEST_STUDY("sweep", normal, "vary=a=0", "simulate", "replicates=80000", options[_i]);
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ASSERT_CLOSE(mis_rows_get_double(rows, 0, "std_error"), factors[_i] * sqrt(2.0 / 80000), 0.06);
}
END_TEST

START_TEST(any_formula_is_compared_beside_the_named_variances)
{
    study = MIS_TEST_STUDY("sweep", step, "vary=b=1/4,1/2", "compare=b*(I - R3)/N",
                           "compare=(R3 - 1)/(N3 - 1)", "scheme=N1");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert(mis_rows_get_double(rows, 0, "ratio") == -0.5);
    ck_assert_int_eq(mis_rows_get_kind(rows, 0, "log10_ratio"), MIS_CELL_MISSING);
    ck_assert_str_eq(mis_rows_get_text(rows, 0, "basis"), "exact");
    ck_assert(mis_rows_get_double(rows, 0, "variance_N1") == 3);
    ck_assert(mis_rows_get_double(rows, 2, "variance_N1") == 1);
    ck_assert_str_eq(mis_rows_get_text(rows, 3, "status"), "undefined");
}
END_TEST

static const struct {
    const char *first;
    const char *second;
    mis_status status;
    const char *words;
} bad_axes[] = {
    {"vary=s", NULL, MIS_INVALID, "NAME=from:to:count"},
    {"vary=s=1:2", NULL, MIS_INVALID, "a range is"},
    {"vary=s=1:2:0.1", NULL, MIS_INVALID, "counts the points"},
    {"vary=s=0:2:5:log", NULL, MIS_INVALID, "must be positive"},
    {"vary=s=1,,2", NULL, MIS_INVALID, "missing"},
    {"vary=s=1,inf", NULL, MIS_INVALID, "not a finite number"},
    {"vary=s=1:2:1e9", NULL, MIS_LIMIT, "at most"},
    {"vary=s=1:2:2000", "vary=N=1:2000:2000", MIS_LIMIT, "4000000 points"},
    {"vary=t=1,2", NULL, MIS_INVALID, "no parameter \"t\""},
    {"vary=s=1", "vary=s=2", MIS_INVALID, "twice"},
    {"vary=N=0.5,1.5", NULL, MIS_INVALID, "at N = 0.5: "},
    {"vary=s=1", "compare=R2/R9", MIS_INVALID, "R9"},
    {"vary=s=1", "compare=R2) + (R3", MIS_INVALID, "--compare"},
    {"vary=s=1", "crossings", MIS_INVALID, "needs something to compare"},
};

START_TEST(bad_axes_are_refused_with_their_cause)
{
    study = MIS_TEST_STUDY("sweep", widths, bad_axes[_i].first, bad_axes[_i].second);
    ASSERT_FAILS(mis_study_run(study, &error), bad_axes[_i].status, bad_axes[_i].words);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, clear);
    tcase_add_test(tests, axes_hit_their_values_exactly);
    tcase_add_test(tests, a_grid_meets_its_closed_form);
    tcase_add_test(tests, steps_stay_fractions_across_many_tasks);
    tcase_add_test(tests, a_long_sweep_keeps_only_what_it_draws);
    tcase_add_loop_test(tests, drawn_points_are_placed_by_their_values, 0, 2);
    tcase_add_test(tests, a_log_range_of_counts_is_made_whole);
    tcase_add_test(tests, a_bad_point_is_named_and_stops_no_other);
    tcase_add_test(tests, ratios_tell_infinite_from_undefined);
    tcase_add_test(tests, simulated_points_lie_on_the_curve);
    tcase_add_loop_test(tests, simulated_values_have_standard_errors, 0, 3);
    tcase_add_test(tests, any_formula_is_compared_beside_the_named_variances);
    tcase_add_loop_test(tests, bad_axes_are_refused_with_their_cause, 0, MIS_COUNT(bad_axes));
}
