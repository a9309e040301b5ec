/* The search for a counterexample to a claim. The search itself works in doubles and decides
 * nothing: every figure and verdict in a result is the oracle's, for the text of a case. */
#ifndef MIS_STUDY_PROBE_PROBE_H
#define MIS_STUDY_PROBE_PROBE_H

#include "study/study.h"

#define MIS_PROBE_COLUMNS                                                                          \
    "claim N verdict certificate lhs rhs ratio witness starts evaluations reason"

/* Adds a row for each N, with no `witness` yet, and its case to the table "witnesses". */
mis_status mis_probe_run(mis_study *study, mis_error *error);

extern const mis_study_type mis_probe_study;

/* The name of a file about the study's claim at one N, such as FOLDER/R2-ge-N3-at-6.yaml. */
const char *mis_probe_path(mis_study *study, const char *folder, size_t proposal_count,
                           const char *extension);

/* The values of N with one verdict, as in "2, 3, 6 to 12". Null if there are none. */
const char *mis_probe_list_counts(mis_arena *arena, const mis_rows *rows, const char *verdict);

#endif
