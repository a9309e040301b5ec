/* The schemes that a case calls for, and the verdicts on its theorems and its own claims. */
#ifndef MIS_STUDY_VERIFY_CLAIMS_H
#define MIS_STUDY_VERIFY_CLAIMS_H

#include "judge/verdict.h"
#include "oracle/oracle.h"
#include "study/certify.h"

/* The six; pDM if there is a partition; power and optimal if a technique takes several samples;
 * and any scheme with an estimator that the case's claims name. */
mis_scheme_list mis_schemes_called_for(const mis_problem *problem);

/* Appends checks that are like `model` in their g and estimator. */
mis_status mis_verify_theorems(mis_oracle *oracle, const mis_problem *problem,
                               const mis_scheme_list *schemes, const mis_check *model,
                               mis_checks *checks, mis_error *error);

/* Likewise. With a certifier, the claims are decided from its enclosures. */
mis_status mis_verify_expectations(mis_oracle *oracle, mis_certifier *certifier,
                                   const mis_problem *problem, const mis_check *model,
                                   mis_checks *checks, mis_error *error);

#endif
