/* Looks up a claim's quantities. */
#include "oracle/self_normalised/self_normalised.h"
#include "oracle/state.h"

#include <string.h>

mis_status mis_oracle_quantity(mis_oracle *oracle, mis_quantity quantity, mis_value *value,
                               mis_error *error)
{
    const bool plain = quantity.kind == MIS_QUANTITY_PLAIN;
    if (plain && strcmp(quantity.name, "I") == 0) {
        return mis_oracle_integral(oracle, value, error);
    }
    if (plain && strcmp(quantity.name, "Z") == 0) {
        return mis_oracle_normaliser(oracle, value, error);
    }
    if (plain && strcmp(quantity.name, "N") == 0) {
        const size_t count = oracle->problem->proposal_count;
        *value = (mis_value){.status = MIS_FINITE,
                             .number = mis_number_from_double((double)count),
                             .rational = mis_arena_format(&oracle->arena, "%zu", count)};
        return MIS_OK;
    }
    mis_scheme scheme;
    mis_exact exact;
    MIS_TRY(mis_problem_find_scheme(oracle->problem, quantity.name, &scheme, error));
    if (quantity.kind == MIS_QUANTITY_TRUE_BIAS || quantity.kind == MIS_QUANTITY_TRUE_VARIANCE) {
        mis_self_normalised self;
        MIS_TRY(mis_oracle_self_normalised(oracle, scheme, &self, error));
        *value = quantity.kind == MIS_QUANTITY_TRUE_BIAS ? self.bias : self.variance;
        return MIS_OK;
    }
    if (quantity.kind == MIS_QUANTITY_COST) {
        return mis_oracle_cost(oracle, scheme, value, error);
    }
    if (quantity.kind == MIS_QUANTITY_MSE) {
        return mis_oracle_mse(oracle, scheme, value, error);
    }
    MIS_TRY(mis_oracle_solve(oracle, scheme, &exact, error));
    *value = plain ? exact.variance : exact.bias;
    return MIS_OK;
}

mis_status mis_oracle_decide(mis_oracle *oracle, const mis_claim *claim, mis_claim_outcome *outcome,
                             mis_error *error)
{
    const size_t count = mis_claim_quantity_count(claim);
    mis_value *values = MIS_NEW(&oracle->arena, mis_value, count);
    if (values == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t k = 0; k < count; k++) {
        const mis_status status =
            mis_oracle_quantity(oracle, mis_claim_quantity(claim, k), &values[k], error);
        if (status != MIS_OK) {
            mis_error_prefix(error, "in the claim `%s`: ", mis_claim_text(claim));
            return status;
        }
    }
    return mis_claim_decide(&oracle->arena, claim, values, outcome, error);
}
