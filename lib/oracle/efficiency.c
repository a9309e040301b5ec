/* What schemes are compared by, beside the variance: the mean squared error and the cost. */
#include "base/basis.h"
#include "oracle/patterns/cost.h"
#include "oracle/self_normalised/self_normalised.h"
#include "oracle/state.h"

#include <float.h>

static mis_value add_fractions(mis_oracle *oracle, const mis_value *variance, const mis_value *bias)
{
    mpq_t sum;
    mpq_t square;
    mpq_inits(sum, square, NULL);
    mpq_set_str(sum, variance->rational, 10);
    mpq_set_str(square, bias->rational, 10);
    mpq_mul(square, square, square);
    mpq_add(sum, sum, square);
    const mis_value value = mis_oracle_fraction(oracle, sum);
    mpq_clears(sum, square, NULL);
    return value;
}

static mis_value add_square(mis_oracle *oracle, const mis_value *variance, const mis_value *bias)
{
    if (variance->status != MIS_FINITE || bias->status != MIS_FINITE) {
        return variance->status != MIS_FINITE ? *variance : mis_undecided(bias->reason);
    }
    if (variance->rational != NULL && bias->rational != NULL) {
        return add_fractions(oracle, variance, bias);
    }
    const mis_number size = mis_number_abs(bias->number);
    const mis_number spread = mis_number_add(mis_number_scale(size, 2), bias->error);
    mis_value sum = {.status = MIS_FINITE,
                     .number = mis_number_add(variance->number, mis_number_multiply(size, size)),
                     .error =
                         mis_number_add(variance->error, mis_number_multiply(spread, bias->error))};
    mis_value_inherit(&oracle->arena, variance, &sum);
    mis_value_inherit(&oracle->arena, bias, &sum);
    return sum;
}

mis_status mis_oracle_mse(mis_oracle *oracle, mis_scheme scheme, mis_value *mse, mis_error *error)
{
    if (oracle->estimator == MIS_ESTIMATOR_SELF) {
        mis_self_normalised self;
        MIS_TRY(mis_oracle_self_normalised(oracle, scheme, &self, error));
        *mse = add_square(oracle, &self.variance, &self.bias);
    } else {
        mis_exact exact;
        MIS_TRY(mis_oracle_solve(oracle, scheme, &exact, error));
        *mse = add_square(oracle, &exact.variance, &exact.bias);
    }
    return oracle->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_oracle_cost(mis_oracle *oracle, mis_scheme scheme, mis_value *cost, mis_error *error)
{
    const mis_design *design = NULL;
    MIS_TRY(mis_oracle_design(oracle, scheme, &design, error));
    mis_arena scratch = {0};
    const mis_literal block = mis_design_cost(&scratch, design);
    const mis_literal blocks = mis_literal_from_integer(&scratch, (long)oracle->problem->blocks);
    const mis_literal total = mis_literal_apply(&scratch, MIS_OP_MULTIPLY, &block, &blocks);
    if (isnan(total.value.mantissa)) {
        *cost = mis_undecided(mis_arena_format(
            &oracle->arena, "%s has no fixed number of evaluations to count", design->name));
    } else if (total.exact != NULL) {
        *cost = mis_oracle_fraction(oracle, total.exact);
    } else {
        const mis_number number = mis_wide_to_number(total.value);
        const double steps = 16 + (double)design->all.total;
        *cost = (mis_value){MIS_FINITE, number, mis_number_scale(number, 16 * DBL_EPSILON * steps),
                            NULL, NULL};
    }
    const bool failed = scratch.failed || oracle->arena.failed;
    mis_arena_clear(&scratch);
    return failed ? MIS_FAIL_MEMORY(error) : mis_cancel_check(error);
}
