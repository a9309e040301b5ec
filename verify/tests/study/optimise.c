/* optimise against closed forms, and against an enumeration that is written here. */
#include "support/study.h"
#include "support/suite.h"

#include "study/rows.h"

#include <stdlib.h>

/* The variance is s^4/(2 s^2 - 1)^(3/2), which is infinite up to s^2 = 1/2 and least at s^2 = 2. */
static const char NORMAL[] =
    "{params: {m: 0, s: 1}, target: 'normal(0, 1)', g: x, proposals: ['normal(m, s)']}";

/* Two strata. With the shares a and b, one draw has the variance (1/3)/a + 3/b - 1. With n and m
 * samples, the variance is (1/12)/n + (9/12)/m. The third proposal draws nothing of use. */
static const char STRATA[] = "integrand: x*(x > 0)*(x < 1) - 3*(x - 1)*(x > 1)*(x < 2)\n"
                             "params: {w: 1.5}\n"
                             "proposals:\n"
                             "- {density: 'uniform(0, 1)', samples: 6}\n"
                             "- {density: 'uniform(1, 2)', samples: 2}\n"
                             "- uniform(5, 6)\n"
                             "schemes:\n"
                             "  one: {select: random, draws: 1}\n"
                             "  squared: {select: random, draws: 1, weighting: (n*q)^2}\n";

static const struct {
    const char *text;
    const char *options[4];
    double objective;
    const char *optimality;
    const char *field;
    const char *list;
    double number;
} known[] = {
    {NORMAL, {"minimise=N3", "over=s=0.1:5"}, 0.769800358919501, "found", "param_s", NULL, M_SQRT2},
    {NORMAL,
     {"maximize=1/R1", "over=s=1:4", "over=m=-1:2"},
     1.299038105676658,
     "found",
     "param_s",
     NULL,
     M_SQRT2},
    {NORMAL, {"minimise=N3", "over=blocks=1:5"}, 0.2, "proved", "param_blocks", NULL, 5},
    {STRATA, {"minimise=one", "over=shares"}, 13.0 / 3, "proved", "shares", "[0.25, 0.75, 0]", 0},
    {STRATA, {"minimise=9*R3", "over=shares"}, 13.0 / 3, "proved", "shares", "[0.25, 0.75, 0]", 0},
    {STRATA,
     {"minimise=squared", "over=shares"},
     13.0 / 3,
     "found",
     "shares",
     "[0.25, 0.75, 0]",
     0},
    {"{integrand: 'piecewise([0, 1, 2, 3], [1, 3, 4])', proposals: [{density: 'uniform(i - 1, i)', "
     "count: 3}]}",
     {"minimise=1 + R3", "over=shares"},
     1,
     "proved",
     "shares",
     "[0.125, 0.375, 0.5]",
     0},
    {STRATA, {"minimise=N3", "over=samples"}, 1.0 / 6, "proved", "samples", "[2, 6, 1]", 0},
    {STRATA,
     {"minimise=N3 + (w - 1.25)^2", "over=samples", "over=w=1:2"},
     1.0 / 6,
     "found",
     "samples",
     "[2, 6, 1]",
     0},
};

static void expect_list(const char *found, const char *expected)
{
    for (size_t k = 0; k < 3; k++) {
        char *ends[2] = {NULL};
        const double gap = strtod(found + 1, &ends[0]) - strtod(expected + 1, &ends[1]);
        ck_assert_double_eq_tol(gap, 0, 1e-5);
        found = ends[0];
        expected = ends[1];
    }
    ck_assert_str_eq(found, "]");
}

START_TEST(a_known_optimum_is_found)
{
    mis_study *study = mis_test_study("optimise", known[_i].text, known[_i].options);
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ASSERT_CLOSE(mis_rows_get_double(rows, 0, "objective"), known[_i].objective, 1e-8);
    ck_assert_str_eq(mis_rows_get_text(rows, 0, "optimality"), known[_i].optimality);
    if (known[_i].list != NULL) {
        expect_list(mis_rows_get_text(rows, 0, known[_i].field), known[_i].list);
    } else {
        ASSERT_CLOSE(mis_rows_get_double(rows, 0, known[_i].field), known[_i].number, 1e-5);
    }
    const double ratio = mis_rows_get_double(rows, 1, "objective") / known[_i].objective;
    ASSERT_CLOSE(mis_rows_get_double(rows, 0, "gain"), fmax(ratio, 1 / ratio), 1e-8);
    mis_study_free(study);
}
END_TEST

/* Seven proposals on two cells, in subsets of 3, 2 and 2, for an integrand with the masses 1 and 3.
 */
static const double FIRST_CELL[] = {0.05, 0.9, 0.3, 0.45, 0.2, 0.75, 0.6};

static double partial_mixture(const size_t *subset_of)
{
    double variance = 0;
    for (size_t k = 0; k < MIS_COUNT(FIRST_CELL); k++) {
        double sum = 0;
        double size = 0;
        for (size_t other = 0; other < MIS_COUNT(FIRST_CELL); other++) {
            sum += subset_of[other] == subset_of[k] ? FIRST_CELL[other] : 0;
            size += subset_of[other] == subset_of[k];
        }
        variance +=
            FIRST_CELL[k] * (1 - FIRST_CELL[k]) * pow(size / sum - 3 * size / (size - sum), 2);
    }
    return variance / 49;
}

/* The first goes by dynamic programming, and the others through every partition. */
START_TEST(the_partition_is_that_of_an_enumeration)
{
    static const char *const objectives[] = {"minimise=pDM", "minimise=abs(pDM)", "maximise=pDM"};
    double range[2] = {INFINITY, 0};
    for (size_t number = 0; number < 2187; number++) {
        size_t subset_of[MIS_COUNT(FIRST_CELL)];
        size_t sizes[3] = {0};
        for (size_t k = 0, rest = number; k < MIS_COUNT(FIRST_CELL); k++, rest /= 3) {
            sizes[subset_of[k] = rest % 3]++;
        }
        if (sizes[0] == 3 && sizes[1] == 2) {
            range[0] = fmin(range[0], partial_mixture(subset_of));
            range[1] = fmax(range[1], partial_mixture(subset_of));
        }
    }
    mis_arena arena = {0};
    const char *text = "integrand: piecewise([0, 1, 2], [1, 3])\npartition: 3\nproposals:\n";
    for (size_t k = 0; k < MIS_COUNT(FIRST_CELL); k++) {
        text = mis_arena_format(&arena, "%s- piecewise([0, 1, 2], [%g, 1 - %g])\n", text,
                                FIRST_CELL[k], FIRST_CELL[k]);
    }
    mis_study *study = MIS_TEST_STUDY("optimise", text, objectives[_i], "over=partition");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ASSERT_CLOSE(mis_rows_get_double(rows, 0, "objective"), range[_i == 2], 1e-12);
    ck_assert_str_eq(mis_rows_get_text(rows, 0, "optimality"), "proved");
    ck_assert_str_eq(mis_rows_get_text(rows, 1, "partition"), "random");
    size_t subset_of[MIS_COUNT(FIRST_CELL)] = {0};
    size_t subset = 0;
    for (const char *c = mis_rows_get_text(rows, 0, "partition"); *c != '\0'; c++) {
        subset += *c == ']';
        if (*c >= '1' && *c <= '7') {
            subset_of[*c - '1'] = subset;
        }
    }
    ASSERT_CLOSE(partial_mixture(subset_of), range[_i == 2], 1e-12);
    mis_study_free(study);
    mis_arena_clear(&arena);
}
END_TEST

/* Five strata whose standard deviations are as 1 to 5 take samples in those proportions. There are
 * 3.6e6 allotments, so this is a search. */
START_TEST(many_samples_are_searched)
{
    mis_study *study =
        MIS_TEST_STUDY("optimise",
                       "integrand: piecewise([1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5], [2, 0, 4, "
                       "0, 6, 0, 8, 0, 10])\n"
                       "proposals: [{density: 'uniform(i, i + 1)', count: 5, samples: 21}]",
                       "minimise=N3", "over=samples", "effort=quick");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_str_eq(mis_rows_get_text(rows, 0, "samples"), "[7, 14, 21, 28, 35]");
    ck_assert_str_eq(mis_rows_get_text(rows, 0, "rational"), "15/7");
    ck_assert_str_eq(mis_rows_get_text(rows, 0, "optimality"), "found");
    mis_study_free(study);
}
END_TEST

START_TEST(an_infinite_value_is_no_optimum)
{
    mis_study *study = MIS_TEST_STUDY("optimise", NORMAL, "minimise=N3", "over=s=0.1:0.7");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_UNDECIDED);
    ck_assert_int_eq(mis_rows_get_kind(rows, 0, "objective"), MIS_CELL_MISSING);
    ck_assert_int_eq(mis_rows_get_kind(rows, 0, "param_s"), MIS_CELL_MISSING);
    mis_study_free(study);
}
END_TEST

static const struct {
    const char *options[4];
    const char *words;
} refusals[] = {
    {{"over=s=1:2"}, "either --minimise or --maximise"},
    {{"minimise=N7", "over=s=1:2"}, "N7"},
    {{"minimise=N3", "over=t=1:2"}, "no parameter \"t\""},
    {{"minimise=N3", "over=s=2:1"}, "greater one"},
    {{"minimise=N3", "over=s=1:2", "over=s=1:3"}, "twice"},
    {{"minimise=N3", "over=share"}, "NAME=LOW:HIGH, shares"},
    {{"minimise=N3", "over=shares"}, "use --over samples"},
    {{"minimise=N3", "over=partition"}, "has none"},
    {{"minimise=N3", "over=s=-2:-1"}, "sd must be positive"},
};

START_TEST(bad_input_is_refused)
{
    mis_study *study = mis_test_study("optimise", NORMAL, refusals[_i].options);
    ASSERT_FAILS(mis_study_run(study, &error), MIS_INVALID, refusals[_i].words);
    mis_study_free(study);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_known_optimum_is_found, 0, MIS_COUNT(known));
    tcase_add_loop_test(tests, the_partition_is_that_of_an_enumeration, 0, 3);
    tcase_add_test(tests, many_samples_are_searched);
    tcase_add_test(tests, an_infinite_value_is_no_optimum);
    tcase_add_loop_test(tests, bad_input_is_refused, 0, MIS_COUNT(refusals));
}
