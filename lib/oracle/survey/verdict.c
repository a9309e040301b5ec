/* Convergence and coverage, from structure and enclosures alone. */
#include "oracle/survey/convergence/whole.h"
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
    if (set->whole != NULL) {
        return MIS_OK;
    }
    if (set->dimension == 1) {
        examiner->ends = mis_ends_find(arena, set);
    } else {
        examiner->space = mis_space_create(arena, set);
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

static mis_finding with_legend(mis_arena *arena, const mis_integrand_set *set, mis_finding found)
{
    if (set->legend != NULL && found.reason != NULL && strchr(found.reason, 'x') != NULL) {
        found.reason = mis_arena_format(arena, "%s%s", found.reason, set->legend);
    }
    return found;
}

mis_finding mis_examiner_converges(mis_arena *arena, const mis_examiner *examiner, uint32_t power,
                                   mis_mixture_of mixture)
{
    const mis_integrand_set *set = examiner->set;
    if (set->whole != NULL) {
        return mis_whole_converges(arena, set, power, mixture);
    }
    return examiner->ends != NULL
               ? mis_ends_converge(arena, examiner->ends, power, mixture)
               : with_legend(arena, set, mis_space_converges(examiner->space, power, mixture));
}

mis_finding mis_survey_examine(mis_survey *survey, uint32_t power, mis_mixture_of mixture)
{
    mis_finding found = mis_examiner_converges(&survey->arena, &survey->examiner, power, mixture);
    if (found.truth == MIS_UNKNOWN && survey->stand_in.set != NULL) {
        found = mis_examiner_converges(&survey->arena, &survey->stand_in, power, mixture);
        found.reason = found.truth == MIS_YES ? NULL : "in the tails, or at a pole";
    }
    if (found.truth == MIS_UNKNOWN && mis_sobol_suits(&survey->set)) {
        found = mis_sobol_converges(&survey->arena, &survey->set, power, mixture);
    }
    return found;
}

static mis_finding examine_convergence(mis_survey *survey, uint32_t power, mis_mixture_of mixture)
{
    mis_arena *arena = &survey->arena;
    mis_finding found = mis_survey_examine(survey, power, mixture);
    if (found.truth != MIS_YES) {
        found.reason = mis_arena_format(
            arena, "the %s of %s %s %s for %s", survey->set.whole != NULL ? "sum" : "integral",
            mis_ratio_name(arena, power), mis_finding_verb(found), found.reason,
            mis_mixture_name(arena, &survey->set, mixture));
    }
    return found;
}

/* What the whole set leaves open above three dimensions. */
static mis_finding cover_in_fewer_axes(mis_survey *survey, mis_mixture_of mixture)
{
    mis_arena *arena = &survey->arena;
    const mis_examiner *examiner = &survey->stand_in;
    mis_finding found = {.truth = MIS_UNKNOWN};
    if (mis_sobol_suits(&survey->set)) {
        if (survey->groups.count <= MIS_SOBOL_GROUPS &&
            (survey->probe.count > 0 ||
             mis_sobol_probe(arena, &survey->set, &survey->probe, NULL) == MIS_OK)) {
            found = mis_sobol_covers(&survey->probe, mixture);
        } else {
            survey->probe.count = 0;
        }
    } else if (examiner->set != NULL) {
        found = examiner->ends != NULL ? mis_ends_cover(arena, examiner->ends, mixture)
                                       : mis_space_covers(arena, examiner->set, mixture);
    }
    found.reason = "somewhere";
    return found;
}

static mis_finding examine_coverage(mis_survey *survey, mis_mixture_of mixture)
{
    mis_arena *arena = &survey->arena;
    const mis_examiner *examiner = &survey->examiner;
    const mis_integrand_set *set = examiner->set;
    mis_finding found = set->whole != NULL ? mis_lattice_covers(arena, set, mixture)
                        : examiner->ends != NULL
                            ? mis_ends_cover(arena, examiner->ends, mixture)
                            : with_legend(arena, set, mis_space_covers(arena, set, mixture));
    if (found.truth == MIS_UNKNOWN && set->whole == NULL &&
        survey->whole.dimension > MIS_TABLE_AXES) {
        found = cover_in_fewer_axes(survey, mixture);
    }
    if (found.truth != MIS_YES) {
        found.reason = mis_arena_format(arena, "%s %s zero %s, where the integrand is not",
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
mis_finding mis_survey_vouches(mis_survey *survey, uint32_t power, size_t group)
{
    const mis_finding converges = converges_alone(survey, power, group);
    return converges.truth == MIS_YES ? mis_finding_both(converges, covers_alone(survey, group))
                                      : converges;
}

mis_finding mis_survey_judge(mis_survey *survey, uint32_t power, mis_mixture_of mixture)
{
    if (power > 4) {
        return examine_convergence(survey, power, mixture);
    }
    if (mixture.count == 1) {
        return converges_alone(survey, power, mixture.groups[0]);
    }
    /* At each point the mixture is no smaller than any member that lives there. */
    mis_finding all = {.truth = MIS_YES};
    for (size_t k = 0; k < mixture.count; k++) {
        const mis_finding vouched = mis_survey_vouches(survey, power, mixture.groups[k]);
        if (vouched.truth == MIS_YES) {
            return vouched;
        }
        all = mis_finding_both(all, converges_alone(survey, power, mixture.groups[k]));
    }
    return all.truth == MIS_YES ? all : examine_convergence(survey, power, mixture);
}

mis_finding mis_survey_coverage(mis_survey *survey, mis_mixture_of mixture)
{
    mis_finding found = {.truth = MIS_UNKNOWN};
    for (size_t k = 0; k < mixture.count && found.truth != MIS_YES; k++) {
        found = covers_alone(survey, mixture.groups[k]);
    }
    return mixture.count > 1 && found.truth != MIS_YES ? examine_coverage(survey, mixture) : found;
}
