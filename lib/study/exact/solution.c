#include "study/exact/solution.h"

#include "adaptive/settings.h"
#include "oracle/oracle.h"

#include <math.h>

/* A smaller chance of 0/0 is not mentioned, for it may be that of a target's underflow. */
static const double LEAST_EMPTY = 1e-12;

static void choose_schemes(mis_solution *solution)
{
    for (size_t k = 0; k < MIS_BASIC_SCHEME_COUNT; k++) {
        mis_scheme_list_add(&solution->schemes, (mis_scheme)k);
    }
    if (mis_oracle_is_cheap(solution->oracle, MIS_N2_PRINTED)) {
        mis_scheme_list_add(&solution->schemes, MIS_N2_PRINTED);
    }
    if (solution->problem->partition.subset_count > 0) {
        mis_scheme_list_add(&solution->schemes, MIS_PDM);
    }
    mis_scheme_list_add_own(&solution->schemes, solution->problem);
}

mis_status mis_solution_find(mis_solution *solution, mis_error *error)
{
    const mis_problem *problem = solution->problem;
    mis_adaptive_settings unused; /* the oracle needs none, but a slip in them is still bad input */
    MIS_TRY(problem->adaptive_count > 0 ? mis_adaptive_read(problem, &unused, error) : MIS_OK);
    MIS_TRY(mis_oracle_create(problem, solution->g, solution->estimator, &solution->oracle, error));
    if (solution->schemes.count == 0) {
        choose_schemes(solution);
    }
    for (size_t k = 0; k < solution->schemes.count; k++) {
        const mis_scheme scheme = solution->schemes.items[k];
        MIS_TRY(mis_oracle_solve(solution->oracle, scheme, &solution->exact[k], error));
        if (!solution->skip_kurtosis && solution->exact[k].variance.status == MIS_FINITE) {
            MIS_TRY(mis_oracle_kurtosis(solution->oracle, scheme, &solution->kurtosis[k], error));
        }
        MIS_TRY(mis_oracle_cost(solution->oracle, scheme, &solution->cost[k], error));
        if (!solution->skip_kurtosis) {
            MIS_TRY(mis_oracle_mse(solution->oracle, scheme, &solution->mse[k], error));
        }
        if (!solution->skip_kurtosis && solution->estimator == MIS_ESTIMATOR_SELF) {
            MIS_TRY(
                mis_oracle_self_normalised(solution->oracle, scheme, &solution->self[k], error));
        }
    }
    /* I comes last, since a table that contradicts it withdraws it. */
    return mis_oracle_integral(solution->oracle, &solution->integral, error);
}

/* A zero that is known only within its error has no relative error, so the reason gives the bound.
 */
static const char *reason(mis_arena *arena, const mis_exact *exact)
{
    const mis_value *variance = &exact->variance;
    if (variance->reason != NULL || variance->status != MIS_FINITE) {
        return variance->reason;
    }
    if (exact->approximate) {
        return MIS_FIRST_ORDER_REASON;
    }
    if (variance->number.sign == 0 && variance->error.sign != 0) {
        return mis_arena_format(arena, "zero to within %s",
                                mis_number_format(variance->error, 2).text);
    }
    return exact->bias.status == MIS_FINITE ? NULL : exact->bias.reason;
}

static const char *const statuses[] = {
    [MIS_UNDECIDED] = "undecided", [MIS_FINITE] = "finite", [MIS_INFINITE] = "infinite"};

static double relative_error(const mis_value *value)
{
    const double relative =
        value->error.sign == 0 ? 0 : mis_number_ratio(value->error, value->number);
    return value->status == MIS_FINITE && isfinite(relative) ? relative : NAN;
}

void mis_solution_cells(const mis_solution *solution, size_t k, mis_rows *rows)
{
    const mis_exact *exact = &solution->exact[k];
    const mis_value *variance = &exact->variance;
    const bool finite = variance->status == MIS_FINITE;

    mis_rows_text(rows, solution->problem->name);
    mis_rows_text(rows, mis_g_text(solution->problem, solution->estimator, solution->g));
    mis_rows_text(rows, mis_problem_scheme_name(solution->problem, solution->schemes.items[k]));
    mis_rows_text(rows, mis_estimator_name(solution->estimator));
    mis_rows_count(rows, solution->problem->proposal_count);
    mis_rows_value(rows, &solution->integral);
    mis_rows_text(rows, statuses[variance->status]);
    mis_rows_value(rows, variance);
    mis_rows_double(rows,
                    finite && variance->number.sign != 0 ? variance->number.log_abs / M_LN10 : NAN);
    mis_rows_double(rows, relative_error(variance));
    mis_rows_value(rows, &exact->bias);
    mis_rows_value(rows, &solution->kurtosis[k]);
    mis_rows_text(rows, variance->rational);
    mis_rows_text(rows, exact->bias.rational);
    mis_rows_double(rows, exact->proposal_evaluations);
    mis_rows_text(rows, reason(&rows->arena, exact));
}

void mis_solution_efficiency_cells(const mis_solution *solution, size_t k, mis_rows *rows)
{
    mis_rows_value(rows, &solution->mse[k]);
    mis_rows_value(rows, &solution->cost[k]);
}

const char *mis_solution_self_columns(mis_estimator estimator)
{
    return estimator == MIS_ESTIMATOR_SELF ? " " MIS_SELF_COLUMNS : "";
}

static const char *self_reason(mis_arena *arena, const mis_self_normalised *self)
{
    const mis_value *const values[] = {&self->variance, &self->bias, &self->limit};
    for (size_t k = 0; k < MIS_COUNT(values); k++) {
        if (values[k]->status != MIS_FINITE) {
            return values[k]->reason;
        }
    }
    if (self->variance.reason == NULL && self->empty > LEAST_EMPTY) {
        return mis_arena_format(
            arena, "given a positive weight: the estimate is 0/0 with probability %.3g",
            self->empty);
    }
    return self->variance.reason;
}

void mis_solution_self_cells(const mis_solution *solution, size_t k, mis_rows *rows)
{
    if (solution->estimator != MIS_ESTIMATOR_SELF) {
        return;
    }
    const mis_self_normalised *self = &solution->self[k];
    mis_rows_value(rows, &self->bias);
    mis_rows_value(rows, &self->variance);
    mis_rows_value(rows, &self->limit);
    mis_rows_double(rows, relative_error(&self->variance));
    mis_rows_value(rows, &(mis_value){self->bias.status, .number = self->bias.error});
    mis_rows_text(rows, statuses[self->variance.status]);
    mis_rows_text(rows, self->bias.rational);
    mis_rows_text(rows, self->variance.rational);
    mis_rows_text(rows, self->limit.rational);
    mis_rows_text(rows, mis_basis_name(mis_value_basis(&self->variance)));
    mis_rows_text(rows, self_reason(&rows->arena, self));
}
