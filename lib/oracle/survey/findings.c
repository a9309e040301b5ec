/* Convergence and coverage, with what the meshes could and could not resolve. */
#include "oracle/survey/state.h"

#include <string.h>

static bool lists(const mis_monitored_integrand *integrands, size_t count, uint32_t power,
                  mis_mixture_of mixture, bool whole)
{
    for (const mis_monitored_integrand *integrand = integrands; integrand < integrands + count;
         integrand++) {
        if (integrand->power == power && integrand->kind == MIS_INTEGRAND_PSI_RATIO && whole) {
            return true;
        }
        for (size_t m = 0; integrand->power == power && m < integrand->mixture_count; m++) {
            if (integrand->mixtures[m].count == mixture.count &&
                memcmp(integrand->mixtures[m].groups, mixture.groups,
                       mixture.count * sizeof(size_t)) == 0) {
                return true;
            }
        }
    }
    return false;
}

/* Whether the plan's tables hold a convergent integral, when some had to be given up. */
static bool is_resolved(mis_survey *survey, const mis_plan *plan, uint32_t power,
                        mis_mixture_of mixture)
{
    const bool whole = mixture.count == survey->groups.count;
    if (lists(plan->lost, plan->lost_count, power, mixture, whole)) {
        return false;
    }
    bool resolved = lists(plan->integrands, plan->integrand_count, power, mixture, whole);
    for (size_t k = 0; k < mixture.count && !resolved; k++) {
        const mis_mixture_of alone = {1, &mixture.groups[k]};
        resolved = mis_survey_vouches(survey, power, mixture.groups[k]).truth == MIS_YES &&
                   !lists(plan->lost, plan->lost_count, power, alone, false);
    }
    return resolved;
}

mis_status mis_survey_own_converges(mis_survey *survey, uint32_t power, mis_mixture_of mixture,
                                    mis_finding *converges, mis_error *error)
{
    mis_finding found = {.truth = MIS_UNKNOWN, .reason = survey->no_set};
    if (survey->no_set == NULL) {
        found = mis_survey_judge(survey, power, mixture);
    }
    if (found.truth == MIS_YES && power <= 4) {
        mis_plan *plan = NULL;
        MIS_TRY(mis_survey_plan(survey, power, false, &plan, error));
        const mis_ends *ends = survey->examiner.ends;
        if (plan->reason != NULL && ends != NULL && mis_ends_incomplete(ends, mixture)) {
            found = (mis_finding){.truth = MIS_UNKNOWN, .reason = plan->reason};
        } else if (plan->reason == NULL && plan->lost_count > 0 &&
                   !is_resolved(survey, plan, power, mixture)) {
            const mis_monitored_integrand integrand = mis_monitored_ratio(power, &mixture);
            found.truth = MIS_UNKNOWN;
            found.reason = mis_arena_format(
                &survey->arena, "the integral of %s %s %s",
                mis_monitored_name(&survey->arena, &survey->set, &integrand),
                found.evidence != NULL ? "may or may not converge:" : "is finite, but",
                plan->too_costly ? "out of reach among so many kinks and peaks"
                                 : "its quadrature does not settle");
        }
    }
    *converges = found;
    return survey->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_survey_own_covers(mis_survey *survey, mis_mixture_of mixture, mis_finding *covers,
                                 mis_error *error)
{
    mis_finding found = {.truth = MIS_UNKNOWN, .reason = survey->no_set};
    if (survey->no_set == NULL) {
        found = mis_survey_coverage(survey, mixture);
    }
    *covers = found;
    return survey->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
