#include "study/sweep/comparison.h"

#include "base/text.h"
#include "formula/claim.h"
#include "oracle/oracle.h"

#include <math.h>
#include <stdio.h>

/* The relative rounding of a signed logarithm, up to values of about 1e2000. */
static const double rounding = 1e-12;

mis_comparison mis_comparison_of_ratio(mis_arena *arena, const mis_case *source, mis_scheme above,
                                       mis_scheme below)
{
    const mis_texts *own = mis_case_schemes(source);
    mis_comparison ratio = {mis_arena_format(arena, "%s/%s", mis_scheme_name_among(own, above),
                                             mis_scheme_name_among(own, below)),
                            .is_ratio = true, .uses_variance = true};
    mis_scheme_list_add(&ratio.schemes, above);
    mis_scheme_list_add(&ratio.schemes, below);
    return ratio;
}

/* A formula is evaluated as the left side of a claim. */
static mis_status as_claim(mis_arena *arena, const char *text, const mis_scope *scope,
                           const mis_claim **claim, mis_error *error)
{
    return mis_claim_parse(arena, mis_arena_format(arena, "(%s) > 0", text),
                           (mis_origin){.file = "--compare"}, scope, claim, error);
}

mis_status mis_comparison_parse(mis_arena *arena, const char *text, const mis_case *source,
                                mis_comparison *comparison, mis_error *error)
{
    const mis_texts *own = mis_case_schemes(source);
    char names[2][32];
    char rest = 0;
    mis_scheme pair[2];
    if (sscanf(text, " %31[^/ ] / %31[^/ ] %c", names[0], names[1], &rest) == 2 &&
        mis_scheme_find(own, names[0], &pair[0], NULL) == MIS_OK &&
        mis_scheme_find(own, names[1], &pair[1], NULL) == MIS_OK) {
        *comparison = mis_comparison_of_ratio(arena, source, pair[0], pair[1]);
        return MIS_OK;
    }
    const mis_formula *formula = NULL;
    const mis_claim *claim = NULL;
    *comparison = (mis_comparison){.name = text};
    MIS_TRY(mis_formula_parse(arena, text, (mis_origin){.file = "--compare"}, &formula, error));
    MIS_TRY(as_claim(arena, text, NULL, &claim, error));
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const mis_quantity quantity = mis_claim_quantity(claim, k);
        if (quantity.kind != MIS_QUANTITY_PLAIN ||
            !(mis_text_has_word("I Z N", quantity.name) ||
              mis_case_has_parameter(source, quantity.name))) {
            MIS_TRY(mis_scheme_find(own, quantity.name, &pair[0], error));
            mis_scheme_list_add(&comparison->schemes, pair[0]);
            comparison->uses_variance |= quantity.kind == MIS_QUANTITY_PLAIN;
        }
    }
    return MIS_OK;
}

bool mis_variance_vanishes(const mis_value *variance)
{
    return variance->status == MIS_FINITE &&
           mis_number_compare(variance->number, variance->error) <= 0;
}

/* -1 for zero, 1 for infinity, and 0 for a number between them. */
static int32_t extreme_of(const mis_value *variance)
{
    return variance->status == MIS_INFINITE ? 1 : mis_variance_vanishes(variance) ? -1 : 0;
}

static mis_compared extreme_ratio(int32_t top, int32_t bottom)
{
    if (top == bottom) {
        return (mis_compared){.value.reason = top > 0
                                                  ? "both variances are infinite"
                                                  : "both variances are zero, within their errors",
                              .undefined = true};
    }
    if (top > bottom) {
        return (mis_compared){
            .value = {MIS_INFINITE, .number.sign = 1,
                      .reason = top > 0 ? "the numerator is infinite"
                                        : "the denominator is zero, within its error"}};
    }
    return (mis_compared){.value = {MIS_FINITE, .reason = bottom > 0
                                                              ? "the denominator is infinite"
                                                              : "the numerator is zero, within its "
                                                                "error"}};
}

/* If A and B have the relative errors a and b, that of A/B is at most (a + b)/(1 - b). */
static mis_compared divide(const mis_value *above, const mis_value *below)
{
    if (above->status == MIS_UNDECIDED || below->status == MIS_UNDECIDED) {
        return (mis_compared){.value.reason =
                                  (above->status == MIS_UNDECIDED ? above : below)->reason};
    }
    if (extreme_of(above) != 0 || extreme_of(below) != 0) {
        return extreme_ratio(extreme_of(above), extreme_of(below));
    }
    const double a = mis_number_ratio(above->error, above->number);
    const double b = mis_number_ratio(below->error, below->number);
    const mis_number ratio = mis_number_divide(above->number, below->number);
    return (mis_compared){
        .value = {MIS_FINITE, ratio,
                  .error = mis_number_scale(ratio, (a + b) / (1 - b) + rounding)}};
}

mis_status mis_comparison_evaluate(mis_arena *arena, const mis_comparison *comparison,
                                   const mis_solution *solution, mis_compared *compared,
                                   mis_error *error)
{
    const mis_scheme_list *schemes = &solution->schemes;
    if (comparison->is_ratio) {
        const mis_scheme_list *own = &comparison->schemes;
        const mis_value *above =
            &solution->exact[mis_scheme_list_find(schemes, own->items[0])].variance;
        const mis_value *below =
            &solution->exact[mis_scheme_list_find(schemes, own->items[own->count - 1])].variance;
        const mis_value *weaker = mis_value_basis(above) <= mis_value_basis(below) ? above : below;
        *compared = divide(above, below);
        compared->basis = mis_value_basis(weaker);
        if (compared->basis == MIS_BASIS_HEURISTIC) {
            compared->value.reason = weaker->reason;
        }
    } else {
        const mis_claim *claim = NULL;
        mis_claim_outcome outcome;
        MIS_TRY(as_claim(arena, comparison->name, &solution->problem->scope, &claim, error));
        MIS_TRY(mis_oracle_decide(solution->oracle, claim, &outcome, error));
        *compared = (mis_compared){outcome.left, outcome.undefined, mis_value_basis(&outcome.left)};
        if (outcome.left.status == MIS_UNDECIDED) {
            compared->value.reason = outcome.reason;
        }
    }
    if (compared->value.reason == NULL && comparison->uses_variance &&
        solution->estimator == MIS_ESTIMATOR_SELF) {
        compared->value.reason = MIS_FIRST_ORDER_REASON;
    }
    return MIS_OK;
}

/* A claim's quantities, with the simulated variances in place of the exact ones. */
static mis_status simulated_quantities(mis_arena *arena, const mis_claim *claim,
                                       const mis_solution *solution, const mis_value *simulated,
                                       mis_value *values, mis_error *error)
{
    for (size_t k = 0; k < mis_claim_quantity_count(claim); k++) {
        const mis_quantity quantity = mis_claim_quantity(claim, k);
        mis_scheme scheme = MIS_R1;
        mis_compared known = {0};
        if (mis_problem_find_scheme(solution->problem, quantity.name, &scheme, NULL) != MIS_OK) {
            MIS_TRY(mis_comparison_evaluate(arena, &(mis_comparison){.name = quantity.name},
                                            solution, &known, error));
        } else if (quantity.kind == MIS_QUANTITY_COST) {
            known.value = solution->cost[mis_scheme_list_find(&solution->schemes, scheme)];
        } else if (quantity.kind == MIS_QUANTITY_PLAIN ||
                   (quantity.kind == MIS_QUANTITY_TRUE_VARIANCE &&
                    solution->estimator == MIS_ESTIMATOR_SELF)) {
            known.value = simulated[mis_scheme_list_find(&solution->schemes, scheme)];
        }
        values[k] = known.value;
    }
    return MIS_OK;
}

/* The schemes' runs are independent, so the squared standard error is the sum over them of the
 * squared change that one standard error makes (the delta method). */
mis_status mis_comparison_simulate(mis_arena *arena, const mis_comparison *comparison,
                                   const mis_solution *solution, const mis_value *simulated,
                                   mis_value *value, mis_error *error)
{
    static const double step = 1e-4; /* of a standard error, for a derivative */
    const mis_claim *claim = NULL;
    MIS_TRY(as_claim(arena, comparison->name, &solution->problem->scope, &claim, error));
    const size_t count = mis_claim_quantity_count(claim);
    mis_value *given = MIS_NEW(arena, mis_value, 2 * count);
    if (given == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    MIS_TRY(simulated_quantities(arena, claim, solution, simulated, given, error));
    mis_value *values = given + count;
    mis_number squares = {0};
    for (size_t moved = 0; moved <= count; moved++) { /* none, and then each in turn */
        for (size_t k = 0; k < count; k++) {
            const mis_number shift = mis_number_scale(given[k].error, k + 1 == moved ? step : 0);
            values[k] =
                (mis_value){given[k].status, .number = mis_number_add(given[k].number, shift)};
        }
        mis_claim_outcome outcome;
        MIS_TRY(mis_claim_decide(arena, claim, values, &outcome, error));
        *value = moved == 0 ? outcome.left : *value;
        const mis_number change = mis_number_subtract(outcome.left.number, value->number);
        if (value->status == MIS_FINITE && outcome.left.status == MIS_FINITE) {
            squares = mis_number_add(squares, mis_number_multiply(change, change));
        }
    }
    value->error = mis_number_scale(mis_number_power(squares, 0.5), 1 / step);
    return MIS_OK;
}

const char *mis_compared_status(const mis_compared *compared)
{
    static const char *const statuses[] = {
        [MIS_UNDECIDED] = "undecided", [MIS_FINITE] = "finite", [MIS_INFINITE] = "infinite"};
    return compared->undefined ? "undefined" : statuses[compared->value.status];
}

mis_level_side mis_value_side(const mis_value *value, double level)
{
    if (value->status == MIS_UNDECIDED) {
        return MIS_SIDE_NONE;
    }
    if (value->status == MIS_INFINITE) {
        return value->number.sign < 0 ? MIS_SIDE_BELOW : MIS_SIDE_ABOVE;
    }
    const mis_number gap = mis_number_subtract(value->number, mis_number_from_double(level));
    const mis_number margin =
        mis_number_add(value->error, mis_number_from_double(rounding * fabs(level)));
    return mis_number_compare(mis_number_abs(gap), margin) <= 0 ? MIS_SIDE_LEVEL
           : gap.sign < 0                                       ? MIS_SIDE_BELOW
                                                                : MIS_SIDE_ABOVE;
}
