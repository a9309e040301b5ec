/* Studies in a test, through the public calls. */
#ifndef MIS_TEST_STUDY_H
#define MIS_TEST_STUDY_H

#include <mislab/study.h>

/* A study that has not run. Each option is "name=value", or the name of a flag. If `text` is not
 * null, it is the case. */
#define MIS_TEST_STUDY(command, text, ...)                                                         \
    mis_test_study(command, text, (const char *const[]){__VA_ARGS__, NULL})

mis_study *mis_test_study(const char *command, const char *text, const char *const *options);

/* Runs it, which must succeed with this exit code, and gives its rows. */
const mis_rows *mis_test_run_study(mis_study *study, mis_exit code);

#endif
