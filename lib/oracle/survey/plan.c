/* Chooses what a table's mesh must resolve, and adapts the mesh to it. */
#include "oracle/survey/measure.h"
#include "oracle/survey/state.h"

#include <gsl/gsl_sort_ulong.h>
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

static const size_t MONITORED_GROUPS[MIS_TABLE_AXES] = {16, 8, 4};
static const size_t MAX_GROUPS[MIS_TABLE_AXES] = {SIZE_MAX, 5000, 100};

enum {
    PAIRED_GROUPS = 8,     /* up to this many, every pair is monitored */
    SAMPLED_MIXTURES = 32, /* otherwise this many are, and as many subsets of a random partition */
    MONITORED_BESIDE_TREE = 4,    /* densities, each of which costs memory at every panel */
    MOST_MEMBER_LEAVES = 2500000, /* some seconds of work */
    CONFIRMED_RATIOS = 4          /* the first ratios, which get a second opinion */
};

typedef struct {
    mis_survey *survey;
    mis_plan *plan;
    size_t count;
    mis_mixture_of *mixtures; /* those that wait to be monitored */
} planner;

static void append_integrand(mis_arena *arena, mis_monitored_integrand **list, size_t *count,
                             mis_monitored_integrand integrand)
{
    mis_monitored_integrand *grown = MIS_GROW(arena, mis_monitored_integrand, *list, *count);
    if (grown != NULL) {
        grown[(*count)++] = integrand;
        *list = grown;
    }
}

static void add_to_plan(planner *work, mis_monitored_integrand item)
{
    append_integrand(&work->survey->arena, &work->plan->integrands, &work->plan->integrand_count,
                     item);
}

/* Queues the mixture of some groups, which may repeat, if its integral converges. */
static void queue(planner *work, uint32_t power, const size_t *groups, size_t count)
{
    mis_arena *arena = &work->survey->arena;
    size_t *sorted = MIS_NEW(arena, size_t, count);
    mis_mixture_of *grown = MIS_GROW(arena, mis_mixture_of, work->mixtures, work->count);
    if (sorted == NULL || grown == NULL) {
        return;
    }
    memcpy(sorted, groups, count * sizeof *sorted);
    gsl_sort_ulong(sorted, 1, count);
    mis_mixture_of mixture = {0, sorted};
    for (size_t k = 0; k < count; k++) {
        if (k == 0 || sorted[k] != sorted[k - 1]) {
            sorted[mixture.count++] = sorted[k];
        }
    }
    work->mixtures = grown;
    if (mis_survey_judge(work->survey, power, mixture).truth == MIS_YES) {
        grown[work->count++] = mixture;
    }
}

/* Beside a tree code's many panels, only so many densities can be evaluated at every node. */
static bool is_affordable(const planner *work)
{
    const mis_treecode *tree = work->survey->set.treecode;
    size_t members = 0;
    for (size_t m = 0; m < work->count; m++) {
        members += work->mixtures[m].count;
    }
    return tree == NULL || members * tree->leaf_count <= MOST_MEMBER_LEAVES;
}

static void give_up(planner *work, uint32_t power)
{
    mis_plan *plan = work->plan;
    append_integrand(&work->survey->arena, &plan->lost, &plan->lost_count,
                     (mis_monitored_integrand){.kind = MIS_INTEGRAND_RATIOS,
                                               .power = power,
                                               .mixture_count = work->count,
                                               .mixtures = work->mixtures});
    plan->too_costly = true;
    work->count = 0;
}

/* Monitors the queued single groups through the tree code, if there is one and it serves. */
static mis_status flush_singles(planner *work, uint32_t power, mis_error *error)
{
    mis_arena *arena = &work->survey->arena;
    const mis_treecode *tree = work->survey->set.treecode;
    if (tree == NULL || work->count == 0) {
        return MIS_OK;
    }
    double *log_factors = MIS_NEW(arena, double, tree->count);
    if (log_factors == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0, m = 0; k < tree->count; k++) {
        const bool queued = m < work->count && work->mixtures[m].groups[0] == k;
        log_factors[k] = queued ? 0 : -INFINITY;
        m += queued;
    }
    const mis_power_sum *sum = NULL;
    MIS_TRY(mis_power_sum_create(arena, tree, 1 - (int32_t)power, log_factors, &sum, error));
    if (sum != NULL) {
        add_to_plan(work, (mis_monitored_integrand){.kind = MIS_INTEGRAND_RATIOS,
                                                    .power = power,
                                                    .mixture_count = work->count,
                                                    .mixtures = work->mixtures,
                                                    .sum = sum});
        work->mixtures = NULL;
        work->count = 0;
    }
    return MIS_OK;
}

/* Up to `apart` mixtures get an integrand each. More share one, which is then as accurate as the
 * sum that the schemes take of them, at a cost that is linear in their number. */
static void flush(planner *work, uint32_t power, size_t apart)
{
    if (!is_affordable(work)) {
        give_up(work, power);
    }
    const size_t size = work->count <= apart ? 1 : work->count;
    for (size_t m = 0; m < work->count; m += size) {
        add_to_plan(work, (mis_monitored_integrand){.kind = MIS_INTEGRAND_RATIOS,
                                                    .power = power,
                                                    .mixture_count = size,
                                                    .mixtures = work->mixtures + m});
    }
    work->mixtures = NULL;
    work->count = 0;
}

/* Two proposals cross over sharply where a third may hide it from psi. */
static void queue_pairs(planner *work, uint32_t power)
{
    const size_t groups = work->survey->groups.count;
    for (size_t a = 0; groups > 2 && groups <= PAIRED_GROUPS && a < groups; a++) {
        for (size_t b = a + 1; b < groups; b++) {
            queue(work, power, (size_t[]){a, b}, 2);
        }
    }
    for (size_t k = 0; groups > PAIRED_GROUPS && k < SAMPLED_MIXTURES; k++) {
        const size_t a = k * groups / SAMPLED_MIXTURES;
        queue(work, power, (size_t[]){a, (a + 1 + k * k * 7 % (groups - 1)) % groups}, 2);
    }
}

/* A random partition is represented by its subsets under shifts and strides of the proposals. */
static void queue_subsets(planner *work, uint32_t power)
{
    const mis_problem *problem = work->survey->problem;
    const mis_partition *partition = &problem->partition;
    const size_t n = problem->proposal_count;
    size_t *groups = MIS_NEW(&work->survey->arena, size_t, n);
    const size_t *members = partition->members;
    for (size_t p = 0; groups != NULL && p < partition->subset_count; p++) {
        const size_t size = partition->sizes[p];
        const size_t rounds =
            partition->random ? 1 + SAMPLED_MIXTURES / partition->subset_count : 1;
        for (size_t round = 0; round < rounds && size > 1; round++) {
            for (size_t k = 0; k < size; k++) {
                const size_t member = (members[k] + round + k * (round / size)) % n;
                groups[k] = work->survey->groups.group_of[member];
            }
            queue(work, power, groups, size);
        }
        members += size;
    }
}

static mis_status choose_integrands(planner *work, uint32_t top_power, bool u_is_integrable,
                                    mis_error *error)
{
    mis_survey *survey = work->survey;
    const size_t groups = survey->groups.count;
    const bool line = survey->set.dimension == 1;
    const size_t apart =
        MONITORED_GROUPS[mis_min(mis_integrand_set_grade(&survey->set), MIS_TABLE_AXES - 1)];
    add_to_plan(work, (mis_monitored_integrand){.kind = MIS_INTEGRAND_PSI});
    if (u_is_integrable) {
        add_to_plan(work, (mis_monitored_integrand){.kind = MIS_INTEGRAND_U});
    }
    /* A guide's own integrands are all that its scheme needs, and on a plane each other is dear. */
    if (survey->guide != NULL && !line && survey->set.whole == NULL &&
        !mis_sobol_suits(&survey->set)) {
        return MIS_OK;
    }
    for (uint32_t power = 2; power <= top_power; power += 2) {
        const mis_mixture_of all = {groups, survey->all_groups};
        if (mis_survey_judge(survey, power, all).truth == MIS_YES) {
            add_to_plan(work,
                        (mis_monitored_integrand){.kind = MIS_INTEGRAND_PSI_RATIO, .power = power});
        }
        for (size_t k = 0; groups > 1 && k < groups; k++) {
            queue(work, power, &k, 1);
        }
        MIS_TRY(flush_singles(work, power, error));
        flush(work, power, apart);
        queue_pairs(work, power);
        flush(work, power, line && groups <= PAIRED_GROUPS ? SIZE_MAX : 0);
        queue_subsets(work, power);
        flush(work, power, apart);
    }
    const size_t most = survey->set.treecode != NULL ? MONITORED_BESIDE_TREE : apart;
    const size_t sampled = groups < most ? groups : most;
    for (size_t k = 0; groups > 1 && k < sampled; k++) {
        const size_t group = k * (groups - 1) / (sampled - 1);
        add_to_plan(work, (mis_monitored_integrand){.kind = MIS_INTEGRAND_DENSITY, .group = group});
        if (u_is_integrable && line) {
            add_to_plan(work,
                        (mis_monitored_integrand){.kind = MIS_INTEGRAND_SHARE, .group = group});
        }
    }
    return MIS_OK;
}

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
            append_integrand(&survey->arena, &plan->lost, &plan->lost_count, plan->integrands[c]);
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
    MIS_TRY(
        choose_integrands(&(planner){.survey = survey, .plan = plan}, power, integrable, error));
    mis_guide *guide = summed || mis_sobol_suits(&survey->set) ? NULL : survey->guide;
    for (uint32_t p = 1; guide != NULL && p <= power; p++) {
        if (guide->converges[p]) {
            append_integrand(&survey->arena, &plan->integrands, &plan->integrand_count,
                             (mis_monitored_integrand){
                                 .kind = MIS_INTEGRAND_GUIDED, .guide = guide, .guide_power = p});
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
