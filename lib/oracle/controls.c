/* The coefficients of the control variates, which the engine and the ratio tables need. */
#include "oracle/numeric/optimal.h"
#include "oracle/state.h"

mis_status mis_oracle_coefficients(mis_oracle *oracle, const mis_number **coefficients,
                                   const char **reason, mis_error *error)
{
    const mis_design *design = NULL;
    *coefficients = oracle->coefficients;
    *reason = NULL;
    if (*coefficients != NULL) {
        return MIS_OK;
    }
    MIS_TRY(mis_oracle_design(oracle, MIS_OPTIMAL, &design, error));
    MIS_TRY(mis_oracle_obstacle(oracle, design, reason, error));
    const mis_table *table = NULL;
    if (*reason == NULL) {
        MIS_TRY(mis_survey_table(oracle->survey, (mis_table_request){2, 1, true}, &table, reason,
                                 error));
    }
    if (table != NULL) {
        mis_exact least;
        MIS_TRY(mis_oracle_solve(oracle, MIS_OPTIMAL, &least, error));
        const bool cautious = least.variance.status != MIS_FINITE;
        MIS_TRY(mis_optimal_coefficients(table, design, cautious, &oracle->arena,
                                         &oracle->coefficients, reason, error));
    }
    *coefficients = oracle->coefficients;
    return MIS_OK;
}

mis_status mis_oracle_controls(mis_oracle *oracle, const mis_design *design,
                               const mis_number **coefficients, const char **reason,
                               mis_error *error)
{
    *coefficients = NULL;
    MIS_TRY(mis_oracle_obstacle(oracle, design, reason, error));
    if (*reason == NULL && design->conditional) {
        *reason = mis_arena_format(&oracle->arena, "%s has no estimator behind it", design->name);
    }
    return *reason == NULL && design->controlled
               ? mis_oracle_coefficients(oracle, coefficients, reason, error)
               : MIS_OK;
}
