#include "support/formula.h"
#include "proposal/normalise.h"

mis_arena *mis_test_formula_arena(void)
{
    static mis_arena arena;
    return &arena;
}

mis_status mis_test_bind(const char *text, const mis_scope *scope, mis_role role,
                         const mis_density **density, mis_error *error)
{
    const mis_formula *formula = NULL;
    mis_arena *arena = mis_test_formula_arena();
    MIS_TRY(mis_formula_parse(arena, text, (mis_origin){"case.yaml", 3, 9}, &formula, error));
    return mis_formula_in_role(arena, formula, scope, role, density, error);
}

const mis_density *mis_test_function(const char *text)
{
    const mis_density *density = NULL;
    ASSERT_OK(mis_test_bind(text, NULL, MIS_ROLE_SIGNED, &density, &error));
    return density;
}

double mis_test_value(const mis_density *density, const double *x)
{
    double point[MIS_MAX_DIMENSION];
    memcpy(point, x, density->dimension * sizeof *x);
    double log_abs = 0;
    int8_t sign = 0;
    mis_density_evaluate(density, &(mis_points){1, density->dimension, 1, point, NULL}, &log_abs,
                         &sign);
    return sign * exp(log_abs);
}
