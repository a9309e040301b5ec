/* The target and g apart, as the self-normalised estimator needs them, and the law of g under a
 * proposal. */
#include "oracle/survey/state.h"
#include "proposal/failing.h"

#include <math.h>

static void centre_g(const mis_integrand_set *set, const mis_points *points, mis_number *g)
{
    double log_abs[MIS_BATCH];
    int8_t sign[MIS_BATCH];
    mis_density_evaluate(set->g, points, log_abs, sign);
    for (size_t n = 0; n < points->count; n++) {
        const mis_number value = {log_abs[n], log_abs[n] == -INFINITY ? 0 : sign[n]};
        g[n] = log_abs[n] < INFINITY ? mis_number_subtract(value, set->centre) : (mis_number){0};
    }
}

/* A last node that stands for a remainder, or for failed draws, is left as it is. */
static mis_status separate(const mis_table *table, double *log_target, int8_t *sign,
                           mis_number *centred, mis_error *error)
{
    const mis_filled_table *filled = (const mis_filled_table *)table;
    for (size_t k = 0, first = 0; k < filled->part_count; first += filled->parts[k++]->node_count) {
        MIS_TRY(
            separate(filled->parts[k], log_target + first, sign + first, centred + first, error));
    }
    const mis_integrand_set *set = &table->survey->set;
    const size_t count =
        filled->parts != NULL ? 0 : table->node_count - (filled->log_remainders != NULL);
    mis_integrand_set target = *set;
    target.g = NULL;
    mis_extremes extremes = {0};
    for (size_t first = 0; first < count; first += MIS_BATCH) {
        const mis_points batch =
            mis_points_range(&filled->points, first, mis_min(count - first, MIS_BATCH));
        MIS_TRY(mis_integrand_set_u(&target, &batch, log_target + first, sign + first, &extremes,
                                    error));
        centre_g(set, &batch, centred + first);
    }
    return MIS_OK;
}

mis_status mis_table_separate(mis_arena *arena, const mis_table *table, const mis_table **of_target,
                              const mis_number **g, mis_error *error)
{
    mis_filled_table *copy = MIS_NEW(arena, mis_filled_table, 1);
    double *log_target = MIS_NEW(arena, double, table->node_count);
    int8_t *sign = MIS_NEW(arena, int8_t, table->node_count);
    mis_number *centred = MIS_NEW(arena, mis_number, table->node_count);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    log_target[table->node_count - 1] = -INFINITY;
    MIS_TRY(separate(table, log_target, sign, centred, error));
    *copy = *(const mis_filled_table *)table;
    copy->base.log_u = log_target;
    copy->base.sign_u = sign;
    *of_target = &copy->base;
    *g = centred;
    return MIS_OK;
}

static bool is_bounded_on_target(mis_arena *scratch, const mis_integrand_set *set)
{
    mis_interval *box = MIS_NEW(scratch, mis_interval, set->dimension);
    for (size_t axis = 0; box != NULL && axis < set->dimension; axis++) {
        box[axis] = mis_density_support(set->target, axis);
    }
    return box != NULL && mis_density_bounds(set->g, box).upper < INFINITY;
}

/* With u = q g, the integral of |u|^p / q^(p - 1) is that of q |g|^p. */
mis_status mis_survey_draws_converge(mis_survey *survey, uint32_t power, size_t group,
                                     mis_finding *converges, mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    mis_arena scratch = {0};
    mis_integrand_set set = survey->whole;
    mis_status status = MIS_OK;
    *converges = (mis_finding){.truth = MIS_YES};
    if (!is_bounded_on_target(&scratch, &set)) {
        const mis_mixture_of alone = {1, &group};
        mis_examiner examiner;
        set.target = set.groups.densities[group];
        set.centre = (mis_number){0};
        set.log_z = 0;
        status = mis_examiner_open(&scratch, &set, &examiner, error);
        const mis_finding found =
            status == MIS_OK ? mis_examiner_converges(&scratch, &examiner, power,
                                                      power > 1 ? alone : (mis_mixture_of){0})
                             : *converges;
        converges->truth = found.truth;
        if (found.evidence != NULL) {
            converges->evidence = mis_arena_format(&survey->arena, "%s", found.evidence);
        }
        if (found.truth != MIS_YES) {
            converges->reason = mis_arena_format(
                &survey->arena, "the mean of |g|^%u under %s %s %s", (unsigned)power,
                mis_mixture_name(&scratch, &set, alone), mis_finding_verb(found), found.reason);
        }
    }
    survey->arena.failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return survey->arena.failed ? MIS_FAIL_MEMORY(error) : status;
}

mis_status mis_survey_draws_within_target(mis_survey *survey, size_t group, mis_truth *within,
                                          mis_error *error)
{
    MIS_TRY(mis_survey_define_set(survey, error));
    static const size_t first = 0;
    static const size_t one = 1;
    const mis_integrand_set set = {.dimension = 1,
                                   .target = survey->whole.groups.densities[group],
                                   .groups = {1, &one, &first, &survey->whole.target},
                                   .proposal_count = 1,
                                   .whole = survey->whole.whole};
    const mis_mixture_of target = {1, &first};
    mis_arena scratch = {0};
    const mis_ends *ends = set.whole == NULL ? mis_ends_find(&scratch, &set) : NULL;
    *within = mis_proposal_mass(set.target) < 1 ? MIS_NO
              : set.whole != NULL               ? mis_lattice_covers(&scratch, &set, target).truth
              : ends != NULL                    ? mis_ends_cover(&scratch, ends, target).truth
                                                : MIS_UNKNOWN;
    const bool failed = scratch.failed;
    mis_arena_clear(&scratch);
    return failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
