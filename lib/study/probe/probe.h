/* The search for a counterexample to a claim. The search itself works in doubles and decides
 * nothing: every figure and verdict in a result is the oracle's, for the text of a case. */
#ifndef MIS_STUDY_PROBE_PROBE_H
#define MIS_STUDY_PROBE_PROBE_H

#include "study/study.h"

#define MIS_PROBE_COLUMNS                                                                          \
    "claim N verdict certificate lhs rhs ratio witness starts evaluations reason"

/* Adds a row for each N, with no `witness` yet, and its case to the table "witnesses". */
mis_status mis_probe_run(mis_study *study, mis_error *error);

#endif
