#include "oracle/survey/structure/block.h"

#include "density/elliptical.h"
#include "oracle/survey/measure.h"
#include "oracle/survey/structure/gaussian.h"
#include "oracle/survey/structure/polynomial.h"

#include <float.h>
#include <gsl/gsl_math.h>
#include <math.h>
#include <string.h>

/* The block is exp(log_mass) times a normal or Student density, times the `others`. */
typedef struct {
    const mis_block *block;
    double log_mass;
    double error; /* relative */
    double degrees;
    double *mean;
    double *scale;
    size_t other_count;
    const mis_factor **others;
} law;

/* With P the precision and b the linear part about the mode, where b is only rounding, the
 * integral is exp(constant + b . P^-1 b / 2) (2 pi)^(n/2) / sqrt(det P). A first pass about the
 * origin finds the mode, so that nothing large cancels in the second. */
static bool take_gaussians(mis_arena *arena, law *self)
{
    const size_t n = self->block->dimension;
    mis_quadratic form;
    for (size_t pass = 0; pass < 2; pass++) {
        if (!mis_quadratic_of(arena, self->block, self->mean, false, &form) ||
            mis_matrix_factor(n, form.precision, form.sizes, 1e-13) < n) {
            return false;
        }
        mis_matrix_solve(n, n, form.precision, form.linear);
        self->log_mass = form.constant;
        self->error = form.magnitude;
        for (size_t i = 0; i < n; i++) {
            const double root = form.precision[i * n + i];
            self->log_mass += (gsl_pow_2(form.linear[i]) + M_LN2 + M_LNPI) / 2 - log(root);
            self->error += form.sizes[i] / (root * root) + fabs(log(root));
        }
        mis_matrix_solve_transposed(n, n, form.precision, form.linear);
        for (size_t i = 0; i < n; i++) {
            self->mean[i] += form.linear[i];
        }
    }
    self->error *= 8 * DBL_EPSILON;
    for (size_t i = 0; i < n; i++) {
        self->scale[i * n + i] = 1;
        mis_matrix_solve(n, n, form.precision, self->scale + i * n);
        mis_matrix_solve_transposed(n, n, form.precision, self->scale + i * n);
    }
    return true;
}

static void take_density(const mis_shape *shape, law *self)
{
    const size_t n = self->block->dimension;
    self->degrees = shape->kind == MIS_SHAPE_STUDENT ? shape->degrees : INFINITY;
    self->error = 8 * DBL_EPSILON;
    memcpy(self->mean, shape->location, n * sizeof *self->mean);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            for (size_t k = 0; k <= i && k <= j; k++) {
                self->scale[i * n + j] += shape->cholesky[i * n + k] * shape->cholesky[j * n + k];
            }
        }
    }
}

static bool find_law(mis_arena *arena, law *self)
{
    const mis_block *block = self->block;
    const size_t n = block->dimension;
    self->mean = MIS_NEW(arena, double, n);
    self->scale = MIS_NEW(arena, double, n *n);
    self->others = MIS_NEW(arena, const mis_factor *, block->count);
    const mis_factor *spanning = NULL;
    size_t gaussians = 0;
    for (size_t k = 0; k < block->count && !arena->failed; k++) {
        const mis_factor *factor = &block->factors[k];
        const mis_shape_kind kind = mis_density_shape(factor->function).kind;
        const bool whole = factor->function->dimension == n && factor->power == 1;
        if (whole && spanning == NULL && (kind == MIS_SHAPE_STUDENT || kind == MIS_SHAPE_NORMAL)) {
            spanning = factor;
        } else if (mis_factor_is_gaussian(factor)) {
            gaussians++;
        } else if (mis_factor_tree(factor) != NULL && factor->power > 0) {
            self->others[self->other_count++] = factor;
        } else {
            return false;
        }
    }
    if (spanning != NULL && gaussians == 0) {
        const mis_shape shape = mis_density_shape(spanning->function);
        take_density(&shape, self);
        return true;
    }
    self->degrees = INFINITY;
    return !arena->failed && (spanning == NULL || mis_factor_is_gaussian(spanning)) &&
           take_gaussians(arena, self);
}

bool mis_term_ellipse(mis_arena *arena, mis_term term, size_t dimension, mis_ellipse *ellipse)
{
    size_t count = 0;
    const mis_block *blocks = mis_term_blocks(arena, term, dimension, &count);
    if (blocks == NULL || term.coefficient.sign <= 0 || dimension > MIS_GAUSSIAN_AXES) {
        return false;
    }
    mis_block all = {.dimension = dimension, .factors = blocks[0].factors};
    for (size_t k = 0; k < count; k++) {
        all.count += blocks[k].count;
    }
    law self = {.block = &all};
    const bool found = find_law(arena, &self) && self.other_count == 0;
    *ellipse = (mis_ellipse){term.coefficient.log_abs + self.log_mass, self.degrees, self.mean,
                             self.scale};
    return found;
}

/* A monomial in the centred coordinates, as the list of its axes. */
typedef struct {
    size_t degree;
    size_t axes[MIS_POLYNOMIAL_DEGREE];
} monomial;

/* A sum, and the sum of its terms' sizes. */
typedef struct {
    double value;
    double size;
} tally;

/* Isserlis's theorem sums the products of covariances over all pairings. Student's t is a normal
 * with a random scale, whose moments bring a factor nu/(nu - 2j) for the j-th pair. */
static void add_pairings(const law *self, monomial m, double weight, double pairs, tally *total)
{
    if (m.degree == 0) {
        *total = (tally){total->value + weight, total->size + fabs(weight)};
        return;
    }
    weight *= isinf(self->degrees) ? 1 : self->degrees / (self->degrees - 2 * (pairs + 1));
    const double *row = self->scale + m.axes[m.degree - 1] * self->block->dimension;
    for (size_t k = 0; k + 1 < m.degree && m.degree % 2 == 0; k++) {
        monomial rest = m;
        rest.axes[k] = m.axes[m.degree - 2];
        rest.degree -= 2;
        if (row[m.axes[k]] != 0) {
            add_pairings(self, rest, weight * row[m.axes[k]], pairs + 1, total);
        }
    }
}

/* Multiplies out the polynomials from `index` on, of which the first has `used` copies taken. */
static void add_moments(const law *self, size_t index, double used, monomial m, double weight,
                        tally *total)
{
    if (index == self->other_count) {
        add_pairings(self, m, weight, 0, total);
        return;
    }
    const mis_factor *factor = self->others[index];
    const size_t axis = factor->first - self->block->first;
    const mis_powers powers = mis_tree_powers(mis_factor_tree(factor), self->mean[axis]);
    const bool last = used + 1 >= factor->power;
    for (size_t k = 0; k <= MIS_POLYNOMIAL_DEGREE; k++) {
        if (powers.coefficients[k] != 0) {
            add_moments(self, index + last, last ? 0 : used + 1, m, weight * powers.coefficients[k],
                        total);
        }
        if (m.degree == MIS_POLYNOMIAL_DEGREE) {
            break;
        }
        m.axes[m.degree++] = axis;
    }
}

static bool has_moments(const law *self)
{
    double degree = 0;
    for (size_t k = 0; k < self->other_count; k++) {
        const mis_factor *factor = self->others[k];
        degree += factor->function->dimension == 1
                      ? factor->power * mis_expression_written_degree(mis_factor_tree(factor))
                      : INFINITY;
    }
    return degree <= MIS_POLYNOMIAL_DEGREE && degree < self->degrees;
}

/* The product of the other factors, as a function of just the axes that they use. Null if those
 * are more than `most`. */
static const mis_density *gather_others(mis_arena *arena, const law *self, size_t most,
                                        size_t *axes)
{
    const size_t n = self->block->dimension;
    mis_builder builder = {.arena = arena};
    const mis_expression **values = MIS_NEW(arena, const mis_expression *, n);
    size_t count = 0;
    for (size_t axis = 0; values != NULL && axis < n; axis++) {
        bool used = false;
        for (size_t k = 0; k < self->other_count; k++) {
            const size_t start = self->others[k]->first - self->block->first;
            used |= axis >= start &&
                    mis_expression_uses(mis_factor_tree(self->others[k]), axis - start);
        }
        if (used && count == most) {
            return NULL;
        }
        values[axis] = mis_build_variable(&builder, count);
        axes[count] = axis;
        count += used;
    }
    const mis_expression *product = mis_build_integer(&builder, 1);
    for (size_t k = 0; values != NULL && k < self->other_count; k++) {
        const mis_factor *factor = self->others[k];
        const mis_expression *moved = mis_build_substitute(
            &builder, mis_factor_tree(factor), values + (factor->first - self->block->first));
        const mis_expression *power = mis_build_integer(&builder, lround(factor->power));
        product = mis_build_binary(&builder, MIS_OP_MULTIPLY, product,
                                   mis_build_binary(&builder, MIS_OP_POWER, moved, power));
    }
    const mis_density *function = NULL;
    const bool built = values != NULL && builder.status == MIS_OK && count > 0 &&
                       mis_symbolic_create(arena, product, count, false, &function, NULL) == MIS_OK;
    return built ? function : NULL;
}

/* A marginal of a normal or Student density is of the same kind. */
static mis_status mean_of_others(mis_arena *arena, const law *self, mis_value *value,
                                 mis_error *error)
{
    size_t axes[MIS_TABLE_AXES + 1] = {0};
    const size_t fewer = GSL_MIN(self->block->dimension - 1, MIS_TABLE_AXES);
    mis_integrand_set set = {.g = gather_others(arena, self, fewer, axes)};
    if (set.g == NULL) {
        return MIS_OK;
    }
    const size_t count = set.dimension = set.g->dimension;
    double mean[MIS_TABLE_AXES];
    double scale[MIS_TABLE_AXES * MIS_TABLE_AXES];
    for (size_t i = 0; i < count; i++) {
        mean[i] = self->mean[axes[i]];
        for (size_t j = 0; j <= i; j++) {
            scale[i * count + j] = scale[j * count + i] =
                self->scale[axes[i] * self->block->dimension + axes[j]];
        }
    }
    if (mis_elliptical_create(arena, self->degrees, count, mean, scale, &set.target, NULL) !=
        MIS_OK) {
        return MIS_OK;
    }
    return mis_integrand_set_measure(arena, &set, "I", value, error);
}

mis_status mis_block_measure(mis_arena *arena, const mis_block *block, mis_value *value,
                             mis_error *error)
{
    *value = mis_value_undecided(NULL);
    law self = {.block = block, .others = MIS_NEW(arena, const mis_factor *, block->count)};
    for (; self.others != NULL && self.other_count < block->count; self.other_count++) {
        self.others[self.other_count] = &block->factors[self.other_count];
        if (mis_factor_tree(self.others[self.other_count]) == NULL ||
            self.others[self.other_count]->power < 0) {
            return MIS_OK;
        }
    }
    size_t axes[MIS_TABLE_AXES + 1];
    const mis_integrand_set set = {.dimension = block->dimension,
                                   .g = gather_others(arena, &self, MIS_TABLE_AXES, axes)};
    return set.g != NULL && set.g->dimension == set.dimension
               ? mis_integrand_set_measure(arena, &set, "I", value, error)
               : MIS_OK;
}

mis_status mis_block_integrate(mis_arena *arena, const mis_block *block, mis_value *value,
                               mis_error *error)
{
    law self = {.block = block};
    *value = mis_value_undecided(NULL);
    if (!find_law(arena, &self)) {
        return MIS_OK;
    }
    if (has_moments(&self)) {
        tally total = {0};
        add_moments(&self, 0, 0, (monomial){0}, 1, &total);
        *value = mis_value_near(mis_number_from_double(total.value), 0);
        value->error =
            mis_number_from_double(self.other_count > 0 ? 4 * self.error * total.size : 0);
        value->status = isfinite(total.size) ? MIS_FINITE : MIS_UNDECIDED;
    } else {
        MIS_TRY(mean_of_others(arena, &self, value, error));
    }
    *value =
        mis_value_multiply(*value, mis_value_near(mis_number_from_log(self.log_mass), self.error));
    return MIS_OK;
}
