#include "proposal/cut_normal.h"

#include "base/matrix.h"
#include "formula/polynomial/polynomial.h"
#include "formula/symbolic.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    MOST_FORMS = 3
};

/* A pivot of the precision must keep this share of its entry, or too few digits are left. */
static const double LEAST_PIVOT = 1e-6;

/* The part of a form along a direction is only rounding if it is under this share of its length. */
static const double ROUNDING = 1e-13;

struct mis_cut_normal {
    mis_function_sampler base;
    size_t dimension;
    double *mean;
    double *factor; /* L */
    bool diagonal;
    size_t count;
    double *directions; /* E, with room for one more row */
    double relative_error;
    const mis_density *marginal;
};

/* About the mean so far, the exponent is constant + linear . v - v . precision v / 2. */
typedef struct {
    mis_cut_normal *result;
    mis_builder builder;
    double constant;
    double *linear;
    double *precision;
    double *gradients[2];
    const mis_expression *rest; /* the product of the other factors */
    bool overflowed;            /* they have too many forms */
} analysis;

static double number_of(const mis_expression *node)
{
    return mis_wide_to_double(node->constant.value);
}

/* The operand that is left when a node only multiplies by a constant, and otherwise null. */
static const mis_expression *unscaled(const mis_expression *node, double *weight)
{
    const bool product = node->operation == MIS_OP_MULTIPLY;
    if (node->operation == MIS_OP_NEGATE) {
        *weight = -*weight;
        return node->a;
    }
    if ((product || node->operation == MIS_OP_DIVIDE) && mis_expression_is_constant(node->b)) {
        *weight = product ? *weight * number_of(node->b) : *weight / number_of(node->b);
        return node->a;
    }
    if (product && mis_expression_is_constant(node->a)) {
        *weight *= number_of(node->a);
        return node->b;
    }
    return NULL;
}

static void add_gradient(const mis_expression *node, double weight, double *gradient)
{
    const mis_expression *inner = unscaled(node, &weight);
    if (inner != NULL) {
        add_gradient(inner, weight, gradient);
    } else if (node->operation == MIS_OP_VARIABLE) {
        gradient[node->first_axis] += weight;
    } else if (node->operation == MIS_OP_ADD) {
        add_gradient(node->a, weight, gradient);
        add_gradient(node->b, weight, gradient);
    } else if (node->operation == MIS_OP_POWER) {
        add_gradient(node->a, weight, gradient);
    }
}

/* Of a node of degree 1 at most: its gradient, and its value at the mean. */
static double read_affine(const analysis *work, const mis_expression *node, double *gradient)
{
    memset(gradient, 0, work->result->dimension * sizeof *gradient);
    add_gradient(node, 1, gradient);
    return mis_wide_to_double(mis_expression_value(node, work->result->mean));
}

/* weight (a + f . v) (b + g . v), where a null second factor is 1. */
static void add_product(analysis *work, double weight, const mis_expression *first,
                        const mis_expression *second)
{
    const size_t d = work->result->dimension;
    const double *f = work->gradients[0];
    const double *g = work->gradients[1];
    second = second != NULL ? second : mis_build_integer(&work->builder, 1);
    const double a = read_affine(work, first, work->gradients[0]);
    const double b = read_affine(work, second, work->gradients[1]);
    work->constant += weight * a * b;
    for (size_t i = 0; i < d; i++) {
        work->linear[i] += weight * (a * g[i] + b * f[i]);
        for (size_t j = 0; (f[i] != 0 || g[i] != 0) && j <= i; j++) {
            work->precision[i * d + j] -= weight * (f[i] * g[j] + f[j] * g[i]);
        }
    }
}

static void add_factor(analysis *work, const mis_expression *node)
{
    work->rest = mis_build_binary(&work->builder, MIS_OP_MULTIPLY, work->rest, node);
}

static void add_exponent(analysis *work, const mis_expression *node, double weight)
{
    mis_builder *builder = &work->builder;
    const mis_expression *inner = unscaled(node, &weight);
    if (inner != NULL) {
        add_exponent(work, inner, weight);
        return;
    }
    if (node->operation == MIS_OP_ADD) {
        add_exponent(work, node->a, weight);
        add_exponent(work, node->b, weight);
        return;
    }
    const double degree = mis_expression_written_degree(node);
    const bool square = node->operation == MIS_OP_POWER && mis_expression_power(node) == 2;
    if (degree <= 1) {
        add_product(work, weight, node, NULL);
    } else if (degree == 2 && (square || node->operation == MIS_OP_MULTIPLY)) {
        add_product(work, weight, node->a, square ? node->a : node->b);
    } else {
        add_factor(work, mis_build_unary(builder, MIS_OP_EXP,
                                         mis_build_binary(builder, MIS_OP_MULTIPLY, node,
                                                          mis_build_rounded(builder, weight))));
    }
}

static void sort_factors(analysis *work, const mis_expression *node)
{
    if (node->operation == MIS_OP_MULTIPLY) {
        sort_factors(work, node->a);
        sort_factors(work, node->b);
    } else if (node->operation == MIS_OP_DIVIDE) {
        sort_factors(work, node->a);
        work->rest = mis_build_binary(&work->builder, MIS_OP_DIVIDE, work->rest, node->b);
    } else if (node->operation == MIS_OP_EXP) {
        add_exponent(work, node->a, 1);
    } else {
        add_factor(work, node);
    }
}

/* A first pass about the origin finds the mean, so that nothing large cancels in the second. The
 * constant then becomes log of the exponential's top over det L. False unless it is a normal. */
static bool find_normal(analysis *work, const mis_expression *root)
{
    mis_cut_normal *self = work->result;
    const size_t d = self->dimension;
    for (size_t pass = 0; pass < 2; pass++) {
        memset(work->linear, 0, d * sizeof(double));
        memset(work->precision, 0, d * d * sizeof(double));
        work->constant = 0;
        work->rest = mis_build_integer(&work->builder, 1);
        sort_factors(work, root);
        mis_matrix_copy(d, work->precision, self->factor);
        if (mis_matrix_factor(d, self->factor, NULL, LEAST_PIVOT) < d) {
            return false;
        }
        mis_matrix_solve(d, d, self->factor, work->linear);
        for (size_t i = 0; i < d; i++) {
            work->constant += work->linear[i] * work->linear[i] / 2;
        }
        mis_matrix_solve_transposed(d, d, self->factor, work->linear);
        for (size_t i = 0; i < d; i++) {
            self->mean[i] += work->linear[i];
        }
    }
    self->diagonal = true;
    self->relative_error = fabs(work->constant);
    for (size_t i = 0; i < d; i++) {
        const double root_i = self->factor[i * d + i];
        work->constant -= log(root_i);
        self->relative_error += work->precision[i * d + i] / (root_i * root_i) + fabs(log(root_i));
        for (size_t j = 0; j < i; j++) {
            self->diagonal &= self->factor[i * d + j] == 0;
        }
    }
    self->relative_error *= 8 * DBL_EPSILON;
    return isfinite(work->constant);
}

static double dot(size_t count, const double *a, const double *b)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* An affine node in terms of y. What Gram-Schmidt leaves of its gradient is a new direction. */
static const mis_expression *form_in_y(analysis *work, const mis_expression *node)
{
    mis_cut_normal *self = work->result;
    mis_builder *builder = &work->builder;
    const size_t d = self->dimension;
    double *rest = self->directions + self->count * d;
    double slopes[MOST_FORMS + 1] = {0};
    const mis_expression *sum = mis_build_rounded(builder, read_affine(work, node, rest));
    mis_matrix_solve(d, d, self->factor, rest);
    const double least = ROUNDING * sqrt(dot(d, rest, rest));
    for (size_t k = 0; k < 2 * self->count; k++) {
        const double *direction = self->directions + k % self->count * d;
        const double along = dot(d, direction, rest);
        slopes[k % self->count] += along;
        for (size_t i = 0; i < d; i++) {
            rest[i] -= along * direction[i];
        }
    }
    slopes[self->count] = sqrt(dot(d, rest, rest));
    if (!(slopes[self->count] <= least)) {
        for (size_t i = 0; i < d; i++) {
            rest[i] /= slopes[self->count];
        }
        work->overflowed |= self->count == MOST_FORMS || self->count + 1 == d;
        self->count += !work->overflowed;
    }
    for (size_t k = 0; k < self->count; k++) {
        const mis_expression *term =
            mis_build_binary(builder, MIS_OP_MULTIPLY, mis_build_rounded(builder, slopes[k]),
                             mis_build_variable(builder, k));
        sum = fabs(slopes[k]) > least ? mis_build_binary(builder, MIS_OP_ADD, term, sum) : sum;
    }
    return sum;
}

static const mis_expression *in_y(analysis *work, const mis_expression *node)
{
    if (node == NULL || mis_expression_is_constant(node) || work->overflowed) {
        return node;
    }
    if (mis_expression_written_degree(node) <= 1) {
        return form_in_y(work, node);
    }
    const mis_expression *a = in_y(work, node->a);
    return mis_build_like(&work->builder, node, a, in_y(work, node->b));
}

/* h(y) exp(constant - |y|^2/2) (2 pi)^((d - k)/2). Null if there are too many forms. */
static const mis_expression *write_marginal(analysis *work)
{
    mis_cut_normal *self = work->result;
    mis_builder *builder = &work->builder;
    const mis_expression *product = in_y(work, work->rest);
    if (self->count == 0) {
        self->directions[self->count++] = 1;
    }
    for (size_t k = 0; k < self->count; k++) {
        const mis_expression *square = mis_build_binary(
            builder, MIS_OP_POWER, mis_build_variable(builder, k), mis_build_integer(builder, 2));
        const mis_expression *exponent =
            mis_build_binary(builder, MIS_OP_DIVIDE, square, mis_build_integer(builder, -2));
        product = mis_build_binary(builder, MIS_OP_MULTIPLY, product,
                                   mis_build_unary(builder, MIS_OP_EXP, exponent));
    }
    const double others = (double)(self->dimension - self->count);
    const mis_literal factor = {.value = mis_wide_exp(work->constant + others * log(2 * M_PI) / 2)};
    product =
        mis_build_binary(builder, MIS_OP_MULTIPLY, product, mis_build_constant(builder, factor));
    return work->overflowed || builder->status != MIS_OK ? NULL : product;
}

/* w + E^T (y - E w), and from that x. */
static void sample(const mis_function_sampler *sampler, mis_random *random, mis_points *points)
{
    const mis_cut_normal *self = (const mis_cut_normal *)sampler;
    const size_t d = self->dimension;
    double y[MOST_FORMS * MIS_BATCH];
    mis_density_sample(self->marginal, random,
                       &(mis_points){points->count, self->count, MIS_BATCH, y, NULL});
    for (size_t i = 0; i < d; i++) {
        mis_random_normals(random, points->count, points->x + i * points->stride);
    }
    for (size_t n = 0; n < points->count; n++) {
        double w[MIS_MAX_DIMENSION];
        for (size_t i = 0; i < d; i++) {
            w[i] = points->x[i * points->stride + n];
        }
        for (size_t k = 0; k < self->count; k++) {
            const double *direction = self->directions + k * d;
            const double change = y[k * MIS_BATCH + n] - dot(d, direction, w);
            for (size_t i = 0; i < d; i++) {
                w[i] += change * direction[i];
            }
        }
        if (!self->diagonal) {
            mis_matrix_solve_transposed(d, d, self->factor, w);
        }
        for (size_t i = 0; i < d; i++) {
            points->x[i * points->stride + n] =
                self->mean[i] + (self->diagonal ? w[i] / self->factor[i * d + i] : w[i]);
        }
    }
}

mis_status mis_cut_normal_find(mis_arena *arena, const mis_density *function,
                               mis_cut_normal **result, mis_error *error)
{
    *result = NULL;
    const mis_symbolic *formula = mis_symbolic_of(function);
    const size_t d = function->dimension;
    if (formula == NULL || d == 1 || !formula->root->exponential) {
        return MIS_OK;
    }
    mis_arena scratch = {0};
    mis_cut_normal *self = MIS_NEW(arena, mis_cut_normal, 1);
    double *kept = MIS_NEW(arena, double, d *(d + MOST_FORMS + 2));
    double *room = MIS_NEW(&scratch, double, d *(d + 3));
    const mis_expression *marginal = NULL;
    if (self != NULL && kept != NULL && room != NULL) {
        *self = (mis_cut_normal){{sample}, d, kept, kept + d, .directions = kept + d * (d + 1)};
        analysis work = {self,
                         {.arena = arena},
                         .linear = room,
                         .precision = room + 3 * d,
                         .gradients = {room + d, room + 2 * d}};
        marginal = find_normal(&work, formula->root) ? write_marginal(&work) : NULL;
    }
    mis_arena_clear(&scratch);
    if (room == NULL || arena->failed) {
        return MIS_FAIL_MEMORY(error);
    }
    if (marginal != NULL) {
        MIS_TRY(mis_symbolic_create(arena, marginal, self->count, true, &self->marginal, error));
        MIS_TRY(mis_symbolic_prepare(arena, &self->marginal, error));
        *result = self;
    }
    return MIS_OK;
}

const mis_density *mis_cut_normal_marginal(const mis_cut_normal *self)
{
    return self->marginal;
}

mis_scaling mis_cut_normal_scale(mis_cut_normal *self, const mis_density *marginal, double log_mass)
{
    self->marginal = marginal;
    return (mis_scaling){log_mass,
                         self->relative_error + mis_numerical_error(marginal) +
                             16 * DBL_EPSILON * fabs(log_mass),
                         marginal->can_sample && !marginal->anchors ? &self->base : NULL};
}
