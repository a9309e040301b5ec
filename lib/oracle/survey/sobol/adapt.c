/* Builds the mixture: from the guides' own samples first, and then one integrand after another. */
#include "base/hash.h"
#include "oracle/survey/sobol/state.h"
#include "oracle/survey/sobol/temper.h"

#include <math.h>

/* Shares, beside the 1 of each integrand that has components of its own. Wide copies of a fit keep
 * the weights bounded where it is poor (Hesterberg 1995), and reach events that no guide draws. */
static const double GUIDES_SHARE = 1;
static const double UNTABULATED_GUIDES_SHARE = 0.05;
static const struct {
    double widening;
    double share;
} WIDE_COPIES[] = {{1.6, 0.1}, {3, 0.04}, {8, 0.02}};

enum {
    POINTS = 8192,     /* of a replicate at level 0, before each component's are rounded */
    LEAST_POINTS = 16, /* of a component */
    GUIDE_POINTS = 2048,
    GUIDE_COMPONENTS = 32 /* of all the guides together, unless they are more than that */
};

typedef struct {
    mis_arena *arena;
    mis_arena scratch;
    mis_sobol *sobol;
    bool tabulates;  /* every proposal's mass matters */
    bool for_fourth; /* moments, which are wanted only roughly */
    mis_random random;
    mis_tempered *tempered;
} adaptation;

bool mis_sobol_suits(const mis_integrand_set *set)
{
    return set->whole == NULL && (set->dimension > MIS_TABLE_AXES || set->sampled) &&
           set->dimension <= MIS_SAMPLED_AXES;
}

static void add_fit(adaptation *work, const mis_sobol_fit *fit, double share)
{
    for (size_t k = 0; k < fit->count; k++) {
        mis_sobol_mixture_add(work->arena, &fit->items[k], share * fit->items[k].share, 1,
                              &work->sobol->mixture);
    }
}

static void add_wide_copies(adaptation *work, const mis_sobol_fit *whole, size_t count)
{
    for (size_t k = 0; k < count && whole->count > 0; k++) {
        mis_sobol_mixture_add(work->arena, whole->items, WIDE_COPIES[k].share,
                              WIDE_COPIES[k].widening, &work->sobol->mixture);
    }
}

static double share_of_guide(const mis_integrand_set *set, size_t k)
{
    const double groups = (double)set->groups.count;
    return k < set->groups.count ? GUIDES_SHARE / groups : GUIDES_SHARE / (groups + 1);
}

/* It gives the number of components that are the guides' own. Those come first. */
static size_t add_guides(adaptation *work, mis_points *samples, mis_points *pool)
{
    const mis_integrand_set *set = work->sobol->set;
    const size_t d = set->dimension;
    const size_t groups = set->groups.count;
    mis_sobol_fit *fit = &work->tempered->fit;
    size_t seen = 0;
    for (size_t k = 0; k <= groups; k += k < groups ? 1 + groups / MIS_SOBOL_GROUPS / 2 : 1) {
        k = k < groups ? k : groups;
        if (mis_sobol_guide(set, k) == NULL) {
            continue;
        }
        mis_density_sample(mis_sobol_guide(set, k), &work->random, samples);
        mis_sobol_axes_invert(&work->sobol->axes, samples);
        mis_sobol_fit_points(samples, work->tabulates ? GUIDE_COMPONENTS / (groups + 1) : 1,
                             &work->random, fit);
        add_fit(work, fit, share_of_guide(set, k));
        seen++; /* each guide so far keeps an equal share of the pool */
        for (size_t n = 0; n < GUIDE_POINTS; n++) {
            const bool taken = mis_random_below(&work->random, seen) == 0;
            for (size_t i = 0; taken && i < d; i++) {
                pool->x[i * GUIDE_POINTS + n] = samples->x[i * GUIDE_POINTS + n];
            }
        }
    }
    const size_t count = work->sobol->mixture.count;
    mis_sobol_fit_points(pool, 1, &work->random, fit);
    if (fit->count == 0) {
        *fit = (mis_sobol_fit){.count = 1};
        for (size_t i = 0; i < d; i++) {
            fit->items->factor[i * d + i] = 0.5;
        }
    }
    add_wide_copies(work, fit, MIS_COUNT(WIDE_COPIES));
    return count;
}

static mis_status add_integrand(adaptation *work, const mis_monitored_integrand *integrand,
                                double share, bool *lost, mis_error *error)
{
    mis_sobol *sobol = work->sobol;
    mis_tempered *found = work->tempered;
    mis_sobol_evaluator *evaluator = MIS_NEW(&work->scratch, mis_sobol_evaluator, 1);
    if (evaluator == NULL || work->arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_sobol_evaluator_open(&work->scratch, sobol->set, &sobol->axes, integrand, 1,
                                     evaluator, error));
    MIS_TRY(mis_sobol_temper(evaluator, &sobol->mixture, false, &work->random, found, error));
    *lost = found->outcome == MIS_TEMPERED_LOST ||
            (found->outcome == MIS_TEMPERED_ZERO && integrand->kind != MIS_INTEGRAND_RATIOS);
    if (found->outcome != MIS_TEMPERED_FITTED) {
        return MIS_OK;
    }
    const size_t first = sobol->mixture.count;
    add_fit(work, &found->fit, share);
    add_wide_copies(work, &found->whole, 2);
    if (!work->for_fourth && !work->arena->failed) {
        MIS_TRY(mis_sobol_temper(evaluator, &sobol->mixture, true, &work->random, found, error));
        if (found->outcome == MIS_TEMPERED_FITTED) {
            for (size_t k = first; k < sobol->mixture.count; k++) {
                sobol->mixture.items[k].share /= 2;
            }
            add_fit(work, &found->fit, 2 * share);
        }
    }
    return MIS_OK;
}

/* Where only the integrands matter, the guides give way to their fits. A net needs a power of 2. */
static void allot_points(const adaptation *work, size_t guide_count, bool fitted)
{
    const mis_sobol_mixture *mixture = &work->sobol->mixture;
    double total = 0;
    for (size_t k = 0; k < mixture->count; k++) {
        mixture->items[k].share *=
            k < guide_count && fitted && !work->tabulates ? UNTABULATED_GUIDES_SHARE : 1;
        total += mixture->items[k].share;
    }
    for (mis_sobol_component *item = mixture->items; item < mixture->items + mixture->count;
         item++) {
        item->share = fmax(exp2(round(log2(item->share / total * POINTS))), LEAST_POINTS);
    }
}

static mis_status adapt(adaptation *work, mis_error *error)
{
    mis_sobol *sobol = work->sobol;
    const mis_integrand_set *set = sobol->set;
    const size_t d = set->dimension;
    double *room = MIS_NEW(&work->scratch, double, 2 * d * GUIDE_POINTS);
    work->tempered = MIS_NEW(&work->scratch, mis_tempered, 1);
    if (work->scratch.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_sobol_axes_choose(set, work->tabulates, &sobol->axes, error));
    mis_points samples = {GUIDE_POINTS, d, GUIDE_POINTS, room, NULL};
    mis_points pool = {GUIDE_POINTS, d, GUIDE_POINTS, room + d * GUIDE_POINTS, NULL};
    const size_t guide_count = add_guides(work, &samples, &pool);
    const size_t first_count = sobol->mixture.count;
    for (size_t k = 0; work->tabulates && k < set->groups.count; k++) {
        const mis_monitored_integrand density = {.kind = MIS_INTEGRAND_DENSITY, .group = k};
        bool lost = false;
        MIS_TRY(mis_sobol_guide(set, k) == NULL
                    ? add_integrand(work, &density, share_of_guide(set, k), &lost, error)
                    : MIS_OK);
        sobol->lost[0] |= lost;
    }
    for (size_t c = 0; c < sobol->count; c++) {
        const mis_integrand_kind kind = sobol->integrands[c].kind;
        MIS_TRY(kind != MIS_INTEGRAND_PSI && kind != MIS_INTEGRAND_DENSITY
                    ? add_integrand(work, &sobol->integrands[c], 1, &sobol->lost[c], error)
                    : MIS_OK);
    }
    allot_points(work, guide_count, sobol->mixture.count > first_count);
    return work->arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_sobol_create(mis_arena *arena, const mis_integrand_set *set,
                            const mis_monitored_integrand *integrands, size_t count,
                            mis_sobol **result, mis_error *error)
{
    mis_sobol *sobol = MIS_NEW(arena, mis_sobol, 1);
    bool *lost = MIS_NEW(arena, bool, count);
    if (sobol == NULL || lost == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *sobol = (mis_sobol){set, integrands, count, lost, .key = count};
    const mis_density *factors[] = {set->target, set->g};
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        sobol->key = mis_hash_integer(sobol->key, factors[k] != NULL ? factors[k]->key : 0);
    }
    adaptation work = {.arena = arena, .sobol = sobol};
    for (size_t c = 0; c < count; c++) {
        work.tabulates |= mis_monitored_needs_psi(&integrands[c]);
        work.for_fourth |= integrands[c].power > 2;
    }
    mis_random_init(&work.random, 0, sobol->key, "tempering", 0);
    const mis_status status = adapt(&work, error);
    mis_arena_clear(&work.scratch);
    *result = status == MIS_OK ? sobol : NULL;
    return status;
}
