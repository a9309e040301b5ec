#include "support/study.h"

#include "support/suite.h"

#include <stdio.h>

mis_study *mis_test_study(const char *command, const char *text, const char *const *options)
{
    mis_study *study = NULL;
    ASSERT_OK(mis_study_create(command, &study, &error));
    if (text != NULL) {
        ASSERT_OK(mis_study_set_case_text(study, text, "test", &error));
    }
    for (; *options != NULL; options++) {
        const char *equals = strchr(*options, '=');
        char name[32];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(*options, "="), *options);
        ASSERT_OK(mis_study_set(study, name, equals != NULL ? equals + 1 : NULL, &error));
    }
    return study;
}

const mis_rows *mis_test_run_study(mis_study *study, mis_exit code)
{
    ASSERT_OK(mis_study_run(study, &error));
    ck_assert_int_eq(mis_study_exit(study), code);
    return mis_study_rows(study);
}
