/* A heuristic's p-th moment is the integral of the sum of w_k^p |u|^p / q_k^(p-1). Three rules tie
 * it to the integrals of |u|^p / m^(p-1) that a survey judges, in any dimension:
 *
 *     since w <= 1, it is finite if that is for each q_k alone, and only then if every w >= C;
 *     by Hoelder's inequality, weights that sum to 1 do no better than the mixture m of the q_k;
 *     weights with w_k <= C (q_k / max q)^(1 - 1/p) do as well as that mixture.
 *
 * With drawn counts, m is that of each vector of counts. A denominator is likewise compared with q
 * and the two mixtures. What these rules leave open is put to the formula's own tails. */
#include "oracle/weights/finiteness.h"

#include "base/context.h"
#include "oracle/weights/tails.h"

/* Vectors of counts that are put to the survey one by one. */
static const double MOST_VECTORS = 1e5;

static const mis_finding HOLDS = {.truth = MIS_YES};

struct mis_weight_analysis {
    mis_arena *arena;
    mis_weight_bounds bounds;
    bool guide_sought;
    mis_scheme_guide *guide;

    /* For each power that has tables, of the design's own survey. */
    bool asked[MIS_GUIDE_POWERS];
    bool ruled[MIS_GUIDE_POWERS]; /* the integrals that the survey's own tables resolve bound it */
    mis_finding findings[MIS_GUIDE_POWERS];
};

typedef struct {
    mis_survey *survey;
    const mis_design *design;
    uint32_t power;
    mis_error *error;
} question;

mis_weight_analysis *mis_weight_analysis_create(mis_arena *arena, const mis_allocation *allocation)
{
    mis_weight_analysis *analysis = MIS_NEW(arena, mis_weight_analysis, 1);
    if (analysis != NULL) {
        analysis->arena = arena;
        analysis->bounds = mis_weight_bounds_find(allocation);
    }
    return analysis;
}

static bool is_heuristic(const mis_design *design)
{
    return design->allocation->weighting.scheme->weighting == MIS_WEIGH_HEURISTIC;
}

/* The power 1 asks only that u be integrable, which is known before any scheme is looked at. */
static mis_status ask(question asked, const size_t *groups, size_t count, mis_finding *finding)
{
    mis_finding found = HOLDS;
    MIS_TRY(mis_cancel_check(asked.error));
    if (asked.power == 0) {
        MIS_TRY(mis_survey_covers(asked.survey, groups, count, &found, asked.error));
    } else if (asked.power > 1) {
        MIS_TRY(
            mis_survey_converges(asked.survey, asked.power, groups, count, &found, asked.error));
    }
    *finding = mis_finding_both(*finding, found);
    return MIS_OK;
}

static mis_status of_each(question asked, mis_finding *finding)
{
    const mis_pool *support = &asked.design->allocation->support;
    *finding = HOLDS;
    for (size_t m = 0; m < support->count && finding->truth != MIS_NO; m++) {
        MIS_TRY(ask(asked, &support->groups[m], 1, finding));
    }
    return MIS_OK;
}

static mis_status of_mixture(question asked, mis_finding *finding)
{
    const mis_pool *support = &asked.design->allocation->support;
    *finding = HOLDS;
    return ask(asked, support->groups, support->count, finding);
}

static mis_status ask_vectors(question asked, mis_arena *scratch, mis_finding *finding)
{
    const mis_allocation *allocation = asked.design->allocation;
    mis_pick counts = mis_pick_create(scratch, allocation->kept.count, false);
    size_t *groups = MIS_NEW(scratch, size_t, allocation->support.count);
    bool *drawn = MIS_NEW(scratch, bool, asked.design->all.count);
    MIS_TRY(scratch->failed ? MIS_FAIL_MEMORY(asked.error) : MIS_OK);
    for (bool more = mis_allocation_first(allocation, &counts); more && finding->truth != MIS_NO;
         more = mis_allocation_next(allocation, &counts)) {
        size_t count = 0;
        for (size_t m = 0; m < counts.picked.count; m++) {
            drawn[allocation->group_of[counts.picked.groups[m]]] = true;
        }
        for (size_t group = 0; group < asked.design->all.count; group++) {
            if (drawn[group]) {
                groups[count++] = group;
            }
            drawn[group] = false;
        }
        MIS_TRY(ask(asked, groups, count, finding));
    }
    return MIS_OK;
}

/* For the mixture of what a block draws. Independent draws may all be of one technique. */
static mis_status of_drawn(question asked, mis_finding each, mis_finding *finding)
{
    const mis_allocation *allocation = asked.design->allocation;
    double vectors = 0;
    double members = 0;
    mis_allocation_measure(allocation, &vectors, &members);
    *finding = each;
    if (!allocation->by_counts) {
        return of_mixture(asked, finding);
    }
    if (each.truth == MIS_YES || allocation->selection == MIS_SELECT_RANDOM) {
        return MIS_OK;
    }
    if (vectors > MOST_VECTORS) {
        finding->truth = MIS_UNKNOWN;
        finding->reason =
            mis_arena_format(asked.design->analysis->arena,
                             "there are too many counts to try each, and %s", each.reason);
        return MIS_OK;
    }
    mis_arena scratch = {0};
    *finding = HOLDS;
    const mis_status status = ask_vectors(asked, &scratch, finding);
    mis_arena_clear(&scratch);
    return status;
}

/* A denominator that is one of its variables is a heuristic in disguise: n, or n q. */
static bool is_variable(const mis_design *design, mis_scheme_variable variable)
{
    const mis_weighting *weighting = &design->allocation->weighting;
    const mis_expression *node = weighting->formulas->expression;
    return !is_heuristic(design) && weighting->formula_count == 1 &&
           node->operation == MIS_OP_VARIABLE && node->first_axis == variable;
}

static mis_status is_unbiased(question asked, mis_finding *finding)
{
    const mis_design *design = asked.design;
    const mis_weight_bounds *bounds = &design->analysis->bounds;
    const bool by_mixture = is_variable(design, MIS_VARIABLE_MIXTURE) ||
                            is_variable(design, MIS_VARIABLE_DRAWN_MIXTURE);
    if (is_heuristic(design) ? !bounds->positive
                             : !by_mixture && !is_variable(design, MIS_VARIABLE_Q)) {
        *finding = (mis_finding){.truth = MIS_UNKNOWN,
                                 .reason = mis_arena_format(
                                     design->analysis->arena,
                                     "the weights of %s are not known to sum to 1", design->name)};
        return MIS_OK;
    }
    MIS_TRY(of_each(asked, finding));
    return finding->truth != MIS_YES && (bounds->vanishes || by_mixture)
               ? of_drawn(asked, *finding, finding)
               : MIS_OK;
}

/* A rule's yes stands only if it bounds the moment from above, and its no only from below. */
static void apply_rule(mis_finding found, bool from_above, bool from_below, mis_finding *finding)
{
    if (finding->truth == MIS_UNKNOWN &&
        (found.truth == MIS_YES ? from_above : found.truth == MIS_NO && from_below)) {
        *finding = found;
    } else if (finding->reason == NULL && finding->truth == MIS_UNKNOWN) {
        finding->reason = found.reason;
    }
}

/* `ruled` is left true unless a yes rests on a mixture that the survey's mesh does not follow. */
static mis_status apply_rules(question asked, mis_finding *finding, bool *ruled)
{
    const mis_allocation *allocation = asked.design->allocation;
    const mis_weight_bounds *bounds = &asked.design->analysis->bounds;
    const bool heuristic = is_heuristic(asked.design);
    const bool *above = bounds->above;
    const bool *below = bounds->below;
    const bool whole = allocation->support.count == asked.design->all.count;
    mis_finding each;
    mis_finding found;
    *finding = (mis_finding){.truth = MIS_UNKNOWN};
    *ruled = true;
    MIS_TRY(of_each(asked, &each));
    apply_rule(each, heuristic || above[MIS_VARIABLE_Q], bounds->even || below[MIS_VARIABLE_Q],
               finding);
    if (finding->truth == MIS_UNKNOWN && !heuristic) {
        MIS_TRY(of_mixture(asked, &found));
        apply_rule(found, above[MIS_VARIABLE_MIXTURE], below[MIS_VARIABLE_MIXTURE], finding);
        *ruled = whole;
    }
    if (finding->truth == MIS_UNKNOWN) {
        MIS_TRY(of_drawn(asked, each, &found));
        apply_rule(
            found,
            heuristic ? bounds->order >= 1 - 1.0 / asked.power : above[MIS_VARIABLE_DRAWN_MIXTURE],
            heuristic ? bounds->positive && bounds->vanishes : below[MIS_VARIABLE_DRAWN_MIXTURE],
            finding);
        *ruled = whole && !allocation->by_counts;
    }
    return MIS_OK;
}

static mis_status find_guide(question asked, mis_survey **guided)
{
    mis_weight_analysis *analysis = asked.design->analysis;
    *guided = NULL;
    if (!analysis->guide_sought) {
        MIS_TRY(
            mis_scheme_guide_create(analysis->arena, asked.design, &analysis->guide, asked.error));
        analysis->guide_sought = true;
    }
    return analysis->guide != NULL
               ? mis_survey_guided(asked.survey, &analysis->guide->base, guided, asked.error)
               : MIS_OK;
}

static mis_status converges(question asked, mis_finding *finding, bool *ruled)
{
    const mis_weight_analysis *analysis = asked.design->analysis;
    MIS_TRY(apply_rules(asked, finding, ruled));
    if (finding->truth != MIS_UNKNOWN) {
        return MIS_OK;
    }
    mis_survey *guided = NULL;
    mis_finding found = {.truth = MIS_UNKNOWN};
    *ruled = false;
    MIS_TRY(find_guide(asked, &guided));
    if (guided != NULL) {
        MIS_TRY(mis_tails_converge(analysis->arena, guided, analysis->guide, &analysis->bounds,
                                   asked.power, &found, asked.error));
    }
    if (found.truth == MIS_UNKNOWN && found.reason == NULL) {
        found.reason =
            finding->reason != NULL
                ? mis_arena_format(analysis->arena,
                                   "the formula of %s may not make up for this: %s",
                                   asked.design->name, finding->reason)
                : mis_arena_format(analysis->arena,
                                   "the denominator of %s is not known to be large enough for "
                                   "its terms to have a finite %s",
                                   asked.design->name, asked.power == 1 ? "mean" : "moment");
    }
    *finding = found;
    return MIS_OK;
}

mis_status mis_weights_require(mis_survey *survey, const mis_design *design, uint32_t power,
                               mis_finding *finding, mis_error *error)
{
    const question asked = {survey, design, power, error};
    mis_weight_analysis *analysis = design->analysis;
    if (power == 0) {
        return is_unbiased(asked, finding);
    }
    if (power >= MIS_GUIDE_POWERS) {
        bool ruled = false;
        return converges(asked, finding, &ruled);
    }
    if (!analysis->asked[power]) {
        MIS_TRY(converges(asked, &analysis->findings[power], &analysis->ruled[power]));
        analysis->asked[power] = true;
    }
    *finding = analysis->findings[power];
    return MIS_OK;
}

/* The formula is known to be proper, and is a smooth function of ratios of the densities. */
static bool is_smooth(const mis_design *design)
{
    const mis_weighting *weighting = &design->allocation->weighting;
    return design->analysis->bounds.proper && !weighting->switches && !weighting->uses_x &&
           !weighting->uses[MIS_VARIABLE_TOP] && mis_weighting_is_scale_free(weighting);
}

bool mis_weights_are_like_balance(const mis_design *design)
{
    const mis_weight_bounds *bounds = &design->analysis->bounds;
    return bounds->positive && bounds->vanishes && !design->allocation->by_counts &&
           design->allocation->support.count == design->all.count;
}

/* A moment that is not known to be finite asks nothing of the mesh. */
mis_status mis_design_table(mis_survey *survey, const mis_design *design, mis_table_request request,
                            const mis_table **table, const char **reason, mis_error *error)
{
    if (design == NULL || design->kind != MIS_DESIGN_FORMULA) {
        return mis_survey_table(survey, request, table, reason, error);
    }
    const mis_weight_analysis *analysis = design->analysis;
    bool finite[MIS_GUIDE_POWERS] = {false};
    bool ruled = true;
    for (uint32_t power = 1; power <= request.power; power *= 2) {
        mis_finding finding;
        MIS_TRY(mis_weights_require(survey, design, power, &finding, error));
        finite[power] = finding.truth == MIS_YES;
        ruled = ruled && (!finite[power] || analysis->ruled[power]);
    }
    if (ruled && is_smooth(design)) {
        return mis_survey_table(survey, request, table, reason, error);
    }
    mis_survey *guided = NULL;
    MIS_TRY(find_guide((question){survey, design, request.power, error}, &guided));
    if (guided == NULL) {
        *table = NULL;
        *reason = mis_arena_format(analysis->arena,
                                   "out of reach: %s has too many kinds of term for a mesh to "
                                   "follow each",
                                   design->name);
        return MIS_OK;
    }
    for (uint32_t power = 1; power <= request.power; power *= 2) {
        analysis->guide->base.converges[power] = finite[power];
    }
    *table = NULL;
    *reason = mis_survey_guide_obstacle(guided, !ruled);
    MIS_TRY(*reason == NULL ? mis_survey_table(guided, request, table, reason, error) : MIS_OK);
    if (*reason != NULL) { /* it must outlast the guided survey */
        *reason = mis_arena_format(analysis->arena, "%s", *reason);
    }
    return MIS_OK;
}

/* A guide that is another gets a survey of its own. */
static mis_status resort_to_sampling(mis_survey *survey, const mis_design *design, bool *sampled,
                                     mis_error *error)
{
    mis_weight_analysis *analysis = design->analysis;
    mis_scheme_guide *other = MIS_NEW(analysis->arena, mis_scheme_guide, 1);
    if (other == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *other = *analysis->guide;
    other->base.sampled = true;
    mis_survey *guided = NULL;
    MIS_TRY(mis_survey_guided(survey, &other->base, &guided, error));
    MIS_TRY(mis_survey_is_sampled(guided, sampled, error));
    analysis->guide = *sampled ? other : analysis->guide;
    return MIS_OK;
}

mis_status mis_design_is_sampled(mis_survey *survey, const mis_design *design, bool *sampled,
                                 mis_error *error)
{
    mis_survey *guided = NULL;
    if (design != NULL && design->kind == MIS_DESIGN_FORMULA && !is_smooth(design)) {
        MIS_TRY(find_guide((question){survey, design, 2, error}, &guided));
    }
    MIS_TRY(mis_survey_is_sampled(guided != NULL ? guided : survey, sampled, error));
    if (guided == NULL || *sampled || design->problem->dimension == 1 ||
        design->analysis->guide->base.sampled) {
        return MIS_OK;
    }
    const mis_table *table = NULL;
    const char *reason = NULL;
    MIS_TRY(
        mis_design_table(survey, design, (mis_table_request){2, 1, false}, &table, &reason, error));
    return table == NULL ? resort_to_sampling(survey, design, sampled, error) : MIS_OK;
}
