/* A checker fed by the planted engine, as a user's own tests would feed it. */
#include "support/planted.h"
#include "support/problem.h"
#include "support/suite.h"
#include "support/verdicts.h"

#include "judge/verdict.h"

#include <stdio.h>
#include <stdlib.h>

static const char two_modes[] = "target: 0.5*normal(-MU, 1) + 0.5*normal(MU, 1)\n"
                                "proposals: ['normal(-MU, 1)', 'normal(MU, 1)']\n";

typedef struct {
    double mu;
    const char *g;
    mis_scheme drawn;
    mis_fault fault;
    mis_scheme claimed;
    mis_input input;
    uint64_t replicates;
    int32_t digits;    /* 0 for all */
    size_t row_length; /* 0 for the case's */
} feeding;

static mis_verdicts *latest;

/* The checks last until the next are asked for. */
static mis_verdicts **next_verdicts(void)
{
    mis_verdicts_free(latest);
    latest = NULL;
    return &latest;
}

static const mis_problem *problem_of(const feeding *how)
{
    return mis_test_problem("%sparams: {MU: %g}\ng: %s", two_modes, how->mu, how->g);
}

static double printed(const feeding *how, double x)
{
    char text[40];
    snprintf(text, sizeof text, "%.*g", how->digits, x);
    return strtod(text, NULL);
}

static double rounded(const feeding *how, double x)
{
    return how->digits > 0 ? printed(how, x) : x;
}

static mis_status feed(mis_checker *checker, const feeding *how, const mis_draws *draws,
                       size_t *fed, mis_error *error)
{
    for (size_t r = 0; how->input == MIS_INPUT_ESTIMATES && r < draws->replicate_count; r++) {
        MIS_TRY(mis_checker_add_estimate(checker, rounded(how, draws->estimates[r]), error));
    }
    for (size_t n = 0; how->input != MIS_INPUT_ESTIMATES && n < draws->points.count; n++) {
        const double term = rounded(how, draws->terms[n]);
        MIS_TRY(how->input == MIS_INPUT_TERMS
                    ? mis_checker_add_term(checker, term, error)
                    : mis_checker_add_sample(checker, draws->proposal[n],
                                             &(double){rounded(how, draws->points.x[n])}, term,
                                             error));
        if (++*fed % (how->row_length > 0 ? how->row_length : draws->term_count) == 0) {
            MIS_TRY(mis_checker_end_replicate(checker, error));
        }
    }
    return MIS_OK;
}

static mis_checker *checker_for(const mis_problem *problem, const feeding *how)
{
    mis_checker *checker = NULL;
    const mis_checker_options options = {.scheme = how->claimed, .input = how->input};
    ASSERT_OK(mis_checker_create(problem, &options, &checker, &error));
    return checker;
}

static mis_checks check(feeding how)
{
    const mis_problem *problem = problem_of(&how);
    const mis_planted_source source = mis_test_planted(how.fault);
    const mis_number one = mis_number_from_double(1);
    const mis_engine_options options = {.scheme = how.drawn, .normaliser = one, .unit = one};
    mis_checker *checker = checker_for(problem, &how);
    mis_engine *stream = NULL;
    ASSERT_OK(source.base.create(&source.base, problem, &options, &stream, &error));
    const uint64_t size = mis_engine_batch_size(problem);
    size_t fed = 0;
    for (uint64_t done = 0; done < how.replicates; done += size) {
        mis_draws draws;
        const size_t count = how.replicates - done < size ? how.replicates - done : size;
        ASSERT_OK(source.base.draw(stream, done / size, count, &draws, &error));
        ASSERT_OK(feed(checker, &how, &draws, &fed, &error));
    }
    ASSERT_OK(mis_checker_judge(checker, next_verdicts(), &error));
    source.base.free(stream);
    mis_checker_free(checker);
    return latest->checks;
}

static const mis_check *named(const mis_checks *checks, const char *name)
{
    return mis_test_find_check(checks, name, MIS_SCHEME_COUNT);
}

START_TEST(correct_samples_pass_with_six_digits)
{
    const mis_scheme scheme = (mis_scheme)_i;
    const mis_checks checks =
        check((feeding){1, "x", scheme, MIS_FAULT_NONE, scheme, MIS_INPUT_SAMPLES, 80000, 6, 0});
    mis_test_assert_no_failure("samples", &checks);
    ck_assert_int_eq(named(&checks, "bounded-variance")->verdict, MIS_VERDICT_PASS);
    ck_assert_int_eq(named(&checks, "sampler")->verdict, MIS_VERDICT_PASS);
    ck_assert_int_eq(named(&checks, "terms")->verdict, MIS_VERDICT_PASS);
}
END_TEST

START_TEST(a_few_samples_expose_a_wrong_term_or_block)
{
    mis_checks checks = check(
        (feeding){1, "x", MIS_R2, MIS_FAULT_R2_OVER_ALL, MIS_R2, MIS_INPUT_SAMPLES, 20, 6, 0});
    ASSERT_CONTAINS(named(&checks, "terms")->reason, "its point gives");
    checks = check((feeding){1, "x", MIS_N3, MIS_FAULT_N3_WITH_REPLACEMENT, MIS_N3,
                             MIS_INPUT_SAMPLES, 20, 6, 0});
    ASSERT_CONTAINS(named(&checks, "terms")->reason, "each proposal once");
    ASSERT_CONTAINS(named(&checks, "terms")->reason, "these look like R3, not N3");
    ck_assert_int_eq(named(&checks, "terms")->verdict, MIS_VERDICT_FAIL);
}
END_TEST

START_TEST(failing_values_are_told_what_they_look_like)
{
    mis_checks checks =
        check((feeding){1, "x", MIS_R3, MIS_FAULT_NONE, MIS_N3, MIS_INPUT_ESTIMATES, 30000, 0, 0});
    ASSERT_CONTAINS(named(&checks, "variance")->reason, "these look like R3, not N3");
    checks = check(
        (feeding){3, "x", MIS_N2, MIS_FAULT_N2_UNSHUFFLED, MIS_N2, MIS_INPUT_TERMS, 100000, 0, 0});
    ASSERT_CONTAINS(named(&checks, "bounded-mean")->reason, "these look like N2_fixed, not N2");
    checks = check((feeding){1, "x", MIS_R3, MIS_FAULT_MIXTURE_NOT_AVERAGED, MIS_R3,
                             MIS_INPUT_ESTIMATES, 30000, 0, 0});
    ck_assert_int_eq(named(&checks, "variance")->verdict, MIS_VERDICT_FAIL);
    ck_assert_ptr_null(strstr(named(&checks, "variance")->reason, "look like"));
}
END_TEST

START_TEST(one_sample_terms_come_in_rows_of_any_length)
{
    static const size_t lengths[] = {1, 7, 60000};
    const mis_checks checks = check(
        (feeding){1, "x", MIS_R3, MIS_FAULT_NONE, MIS_R3, MIS_INPUT_TERMS, 30000, 0, lengths[_i]});
    mis_test_assert_no_failure("terms", &checks);
    ck_assert_int_eq(named(&checks, "variance")->verdict, MIS_VERDICT_PASS);
    ASSERT_CLOSE(mis_number_to_double(named(&checks, "variance")->expected.number), _i == 0 ? 2 : 1,
                 1e-9);
}
END_TEST

START_TEST(long_rows_do_not_hide_stratified_terms)
{
    const mis_checks checks =
        check((feeding){1, "x", MIS_N3, MIS_FAULT_NONE, MIS_R3, MIS_INPUT_TERMS, 30000, 0, 10});
    ck_assert_int_eq(named(&checks, "variance")->verdict, MIS_VERDICT_FAIL);
}
END_TEST

START_TEST(rounding_never_fails_correct_values)
{
    mis_checks checks = check((feeding){1, "x + 1000.3", MIS_N3, MIS_FAULT_NONE, MIS_N3,
                                        MIS_INPUT_ESTIMATES, 60000, 4, 0});
    mis_test_assert_no_failure("four digits", &checks);
    ASSERT_CONTAINS(named(&checks, "variance")->reason, "more digits");
    checks =
        check((feeding){1, "1/3", MIS_N3, MIS_FAULT_NONE, MIS_N3, MIS_INPUT_ESTIMATES, 100, 4, 0});
    ck_assert_int_eq(named(&checks, "variance")->verdict, MIS_VERDICT_PASS);
    checks = check((feeding){1, "1", MIS_N3, MIS_FAULT_MIXTURE_NOT_AVERAGED, MIS_N3,
                             MIS_INPUT_ESTIMATES, 100, 4, 0});
    ck_assert_int_eq(named(&checks, "mean")->verdict, MIS_VERDICT_FAIL);
}
END_TEST

START_TEST(samples_with_two_digits_do_not_fail)
{
    const mis_checks checks =
        check((feeding){1, "x^2", MIS_N3, MIS_FAULT_NONE, MIS_N3, MIS_INPUT_SAMPLES, 60000, 2, 0});
    mis_test_assert_no_failure("two digits", &checks);
}
END_TEST

START_TEST(the_plan_is_enough_and_not_twice_too_much)
{
    feeding how = {0.5, "x", MIS_R3, MIS_FAULT_NONE, MIS_R3, MIS_INPUT_ESTIMATES, 0, 0, 0};
    mis_checker *checker = checker_for(problem_of(&how), &how);
    ASSERT_OK(mis_checker_plan(checker, next_verdicts(), &error));
    mis_checker_free(checker);
    how.replicates = (uint64_t)named(&latest->checks, "variance")->replicates_needed;
    mis_checks checks = check(how);
    ck_assert_int_eq(named(&checks, "variance")->verdict, MIS_VERDICT_PASS);
    how.replicates /= 2;
    checks = check(how);
    ck_assert_int_eq(named(&checks, "variance")->verdict, MIS_VERDICT_UNDECIDED);
}
END_TEST

START_TEST(a_refusal_stands)
{
    static const char *const causes[] = {"NaN", "takes terms", "has 2 terms", "no replicate"};
    const feeding how = {.mu = 1, .g = "x", .claimed = MIS_N3, .input = MIS_INPUT_TERMS};
    mis_checker *checker = checker_for(problem_of(&how), &how);
    if (_i < 3) {
        ASSERT_OK(mis_checker_add_term(checker, 1, &error));
        ASSERT_FAILS(_i == 0   ? mis_checker_add_term(checker, NAN, &error)
                     : _i == 1 ? mis_checker_add_estimate(checker, 1, &error)
                               : mis_checker_end_replicate(checker, &error),
                     MIS_INVALID, causes[_i]);
        ASSERT_FAILS(mis_checker_add_term(checker, 1, &error), MIS_INVALID, causes[_i]);
    }
    ASSERT_FAILS(mis_checker_judge(checker, next_verdicts(), &error), MIS_INVALID, causes[_i]);
    mis_checker_free(checker);
}
END_TEST

static void release(void)
{
    next_verdicts();
}

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, release);
    tcase_add_loop_test(tests, correct_samples_pass_with_six_digits, 0, MIS_BASIC_SCHEME_COUNT);
    tcase_add_test(tests, a_few_samples_expose_a_wrong_term_or_block);
    tcase_add_test(tests, failing_values_are_told_what_they_look_like);
    tcase_add_loop_test(tests, one_sample_terms_come_in_rows_of_any_length, 0, 3);
    tcase_add_test(tests, long_rows_do_not_hide_stratified_terms);
    tcase_add_test(tests, rounding_never_fails_correct_values);
    tcase_add_test(tests, samples_with_two_digits_do_not_fail);
    tcase_add_test(tests, the_plan_is_enough_and_not_twice_too_much);
    tcase_add_loop_test(tests, a_refusal_stands, 0, 4);
}
