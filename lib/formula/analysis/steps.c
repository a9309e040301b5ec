/* A formula as a rational step function. Each comparison gives exact edges, and every other
 * operation acts on the heights, over the merged edges of its operands. */
#include "formula/analysis/analysis.h"
#include "formula/analysis/search.h"

/* Heights may be irrational or NaN on the way, for a zero factor can still win over them. */
typedef struct {
    size_t count; /* of edges */
    mpq_srcptr *edges;
    mis_literal *heights;
} stairs;

static bool reserve(mis_builder *builder, size_t count, stairs *result)
{
    *result = (stairs){0, MIS_NEW(builder->arena, mpq_srcptr, count),
                       MIS_NEW(builder->arena, mis_literal, count + 1)};
    return result->edges != NULL && result->heights != NULL && mis_builder_spend(builder, count);
}

/* An edge across which the height stays the same is left out. */
static void append(stairs *result, mpq_srcptr edge, mis_literal height)
{
    mpq_srcptr last = result->heights[result->count].exact;
    if (edge == NULL) {
        result->heights[0] = height;
    } else if (last == NULL || height.exact == NULL || !mpq_equal(last, height.exact)) {
        result->edges[result->count++] = edge;
        result->heights[result->count] = height;
    }
}

static bool combine(mis_builder *builder, mis_operation operation, const stairs *a, const stairs *b,
                    stairs *result)
{
    if (!reserve(builder, a->count + b->count, result)) {
        return false;
    }
    mpq_srcptr edge = NULL;
    for (size_t i = 0, j = 0;;) {
        const mis_literal height =
            mis_literal_apply(builder->arena, operation, &a->heights[i], &b->heights[j]);
        append(result, edge, height);
        if (!mis_builder_spend(builder, mis_literal_size(&height)) ||
            (i == a->count && j == b->count)) {
            return builder->status == MIS_OK;
        }
        const int32_t order = i == a->count   ? 1
                              : j == b->count ? -1
                                              : mpq_cmp(a->edges[i], b->edges[j]);
        edge = order <= 0 ? a->edges[i] : b->edges[j];
        i += order <= 0;
        j += order >= 0;
    }
}

static const mis_expression *value_at(mis_builder *builder, const mis_expression *node,
                                      mpq_srcptr x)
{
    const mis_expression *point = mis_build_constant(builder, mis_literal_from_fraction(x));
    return mis_build_substitute(builder, node, &point);
}

/* The root of a line is solved for. Any other is guessed from its double. Both are then checked. */
static bool make_exact(mis_search *search, const mis_expression *node, double rounded, mpq_ptr root)
{
    mis_builder *builder = &search->builder;
    double c[3];
    if (mis_search_quadratic(search, node, 0, c) && c[2] == 0) {
        mpq_srcptr at_zero = value_at(builder, node, root)->constant.exact;
        const mis_expression *one = mis_build_integer(builder, 1);
        mpq_srcptr at_one = mis_build_substitute(builder, node, &one)->constant.exact;
        if (at_zero == NULL || at_one == NULL || mpq_equal(at_zero, at_one)) {
            return false;
        }
        mpq_t fall;
        mpq_init(fall);
        mpq_sub(fall, at_zero, at_one);
        mpq_div(root, at_zero, fall);
        mpq_clear(fall);
    } else if (mis_range_simplest(mis_range_widen(rounded, rounded), 1e14, &c[0], &c[1])) {
        mpz_set_d(mpq_numref(root), c[0]);
        mpz_set_d(mpq_denref(root), c[1]);
    }
    mpq_srcptr residue = value_at(builder, node, root)->constant.exact;
    return residue != NULL && mpq_sgn(residue) == 0;
}

/* A comparison of a function that is continuous, and whose zeros are all fractions. */
static bool compare(mis_search *search, const mis_expression *node, stairs *result)
{
    mis_builder *builder = &search->builder;
    const mis_interval line = {-INFINITY, INFINITY};
    const mis_slopes f = mis_search_slopes(search, node->a, line, false);
    mis_landmarks roots = {.arena = builder->arena};
    if (f.jumps || f.value.undefined ||
        !mis_search_zeros(search, node->a, line, MIS_LANDMARK_BREAK, &roots)) {
        return false;
    }
    mis_landmarks_sort(&roots);
    mpq_ptr edges = mis_arena_fractions(builder->arena, roots.count);
    if (edges == NULL || !reserve(builder, roots.count, result)) {
        return false;
    }
    for (size_t k = 0; k <= roots.count; k++) {
        const mis_interval piece = {k > 0 ? roots.items[k - 1].at : -INFINITY,
                                    k < roots.count ? roots.items[k].at : INFINITY};
        if (k > 0 && !make_exact(search, node->a, piece.lower, edges + k - 1)) {
            return false;
        }
        if (piece.lower < piece.upper) {
            const double height = mis_search_value(search, node, mis_range_sample(piece)).mantissa;
            append(result, k > 0 ? edges + k - 1 : NULL,
                   mis_literal_from_integer(builder->arena, height > 0));
        }
    }
    return true;
}

static bool climb(mis_search *search, const mis_expression *node, stairs *result)
{
    if (mis_expression_is_constant(node)) {
        const bool made = reserve(&search->builder, 0, result);
        if (made) {
            result->heights[0] = node->constant;
        }
        return made;
    }
    if (!node->a->stepped) {
        return compare(search, node, result);
    }
    stairs a;
    stairs b;
    return climb(search, node->a, &a) && (node->b == NULL || climb(search, node->b, &b)) &&
           combine(&search->builder, node->operation, &a, node->b != NULL ? &b : &a, result);
}

static bool copy_out(const stairs *found, mis_arena *arena, mis_steps *steps)
{
    *steps = (mis_steps){found->count, mis_arena_fractions(arena, found->count),
                         mis_arena_fractions(arena, found->count + 1)};
    for (size_t k = 0; k <= found->count; k++) {
        if (found->heights[k].exact == NULL || steps->edges == NULL || steps->heights == NULL) {
            return false;
        }
        mpq_set(steps->heights + k, found->heights[k].exact);
        if (k < found->count) {
            mpq_set(steps->edges + k, found->edges[k]);
        }
    }
    return true;
}

bool mis_symbolic_steps(const mis_symbolic *function, mis_arena *arena, mis_steps *steps)
{
    mis_arena scratch = {0};
    mis_search search;
    stairs found;
    const bool rational =
        function->root->stepped &&
        mis_search_open(&search, &scratch, function->root, 1, function->support, 0) &&
        climb(&search, function->root, &found) && !scratch.failed && copy_out(&found, arena, steps);
    mis_arena_clear(&scratch);
    return rational;
}
