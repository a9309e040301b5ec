#include "proposal/factors.h"

#include "density/combine.h"
#include "formula/analysis/analysis.h"
#include "formula/symbolic.h"

typedef struct {
    mis_builder builder;
    const mis_expression **factors; /* the product of those that begin at each axis */
} factoring;

static void add_factor(factoring *work, const mis_expression *node, mis_operation operation)
{
    const mis_expression **own = &work->factors[node->end_axis > 0 ? node->first_axis : 0];
    *own = mis_build_binary(&work->builder, operation, *own, node);
}

/* The factor exp(weight node), where the weight is a constant. */
static void add_exponent(factoring *work, const mis_expression *node, const mis_expression *weight)
{
    mis_builder *builder = &work->builder;
    const mis_operation operation = node->operation;
    if (operation == MIS_OP_ADD) {
        add_exponent(work, node->a, weight);
        add_exponent(work, node->b, weight);
    } else if (operation == MIS_OP_NEGATE) {
        add_exponent(work, node->a, mis_build_unary(builder, operation, weight));
    } else if (operation == MIS_OP_MULTIPLY && mis_expression_is_constant(node->a)) {
        add_exponent(work, node->b, mis_build_binary(builder, operation, weight, node->a));
    } else if ((operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE) &&
               mis_expression_is_constant(node->b)) {
        add_exponent(work, node->a, mis_build_binary(builder, operation, weight, node->b));
    } else {
        const mis_expression *term = mis_build_binary(builder, MIS_OP_MULTIPLY, weight, node);
        add_factor(work, mis_build_unary(builder, MIS_OP_EXP, term), MIS_OP_MULTIPLY);
    }
}

static void add_factors(factoring *work, const mis_expression *node, bool inverse)
{
    if (node->operation == MIS_OP_MULTIPLY || node->operation == MIS_OP_DIVIDE) {
        add_factors(work, node->a, inverse);
        add_factors(work, node->b, inverse != (node->operation == MIS_OP_DIVIDE));
    } else if (node->operation == MIS_OP_EXP) {
        add_exponent(work, node->a, mis_build_integer(&work->builder, inverse ? -1 : 1));
    } else {
        add_factor(work, node, inverse ? MIS_OP_DIVIDE : MIS_OP_MULTIPLY);
    }
}

/* The product of the factors that are linked to the axis `first`, with its axes counted from there.
 * `end` is the first axis that it does not have. */
static const mis_expression *take_part(factoring *work, size_t first, size_t *end)
{
    mis_builder *builder = &work->builder;
    const mis_expression *axes[MIS_MAX_DIMENSION];
    const mis_expression *part = mis_build_integer(builder, 1);
    *end = first + 1;
    for (size_t axis = first; axis < *end; axis++) {
        part = mis_build_binary(builder, MIS_OP_MULTIPLY, part, work->factors[axis]);
        axes[axis] = mis_build_variable(builder, axis - first);
        *end = part->end_axis > *end ? part->end_axis : *end;
    }
    return mis_build_substitute(builder, part, axes);
}

mis_status mis_factors_find(mis_arena *arena, const mis_density *function,
                            const mis_density **product, mis_error *error)
{
    *product = NULL;
    const size_t dimension = function->dimension;
    const mis_symbolic *formula = mis_symbolic_of(function);
    factoring work = {{.arena = arena}, MIS_NEW(arena, const mis_expression *, dimension)};
    const mis_density **parts = MIS_NEW(arena, const mis_density *, dimension);
    if (formula == NULL || arena->failed) {
        return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    for (size_t axis = 0; axis < dimension; axis++) {
        work.factors[axis] = mis_build_integer(&work.builder, 1);
    }
    add_factors(&work, formula->written, false);
    size_t count = 0;
    for (size_t first = 0, end = 0; first < dimension; first = end, count++) {
        const mis_expression *part = take_part(&work, first, &end);
        if (end - first == dimension || work.builder.status != MIS_OK) {
            return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
        }
        MIS_TRY(mis_symbolic_create(arena, part, end - first, true, &parts[count], error));
        mis_sign_fault fault;
        if (mis_symbolic_sign_fault(mis_symbolic_of(parts[count]), &fault)) {
            return MIS_OK;
        }
        MIS_TRY(mis_symbolic_prepare(arena, &parts[count], error));
    }
    return mis_density_product(arena, count, parts, product, error);
}
