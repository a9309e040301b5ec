/* Densities written out as expressions. */
#include "density/cells.h"
#include "density/families/families.h"
#include "density/numerical.h"
#include "formula/bind/bind.h"
#include "formula/symbolic.h"

#include <string.h>

static const mis_expression *constant(mis_builder *builder, mis_constant value)
{
    return mis_build_constant(builder, mis_literal_from_constant(builder->arena, value));
}

static const mis_expression *define_cells(mis_builder *builder, const mis_cells *cells, size_t axis)
{
    const mis_expression **terms = MIS_NEW(builder->arena, const mis_expression *, cells->count);
    if (terms == NULL) {
        return NULL;
    }
    const mis_expression *x = mis_build_variable(builder, axis);
    for (size_t k = 0; k < cells->count; k++) {
        const mis_expression *inside = mis_build_between(
            builder, x, constant(builder, cells->edges[k]), constant(builder, cells->edges[k + 1]));
        terms[k] = mis_build_binary(builder, MIS_OP_MULTIPLY, inside,
                                    constant(builder, cells->heights[k]));
    }
    return mis_build_chain(builder, MIS_OP_ADD, cells->count, terms);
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

static const mis_expression *marked(mis_builder *builder, double value, bool fine)
{
    mis_literal literal = mis_build_rounded(builder, value)->constant;
    literal.fine = literal.fine || fine;
    return mis_build_constant(builder, literal);
}

/* With q the squared standardised distance, the density is its value at the centre times
 * exp(-q/2), or times (1 + q/nu)^(-(nu + d)/2). */
static const mis_expression *define_elliptical(mis_builder *builder, const mis_density *density,
                                               size_t first, bool fine)
{
    const mis_shape shape = mis_density_shape(density);
    const size_t d = density->dimension;
    const mis_expression **centred = MIS_NEW(builder->arena, const mis_expression *, 2 * d);
    double *scratch = MIS_NEW(builder->arena, double, d);
    if (centred == NULL || scratch == NULL) {
        return NULL;
    }
    double log_peak = 0;
    memcpy(scratch, shape.location, d * sizeof *scratch);
    mis_density_evaluate(density, &(mis_points){1, d, 1, scratch, NULL}, &log_peak, NULL);
    const mis_expression *peak =
        mis_build_constant(builder, (mis_literal){.value = mis_wide_exp(log_peak)});

    const mis_expression **squares = centred + d;
    for (size_t r = 0; r < d; r++) {
        centred[r] = mis_build_difference(builder, mis_build_variable(builder, first + r),
                                          mis_build_rounded(builder, shape.location[r]));
        squares[r] = mis_build_binary(builder, MIS_OP_POWER,
                                      standardise(builder, &shape, d, r, centred, scratch),
                                      mis_build_integer(builder, 2));
    }
    const bool normal = shape.kind == MIS_SHAPE_NORMAL;
    const mis_expression *scaled =
        mis_build_binary(builder, MIS_OP_DIVIDE, mis_build_chain(builder, MIS_OP_ADD, d, squares),
                         marked(builder, normal ? -2 : shape.degrees, fine));
    const mis_expression *kernel =
        normal ? mis_build_unary(builder, MIS_OP_EXP, scaled)
               : mis_build_binary(
                     builder, MIS_OP_POWER,
                     mis_build_binary(builder, MIS_OP_ADD, mis_build_integer(builder, 1), scaled),
                     marked(builder, -(shape.degrees + (double)d) / 2, fine));
    return mis_build_binary(builder, MIS_OP_MULTIPLY, peak, kernel);
}

const mis_expression *mis_define_call(mis_builder *builder, const mis_family_call *call,
                                      size_t axis)
{
    const mis_parameter parameters[] = {
        {"a", call->arguments[0]}, {"b", call->arguments[1]}, {"c", call->arguments[2]}};
    const mis_formula *definition = NULL;
    if (mis_formula_parse(builder->arena, call->family->definition, (mis_origin){0}, &definition,
                          NULL) != MIS_OK) {
        return NULL;
    }
    const mis_scope scope = {.parameters = parameters,
                             .parameter_count = call->family->argument_count};
    mis_axes axes = {.first = axis};
    mis_binder inner = {
        .builder = *builder, .source = &definition->source, .scope = &scope, .axes = &axes};
    const mis_expression *result = NULL;
    const mis_status status = mis_bind(&inner, definition->root, &result);
    *builder = inner.builder;
    return status == MIS_OK ? result : NULL;
}

static const mis_expression *scale(mis_builder *builder, const mis_expression *node,
                                   double log_factor)
{
    if (node == NULL || log_factor == 0) {
        return node;
    }
    const mis_literal factor = {.value = mis_wide_exp(log_factor)};
    return mis_build_binary(builder, MIS_OP_MULTIPLY, mis_build_constant(builder, factor), node);
}

static const mis_expression *define_parts(mis_builder *builder, const mis_shape *shape,
                                          size_t first)
{
    const bool sum = shape->kind == MIS_SHAPE_SUM;
    const mis_expression **parts =
        MIS_NEW(builder->arena, const mis_expression *, shape->part_count);
    for (size_t k = 0; k < shape->part_count && parts != NULL; k++) {
        parts[k] = scale(builder, mis_define_density(builder, shape->parts[k], first, false),
                         sum ? shape->log_weights[k] : 0);
        if (parts[k] == NULL || builder->status != MIS_OK) {
            return NULL;
        }
        first += sum ? 0 : shape->parts[k]->dimension;
    }
    return parts == NULL ? NULL
                         : mis_build_chain(builder, sum ? MIS_OP_ADD : MIS_OP_MULTIPLY,
                                           shape->part_count, parts);
}

static const mis_expression *shift_axes(mis_builder *builder, const mis_expression *node,
                                        size_t first)
{
    if (first == 0) {
        return node;
    }
    const mis_expression **values = MIS_NEW(builder->arena, const mis_expression *, node->end_axis);
    for (size_t axis = 0; axis < node->end_axis && values != NULL; axis++) {
        values[axis] = mis_build_variable(builder, first + axis);
    }
    return values != NULL ? mis_build_substitute(builder, node, values) : NULL;
}

const mis_expression *mis_define_density(mis_builder *builder, const mis_density *density,
                                         size_t first, bool fine)
{
    if (mis_symbolic_of(density) != NULL) {
        return shift_axes(builder, mis_symbolic_of(density)->root, first);
    }
    if (density->call != NULL) {
        return mis_define_call(builder, density->call, first);
    }
    if (mis_categorical_steps(density) != NULL) {
        return mis_define_density(builder, mis_categorical_steps(density), first, fine);
    }
    if (mis_cells_of(density) != NULL) {
        return define_cells(builder, mis_cells_of(density), first);
    }
    if (mis_numerical_source(density) != density) {
        return scale(builder,
                     mis_define_density(builder, mis_numerical_source(density), first, fine),
                     mis_numerical_log_factor(density));
    }
    const mis_shape shape = mis_density_shape(density);
    if (shape.kind == MIS_SHAPE_NORMAL || shape.kind == MIS_SHAPE_STUDENT) {
        return define_elliptical(builder, density, first,
                                 fine || mis_density_has_inexact_arguments(density));
    }
    return shape.kind != MIS_SHAPE_OPAQUE ? define_parts(builder, &shape, first) : NULL;
}

const mis_expression *mis_density_expression(mis_builder *builder, const mis_density *density)
{
    const mis_expression *result = mis_define_density(builder, density, 0, false);
    return builder->status == MIS_OK ? result : NULL;
}
