/* The likely cause of a failure. It is a hint, and no part of a verdict: each is found by trying an
 * explanation on the first values, and none has a proved rate. */
#ifndef MIS_STUDY_CHECK_CAUSES_H
#define MIS_STUDY_CHECK_CAUSES_H

#include "study/check/checker.h"

/* Puts the causes that are found in front of the reasons of the checks that failed. */
mis_status mis_causes_name(mis_checker *checker, mis_checks *checks, mis_error *error);

#endif
