/* Adapts a table's mesh to the integrands that it must resolve. */
#include "oracle/survey/measure.h"
#include "oracle/survey/state.h"

#include <math.h>
#include <string.h>

/* By dimension, from 1. */
static const double TOLERANCES[MIS_TABLE_AXES] = {2e-11, 2e-9, 1e-7};

/* Fourth moments are wanted to four digits only, and beyond a line each digit costs dearly. */
static const double FOURTH_TOLERANCES[MIS_TABLE_AXES] = {2e-11, 1e-7, 3e-6};
static const double FOURTH_WORST_ERRORS[MIS_TABLE_AXES] = {5e-6, 2e-5, 1e-4};

/* For second and fourth moments with a guide on a plane. Where its jumps meet or turn back, the
 * outer axis has kinks that nothing marks. */
static const double GUIDED_TOLERANCES[] = {3e-8, 3e-6};

/* As a share of the squared mean. */
static const double SMALL_VARIANCE = 0.1;

static const size_t MAX_GROUPS[MIS_TABLE_AXES] = {SIZE_MAX, 5000, 100};

enum {
    CONFIRMED_RATIOS = 4 /* the first ratios, which get a second opinion */
};

static bool is_settled(const mis_plan *plan, size_t c)
{
    const double worst = plan->worst_error;
    const mis_integral integral = plan->results[c].integral;
    const bool coarse = isfinite(integral.log_mass) && fabs(integral.log_mass) * 1e-15 > worst;
    const bool cut_short = plan->iterated != NULL && plan->results[c].left_out > worst;
    return integral.log_stuck <= integral.log_mass + log(worst) && !coarse && !cut_short;
}

/* Sets aside the ratios that could not be resolved, so that the others need not pay for them. */
static mis_status give_up_on_some(mis_survey *survey, mis_plan *plan, mis_error *error)
{
    const size_t count = plan->integrand_count;
    size_t failed = count;
    plan->integrand_count = 0;
    for (size_t c = 0; c < count; c++) {
        const bool settled = is_settled(plan, c);
        if (settled || plan->integrands[c].power == 0) {
            failed = settled ? failed : plan->integrand_count;
            plan->results[plan->integrand_count] = plan->results[c];
            plan->integrands[plan->integrand_count++] = plan->integrands[c];
        } else {
            mis_integrands_append(&survey->arena, &plan->lost, &plan->lost_count,
                                  plan->integrands[c]);
        }
    }
    if (failed == count || (plan->iterated != NULL && plan->integrand_count < count)) {
        return MIS_OK;
    }
    const mis_integral integral = plan->results[failed].integral;
    return MIS_FAIL(error, MIS_UNSUPPORTED,
                    "the quadrature of %s does not settle: its relative error stays near %.0e",
                    mis_monitored_name(&survey->arena, &survey->set, &plan->integrands[failed]),
                    exp(integral.log_stuck - integral.log_mass));
}

static mis_status adapt_iterated(mis_survey *survey, mis_plan *plan, mis_error *error)
{
    const mis_integrand_set *set = &survey->set;
    for (size_t before = 0; before != plan->integrand_count;) {
        before = plan->integrand_count;
        mis_iterated_mesh_free(plan->iterated);
        plan->iterated = NULL;
        MIS_TRY(mis_iterated_mesh_create(set, plan->integrands, plan->integrand_count,
                                         &plan->iterated, error));
        MIS_TRY(mis_iterated_mesh_adapt(plan->iterated, plan->tolerance, error));
        for (size_t c = 0; c < plan->integrand_count; c++) {
            plan->results[c] =
                (mis_cubature_result){.integral = mis_iterated_mesh_integral(plan->iterated, c),
                                      .rounding = mis_iterated_mesh_rounding(plan->iterated, c),
                                      .left_out = mis_iterated_mesh_left_out(plan->iterated, c)};
        }
        MIS_TRY(give_up_on_some(survey, plan, error));
    }
    for (size_t c = 0, confirmed = 0; c < plan->integrand_count && confirmed < CONFIRMED_RATIOS;
         c++) {
        if (plan->integrands[c].power > 0) {
            MIS_TRY(mis_iterated_mesh_confirm(plan->iterated, c, error));
            confirmed++;
        }
    }
    return MIS_OK;
}

/* A variance may be far below the second moment, and then what is negligible beside that is not. */
static size_t add_centred(const mis_survey *survey, mis_monitored_integrand *integrands,
                          size_t count)
{
    const mis_value *mean =
        survey->estimator == MIS_ESTIMATOR_Z ? &survey->mass : &survey->integral;
    const bool has_mean = survey->estimator != MIS_ESTIMATOR_SELF && mean->status == MIS_FINITE &&
                          mean->number.sign != 0;
    for (size_t c = 0; has_mean && c < count; c++) {
        if (integrands[c].kind == MIS_INTEGRAND_PSI_RATIO && integrands[c].power == 2) {
            integrands[count] = (mis_monitored_integrand){
                .kind = MIS_INTEGRAND_CENTRED, .power = 2, .mean = mean->number};
            return count + 1;
        }
    }
    return count;
}

/* A remainder takes up the error of each proposal's mass, which a small variance cannot bear. */
static bool has_small_variance(const mis_plan *plan)
{
    double log_square = -INFINITY;
    double log_second = INFINITY;
    for (size_t c = 0; c < plan->integrand_count; c++) {
        const mis_monitored_integrand *item = &plan->integrands[c];
        const double log_value =
            mis_number_log(mis_cubature_integral(plan->cubature, c).integral.value);
        log_square = item->kind == MIS_INTEGRAND_U ? 2 * log_value : log_square;
        log_second =
            item->kind == MIS_INTEGRAND_PSI_RATIO && item->power == 2 ? log_value : log_second;
    }
    return log_second < log_square + log1p(SMALL_VARIANCE);
}

static mis_status adapt_sampled(mis_survey *survey, mis_plan *plan,
                                const mis_monitored_integrand *integrands, size_t count,
                                mis_error *error)
{
    MIS_TRY(mis_sobol_create(&survey->arena, &survey->set, integrands, count, &plan->sobol, error));
    MIS_TRY(mis_sobol_integrate(plan->sobol, 0, plan->results, error));
    for (size_t c = 0; c < plan->integrand_count; c++) {
        if (plan->integrands[c].power == 0 && !is_settled(plan, c)) {
            return MIS_FAIL(error, MIS_UNSUPPORTED, "sampling did not find where %s has its mass",
                            mis_monitored_name(&survey->arena, &survey->set, &plan->integrands[c]));
        }
    }
    return give_up_on_some(survey, plan, error);
}

static mis_status adapt(mis_survey *survey, mis_plan *plan, mis_error *error)
{
    mis_monitored_integrand *integrands =
        MIS_NEW(&survey->arena, mis_monitored_integrand, plan->integrand_count + 1);
    plan->results = MIS_NEW(&survey->arena, mis_cubature_result, plan->integrand_count + 1);
    if (survey->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    memcpy(integrands, plan->integrands, plan->integrand_count * sizeof *integrands);
    const size_t count = plan->power == 2 ? add_centred(survey, integrands, plan->integrand_count)
                                          : plan->integrand_count;
    if (mis_sobol_suits(&survey->set)) {
        return adapt_sampled(survey, plan, integrands, count, error);
    }
    if (survey->guide == NULL) {
        MIS_TRY(mis_cubature_create(&survey->set, integrands, count, &plan->cubature, error));
    }
    if (plan->cubature == NULL) {
        plan->has_remainder = false;
        return adapt_iterated(survey, plan, error);
    }
    MIS_TRY(mis_cubature_adapt(plan->cubature, plan->tolerance, plan->has_remainder, error));
    if (plan->has_remainder && has_small_variance(plan)) {
        plan->has_remainder = false;
        MIS_TRY(mis_cubature_adapt(plan->cubature, plan->tolerance, false, error));
    }
    for (size_t c = 0; c < plan->integrand_count; c++) {
        plan->results[c] = mis_cubature_integral(plan->cubature, c);
    }
    return give_up_on_some(survey, plan, error);
}

static mis_status add_up(mis_survey *survey, mis_plan *plan, mis_error *error)
{
    const size_t count = plan->integrand_count;
    plan->lattice = MIS_NEW(&survey->arena, mis_lattice_sums, 1);
    plan->results = MIS_NEW(&survey->arena, mis_cubature_result, count);
    if (survey->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_lattice_sum(&survey->arena, &survey->set, plan->integrands, count, plan->lattice,
                            error));
    memcpy(plan->results, plan->lattice->results, count * sizeof *plan->results);
    return give_up_on_some(survey, plan, error);
}

static mis_status use_treecode(mis_survey *survey, mis_error *error)
{
    mis_integrand_set *set = &survey->set;
    const mis_groups *groups = &set->groups;
    const mis_treecode *tree =
        mis_treecode_create(&survey->arena, groups->count, groups->densities);
    double *log_shares = tree != NULL ? MIS_NEW(&survey->arena, double, groups->count) : NULL;
    if (log_shares != NULL) {
        for (size_t k = 0; k < groups->count; k++) {
            log_shares[k] = log((double)groups->sizes[k] / (double)set->proposal_count);
        }
        MIS_TRY(mis_power_sum_create(&survey->arena, tree, 1, log_shares, &set->psi, error));
        set->treecode = set->psi != NULL ? tree : NULL;
    }
    return MIS_OK;
}

static mis_status set_limits(const mis_survey *survey, uint32_t power, mis_plan *plan,
                             mis_error *error)
{
    const size_t dimension = mis_integrand_set_grade(&survey->set) + 1;
    if (dimension > MIS_SAMPLED_AXES) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "the problem does not reduce from %zu dimensions to the %d that the oracle "
                        "reaches; the engine alone can run it",
                        dimension, MIS_SAMPLED_AXES);
    }
    const bool sampled = dimension > MIS_TABLE_AXES;
    const size_t k = mis_min(dimension, MIS_TABLE_AXES) - 1;
    const size_t most = sampled ? MIS_SOBOL_GROUPS : MAX_GROUPS[k];
    if (survey->groups.count > most) {
        return MIS_FAIL(error, MIS_LIMIT,
                        "quadrature in %zu dimensions takes at most %zu distinct proposals",
                        dimension, most);
    }
    plan->tolerance = power > 2 ? FOURTH_TOLERANCES[k] : TOLERANCES[k];
    if (survey->guide != NULL && dimension > 1) {
        plan->tolerance = fmax(plan->tolerance, GUIDED_TOLERANCES[power > 2]);
    }
    plan->worst_error = power > 2 ? FOURTH_WORST_ERRORS[k] : mis_worst_error(k + 1);
    return MIS_OK;
}

static mis_status make_plan(mis_survey *survey, uint32_t power, mis_plan *plan, mis_error *error)
{
    const bool summed = survey->set.whole != NULL;
    const size_t dimension = mis_integrand_set_grade(&survey->set) + 1;
    if (survey->no_set != NULL) {
        return MIS_FAIL(error, MIS_UNSUPPORTED, "%s", survey->no_set);
    }
    MIS_TRY(set_limits(survey, power, plan, error));
    const mis_mixture_of none = {0};
    const bool integrable = (dimension > 1 && survey->estimator == MIS_ESTIMATOR_I &&
                             survey->integral.status == MIS_FINITE) ||
                            mis_survey_examine(survey, 1, none).truth == MIS_YES;
    MIS_TRY(dimension == 1 && !summed && !survey->is_part && survey->guide == NULL &&
                    survey->set.psi == NULL
                ? use_treecode(survey, error)
                : MIS_OK);
    MIS_TRY(mis_plan_choose_integrands(survey, plan, power, integrable, error));
    mis_guide *guide = summed || mis_sobol_suits(&survey->set) ? NULL : survey->guide;
    for (uint32_t p = 1; guide != NULL && p <= power; p++) {
        if (guide->converges[p]) {
            mis_integrands_append(&survey->arena, &plan->integrands, &plan->integrand_count,
                                  (mis_monitored_integrand){.kind = MIS_INTEGRAND_GUIDED,
                                                            .guide = guide,
                                                            .guide_power = p});
        }
    }
    return summed ? add_up(survey, plan, error) : adapt(survey, plan, error);
}

/* A table with a remainder cannot show that a proposal integrates to 1, and one that was normalised
 * by quadrature may not. */
static bool may_have_remainder(const mis_survey *survey)
{
    bool may = survey->set.dimension > 1 && survey->set.dimension <= MIS_TABLE_AXES &&
               survey->set.whole == NULL && !survey->is_part && survey->guide == NULL;
    for (size_t k = 0; may && k < survey->groups.count; k++) {
        may = survey->groups.densities[k]->can_sample;
    }
    return may;
}

mis_status mis_survey_plan(mis_survey *survey, uint32_t power, bool whole, mis_plan **plan,
                           mis_error *error)
{
    const bool may = may_have_remainder(survey);
    mis_plan *chosen = *plan = &survey->plans[(whole && may ? 2 : 0) + (power > 2)];
    if (chosen->tried) {
        return MIS_OK;
    }
    mis_iterated_mesh_free(chosen->iterated);
    mis_cubature_free(chosen->cubature);
    *chosen = (mis_plan){.power = power > 2 ? 4 : 2, .has_remainder = may && !whole, .density = 1};
    mis_error failure = {0};
    const mis_status status = make_plan(survey, chosen->power, chosen, &failure);
    MIS_TRY(mis_survey_excuse(survey, status, &failure, &chosen->reason, error));
    if (chosen->reason == NULL && chosen->lost_count > survey->plans[power > 2].lost_count) {
        chosen->reason = "the quadrature does not settle on the whole of the proposals' supports";
    }
    chosen->tried = true;
    return MIS_OK;
}
