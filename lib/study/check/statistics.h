/* A checker's checks of the mean and the variance. */
#ifndef MIS_STUDY_CHECK_STATISTICS_H
#define MIS_STUDY_CHECK_STATISTICS_H

#include "study/check/checker.h"

/* Appends those that are wanted and that the input allows. The tally is the checker's, or else
 * empty. The absolute rounding is in the trial's unit. */
void mis_statistics_judge(const mis_checker *checker, const mis_trial_tally *tally,
                          mis_rounding rounding, mis_checks *checks);

/* The rounding of the values as those checks take it. */
mis_rounding mis_statistics_rounding(const mis_checker *checker, mis_value_rounding rounding);

#endif
