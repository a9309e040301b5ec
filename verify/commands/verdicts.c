#include "verify/commands/verdicts.h"

#include "base/file.h"
#include "reports/checks.h"
#include "reports/page/verdicts.h"

enum {
    LISTED_CASES = 3 /* the text for more cases than this is a line a case, and then what failed */
};

mis_status mis_verdicts_prepare(const mis_invocation *invocation, double *alpha, mis_error *error)
{
    *alpha = MIS_DEFAULT_ALPHA;
    MIS_TRY(mis_option_double(invocation, "--alpha", alpha, error));
    if (!(*alpha >= 1e-200 && *alpha < 1)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "--alpha is a probability, from 1e-200 to below 1, not %g", *alpha);
    }
    const char *junit = mis_option_text(invocation, "--junit");
    return junit != NULL && invocation->writes ? mis_file_prepare(junit, error) : MIS_OK;
}

static mis_status print(const mis_invocation *invocation, const mis_verified_case *cases,
                        size_t count, mis_error *error)
{
    const bool brief = invocation->format == MIS_FORMAT_TEXT && count > LISTED_CASES;
    const bool strict = mis_option_text(invocation, "--strict") != NULL;
    mis_rows rows = {0};
    mis_status status = MIS_OK;
    if (brief) {
        mis_verdict_tally(&rows, cases, count);
        status = mis_invocation_print(invocation, &rows, error);
        mis_rows_clear(&rows);
    }
    mis_check_columns(&rows);
    for (size_t k = 0; k < count; k++) {
        for (size_t j = 0; j < cases[k].checks.count; j++) {
            const mis_check *check = &cases[k].checks.items[j];
            const bool counts =
                check->verdict == MIS_VERDICT_FAIL ||
                (check->verdict == MIS_VERDICT_UNDECIDED && (strict || cases[k].undecided));
            if (!brief || counts) {
                mis_check_cells(&rows, cases[k].name, check);
            }
        }
    }
    if (brief && invocation->writes && mis_rows_length(&rows) > 0) {
        putchar('\n');
    }
    status = status == MIS_OK ? mis_invocation_print(invocation, &rows, error) : status;
    mis_rows_clear(&rows);
    return status;
}

mis_status mis_verdicts_give(mis_invocation *invocation, const mis_verified_case *cases,
                             size_t count, double alpha, mis_error *error)
{
    const bool strict = mis_option_text(invocation, "--strict") != NULL;
    MIS_TRY(print(invocation, cases, count, error));
    for (size_t k = 0; k < count; k++) {
        if (cases[k].error != NULL) {
            mis_invocation_complain(invocation, cases[k].error);
        }
        if (cases[k].failed) {
            mis_invocation_exit(invocation, MIS_EXIT_FAILED);
        }
        if (cases[k].undecided ||
            (strict && mis_checks_count(&cases[k].checks, MIS_VERDICT_UNDECIDED) > 0)) {
            mis_invocation_exit(invocation, MIS_EXIT_UNDECIDED);
        }
    }
    mis_invocation_remark(invocation, "\n%s",
                          mis_verdict_summary(&invocation->arena, cases, count, alpha));
    const char *junit = mis_option_text(invocation, "--junit");
    return junit != NULL && invocation->writes ? mis_junit_write(junit, cases, count, strict, error)
                                               : MIS_OK;
}
