/* Chooses the integrands that a table's mesh must resolve. */
#include "oracle/survey/state.h"

#include <gsl/gsl_sort_ulong.h>
#include <math.h>
#include <string.h>

static const size_t MONITORED_GROUPS[MIS_TABLE_AXES] = {16, 8, 4};

enum {
    PAIRED_GROUPS = 8,     /* up to this many, every pair is monitored */
    SAMPLED_MIXTURES = 32, /* otherwise this many are, and as many subsets of a random partition */
    MONITORED_BESIDE_TREE = 4,   /* densities, each of which costs memory at every panel */
    MOST_MEMBER_LEAVES = 2500000 /* some seconds of work */
};

typedef struct {
    mis_survey *survey;
    mis_plan *plan;
    size_t count;
    mis_mixture_of *mixtures; /* those that wait to be monitored */
} planner;

void mis_integrands_append(mis_arena *arena, mis_monitored_integrand **list, size_t *count,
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
    mis_integrands_append(&work->survey->arena, &work->plan->integrands,
                          &work->plan->integrand_count, item);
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
    mis_integrands_append(&work->survey->arena, &plan->lost, &plan->lost_count,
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

mis_status mis_plan_choose_integrands(mis_survey *survey, mis_plan *plan, uint32_t top_power,
                                      bool u_is_integrable, mis_error *error)
{
    planner *work = &(planner){.survey = survey, .plan = plan};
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
