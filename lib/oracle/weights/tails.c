/* The p-th moment of a technique's term is the integral of q |u/phi|^p. It can diverge only at an
 * infinite end, or at a pole or a zero of one of the functions. There each density has a known
 * leading behaviour, and the formula is evaluated on those in place of numbers. */
#include "oracle/weights/tails.h"

#include "base/context.h"
#include "formula/analysis/enclosure.h"

/* Ends times weighings, each of some microseconds. */
static const double MOST_TERMS = 1e6;

/* The size of a value near an end, and its sign there: 1, -1, or 0 if that is unknown. */
typedef struct {
    mis_asymptote size;
    int32_t sign;
} leading;

typedef struct {
    const mis_allocation *allocation;
    mis_approach end;
    mis_asymptote *q; /* by group */
    const mis_technique_formula *formula;
    leading variables[MIS_FIRST_PART + MIS_MOST_PARTS];
    mis_span spans[MIS_FIRST_PART + MIS_MOST_PARTS];
    mis_asymptote weight_sum;
} end_state;

static leading constant(void)
{
    return (leading){mis_asymptote_order(0), 1};
}

static leading zero(void)
{
    return (leading){mis_asymptote_zero(), 1};
}

static bool is_zero(const leading *value)
{
    return value->size.kind == MIS_ASYMPTOTE_ZERO;
}

static mis_asymptote quotient(const mis_asymptote *a, const mis_asymptote *b)
{
    const mis_asymptote inverse = mis_asymptote_power(b, -1);
    return mis_asymptote_multiply(a, &inverse);
}

static mis_asymptote at_most(const mis_asymptote *size)
{
    const mis_asymptote damper = mis_asymptote_oscillating(false);
    return mis_asymptote_multiply(size, &damper);
}

/* Whether b/a tends to 0. */
static bool dominates(const leading *a, const leading *b)
{
    const mis_asymptote ratio = quotient(&a->size, &b->size);
    return !is_zero(a) && mis_asymptote_is_sharp(&a->size) &&
           (is_zero(b) ||
            (mis_asymptote_is_sharp(&b->size) && mis_asymptote_bounded(&ratio) == MIS_NO));
}

static leading sum_of(const leading *a, const leading *b)
{
    if (is_zero(b) || dominates(a, b)) {
        return *a;
    }
    if (is_zero(a) || dominates(b, a)) {
        return *b;
    }
    const mis_asymptote size = mis_asymptote_add(&a->size, &b->size);
    return a->sign * b->sign > 0 ? (leading){size, a->sign} : (leading){at_most(&size), 0};
}

/* The less of two sizes is of the order of 1/(1/a + 1/b). */
static leading larger_of(const leading *a, const leading *b)
{
    if (a->sign == 0 || b->sign == 0) {
        const mis_asymptote size = mis_asymptote_add(&a->size, &b->size);
        return (leading){at_most(&size), a->sign > 0 || b->sign > 0};
    }
    if ((is_zero(a) && b->sign < 0) || (is_zero(b) && a->sign < 0)) {
        return zero();
    }
    if (is_zero(a) || is_zero(b) || a->sign != b->sign) {
        return is_zero(a) || a->sign < b->sign ? *b : *a;
    }
    const double power = a->sign;
    const mis_asymptote first = mis_asymptote_power(&a->size, power);
    const mis_asymptote second = mis_asymptote_power(&b->size, power);
    const mis_asymptote size = mis_asymptote_add(&first, &second);
    return (leading){mis_asymptote_power(&size, power), a->sign};
}

static leading compare(const leading *a, bool or_equal)
{
    const mis_asymptote inverse = mis_asymptote_power(&a->size, -1);
    if (is_zero(a)) {
        return or_equal ? constant() : zero();
    }
    if (a->sign != 0 && inverse.kind == MIS_ASYMPTOTE_KNOWN && mis_asymptote_is_sharp(&inverse)) {
        return a->sign > 0 ? constant() : zero();
    }
    return (leading){mis_asymptote_oscillating(false), 1};
}

static int32_t sign_of(const mis_span *span)
{
    return span->lower.mantissa >= 0 ? 1 : span->upper.mantissa <= 0 ? -1 : 0;
}

/* A smooth function: exp of what is bounded; one that rises from 0 with a slope, of what tends to
 * 0; and otherwise what its enclosure shows. */
static leading function_of(const end_state *state, const mis_expression *node, const leading *a)
{
    const leading one = constant();
    const mis_wide origin = mis_wide_of(0);
    const mis_wide at_origin = mis_operation_at(node->operation, origin);
    const mis_wide slope = mis_operation_derivative(node->operation, origin);
    if (node->operation == MIS_OP_EXP && mis_asymptote_bounded(&a->size) == MIS_YES) {
        return one;
    }
    if (dominates(&one, a) && at_origin.mantissa == 0 && slope.mantissa > 0) {
        return *a;
    }
    const mis_span span = mis_enclose_spans(node, state->spans);
    const bool bounded = mis_wide_to_double(mis_span_magnitude(&span)) < 1e6;
    return (leading){bounded ? mis_asymptote_oscillating(false) : mis_asymptote_unknown(),
                     sign_of(&span)};
}

static leading evaluate(const end_state *state, const mis_expression *node)
{
    if (node->operation == MIS_OP_VARIABLE) {
        return state->variables[node->first_axis];
    }
    if (node->operation == MIS_OP_CONSTANT) {
        const double value = node->constant.value.mantissa;
        return value == 0 ? zero()
                          : (leading){isfinite(value) ? constant().size : mis_asymptote_unknown(),
                                      value > 0 ? 1 : -1};
    }
    const leading a = evaluate(state, node->a);
    const leading b = node->b != NULL ? evaluate(state, node->b) : a;
    switch (node->operation) {
    case MIS_OP_ADD:
        return sum_of(&a, &b);
    case MIS_OP_MULTIPLY:
        return (leading){mis_asymptote_multiply(&a.size, &b.size), a.sign * b.sign};
    case MIS_OP_DIVIDE:
        return (leading){quotient(&a.size, &b.size), a.sign * b.sign};
    case MIS_OP_POWER:
        return (leading){mis_asymptote_power(&a.size, mis_expression_power(node)),
                         fabs(fmod(mis_expression_power(node), 2)) == 1 ? a.sign : 1};
    case MIS_OP_NEGATE:
        return (leading){a.size, -a.sign};
    case MIS_OP_ABS:
        return (leading){a.size, 1};
    case MIS_OP_MAX:
        return larger_of(&a, &b);
    case MIS_OP_POSITIVE:
    case MIS_OP_NOT_NEGATIVE:
        return compare(&a, node->operation == MIS_OP_NOT_NEGATIVE);
    default:
        return function_of(state, node, &a);
    }
}

static mis_asymptote formula_of(end_state *state, size_t technique)
{
    const mis_technique_formula *formula =
        mis_weighting_formula(&state->allocation->weighting, technique);
    const size_t part_count = formula->part_count;
    for (size_t part = 0; formula != state->formula && part < part_count; part++) {
        const mis_span span = state->spans[MIS_FIRST_PART + part] =
            mis_part_span(formula->parts[part]);
        state->variables[MIS_FIRST_PART + part] =
            (leading){mis_density_asymptote(formula->parts[part], state->end), sign_of(&span)};
    }
    state->formula = formula;
    state->variables[MIS_VARIABLE_Q] =
        (leading){state->q[state->allocation->group_of[technique]], 1};
    return evaluate(state, formula->expression).size;
}

static leading sum_densities(const end_state *state, const mis_pool *techniques)
{
    leading sum = zero();
    for (size_t m = 0; m < techniques->count; m++) {
        const size_t group = state->allocation->group_of[techniques->groups[m]];
        sum.size = mis_asymptote_add(&sum.size, &state->q[group]);
    }
    return sum;
}

static void take_counts(end_state *state, const mis_pool *counts, bool heuristic)
{
    state->variables[MIS_VARIABLE_TOP] = state->variables[MIS_VARIABLE_DRAWN_MIXTURE] =
        sum_densities(state, counts);
    state->weight_sum = mis_asymptote_zero();
    for (size_t m = 0; heuristic && m < counts->count; m++) {
        const mis_asymptote weight = formula_of(state, counts->groups[m]);
        state->weight_sum = mis_asymptote_add(&state->weight_sum, &weight);
    }
}

/* Of q |u w/q|^power. */
static mis_truth is_integrable(const end_state *state, const mis_asymptote *u,
                               const mis_asymptote *w, double power)
{
    const mis_asymptote weighted = mis_asymptote_multiply(u, w);
    const mis_asymptote above = mis_asymptote_power(&weighted, power);
    const mis_asymptote below =
        mis_asymptote_power(&state->variables[MIS_VARIABLE_Q].size, 1 - power);
    const mis_asymptote integrand = mis_asymptote_multiply(&above, &below);
    return mis_asymptote_integrable(&integrand, state->end);
}

/* Where the formula does not settle it, a heuristic's w is still at most C (q/top)^order. */
static mis_truth term_converges(end_state *state, const mis_asymptote *u, size_t technique,
                                const mis_weight_bounds *bounds, double power)
{
    const bool heuristic = state->allocation->weighting.scheme->weighting == MIS_WEIGH_HEURISTIC;
    const mis_asymptote value = formula_of(state, technique);
    const mis_asymptote *q = &state->variables[MIS_VARIABLE_Q].size;
    if (q->kind == MIS_ASYMPTOTE_ZERO) {
        return MIS_YES;
    }
    const mis_asymptote w = heuristic ? quotient(&value, &state->weight_sum) : quotient(q, &value);
    const mis_truth truth = is_integrable(state, u, &w, power);
    if (truth != MIS_UNKNOWN || !heuristic) {
        return truth;
    }
    const mis_asymptote ratio = quotient(q, &state->variables[MIS_VARIABLE_TOP].size);
    const mis_asymptote most = mis_asymptote_power(&ratio, fmin(bounds->order, 1));
    return is_integrable(state, u, &most, power) == MIS_YES ? MIS_YES : MIS_UNKNOWN;
}

static mis_finding converges_at(mis_arena *arena, end_state *state, const mis_line_ends *ends,
                                size_t index, const mis_scheme_guide *guide,
                                const mis_weight_bounds *bounds, uint32_t power)
{
    const mis_allocation *allocation = state->allocation;
    const mis_scheme_descriptor *scheme = allocation->weighting.scheme;
    const mis_line_end *end = &ends->items[index];
    state->end = end->approach;
    state->formula = NULL;
    for (size_t m = 0; m < allocation->support.count; m++) {
        const size_t group = allocation->support.groups[m];
        state->q[group] = mis_density_asymptote(ends->densities[group], state->end);
    }
    state->variables[MIS_VARIABLE_MIXTURE] = sum_densities(state, &allocation->kept);
    mis_finding found = {.truth = MIS_YES};
    for (size_t w = 0; w < guide->weighing_count && found.truth != MIS_NO; w++) {
        const mis_weighing *weighing = &guide->weighings[w];
        if (w == 0 || weighing->vector != weighing[-1].vector) {
            take_counts(state, weighing->counts != NULL ? weighing->counts : &allocation->kept,
                        scheme->weighting == MIS_WEIGH_HEURISTIC);
        }
        const mis_truth truth = term_converges(state, &end->u, weighing->technique, bounds, power);
        if (truth != MIS_YES && truth != found.truth) {
            const char *side = state->end.side > 0 ? "just above" : "just below";
            found.truth = truth;
            found.reason = mis_arena_format(
                arena, "the mean of %s for technique %zu under %s %s %s %s = %.10g",
                power == 1   ? "|term|"
                : power == 2 ? "the squared term"
                             : mis_arena_format(arena, "term^%u", power),
                weighing->technique + 1, scheme->name,
                truth == MIS_NO ? "diverges" : "may or may not converge",
                isinf(state->end.at) ? "towards" : side, ends->variable, state->end.at + 0.0);
        }
    }
    return found;
}

mis_status mis_tails_converge(mis_arena *arena, mis_survey *survey, const mis_scheme_guide *guide,
                              const mis_weight_bounds *bounds, uint32_t power, mis_finding *finding,
                              mis_error *error)
{
    const mis_allocation *allocation = guide->allocation;
    const mis_pool *support = &allocation->support;
    mis_arena scratch = {0};
    mis_line_ends ends;
    end_state *state = MIS_NEW(&scratch, end_state, 1);
    mis_asymptote *q = MIS_NEW(&scratch, mis_asymptote, support->groups[support->count - 1] + 1);
    const mis_status status =
        scratch.failed ? MIS_FAIL_MEMORY(error) : mis_survey_ends(survey, &scratch, &ends, error);
    *finding = (mis_finding){.truth = MIS_UNKNOWN};
    if (status == MIS_OK && ends.count > 0 &&
        (double)ends.count * (double)guide->weighing_count <= MOST_TERMS) {
        *finding = (mis_finding){.truth = MIS_YES};
        state->allocation = allocation;
        state->q = q;
        state->variables[MIS_VARIABLE_N] = constant();
        for (size_t v = 0; v < MIS_FIRST_PART; v++) {
            state->spans[v] = mis_span_of(0, INFINITY);
        }
        for (size_t k = 0; k < ends.count && finding->truth != MIS_NO && !mis_cancel_requested();
             k++) {
            if (ends.items[k].u.kind != MIS_ASYMPTOTE_ZERO) {
                *finding = mis_finding_both(
                    *finding, converges_at(arena, state, &ends, k, guide, bounds, power));
            }
        }
    }
    mis_arena_clear(&scratch);
    MIS_TRY(status);
    if (finding->truth == MIS_YES && !bounds->positive &&
        allocation->weighting.scheme->weighting == MIS_WEIGH_DENOMINATOR) {
        *finding = (mis_finding){.truth = MIS_UNKNOWN,
                                 .reason = mis_arena_format(
                                     arena, "the denominator of %s is not known to stay above zero",
                                     allocation->weighting.scheme->name)};
    }
    return mis_cancel_check(error);
}
