#include "formula/exact_value.h"

#include "formula/bind/bind.h"

static const mis_expression *bind_at(mis_arena *scratch, const mis_formula *formula,
                                     const mis_scope *scope, const double *point)
{
    const mis_expression **values = MIS_NEW(scratch, const mis_expression *, scope->dimension);
    if (values == NULL ||
        mis_formula_expand(scratch, formula, scope->glossary, &formula, NULL) != MIS_OK) {
        return NULL;
    }
    mis_axes axes = {0};
    mis_binder binder = mis_binder_open(scratch, formula, scope, NULL);
    for (size_t axis = 0; axis < scope->dimension; axis++) {
        values[axis] = mis_build_integer(&binder.builder, (long)point[axis]);
    }
    binder.axes = &axes;
    binder.point = values;
    const mis_expression *root = NULL;
    return mis_bind(&binder, formula->root, &root) == MIS_OK
               ? mis_build_substitute(&binder.builder, root, values)
               : NULL;
}

bool mis_formula_exact_value(const mis_formula *formula, const mis_scope *scope,
                             const double *point, mpq_ptr value)
{
    mis_arena scratch = {0};
    const mis_expression *root = bind_at(&scratch, formula, scope, point);
    const bool exact =
        root != NULL && mis_expression_is_constant(root) && root->constant.exact != NULL;
    if (exact) {
        mpq_set(value, root->constant.exact);
    }
    mis_arena_clear(&scratch);
    return exact;
}
