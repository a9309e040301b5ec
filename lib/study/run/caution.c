/* Samples cannot show what they missed. Where it costs a moment, the oracle is asked. */
#include "base/basis.h"
#include "study/run/run.h"

#include "oracle/oracle.h"

enum {
    FEW_PROPOSALS = 32,
    ENOUGH_REPLICATES = 100
};

static void compare(const mis_exact *exact, mis_run_result *result)
{
    const mis_value *variance = &exact->variance;
    if (variance->status == MIS_INFINITE) {
        mis_run_note(result, "the true variance %s, so the simulated one never settles",
                     mis_value_infinity_phrase(variance));
    } else if (variance->status == MIS_FINITE && result->replicates >= ENOUGH_REPLICATES &&
               mis_number_compare(variance->number, mis_number_scale(result->variance, 2)) > 0) {
        mis_run_note(result,
                     "the true variance is %s, most of it from samples too rare for this run",
                     mis_number_format(variance->number, 3).text);
    }
    const mis_value *bias = &exact->bias;
    if (bias->status == MIS_FINITE &&
        mis_number_compare(mis_number_abs(bias->number), bias->error) > 0) {
        mis_run_note(result, "the true bias is %s", mis_number_format(bias->number, 3).text);
    }
}

mis_status mis_run_caution(const mis_problem *problem, const mis_run_facts *facts,
                           mis_scheme scheme, mis_run_result *result, mis_error *error)
{
    if (!result->has_variance || !result->has_mse || problem->redraw || problem->dimension > 1 ||
        problem->proposal_count > FEW_PROPOSALS || facts->estimator == MIS_ESTIMATOR_SELF) {
        return MIS_OK;
    }
    mis_oracle *oracle = NULL;
    mis_exact exact = {0};
    mis_status status = mis_oracle_create(problem, facts->g, facts->estimator, &oracle, error);
    if (status == MIS_OK && mis_oracle_is_cheap(oracle, scheme)) {
        status = mis_oracle_solve(oracle, scheme, &exact, error);
    }
    if (status == MIS_OK) {
        compare(&exact, result);
    }
    mis_oracle_free(oracle);
    return status;
}
