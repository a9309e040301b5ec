/* What --certify means to the commands that take it. */
#ifndef MIS_STUDY_CERTIFY_H
#define MIS_STUDY_CERTIFY_H

#include "oracle/certified/certified.h"
#include "study/study.h"

/* A certifier with the study's digits, or null without --certify. */
mis_status mis_study_certifier(const mis_study *study, const mis_problem *problem, size_t g,
                               mis_estimator estimator, mis_certifier **certifier,
                               mis_error *error);

#endif
