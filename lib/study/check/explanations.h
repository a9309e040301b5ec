/* The explanations that causes.c tries. Each gives a clause that lives in the arena, or null. */
#ifndef MIS_STUDY_CHECK_EXPLANATIONS_H
#define MIS_STUDY_CHECK_EXPLANATIONS_H

#include "study/check/checker.h"

/* The values repeat; or successive draws are dependent. */
const char *mis_cause_repetition(mis_arena *arena, const mis_checker *checker);
const char *mis_cause_dependence(mis_arena *arena, const mis_checker *checker);

/* The estimates or terms are something else, by their mean and variance. */
mis_status mis_cause_in_values(mis_arena *arena, const mis_checker *checker, const char **cause,
                               mis_error *error);

/* The same, by the audit of samples; and the points are not of the case's kind. */
mis_status mis_cause_in_terms(mis_arena *arena, mis_checker *checker, const char **cause,
                              mis_error *error);
const char *mis_cause_in_points(mis_arena *arena, const mis_checker *checker);

/* Either part may be null, and so may the names. */
const char *mis_cause_join(mis_arena *arena, const char *first, const char *joint,
                           const char *second);
const char *mis_cause_other_scheme(mis_arena *arena, const mis_checker *checker, const char *names);

#endif
