#include "support/verdicts.h"

#include "support/suite.h"

mis_verification *mis_test_verify(const char *path, mis_verify_options options)
{
    mis_verification *result = NULL;
    mis_case_entry entry = {.label = path};
    options.cases = (mis_case_list){&entry, .count = 1};
    ASSERT_OK(mis_verify(&options, NULL, &result, &error));
    ck_assert_msg(result->cases[0].error == NULL, "%s", result->cases[0].error);
    return result;
}

const mis_check *mis_test_find_check(const mis_checks *checks, const char *name, mis_scheme scheme)
{
    for (size_t k = 0; k < checks->count; k++) {
        const mis_check *check = &checks->items[k];
        if (strcmp(check->name, name) == 0 &&
            (scheme == MIS_SCHEME_COUNT || (check->has_scheme && check->scheme == scheme))) {
            return check;
        }
    }
    ck_abort_msg("there is no check named %s", name);
    return NULL;
}

void mis_test_assert_no_failure(const char *label, const mis_checks *checks)
{
    for (size_t k = 0; k < checks->count; k++) {
        const mis_check *check = &checks->items[k];
        ck_assert_msg(check->verdict != MIS_VERDICT_FAIL, "%s: %s of %s: %s", label, check->name,
                      check->has_scheme ? mis_scheme_name(check->scheme) : "the case",
                      check->reason);
    }
}
