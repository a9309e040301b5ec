/* Claims, decided from enclosures. The difference of the two sides is one symbol, so what they have
 * in common cancels exactly. */
#include "oracle/certified/state.h"

#include "base/context.h"
#include "formula/claim/sides.h"
#include "oracle/certified/symbol/value.h"

#include <math.h>

enum {
    EQUALITY_DIGITS = 8 /* `==` means agreement to so many digits, as it does without enclosures */
};

typedef struct {
    mis_truth holds;
    const char *reason;
} finding;

/* The ball of a constant, or null with the translator refused. */
static arb_srcptr enclose(mis_certifier *self, mis_symbol *constant)
{
    const mis_integration outcome = mis_symbol_enclose(&self->integrator, constant, self->bits);
    if (outcome.refusal != NULL || outcome.diverges) {
        mis_translator_refuse(&self->translator, "%s",
                              outcome.diverges ? "an integral diverges" : outcome.refusal);
    }
    return self->translator.refusal == NULL ? constant->value : NULL;
}

/* Whether a constant is positive, or if `or_zero` not negative. */
static mis_truth is_positive(mis_certifier *self, mis_symbol *constant, bool or_zero)
{
    arb_srcptr value = enclose(self, constant);
    if (value != NULL && (or_zero ? arb_is_nonnegative : arb_is_positive)(value)) {
        return MIS_YES;
    }
    return value != NULL && (or_zero ? arb_is_negative : arb_is_nonpositive)(value) ? MIS_NO
                                                                                    : MIS_UNKNOWN;
}

/* Whether |left - right| <= tolerance max(|left|, |right|). */
static mis_truth is_near(mis_certifier *self, mis_symbol *const sides[2], mis_symbol *tolerance)
{
    mis_symbols *table = &self->table;
    mis_symbol *gap = mis_symbol_subtract(table, sides[0], sides[1]);
    if (mis_symbol_is_zero(gap)) {
        return MIS_YES;
    }
    mis_symbol *size = mis_symbol_max(table, mis_symbol_apply(table, MIS_SYMBOL_ABS, sides[0]),
                                      mis_symbol_apply(table, MIS_SYMBOL_ABS, sides[1]));
    return is_positive(self,
                       mis_symbol_subtract(table, mis_symbol_multiply(table, tolerance, size),
                                           mis_symbol_apply(table, MIS_SYMBOL_ABS, gap)),
                       true);
}

static finding compare(mis_certifier *self, const mis_claim *claim, mis_symbol *const sides[2],
                       const mis_names *names)
{
    mis_symbols *table = &self->table;
    const mis_relation relation = claim->relation;
    const bool zeros = arb_contains_zero(sides[0]->value) && arb_contains_zero(sides[1]->value);
    mis_symbol *gap = mis_symbol_subtract(table, sides[0], sides[1]);
    mis_truth holds = MIS_UNKNOWN;
    if (relation == MIS_EQUAL || relation == MIS_NEAR) {
        if (zeros && !mis_symbol_is_zero(gap)) {
            return (finding){MIS_YES, "both sides are zero to within their enclosures"};
        }
        mis_symbol *tolerance =
            relation == MIS_NEAR
                ? mis_translate(&self->translator, claim->formula->root->items[2], names)
                : mis_symbol_power(table, mis_symbol_integer(table, 10),
                                   mis_symbol_integer(table, -EQUALITY_DIGITS));
        holds = is_near(self, sides, tolerance);
    } else if (relation == MIS_NOT_EQUAL) {
        holds = is_positive(self, mis_symbol_apply(table, MIS_SYMBOL_ABS, gap), false);
    } else {
        const bool less = relation == MIS_LESS || relation == MIS_LESS_EQUAL;
        holds = is_positive(self, mis_symbol_scale(table, less ? -1 : 1, 1, gap),
                            relation == MIS_LESS_EQUAL || relation == MIS_GREATER_EQUAL);
    }
    if (holds == MIS_UNKNOWN) {
        mis_translator_refuse(&self->translator, "the enclosures of the two sides do not part");
    }
    const bool rounded = relation == MIS_EQUAL && holds == MIS_YES && !mis_symbol_is_zero(gap);
    return (finding){holds, rounded ? "proved to 1e-8 by enclosures" : "proved by enclosures"};
}

/* With an infinite side, no digit of a finite one matters, and the usual rules decide. */
static mis_status decide_infinite(mis_certifier *self, const mis_claim *claim,
                                  const mis_value *values, mis_claim_outcome *outcome,
                                  mis_error *error)
{
    MIS_TRY(mis_claim_decide(&self->table.arena, claim, values, outcome, error));
    if (outcome->holds == MIS_UNKNOWN ||
        (outcome->left.status != MIS_INFINITE && outcome->right.status != MIS_INFINITE)) {
        mis_translator_refuse(&self->translator, "it takes a function of an infinite value");
    }
    outcome->reason = "proved by enclosures";
    return MIS_OK;
}

static void decide_finite(mis_certifier *self, const mis_claim *claim, const mis_names *names,
                          mis_symbol *const sides[2], mis_claim_outcome *outcome)
{
    if (enclose(self, sides[0]) == NULL || enclose(self, sides[1]) == NULL) {
        return;
    }
    const finding found = compare(self, claim, sides, names);
    *outcome = (mis_claim_outcome){.holds = found.holds,
                                   .left = mis_ball_value(sides[0]->value),
                                   .right = mis_ball_value(sides[1]->value),
                                   .reason = found.reason};
    if (found.holds == MIS_NO) {
        mis_arena *arena = &self->table.arena;
        const char *ends[4];
        for (size_t k = 0; k < 4; k++) {
            ends[k] = mis_ball_decimal(arena, sides[k / 2]->value, k % 2 == 1, self->digits);
        }
        outcome->reason = mis_arena_format(
            arena, "refuted by enclosures: the left side is in [%s, %s] and the right in [%s, %s]",
            ends[0], ends[1], ends[2], ends[3]);
    }
}

/* The outcome means nothing if the translator is left refused. */
static mis_status decide(mis_certifier *self, const mis_claim *claim, mis_claim_outcome *outcome,
                         mis_error *error)
{
    mis_translator *translator = &self->translator;
    const size_t count = mis_claim_quantity_count(claim);
    mis_named_symbol *items = MIS_NEW(&self->table.arena, mis_named_symbol, count);
    mis_value *values = MIS_NEW(&self->table.arena, mis_value, count);
    if (items == NULL || values == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    bool infinite = false;
    translator->refusal = self->refusal;
    for (size_t k = 0; k < count && translator->refusal == NULL; k++) {
        const char *reason = NULL;
        items[k].name = mis_claim_quantity(claim, k);
        MIS_TRY(mis_certifier_find(self, items[k].name, &items[k].value, &reason, error));
        translator->refusal = reason;
        if (reason == NULL && items[k].value->kind == MIS_SYMBOL_INFINITY) {
            infinite = true;
            values[k] = (mis_value){MIS_INFINITE, .number = {INFINITY, 1}};
        } else if (reason == NULL) {
            values[k] = mis_ball_value(items[k].value->value);
        }
    }
    if (translator->refusal != NULL) {
        return MIS_OK;
    }
    const mis_names names = {.count = count, .items = items};
    mis_symbol *sides[2];
    for (size_t k = 0; k < 2; k++) {
        sides[k] = mis_translate(translator, claim->formula->root->items[k], &names);
        infinite = infinite || sides[k]->kind == MIS_SYMBOL_INFINITY;
    }
    if (infinite) {
        return decide_infinite(self, claim, values, outcome, error);
    }
    decide_finite(self, claim, &names, sides, outcome);
    return mis_cancel_check(error);
}

mis_status mis_certifier_decide(mis_certifier *certifier, const mis_claim *claim,
                                mis_claim_outcome *outcome, bool *proved, mis_error *error)
{
    *proved = outcome->exact;
    if (outcome->exact) {
        return MIS_OK;
    }
    mis_claim_outcome enclosed = {0};
    MIS_TRY(decide(certifier, claim, &enclosed, error));
    const char *refusal = certifier->translator.refusal;
    *proved = refusal == NULL;
    if (*proved) {
        *outcome = enclosed;
    } else {
        const bool failed = outcome->holds == MIS_NO;
        outcome->holds = failed ? MIS_NO : MIS_UNKNOWN;
        outcome->reason =
            mis_arena_format(&certifier->table.arena, "not certified: %s%s%s", refusal,
                             failed ? "; by the estimates, " : "", failed ? outcome->reason : "");
    }
    return certifier->table.arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}
