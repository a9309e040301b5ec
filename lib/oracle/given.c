/* The I that a case gives, beside the oracle's own. */
#include "problem/given.h"
#include "base/basis.h"
#include "oracle/state.h"

/* It contradicts the oracle's value only beyond their errors and this share of itself. */
static const double GIVEN_SLACK = 1e-6;

mis_status mis_oracle_take_given(mis_oracle *oracle, mis_value *integral, const char **conflict,
                                 mis_error *error)
{
    mis_arena *arena = &oracle->arena;
    mis_value given;
    *conflict = NULL;
    MIS_TRY(mis_problem_given_integral(oracle->problem, oracle->g, &given, error));
    if (given.status != MIS_FINITE || oracle->estimator == MIS_ESTIMATOR_Z) {
        return MIS_OK;
    }
    const mis_number allowed =
        mis_number_add(mis_number_add(given.error, integral->error),
                       mis_number_scale(mis_number_abs(given.number), GIVEN_SLACK));
    const mis_number gap = mis_number_abs(mis_number_subtract(given.number, integral->number));
    if (integral->status == MIS_INFINITE) {
        *conflict = mis_arena_format(arena, "the case gives I = %s, but the integral %s",
                                     mis_number_format(given.number, 10).text,
                                     mis_value_infinity_phrase(integral));
    } else if (integral->status == MIS_FINITE && gap.sign != 0 &&
               mis_number_compare(gap, allowed) > 0) {
        *conflict = mis_arena_format(
            arena, "the case gives I = %s, but the oracle finds %s, which is used",
            mis_number_format(given.number, 10).text, mis_number_format(integral->number, 10).text);
    } else if (integral->status == MIS_UNDECIDED ||
               (mis_value_basis(integral) == MIS_BASIS_HEURISTIC &&
                mis_number_compare(given.error, integral->error) < 0)) {
        mis_value_inherit(arena, integral, &given);
        mis_value_rest_on(arena, "the case's I is taken on trust", &given);
        *integral = given;
    }
    mis_value_remark(arena, *conflict, integral);
    return MIS_OK;
}
