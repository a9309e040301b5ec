#include "oracle/survey/structure/gaussian.h"

#include "formula/program/compensated.h"
#include "oracle/survey/structure/polynomial.h"

#include <float.h>
#include <gsl/gsl_math.h>
#include <math.h>
#include <string.h>

enum {
    LONGEST_PRODUCT = 100 /* pairs of terms; a longer product is quicker in doubles */
};

bool mis_factor_is_gaussian(const mis_factor *factor)
{
    const mis_expression *tree = mis_factor_tree(factor);
    return tree != NULL
               ? tree->operation == MIS_OP_EXP && mis_expression_written_degree(tree->a) <= 2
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

/* A product of two affine functions of the offsets, which was too long to multiply out. */
static void add_brackets(window at, double weight, const mis_expression *node)
{
    static const double origin[MIS_GAUSSIAN_AXES];
    const mis_expression *nodes[] = {node->a, node->operation == MIS_OP_POWER ? node->a : node->b};
    affine forms[2] = {{.value = NAN}, {.value = NAN}};
    for (size_t k = 0; k < 2 && nodes[k] != NULL; k++) {
        forms[k].value = mis_wide_to_double(mis_expression_value(nodes[k], origin));
        mis_tree_gradient(nodes[k], 1, forms[k].gradient);
    }
    add_product(at, weight, &forms[0], &forms[1]);
}

static void add_term(window at, double weight, const mis_monomial *term)
{
    mis_quadratic *q = at.whole;
    const double value = weight * mis_monomial_coefficient(term);
    if (term->count == 0) {
        q->constant += value;
        q->magnitude += fabs(value);
        return;
    }
    const mis_expression *last = term->factors[term->count - 1].atom;
    if (last->operation != MIS_OP_VARIABLE) {
        add_brackets(at, mis_monomial_degree(term) == 1 ? value : NAN, last);
        return;
    }
    const size_t i = at.offset + term->factors->atom->first_axis;
    const size_t j = at.offset + last->first_axis;
    if (mis_monomial_degree(term) == 1) {
        q->linear[i] += value;
        return;
    }
    q->precision[i * q->dimension + j] -= value;
    q->precision[j * q->dimension + i] -= value;
    q->sizes[i] += i == j ? fabs(2 * value) : 0;
}

/* The value at the centre had its terms not cancelled, by which the rounding of constants counts.
 */
static double size_of_terms(const mis_expression *node, const double *centre)
{
    mis_wide error;
    mis_expression_value_with_error(node, centre, &error);
    return mis_wide_to_double(error) / (4 * DBL_EPSILON);
}

static bool add_tree(window at, double weight, const mis_expression *node)
{
    const double *centre = at.whole->centre + at.offset;
    mis_collection work;
    mis_collection_open(&work);
    work.collector.longest_product = LONGEST_PRODUCT;
    const mis_polynomial collected = mis_polynomial_collect_about(&work.collector, node, centre);
    for (size_t k = 0; k < collected.count; k++) {
        add_term(at, weight, &collected.terms[k]);
    }
    at.whole->magnitude += fabs(weight) * size_of_terms(node, centre);
    return mis_collection_close(&work);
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
        if (mis_factor_tree(factor) == NULL) {
            add_normal(at, weight, &shape);
        } else if (!add_tree(at, weight, mis_factor_tree(factor)->a)) {
            return false;
        }
    }
    return true;
}
