#include "oracle/certified/symbol/function.h"

#include <math.h>

/* Its cuts run along the imaginary axis, from i and from -i. */
static void atan_on_box(acb_t result, const acb_t z, slong precision)
{
    mag_t height;
    mag_init(height);
    arb_get_mag(height, acb_imagref(z));
    if (arb_contains_zero(acb_realref(z)) && mag_cmp_2exp_si(height, 0) >= 0) {
        acb_indeterminate(result);
    } else {
        acb_atan(result, z, precision);
    }
    mag_clear(height);
}

static void lgamma_on_box(acb_t result, const acb_t z, slong precision)
{
    if (arb_is_positive(acb_realref(z))) {
        acb_lgamma(result, z, precision);
    } else {
        acb_indeterminate(result);
    }
}

static const mis_analytic_function functions[] = {
    [MIS_SYMBOL_EXP] = {arb_exp, NULL, 1, 0, INFINITY, false},
    [MIS_SYMBOL_LOG] = {arb_log, NULL, 1, -INFINITY, INFINITY, false},
    [MIS_SYMBOL_EXPM1] = {arb_expm1, NULL, 1, -1, INFINITY, true},
    [MIS_SYMBOL_LOG1P] = {arb_log1p, NULL, 1, -INFINITY, INFINITY, true},
    [MIS_SYMBOL_SIN] = {arb_sin, acb_sin, 0, -1, 1, true},
    [MIS_SYMBOL_COS] = {arb_cos, acb_cos, 0, -1, 1, false},
    [MIS_SYMBOL_ATAN] = {arb_atan, atan_on_box, 1, -1.5707963268, 1.5707963268, true},
    [MIS_SYMBOL_ERF] = {arb_hypgeom_erf, acb_hypgeom_erf, 1, -1, 1, true},
    [MIS_SYMBOL_ERFC] = {arb_hypgeom_erfc, acb_hypgeom_erfc, -1, 0, 2, false},
    [MIS_SYMBOL_LGAMMA] = {arb_lgamma, lgamma_on_box, 0, -INFINITY, INFINITY, false},
};

const mis_analytic_function *mis_analytic_function_of(mis_symbol_kind kind)
{
    return functions[kind].real != NULL ? &functions[kind] : NULL;
}

void mis_analytic_slope(arb_t slope, mis_symbol_kind kind, slong precision)
{
    arb_one(slope);
    if (kind == MIS_SYMBOL_ERF) {
        arb_const_sqrt_pi(slope, precision);
        arb_ui_div(slope, 2, slope, precision);
    }
}
