/* The value of a formula without x. */
#include "formula/bind/bind.h"

static mis_status bind_whole(mis_binder *binder, const mis_formula *formula, mis_literal *literal)
{
    MIS_TRY(mis_formula_expand(binder->builder.arena, formula, binder->scope->glossary, &formula,
                               binder->error));
    return mis_bind_constant(binder, formula->root, literal);
}

mis_status mis_formula_constant(mis_arena *arena, const mis_formula *formula,
                                const mis_scope *scope, mis_constant *constant, mis_error *error)
{
    mis_arena scratch = {0};
    mis_binder binder = mis_binder_open(&scratch, formula, scope, error);
    mis_literal literal = {0};
    mis_status status = bind_whole(&binder, formula, &literal);
    const mis_constant rounded = mis_literal_constant(&literal);
    if (status == MIS_OK && literal.exact == NULL && literal.value.exponent != 0 &&
        !isnormal(rounded.value)) {
        status = MIS_REJECT(&binder, formula->root, "write it inside the formula that uses it",
                            "this value, %s, is beyond the range of a double",
                            mis_number_format(mis_wide_to_number(literal.value), 6).text);
    }
    if (status == MIS_OK) {
        *constant = (mis_constant){rounded.value, mis_literal_from_constant(arena, rounded).exact};
        status = arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    mis_arena_clear(&scratch);
    return status;
}

mis_status mis_formula_number(const mis_formula *formula, const mis_scope *scope,
                              mis_number *number, mis_error *error)
{
    mis_arena scratch = {0};
    mis_binder binder = mis_binder_open(&scratch, formula, scope, error);
    mis_literal literal;
    const mis_status status = bind_whole(&binder, formula, &literal);
    if (status == MIS_OK) {
        *number = mis_wide_to_number(literal.value);
    }
    mis_arena_clear(&scratch);
    return status;
}

mis_status mis_formula_read_double(const char *text, mis_origin origin, const mis_scope *scope,
                                   double *value, mis_error *error)
{
    mis_arena arena = {0};
    const mis_formula *formula = NULL;
    mis_constant constant = {0};
    mis_status status = mis_formula_parse(&arena, text, origin, &formula, error);
    if (status == MIS_OK) {
        status = mis_formula_constant(&arena, formula, scope, &constant, error);
    }
    mis_arena_clear(&arena);
    *value = constant.value;
    return status;
}
