#include "formula/claim.h"

#include "base/basis.h"
#include "formula/claim/sides.h"

#include <string.h>

static const double tolerance = 1e-8;

/* Beyond this share of the values, an error bound makes "equal within it" an empty statement. */
static const double widest_error = 0.01;

static mis_status copy_parameters(mis_arena *arena, const mis_scope *scope, mis_claim *claim,
                                  mis_error *error)
{
    mis_parameter *parameters = MIS_NEW(arena, mis_parameter, scope->parameter_count);
    if (parameters == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    claim->scope =
        (mis_scope){.parameters = parameters, .index = scope->index, .glossary = scope->glossary};
    for (size_t k = 0; k < scope->parameter_count; k++) {
        const mis_parameter *given = &scope->parameters[k];
        if (mis_formula_mentions(claim->formula, given->name)) {
            const mis_literal value = mis_literal_from_constant(arena, given->value);
            parameters[claim->scope.parameter_count++] = (mis_parameter){
                mis_arena_format(arena, "%s", given->name), mis_literal_constant(&value)};
        }
    }
    return MIS_OK;
}

static mis_status bind_relation(mis_binder *binder, const mis_syntax *root, mis_claim *claim)
{
    claim->relation = root->relation;
    if (root->kind == MIS_SYNTAX_COMPARISON) {
        return MIS_OK;
    }
    if (!mis_syntax_calls(root, "near")) {
        return MIS_REJECT(binder, root, "write R2 <= R1 or near(R3, 0.625, 1e-3), for example",
                          "a claim must be a comparison");
    }
    claim->relation = MIS_NEAR;
    MIS_TRY(mis_bind_arity(binder, root, mis_call_signature("near"), 3, 3));
    MIS_TRY(mis_bind_constant(binder, root->items[2], &claim->nearness));
    claim->side_texts[2] = mis_claim_part_text(binder->builder.arena, root->items[2]);
    const double nearness = mis_wide_to_double(claim->nearness.value);
    if (nearness < 0 || isinf(nearness)) {
        return MIS_REJECT(binder, root->items[2], NULL,
                          "the tolerance of near must be finite and not negative");
    }
    return MIS_OK;
}

mis_status mis_claim_parse(mis_arena *arena, const char *text, mis_origin origin,
                           const mis_scope *scope, const mis_claim **claim, mis_error *error)
{
    mis_claim *result = MIS_NEW(arena, mis_claim, 1);
    if (result == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(mis_formula_parse(arena, text, origin, &result->formula, error));
    MIS_TRY(mis_formula_expand(arena, result->formula, scope != NULL ? scope->glossary : NULL,
                               &result->formula, error));
    MIS_TRY(scope != NULL ? copy_parameters(arena, scope, result, error) : MIS_OK);
    const mis_syntax *root = result->formula->root;
    mis_binder binder = mis_binder_open(arena, result->formula, scope, error);
    MIS_TRY(bind_relation(&binder, root, result));
    binder.quantities = &result->quantities;
    for (size_t side = 0; side < 2; side++) {
        MIS_TRY(mis_bind(&binder, root->items[side], &result->sides[side]));
        if (isnan(result->sides[side]->constant.value.mantissa)) {
            return MIS_REJECT(&binder, root->items[side], NULL, "this has no value (it is NaN)");
        }
        result->side_texts[side] = mis_claim_part_text(arena, root->items[side]);
    }
    *claim = result;
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

const char *mis_claim_text(const mis_claim *claim)
{
    return mis_formula_text(claim->formula);
}

mis_relation mis_claim_relation(const mis_claim *claim)
{
    return claim->relation;
}

const char *mis_claim_side_text(const mis_claim *claim, size_t side)
{
    return claim->side_texts[side];
}

size_t mis_claim_quantity_count(const mis_claim *claim)
{
    return claim->quantities.count;
}

mis_quantity mis_claim_quantity(const mis_claim *claim, size_t index)
{
    return claim->quantities.names[index];
}

static mis_value value_of(mis_arena *arena, const mis_claim_side *side)
{
    const double mantissa = side->literal.value.mantissa;
    if (side->undefined != NULL) {
        return (mis_value){.reason = "it has no value that the error bounds settle"};
    }
    mis_value value = {.status = isinf(mantissa) ? MIS_INFINITE : MIS_FINITE,
                       .number = mis_wide_to_number(side->literal.value),
                       .error = mis_wide_to_number(side->error)};
    mpq_srcptr fraction = side->literal.exact;
    if (side->exact) {
        char *text = MIS_NEW(arena, char,
                             mpz_sizeinbase(mpq_numref(fraction), 10) +
                                 mpz_sizeinbase(mpq_denref(fraction), 10) + 3);
        value.rational = text != NULL ? mpq_get_str(text, 10, fraction) : NULL;
    }
    return value;
}

static bool satisfies(mis_relation relation, int32_t order)
{
    switch (relation) {
    case MIS_LESS:
        return order < 0;
    case MIS_LESS_EQUAL:
        return order <= 0;
    case MIS_NOT_EQUAL:
        return order != 0;
    case MIS_GREATER_EQUAL:
        return order >= 0;
    case MIS_GREATER:
        return order > 0;
    default:
        return order == 0;
    }
}

static mis_truth truth(bool holds)
{
    return holds ? MIS_YES : MIS_NO;
}

static mis_truth decide_exactly(const mis_claim *claim, mpq_srcptr left, mpq_srcptr right)
{
    if (claim->relation != MIS_NEAR) {
        return truth(satisfies(claim->relation, mpq_cmp(left, right)));
    }
    mpq_t gap;
    mpq_t room;
    mpq_t other;
    mpq_inits(gap, room, other, NULL);
    mpq_sub(gap, left, right);
    mpq_abs(gap, gap);
    mpq_abs(room, left);
    mpq_abs(other, right);
    mpq_mul(room, mpq_cmp(room, other) > 0 ? room : other, claim->nearness.exact);
    const bool holds = mpq_cmp(gap, room) <= 0;
    mpq_clears(gap, room, other, NULL);
    return truth(holds);
}

static bool is_zero(const mis_expression *side)
{
    return mis_expression_is_constant(side) && side->constant.value.mantissa == 0;
}

static mis_truth decide_rounded(const mis_claim *claim, const mis_claim_side sides[2],
                                const char **reason)
{
    const mis_wide left = sides[0].literal.value;
    const mis_wide right = sides[1].literal.value;
    const int32_t order = (int32_t)mis_wide_less(right, left) - (int32_t)mis_wide_less(left, right);
    if (isinf(left.mantissa) || isinf(right.mantissa)) {
        return truth(satisfies(claim->relation, order));
    }
    const mis_wide gap = mis_wide_abs(mis_wide_subtract(left, right));
    const mis_wide size = mis_wide_max(mis_wide_abs(left), mis_wide_abs(right));
    const mis_wide error = mis_wide_add(sides[0].error, sides[1].error);
    const mis_wide room = claim->relation == MIS_NEAR
                              ? mis_wide_multiply(size, claim->nearness.value)
                              : mis_wide_scale(size, tolerance);
    const mis_wide margin =
        claim->relation == MIS_NEAR ? mis_wide_add(room, error) : mis_wide_max(room, error);
    if (mis_wide_less(margin, gap)) {
        return truth(satisfies(claim->relation, order));
    }
    if (!satisfies(claim->relation, 0)) {
        *reason = "the two sides are equal within their error bounds or 1e-8";
        return MIS_UNKNOWN;
    }
    /* A comparison with zero has no scale to judge an error by. Two quantities that are both lost
     * in their errors are taken for zeros if those errors are small beside 1. */
    const bool fixed =
        mis_expression_is_constant(claim->sides[0]) || mis_expression_is_constant(claim->sides[1]);
    const bool about_zero =
        is_zero(claim->sides[0]) || is_zero(claim->sides[1]) ||
        (!fixed && !mis_wide_less(error, size) && mis_wide_to_double(error) < widest_error);
    if (!about_zero &&
        mis_wide_less(mis_wide_max(room, mis_wide_scale(size, widest_error)), error)) {
        *reason = "the error bounds are too wide to tell";
        return MIS_UNKNOWN;
    }
    return MIS_YES;
}

static const char *show(mis_arena *arena, const mis_value *value, bool exact)
{
    if (exact && value->rational != NULL && strlen(value->rational) <= 40) {
        return value->rational;
    }
    return mis_arena_format(arena, "%s", mis_number_format(value->number, 11).text);
}

static const char *undecided_quantity(mis_arena *arena, const mis_claim *claim,
                                      const mis_value *values)
{
    for (size_t k = 0; k < claim->quantities.count; k++) {
        const mis_quantity quantity = claim->quantities.names[k];
        if (values[k].status == MIS_UNDECIDED) {
            const char *of =
                quantity.kind == MIS_QUANTITY_PLAIN
                    ? ""
                    : mis_arena_format(arena, "the %s of ", mis_quantity_kind_name(quantity.kind));
            return mis_arena_format(arena, "%s%s is undecided%s%s", of, quantity.name,
                                    values[k].reason != NULL ? ": " : "",
                                    values[k].reason != NULL ? values[k].reason : "");
        }
    }
    return NULL;
}

static mis_claim_outcome decide(mis_arena *arena, const mis_claim *claim, const mis_value *values,
                                const mis_claim_side sides[2])
{
    mis_claim_outcome outcome = {.left = value_of(arena, &sides[0]),
                                 .right = value_of(arena, &sides[1]),
                                 .reason = undecided_quantity(arena, claim, values)};
    if (outcome.reason != NULL) {
        return outcome;
    }
    if (outcome.left.status == MIS_UNDECIDED || outcome.right.status == MIS_UNDECIDED) {
        outcome.undefined = true;
        outcome.reason = mis_arena_format(
            arena,
            "%s has no value here, as 0/0, 0*inf, inf - inf and a division by about 0 have none",
            mis_claim_part_text(arena, sides[sides[0].undefined == NULL].undefined));
        return outcome;
    }
    outcome.exact = sides[0].exact && sides[1].exact &&
                    (claim->relation != MIS_NEAR || claim->nearness.exact != NULL);
    const char *obstacle = NULL;
    outcome.holds = outcome.exact
                        ? decide_exactly(claim, sides[0].literal.exact, sides[1].literal.exact)
                        : decide_rounded(claim, sides, &obstacle);
    if (outcome.holds != MIS_YES) {
        outcome.reason = mis_arena_format(
            arena, "%s%sthe left side is %s and the right side is %s",
            obstacle != NULL ? obstacle : "", obstacle != NULL ? ": " : "",
            show(arena, &outcome.left, outcome.exact), show(arena, &outcome.right, outcome.exact));
    }
    return outcome;
}

mis_status mis_claim_decide(mis_arena *arena, const mis_claim *claim, const mis_value *values,
                            mis_claim_outcome *outcome, mis_error *error)
{
    mis_arena scratch = {0};
    mis_claim_side sides[2];
    const mis_status status = mis_claim_evaluate(&scratch, claim, values, sides, error);
    if (status == MIS_OK) {
        *outcome = decide(arena, claim, values, sides);
        for (size_t k = 0; k < claim->quantities.count; k++) {
            mis_value_inherit(arena, &values[k], &outcome->left);
            mis_value_inherit(arena, &values[k], &outcome->right);
        }
    }
    mis_arena_clear(&scratch);
    MIS_TRY(status);
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
