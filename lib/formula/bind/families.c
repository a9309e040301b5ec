/* Calls of families: their arguments, and their densities written out as expressions. */
#include "formula/bind/bind.h"

#include <string.h>

/* In terms of the arguments a, b and c. Those that are normal or Student in shape need no entry. */
static const char *const definitions[][2] = {
    {"laplace", "exp(-abs((x - a)/b))/(2*b)"},
    {"logistic", "1/(b*(exp((x - a)/(2*b)) + exp((a - x)/(2*b)))^2)"},
    {"gen_normal", "exp(-abs((x - a)/b)^c)/(2*b*tgamma(1 + 1/c))"},
    {"uniform", "between(a, b)/(b - a)"},
    {"exponential", "a*exp(-a*x)*(x >= 0)"},
    {"gamma", "b^a/tgamma(a)*x^(a - 1)*exp(-b*x)*(x > 0)"},
    {"beta", "tgamma(a + b)/(tgamma(a)*tgamma(b))*x^(a - 1)*(1 - x)^(b - 1)*between(0, 1)"},
    {"lognormal", "exp(-((log(x) - a)/b)^2/2)*(x > 0)/(b*sqrt(2*pi)*x)"},
    {"pareto", "b/a*(x/a)^(-b - 1)*(x >= a)"},
};

static mis_status bind_row(mis_binder *binder, mis_syntax *const *nodes, size_t count,
                           mis_constant *items, bool *fine)
{
    for (size_t k = 0; k < count; k++) {
        mis_literal value;
        MIS_TRY(mis_bind_constant(binder, nodes[k], &value));
        items[k] = mis_literal_constant(&value);
        *fine = *fine || value.fine;
    }
    return MIS_OK;
}

static mis_status bind_argument(mis_binder *binder, mis_syntax *node, mis_argument *argument,
                                bool *fine)
{
    const bool list = node->kind == MIS_SYNTAX_LIST;
    const bool matrix = list && node->count > 0 && node->items[0]->kind == MIS_SYNTAX_LIST;
    const size_t rows = matrix ? node->count : 1;
    const size_t columns = matrix ? node->items[0]->count : list ? node->count : 1;
    for (size_t r = 0; r < rows && matrix; r++) {
        if (node->items[r]->kind != MIS_SYNTAX_LIST || node->items[r]->count != columns) {
            return MIS_REJECT(
                binder, node->items[r], NULL,
                "each row of this matrix must be a list of %zu numbers, as the first is", columns);
        }
    }
    mis_constant *items = MIS_NEW(binder->builder.arena, mis_constant, rows * columns);
    if (items == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    for (size_t r = 0; r < rows; r++) {
        mis_syntax *const *row = matrix ? node->items[r]->items : list ? node->items : &node;
        MIS_TRY(bind_row(binder, row, columns, items + r * columns, fine));
    }
    *argument = (mis_argument){(size_t)list + matrix, rows, columns, items};
    return MIS_OK;
}

mis_status mis_bind_family(mis_binder *binder, const mis_syntax *node, mis_arena *arena,
                           mis_bound_family *result)
{
    const mis_family *family = mis_family_find(node->text);
    if (mis_syntax_calls(node, "gamma") && node->count == 1) {
        return MIS_REJECT(binder, node, "the gamma function is tgamma(x)",
                          "gamma(shape, rate) is a density, and takes 2 arguments");
    }
    MIS_TRY(mis_bind_arity(binder, node, family->signature, family->argument_count,
                           family->argument_count));
    *result = (mis_bound_family){0};
    for (size_t k = 0; k < node->count; k++) {
        MIS_TRY(bind_argument(binder, node->items[k], &result->arguments[k], &result->fine));
    }
    const mis_status status = mis_family_create(arena, family, result->arguments, node->count,
                                                &result->density, binder->error);
    if (status != MIS_OK) {
        mis_source_locate(binder->source, node->start, NULL, binder->error);
        return status;
    }
    return mis_bind_axes(binder, node, result->density->dimension, true);
}

static const mis_expression *constant(mis_builder *builder, mis_constant value)
{
    return mis_build_constant(builder, mis_literal_from_constant(builder->arena, value));
}

static mis_status define_piecewise(mis_binder *binder, const mis_argument *arguments,
                                   const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    const size_t count = arguments[1].columns;
    const mis_expression **cells = MIS_NEW(builder->arena, const mis_expression *, count);
    if (cells == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    const mis_expression *x = mis_build_variable(builder, binder->axes->first);
    for (size_t k = 0; k < count; k++) {
        const mis_expression *inside =
            mis_build_between(builder, x, constant(builder, arguments[0].items[k]),
                              constant(builder, arguments[0].items[k + 1]));
        cells[k] = mis_build_binary(builder, MIS_OP_MULTIPLY, inside,
                                    constant(builder, arguments[1].items[k]));
    }
    *result = mis_build_chain(builder, MIS_OP_ADD, count, cells);
    return MIS_OK;
}

/* Row r of the inverse of the Cholesky factor L, applied to x - location. The row, times L[r][r],
 * is w with w[r] = 1 and (w L)[j] = 0 for j < r. */
static const mis_expression *standardise(mis_builder *builder, const mis_shape *shape, size_t d,
                                         size_t r, const mis_expression *const *centred, double *w)
{
    const double *factor = shape->cholesky;
    const mis_expression *sum = centred[r];
    w[r] = 1;
    for (size_t j = r; j-- > 0 && mis_builder_spend(builder, 1);) {
        double total = 0;
        for (size_t k = j + 1; k <= r; k++) {
            total += w[k] * factor[k * d + j];
        }
        w[j] = -total / factor[j * d + j];
        if (w[j] != 0) {
            const mis_expression *weight = mis_build_rounded(builder, w[j]);
            sum = mis_build_binary(builder, MIS_OP_ADD, sum,
                                   mis_build_binary(builder, MIS_OP_MULTIPLY, weight, centred[j]));
        }
    }
    return mis_build_binary(builder, MIS_OP_DIVIDE, sum,
                            mis_build_rounded(builder, factor[r * d + r]));
}

/* With q the squared standardised distance, the density is its value at the centre times
 * exp(-q/2), or times (1 + q/nu)^(-(nu + d)/2). */
static mis_status define_elliptical(mis_binder *binder, const mis_bound_family *family,
                                    const mis_expression **result)
{
    mis_builder *builder = &binder->builder;
    const mis_shape shape = mis_density_shape(family->density);
    const size_t d = family->density->dimension;
    const mis_expression **centred = MIS_NEW(builder->arena, const mis_expression *, 2 * d);
    double *scratch = MIS_NEW(builder->arena, double, d);
    if (centred == NULL || scratch == NULL) {
        return MIS_FAIL_MEMORY(binder->error);
    }
    double log_peak = 0;
    memcpy(scratch, shape.location, d * sizeof *scratch);
    mis_density_evaluate(family->density, &(mis_points){1, d, 1, scratch, NULL}, &log_peak, NULL);
    const mis_expression *peak = mis_build_constant(
        builder, (mis_literal){.value = mis_wide_exp(log_peak), .fine = family->fine});

    const mis_expression **squares = centred + d;
    for (size_t r = 0; r < d; r++) {
        centred[r] =
            mis_build_difference(builder, mis_build_variable(builder, binder->axes->first + r),
                                 mis_build_rounded(builder, shape.location[r]));
        squares[r] = mis_build_binary(builder, MIS_OP_POWER,
                                      standardise(builder, &shape, d, r, centred, scratch),
                                      mis_build_integer(builder, 2));
    }
    const bool normal = shape.kind == MIS_SHAPE_NORMAL;
    const mis_expression *scaled =
        mis_build_binary(builder, MIS_OP_DIVIDE, mis_build_chain(builder, MIS_OP_ADD, d, squares),
                         mis_build_rounded(builder, normal ? -2 : shape.degrees));
    const mis_expression *kernel =
        normal ? mis_build_unary(builder, MIS_OP_EXP, scaled)
               : mis_build_binary(
                     builder, MIS_OP_POWER,
                     mis_build_binary(builder, MIS_OP_ADD, mis_build_integer(builder, 1), scaled),
                     mis_build_rounded(builder, -(shape.degrees + (double)d) / 2));
    *result = mis_build_binary(builder, MIS_OP_MULTIPLY, peak, kernel);
    return MIS_OK;
}

static mis_status define_by_text(mis_binder *binder, const mis_syntax *node, const char *text,
                                 const mis_argument *arguments, const mis_expression **result)
{
    mis_parameter parameters[] = {{.name = "a"}, {.name = "b"}, {.name = "c"}};
    for (size_t k = 0; k < node->count; k++) {
        parameters[k].value = arguments[k].items[0];
    }
    const mis_formula *definition = NULL;
    MIS_TRY(mis_formula_parse(binder->builder.arena, text, binder->source->origin, &definition,
                              binder->error));
    const mis_scope scope = {.parameters = parameters, .parameter_count = node->count};
    mis_axes axes = {.first = binder->axes->first};
    mis_binder inner = {binder->builder, &definition->source, &scope, &axes, NULL, 0,
                        binder->error};
    const mis_status status = mis_bind(&inner, definition->root, result);
    binder->builder = inner.builder;
    MIS_TRY(mis_binder_check(binder, node));
    return status;
}

mis_status mis_bind_definition(mis_binder *binder, const mis_syntax *node,
                               const mis_expression **result)
{
    mis_bound_family family;
    MIS_TRY(mis_bind_family(binder, node, binder->builder.arena, &family));
    const mis_shape_kind kind = mis_density_shape(family.density).kind;
    if (kind == MIS_SHAPE_NORMAL || kind == MIS_SHAPE_STUDENT) {
        return define_elliptical(binder, &family, result);
    }
    if (mis_syntax_calls(node, "piecewise")) {
        return define_piecewise(binder, family.arguments, result);
    }
    for (size_t k = 0; k < MIS_COUNT(definitions); k++) {
        if (mis_syntax_calls(node, definitions[k][0])) {
            return define_by_text(binder, node, definitions[k][1], family.arguments, result);
        }
    }
    return MIS_FAIL_AT(binder->source, node->start, NULL, binder->error, MIS_UNSUPPORTED,
                       "%s has no definition that would let it be a factor", node->text);
}
