/* Which schemes have gaps, and which have infinite moments.
 *
 * A scheme's p-th moment is finite just when the integral of |u|^p/phi^(p-1) over phi > 0 is, for
 * each phi that it can divide by. A larger mixture is no worse than all its members, so most
 * schemes depend on single proposals alone, and R3 and N3 on the whole mixture alone.
 *
 * N2_fixed draws from only one member of each phi, but obeys the same rule: where a later member
 * q_m dominates phi_n, phi_m is as small as phi_n, and term m has the moment that term n lacks. */
#include "base/context.h"
#include "oracle/patterns/walk.h"
#include "oracle/state.h"

enum {
    MOST_SUBSETS = 100000 /* that are put to the survey one by one */
};

static const mis_finding HOLDS = {.truth = MIS_YES};

uint32_t mis_condition_power(mis_condition condition)
{
    static const uint32_t powers[MIS_CONDITION_COUNT] = {
        [MIS_SECOND_CONVERGES] = 2, [MIS_FOURTH_CONVERGES] = 4, [MIS_HIGH_CONVERGES] = 32};
    return powers[condition];
}

static mis_status survey_for(mis_oracle *oracle, mis_condition condition, mis_survey **survey,
                             mis_error *error)
{
    if (condition == MIS_COVERS_TARGET && oracle->target_survey == NULL) {
        MIS_TRY(mis_survey_create(oracle->problem, oracle->g, MIS_ESTIMATOR_Z,
                                  &oracle->target_survey, error));
    }
    *survey = condition == MIS_COVERS_TARGET ? oracle->target_survey : oracle->survey;
    return MIS_OK;
}

static mis_status ask(mis_oracle *oracle, mis_condition condition, const size_t *groups,
                      size_t count, mis_finding *finding, mis_error *error)
{
    MIS_TRY(mis_cancel_check(error));
    mis_survey *survey = NULL;
    mis_finding found = {.truth = MIS_UNKNOWN};
    MIS_TRY(survey_for(oracle, condition, &survey, error));
    if (mis_condition_power(condition) == 0) {
        MIS_TRY(mis_survey_covers(survey, groups, count, &found, error));
    } else {
        MIS_TRY(mis_survey_converges(survey, mis_condition_power(condition), groups, count, &found,
                                     error));
    }
    *finding = mis_finding_both(*finding, found);
    return MIS_OK;
}

static mis_status ask_each(mis_oracle *oracle, mis_condition condition, const mis_pool *pool,
                           mis_finding *finding, mis_error *error)
{
    for (size_t m = 0; m < pool->count && finding->truth != MIS_NO; m++) {
        MIS_TRY(ask(oracle, condition, &pool->groups[m], 1, finding, error));
    }
    return MIS_OK;
}

static mis_status of_each_proposal(mis_oracle *oracle, mis_condition condition,
                                   mis_finding *finding, mis_error *error)
{
    if (oracle->of_each_proposal[condition] == NULL) {
        mis_finding *kept = MIS_NEW(&oracle->arena, mis_finding, 1);
        if (kept == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
        *kept = HOLDS;
        const size_t count = mis_survey_groups(oracle->survey)->count;
        for (size_t group = 0; group < count && kept->truth != MIS_NO; group++) {
            MIS_TRY(ask(oracle, condition, &group, 1, kept, error));
        }
        oracle->of_each_proposal[condition] = kept;
    }
    *finding = *oracle->of_each_proposal[condition];
    return MIS_OK;
}

typedef struct {
    mis_algebra base;
    mis_oracle *oracle;
    mis_condition condition;
    mis_finding finding;
    mis_status status;
    mis_error *error;
} inspector;

static void inspect(mis_algebra *algebra, const mis_weighing *weighing)
{
    inspector *in = (inspector *)algebra;
    if (!algebra->stopped) {
        in->status = ask(in->oracle, in->condition, weighing->mixture->groups,
                         weighing->mixture->count, &in->finding, in->error);
        algebra->stopped = in->status != MIS_OK || in->finding.truth == MIS_NO;
    }
}

static mis_status of_each_weighing(mis_oracle *oracle, const mis_design *design,
                                   mis_condition condition, mis_finding *finding, mis_error *error)
{
    if (design->kind == MIS_DESIGN_DEALT &&
        mis_walk_measure(design, true).weighings > MOST_SUBSETS) {
        *finding = (mis_finding){
            .truth = MIS_UNKNOWN,
            .reason = mis_arena_format(
                &oracle->arena, "there are too many subsets to try each, and %s", finding->reason)};
        return MIS_OK;
    }
    inspector in = {{inspect, NULL, false}, oracle, condition, HOLDS, MIS_OK, error};
    MIS_TRY(mis_walk(design, true, &in.base, error));
    *finding = in.finding;
    return in.status;
}

static bool has_full_part(const mis_design *design, bool full)
{
    for (size_t p = 0; p < design->part_count; p++) {
        if (mis_subset_is_full(&design->parts[p]) == full) {
            return true;
        }
    }
    return false;
}

static mis_status of_parts(mis_oracle *oracle, const mis_design *design, mis_condition condition,
                           mis_finding *finding, mis_error *error)
{
    *finding = HOLDS;
    for (size_t p = 0; p < design->part_count && finding->truth != MIS_NO; p++) {
        const mis_pool *pool = &design->parts[p].pool;
        MIS_TRY(mis_subset_is_full(&design->parts[p])
                    ? ask(oracle, condition, pool->groups, pool->count, finding, error)
                    : ask_each(oracle, condition, pool, finding, error));
    }
    return MIS_OK;
}

mis_status mis_oracle_require(mis_oracle *oracle, const mis_design *design, mis_condition condition,
                              mis_finding *finding, mis_error *error)
{
    if (design->kind == MIS_DESIGN_FORMULA) {
        mis_survey *survey = NULL;
        MIS_TRY(survey_for(oracle, condition, &survey, error));
        return mis_weights_require(survey, design, mis_condition_power(condition), finding, error);
    }
    if (design->kind == MIS_DESIGN_PARTS && has_full_part(design, true)) {
        return of_parts(oracle, design, condition, finding, error);
    }
    MIS_TRY(of_each_proposal(oracle, condition, finding, error));
    if (finding->truth == MIS_YES) {
        return MIS_OK;
    }
    const bool alone = design->kind != MIS_DESIGN_IN_ORDER && has_full_part(design, false);
    return alone ? MIS_OK : of_each_weighing(oracle, design, condition, finding, error);
}

mis_status mis_oracle_unbiased(mis_oracle *oracle, const mis_design *design, mis_finding *unbiased,
                               mis_error *error)
{
    *unbiased = (mis_finding){.truth = MIS_NO};
    return design->kind == MIS_DESIGN_IN_ORDER
               ? MIS_OK
               : mis_oracle_require(oracle, design, MIS_COVERS_INTEGRAND, unbiased, error);
}

mis_status mis_oracle_gapless(mis_oracle *oracle, mis_truth *gapless, const char **reason,
                              mis_error *error)
{
    mis_finding finding;
    MIS_TRY(of_each_proposal(oracle, MIS_COVERS_INTEGRAND, &finding, error));
    *gapless = finding.truth;
    *reason = finding.reason;
    return MIS_OK;
}
