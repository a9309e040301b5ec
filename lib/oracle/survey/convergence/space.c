/* Convergence in several dimensions: from structure where that decides, and else from evidence. */
#include "oracle/survey/convergence/space.h"

#include "base/hash.h"
#include "cubature/boxes/decay.h"
#include "oracle/survey/convergence/shells.h"
#include "oracle/survey/mesh/iterated.h"
#include "oracle/survey/structure/orders.h"
#include "oracle/survey/structure/polynomial.h"

#include <math.h>
#include <string.h>

/* An integral with poles that structure cannot judge must settle on a mesh. */
static const double TRIAL_TOLERANCE = 1e-7;
static const double TRIAL_ERROR = 1e-5;
static const double TRIAL_TAIL = 2e-3; /* what the last stride may add, if the strides shrink */
static const double TRIAL_REACH = 31;
static const double TRIAL_STRIDE = 8;

/* Once enclosures have failed so often for one problem, they are tried only briefly. */
static const size_t LONG_SEARCHES = 2;

/* Numerical evidence is costly, so it is gathered once for each power and mixture. */
typedef struct {
    uint64_t key;
    mis_finding finding;
} evidence;

struct mis_space {
    mis_arena *arena;
    const mis_integrand_set *set;
    mis_terms u;
    size_t decisive;   /* the first this many terms of u diverge only if u does */
    mis_terms *groups; /* expanded on first use */
    size_t evidence_count;
    evidence *evidence;
};

mis_space *mis_space_create(mis_arena *arena, const mis_integrand_set *set)
{
    mis_space *space = MIS_NEW(arena, mis_space, 1);
    if (space == NULL) {
        return NULL;
    }
    *space = (mis_space){.arena = arena,
                         .set = set,
                         .u = mis_terms_of_u(arena, set, false),
                         .groups = MIS_NEW(arena, mis_terms, set->groups.count)};
    space->decisive = space->u.count;
    if (set->centre.sign != 0) { /* g - I is of the order of g only if g grows */
        const mis_symbolic *g = mis_symbolic_of(set->g);
        const double degree = g != NULL ? mis_tree_degree(g->root) : 0;
        space->decisive = degree > 0 && isfinite(degree) ? space->u.count / 2 : 0;
    }
    return arena->failed ? NULL : space;
}

/* Whether a term of a proposal is positive almost wherever the term of u is not zero. */
static bool shelters(mis_arena *scratch, mis_term q, mis_term u)
{
    for (const mis_factor *factor = q.factors; factor != NULL; factor = factor->next) {
        const mis_shape_kind kind = mis_density_shape(factor->function).kind;
        if (kind == MIS_SHAPE_NORMAL || kind == MIS_SHAPE_STUDENT) {
            continue;
        }
        mis_interval needed = {-INFINITY, INFINITY};
        for (const mis_factor *own = u.factors; own != NULL; own = own->next) {
            if (own->first <= factor->first &&
                factor->first < own->first + own->function->dimension) {
                const mis_interval side =
                    mis_density_support(own->function, factor->first - own->first);
                needed =
                    (mis_interval){fmax(needed.lower, side.lower), fmin(needed.upper, side.upper)};
            }
        }
        if (factor->function->dimension > 1 ||
            !mis_space_lives_along(scratch, factor->function, needed)) {
            return false;
        }
    }
    return true;
}

/* What one term of u makes of the terms of a mixture, so far. */
typedef struct {
    size_t count;
    bool sheltered; /* one of them alone makes it converge */
    bool all_converge;
    bool one_place; /* all of them make it diverge, at `place` */
    const char *place;
    bool one_sided; /* for some of them; those may fail at opposite ends, and mend each other */
    bool all_locally_bounded;
    bool locally_bounded;
} poll;

static void cast(mis_arena *scratch, const mis_space *space, uint32_t power, mis_term u, mis_term q,
                 poll *votes)
{
    const mis_term ratio = mis_term_multiply(
        scratch, mis_term_multiply(scratch, (mis_term){{0, 1}, NULL}, u, power), q, 1.0 - power);
    const mis_integrability integrability =
        mis_term_integrability(scratch, ratio, space->set->dimension);
    const mis_finding found = integrability.finding;
    const bool covering = integrability.locally_bounded && shelters(scratch, q, u);
    votes->place = votes->count++ == 0 ? found.reason : votes->place;
    votes->sheltered |= covering && found.truth == MIS_YES;
    votes->all_converge &= found.truth == MIS_YES;
    votes->one_place =
        votes->one_place && found.truth == MIS_NO && strcmp(found.reason, votes->place) == 0;
    votes->one_sided |= integrability.one_sided;
    votes->all_locally_bounded &= integrability.locally_bounded;
    votes->locally_bounded |= covering;
}

/* Whether the term is a product of densities of this one shape. */
static bool is_all(mis_term term, mis_shape_kind kind)
{
    bool all = true;
    for (const mis_factor *factor = term.factors; factor != NULL; factor = factor->next) {
        all &= mis_density_shape(factor->function).kind == kind;
    }
    return all;
}

static mis_terms terms_of_group(mis_space *space, size_t group)
{
    if (space->groups[group].items == NULL) {
        space->groups[group] =
            mis_terms_of(space->arena, space->set->groups.densities[group], false);
    }
    return space->groups[group];
}

/* A normal is everywhere below a multiple of any Student density, so beside one it adds nothing. */
static bool has_student(mis_space *space, mis_mixture_of mixture)
{
    for (size_t k = 0; k < mixture.count; k++) {
        const mis_terms q = terms_of_group(space, mixture.groups[k]);
        for (size_t j = 0; q.items != NULL && j < q.count; j++) {
            if (is_all(q.items[j], MIS_SHAPE_STUDENT)) {
                return true;
            }
        }
    }
    return false;
}

/* |u|^p is within a constant of the sum of its terms' powers, and a mixture is no smaller than any
 * of its own terms. So the question comes down to pairs of terms. */
static mis_integrability judge_term(mis_space *space, mis_term u, uint32_t power,
                                    mis_mixture_of mixture)
{
    mis_arena scratch = {0};
    poll votes = {.all_converge = true, .one_place = true, .all_locally_bounded = true};
    if (power == 1) {
        cast(&scratch, space, power, u, (mis_term){{0, 1}, NULL}, &votes);
    }
    const bool heavy = has_student(space, mixture);
    for (size_t k = 0; k < mixture.count && !votes.sheltered; k++) {
        const mis_terms q = terms_of_group(space, mixture.groups[k]);
        if (q.items == NULL) {
            votes.all_converge = votes.one_place = votes.all_locally_bounded = false;
        }
        for (size_t j = 0; q.items != NULL && j < q.count && !votes.sheltered; j++) {
            if (!heavy || !is_all(q.items[j], MIS_SHAPE_NORMAL)) {
                cast(&scratch, space, power, u, q.items[j], &votes);
            }
        }
    }
    mis_integrability integrability = {{.truth = MIS_UNKNOWN, .reason = "in the tails"},
                                       votes.locally_bounded || votes.all_locally_bounded,
                                       false};
    if (votes.sheltered || votes.all_converge) {
        integrability.finding = (mis_finding){.truth = MIS_YES};
    } else if (votes.one_place && (votes.count == 1 || !votes.one_sided)) {
        integrability.finding = (mis_finding){
            .truth = MIS_NO, .reason = mis_arena_format(space->arena, "%s", votes.place)};
    }
    space->arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return integrability;
}

/* False if the budget ran out. */
static bool try_within(const mis_integrand_set *set, const mis_monitored_integrand *integrand,
                       double reach, mis_integral *integral)
{
    mis_iterated_mesh *iterated = NULL;
    if (mis_iterated_mesh_create(set, integrand, 1, &iterated, NULL) != MIS_OK) {
        return false;
    }
    mis_iterated_mesh_ration(iterated, set->dimension == 2 ? 0.01 : 0.003, reach);
    const bool done = mis_iterated_mesh_adapt(iterated, TRIAL_TOLERANCE, NULL) == MIS_OK;
    *integral = mis_iterated_mesh_integral(iterated, 0);
    mis_iterated_mesh_free(iterated);
    return done;
}

/* Integrates ever closer to the poles, but not so close that rounding could blunt them. Each
 * stride in log distance adds less to a convergent integral, and no less to a divergent one. */
static mis_finding try_poles(const mis_integrand_set *set, const mis_monitored_integrand *integrand)
{
    mis_integral close;
    mis_integral middle;
    mis_integral far;
    const mis_finding unsure = {.truth = MIS_UNKNOWN, .reason = "at a pole or a zero"};
    if (!try_within(set, integrand, TRIAL_REACH, &close)) {
        return unsure;
    }
    if (close.log_stuck <= close.log_mass + log(TRIAL_ERROR)) {
        return (mis_finding){.truth = MIS_YES};
    }
    if (!try_within(set, integrand, TRIAL_REACH - TRIAL_STRIDE, &middle) ||
        !try_within(set, integrand, TRIAL_REACH - 2 * TRIAL_STRIDE, &far)) {
        return unsure;
    }
    const double last = 1 - mis_number_ratio(middle.value, close.value);
    const double before = 1 - last - mis_number_ratio(far.value, close.value);
    if (fabs(last) < TRIAL_TAIL && fabs(last) < before / 4) {
        return (mis_finding){.truth = MIS_YES};
    }
    return last > 0.05 && last > 0.9999 * before
               ? (mis_finding){.truth = MIS_NO, .reason = "at a pole or a zero"}
               : unsure;
}

static mis_finding gather_evidence(const mis_integrand_set *set, uint32_t power,
                                   mis_mixture_of mixture, bool locally_bounded)
{
    const mis_monitored_integrand integrand = mis_monitored_ratio(power, &mixture);
    const mis_truth tails = mis_shells_converge(set, &integrand);
    if (tails != MIS_YES) {
        return (mis_finding){.truth = tails, .reason = "in the tails"};
    }
    if (locally_bounded) {
        return (mis_finding){.truth = MIS_YES};
    }
    return try_poles(set, &integrand);
}

static mis_finding recall_evidence(mis_space *space, uint32_t power, mis_mixture_of mixture,
                                   bool locally_bounded)
{
    const uint64_t key = mis_hash_bytes(mis_hash_integer(0, power), (const uint8_t *)mixture.groups,
                                        mixture.count * sizeof *mixture.groups);
    for (size_t k = 0; k < space->evidence_count; k++) {
        if (space->evidence[k].key == key) {
            return space->evidence[k].finding;
        }
    }
    size_t failures = 0;
    for (size_t k = 0; k < space->evidence_count; k++) {
        failures += space->evidence[k].finding.evidence != NULL;
    }
    mis_finding found =
        mis_boxes_converge(space->arena, space->set, power, mixture, failures >= LONG_SEARCHES);
    if (found.truth == MIS_UNKNOWN) {
        found = gather_evidence(space->set, power, mixture, locally_bounded);
        found.evidence = "convergence is judged by numerical evidence alone";
    }
    evidence *grown = MIS_GROW(space->arena, evidence, space->evidence, space->evidence_count);
    if (grown != NULL) {
        grown[space->evidence_count++] = (evidence){key, found};
        space->evidence = grown;
    }
    return found;
}

mis_finding mis_space_converges(mis_space *space, uint32_t power, mis_mixture_of mixture)
{
    const mis_finding unsure = {.truth = MIS_UNKNOWN, .reason = "in the tails"};
    const bool expanded = space->u.items != NULL;
    const mis_finding converges = {.truth = MIS_YES};
    mis_finding found = expanded ? converges : unsure;
    bool locally_bounded = expanded;
    for (size_t k = 0; expanded && k < space->u.count && found.truth != MIS_NO; k++) {
        const mis_integrability own = judge_term(space, space->u.items[k], power, mixture);
        const bool moot = own.finding.truth == MIS_NO && k >= space->decisive;
        found = mis_finding_both(found, moot ? unsure : own.finding);
        locally_bounded &= own.locally_bounded;
    }
    if (found.truth != MIS_UNKNOWN || space->set->dimension > MIS_TABLE_AXES) {
        return found;
    }
    return recall_evidence(space, power, mixture, locally_bounded);
}
