/* Convergence and coverage, as the rest of the oracle asks for them. */
#include "oracle/survey/state.h"

#include <string.h>

const char *mis_finding_verb(mis_finding converges)
{
    if (converges.truth != MIS_NO) {
        return "may or may not converge";
    }
    return converges.evidence != NULL ? "seems to diverge" : "diverges";
}

mis_status mis_examiner_open(mis_arena *arena, const mis_integrand_set *set, mis_examiner *examiner,
                             mis_error *error)
{
    *examiner = (mis_examiner){.set = set};
    if (set->dimension == 1) {
        examiner->ends = mis_ends_find(arena, set);
    } else {
        examiner->space = mis_space_create(arena, set);
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_finding mis_examiner_converges(mis_arena *arena, const mis_examiner *examiner, uint32_t power,
                                   mis_mixture_of mixture)
{
    return examiner->ends != NULL ? mis_ends_converge(arena, examiner->ends, power, mixture)
                                  : mis_space_converges(examiner->space, power, mixture);
}

mis_finding mis_survey_examine(mis_survey *survey, uint32_t power, mis_mixture_of mixture)
{
    mis_finding found = mis_examiner_converges(&survey->arena, &survey->examiner, power, mixture);
    if (found.truth == MIS_UNKNOWN && survey->stand_in.set != NULL) {
        found = mis_examiner_converges(&survey->arena, &survey->stand_in, power, mixture);
        found.reason = found.truth == MIS_YES ? NULL : "in the tails, or at a pole";
    }
    return found;
}

static mis_finding examine_convergence(mis_survey *survey, uint32_t power, mis_mixture_of mixture)
{
    mis_arena *arena = &survey->arena;
    mis_finding found = mis_survey_examine(survey, power, mixture);
    if (found.truth != MIS_YES) {
        found.reason = mis_arena_format(
            arena, "the integral of %s %s %s for %s", mis_ratio_name(arena, power),
            mis_finding_verb(found), found.reason, mis_mixture_name(arena, &survey->set, mixture));
    }
    return found;
}

static mis_finding examine_coverage(mis_survey *survey, mis_mixture_of mixture)
{
    mis_arena *arena = &survey->arena;
    const mis_examiner *examiner = &survey->examiner;
    mis_finding found = examiner->ends != NULL ? mis_ends_cover(arena, examiner->ends, mixture)
                                               : mis_space_covers(arena, examiner->set, mixture);
    if (found.truth != MIS_YES) {
        found.reason = mis_arena_format(arena, "%s %s zero %s, where u is not",
                                        mis_mixture_name(arena, &survey->set, mixture),
                                        found.truth != MIS_NO    ? "may be"
                                        : found.evidence != NULL ? "seems to be"
                                                                 : "is",
                                        found.reason);
    }
    return found;
}

static mis_finding covers_alone(mis_survey *survey, size_t group)
{
    mis_memo *memo = &survey->covers[group];
    if (!memo->asked) {
        *memo = (mis_memo){true, examine_coverage(survey, (mis_mixture_of){1, &group})};
    }
    return memo->finding;
}

static mis_finding converges_alone(mis_survey *survey, uint32_t power, size_t group)
{
    mis_memo *memo = &survey->converges[power > 2][group];
    if (!memo->asked) {
        *memo = (mis_memo){true, examine_convergence(survey, power, (mis_mixture_of){1, &group})};
    }
    return memo->finding;
}

/* A mixture is no smaller than a member, so it inherits from one that leaves no gap. */
static mis_finding vouches(mis_survey *survey, uint32_t power, size_t group)
{
    const mis_finding converges = converges_alone(survey, power, group);
    return converges.truth == MIS_YES ? mis_finding_both(converges, covers_alone(survey, group))
                                      : converges;
}

mis_finding mis_survey_judge(mis_survey *survey, uint32_t power, mis_mixture_of mixture)
{
    if (mixture.count == 1) {
        return converges_alone(survey, power, mixture.groups[0]);
    }
    /* At each point the mixture is no smaller than any member that lives there. */
    mis_finding all = {.truth = MIS_YES};
    for (size_t k = 0; k < mixture.count; k++) {
        const mis_finding vouched = vouches(survey, power, mixture.groups[k]);
        if (vouched.truth == MIS_YES) {
            return vouched;
        }
        all = mis_finding_both(all, converges_alone(survey, power, mixture.groups[k]));
    }
    return all.truth == MIS_YES ? all : examine_convergence(survey, power, mixture);
}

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
        resolved = vouches(survey, power, mixture.groups[k]).truth == MIS_YES &&
                   !lists(plan->lost, plan->lost_count, power, alone, false);
    }
    return resolved;
}

mis_status mis_survey_converges(mis_survey *survey, uint32_t power, const size_t *groups,
                                size_t count, mis_finding *converges, mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    const mis_mixture_of mixture = {count, groups};
    mis_finding found = {.truth = MIS_UNKNOWN, .reason = survey->no_set};
    if (survey->no_set == NULL) {
        found = power > 4 ? examine_convergence(survey, power, mixture)
                          : mis_survey_judge(survey, power, mixture);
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
            found.reason =
                mis_arena_format(&survey->arena, "the integral of %s %s finite, but %s",
                                 mis_monitored_name(&survey->arena, &survey->set, &integrand),
                                 found.evidence != NULL ? "looks" : "is",
                                 plan->too_costly ? "out of reach among so many kinks and peaks"
                                                  : "its quadrature does not settle");
        }
    }
    *converges = found;
    return survey->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_survey_covers(mis_survey *survey, const size_t *groups, size_t count,
                             mis_finding *covers, mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    mis_finding found = {.truth = MIS_UNKNOWN, .reason = survey->no_set};
    for (size_t k = 0; survey->no_set == NULL && k < count && found.truth != MIS_YES; k++) {
        found = covers_alone(survey, groups[k]);
    }
    if (survey->no_set == NULL && count > 1 && found.truth != MIS_YES) {
        found = examine_coverage(survey, (mis_mixture_of){count, groups});
    }
    *covers = found;
    return survey->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
