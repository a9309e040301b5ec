#include "reports/exact_rows.h"

#include <math.h>

void mis_exact_columns(mis_rows *rows)
{
    mis_rows_columns(rows,
                     "case g scheme estimator N I status variance log10_variance rel_error bias "
                     "kurtosis rational rational_bias proposal_evaluations reason");
}

/* A zero that is known only within its error has no relative error, so the reason gives the bound.
 */
static const char *reason(mis_arena *arena, const mis_solution *solution)
{
    const mis_value *variance = &solution->exact.variance;
    if (variance->reason != NULL || variance->status != MIS_FINITE) {
        return variance->reason;
    }
    if (solution->exact.approximate) {
        return "approximate: first order in the number of samples";
    }
    if (variance->number.sign == 0 && variance->error.sign != 0) {
        return mis_arena_format(arena, "zero to within %s",
                                mis_number_format(variance->error, 2).text);
    }
    return solution->exact.bias.status == MIS_FINITE ? NULL : solution->exact.bias.reason;
}

void mis_exact_cells(mis_rows *rows, const mis_solution *solution)
{
    static const char *const statuses[] = {
        [MIS_UNDECIDED] = "undecided", [MIS_FINITE] = "finite", [MIS_INFINITE] = "infinite"};
    const mis_value *variance = &solution->exact.variance;
    const bool finite = variance->status == MIS_FINITE;
    const double relative =
        variance->error.sign == 0 ? 0 : mis_number_ratio(variance->error, variance->number);

    mis_rows_text(rows, solution->case_name);
    mis_rows_text(rows, solution->g);
    mis_rows_text(rows, mis_scheme_name(solution->scheme));
    mis_rows_text(rows, mis_estimator_name(solution->estimator));
    mis_rows_count(rows, solution->proposal_count);
    mis_rows_value(rows, &solution->integral);
    mis_rows_text(rows, statuses[variance->status]);
    mis_rows_value(rows, variance);
    mis_rows_double(rows,
                    finite && variance->number.sign != 0 ? variance->number.log_abs / M_LN10 : NAN);
    mis_rows_double(rows, finite && isfinite(relative) ? relative : NAN);
    mis_rows_value(rows, &solution->exact.bias);
    mis_rows_value(rows, &solution->kurtosis);
    mis_rows_text(rows, variance->rational);
    mis_rows_text(rows, solution->exact.bias.rational);
    mis_rows_double(rows, solution->exact.proposal_evaluations);
    mis_rows_text(rows, reason(&rows->arena, solution));
}

void mis_basis_cell(mis_rows *rows, const mis_solution *solution)
{
    mis_rows_text(rows, mis_basis_name(mis_value_basis(&solution->exact.variance)));
}
