#include "study/certify.h"

mis_status mis_study_certifier(const mis_study *study, const mis_problem *problem, size_t g,
                               mis_estimator estimator, mis_certifier **certifier, mis_error *error)
{
    *certifier = NULL;
    const size_t digits = mis_study_count(study, "digits", MIS_DEFAULT_CERTIFIED_DIGITS);
    return mis_study_has(study, "certify")
               ? mis_certifier_create(problem, g, estimator, digits, certifier, error)
               : MIS_OK;
}
