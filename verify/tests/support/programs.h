/* Other people's programs, as `check` meets them: each fills a table in memory. */
#ifndef MIS_TEST_PROGRAMS_H
#define MIS_TEST_PROGRAMS_H

#include <mislab/study.h>

#include "base/random.h"

/* Writes row n. `variant` is 0 for the correct program. */
typedef void mis_test_row(mis_random *random, size_t n, int32_t variant, double *row);

typedef struct {
    const char *text;    /* of the case */
    const char *columns; /* their names, separated by spaces; "-" leaves one unnamed */
    size_t row_count;
    mis_test_row *row;
} mis_test_program;

/* Checks a variant's table, which must give this exit code. The options are as in study.h, and
 * separated by spaces. The rows last until the next call, or until mis_test_forget_check. */
const mis_rows *mis_test_check(const mis_test_program *program, int32_t variant,
                               const char *options, mis_exit code);
void mis_test_forget_check(void);

/* The reason of the first row of a check, which must have this verdict; "" if there is none. */
const char *mis_test_reason(const mis_rows *rows, const char *check, const char *verdict);

double mis_test_normal(double x, double mean, double deviation);

#endif
