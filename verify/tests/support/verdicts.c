#include "support/verdicts.h"

#include "support/study.h"
#include "support/suite.h"

typedef struct {
    mis_verification verification;
    mis_study *study;
} owner;

mis_verification *mis_test_verify(const mis_replicate_source *source, const char *path,
                                  const char *const *options)
{
    mis_study *study = mis_test_study("verify", NULL, options);
    ASSERT_OK(path != NULL ? mis_study_set(study, "case", path, &error) : MIS_OK);
    ASSERT_OK(mis_study_start(study, &error));
    owner *made = MIS_NEW(&study->arena, owner, 1);
    *made = (owner){{.study = study, .source = source}, study};
    mis_verification *run = &made->verification;
    ASSERT_OK(mis_study_alpha(study, &run->alpha, &error));
    ASSERT_OK(mis_verify(run, &error));
    const char *fault = run->cases[run->case_count - 1].error;
    ck_assert_msg(fault == NULL, "%s", fault);
    return run;
}

void mis_test_verification_free(mis_verification *verification)
{
    mis_arena_clear(&verification->arena);
    mis_study_free(((owner *)verification)->study);
}

mis_verdict mis_test_overall(const mis_verification *verification, size_t index)
{
    return mis_checks_overall(&verification->cases[index].checks);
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
