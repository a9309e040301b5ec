#include "oracle/survey/structure/terms.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_TERMS = 4096,
    MAX_MULTIPLIED_POWER = 8
};

typedef struct {
    mis_builder builder;
    bool multiply_out;
    size_t first; /* where the formula's own axes start */
} splitter;

static mis_terms allocate(mis_arena *arena, size_t count)
{
    return (mis_terms){count, count <= MAX_TERMS ? MIS_NEW(arena, mis_term, count) : NULL};
}

static mis_terms constant(mis_arena *arena, mis_number value)
{
    const mis_terms result = allocate(arena, 1);
    if (result.items != NULL) {
        result.items[0].coefficient = value;
    }
    return result;
}

static mis_terms lone(mis_arena *arena, const mis_density *function, size_t first)
{
    const mis_terms result = constant(arena, mis_number_from_double(1));
    mis_factor *factor = MIS_NEW(arena, mis_factor, 1);
    if (result.items == NULL || factor == NULL) {
        return (mis_terms){0};
    }
    *factor = (mis_factor){function, first, 1, NULL};
    result.items[0].factors = factor;
    return result;
}

mis_term mis_term_multiply(mis_arena *arena, mis_term a, mis_term b, double power)
{
    mis_number raised = mis_number_power(b.coefficient, power);
    raised.sign = fmod(power, 2) == 0 ? abs(b.coefficient.sign) : b.coefficient.sign;
    a.coefficient = mis_number_multiply(a.coefficient, raised);
    for (const mis_factor *factor = b.factors; factor != NULL; factor = factor->next) {
        mis_factor *copy = MIS_NEW(arena, mis_factor, 1);
        if (copy != NULL) {
            *copy = (mis_factor){factor->function, factor->first, factor->power * power, a.factors};
            a.factors = copy;
        }
    }
    return a;
}

static mis_terms multiply(mis_arena *arena, mis_terms a, mis_terms b)
{
    if (a.items == NULL || b.items == NULL) {
        return (mis_terms){0};
    }
    const mis_terms result = allocate(arena, a.count * b.count);
    for (size_t k = 0; result.items != NULL && k < result.count; k++) {
        result.items[k] = mis_term_multiply(arena, a.items[k % a.count], b.items[k / a.count], 1);
    }
    return result;
}

static mis_terms scale(mis_arena *arena, mis_terms a, mis_number factor)
{
    return multiply(arena, a, constant(arena, factor));
}

static mis_terms add(mis_arena *arena, mis_terms a, mis_terms b)
{
    if (a.items == NULL || b.items == NULL) {
        return (mis_terms){0};
    }
    const mis_terms result = allocate(arena, a.count + b.count);
    for (size_t k = 0; result.items != NULL && k < result.count; k++) {
        result.items[k] = k < a.count ? a.items[k] : b.items[k - a.count];
    }
    return result;
}

/* The node as a function of just the axes that it spans. */
static mis_terms whole_node(splitter *work, const mis_expression *node)
{
    mis_arena *arena = work->builder.arena;
    if (mis_expression_is_constant(node)) {
        return constant(arena, mis_wide_to_number(node->constant.value));
    }
    const size_t span = node->end_axis - node->first_axis;
    const mis_expression **values = MIS_NEW(arena, const mis_expression *, node->end_axis);
    if (values == NULL) {
        return (mis_terms){0};
    }
    for (size_t axis = 0; axis < span; axis++) {
        values[node->first_axis + axis] = mis_build_variable(&work->builder, axis);
    }
    const mis_expression *moved = mis_build_substitute(&work->builder, node, values);
    const mis_density *function = NULL;
    if (work->builder.status != MIS_OK ||
        mis_symbolic_create(arena, moved, span, false, &function, NULL) != MIS_OK) {
        return (mis_terms){0};
    }
    return lone(arena, function, work->first + node->first_axis);
}

static bool spans_axes(const mis_expression *node)
{
    return node->end_axis > node->first_axis + 1;
}

/* exp(weight * node), with a factor for each term of a sum. */
static mis_terms split_exponential(splitter *work, const mis_expression *node,
                                   const mis_expression *weight)
{
    mis_builder *builder = &work->builder;
    const mis_operation operation = spans_axes(node) ? node->operation : MIS_OP_CONSTANT;
    const bool scales = operation == MIS_OP_MULTIPLY || operation == MIS_OP_DIVIDE;
    if (operation == MIS_OP_ADD) {
        const mis_terms left = split_exponential(work, node->a, weight);
        return multiply(builder->arena, left, split_exponential(work, node->b, weight));
    }
    if (operation == MIS_OP_NEGATE) {
        return split_exponential(work, node->a, mis_build_unary(builder, MIS_OP_NEGATE, weight));
    }
    if (scales && mis_expression_is_constant(node->b)) {
        return split_exponential(work, node->a,
                                 mis_build_binary(builder, operation, weight, node->b));
    }
    if (operation == MIS_OP_MULTIPLY && mis_expression_is_constant(node->a)) {
        return split_exponential(work, node->b,
                                 mis_build_binary(builder, operation, weight, node->a));
    }
    const mis_expression *exponent = mis_build_binary(builder, MIS_OP_MULTIPLY, weight, node);
    return whole_node(work, mis_build_unary(builder, MIS_OP_EXP, exponent));
}

static mis_terms split(splitter *work, const mis_expression *node);

static mis_terms split_reciprocal(splitter *work, const mis_expression *node)
{
    if (spans_axes(node) && node->operation == MIS_OP_MULTIPLY) {
        const mis_terms left = split_reciprocal(work, node->a);
        return multiply(work->builder.arena, left, split_reciprocal(work, node->b));
    }
    const mis_expression *one = mis_build_integer(&work->builder, 1);
    return whole_node(work, mis_build_binary(&work->builder, MIS_OP_DIVIDE, one, node));
}

static mis_terms split_power(splitter *work, const mis_expression *node)
{
    const double power = mis_expression_power(node);
    if (!work->multiply_out || power != floor(power) || power < 1 || power > MAX_MULTIPLIED_POWER) {
        return whole_node(work, node);
    }
    const mis_terms base = split(work, node->a);
    mis_terms result = base;
    for (size_t k = 1; k < (size_t)power; k++) {
        result = multiply(work->builder.arena, result, base);
    }
    return result;
}

static mis_terms split(splitter *work, const mis_expression *node)
{
    mis_arena *arena = work->builder.arena;
    const mis_operation operation = spans_axes(node) ? node->operation : MIS_OP_CONSTANT;
    if (operation == MIS_OP_EXP) {
        return split_exponential(work, node->a, mis_build_integer(&work->builder, 1));
    }
    if (operation == MIS_OP_POWER) {
        return split_power(work, node);
    }
    if (operation != MIS_OP_MULTIPLY && operation != MIS_OP_DIVIDE && operation != MIS_OP_NEGATE &&
        (operation != MIS_OP_ADD || !work->multiply_out)) {
        return whole_node(work, node);
    }
    const mis_terms left = split(work, node->a);
    switch (operation) {
    case MIS_OP_NEGATE:
        return scale(arena, left, mis_number_from_double(-1));
    case MIS_OP_ADD:
        return add(arena, left, split(work, node->b));
    case MIS_OP_DIVIDE:
        return multiply(arena, left, split_reciprocal(work, node->b));
    default:
        return multiply(arena, left, split(work, node->b));
    }
}

static mis_terms expand(mis_arena *arena, const mis_density *function, size_t first,
                        bool multiply_out);

/* By halves, so that no term is copied more than a few times. */
static mis_terms expand_sum(mis_arena *arena, mis_shape sum, size_t first, bool multiply_out)
{
    if (sum.part_count == 1) {
        return scale(arena, expand(arena, sum.parts[0], first, multiply_out),
                     mis_number_from_log(sum.log_weights[0]));
    }
    mis_shape rest = sum;
    sum.part_count /= 2;
    rest.part_count -= sum.part_count;
    rest.parts += sum.part_count;
    rest.log_weights += sum.part_count;
    const mis_terms left = expand_sum(arena, sum, first, multiply_out);
    return add(arena, left, expand_sum(arena, rest, first, multiply_out));
}

static mis_terms expand(mis_arena *arena, const mis_density *function, size_t first,
                        bool multiply_out)
{
    const mis_shape shape = mis_density_shape(function);
    const mis_symbolic *formula = mis_symbolic_of(function);
    if (formula != NULL) {
        return split(&(splitter){{.arena = arena}, multiply_out, first}, formula->root);
    }
    if (function->dimension > 1 && shape.kind == MIS_SHAPE_SUM) {
        return expand_sum(arena, shape, first, multiply_out);
    }
    if (shape.kind != MIS_SHAPE_PRODUCT) {
        return lone(arena, function, first);
    }
    mis_terms result = constant(arena, mis_number_from_double(1));
    for (size_t k = 0; k < shape.part_count; first += shape.parts[k++]->dimension) {
        result = multiply(arena, result, expand(arena, shape.parts[k], first, multiply_out));
    }
    return result;
}

mis_terms mis_terms_of(mis_arena *arena, const mis_density *function, bool multiply_out)
{
    return function != NULL ? expand(arena, function, 0, multiply_out)
                            : constant(arena, mis_number_from_double(1));
}

mis_terms mis_terms_of_u(mis_arena *arena, const mis_integrand_set *set, bool multiply_out)
{
    mis_terms g = mis_terms_of(arena, set->g, multiply_out);
    if (set->centre.sign != 0) {
        g = add(arena, g, constant(arena, mis_number_negate(set->centre)));
    }
    return multiply(arena, mis_terms_of(arena, set->target, multiply_out),
                    scale(arena, g, mis_number_from_log(-set->log_z)));
}

static int by_axis(const void *left, const void *right)
{
    const mis_factor *a = left;
    const mis_factor *b = right;
    if (a->first != b->first) {
        return a->first < b->first ? -1 : 1;
    }
    if (a->function->key != b->function->key) {
        return a->function->key < b->function->key ? -1 : 1;
    }
    return (a->power > b->power) - (a->power < b->power);
}

const mis_block *mis_term_blocks(mis_arena *arena, mis_term term, size_t dimension, size_t *count)
{
    size_t total = 0;
    for (const mis_factor *factor = term.factors; factor != NULL; factor = factor->next) {
        total++;
    }
    mis_factor *sorted = MIS_NEW(arena, mis_factor, total);
    mis_block *blocks = MIS_NEW(arena, mis_block, dimension);
    if (sorted == NULL || blocks == NULL) {
        return NULL;
    }
    total = 0;
    for (const mis_factor *factor = term.factors; factor != NULL; factor = factor->next) {
        sorted[total++] = *factor;
    }
    qsort(sorted, total, sizeof *sorted, by_axis);
    *count = 0;
    for (size_t axis = 0, k = 0; axis < dimension;) {
        mis_block *block = &blocks[(*count)++];
        *block = (mis_block){.first = axis++, .factors = sorted + k};
        for (; k < total && sorted[k].first < axis; k++, block->count++) {
            const size_t end = sorted[k].first + sorted[k].function->dimension;
            axis = end > axis ? end : axis;
        }
        block->dimension = axis - block->first;
    }
    return blocks;
}

const mis_expression *mis_factor_tree(const mis_factor *factor)
{
    const mis_symbolic *formula = mis_symbolic_of(factor->function);
    return formula != NULL ? formula->root : NULL;
}
