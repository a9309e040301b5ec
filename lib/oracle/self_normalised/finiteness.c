/* Whether the self-normalised estimate has a k-th moment.
 *
 * It is a weighted mean of g at the samples, so it has one if g has one under every proposal,
 * whatever the weights. Otherwise the answer depends on the number of samples: one that lies far
 * out decides the estimate only if all the others weigh as little. On a line the asymptotes tell
 * how likely that is. With t the scale at an end and w the weight, suppose that
 *
 *     P(-log w > s) is of the order of s^-a,  or  P(w < e) of the order of e^c,
 *
 * and let a' and c' be the sums of these over the other samples. A sample from q then adds to the
 * moment about the integral of q |g|^k t^(-a' b) at an end where -log w grows as t^b, and at most
 * that of q |g|^k w^min(k, c') at any end. So n Cauchy samples for a normal target and g = x give
 * a variance if n > 2. */
#include "base/context.h"
#include "oracle/self_normalised/methods.h"
#include "problem/domain.h"

#include <gsl/gsl_sort_double.h>

/* Stands for an order of decay beyond every power. It is never taken as exact. */
static const double BEYOND_POWERS = 1000;

/* Orders are ratios of short numbers. They are rounded to this, so that a tie is seen as one. */
static const double ORDER_GRAIN = 1e-9;

/* A lower bound on an order, which may be the order itself. */
typedef struct {
    double least;
    bool exact;
} decay_order;

typedef struct {
    mis_arena scratch;
    const mis_problem *problem;
    const mis_density *g;
    const mis_groups *groups;
    double exponent; /* a weight is at least a multiple of target q^(this - 1)/(sum q)^this */
    size_t end_count;
    mis_approach *ends;
    mis_asymptote *mixtures; /* the sum of the q, at each end */
    decay_order *a;          /* for each group */
    decay_order *c;
    size_t *ranks[2]; /* the groups by increasing a, and by increasing c */
    double draws;
    double *fewest; /* of a block's samples that come from each group */
    double *most;
    bool attained; /* every count between those can occur */
} tail_study;

static const mis_pace LOG_PACE = {.log_power = 1};

/* p, if exp(exponent) is t^p but for slower factors; and an infinity beyond all powers. */
static double power_of(const mis_exponent *exponent)
{
    const int32_t pace =
        exponent->count > 0 ? mis_pace_compare(&exponent->terms[0].pace, &LOG_PACE) : -1;
    const int32_t sign = mis_exponent_sign(exponent);
    return pace < 0                  ? 0
           : sign == MIS_SIGN_UNSURE ? NAN
           : pace > 0                ? sign * (double)INFINITY
                                     : exponent->terms[0].coefficient;
}

/* The mass of q beyond t is about t^-this. */
static decay_order mass_order(const mis_asymptote *q, mis_approach end)
{
    const double order = q->has_upper ? (isinf(end.at) ? -1 : 1) - power_of(&q->upper) : 0;
    const bool plain = q->upper.count == 0 || (q->upper.count == 1 && power_of(&q->upper) != 0);
    return (decay_order){order > 0 ? order : 0,
                         isfinite(order) && plain && mis_asymptote_is_sharp(q)};
}

/* b, if the exponent falls as -t^b does; 0 if it falls more slowly than any such, or not at all. */
static decay_order log_order(const mis_exponent *exponent)
{
    const int32_t sign = mis_exponent_sign(exponent);
    if (sign == 0 || sign == 1) {
        return (decay_order){0, true};
    }
    const mis_pace *pace = &exponent->terms[0].pace;
    return sign == -1 && pace->rate == 0
               ? (decay_order){pace->power, pace->power == 0 ||
                                                (pace->log_power == 0 && pace->log_log_power == 0)}
               : (decay_order){INFINITY, false};
}

static void lower_to(decay_order *order, decay_order other)
{
    if (other.least < order->least) {
        *order = other;
    } else if (other.least == order->least) {
        order->exact &= other.exact;
    }
}

static mis_asymptote times_power(const mis_asymptote *f, const mis_asymptote *g, double power)
{
    const mis_asymptote factor = mis_asymptote_power(g, power);
    return mis_asymptote_multiply(f, &factor);
}

static mis_asymptote least_weight(const tail_study *study, size_t e, const mis_asymptote *target,
                                  const mis_asymptote *q)
{
    const mis_asymptote above = times_power(target, q, study->exponent - 1);
    return times_power(&above, &study->mixtures[e], -study->exponent);
}

/* Weights are small near the ends, and zero where the target is. */
static void find_orders(tail_study *study, size_t group, mis_truth within_target)
{
    decay_order *a = &study->a[group];
    decay_order *c = &study->c[group];
    *a = *c = within_target == MIS_YES ? (decay_order){BEYOND_POWERS, false}
                                       : (decay_order){0, within_target == MIS_NO};
    for (size_t e = 0; e < study->end_count && within_target == MIS_YES; e++) {
        const mis_approach end = study->ends[e];
        const mis_asymptote q = mis_density_asymptote(study->groups->densities[group], end);
        const mis_asymptote target = mis_density_asymptote(study->problem->target, end);
        if (q.kind == MIS_ASYMPTOTE_ZERO) {
            continue;
        }
        const mis_asymptote weight = least_weight(study, e, &target, &q);
        const decay_order mass = mass_order(&q, end);
        const decay_order b = log_order(&weight.lower);
        const double fall = -power_of(&weight.lower);
        if (!weight.has_lower || isnan(fall) || !isfinite(b.least) || mass.least == 0) {
            *a = *c = (decay_order){0, false};
            return;
        }
        if (b.least > 0) {
            lower_to(a, (decay_order){mass.least / b.least,
                                      mass.exact && b.exact && mis_asymptote_is_sharp(&target)});
        }
        if (fall > 0) {
            lower_to(c, (decay_order){isfinite(fall) ? mass.least / fall : 0, false});
        }
    }
}

/* The least sum of the orders over a block's samples, but for one from the group `without`. Beyond
 * each group's fewest samples, the block is filled from the groups of the lowest orders. */
static decay_order least_sum(const tail_study *study, const decay_order *orders, size_t without)
{
    const size_t count = study->groups->count;
    decay_order sum = {0, true};
    double left = study->draws - (without < count);
    for (size_t k = 0; k < count; k++) {
        left -= fdim(study->fewest[k], k == without);
    }
    for (size_t place = 0; place < count; place++) {
        const size_t k = study->ranks[orders == study->c][place];
        const double fewest = fdim(study->fewest[k], k == without);
        const double more = fmin(fmax(left, 0), fdim(study->most[k] - (k == without), fewest));
        left -= more;
        sum.least += (fewest + more) * orders[k].least;
        sum.exact &= fewest + more == 0 || (orders[k].exact && study->attained);
    }
    return sum;
}

static decay_order of_others(const tail_study *study, const decay_order *orders, size_t group)
{
    const double blocks = (double)study->problem->blocks;
    const decay_order own = least_sum(study, orders, group);
    const decay_order other = least_sum(study, orders, SIZE_MAX);
    return (decay_order){own.least + (blocks - 1) * other.least,
                         own.exact && (blocks == 1 || other.exact)};
}

static mis_truth integrable_with(const mis_asymptote *moment, const mis_asymptote *factor,
                                 double power, mis_approach end)
{
    const mis_asymptote product = times_power(moment, factor, power);
    return mis_asymptote_integrable(&product, end);
}

static mis_truth judge_end(const tail_study *study, uint32_t order, size_t group, size_t e)
{
    const mis_approach end = study->ends[e];
    const mis_asymptote one = mis_asymptote_order(0);
    const mis_asymptote q = mis_density_asymptote(study->groups->densities[group], end);
    const mis_asymptote target = mis_density_asymptote(study->problem->target, end);
    const mis_asymptote g = mis_density_asymptote(study->g, end);
    const mis_asymptote moment = times_power(&q, &g, order);
    if (q.kind == MIS_ASYMPTOTE_ZERO || target.kind == MIS_ASYMPTOTE_ZERO ||
        mis_asymptote_integrable(&moment, end) == MIS_YES) {
        return MIS_YES;
    }
    /* The others may weigh 1, and then this sample's share is min(1, w) = 1/(1 + 1/w). */
    const mis_asymptote least = least_weight(study, e, &target, &q);
    const mis_asymptote inverse = mis_asymptote_power(&least, -1);
    const mis_asymptote divisor = mis_asymptote_add(&one, &inverse);
    if (integrable_with(&moment, &divisor, -(double)order, end) == MIS_NO) {
        return MIS_NO;
    }
    const mis_asymptote largest = times_power(&target, &q, -1);
    const double c = of_others(study, study->c, group).least;
    if (integrable_with(&moment, &largest, fmin(order, c * (1 - 1e3 * ORDER_GRAIN)), end) ==
        MIS_YES) {
        return MIS_YES;
    }
    const decay_order a = of_others(study, study->a, group);
    if (a.least == 0) {
        return a.exact && target.has_lower ? mis_asymptote_integrable(&moment, end) : MIS_UNKNOWN;
    }
    const decay_order b = log_order(&largest.upper);
    if (!mis_asymptote_is_sharp(&largest) || !mass_order(&q, end).exact || !b.exact ||
        b.least == 0 || integrable_with(&moment, &largest, 0.5, end) != MIS_YES) {
        return MIS_UNKNOWN;
    }
    const mis_asymptote chance =
        mis_asymptote_order(-round(a.least * b.least / ORDER_GRAIN) / round(1 / ORDER_GRAIN));
    const mis_truth truth = integrable_with(&moment, &chance, 1, end);
    return truth == MIS_NO && !a.exact ? MIS_UNKNOWN : truth;
}

/* False if some pole or zero may be missing. */
static bool list_ends(tail_study *study)
{
    mis_landmarks marks = {.arena = &study->scratch};
    mis_density_landmarks(study->problem->target, 0, &marks);
    mis_density_landmarks(study->g, 0, &marks);
    for (size_t k = 0; k < study->groups->count; k++) {
        mis_density_landmarks(study->groups->densities[k], 0, &marks);
    }
    study->ends = MIS_NEW(&study->scratch, mis_approach, 2 * marks.count + 2);
    for (int32_t side = -1; side <= 1 && !study->scratch.failed; side += 2) {
        study->ends[study->end_count++] = (mis_approach){side > 0 ? -INFINITY : INFINITY, side};
        for (size_t k = 0; k < marks.count; k++) {
            if (marks.items[k].kind == MIS_LANDMARK_SINGULAR) {
                study->ends[study->end_count++] = (mis_approach){marks.items[k].at, side};
            }
        }
    }
    study->mixtures = MIS_NEW(&study->scratch, mis_asymptote, study->end_count);
    study->a = MIS_NEW(&study->scratch, decay_order, study->groups->count);
    study->c = MIS_NEW(&study->scratch, decay_order, study->groups->count);
    study->fewest = MIS_NEW(&study->scratch, double, study->groups->count);
    study->most = MIS_NEW(&study->scratch, double, study->groups->count);
    for (size_t e = 0; e < study->end_count && !study->scratch.failed && !mis_cancel_requested();
         e++) {
        study->mixtures[e] = mis_asymptote_zero();
        for (size_t k = 0; k < study->groups->count; k++) {
            const mis_asymptote q =
                mis_density_asymptote(study->groups->densities[k], study->ends[e]);
            study->mixtures[e] = mis_asymptote_add(&study->mixtures[e], &q);
        }
    }
    return marks.incomplete == NULL && !study->scratch.failed;
}

/* A weighting a q^b n^c gives a technique at least a multiple of (q/sum q)^b of the whole. NaN for
 * any other, which may give it nothing. */
static double weight_exponent(const mis_design *design)
{
    if (design->kind != MIS_DESIGN_FORMULA) {
        return 1;
    }
    const mis_weighting *weighting = &design->allocation->weighting;
    bool known = weighting->scheme->weighting == MIS_WEIGH_HEURISTIC;
    for (size_t k = 0; k < weighting->formula_count; k++) {
        const mis_technique_formula *formula = &weighting->formulas[k];
        known &= formula->monomial && isfinite(formula->log_factor) && formula->q_power >= 0 &&
                 formula->q_power == weighting->formulas->q_power;
    }
    return known ? fmax(weighting->formulas->q_power, 1) : NAN;
}

static void count_samples(tail_study *study, const mis_scheme_record *record)
{
    const mis_problem *problem = study->problem;
    const mis_scheme_descriptor *scheme = record->scheme;
    bool replaces = scheme->selection == MIS_SELECT_RANDOM;
    study->attained = scheme->selection != MIS_SELECT_SYSTEMATIC;
    for (size_t p = 0;
         scheme->partition != MIS_PARTITION_NONE && p < problem->partition.subset_count; p++) {
        replaces |=
            mis_scheme_describe(problem->partition.schemes[p])->selection == MIS_SELECT_RANDOM;
        study->attained = !replaces;
    }
    const mis_technique *techniques = mis_scheme_techniques(&study->scratch, problem, scheme);
    for (size_t t = 0; techniques != NULL && t < problem->technique_count; t++) {
        const size_t group = study->groups->group_of[techniques[t].first];
        const double expected = techniques[t].share.value * study->draws;
        const bool subset = scheme->selection == MIS_SELECT_SUBSET;
        const double slack = ORDER_GRAIN * expected;
        study->fewest[group] += replaces || subset ? 0 : floor(expected + slack);
        study->most[group] += expected == 0 ? 0
                              : replaces    ? study->draws
                              : subset      ? (double)techniques[t].samples
                                            : ceil(expected - slack);
    }
}

static void rank_orders(tail_study *study)
{
    const size_t count = study->groups->count;
    double *keys = MIS_NEW(&study->scratch, double, count);
    for (size_t kind = 0; kind < 2; kind++) {
        study->ranks[kind] = MIS_NEW(&study->scratch, size_t, count);
        for (size_t k = 0; k < count && !study->scratch.failed; k++) {
            keys[k] = (kind == 0 ? study->a : study->c)[k].least;
        }
        if (!study->scratch.failed) {
            gsl_sort_index(study->ranks[kind], keys, 1, count);
        }
    }
}

static mis_status judge_line(mis_oracle *oracle, const mis_scheme_record *record, uint32_t order,
                             tail_study *study, mis_finding *finite, mis_error *error)
{
    if (isnan(study->exponent) || !list_ends(study)) {
        return study->scratch.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    for (size_t k = 0; k < study->groups->count; k++) {
        mis_truth within = MIS_UNKNOWN;
        MIS_TRY(mis_survey_draws_within_target(oracle->survey, k, &within, error));
        find_orders(study, k, within);
    }
    count_samples(study, record);
    rank_orders(study);
    if (study->scratch.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_truth all = MIS_YES;
    for (size_t k = 0; k < study->groups->count && all != MIS_NO; k++) {
        MIS_TRY(mis_cancel_check(error));
        for (size_t e = 0; study->most[k] > 0 && e < study->end_count && all != MIS_NO; e++) {
            const mis_truth truth = judge_end(study, order, k, e);
            all = truth != MIS_YES ? truth : all;
            if (truth == MIS_NO) {
                finite->reason = mis_arena_format(&oracle->arena,
                                                  "too often a sample towards x = %.10g, where g "
                                                  "is unbounded, outweighs the rest",
                                                  study->ends[e].at + 0.0);
            }
        }
    }
    *finite = (mis_finding){.truth = all, .reason = all == MIS_YES ? NULL : finite->reason};
    return MIS_OK;
}

mis_status mis_ratio_is_finite(mis_oracle *oracle, const mis_scheme_record *record, uint32_t order,
                               mis_finding *finite, mis_error *error)
{
    const mis_problem *problem = oracle->problem;
    const mis_groups *groups = mis_survey_groups(oracle->survey);
    *finite = (mis_finding){.truth = MIS_YES};
    for (size_t k = 0; k < groups->count && finite->truth == MIS_YES; k++) {
        mis_finding own;
        MIS_TRY(mis_cancel_check(error));
        MIS_TRY(mis_survey_draws_converge(oracle->survey, order, k, &own, error));
        *finite = mis_finding_both(*finite, own);
    }
    if (finite->truth == MIS_YES) {
        return MIS_OK;
    }
    *finite =
        (mis_finding){.truth = MIS_UNKNOWN,
                      .reason = mis_arena_format(
                          &oracle->arena, "the estimate's moment of order %u may be infinite: %s",
                          (unsigned)order, finite->reason)};
    if (problem->dimension > 1 || problem->failing_draws || mis_problem_has_whole_axes(problem)) {
        return MIS_OK;
    }
    tail_study study = {.problem = problem,
                        .g = problem->g[oracle->g].function,
                        .groups = groups,
                        .exponent = weight_exponent(&record->design),
                        .draws = (double)record->design.draws};
    const mis_status status = judge_line(oracle, record, order, &study, finite, error);
    mis_arena_clear(&study.scratch);
    return status;
}
