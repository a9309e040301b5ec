#include "study/sweep/ratio.h"

#include "base/error.h"

#include <stdio.h>

mis_status mis_comparison_parse(const char *text, mis_comparison *comparison, mis_error *error)
{
    char above[32];
    char below[32];
    char rest = 0;
    if (sscanf(text, " %31[^/ ] / %31[^/ ] %c", above, below, &rest) != 2) {
        return MIS_FAIL(error, MIS_INVALID,
                        "cannot compare \"%.100s\": write two schemes, such as R2/R3", text);
    }
    MIS_TRY(mis_scheme_parse(above, &comparison->above, error));
    return mis_scheme_parse(below, &comparison->below, error);
}

const char *mis_comparison_name(mis_arena *arena, mis_comparison comparison)
{
    return mis_arena_format(arena, "%s/%s", mis_scheme_name(comparison.above),
                            mis_scheme_name(comparison.below));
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

static mis_ratio extreme_ratio(const mis_value *above, const mis_value *below)
{
    const int32_t top = extreme_of(above);
    const int32_t bottom = extreme_of(below);
    if (top == bottom) {
        return (mis_ratio){.status = top > 0 ? MIS_RATIO_BOTH_INFINITE : MIS_RATIO_BOTH_ZERO,
                           .reason = top > 0 ? "both variances are infinite"
                                             : "both variances are zero, within their errors"};
    }
    if (top > bottom) {
        return (mis_ratio){.status = MIS_RATIO_INFINITE,
                           .order = 1,
                           .reason = top > 0 ? "the numerator is infinite"
                                             : "the denominator is zero, within its error"};
    }
    return (mis_ratio){.status = MIS_RATIO_FINITE,
                       .order = -1,
                       .reason = bottom > 0 ? "the denominator is infinite"
                                            : "the numerator is zero, within its error"};
}

static mis_ratio divide(const mis_value *above, const mis_value *below)
{
    if (above->status == MIS_UNDECIDED || below->status == MIS_UNDECIDED) {
        return (mis_ratio){.reason = (above->status == MIS_UNDECIDED ? above : below)->reason};
    }
    if (extreme_of(above) != 0 || extreme_of(below) != 0) {
        return extreme_ratio(above, below);
    }
    const mis_number gap = mis_number_subtract(above->number, below->number);
    const mis_number tolerance = mis_number_add(mis_number_add(above->error, below->error),
                                                mis_number_scale(below->number, 1e-12));
    return (mis_ratio){
        .status = MIS_RATIO_FINITE,
        .number = mis_number_divide(above->number, below->number),
        .order = mis_number_compare(mis_number_abs(gap), tolerance) > 0 ? gap.sign : 0,
    };
}

mis_ratio mis_ratio_of(const mis_value *above, const mis_value *below)
{
    const mis_value *weaker = mis_value_basis(above) <= mis_value_basis(below) ? above : below;
    mis_ratio ratio = divide(above, below);
    ratio.basis = mis_value_basis(weaker);
    ratio.reason = ratio.basis == MIS_BASIS_HEURISTIC ? weaker->reason : ratio.reason;
    return ratio;
}
