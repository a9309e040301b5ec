#include "support/study.h"
#include "support/suite.h"

#include "oracle/oracle.h"
#include "study/probe/search.h"

static mis_arena arena;
static mis_study *study; /* of the latest probe */

static void clear_arena(void)
{
    mis_arena_clear(&arena);
    mis_study_free(study);
    study = NULL;
}

/* The options are as in MIS_TEST_STUDY, and end at the first that is null. */
#define PROBE(claim, count, ...) probe(claim, count, (const char *const[]){__VA_ARGS__, NULL})

static void create(const char *claim, size_t count, const char *const *options)
{
    mis_study_free(study);
    study = mis_test_study("probe", NULL, options);
    ASSERT_OK(mis_study_set(study, "claim", claim, &error));
    ASSERT_OK(mis_study_set(study, "N", mis_arena_format(&arena, "%zu", count), &error));
    ASSERT_OK(mis_study_set(study, "threads", "1", &error));
}

static mis_probe_result probe(const char *claim, size_t count, const char *const *options)
{
    create(claim, count, options);
    ASSERT_OK(mis_study_run(study, &error));
    const mis_rows *rows = mis_study_rows(study);
    const mis_rows *witnesses = mis_study_table(study, "witnesses");
    ck_assert_uint_eq(mis_rows_length(rows), 1);
    ck_assert_uint_eq(mis_rows_get_count(rows, 0, "N"), count);
    ck_assert_ptr_nonnull(mis_rows_get_text(witnesses, 0, "text"));
    return (mis_probe_result){.refuted = mis_rows_is(rows, 0, "verdict", "refuted"),
                              .exact = mis_rows_is(rows, 0, "certificate", "exact"),
                              .unbounded = mis_rows_get_count(witnesses, 0, "unbounded") > 0,
                              .left.number = mis_rows_get_number(rows, 0, "lhs"),
                              .ratio = mis_rows_get_double(rows, 0, "ratio"),
                              .case_text = mis_rows_get_text(witnesses, 0, "text"),
                              .note = mis_rows_get_text(rows, 0, "reason")};
}

static mis_probe_result quickly(const char *claim, size_t proposal_count)
{
    return PROBE(claim, proposal_count, "effort=quick");
}

typedef struct {
    mis_case *source;
    mis_problem *problem;
} witness;

/* Reads a witness back, and checks that its one expectation holds. */
static witness replay(const mis_probe_result *result)
{
    witness read = {0};
    mis_oracle *oracle = NULL;
    mis_claim_outcome outcome;
    const char *text = result->case_text;
    ck_assert_msg(result->refuted, "not refuted:\n%s", text);
    ASSERT_OK(mis_case_parse(text, strlen(text), "witness", &read.source, &error));
    ASSERT_OK(mis_case_bind(read.source, NULL, 0, &read.problem, &error));
    ck_assert_uint_eq(read.problem->proposal_count,
                      mis_rows_get_count(mis_study_rows(study), 0, "N"));
    ck_assert_uint_eq(read.problem->claim_count, 1);
    ASSERT_OK(mis_oracle_create(read.problem, 0, MIS_ESTIMATOR_I, &oracle, &error));
    ASSERT_OK(mis_oracle_decide(oracle, read.problem->claims[0], &outcome, &error));
    ck_assert_msg(outcome.holds == MIS_YES && outcome.exact == result->exact, "%s", text);
    mis_oracle_free(oracle);
    return read;
}

static void discard(witness read)
{
    mis_problem_free(read.problem);
    mis_case_free(read.source);
}

/* The bounds on the ratio are those of an independent search on two cells, or follow from the
 * claim. */
static const struct {
    const char *claim;
    size_t proposal_count;
    const char *partition;
    double low;
    double high;
} false_claims[] = {
    {"R2 >= R3", 3, NULL, 0.81, 0.82},
    {"R2 >= R3", 4, NULL, 0.37, 0.38},
    {"R3 >= R2", 2, NULL, 1e-9, 1e-2},
    {"R2 <= R3", 2, NULL, 1e2, 1e9},
    {"R2 >= N3", 6, NULL, 0.96, 0.965},
    {"R2 >= N3", 10, NULL, 0.70, 0.71},
    {"R2 >= N3", 20, NULL, 0.65, 0.67},
    {"R2/N3 >= 1", 6, NULL, 0.96, 0.965},
    {"pDM >= N3", 4, "partition=1,2/3,4", 0, 0.3},
    {"R2 == N2", 2, NULL, 0, 1 - 1e-3},
    {"near(R2, N2, 0.17)", 2, NULL, 0, 0.83},
    {"R2*N3 >= R3^2", 3, NULL, 0, 1},
    {"R2 - N3 >= 0", 6, NULL, -INFINITY, -INFINITY},
    {"min(R2, R3) >= N3", 6, NULL, 0.96, 0.97},
    {"R2 + 1 >= N3", 7, NULL, 0, 1},
    {"N2_fixed >= N3", 3, NULL, 0, 1},
    {"power >= N3", 2, NULL, 0, 1},
    {"R3 > N3", 3, NULL, 1, 1},
    {"R1 != N1", 1, NULL, 1, 1},
    {"R2 != 2", 2, NULL, 1, 1},
    {"R3 <= I^2/N", 2, NULL, 1, INFINITY},
    {"bias(N2_fixed) >= 0", 2, NULL, -INFINITY, -INFINITY},
};

START_TEST(false_claims_are_refuted_in_fractions)
{
    const mis_probe_result result =
        PROBE(false_claims[_i].claim, false_claims[_i].proposal_count, false_claims[_i].partition);
    discard(replay(&result));
    ck_assert(result.exact);
    ck_assert_msg(result.ratio >= false_claims[_i].low && result.ratio <= false_claims[_i].high,
                  "%s has the ratio %g", false_claims[_i].claim, result.ratio);
}
END_TEST

/* All of these are theorems, and all but the last are tight. */
static const struct {
    const char *claim;
    size_t proposal_count;
    double closest;
} true_claims[] = {
    {"R1 == N1", 3, 1},          {"R3 >= N3", 5, 1},
    {"N2 <= N1", 4, 1},          {"N2 >= R3", 4, 1},
    {"R1 >= R2", 6, 1},          {"R2 >= R3", 2, 1},
    {"R2 == (N1 + N3)/2", 2, 1}, {"near(N2, (N1 + R3)/2, 1e-12)", 2, 1},
    {"N1 >= pDM", 5, 1},         {"optimal <= N3", 3, 1},
    {"R2 == N3", 1, 1},          {"sqrt(R3) >= sqrt(N3)", 3, 1},
    {"N1*R3 >= N3^2", 3, 1},     {"R3 >= N3/2", 3, 2},
};

START_TEST(theorems_stand_with_their_closest_approach)
{
    const char *claim = true_claims[_i].claim;
    const mis_probe_result result = PROBE(claim, true_claims[_i].proposal_count, "effort=quick",
                                          strstr(claim, "pDM") != NULL ? "partition=2" : NULL);
    ck_assert_msg(!result.refuted, "%s", result.case_text);
    ASSERT_CLOSE(result.ratio, true_claims[_i].closest, 1e-6);
    const size_t starts = mis_rows_get_count(mis_study_rows(study), 0, "starts");
    ck_assert(starts > 0 && mis_rows_get_count(mis_study_rows(study), 0, "evaluations") > starts);
}
END_TEST

/* R1 is at most 1/(N floor) times I^2, so this takes a floor below the default. */
START_TEST(the_default_floor_gives_way_and_a_given_one_does_not)
{
    const char *claim = "R1 <= 1e7*I^2";
    ck_assert(PROBE(claim, 2, "nonnegative", "effort=quick").refuted);
    const mis_probe_result result = PROBE(claim, 2, "nonnegative", "effort=quick", "floor=1e-6");
    ck_assert(!result.refuted);
    ASSERT_CLOSE(result.ratio, 0.05, 1e-3);
}
END_TEST

START_TEST(a_ratio_without_bound_is_called_so)
{
    ASSERT_CONTAINS(quickly("N3 >= R1", 2).note, "no bound");

    /* This one is below 1/1000, with heights at the floor, but it has settled. */
    const mis_probe_result settled = quickly("R2 >= R3", 9);
    ck_assert(!settled.unbounded && settled.ratio < 1e-3);
}
END_TEST

START_TEST(an_irrational_side_is_certified_numerically)
{
    const mis_probe_result result = quickly("R2 >= sqrt(2)*R3", 2);
    discard(replay(&result));
    ck_assert(!result.exact);
}
END_TEST

/* For N = 2, N2 = (N1 + R3)/2. Equal proposals make each quotient 0/0. */
START_TEST(a_point_without_a_value_is_no_witness)
{
    ck_assert(!quickly("(N1 - N2)/(N1 - R3) == 1/2", 2).refuted);
    ck_assert(!quickly("(N1 - N2)/(N1 - R3) > 1/4", 2).refuted);
    ck_assert(!quickly("R3/N3 >= 1", 2).refuted);
    const mis_probe_result result = quickly("(N1 - N2)/(N1 - R3) == 1/3", 2);
    discard(replay(&result));
    ASSERT_CLOSE(mis_number_to_double(result.left.number), 0.5, 1e-14);
}
END_TEST

START_TEST(equality_is_never_certified_numerically)
{
    ck_assert(!PROBE("R1 != N1", 2, "family=normal", "effort=quick").refuted);
}
END_TEST

START_TEST(smooth_families_give_numerical_certificates)
{
    const char *family = _i == 0 ? "normal" : "student_t";
    const mis_probe_result result =
        PROBE("R2 >= R3", 6, mis_arena_format(&arena, "family=%s", family), "effort=quick");
    discard(replay(&result));
    ck_assert(!result.exact && result.ratio < 1);
    ASSERT_CONTAINS(result.case_text, family);
}
END_TEST

static mis_steps steps_of(const mis_density *density)
{
    mis_steps steps;
    ck_assert(mis_density_steps(density, &arena, &steps));
    return steps;
}

START_TEST(a_witness_obeys_every_option)
{
    const size_t cells = 2 + (size_t)_i;
    const mis_probe_result result = PROBE(_i % 2 == 0 ? "R2 >= R3" : "R2^2 >= R3^2", 5,
                                          mis_arena_format(&arena, "cells=%zu", cells),
                                          "floor=0.03", "nonnegative", "distinct", "effort=quick");
    const witness read = replay(&result);
    const mis_steps u = steps_of(read.problem->g[0].function);
    for (size_t j = 0; j <= u.edge_count; j++) {
        ck_assert_int_ge(mpq_sgn(&u.heights[j]), 0);
    }
    for (size_t k = 0; k < read.problem->proposal_count; k++) {
        const mis_density *q = read.problem->proposals[k];
        const mis_steps steps = steps_of(q);
        ck_assert(mis_density_support(q, 0).upper == (double)cells);
        for (size_t j = 1; j < steps.edge_count; j++) {
            ck_assert_msg(mpq_cmp_ui(&steps.heights[j], 3, 100) >= 0, "%s", result.case_text);
        }
        for (size_t earlier = 0; earlier < k; earlier++) {
            ck_assert_msg(q->key != read.problem->proposals[earlier]->key, "%s", result.case_text);
        }
    }
    discard(read);
}
END_TEST

static const struct {
    const char *claim;
    const char *options[3];
    mis_status status;
    const char *words;
} bad_requests[] = {
    {"R4 >= R3", {NULL}, MIS_INVALID, "R4"},
    {"r2 >= R3", {NULL}, MIS_INVALID, "write R2"},
    {"hDM >= N3", {NULL}, MIS_UNSUPPORTED, "hDM"},
    {"pDM >= N3", {NULL}, MIS_INVALID, "needs a partition"},
    {"pDM >= N3", {"partition=1,2/3"}, MIS_INVALID, "of 3 proposals, but N is 4"},
    {"pDM >= N3", {"partition=1,2/2,3"}, MIS_INVALID, "proposal 2 twice"},
    {"pDM >= N3", {"partition=1,2/4,5"}, MIS_INVALID, "leaves out proposal 3"},
    {"pDM >= N3", {"partition=1,2//3,4"}, MIS_INVALID, "such as 1,2/3,4"},
    {"pDM >= N3", {"partition=5"}, MIS_INVALID, "5 subsets"},
    {"R2 >= R3", {"cells=1"}, MIS_INVALID, "from 2 to 32 cells"},
    {"R2 >= R3", {"cells=4", "floor=0.25"}, MIS_INVALID, "below 1/4"},
    {"R2 >= R3", {"floor=-1"}, MIS_INVALID, "at least"},
    {"R2 >= R3", {"family=normal", "floor=0.1"}, MIS_INVALID, "step densities"},
    {"R2 >= R3", {"family=student"}, MIS_INVALID, "student_t"},
};

START_TEST(bad_requests_are_refused_with_their_cause)
{
    create(bad_requests[_i].claim, 4, bad_requests[_i].options);
    ASSERT_FAILS(mis_study_run(study, &error), bad_requests[_i].status, bad_requests[_i].words);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, clear_arena);
    tcase_add_loop_test(tests, false_claims_are_refuted_in_fractions, 0, MIS_COUNT(false_claims));
    tcase_add_loop_test(tests, theorems_stand_with_their_closest_approach, 0,
                        MIS_COUNT(true_claims));
    tcase_add_test(tests, the_default_floor_gives_way_and_a_given_one_does_not);
    tcase_add_test(tests, a_ratio_without_bound_is_called_so);
    tcase_add_test(tests, an_irrational_side_is_certified_numerically);
    tcase_add_test(tests, a_point_without_a_value_is_no_witness);
    tcase_add_test(tests, equality_is_never_certified_numerically);
    tcase_add_loop_test(tests, smooth_families_give_numerical_certificates, 0, 2);
    tcase_add_loop_test(tests, a_witness_obeys_every_option, 0, 4);
    tcase_add_loop_test(tests, bad_requests_are_refused_with_their_cause, 0,
                        MIS_COUNT(bad_requests));
}
