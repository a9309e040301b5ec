/* Checks as rows and as JUnit XML, for `verify` and `check` alike. */
#ifndef MIS_REPORTS_CHECKS_H
#define MIS_REPORTS_CHECKS_H

#include "judge/verdict.h"
#include "reports/rows.h"
#include "study/verify/verify.h"

void mis_check_columns(mis_rows *rows);
void mis_check_cells(mis_rows *rows, const char *case_name, const mis_check *check);

/* A test suite for each case, and a test for each check. Undecided checks are skipped tests, or
 * failures if `strict`. A case that is bad input, or in which nothing was decided, is an error. */
mis_status mis_junit_write(const char *path, const mis_verified_case *cases, size_t count,
                           bool strict, mis_error *error);

#endif
