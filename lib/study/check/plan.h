/* What to bring to a check. */
#ifndef MIS_STUDY_CHECK_PLAN_H
#define MIS_STUDY_CHECK_PLAN_H

#include "study/check/checker.h"
#include "study/result.h"

/* Remarks on how much of each form of data a decision takes, from the planned checks. */
void mis_plan_advise(const mis_checker *checker, const mis_checks *planned, mis_result *result);

#endif
