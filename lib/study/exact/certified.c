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

/* Adds a clause to the reason of the last row. */
static void remark(mis_rows *rows, const char *clause)
{
    const size_t row = mis_rows_length(rows) - 1;
    const char *before = mis_rows_get_text(rows, row, "reason");
    const bool first = before == NULL || *before == '\0';
    mis_rows_set_text(rows, row, "reason",
                      first ? clause : mis_arena_format(&rows->arena, "%s; %s", before, clause));
}

mis_status mis_solution_add_certified(mis_solution *solution, size_t k, mis_certifier *certifier,
                                      mis_result *result, mis_error *error)
{
    mis_rows *rows = &result->rows;
    mis_value *variance = &solution->exact[k].variance;
    const mis_value estimate = *variance;
    mis_certified certified;
    MIS_TRY(enclose(solution, k, certifier, &certified, error));
    const bool proved = certified.value.status != MIS_UNDECIDED;
    const bool differs = proved && disagrees(&estimate, &certified.value);
    if (proved) {
        *variance = certified.value;
    }
    if (differs) {
        solution->kurtosis[k] = (mis_value){0};
    }
    if (variance->status == MIS_INFINITE && estimate.status == MIS_INFINITE &&
        mis_value_basis(&estimate) != MIS_BASIS_HEURISTIC) {
        variance->reason = estimate.reason; /* it says where */
    }
    mis_solution_cells(solution, k, rows);
    mis_rows_text(rows,
                  mis_basis_name(proved && variance->rational == NULL ? MIS_BASIS_PROVED
                                                                      : mis_value_basis(variance)));
    mis_solution_self_cells(solution, k, rows);
    mis_rows_text(rows, certified.lower);
    mis_rows_text(rows, certified.upper);
    if (rows->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (!proved) {
        remark(rows, mis_arena_format(&rows->arena, "not certified: %s", certified.value.reason));
        mis_result_exit(result, MIS_EXIT_UNDECIDED);
    } else if (differs) {
        remark(rows, mis_arena_format(&rows->arena, "without --certify it is wrongly given as %s",
                                      estimate.status == MIS_FINITE
                                          ? mis_number_format(estimate.number, 12).text
                                          : "infinite"));
    }
    return MIS_OK;
}
