#include "study/sweep/sweep.h"
#include "support/suite.h"

static mis_arena arena;

static void clear_arena(void)
{
    mis_arena_clear(&arena);
}

/* N equal proposals, so every scheme has the variance (s^2/sqrt(2 s^2 - 1) - 1)/N. */
static const char widths[] = "params: {s: 1, N: 1}\n"
                             "target: normal(0, 1)\n"
                             "proposals: [{density: 'normal(0, s)', count: N}]\n";

static mis_status run(const char *text, mis_sweep_options options, const char *first,
                      const char *second, mis_sweep *sweep, mis_error *error)
{
    const char *const axes[] = {first, second};
    mis_case *source = NULL;
    options.axes = axes;
    options.axis_count = second == NULL ? 1 : 2;
    MIS_TRY(mis_case_parse(text, strlen(text), "test", &source, error));
    const mis_status status = mis_sweep_run(&arena, source, &options, NULL, sweep, error);
    mis_case_free(source);
    return status;
}

static double variance_at(const mis_sweep_point *point, size_t k)
{
    ck_assert_uint_lt(k, point->count);
    ck_assert_int_eq(point->solutions[k].exact.variance.status, MIS_FINITE);
    return mis_number_to_double(point->solutions[k].exact.variance.number);
}

START_TEST(axes_hit_their_values_exactly)
{
    mis_axis axis;
    ASSERT_OK(mis_axis_parse(&arena, "mu=0:4:41", &axis, &error));
    ck_assert(axis.count == 41 && axis.values[3] == 0.3 && axis.values[40] == 4);
    ASSERT_OK(mis_axis_parse(&arena, " s = 1e-2 : 1e2 : 5 : log", &axis, &error));
    ck_assert(axis.logarithmic && axis.values[1] == 0.1 && axis.values[2] == 1);
    ck_assert_str_eq(axis.name, "s");
    ASSERT_OK(mis_axis_parse(&arena, "a=1/4,max(2, 3),-1", &axis, &error));
    ck_assert(axis.count == 3 && axis.values[0] == 0.25 && axis.values[1] == 3);
    ASSERT_OK(mis_axis_parse(&arena, "a=3:-3:3", &axis, &error));
    ck_assert(axis.values[1] == 0 && axis.values[2] == -3);
}
END_TEST

START_TEST(a_grid_meets_its_closed_form)
{
    mis_sweep sweep;
    ASSERT_OK(run(widths, (mis_sweep_options){0}, "s=1.5:2.5:3", "N=1,4", &sweep, &error));
    ck_assert_uint_eq(sweep.point_count, 6);
    for (size_t i = 0; i < sweep.point_count; i++) {
        const double s = 1.5 + 0.5 * floor((double)i / 2);
        const double count = i % 2 == 0 ? 1 : 4;
        ck_assert(sweep.points[i].parameters[0] == s && sweep.points[i].parameters[1] == count);
        for (size_t k = 0; k < MIS_BASIC_SCHEME_COUNT; k++) {
            ASSERT_CLOSE(variance_at(&sweep.points[i], k),
                         (s * s / sqrt(2 * s * s - 1) - 1) / count, 1e-8);
        }
    }
}
END_TEST

START_TEST(steps_stay_fractions_across_many_tasks)
{
    static const mis_scheme scheme = MIS_R3;
    mis_sweep sweep;
    ASSERT_OK(run("params: {b: 1/2}\nintegrand: piecewise([0, 1, 2], [1, 0])\n"
                  "proposals: ['piecewise([0, 1, 2], [b, 1 - b])']",
                  (mis_sweep_options){.schemes = &scheme, .scheme_count = 1}, "b=1/600:599/600:599",
                  NULL, &sweep, &error));
    for (size_t i = 0; i < 599; i++) {
        ASSERT_CLOSE(variance_at(&sweep.points[i], 0), 600 / (double)(i + 1) - 1, 1e-12);
    }
    ck_assert_str_eq(sweep.points[6].solutions[0].exact.variance.rational, "593/7");
}
END_TEST

START_TEST(a_log_range_of_counts_is_made_whole)
{
    mis_sweep sweep;
    ASSERT_OK(run(widths, (mis_sweep_options){0}, "N=1:5:6:log", "s=1:2:3:log", &sweep, &error));
    ck_assert_uint_eq(sweep.axes[0].count, 5);
    ck_assert_uint_eq(sweep.points[6].solutions[0].proposal_count, 3);
    ASSERT_CLOSE(sweep.axes[1].values[1], sqrt(2), 1e-12);
}
END_TEST

START_TEST(a_bad_point_is_named_and_stops_no_other)
{
    mis_sweep sweep;
    ASSERT_OK(run(widths, (mis_sweep_options){0}, "s=-1,2", NULL, &sweep, &error));
    ASSERT_CONTAINS(sweep.points[0].error, "at s = -1: ");
    ck_assert(sweep.points[0].count == 0 && sweep.points[1].error == NULL);
    ASSERT_CLOSE(variance_at(&sweep.points[1], 0), 4 / sqrt(7) - 1, 1e-8);
}
END_TEST

START_TEST(ratios_tell_infinite_from_undefined)
{
    static const char *const comparisons[] = {"R1/R3", " r3 / r1 "};
    const mis_sweep_options options = {.comparisons = comparisons, .comparison_count = 2};
    mis_sweep sweep;
    ASSERT_OK(run("params: {s: 1}\ntarget: normal(0, 1)\n"
                  "proposals: ['normal(0, s)', 'normal(0, 2*s)']",
                  options, "s=0.3,0.5,2", NULL, &sweep, &error));
    mis_ratio ratios[3][2];
    for (size_t i = 0; i < 6; i++) {
        ratios[i / 2][i % 2] =
            mis_sweep_ratio(&sweep, &sweep.points[i / 2], 0, sweep.comparisons[i % 2]);
    }
    ck_assert(ratios[0][0].status == MIS_RATIO_BOTH_INFINITE);
    ck_assert(ratios[1][0].status == MIS_RATIO_INFINITE && ratios[1][0].order == 1);
    ck_assert(ratios[1][1].status == MIS_RATIO_FINITE && ratios[1][1].number.sign == 0);
    ck_assert(ratios[2][0].order == 1 && ratios[2][1].order == -1);
}
END_TEST

START_TEST(simulated_points_lie_on_the_curve)
{
    const mis_sweep_options options = {.simulate = true, .replicates = 20000, .seed = 1};
    mis_sweep sweep;
    ASSERT_OK(run(widths, options, "s=2", "N=2", &sweep, &error));
    const mis_sweep_point *point = &sweep.points[0];
    /* The terms are bounded, and the kurtosis is below 3, so 6% is over six standard errors. */
    for (size_t k = 0; k < MIS_BASIC_SCHEME_COUNT; k++) {
        ASSERT_CLOSE(mis_number_to_double(point->simulated[k].number), (4 / sqrt(7) - 1) / 2, 0.06);
    }
    const size_t printed = mis_sweep_find(&sweep, point, 0, MIS_N2_PRINTED);
    ck_assert(printed < point->count && point->simulated[printed].status == MIS_UNDECIDED);
}
END_TEST

static const struct {
    const char *first;
    const char *second;
    mis_status status;
    const char *words;
} bad_axes[] = {
    {"s", NULL, MIS_INVALID, "NAME=from:to:count"},
    {"s=1:2", NULL, MIS_INVALID, "a range is"},
    {"s=1:2:0.1", NULL, MIS_INVALID, "counts the points"},
    {"s=0:2:5:log", NULL, MIS_INVALID, "must be positive"},
    {"s=1,,2", NULL, MIS_INVALID, "missing"},
    {"s=1,inf", NULL, MIS_INVALID, "not a finite number"},
    {"s=1:2:1e9", NULL, MIS_LIMIT, "at most"},
    {"s=1:2:2000", "N=1:2000:2000", MIS_LIMIT, "4000000 points"},
    {"t=1,2", NULL, MIS_INVALID, "no parameter \"t\""},
    {"s=1", "s=2", MIS_INVALID, "twice"},
    {"N=0.5,1.5", NULL, MIS_INVALID, "at N = 0.5: "},
};

START_TEST(bad_axes_are_refused_with_their_cause)
{
    mis_sweep sweep;
    ASSERT_FAILS(run(widths, (mis_sweep_options){0}, bad_axes[_i].first, bad_axes[_i].second,
                     &sweep, &error),
                 bad_axes[_i].status, bad_axes[_i].words);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, clear_arena);
    tcase_add_test(tests, axes_hit_their_values_exactly);
    tcase_add_test(tests, a_grid_meets_its_closed_form);
    tcase_add_test(tests, steps_stay_fractions_across_many_tasks);
    tcase_add_test(tests, a_log_range_of_counts_is_made_whole);
    tcase_add_test(tests, a_bad_point_is_named_and_stops_no_other);
    tcase_add_test(tests, ratios_tell_infinite_from_undefined);
    tcase_add_test(tests, simulated_points_lie_on_the_curve);
    tcase_add_loop_test(tests, bad_axes_are_refused_with_their_cause, 0, MIS_COUNT(bad_axes));
}
