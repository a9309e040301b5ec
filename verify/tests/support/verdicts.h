/* Verifying cases in a test, and finding checks among the results. */
#ifndef MIS_TEST_VERDICTS_H
#define MIS_TEST_VERDICTS_H

#include "study/verify/verify.h"

#define MIS_TEST_CASE(name) MIS_TEST_SOURCE "/cases/" name ".yaml"

/* Verifies one file, which must not be bad input. The caller frees the result. */
mis_verification *mis_test_verify(const char *path, mis_verify_options options);

/* The first check of this name and, unless that is MIS_SCHEME_COUNT, of this scheme. There must be
 * one. */
const mis_check *mis_test_find_check(const mis_checks *checks, const char *name, mis_scheme scheme);

/* Fails the test with the reason of the first check that failed. */
void mis_test_assert_no_failure(const char *label, const mis_checks *checks);

#endif
