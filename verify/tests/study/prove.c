#include "support/study.h"
#include "support/suite.h"

#include "base/random.h"
#include "proof/theorems.h"
#include "study/prove/search.h"
#include "study/prove/semidefinite.h"
#include "study/prove/squares.h"
#include "study/rows.h"

#include <stdlib.h>

static mis_arena arena;
static mis_study *study;

static void clear_arena(void)
{
    mis_arena_clear(&arena);
    mis_study_free(study);
    study = NULL;
}

static const mis_rows *run(const char *command, const char *claim, size_t count)
{
    mis_study_free(study);
    study = MIS_TEST_STUDY(command, NULL, "threads=1", "effort=quick");
    ASSERT_OK(mis_study_set(study, "claim", claim, &error));
    ASSERT_OK(mis_study_set(study, "N", mis_arena_format(&arena, "%zu", count), &error));
    ASSERT_OK(mis_study_run(study, &error));
    return mis_study_rows(study);
}

static const struct {
    const char *claim;
    size_t count;
    mis_exit code;
    const char *words; /* of the reason */
} claims[] = {
    {"R2 >= R3", 2, MIS_EXIT_DONE, "two-proposals-order"},
    {"R2 >= 0.8*R3", 3, MIS_EXIT_DONE, "squares"},
    {"R2 - N3 >= 0.65*(R3 - N3)", 3, MIS_EXIT_DONE, "squares"},
    {"0.35*R3 <= R2", 4, MIS_EXIT_DONE, "squares"},
    {"R2 >= 0.33*R3", 4, MIS_EXIT_DONE, "squares"},
    {"R2 >= R3/100", 4, MIS_EXIT_DONE, "mislab-theorem-5"},
    {"1e40*R2 >= 1e40*N3", 3, MIS_EXIT_DONE, "squares"},
    {"R2 >= 0.5*R3 + 0.3*optimal", 3, MIS_EXIT_DONE, "optimal-weights, and a sum of squares"},
    {"N2_printed >= R2", 3, MIS_EXIT_DONE, "squares"},
    {"N2 >= R2", 1000, MIS_EXIT_DONE, "mislab-theorem-1"},
    {"3*N2 + 1 >= R2 + R3 + balance", 37, MIS_EXIT_DONE, "mislab-theorem-1"},
    {"R2 >= N3/e^2", 100, MIS_EXIT_DONE, "mislab-theorem-2"},
    {"N2 + R2 >= R2 + R2", 1000000, MIS_EXIT_DONE, "mislab-theorem-1"},
    {"R2 >= N3/e^2", 1000000, MIS_EXIT_DONE, "mislab-theorem-2"},
    {"R2 >= N3", 1001, MIS_EXIT_UNDECIDED, "only N = 5"},
    {"R1 + 9*N3 >= 6*R3", 50, MIS_EXIT_DONE, "mislab-theorem-4"},
    {"N1 >= pDM", 6, MIS_EXIT_DONE, "pdm-corollary-2"},
    {"N2 - R2 == (R3 - N3)/2", 2, MIS_EXIT_DONE, "note-equation-8"},
    {"N3 == R1", 1, MIS_EXIT_DONE, "one proposal"},
    {"R2 >= 0.8145*R3", 3, MIS_EXIT_FAILED, "fractions"},
    {"R1 + 9*N3 >= 6.1*R3", 2, MIS_EXIT_FAILED, "fractions"},
    {"R3 > N3", 2, MIS_EXIT_FAILED, "fractions"},
    {"R3 == N3", 2, MIS_EXIT_FAILED, "fractions"},
    {"R3 >= 1", 2, MIS_EXIT_FAILED, "fractions"},
    {"N2_fixed >= N3", 2, MIS_EXIT_FAILED, "fractions"},
    {"R3 + 1 > N3", 2, MIS_EXIT_UNDECIDED, "all infinite"},
    {"R2 >= N3/2", 6, MIS_EXIT_UNDECIDED, "only N = 5"},
    {"R2*N3 >= R3^2", 3, MIS_EXIT_UNDECIDED, "not linear"},
    {"R2/R3 >= 0.8", 3, MIS_EXIT_UNDECIDED, "not linear"},
    {"max(R2, R3) >= N3", 3, MIS_EXIT_UNDECIDED, "not linear"},
    {"R2 >= I^2", 3, MIS_EXIT_UNDECIDED, "uses I"},
    {"bias(R2) == 0", 3, MIS_EXIT_UNDECIDED, "uses bias"},
    {"hDM >= N3", 3, MIS_EXIT_UNDECIDED, "hDM"},
};

START_TEST(a_claim_gets_its_verdict)
{
    const mis_rows *rows = run("prove", claims[_i].claim, claims[_i].count);
    ASSERT_CONTAINS(mis_rows_get_text(rows, 0, "reason"), claims[_i].words);
    ck_assert_int_eq(mis_study_exit(study), claims[_i].code);
    const char *proof = mis_rows_get_text(mis_study_table(study, "proofs"), 0, "text");
    ck_assert((proof != NULL) == (claims[_i].code == MIS_EXIT_DONE));
    ck_assert(proof == NULL || strstr(proof, claims[_i].claim) != NULL);
}
END_TEST

/* The search's best squares, however bad, in a certificate with a true checksum. */
static const char *force(const char *claim, const double *coefficients, size_t n,
                         mis_random *random)
{
    mis_prove_squares *squares = MIS_NEW(&arena, mis_prove_squares, 1);
    const mis_prove_level level = {1 + mis_random_below(random, 2), true};
    mis_prove_point points[30];
    for (size_t k = 0; k < MIS_COUNT(points); k++) {
        mis_random_uniforms(random, n - 1, points[k].ratios);
    }
    mis_prove_expand(coefficients, n, 0, level.all, &squares->expansion);
    ASSERT_OK(mis_prove_squares_init(&arena, level, squares, &error));
    ASSERT_OK(mis_prove_squares_fit(squares, MIS_COUNT(points), points, &(double){0}, &error));
    mis_buffer text = {0};
    mis_buffer_format(&text, "mislab certificate 1\nclaim %s\nN %zu\nscale 1\n", claim, n);
    mis_prove_squares_write(squares, &text);
    mis_prove_seal(&text);
    return mis_arena_take(&arena, &text);
}

/* The coefficients sum to 0 or a little more, as otherwise most claims would be plain. Both
 * searches for a proof run whatever the probe says. MISLAB_PROVE_TRIALS makes the campaign longer.
 */
START_TEST(no_random_claim_is_both_proved_and_refuted)
{
    const char *asked = getenv("MISLAB_PROVE_TRIALS");
    const size_t trials = asked != NULL ? strtoul(asked, NULL, 10) : 40;
    mis_random random;
    mis_random_init(&random, 1, 0, "claims", 0);
    size_t proved = 0;
    size_t refuted = 0;
    for (size_t trial = 0; trial < trials; trial++) {
        const size_t n = asked != NULL && trial % 4 == 0 ? 4 : trial % 3 == 0 ? 2 : 3;
        double c[MIS_PROVE_TERMS] = {[MIS_PROVE_N3] = trial % 2 == 0 ? 0 : 1.0 / 16};
        const mis_prove_term terms[] = {MIS_PROVE_R1, MIS_PROVE_R2, MIS_PROVE_N2, MIS_PROVE_R3};
        for (size_t k = 0; k < MIS_COUNT(terms); k++) {
            c[terms[k]] = ((double)mis_random_below(&random, 33) - 12) / (k == 0 ? 128 : 16);
            c[MIS_PROVE_N3] -= c[terms[k]];
        }
        const char *claim = mis_arena_format(
            &arena, "%.9g*R1 + %.9g*R2 + %.9g*N2 + %.9g*R3 + %.9g*N3 >= 0", c[MIS_PROVE_R1],
            c[MIS_PROVE_R2], c[MIS_PROVE_N2], c[MIS_PROVE_R3], c[MIS_PROVE_N3]);
        mis_prove_attempt attempts[2];
        ASSERT_OK(mis_prove_by_theorems(&arena, &(mis_prove_goal){claim, n, 0}, attempts, &error));
        ASSERT_OK(
            mis_prove_by_squares(&arena, &(mis_prove_goal){claim, n, 0}, attempts + 1, &error));
        const bool has_proof = attempts[0].certificate != NULL || attempts[1].certificate != NULL;
        proved += has_proof;
        if (mis_rows_is(run("probe", claim, n), 0, "verdict", "refuted")) {
            refuted++;
            ck_assert_msg(!has_proof, "%s, at N = %zu", claim, n);
            ASSERT_FAILS(mis_proof_check(&arena, force(claim, c, n, &random),
                                         &(mis_proof_report){0}, &error),
                         MIS_INVALID, "its ");
        }
        mis_arena_clear(&arena);
    }
    ck_assert_msg(4 * proved > trials && 4 * refuted > trials &&
                      10 * (proved + refuted) > 9 * trials,
                  "%zu proved and %zu refuted", proved, refuted);
}
END_TEST

/* The checker takes these on trust, so the probe must fail against each. */
START_TEST(no_theorem_of_this_project_is_refuted)
{
    const mis_theorem *theorem = NULL;
    for (size_t k = 0; (theorem = mis_theorem_at(k)) != NULL; k++) {
        if (theorem->origin != MIS_THEOREM_PUBLISHED && mis_theorem_covers(theorem, (size_t)_i)) {
            const mis_rows *rows = run("probe", theorem->claim, (size_t)_i);
            ck_assert_msg(mis_rows_is(rows, 0, "verdict", "not refuted"), "%s", theorem->claim);
        }
    }
}
END_TEST

/* R2 and N2_printed together have the most mixtures and features that there can be. */
START_TEST(the_largest_expansion_fits)
{
    mis_prove_expansion *expansion = MIS_NEW(&arena, mis_prove_expansion, 1);
    const double c[MIS_PROVE_TERMS] = {[MIS_PROVE_R2] = -1, [MIS_PROVE_N2_PRINTED] = 1};
    mis_prove_expand(c, MIS_PROVE_MAX_N, 0, true, expansion);
    ck_assert_uint_eq(expansion->mixture_count, MIS_PROVE_MAX_MIXTURES);
    ck_assert_uint_eq(expansion->feature_count, MIS_PROVE_MAX_FEATURES);
}
END_TEST

/* The least <C, X> with a trace of 1 is C's least eigenvalue, which is 2 - sqrt(2). */
START_TEST(the_solver_finds_an_eigenvalue)
{
    static const double cost[] = {2, -1, 0, -1, 2, -1, 0, -1, 2, /* and a second block */ 1};
    static const double trace[] = {1, 0, 0, 0, 1, 0, 0, 0, 1, 1};
    const mis_semidefinite program = {2, (const size_t[]){3, 1}, 10, 1, trace, &trace[0], cost};
    double x[10];
    ASSERT_OK(mis_semidefinite_solve(&program, x, &(double){0}, &error));
    ASSERT_CLOSE(mis_semidefinite_dot(10, cost, x), 2 - sqrt(2), 1e-7);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, clear_arena);
    tcase_add_loop_test(tests, a_claim_gets_its_verdict, 0, MIS_COUNT(claims));
    tcase_add_test(tests, no_random_claim_is_both_proved_and_refuted);
    tcase_add_loop_test(tests, no_theorem_of_this_project_is_refuted, 2, 4);
    tcase_add_test(tests, the_largest_expansion_fits);
    tcase_add_test(tests, the_solver_finds_an_eigenvalue);
}
