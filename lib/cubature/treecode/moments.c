/* Where a proposal is interpolated, q^e = sum_i q^e(x_i) L_i, so the sum over a cell's nodes of
 * weight v^j q^e needs only the sums of weight v^j L_i, which all the proposals share. That gives
 * moments about a common centre, which are then shifted to the proposal's own mean. Where it is
 * evaluated directly, which is where a narrow one has its mass, they are taken about that mean. */
#include "cubature/treecode/moments.h"

#include "base/context.h"
#include "base/vector.h"

#include <math.h>

enum {
    ORDERS = MIS_TREECODE_TOP_ORDER + 1
};

/* Of a moment about the centre, when one interpolant serves every order and only rounding differs.
 */
static const double SHARED_ROUNDING = 1e-13;

/* Terms below exp(this) of the largest are dropped before they turn subnormal. */
static const double VANISHING = -600;

typedef struct {
    mis_treecode_visitor base;
    const mis_treecode *tree;
    const mis_term_table *term;
    mis_number centre;
    size_t *first_node;               /* of each region, and one more */
    mis_cell_values *weights[ORDERS]; /* by order, and then by cell */

    /* Of the proposal in hand. */
    size_t proposal;
    mis_cell_values far[ORDERS]; /* still to be summed over the points */
    size_t near_count;
    double *log_mass; /* weight * q */
    double *log_term;
    int8_t *sign;
    double *log_distance; /* of the term from a centre */
    int8_t *side;
    double *scratch;
} integrator;

static void interpolate(mis_treecode_visitor *visitor, size_t cell, const mis_cell_values *powers)
{
    integrator *self = (integrator *)visitor;
    for (uint32_t j = 0; j <= self->term->order; j++) {
        const mis_cell_values *power = &powers[self->term->own_power != 0 ? j : 0];
        const mis_cell_values *weights = &self->weights[j][cell];
        double products[MIS_TREECODE_ORDER];
        for (size_t i = 0; i < MIS_TREECODE_ORDER; i++) {
            products[i] = power->at[i] * weights->at[i];
        }
        if (weights->filled) {
            mis_cell_values_add(&self->far[j], power->log_scale + weights->log_scale, products);
        }
    }
}

static void evaluate(mis_treecode_visitor *visitor, size_t region)
{
    integrator *self = (integrator *)visitor;
    const mis_term_table *term = self->term;
    const size_t first = self->first_node[region];
    const mis_points points =
        mis_points_range(&term->points, first, self->first_node[region + 1] - first);
    double *log_q = self->scratch;
    mis_density_evaluate(self->tree->densities[self->proposal], &points, log_q, NULL);
    for (size_t n = 0; n < points.count; n++) {
        if (isfinite(log_q[n])) {
            const mis_number value = term->order > 0 ? term->values[first + n] : (mis_number){0};
            const size_t at = self->near_count++;
            self->log_mass[at] = term->log_weight[first + n] + log_q[n];
            self->log_term[at] =
                value.sign != 0 ? value.log_abs + term->own_power * log_q[n] : -INFINITY;
            self->sign[at] = value.sign < 0 ? -1 : 1;
        }
    }
}

/* The sum over the near nodes of mass * (sign * exp(log_abs))^order. */
static mis_number near_sum(const integrator *self, const double *log_abs, const int8_t *sign,
                           uint32_t order)
{
    const size_t count = self->near_count;
    double *terms = self->scratch;
    mis_vector_add_multiple(count, self->log_mass, order, order > 0 ? log_abs : self->log_mass,
                            terms);
    const double top = mis_vector_largest(count, terms);
    if (top == -INFINITY) {
        return (mis_number){0};
    }
    for (size_t n = 0; n < count; n++) {
        terms[n] = terms[n] > top + VANISHING ? terms[n] : top + VANISHING;
    }
    mis_vector_signed_exp(count, terms, order % 2 == 1 ? sign : NULL, top, terms);
    double sums[2];
    mis_vector_sums(count, terms, 0, sums);
    return mis_number_scale(mis_number_from_log(top), sums[0]);
}

/* |t - mean| is the larger of the two, times 1 less or plus the smaller over the larger. */
static void find_distances(const integrator *self, mis_number mean)
{
    const size_t count = self->near_count;
    const double log_mean = mis_number_log(mean);
    double *factor = self->log_distance;
    for (size_t n = 0; n < count; n++) {
        const double gap = -fabs(self->log_term[n] - log_mean);
        factor[n] = gap > VANISHING ? gap : VANISHING;
    }
    mis_vector_exp(count, factor, factor);
    for (size_t n = 0; n < count; n++) {
        factor[n] = 1 - self->sign[n] * mean.sign * factor[n];
    }
    mis_vector_log(count, factor, factor);
    for (size_t n = 0; n < count; n++) {
        const bool beyond = self->log_term[n] > log_mean;
        factor[n] += beyond ? self->log_term[n] : log_mean;
        self->side[n] = (int8_t)(beyond ? self->sign[n] : mean.sign > 0 ? -1 : 1);
    }
}

static mis_term_moments find_moments(integrator *self)
{
    const uint32_t order = self->term->order;
    mis_number far[ORDERS] = {0};
    self->near_count = 0;
    mis_treecode_visit(self->tree, self->proposal, &self->base);
    for (uint32_t j = 0; j <= order; j++) {
        double sums[2];
        mis_vector_sums(MIS_TREECODE_ORDER, self->far[j].at, 0, sums);
        far[j] = mis_number_scale(mis_number_from_log(self->far[j].log_scale), sums[0]);
        self->far[j] = (mis_cell_values){0};
    }
    const mis_number mass = mis_number_add(far[0], near_sum(self, NULL, NULL, 0));
    mis_term_moments moments = {.mass = mis_number_to_double(mass)};
    if (order == 0) {
        return moments;
    }
    const mis_number far_total = mis_number_add(far[1], mis_number_multiply(self->centre, far[0]));
    moments.mean = mis_number_divide(
        mis_number_add(far_total, near_sum(self, self->log_term, self->sign, 1)), mass);
    find_distances(self, moments.mean);

    const mis_number shift = mis_number_subtract(self->centre, moments.mean);
    for (uint32_t r = 2; r <= order; r++) {
        /* The sum over j of C(r, j) far_j shift^(r - j), by Horner's rule. */
        mis_number sum = {0};
        for (uint32_t j = 0, ways = 1; j <= r; ways = ways * (r - j) / (j + 1), j++) {
            sum = mis_number_add(mis_number_multiply(sum, shift), mis_number_scale(far[j], ways));
        }
        sum = mis_number_add(sum, near_sum(self, self->log_distance, self->side, r));
        moments.central[r] = mis_number_divide(sum, mass);

        /* By Minkowski's inequality, this to the power r bounds the parts that may cancel. */
        const mis_number size = mis_number_add(
            mis_number_power(far[r], 1.0 / r),
            mis_number_multiply(mis_number_abs(shift), mis_number_power(far[0], 1.0 / r)));
        moments.error[r] =
            mis_number_scale(mis_number_power(size, r),
                             self->term->own_power != 0 ? MIS_TREECODE_TOLERANCE : SHARED_ROUNDING);
    }
    return moments;
}

/* The mean under psi, about which a term that all the proposals share varies least. */
static mis_number common_centre(const mis_term_table *term)
{
    mis_number sum = {0};
    for (size_t n = 0; n < term->points.count && term->order > 0 && term->own_power == 0; n++) {
        const mis_number mass = mis_number_from_log(term->log_weight[n] + term->log_psi[n]);
        sum = mis_number_add(sum, mis_number_multiply(mass, term->values[n]));
    }
    return sum;
}

/* Sorts the nodes into regions, and sums their weights and finds the least psi in each cell. */
static void project(integrator *self, double *log_floors)
{
    const mis_treecode *tree = self->tree;
    const mis_term_table *term = self->term;
    for (size_t cell = 0; cell < 2 * tree->leaf_count; cell++) {
        log_floors[cell] = INFINITY;
    }
    for (size_t n = 0, region = 0; n < term->points.count; n++) {
        const double x = term->points.x[n];
        for (; region <= tree->leaf_count && x >= tree->edges[region]; region++) {
            self->first_node[region + 1] = n;
        }
        if (region == 0 || region > tree->leaf_count || term->log_psi[n] == -INFINITY) {
            continue;
        }
        const size_t cell = tree->leaf_count + region - 1;
        const double *edges = tree->edges + region - 1;
        const mis_number value =
            term->order > 0 ? mis_number_subtract(term->values[n], self->centre) : (mis_number){0};
        double basis[MIS_TREECODE_ORDER];
        mis_treecode_basis(tree, (x - edges[0]) / (edges[1] - edges[0]), basis);
        mis_cell_values_add(&self->weights[0][cell], term->log_weight[n], basis);
        for (uint32_t j = 1; j <= term->order && value.sign != 0; j++) {
            for (size_t i = 0; i < MIS_TREECODE_ORDER; i++) {
                basis[i] *= value.sign;
            }
            mis_cell_values_add(&self->weights[j][cell], term->log_weight[n] + j * value.log_abs,
                                basis);
        }
        log_floors[cell] = fmin(log_floors[cell], term->log_psi[n]);
    }
    mis_treecode_least(tree, log_floors);
    for (uint32_t j = 0; j <= term->order; j++) {
        mis_treecode_pull_up(tree, self->weights[j]);
    }
}

mis_status mis_treecode_moments(const mis_treecode *tree, const mis_term_table *term,
                                mis_term_moments *moments, mis_error *error)
{
    const size_t nodes = term->points.count;
    mis_arena arena = {0};
    double *log_floors = MIS_NEW(&arena, double, 2 * tree->leaf_count);
    integrator self = {.base = {.exponent = 1,
                                .step = term->own_power,
                                .steps = term->own_power != 0 ? term->order : 0,
                                .log_floors = term->own_power < 0 ? NULL : log_floors,
                                .interpolate = interpolate,
                                .evaluate = evaluate},
                       .tree = tree,
                       .term = term,
                       .centre = common_centre(term),
                       .first_node = MIS_NEW(&arena, size_t, tree->leaf_count + 3),
                       .log_mass = MIS_NEW(&arena, double, nodes),
                       .log_term = MIS_NEW(&arena, double, nodes),
                       .sign = MIS_NEW(&arena, int8_t, nodes),
                       .log_distance = MIS_NEW(&arena, double, nodes),
                       .side = MIS_NEW(&arena, int8_t, nodes),
                       .scratch = MIS_NEW(&arena, double, nodes)};
    for (uint32_t j = 0; j <= term->order; j++) {
        self.weights[j] = MIS_NEW(&arena, mis_cell_values, 2 * tree->leaf_count);
    }
    mis_status status = arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    if (status == MIS_OK) {
        for (size_t region = 1; region < tree->leaf_count + 3; region++) {
            self.first_node[region] = nodes;
        }
        project(&self, log_floors);
    }
    for (; status == MIS_OK && self.proposal < tree->count; self.proposal++) {
        moments[self.proposal] = find_moments(&self);
        status = mis_cancel_check(error);
    }
    mis_arena_clear(&arena);
    return status;
}
