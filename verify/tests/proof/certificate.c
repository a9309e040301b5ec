/* Certificates that are written by hand, and those that are shipped. */
#include "support/shell.h"
#include "support/suite.h"

#include "base/random.h"
#include "study/prove/search.h"

#include <glob.h>
#include <stdlib.h>

#define SHIPPED(name) MIS_TEST_SOURCE "/cases/proofs/" name ".proof"

static mis_arena arena;

static void clear_arena(void)
{
    mis_arena_clear(&arena);
}

static mis_status check_text(const char *text, mis_error *error)
{
    mis_arena scratch = {0};
    const mis_status status = mis_proof_check(&scratch, text, &(mis_proof_report){0}, error);
    mis_arena_clear(&scratch);
    return status;
}

/* With a true checksum, so that only the mathematics can reject it. */
static const char *sealed(const char *claim, const char *lines)
{
    mis_buffer text = {0};
    mis_buffer_format(&text, "mislab certificate 1\nclaim %s\n%s", claim, lines);
    mis_prove_seal(&text);
    return mis_arena_take(&arena, &text);
}

/* From the line of N to the last before the end. */
static char *lines_of(const char *path)
{
    const char *start = strstr(mis_test_read(path), "\nN ") + 1;
    char *lines = MIS_NEW(&arena, char, strlen(start));
    memcpy(lines, start, (size_t)(strstr(start, "end ") - start));
    return lines;
}

#define KAPPA "R2 >= (1 - 1/N)^(N - 1)*(1 - 1/(N - 1))^(N - 2)*N3\n"

/* The claim, the lines, and words of the rejection; null if it is to be accepted. */
static const char *const examples[][3] = {
    {"R1 >= N3", "N 7\ntheorem 1 R1 == N1\ntheorem 1 N1 >= R3\ntheorem 1 R3 >= N3\n", NULL},
    {"R1 >= N3", "N 7\ntheorem 1 N1 >= R3\ntheorem 1 R3 >= N3\n", "does not follow"},
    {"N3 ≤ R3 − 0×R1", "N 3\ntheorem 1 R3 >= N3\n", NULL},
    {"N3 >= R3", "N 3\ntheorem 1 R3 >= N3\n", "does not follow"},
    {"N3 >= R3", "N 3\ntheorem -1 R3 >= N3\n", "as if it were an equality"},
    {"N3 >= R3", "N 3\ntheorem 1/-1 R3 >= N3\n", "a fraction is missing"},
    {"N3 >= R3", "N 3\ntheorem 1/0 R3 >= N3\n", "a fraction is missing"},
    {"N3 >= R3", "N 3\ntheorem 1 N3 >= R3\n", "no such theorem"},
    {"N3 >= R3", "N 1\n", NULL},
    {"N3 >= R3", "N 0\n", "out of range"},
    {"R3 == N3", "N 3\ntheorem 1 R3 >= N3\n", "as if it were an equality"},
    {"R3 == 0", "N 3\n", "does not follow"},
    {"N1 == R1", "N 3\ntheorem -1 R1 == N1\n", NULL},
    {"R2 >= R3", "N 2\ntheorem 1 R2 >= R3\n", NULL},
    {"R2 >= R3", "N 3\ntheorem 1 R2 >= R3\n", "no such theorem"},
    {"R2 >= N3", "N 5\ntheorem 1 R2 >= N3\n", "no such theorem"},
    {"R3 > N3", "N 3\ntheorem 1 R3 >= N3\n", "strict"},
    {"R3 + 1 > N3", "N 3\ntheorem 1 R3 >= N3\n", "strict"},
    {"R3 > 0", "N 3\n", "strict"},
    {"R3 > -1e-9", "N 3\n", NULL},
    {"R3 != N3", "N 3\n", "such a relation"},
    {"R3 >= 1e-900", "N 3\n", "does not follow"},
    {"R3 >= -2^2*R1", "N 3\n", NULL},
    {"R3 >= (-2)^2*R1", "N 3\n", "does not follow"},
    {"R3*R1 >= 0", "N 3\n", "a product"},
    {"1/R3 >= 0", "N 3\n", "a division"},
    {"R3/(N - 3) >= 0", "N 3\n", "a division"},
    {"R3/(e - e) >= 0", "N 3\n", "a division"},
    {"R31 >= 0", "N 3\n", "unknown name"},
    {"R3 >= 0 >= R1", "N 3\n", "does not know"},
    {"R3*9^9^9 >= 0", "N 3\n", "exponent"},
    {"R3*(9^2000)^2000 >= 0", "N 3\n", "so long a fraction"},
    {"R1 + 9*N3 >= 6*R3", "N 9\ntheorem 1 tangent 3\n", NULL},
    {"R1 + 9*N3 >= 6.001*R3", "N 9\ntheorem 1 tangent 3\n", "does not follow"},
    {"R1 + 8.999*N3 >= 6*R3", "N 9\ntheorem 1 tangent 3\n", "does not follow"},
    /* At N = 3 that constant is 2/9. */
    {"R2 >= 2/9*N3", "N 3\ntheorem 1 " KAPPA, NULL},
    {"R2 >= (2/9 + 1e-99)*N3", "N 3\ntheorem 1 " KAPPA, "does not follow"},
    /* e = 2.71828182845904523536028747..., and the root of 2 is 1.41421356237309504880168872... */
    {"e*R1 >= 2.71828182845904523536028*R1", "N 3\n", NULL},
    {"e*R1 >= 2.71828182845904523536029*R1", "N 3\n", "does not follow"},
    {"R1 >= 2.71828182845904523536028*exp(-1)*R1", "N 3\n", NULL},
    {"R1 >= 2.71828182845904523536029*exp(-1)*R1", "N 3\n", "does not follow"},
    {"R1/sqrt(2) <= R1/1.41421356237309504880168", "N 3\n", NULL},
    {"R1/sqrt(2) <= R1/1.41421356237309504880169", "N 3\n", "does not follow"},
    {"sqrt(9/4)*R1 == 1.5*R1", "N 3\n", NULL},
    /* By hand: G is h^2/(1 - h^2) less c h^2, where h = p_1 - 1. */
    {"R1 - R3 >= 0.9*(R3 - N3)", "N 2\nscale 1\nmixture 1 1\n", NULL},
    {"R1 - R3 >= 1.1*(R3 - N3)", "N 2\nscale 1\nmixture 1 1\n", "at each point"},
    {"R1 - R3 >= 1.1*(R3 - N3)", "N 2\nscale 1\n", "not listed"},
    {"R1 - R3 >= 1.1*(R3 - N3)", "N 2\nscale 0\nmixture 1 1\n", "scale must be"},
    {"R3 - R1 >= 0.9*(N3 - R3)", "N 2\nscale -1\nmixture 1 1\n", "scale must be"},
    {"R1 - R3 >= 0.9*(R3 - N3) + 1", "N 2\nscale 1\nmixture 1 1\n", "does not follow"},
    {"R1 - R3 == 0.9*(R3 - N3)", "N 2\nscale 1\nmixture 1 1\n", "does not follow"},
    {"R1 - R3 >= 1e-9*power", "N 2\nscale 1\n", "no theorem bounds"},
    {"R1 + pDM >= 2*R3", "N 2\nscale 1\n", "positive semidefinite"},
    {"R1 >= 1.000000000001*R3", "N 2\nscale 1\n", "positive semidefinite"},
    {"1e400*R1 >= R3", "N 2\nscale 1\n", "too large"},
    {"R1 >= R3", "N 6\nscale 1\n", "N from 2 to 5"},
    {"R1 >= R3", "N 3\nscale 1\nmixture 2 1 0\n", "permutation"},
    {"R1 >= R3", "N 2\nscale 1\nmixture 1 1\nmixture 2 2\n", "listed twice"},
    {"R1 >= R3", "N 2\nscale 1\nmixture 0 0\n", "empty"},
    {"R1 >= R3", "N 2\nscale 1\nmixture 2 -1\n", "out of range"},
    {"R1 >= 2*R3", "N 2\nscale 1\nsquare 0 0 2000000000\n", "constant term"},
    {"R1 >= R3", "N 2\nscale 1\nsquare 1 0 99999999999999999999999\n", "out of range"},
    {"R1 >= R3", "N 2\nscale 1\nsquare 1 0 1\n", "positive semidefinite"},
    {"R1 >= R3", "N 2\nscale 1\nsquare 1 0 0 0\n", "too many"},
};

START_TEST(a_certificate_is_judged_by_its_mathematics)
{
    const char *text = sealed(examples[_i][0], examples[_i][1]);
    if (examples[_i][2] == NULL) {
        ASSERT_OK(check_text(text, &error));
    } else {
        ASSERT_FAILS(check_text(text, &error), MIS_INVALID, examples[_i][2]);
    }
}
END_TEST

/* The sanitizers would take minutes over N = 5, and find nothing that N = 4 does not show. */
START_TEST(the_shipped_certificates_are_accepted)
{
    glob_t found;
#ifdef MIS_SANITIZED
    ck_assert_int_eq(glob(SHIPPED("*-at-[34]"), 0, NULL, &found), 0);
#else
    ck_assert_int_eq(glob(SHIPPED("*"), 0, NULL, &found), 0);
#endif
    for (size_t k = 0; k < found.gl_pathc; k++) {
        ASSERT_OK(check_text(mis_test_read(found.gl_pathv[k]), &error));
    }
    globfree(&found);
}
END_TEST

/* Each of these has a witness in fractions. */
static const char *const false_claims[][2] = {
    {"R2 >= 0.8145*R3", SHIPPED("R2-ge-0.814-times-R3-at-3")},
    {"R2 >= 0.372*R3", SHIPPED("R2-ge-0.371-times-R3-at-4")},
    {"R2 >= 1.000001*N3", SHIPPED("R2-ge-N3-at-3")},
    {"R2 - N3 >= 0.67*(R3 - N3)", SHIPPED("R2-ge-N3-at-3")},
};

START_TEST(a_true_certificate_does_not_prove_a_false_claim)
{
    const char *text = sealed(false_claims[_i][0], lines_of(false_claims[_i][1]));
    ASSERT_FAILS(check_text(text, &error), MIS_INVALID, "its ");
}
END_TEST

START_TEST(no_change_of_digits_proves_a_false_claim)
{
    mis_random random;
    mis_random_init(&random, 1, 0, "digits", 0);
    for (size_t trial = 0; trial < 200; trial++) {
        char *lines = lines_of(false_claims[0][1]);
        char *squares = strstr(lines, "square");
        for (size_t k = 0; k <= trial % 8; k++) {
            char *digit = squares + mis_random_below(&random, strlen(squares));
            *digit =
                (char)(*digit >= '0' && *digit <= '9' ? '0' + (int)mis_random_below(&random, 10)
                                                      : *digit);
        }
        ck_assert_int_eq(check_text(sealed(false_claims[0][0], lines), NULL), MIS_INVALID);
    }
}
END_TEST

START_TEST(a_changed_or_cut_certificate_is_rejected)
{
    const char *whole = mis_test_read(SHIPPED("R2-ge-N3-at-3"));
    char *text = MIS_NEW(&arena, char, strlen(whole) + 2);
    for (size_t k = 0; whole[k] != '\0'; k++) {
        ck_assert_int_eq(check_text(text, NULL), MIS_INVALID);
        text[k] = whole[k];
    }
    for (size_t k = 0; whole[k] != '\0'; k++) {
        text[k] ^= 1;
        ck_assert_int_eq(check_text(text, NULL), MIS_INVALID);
        text[k] ^= 1;
    }
    ASSERT_OK(check_text(text, &error));
    text[strlen(whole)] = '1';
    ASSERT_FAILS(check_text(text, &error), MIS_INVALID, "goes on");
}
END_TEST

START_TEST(an_oversized_certificate_is_rejected)
{
    char *text = MIS_NEW(&arena, char, MIS_PROOF_MAX_BYTES + 2);
    memset(text, ' ', MIS_PROOF_MAX_BYTES + 1);
    ASSERT_FAILS(check_text(text, &error), MIS_LIMIT, "longer than");
    mis_buffer lines = {0};
    mis_buffer_format(&lines, "N 4\nscale 1\n");
    for (size_t k = 0; k < 200; k++) {
        mis_buffer_format(&lines, "square 1 2 3 4 0\n");
    }
    ASSERT_FAILS(check_text(sealed("R1 >= R3", mis_arena_take(&arena, &lines)), &error), MIS_LIMIT,
                 "too many squares");
}
END_TEST

void mis_test_add(TCase *tests)
{
    mis_test_use_scratch(tests);
    tcase_add_checked_fixture(tests, NULL, clear_arena);
    tcase_add_loop_test(tests, a_certificate_is_judged_by_its_mathematics, 0, MIS_COUNT(examples));
    tcase_add_test(tests, the_shipped_certificates_are_accepted);
    tcase_add_loop_test(tests, a_true_certificate_does_not_prove_a_false_claim, 0,
                        MIS_COUNT(false_claims));
    tcase_add_test(tests, no_change_of_digits_proves_a_false_claim);
    tcase_add_test(tests, a_changed_or_cut_certificate_is_rejected);
    tcase_add_test(tests, an_oversized_certificate_is_rejected);
}
