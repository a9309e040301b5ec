#include "study/prove/linear.h"

#include "formula/syntax/syntax.h"

#include <math.h>
#include <string.h>

static const char *const names[MIS_PROVE_CONSTANT] = {"R1", "N1", "R2",  "N2",      "N2_printed",
                                                      "R3", "N3", "pDM", "optimal", "power"};

/* A coefficient that is not a fraction is lowered by this share, which covers its rounding. */
static const double rounding = 1e-12;

static bool is_variance(const mis_claim *claim, const char *name)
{
    bool quantity = false;
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        quantity = quantity || strcmp(mis_claim_quantity(claim, k).name, name) == 0;
    }
    return quantity && strcmp(name, "N") != 0;
}

/* As a polynomial in the variances; 2 or more if it is not linear. */
static size_t degree(const mis_claim *claim, const mis_syntax *node)
{
    size_t total = node->kind == MIS_SYNTAX_NAME && is_variance(claim, node->text);
    for (size_t k = 0; k < node->count; k++) {
        const size_t part = degree(claim, node->items[k]);
        if (node->kind == MIS_SYNTAX_SUM) {
            total = part > total ? part : total;
        } else if (node->kind == MIS_SYNTAX_PRODUCT && !node->items[k]->inverse) {
            total += part;
        } else if (part > 0) {
            return 2;
        }
    }
    return total;
}

mis_status mis_prove_linear_test(mis_arena *arena, const char *text, const char **reason,
                                 mis_error *error)
{
    const mis_origin origin = {.file = "the claim"};
    const mis_claim *claim = NULL;
    const mis_formula *formula = NULL;
    MIS_TRY(mis_claim_parse(arena, text, origin, NULL, &claim, error));
    MIS_TRY(mis_formula_parse(arena, text, origin, &formula, error));
    *reason = NULL;
    if (mis_claim_relation(claim) == MIS_NEAR || degree(claim, formula->root->items[0]) > 1 ||
        degree(claim, formula->root->items[1]) > 1) {
        *reason = "the claim is not linear in the variances; multiply out any ratio, or let "
                  "mislab probe seek a counterexample";
    }
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const mis_quantity quantity = mis_claim_quantity(claim, k);
        const bool plain = quantity.kind == MIS_QUANTITY_PLAIN;
        if (!plain || strcmp(quantity.name, "I") == 0 || strcmp(quantity.name, "Z") == 0) {
            *reason = mis_arena_format(
                arena, "the claim uses %s, and only claims linear in the variances can be proved",
                plain ? quantity.name : mis_quantity_kind_name(quantity.kind));
        }
    }
    return MIS_OK;
}

/* With one proposal the schemes are all the same. */
static size_t term_of(const char *name, size_t proposal_count)
{
    size_t term = 0;
    while (term < MIS_PROVE_CONSTANT && strcmp(names[term], name) != 0) {
        term++;
    }
    return proposal_count == 1 ? MIS_PROVE_R1 : strcmp(name, "balance") == 0 ? MIS_PROVE_N3 : term;
}

/* The larger side less the smaller, where one variance is 1 and the rest are 0. */
static mis_status evaluate(mis_arena *arena, const mis_claim *claim, size_t proposal_count,
                           size_t term, mpq_ptr difference, mis_error *error)
{
    mis_value *values = MIS_NEW(arena, mis_value, mis_claim_quantity_count(claim));
    mpq_ptr part = mis_arena_fractions(arena, 1);
    if (arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const char *name = mis_claim_quantity(claim, k).name;
        const size_t value =
            strcmp(name, "N") == 0 ? proposal_count : term_of(name, proposal_count) == term;
        values[k] = (mis_value){.status = MIS_FINITE,
                                .number = mis_number_from_double((double)value),
                                .rational = mis_arena_format(arena, "%zu", value)};
    }
    mis_claim_outcome outcome;
    MIS_TRY(mis_claim_decide(arena, claim, values, &outcome, error));
    const mis_relation relation = mis_claim_relation(claim);
    for (size_t side = 0; side < 2; side++) {
        const mis_value *value = side == 0 ? &outcome.left : &outcome.right;
        const bool smaller = (side == 0) == (relation == MIS_LESS || relation == MIS_LESS_EQUAL);
        const double x = mis_number_to_double(value->number);
        if (value->rational != NULL) {
            mpq_set_str(part, value->rational, 10);
        } else {
            mpq_set_d(part, fabs(x) < 1e300 ? x + (smaller ? rounding : -rounding) * fabs(x) : 0);
        }
        (smaller ? mpq_sub : mpq_add)(difference, difference, part);
    }
    return MIS_OK;
}

mis_status mis_prove_linear_read(mis_arena *arena, const char *text, size_t proposal_count,
                                 mis_prove_linear *linear, mis_error *error)
{
    const mis_claim *claim = NULL;
    MIS_TRY(mis_claim_parse(arena, text, (mis_origin){.file = "the claim"}, NULL, &claim, error));
    mpq_ptr c = mis_arena_fractions(arena, MIS_PROVE_TERMS);
    if (c == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    *linear = (mis_prove_linear){c, mis_claim_relation(claim) == MIS_EQUAL};
    MIS_TRY(evaluate(arena, claim, proposal_count, MIS_PROVE_TERMS, c + MIS_PROVE_CONSTANT, error));
    bool done[MIS_PROVE_TERMS] = {[MIS_PROVE_CONSTANT] = true};
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const size_t term = term_of(mis_claim_quantity(claim, k).name, proposal_count);
        if (!done[term]) {
            done[term] = true;
            MIS_TRY(evaluate(arena, claim, proposal_count, term, c + term, error));
            mpq_sub(c + term, c + term, c + MIS_PROVE_CONSTANT);
        }
    }
    return MIS_OK;
}
