/* A case's own schemes as a user meets them: refusals, the commands, and planted faults. */
#include "support/problem.h"
#include "support/study.h"
#include "support/suite.h"
#include "support/verdicts.h"

#define SCHEMES  MIS_TEST_CASE("schemes/own-schemes")
#define RESTATED MIS_TEST_SOURCE "/docs/examples/restated-schemes.yaml"

/* The schemes start on line 5. */
static const char HEAD[] = "params: {mu: 1}\ndefine: {d: x^2}\ntarget: normal(0, 1)\n"
                           "proposals: [normal(-mu, 2), {density: normal(mu, 2), samples: 2}]\n";

static const struct {
    const char *text;
    const char *words;
} REFUSALS[] = {
    {"schemes: {a: {weighting: q - 0.1}}", "5:26: the weighting of a is negative"},
    {"schemes: {a: {weighting: log(x)*q}}",
     "5:26: the weighting of a is negative, infinite or und"},
    {"schemes: {a: {denominator: q*(x > 0)}}", "5:28: the denominator of a is negative, zero"},
    {"schemes: {a: {shares: [1, 2, 3]}}", "5:23: 'shares' has 3 numbers, but the case has 2"},
    {"schemes: {a: {with: {b: [1]}}}", "5:25: 'b' has 1 number, but the case has 2 techniques"},
    {"schemes: {a: {select: random, shares: [1, -1]}}", "5:43: 'shares' is -1 for technique 2"},
    {"schemes: {a: {select: random, shares: 0}}", "5:39: the shares are all zero"},
    {"schemes: {a: {select: subset, draws: 4}}", "5:38: draws is 4, but a subset"},
    {"schemes: {a: {select: subset, shares: [1, 1]}}", "5:39: select: subset picks"},
    {"schemes: {a: {shares: [1, 1]}}", "5:23: select: each would draw 1.5 samples"},
    {"schemes: {a: {select: random, draws: 0}}", "5:38: draws must be a whole number"},
    {"schemes: {a: {select: best}}", "5:23: select must be each, random, subset or systematic"},
    {"schemes: {a: {counts: all}}", "5:23: counts must be expected or drawn"},
    {"schemes: {a: {weighting: q, denominator: q}}", "5:42: a scheme has a weighting or a"},
    {"schemes: {a: {weighting: mixture}}", "5:26: a weighting is a formula in q, n, top"},
    {"schemes: {a: {denominator: n*q}}", "5:28: a denominator is a formula in q, mixture"},
    {"schemes: {a: {weighting: q*nu}}", "5:28: unknown name 'nu'"},
    {"schemes: {a: {weighting: q*x2}}", "5:28: mismatched dimensions"},
    {"schemes: {a: {weighting: floor(n/2)}}", "5:26: in a weighting, floor"},
    {"schemes: {a: {weights: q}}", "5:15: unknown key 'weights'; did you mean 'weighting'?"},
    {"schemes: {r2: {}}", "5:11: the name 'r2' is already taken by the built-in scheme R2"},
    {"schemes: {cutoff: {}}", "5:11: the name 'cutoff' is already taken"},
    {"schemes: {a: {}, A: {}}", "5:18: the name 'A' is already taken by the scheme a"},
    {"schemes: {mu: {}}", "5:11: the name 'mu' is already taken by a parameter"},
    {"schemes: {d: {}}", "5:11: the name 'd' is already taken under 'define'"},
    {"schemes: {a: {with: {q: [1, 2]}}}", "5:22: the name 'q' is already taken"},
    {"cutoff_fraction: 2", "5:18: cutoff_fraction must be from 0 to 1"},
    {"costs: {target: -1}", "5:17: a cost must be finite and not negative"},
    {"expect: [cost(I) > 0]", "5:10: unknown scheme 'I'"}};

static mis_status read_and_bind(const char *text, mis_error *error)
{
    mis_case *source = NULL;
    mis_problem *problem = NULL;
    mis_status status = mis_case_parse(text, strlen(text), "case", &source, error);
    status = status == MIS_OK ? mis_case_bind(source, NULL, 0, &problem, error) : status;
    mis_problem_free(problem);
    mis_case_free(source);
    return status;
}

START_TEST(a_bad_scheme_is_refused_with_its_place)
{
    mis_arena arena = {0};
    mis_error error = {0};
    ck_assert(read_and_bind(mis_arena_format(&arena, "%s%s", HEAD, REFUSALS[_i].text), &error) !=
              MIS_OK);
    ASSERT_CONTAINS(error.message, REFUSALS[_i].words);
    mis_arena_clear(&arena);
}
END_TEST

/* A formula in top cannot be tried when the case is read. */
START_TEST(the_engine_and_the_oracle_refuse_a_negative_weight)
{
    mis_arena arena = {0};
    const char *text = mis_arena_format(&arena, "%sschemes: {a: {weighting: n*q - top/2}}", HEAD);
    mis_study *study = MIS_TEST_STUDY(_i == 0 ? "run" : "verify", text, "scheme=a", "effort=quick");
    mis_error error = {0};
    const mis_status status = mis_study_run(study, &error);
    ASSERT_CONTAINS(status != MIS_OK
                        ? error.message
                        : mis_rows_get_text(mis_study_table(study, "cases"), 0, "error"),
                    "test:5:26: the weighting of a is negative");
    mis_study_free(study);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(older_cases_keep_their_parameters_and_their_keys)
{
    static const char text[] = "params: {top: 2, cost: 3, cutoff: 4, q: 5, n: 2}\n"
                               "target: normal(0, 1)\nproposals: [normal(0, top), normal(1, n)]\n";
    const mis_problem *plain = mis_test_problem("%s", text);
    const mis_problem *added =
        mis_test_problem("%sschemes: {a: {}}\ncosts: {target: cost}\ncutoff_fraction: 1", text);
    ck_assert_uint_eq(plain->key, added->key);
    mis_arena arena = {0};
    mis_study *study = MIS_TEST_STUDY(
        "verify",
        mis_arena_format(&arena, "%scutoff_fraction: 1\nschemes: {a: {weighting: n*q >= top}}\n%s",
                         text, "expect: [cutoff == 4, maximum == a, cost(a) == 2*cost]"),
        "scheme=cutoff", "effort=quick");
    mis_test_run_study(study, MIS_EXIT_DONE);
    mis_study_free(study);
    mis_arena_clear(&arena);
}
END_TEST

/* The engine itself, run on a case whose scheme differs from the one that the oracle solves. Which
 * of the two is at fault is all one to the checks. */
typedef struct {
    mis_replicate_source base;
    const mis_problem *problem;
} other_source;

static mis_status create_other(const mis_replicate_source *source, const mis_problem *problem,
                               const mis_engine_options *options, mis_engine **engine,
                               mis_error *error)
{
    (void)problem;
    return mis_engine_create(((const other_source *)source)->problem, options, engine, error);
}

static const struct {
    const char *name;
    const char *right;
    const char *wrong;
} FAULTS[] = {
    {"root", "weighting: sqrt(n*q)", "weighting: n*q"},
    {"tilted", "weighting: a*q, with: {a: [5, 4, 1]}", "weighting: a*q, with: {a: [1, 4, 5]}"},
    {"one_sample", "select: random, draws: 1, shares: [37, 43, 20], weighting: (n*q)^2",
     "select: random, draws: 1, weighting: (n*q)^2"},
    {"two_of_four", "select: subset, draws: 2, counts: drawn", "select: subset, draws: 2"},
    {"comb", "select: systematic, draws: 3, shares: [5, 3, 2]",
     "select: random, draws: 3, shares: [5, 3, 2]"},
    {"my_R2", "select: random, denominator: drawn_mixture",
     "select: random, denominator: (drawn_mixture + mixture)/2"}};

START_TEST(a_planted_fault_is_caught_and_its_absence_passes)
{
    const size_t k = (size_t)_i / 2;
    const bool planted = _i % 2 == 1;
    const other_source source = {
        {create_other, mis_engine_draw, mis_engine_free},
        mis_test_problem("target: normal(-1, 0.5) + normal(1.5, 0.8)\ng: x + 2\nproposals:\n"
                         "- {density: student_t(5, -1, 0.7), samples: 2}\n- normal(1, 1.2)\n"
                         "- cauchy(0, 2)\nschemes: {%s: {%s}}",
                         FAULTS[k].name, planted ? FAULTS[k].wrong : FAULTS[k].right)};
    mis_arena arena = {0};
    mis_verification *result =
        MIS_TEST_VERIFY(&source.base, SCHEMES,
                        mis_arena_format(&arena, "scheme=%s", FAULTS[k].name), "effort=quick");
    ck_assert((mis_test_overall(result, 0) == MIS_VERDICT_FAIL) == planted);
    mis_test_verification_free(result);
    mis_arena_clear(&arena);
}
END_TEST

START_TEST(a_probe_takes_the_schemes_of_a_file)
{
    const char *schemes = "schemes=" RESTATED;
    mis_study *study = MIS_TEST_STUDY("probe", NULL, "claim=mine >= N3", _i == 0 ? "N=6" : "N=3",
                                      schemes, "effort=quick", "threads=1");
    const mis_rows *rows = mis_test_run_study(study, _i == 0 ? MIS_EXIT_FAILED : MIS_EXIT_DONE);
    ck_assert(mis_rows_is(rows, 0, "verdict", "refuted") == (_i == 0));
    ck_assert(_i != 0 || mis_rows_is(rows, 0, "certificate", "exact"));
    mis_study_free(study);
}
END_TEST

/* For two distinct proposals R2 evaluates 3/2 of them on average, so it costs 5 where R3 costs 6.
 */
START_TEST(a_sweep_compares_at_equal_cost)
{
    mis_study *study = MIS_TEST_STUDY("sweep",
                                      "params: {mu: 1}\ntarget: normal(0, 1)\n"
                                      "proposals: [normal(-mu, 2), normal(mu, 2)]",
                                      "vary=mu=1,2", "compare=mse(mine)*cost(mine)/(R2*cost(R3))",
                                      "schemes=" RESTATED);
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    ck_assert_uint_eq(mis_rows_length(rows), 2);
    ASSERT_CLOSE(mis_rows_get_double(rows, 1, "ratio"), 5.0 / 6, 1e-10);
    mis_study_free(study);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_loop_test(tests, a_bad_scheme_is_refused_with_its_place, 0, MIS_COUNT(REFUSALS));
    tcase_add_loop_test(tests, the_engine_and_the_oracle_refuse_a_negative_weight, 0, 2);
    tcase_add_test(tests, older_cases_keep_their_parameters_and_their_keys);
    tcase_add_loop_test(tests, a_planted_fault_is_caught_and_its_absence_passes, 0,
                        2 * MIS_COUNT(FAULTS));
    tcase_add_loop_test(tests, a_probe_takes_the_schemes_of_a_file, 0, 2);
    tcase_add_test(tests, a_sweep_compares_at_equal_cost);
}
