/* prove --check, and the checker's report in words. */
#ifndef MIS_STUDY_PROVE_CHECK_H
#define MIS_STUDY_PROVE_CHECK_H

#include "proof/proof.h"
#include "study/study.h"

/* Adds a row for each file of --check, and for each operand. */
mis_status mis_prove_check_files(mis_study *study, mis_error *error);

/* The fields `method` and `reason` of a proof. */
const char *mis_prove_method(const mis_proof_report *report);
const char *mis_prove_grounds(mis_arena *arena, const mis_proof_report *report);

#endif
