/* How `verify` and `check` give their verdicts. */
#ifndef MIS_STUDY_VERDICTS_H
#define MIS_STUDY_VERDICTS_H

#include "judge/verdict.h"
#include "study/study.h"
#include "study/trial.h"

#define MIS_CHECK_COLUMNS                                                                          \
    "case g check source scheme estimator verdict expected observed std_error replicates "         \
    "detectable replicates_needed reason"

/* The table "cases" begins with these. Then come `decided`, which is 0 for a sound case with no
 * decided check of spread; `error`, for bad input; the `text` of a generated case; and its numbers
 * of `rows`, `trials` and `decided_trials`. */
#define MIS_TALLY_COLUMNS "case verdict passed failed undecided skipped spread_decided"

/* The option --alpha. */
mis_status mis_study_alpha(const mis_study *study, double *alpha, mis_error *error);

void mis_checks_cells(mis_study *study, const char *case_name, const mis_checks *checks);

typedef struct {
    const char *name;  /* the path, if the case could not be read */
    const char *text;  /* of a generated case, and otherwise null */
    const char *error; /* why the case could not be verified, or null */
    mis_checks checks;
    mis_trial_result *trials;
    size_t trial_count;
    const char *remark; /* null, or the problem's */
} mis_verified_case;

/* Adds its rows, its line of the table "cases", its trials and its error, and sets the exit code.
 */
void mis_study_add_verdicts(mis_study *study, const mis_verified_case *verified);

/* Sets the summary from the table "cases", and tells it. */
void mis_study_sum_up_verdicts(mis_study *study, double alpha);

#endif
