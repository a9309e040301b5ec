#include "study/exact/certified.h"

/* An estimate is remarked on if it misses the enclosure by this many times its own error. */
static const double remarkable_miss = 10;

static bool disagrees(const mis_value *estimate, const mis_value *proved)
{
    if (estimate->status != MIS_FINITE || proved->status != MIS_FINITE) {
        return estimate->status != MIS_UNDECIDED && estimate->status != proved->status;
    }
    const mis_number gap = mis_number_abs(mis_number_subtract(estimate->number, proved->number));
    const mis_number error = mis_number_add(estimate->error, proved->error);
    return mis_number_compare(gap, mis_number_scale(error, remarkable_miss)) > 0;
}

static mis_status enclose(const mis_solution *solution, size_t k, mis_certifier *certifier,
                          mis_certified *certified, mis_error *error)
{
    const mis_value *estimate = &solution->exact[k].variance;
    if (mis_value_basis(estimate) == MIS_BASIS_EXACT && estimate->rational != NULL) {
        return mis_certifier_enclose_fraction(certifier, estimate, certified, error);
    }
    /* Only the other oracle knows whether the first-order variance has a meaning. */
    if (solution->estimator == MIS_ESTIMATOR_SELF && estimate->status == MIS_UNDECIDED) {
        *certified = (mis_certified){.value.reason = "the first-order variance may not apply"};
        return MIS_OK;
    }
    const char *name = mis_problem_scheme_name(solution->problem, solution->schemes.items[k]);
    return mis_certifier_enclose(certifier, (mis_quantity){name, MIS_QUANTITY_PLAIN}, certified,
                                 error);
}

mis_status mis_solution_certify(mis_solution *solution, size_t k, mis_certifier *certifier,
                                mis_certified_row *row, mis_error *error)
{
    mis_value *variance = &solution->exact[k].variance;
    const mis_value *proved = &row->certified.value;
    row->estimate = *variance;
    MIS_TRY(enclose(solution, k, certifier, &row->certified, error));
    if (proved->status == MIS_UNDECIDED) {
        return MIS_OK;
    }
    *variance = *proved;
    if (disagrees(&row->estimate, proved)) {
        solution->kurtosis[k] = (mis_value){0};
    } else if (row->estimate.status == MIS_INFINITE &&
               mis_value_basis(&row->estimate) != MIS_BASIS_HEURISTIC) {
        variance->reason = row->estimate.reason; /* it says where */
    }
    const bool doubted =
        solution->integral.status != MIS_FINITE || disagrees(&row->estimate, proved);
    if (solution->estimator != MIS_ESTIMATOR_SELF && doubted) {
        mis_certified integral;
        MIS_TRY(mis_certifier_enclose(certifier, (mis_quantity){"I", MIS_QUANTITY_PLAIN}, &integral,
                                      error));
        solution->integral =
            integral.value.status == MIS_FINITE ? integral.value : solution->integral;
    }
    return MIS_OK;
}

void mis_certified_row_finish(const mis_certified_row *row, mis_result *result)
{
    mis_rows *rows = &result->rows;
    const mis_value *proved = &row->certified.value;
    mis_rows_text(rows, row->certified.lower);
    mis_rows_text(rows, row->certified.upper);
    if (rows->arena.failed) {
        return;
    }
    const size_t last = mis_rows_length(rows) - 1;
    const char *remark = NULL;
    if (proved->status == MIS_UNDECIDED) {
        remark = mis_arena_format(&rows->arena, "not certified: %s", proved->reason);
        mis_result_exit(result, MIS_EXIT_UNDECIDED);
    } else if (proved->rational == NULL) {
        mis_rows_set_text(rows, last, "basis", mis_basis_name(MIS_BASIS_PROVED));
    }
    if (proved->status != MIS_UNDECIDED && disagrees(&row->estimate, proved)) {
        remark = mis_arena_format(&rows->arena, "without --certify it is given as %s",
                                  row->estimate.status == MIS_FINITE
                                      ? mis_number_format(row->estimate.number, 12).text
                                      : "infinite");
    }
    const char *before = mis_rows_get_text(rows, last, "reason");
    if (remark != NULL) {
        mis_rows_set_text(rows, last, "reason",
                          before == NULL || *before == '\0'
                              ? remark
                              : mis_arena_format(&rows->arena, "%s; %s", before, remark));
    }
}
