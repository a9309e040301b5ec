/* Every public function refuses a null that it cannot use, and a number that names nothing. */
#include <mislab/mislab.h>

#include "support/shell.h"
#include "support/study.h"
#include "support/suite.h"

/* With a message, and also when there is nowhere to put one. */
#define REFUSES(function, ...)                                                                     \
    do {                                                                                           \
        ASSERT_FAILS(function(__VA_ARGS__, &error), MIS_INVALID, " ");                             \
        ck_assert_int_eq(function(__VA_ARGS__, NULL), MIS_INVALID);                                \
    } while (0)

static const char text[] = "params: {s: 2}\ntarget: normal(0, 1)\nproposals: ['normal(0, s)']\n";

/* Past the end, the count of the released schemes, and before the start. */
static const int32_t no_schemes[] = {9999, MIS_SCHEME_COUNT, -1};
static const int32_t no_estimators[] = {9, 3, -1};

static mis_case *source;
static mis_problem *problem;

static void open_case(void)
{
    ASSERT_OK(mis_case_parse(text, strlen(text), NULL, &source, &error));
    ASSERT_OK(mis_case_bind(source, NULL, 0, &problem, &error));
}

static void close_case(void)
{
    mis_problem_free(problem);
    mis_case_free(source);
}

START_TEST(cases_and_names)
{
    mis_case *made = source;
    mis_problem *bound = problem;
    mis_scheme scheme;
    mis_estimator estimator;
    REFUSES(mis_case_read, NULL, &made);
    REFUSES(mis_case_read, "case.yaml", NULL);
    REFUSES(mis_case_parse, NULL, 10, "label", &made);
    REFUSES(mis_case_parse, NULL, 0, "label", &made);
    REFUSES(mis_case_parse, text, strlen(text), "label", NULL);
    REFUSES(mis_case_bind, NULL, NULL, 0, &bound);
    REFUSES(mis_case_bind, source, NULL, 1, &bound);
    REFUSES(mis_case_bind, source, &(mis_setting){.name = "s"}, 1, &bound);
    REFUSES(mis_case_bind, source, &(mis_setting){.value = "1"}, 1, &bound);
    REFUSES(mis_case_bind, source, NULL, 0, NULL);
    ck_assert(made == NULL && bound == NULL);
    REFUSES(mis_scheme_parse, NULL, &scheme);
    REFUSES(mis_scheme_parse, "R1", NULL);
    REFUSES(mis_problem_find_scheme, NULL, "R1", &scheme);
    REFUSES(mis_problem_find_scheme, problem, NULL, &scheme);
    REFUSES(mis_problem_find_scheme, problem, "R1", NULL);
    ck_assert_str_eq(mis_problem_scheme_name(NULL, (mis_scheme)no_schemes[_i]), "?");
    ck_assert_str_eq(mis_problem_scheme_name(problem, (mis_scheme)no_schemes[_i]), "?");
    REFUSES(mis_estimator_parse, NULL, &estimator);
    REFUSES(mis_estimator_parse, "I", NULL);
    ck_assert_str_eq(mis_scheme_name((mis_scheme)no_schemes[_i]), "?");
    ck_assert_str_eq(mis_estimator_name((mis_estimator)no_estimators[_i]), "?");
    ck_assert_str_eq(mis_verdict_name((mis_verdict)no_schemes[_i]), "unknown");
    ck_assert_ptr_null(mis_basis_name((mis_basis)no_schemes[_i]));
    ck_assert_int_eq(mis_value_basis(NULL), MIS_BASIS_NONE);
}
END_TEST

static double log_normal(const double *x, void *context)
{
    (void)context;
    return -x[0] * x[0] / 2;
}

START_TEST(problems_made_in_code)
{
    const mis_function sound = {.formula = "normal(0, 1)"};
    const mis_function *const unsound[] = {
        &(mis_function){0},
        &(mis_function){.log_density = log_normal, .breakpoint_count = 1},
        &(mis_function){.log_density = log_normal,
                        .left = {(mis_tail_kind)no_estimators[_i], 2, 0.5}},
        &(mis_function){.log_density = log_normal,
                        .right = {(mis_tail_kind)no_estimators[_i], 2, 0.5}},
        &(mis_function){.log_density = log_normal,
                        .breakpoints = &(mis_breakpoint){.axis = 1},
                        .breakpoint_count = 1},
        NULL,
    };
    mis_problem *made = NULL;
    mis_problem_options options = {.target = &sound, .proposal_count = 1};
    REFUSES(mis_problem_create, NULL, &made);
    REFUSES(mis_problem_create, &options, &made);
    options.proposals = &sound;
    REFUSES(mis_problem_create, &options, NULL);
    for (size_t k = 0; unsound[k] != NULL; k++) {
        options.target = unsound[k];
        REFUSES(mis_problem_create, &options, &made);
    }
    ck_assert(isnan(mis_stream_uniform(NULL)) && isnan(mis_stream_normal(NULL)));
}
END_TEST

START_TEST(the_oracle)
{
    const mis_scheme none = (mis_scheme)no_schemes[_i];
    mis_oracle *oracle = NULL;
    mis_value value;
    mis_exact exact;
    REFUSES(mis_oracle_create, NULL, 0, MIS_ESTIMATOR_I, &oracle);
    REFUSES(mis_oracle_create, problem, 1, MIS_ESTIMATOR_I, &oracle);
    REFUSES(mis_oracle_create, problem, 0, (mis_estimator)no_estimators[_i], &oracle);
    REFUSES(mis_oracle_create, problem, 0, MIS_ESTIMATOR_I, NULL);
    ASSERT_OK(mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
    REFUSES(mis_oracle_integral, NULL, &value);
    REFUSES(mis_oracle_integral, oracle, NULL);
    REFUSES(mis_oracle_normaliser, NULL, &value);
    REFUSES(mis_oracle_normaliser, oracle, NULL);
    REFUSES(mis_oracle_solve, NULL, MIS_R1, &exact);
    REFUSES(mis_oracle_solve, oracle, none, &exact);
    REFUSES(mis_oracle_solve, oracle, MIS_R1, NULL);
    REFUSES(mis_oracle_kurtosis, NULL, MIS_R1, &value);
    REFUSES(mis_oracle_kurtosis, oracle, none, &value);
    REFUSES(mis_oracle_kurtosis, oracle, MIS_R1, NULL);
    ASSERT_OK(mis_oracle_solve(oracle, MIS_R1, &exact, &error));
    ASSERT_CLOSE(mis_number_to_double(exact.variance.number), 4 / sqrt(7) - 1, 1e-8);
    mis_oracle_free(oracle);
}
END_TEST

START_TEST(the_engine_and_verification)
{
    const mis_scheme none = (mis_scheme)no_schemes[_i];
    mis_simulation simulation;
    mis_verdicts *verdicts = NULL;
    REFUSES(mis_simulate, NULL, &(mis_simulation_options){0}, &simulation);
    REFUSES(mis_simulate, problem, NULL, &simulation);
    REFUSES(mis_simulate, problem, &(mis_simulation_options){0}, NULL);
    REFUSES(mis_simulate, problem, &(mis_simulation_options){.scheme = none}, &simulation);
    REFUSES(mis_simulate, problem,
            &(mis_simulation_options){.estimator = (mis_estimator)no_estimators[_i]}, &simulation);
    REFUSES(mis_problem_verify, NULL, &(mis_problem_verify_options){0}, &verdicts);
    REFUSES(mis_problem_verify, problem, NULL, &verdicts);
    REFUSES(mis_problem_verify, problem, &(mis_problem_verify_options){0}, NULL);
    REFUSES(mis_problem_verify, problem, &(mis_problem_verify_options){.scheme_count = 1},
            &verdicts);
    const mis_problem_verify_options options = {.schemes = &none, .scheme_count = 1};
    REFUSES(mis_problem_verify, problem, &options, &verdicts);
    ck_assert(mis_verdicts_count(NULL) == 0 && mis_verdicts_at(NULL, 0) == NULL);
    ck_assert_int_eq(mis_verdicts_overall(NULL), MIS_VERDICT_UNDECIDED);
}
END_TEST

START_TEST(the_checker)
{
    const mis_checker_options options = {.input = MIS_INPUT_SAMPLES};
    mis_checker *checker = NULL;
    mis_verdicts *verdicts = NULL;
    REFUSES(mis_checker_create, NULL, &options, &checker);
    REFUSES(mis_checker_create, problem, NULL, &checker);
    REFUSES(mis_checker_create, problem, &options, NULL);
    REFUSES(mis_checker_create, problem,
            &(mis_checker_options){.scheme = (mis_scheme)no_schemes[_i]}, &checker);
    REFUSES(mis_checker_create, problem,
            &(mis_checker_options){.estimator = (mis_estimator)no_estimators[_i]}, &checker);
    REFUSES(mis_checker_create, problem,
            &(mis_checker_options){.input = (mis_input)no_estimators[_i]}, &checker);
    REFUSES(mis_checker_add_estimate, NULL, 1);
    REFUSES(mis_checker_add_term, NULL, 1);
    REFUSES(mis_checker_add_sample, NULL, 0, &(double){0}, 1);
    REFUSES(mis_checker_end_replicate, NULL);
    REFUSES(mis_checker_plan, NULL, &verdicts);
    REFUSES(mis_checker_judge, NULL, &verdicts);
    ck_assert_int_eq(mis_checker_unit(NULL).sign, 0);
    ASSERT_OK(mis_checker_create(problem, &options, &checker, &error));
    REFUSES(mis_checker_plan, checker, NULL);
    REFUSES(mis_checker_judge, checker, NULL);
    REFUSES(mis_checker_add_sample, checker, 0, NULL, 1);
    ASSERT_FAILS(mis_checker_judge(checker, &verdicts, &error), MIS_INVALID, "x != NULL");
    mis_checker_free(checker);
}
END_TEST

START_TEST(studies)
{
    mis_study *study = NULL;
    const char *table = NULL;
    const double x = 1;
    REFUSES(mis_study_create, NULL, &study);
    REFUSES(mis_study_create, "check", NULL);
    ASSERT_OK(mis_study_create("check", &study, &error));
    REFUSES(mis_study_set, NULL, "seed", "1");
    REFUSES(mis_study_set, study, NULL, "1");
    REFUSES(mis_study_set, study, "seed", NULL);
    REFUSES(mis_study_set, study, "estimator", "9");
    REFUSES(mis_study_set_case_text, NULL, text, NULL);
    REFUSES(mis_study_set_case_text, study, NULL, NULL);
    REFUSES(mis_study_set_case, NULL, source);
    REFUSES(mis_study_set_case, study, NULL);
    REFUSES(mis_study_set_problem, NULL, problem);
    REFUSES(mis_study_set_problem, study, NULL);
    REFUSES(mis_study_set_array, NULL, &x, 1, 1, NULL);
    REFUSES(mis_study_set_array, study, NULL, 1, 1, NULL);
    REFUSES(mis_study_set_array, study, &x, 0, 1, NULL);
    REFUSES(mis_study_set_array, study, &x, 1, 1, (const char *const[]){NULL});
    REFUSES(mis_study_on_progress, NULL, NULL, NULL);
    REFUSES(mis_study_on_rows, NULL, NULL, NULL);
    REFUSES(mis_study_run, NULL);
    REFUSES(mis_study_format, study, "csv", &table); /* it has not run */
    REFUSES(mis_study_report, study, "folder");
    ck_assert(mis_study_exit(NULL) == MIS_EXIT_ERROR && mis_study_exit(study) == MIS_EXIT_ERROR);
    ck_assert(mis_study_rows(NULL) == NULL && mis_study_rows(study) == NULL);
    ck_assert(mis_study_table(NULL, "messages") == NULL && mis_study_table(study, NULL) == NULL);
    ck_assert(mis_command_at(SIZE_MAX) == NULL && mis_command_option(NULL, SIZE_MAX) == NULL);
    mis_study_free(study);
}
END_TEST

START_TEST(results_and_rows)
{
    mis_study *study = MIS_TEST_STUDY("exact", text, "scheme=R1");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    const char *table = NULL;
    double x = 0;
    REFUSES(mis_study_format, NULL, "csv", &table);
    REFUSES(mis_study_format, study, NULL, &table);
    REFUSES(mis_study_format, study, "xml", &table);
    REFUSES(mis_study_format, study, "csv", NULL);
    REFUSES(mis_study_report, NULL, "folder");
    REFUSES(mis_study_report, study, NULL);
    REFUSES(mis_rows_get_doubles, NULL, "variance", &x);
    REFUSES(mis_rows_get_doubles, rows, NULL, &x);
    REFUSES(mis_rows_get_doubles, rows, "variance", NULL);
    ck_assert(mis_rows_length(NULL) == 0 && mis_rows_column(NULL, 0) == NULL);
    ck_assert_int_eq(mis_rows_get_kind(rows, 1, "variance"), MIS_CELL_MISSING);
    ck_assert(mis_rows_get_text(NULL, 0, "case") == NULL &&
              mis_rows_get_text(rows, 0, NULL) == NULL);
    ck_assert(isnan(mis_rows_get_double(NULL, 0, "variance")));
    ck_assert_int_eq(mis_rows_get_number(rows, 0, "case").sign, 0);
    mis_study_free(study);
}
END_TEST

START_TEST(null_is_released_and_cancelled_without_harm)
{
    mis_case_free(NULL);
    mis_problem_free(NULL);
    mis_oracle_free(NULL);
    mis_checker_free(NULL);
    mis_verdicts_free(NULL);
    mis_study_free(NULL);
    mis_study_cancel(NULL);
}
END_TEST

/* mis_version, mis_gsl_declare_handler_off, mis_number_from_double, mis_number_from_log and
 * mis_number_log take no pointer and no enumeration. */
START_TEST(this_file_names_every_public_function)
{
    const mis_test_result result =
        mis_test_shell("cd \"$SOURCE\"; for name in $(grep -h ^MIS_API lib/include/mislab/*.h |"
                       "  grep -o 'mis_[a-z_]*(' | tr -d '('); do"
                       "  grep -qw $name verify/tests/library/arguments.c || echo $name;"
                       "done; echo $name >&2");
    ASSERT_CONTAINS(result.err, "mis_");
    ck_assert_str_eq(result.out, "");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_checked_fixture(tests, open_case, close_case);
    tcase_add_loop_test(tests, cases_and_names, 0, 3);
    tcase_add_loop_test(tests, problems_made_in_code, 0, 3);
    tcase_add_loop_test(tests, the_oracle, 0, 3);
    tcase_add_loop_test(tests, the_engine_and_verification, 0, 3);
    tcase_add_loop_test(tests, the_checker, 0, 3);
    tcase_add_test(tests, studies);
    tcase_add_test(tests, results_and_rows);
    tcase_add_test(tests, null_is_released_and_cancelled_without_harm);
    tcase_add_test(tests, this_file_names_every_public_function);
}
