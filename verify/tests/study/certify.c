/* --certify in exact, verify and probe. */
#include "base/arena.h"
#include "support/study.h"
#include "support/suite.h"

#include <glob.h>
#include <stdio.h>

/* R3 is 5/8 and N3 is 1/2 (Elvira, Martino, Luengo and Bugallo 2019, section 6.1). */
#define TWO_MODES                                                                                  \
    "target: normal(-0.5, 1) + normal(0.5, 1)\ng: x\nproposals: [normal(-0.5, 1), normal(0.5, "    \
    "1)]\n"

#define REFERENCE(name) "case=" MIS_TEST_SOURCE "/cases/reference/" name ".yaml"

static void expect_text(const mis_rows *rows, size_t row, const char *column, const char *text)
{
    ck_assert_pstr_eq(mis_rows_get_text(rows, row, column), text);
}

START_TEST(a_row_has_its_ends_rounded_outwards)
{
    mis_study *study = MIS_TEST_STUDY("exact", TWO_MODES, "certify", "digits=20", "scheme=R3,N3");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    expect_text(rows, 0, "basis", "proved");
    expect_text(rows, 0, "lower", "0.6249999999999999999999");
    expect_text(rows, 0, "upper", "0.6250000000000000000001");
    expect_text(rows, 1, "scheme", "N3");
    expect_text(rows, 1, "upper", "0.5000000000000000000001");
    mis_study_free(study);
}
END_TEST

START_TEST(a_fraction_stays_exact)
{
    mis_study *study =
        MIS_TEST_STUDY("exact", NULL, REFERENCE("steps-two"), "certify", "scheme=R3");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
    expect_text(rows, 0, "basis", "exact");
    expect_text(rows, 0, "lower", "0.125");
    expect_text(rows, 0, "upper", "0.125");
    mis_study_free(study);
}
END_TEST

START_TEST(a_row_without_an_enclosure_is_the_usual_one)
{
    mis_study *study =
        MIS_TEST_STUDY("exact", NULL, REFERENCE("plane-thin"), REFERENCE("heavy-target"), "certify",
                       "scheme=R1", "threads=2");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_UNDECIDED);
    expect_text(rows, 0, "status", "finite");
    expect_text(rows, 0, "basis", "estimated");
    expect_text(rows, 0, "lower", NULL);
    expect_text(rows, 0, "reason", "not certified: enclosures are for one dimension");
    expect_text(rows, 1, "basis", "proved");
    expect_text(rows, 1, "lower", "inf");
    mis_study_free(study);
}
END_TEST

static size_t first_claim(const mis_rows *rows)
{
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        const char *source = mis_rows_get_text(rows, row, "source");
        if (source != NULL && strcmp(source, "expect") == 0) {
            return row;
        }
    }
    ck_abort_msg("there is no claim");
    return 0;
}

static const struct {
    const char *claim;
    mis_exit code;
    const char *words;
} CLAIMS[] = {
    {"R3 > 0.625 - 1e-25", MIS_EXIT_DONE, "proved"},
    {"R3 >= 0.625 + 1e-25", MIS_EXIT_FAILED, "refuted"},
    {"R3 >= 0.625", MIS_EXIT_UNDECIDED, "do not part"},
    {"R3 != N3", MIS_EXIT_DONE, "proved"},
    {"R3 == 0.625", MIS_EXIT_DONE, "proved to 1e-8"},
    {"R3 == 0.6250001", MIS_EXIT_FAILED, "refuted"},
    {"near(N3, 0.51, 0.02)", MIS_EXIT_DONE, "proved"},
    {"near(N3, 0.51, 0.0196)", MIS_EXIT_FAILED, "refuted"},
    {"R1 >= N1", MIS_EXIT_DONE, "proved"},
    {"R1 > N1", MIS_EXIT_FAILED, "refuted"},
    {"mse(R3)*N/Z < inf", MIS_EXIT_DONE, "proved"},
    {"I == 0", MIS_EXIT_DONE, "zero to within"},
};

START_TEST(a_claim_is_decided_from_enclosures)
{
    char text[256];
    snprintf(text, sizeof text, TWO_MODES "expect: ['%s']", CLAIMS[_i].claim);
    mis_study *study = MIS_TEST_STUDY("verify", text, "certify", "scheme=N3", "effort=quick");
    const mis_rows *rows = mis_test_run_study(study, CLAIMS[_i].code);
    ASSERT_CONTAINS(mis_rows_get_text(rows, first_claim(rows), "reason"), CLAIMS[_i].words);
    mis_study_free(study);
}
END_TEST

START_TEST(the_shipped_smooth_witnesses_are_proofs)
{
    glob_t files;
    ck_assert_int_eq(glob(MIS_TEST_SOURCE "/cases/witnesses/*-normal.yaml", 0, NULL, &files), 0);
    ck_assert_int_eq(
        glob(MIS_TEST_SOURCE "/cases/witnesses/*-student_t.yaml", GLOB_APPEND, NULL, &files), 0);
    for (size_t k = 0; k < files.gl_pathc; k++) {
        char option[4096];
        snprintf(option, sizeof option, "case=%s", files.gl_pathv[k]);
        mis_study *study =
            MIS_TEST_STUDY("verify", NULL, option, "certify", "scheme=N3", "effort=quick");
        const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_DONE);
        expect_text(rows, first_claim(rows), "reason", "proved by enclosures");
        mis_study_free(study);
    }
    globfree(&files);
}
END_TEST

START_TEST(a_probe_proves_its_witness)
{
    mis_study *study = MIS_TEST_STUDY("probe", NULL, "claim=R3 >= R2", "N=2", "family=normal",
                                      "effort=quick", "certify");
    const mis_rows *rows = mis_test_run_study(study, MIS_EXIT_FAILED);
    expect_text(rows, 0, "verdict", "refuted");
    expect_text(rows, 0, "certificate", "proved");
    mis_study_free(study);
}
END_TEST

void mis_test_add(TCase *tests)
{
    tcase_add_test(tests, a_row_has_its_ends_rounded_outwards);
    tcase_add_test(tests, a_fraction_stays_exact);
    tcase_add_test(tests, a_row_without_an_enclosure_is_the_usual_one);
    tcase_add_loop_test(tests, a_claim_is_decided_from_enclosures, 0, MIS_COUNT(CLAIMS));
    tcase_add_test(tests, the_shipped_smooth_witnesses_are_proofs);
    tcase_add_test(tests, a_probe_proves_its_witness);
}
