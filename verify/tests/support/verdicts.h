/* Verifying cases in a test, and finding checks among the results. */
#ifndef MIS_TEST_VERDICTS_H
#define MIS_TEST_VERDICTS_H

#include "study/verify/verify.h"

#define MIS_TEST_CASE(name) MIS_TEST_SOURCE "/cases/" name ".yaml"

/* Verifies a file, unless that is null, with options as in MIS_TEST_STUDY. */
#define MIS_TEST_VERIFY(source, path, ...)                                                         \
    mis_test_verify(source, path, (const char *const[]){__VA_ARGS__, NULL})

/* Its last case must not be bad input. */
mis_verification *mis_test_verify(const mis_replicate_source *source, const char *path,
                                  const char *const *options);
void mis_test_verification_free(mis_verification *verification);

/* Of one of its cases. */
mis_verdict mis_test_overall(const mis_verification *verification, size_t index);

/* The first check of this name and, unless that is MIS_SCHEME_COUNT, of this scheme. There must be
 * one. */
const mis_check *mis_test_find_check(const mis_checks *checks, const char *name, mis_scheme scheme);

/* Fails the test with the reason of the first check that failed. */
void mis_test_assert_no_failure(const char *label, const mis_checks *checks);

#endif
