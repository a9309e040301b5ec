/* sweep --crossings, against roots in closed form. */
#include "support/study.h"
#include "support/suite.h"

#include "base/arena.h"

static mis_study *study;

static void clear(void)
{
    mis_study_free(study);
    study = NULL;
}

/* Every scheme has the variance (s^2/sqrt(2 s^2 - 1) - 1)/N, which is infinite for s^2 <= 1/2. */
static const char widths[] = "params: {s: 2, N: 1}\ntarget: normal(0, 1)\n"
                             "proposals: [{density: 'normal(0, abs(s))', count: N}]\n";

/* The variance is 1/b - 1. */
static const char step[] = "params: {b: 1/2}\nintegrand: piecewise([0, 1, 2], [1, 0])\n"
                           "proposals: ['piecewise([0, 1, 2], [b, 1 - b])']";

static void assert_root(const mis_rows *rows, size_t row, const char *column, double root,
                        const char *direction)
{
    const double error = mis_rows_get_double(rows, row, "error");
    ck_assert_double_le(fabs(mis_rows_get_double(rows, row, column) - root), error);
    ck_assert_double_lt(error, 1e-7);
    ck_assert_str_eq(mis_rows_get_text(rows, row, "direction"), direction);
    ck_assert_str_eq(mis_rows_get_text(rows, row, "basis"), "estimated");
}

/* With c = 1 + N L, the variance is L at s^2 = c^2 -+ c sqrt(c^2 - 1). */
START_TEST(roots_lie_within_their_errors_even_beside_an_infinite_value)
{
    static const char *const grids[] = {"vary=s=0.5:4:8", "vary=s=4:0.5:8", "vary=s=1,4,0.5"};
    study = MIS_TEST_STUDY("sweep", widths, "vary=N=1,2", grids[_i], "compare=R3", "crossings",
                           "level=1/2");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_uint_eq(mis_rows_length(rows), 4);
    for (size_t row = 0; row < 4; row++) {
        const double c = row < 2 ? 1.5 : 2;
        ck_assert(mis_rows_get_double(rows, row, "param_N") == (row < 2 ? 1 : 2));
        assert_root(rows, row, "param_s", sqrt(c * c + (row % 2 == 0 ? -c : c) * sqrt(c * c - 1)),
                    row % 2 == 0 ? "falling" : "rising");
    }
}
END_TEST

static const struct {
    const char *compare;
    const char *level;
    double root; /* NaN if there is none */
    const char *direction;
} passages[] = {
    {"compare=R3", "level=1", 0.5, "falling"}, /* at a point of the grid */
    {"compare=R3 - 2", "level=0", 1.0 / 3, "falling"},
    {"compare=-R3*1e-200", "level=-2e-200", 1.0 / 3, "rising"},
    {"compare=exp(3000*(R3 - 2))", "level=1", 1.0 / 3, "falling"},
    {"compare=(2*(R3 > 2) - 1)*sqrt(abs(R3 - 2))", "level=0", 1.0 / 3, "falling"},
    {"compare=(R3 - 1)^2", "level=0", NAN, NULL}, /* it only touches */
    {"compare=1/(R3 - 2)", "level=0", NAN, "pole"},
    {"compare=R3 + (b < 0.3)/1000", "level=2.3338", NAN, "jump"},
    {"compare=R3/10/(b > 0.3)", "level=1", NAN, "jump"},
};

START_TEST(only_roots_are_crossings)
{
    study = MIS_TEST_STUDY("sweep", step, "vary=b=1/4:3/4:3", passages[_i].compare,
                           passages[_i].level, "crossings");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_uint_eq(mis_rows_length(rows), isnan(passages[_i].root) ? 0 : 1);
    if (!isnan(passages[_i].root)) {
        assert_root(rows, 0, "param_b", passages[_i].root, passages[_i].direction);
    } else if (passages[_i].direction != NULL) {
        ASSERT_CONTAINS(mis_rows_get_text(mis_study_table(study, "messages"), 0, "text"),
                        "which is no crossing");
    }
}
END_TEST

START_TEST(a_level_stretch_lies_within_the_error)
{
    study = MIS_TEST_STUDY("sweep", step, "vary=b=1/4:3/4:6",
                           "compare=max(b - 0.6, 0) + min(b - 0.4, 0)", "level=0", "crossings");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    const double x = mis_rows_get_double(rows, 0, "param_b");
    const double error = mis_rows_get_double(rows, 0, "error");
    ck_assert(x >= 0.4 && x <= 0.6 && x - error < 0.4 && x + error > 0.6);
}
END_TEST

/* 4/sqrt(7) - 1 = 0.5119, so the variance is first below 0.01 at N = 52. */
START_TEST(a_whole_parameter_gives_the_first_value_past_the_level)
{
    study = MIS_TEST_STUDY("sweep", widths, _i == 0 ? "vary=N=1:100:4:log" : "vary=N=50:54:5",
                           "compare=R3", "level=0.01", "crossings");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_uint_eq(mis_rows_length(rows), 1);
    ck_assert(mis_rows_get_double(rows, 0, "param_N") == 52);
    ASSERT_CLOSE(mis_rows_get_double(rows, 0, "ratio"), (4 / sqrt(7) - 1) / 52, 1e-8);
}
END_TEST

/* The case is bad input for b from 0.3 to 0.4, where the root would be. */
START_TEST(a_point_without_a_value_is_not_bridged)
{
    static const char holed[] =
        "params: {b: 1/2}\nintegrand: piecewise([0, 1, 2], [1, 0])\n"
        "proposals: ['piecewise([0, 1, 2], [b - (abs(b - 0.35) < 0.05), 1 - b])']";
    study = MIS_TEST_STUDY("sweep", holed, _i == 0 ? "vary=b=0.25,0.35,0.5" : "vary=b=0.25,0.5",
                           "compare=R3", "level=2", "crossings");
    const mis_rows *rows = mis_test_run_study(study, _i == 0 ? MIS_EXIT_ERROR : MIS_EXIT_UNDECIDED);
    ck_assert_uint_eq(mis_rows_length(rows), 0);
    ASSERT_CONTAINS(mis_rows_get_text(mis_study_table(study, "messages"), 0, "text"),
                    _i == 0 ? "at b = 0.35" : "may cross the level, but is undecided");
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, clear);
    tcase_add_loop_test(tests, roots_lie_within_their_errors_even_beside_an_infinite_value, 0, 3);
    tcase_add_loop_test(tests, only_roots_are_crossings, 0, MIS_COUNT(passages));
    tcase_add_test(tests, a_level_stretch_lies_within_the_error);
    tcase_add_loop_test(tests, a_whole_parameter_gives_the_first_value_past_the_level, 0, 2);
    tcase_add_loop_test(tests, a_point_without_a_value_is_not_bridged, 0, 2);
}
