#include "oracle/survey/structure/gaussian.h"

#include "oracle/survey/structure/polynomial.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <string.h>

bool mis_factor_is_gaussian(const mis_factor *factor)
{
    const mis_expression *tree = mis_factor_tree(factor);
    return tree != NULL ? tree->operation == MIS_OP_EXP && mis_tree_degree(tree->a) <= 2
                        : mis_density_shape(factor->function).kind == MIS_SHAPE_NORMAL;
}

/* The part of a quadratic that lies on one factor's axes. */
typedef struct {
    mis_quadratic *whole;
    size_t offset;
    size_t count;
} window;

/* value + gradient . y */
typedef struct {
    double value;
    double gradient[MIS_GAUSSIAN_AXES];
} affine;

static void add_product(window at, double weight, const affine *a, const affine *b)
{
    mis_quadratic *q = at.whole;
    q->constant += weight * a->value * b->value;
    q->magnitude += fabs(weight * a->value * b->value);
    for (size_t i = 0; i < at.count; i++) {
        double *row = q->precision + (at.offset + i) * q->dimension + at.offset;
        q->linear[at.offset + i] +=
            weight * (a->value * b->gradient[i] + b->value * a->gradient[i]);
        q->sizes[at.offset + i] += fabs(2 * weight * a->gradient[i] * b->gradient[i]);
        for (size_t j = 0; j < at.count; j++) {
            row[j] -= weight * (a->gradient[i] * b->gradient[j] + a->gradient[j] * b->gradient[i]);
        }
    }
}

static void add_factors(window at, double weight, const mis_expression *left,
                        const mis_expression *right)
{
    const mis_expression *nodes[] = {left, right};
    affine forms[2] = {{.value = 1}, {.value = 1}};
    for (size_t k = 0; k < 2 && nodes[k] != NULL; k++) {
        forms[k].value =
            mis_wide_to_double(mis_expression_value(nodes[k], at.whole->centre + at.offset));
        mis_tree_gradient(nodes[k], 1, forms[k].gradient);
    }
    add_product(at, weight, &forms[0], &forms[1]);
}

static void add_tree(window at, double weight, const mis_expression *node)
{
    if (mis_tree_degree(node) <= 1) {
        add_factors(at, weight, node, NULL);
    } else if (node->operation == MIS_OP_ADD) {
        add_tree(at, weight, node->a);
        add_tree(at, weight, node->b);
    } else if (node->operation == MIS_OP_NEGATE) {
        add_tree(at, -weight, node->a);
    } else if (node->operation == MIS_OP_POWER && mis_expression_power(node) == 1) {
        add_tree(at, weight, node->a);
    } else if (node->operation == MIS_OP_POWER) {
        add_factors(at, weight, node->a, node->a);
    } else if (mis_expression_is_constant(node->b)) {
        const double b = mis_wide_to_double(node->b->constant.value);
        add_tree(at, node->operation == MIS_OP_DIVIDE ? weight / b : weight * b, node->a);
    } else if (mis_expression_is_constant(node->a)) {
        add_tree(at, weight * mis_wide_to_double(node->a->constant.value), node->b);
    } else {
        add_factors(at, weight, node->a, node->b);
    }
}

/* log f = -sum_r (z_r^2 / 2 + log L_rr + log(2 pi) / 2), where z = L^-1 (x - location). */
static void add_normal(window at, double weight, const mis_shape *shape)
{
    const size_t n = at.count;
    double z[MIS_GAUSSIAN_AXES];
    for (size_t i = 0; i < n; i++) {
        z[i] = at.whole->centre[at.offset + i] - shape->location[i];
    }
    mis_matrix_solve(n, n, shape->cholesky, z);
    for (size_t r = 0; r < n; r++) {
        affine form = {.value = z[r]};
        form.gradient[r] = 1;
        mis_matrix_solve_transposed(n, r + 1, shape->cholesky, form.gradient);
        add_product((window){at.whole, at.offset, r + 1}, -weight / 2, &form, &form);
        const double level = log(shape->cholesky[r * n + r]) + (M_LN2 + M_LNPI) / 2;
        at.whole->constant -= weight * level;
        at.whole->magnitude += fabs(weight * level);
    }
}

bool mis_quadratic_of(mis_arena *arena, const mis_block *block, const double *centre,
                      bool uncancelled, mis_quadratic *quadratic)
{
    const size_t n = block->dimension;
    double *room = n <= MIS_GAUSSIAN_AXES ? MIS_NEW(arena, double, n *(n + 3)) : NULL;
    if (room == NULL) {
        return false;
    }
    *quadratic = (mis_quadratic){n, room, 0, room + n, room + 3 * n, room + 2 * n, 0};
    if (centre != NULL) {
        memcpy(quadratic->centre, centre, n * sizeof *centre);
    }
    for (const mis_factor *factor = block->factors; factor < block->factors + block->count;
         factor++) {
        if (!mis_factor_is_gaussian(factor)) {
            continue;
        }
        const window at = {quadratic, factor->first - block->first, factor->function->dimension};
        const double weight = uncancelled ? fabs(factor->power) : factor->power;
        const mis_shape shape = mis_density_shape(factor->function);
        if (mis_factor_tree(factor) != NULL) {
            add_tree(at, weight, mis_factor_tree(factor)->a);
        } else {
            add_normal(at, weight, &shape);
        }
    }
    return true;
}
