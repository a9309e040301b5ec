/* In a density a zero factor wins, so that (x > 0)*log(x) is 0 where the logarithm is undefined. A
 * claim has no such rule: 0/0 and 0*inf have no value, and nor has anything that contains them. So
 * each part of a side is evaluated as it was written, before any folding can hide it. */
#include "formula/claim/sides.h"

#include "formula/analysis/enclosure.h"
#include "formula/limits.h"

#include <float.h>
#include <string.h>

typedef struct {
    mis_arena *arena;
    const mis_claim *claim;
    bool fractions; /* every quantity is one */
    const mis_expression *constants[MIS_CLAIM_QUANTITIES];
    mis_span spans[MIS_CLAIM_QUANTITIES];  /* each value with its error */
    mis_span ranges[MIS_CLAIM_QUANTITIES]; /* what the quantity can be in any problem */
    mis_error *error;
} evaluation;

typedef struct {
    mis_claim_side value;
    bool never_negative; /* in any problem */
} part_value;

const char *mis_claim_part_text(mis_arena *arena, const mis_syntax *part)
{
    const mis_source_text *source = part->source;
    const size_t first = source->places[part->start];
    return mis_arena_format(arena, "%.*s", (int)(source->places[part->end] - first),
                            source->typed + first);
}

static mis_wide strict_value(const mis_expression *node, const double *values)
{
    if (node->a == NULL) {
        return mis_expression_value(node, values);
    }
    const mis_wide a = strict_value(node->a, values);
    const mis_wide b = node->b != NULL ? strict_value(node->b, values) : a;
    const bool undefined = isnan(a.mantissa) || isnan(b.mantissa) ||
                           (node->operation == MIS_OP_DIVIDE && isnan(a.mantissa / b.mantissa)) ||
                           (node->operation == MIS_OP_MULTIPLY && isnan(a.mantissa * b.mantissa));
    return undefined ? mis_wide_of(NAN) : mis_operation_apply(node->operation, a, b);
}

void mis_claim_sides(const mis_claim *claim, const double *values, double *left, double *right)
{
    *left = mis_wide_to_double(strict_value(claim->sides[0], values));
    *right = mis_wide_to_double(strict_value(claim->sides[1], values));
}

static mis_literal literal_of(mis_arena *arena, const mis_value *value)
{
    if (value->status != MIS_FINITE) {
        const double end = value->number.sign < 0 ? -INFINITY : INFINITY;
        return (mis_literal){.value = mis_wide_of(value->status == MIS_INFINITE ? end : NAN)};
    }
    mpq_ptr exact = value->rational != NULL ? mis_arena_fractions(arena, 1) : NULL;
    if (exact != NULL && mpq_set_str(exact, value->rational, 10) == 0 &&
        mpz_sgn(mpq_denref(exact)) != 0) {
        mpq_canonicalize(exact);
        return mis_literal_from_fraction(exact);
    }
    return (mis_literal){.value = mis_wide_from_number(value->number)};
}

/* A signed logarithm holds its value to about |log| units of rounding. */
static mis_span span_of(const mis_value *value, const mis_literal *literal)
{
    mis_wide error = mis_wide_of(0);
    if (value->status == MIS_FINITE) {
        const double rounding = DBL_EPSILON * (2 + fabs(mis_wide_log(literal->value)));
        error = mis_wide_add(mis_wide_abs(mis_wide_from_number(value->error)),
                             mis_wide_scale(mis_wide_abs(literal->value), rounding));
    }
    return (mis_span){mis_wide_subtract(literal->value, error), mis_wide_add(literal->value, error),
                      false};
}

/* With `constants` null, the quantities stand as variables. */
static mis_status bind(const evaluation *work, const mis_syntax *node,
                       const mis_expression *const *constants, const mis_expression **result)
{
    const mis_claim *claim = work->claim;
    mis_quantities quantities = {claim->quantities.count, claim->quantities.names, constants};
    mis_binder binder = mis_binder_open(work->arena, claim->formula, &claim->scope, work->error);
    binder.quantities = &quantities;
    return mis_bind(&binder, node, result);
}

/* The part is bound afresh to the values, so that it is exact whenever it can be, and its error
 * comes from interval arithmetic. */
static mis_status measure(const evaluation *work, const mis_syntax *node, part_value *part)
{
    const mis_expression *bound = NULL;
    const mis_expression *general = NULL;
    MIS_TRY(bind(work, node, work->constants, &bound));
    MIS_TRY(bind(work, node, NULL, &general));
    const mis_wide centre = bound->constant.value;
    const mis_span span = mis_enclose_spans(general, work->spans);
    const bool fraction = bound->constant.exact != NULL;
    mis_claim_side side = {.literal = bound->constant};
    if (isfinite(centre.mantissa) && !(fraction && (work->fractions || !general->switches))) {
        side.error = mis_wide_max(mis_wide_abs(mis_wide_subtract(span.upper, centre)),
                                  mis_wide_abs(mis_wide_subtract(centre, span.lower)));
    }
    side.exact = fraction && side.error.mantissa == 0;
    side.undefined = isnan(centre.mantissa) || !isfinite(side.error.mantissa) ? node : NULL;
    *part = (part_value){side, mis_enclose_spans(general, work->ranges).lower.mantissa >= 0};
    return MIS_OK;
}

/* What the factors of a product come to, so far. */
typedef struct {
    bool zero; /* one of them may be */
    bool infinite;
    bool undefined;
} factors;

/* A number over zero is infinite only if the divisor is exactly zero and could never be negative,
 * as a variance cannot. Otherwise not even its sign is known. */
static void take_factor(const part_value *part, bool divides, factors *product)
{
    const mis_claim_side *value = &part->value;
    const bool infinite = isinf(value->literal.value.mantissa);
    const bool zero = !infinite && !mis_wide_less(value->error, mis_wide_abs(value->literal.value));
    product->zero |= divides ? infinite : zero;
    product->infinite |= divides ? zero : infinite;
    product->undefined |= divides && zero && (value->error.mantissa != 0 || !part->never_negative);
}

static mis_status evaluate(const evaluation *work, const mis_syntax *node, part_value *result)
{
    const bool of_scheme =
        node->kind == MIS_SYNTAX_CALL && mis_quantity_kind_named(node->text) != MIS_QUANTITY_PLAIN;
    const bool over_rows = mis_syntax_calls(node, "sum") || mis_syntax_calls(node, "prod");
    const size_t count = of_scheme || over_rows ? 0 : node->count;
    factors product = {0};
    part_value base = {0};
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(evaluate(work, node->items[k], result));
        if (result->value.undefined != NULL) {
            return MIS_OK;
        }
        if (node->kind == MIS_SYNTAX_PRODUCT) {
            take_factor(result, node->items[k]->inverse, &product);
        } else if (node->kind == MIS_SYNTAX_POWER && k == 0) {
            base = *result;
        } else if (node->kind == MIS_SYNTAX_POWER && result->value.literal.value.mantissa < 0) {
            take_factor(&base, true, &product);
        }
    }
    if (node->kind == MIS_SYNTAX_LIST) {
        return MIS_OK;
    }
    MIS_TRY(measure(work, node, result));
    if (product.undefined || (product.zero && product.infinite)) {
        result->value.undefined = node;
    }
    return MIS_OK;
}

mis_status mis_claim_evaluate(mis_arena *arena, const mis_claim *claim, const mis_value *values,
                              mis_claim_side sides[2], mis_error *error)
{
    evaluation work = {.arena = arena, .claim = claim, .fractions = true, .error = error};
    mis_builder builder = {.arena = arena};
    for (size_t k = 0; k < claim->quantities.count; k++) {
        const mis_quantity quantity = claim->quantities.names[k];
        const mis_literal literal = literal_of(arena, &values[k]);
        const bool has_sign = quantity.kind == MIS_QUANTITY_BIAS ||
                              quantity.kind == MIS_QUANTITY_TRUE_BIAS ||
                              strcmp(quantity.name, "I") == 0;
        work.constants[k] = mis_build_constant(&builder, literal);
        work.spans[k] = span_of(&values[k], &literal);
        work.ranges[k] = mis_span_of(has_sign ? -INFINITY : 0, INFINITY);
        work.fractions = work.fractions && values[k].rational != NULL;
    }
    if (builder.status != MIS_OK) {
        return MIS_FAIL(error, builder.status, "%s", builder.cause);
    }
    for (size_t side = 0; side < 2; side++) {
        part_value part = {0};
        MIS_TRY(evaluate(&work, claim->formula->root->items[side], &part));
        sides[side] = part.value;
    }
    return MIS_OK;
}
