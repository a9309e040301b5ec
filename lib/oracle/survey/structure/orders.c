#include "oracle/survey/structure/orders.h"

#include "base/buffer.h"
#include "oracle/survey/convergence/ends.h"
#include "oracle/survey/structure/bend.h"
#include "oracle/survey/structure/compound.h"
#include "oracle/survey/structure/gaussian.h"
#include "oracle/survey/structure/polynomial.h"

#include <math.h>

static const mis_finding FINE = {.truth = MIS_YES};
static const mis_finding UNSURE = {.truth = MIS_UNKNOWN, .reason = "in the tails"};

/* Slower than any Gaussian, and so fast that only poles are left to matter. */
static const mis_growth SLOW_DECAY = {-1, 1.9, 0};
static const mis_growth NO_TAILS = {-1, 1e3, 0};

/* A pivot within this share of its entry is a tie: the covariances were meant to cancel. That can
 * be told only where the same pivot without cancellation keeps the second share. */
static const double TIE = 1e-13;
static const double WELL_POSED = 1e-7;

enum {
    HIGHEST_ORDER = 64,
    ANY_ORDER = 1000,
    SHOWN_AXES = 6
};

/* A block of several axes, with its factors sorted by what is known of them. */
typedef struct {
    mis_arena *arena;
    const mis_block *block;
    mis_quadratic form;
    double round_order; /* the Student factors are of the order of |x|^this */
    double growth;      /* the other factors that couple axes are at most of this order */
    bool all_round;     /* every Student factor spans the whole block */
    bool has_student;
    bool only_polynomial; /* those others are polynomials, so that they are zero almost nowhere */
    size_t nonpolynomial_count; /* how many of them are not */
    bool locally_bounded;       /* and they are bounded on bounded sets */
} coupling;

static mis_finding line_converges(mis_arena *arena, const mis_density *line, size_t axis)
{
    const mis_integrand_set set = {
        .dimension = 1, .g = line, .variable = mis_arena_format(arena, "x%zu", axis + 1)};
    const mis_ends *ends = line != NULL ? mis_ends_find(arena, &set) : NULL;
    return ends != NULL ? mis_ends_converge(arena, ends, 1, (mis_mixture_of){0}) : UNSURE;
}

/* The product of the factors that lie on this axis alone and are not Gaussian. */
static const mis_density *line_of(const coupling *c, size_t axis, mis_growth tail, double power)
{
    mis_factor *chosen = MIS_NEW(c->arena, mis_factor, c->block->count);
    size_t count = 0;
    for (size_t k = 0; chosen != NULL && k < c->block->count; k++) {
        const mis_factor *factor = &c->block->factors[k];
        if (factor->first == c->block->first + axis && factor->function->dimension == 1 &&
            !mis_factor_is_gaussian(factor)) {
            chosen[count] = *factor;
            chosen[count++].power *= power;
        }
    }
    return chosen != NULL ? mis_compound_create(c->arena, chosen, count, tail) : NULL;
}

static mis_finding axis_converges(const coupling *c, size_t axis, mis_growth tail)
{
    return line_converges(c->arena, line_of(c, axis, tail, 1), c->block->first + axis);
}

/* Whether that product, to a power and times `tail`, stays bounded and alive at both ends. */
static bool stays_bounded(const coupling *c, size_t axis, mis_growth tail, double power)
{
    const mis_density *line = line_of(c, axis, tail, power);
    for (int32_t side = -1; side <= 1 && line != NULL; side += 2) {
        const mis_approach end = {side > 0 ? -INFINITY : INFINITY, side};
        const mis_asymptote f = mis_density_asymptote(line, end);
        if (mis_asymptote_bounded(&f) != MIS_YES || (power < 0 && f.kind == MIS_ASYMPTOTE_ZERO)) {
            return false;
        }
    }
    return line != NULL;
}

static mis_growth order(double power)
{
    return (mis_growth){power, 0, 1};
}

static mis_interval bounds_within(const mis_density *function, double radius)
{
    mis_interval box[MIS_MAX_DIMENSION];
    for (size_t axis = 0; axis < function->dimension; axis++) {
        box[axis] = (mis_interval){-radius, radius};
    }
    return mis_density_bounds(function, box);
}

static void sort_coupled(coupling *c, const mis_factor *factor)
{
    const mis_shape shape = mis_density_shape(factor->function);
    if (shape.kind == MIS_SHAPE_STUDENT) {
        const size_t span = factor->function->dimension;
        c->round_order -= factor->power * (shape.degrees + (double)span);
        c->all_round &= span == c->block->dimension;
        c->has_student = true;
        return;
    }
    const mis_expression *tree = mis_factor_tree(factor);
    double growth = tree != NULL && factor->power > 0 ? mis_tree_growth(tree) : INFINITY;
    if (isinf(growth) && factor->power > 0 &&
        bounds_within(factor->function, INFINITY).upper < INFINITY) {
        growth = 0;
    }
    c->growth += fabs(factor->power) * growth;
    c->nonpolynomial_count +=
        tree == NULL || factor->power <= 0 || !isfinite(mis_tree_degree(tree));
    c->only_polynomial = c->nonpolynomial_count == 0;
    if (isinf(growth)) {
        const mis_interval near = bounds_within(factor->function, 1e6);
        c->locally_bounded &= factor->power > 0 ? near.upper < INFINITY : near.lower > -INFINITY;
    }
}

static bool is_gaussian_axis(const coupling *c, size_t axis)
{
    const size_t n = c->form.dimension;
    bool touched = c->form.sizes[axis] != 0 || c->form.linear[axis] != 0;
    for (size_t j = 0; j < n; j++) {
        touched |= c->form.precision[axis * n + j] != 0;
    }
    return touched;
}

/* The Cholesky factorisation of a form on some of its axes. */
typedef struct {
    size_t count;
    size_t axes[MIS_GAUSSIAN_AXES];
    double sizes[MIS_GAUSSIAN_AXES];
    double *matrix;
} minor_form;

static size_t factor_minor(mis_arena *arena, const mis_quadratic *form, minor_form *part,
                           double margin)
{
    const size_t n = part->count;
    part->matrix = MIS_NEW(arena, double, n *n);
    for (size_t i = 0; part->matrix != NULL && i < n; i++) {
        part->sizes[i] = form->sizes[part->axes[i]];
        for (size_t j = 0; j < n; j++) {
            part->matrix[i * n + j] =
                form->precision[part->axes[i] * form->dimension + part->axes[j]];
        }
    }
    return part->matrix != NULL ? mis_matrix_factor(n, part->matrix, part->sizes, margin)
                                : SIZE_MAX;
}

/* A Gaussian holds its axes, in that it outweighs all their powers. A bend passes that on to an
 * axis that it ties to held ones: exp(-y^2) exp(-(x - f(y))^2) falls faster than any power of x. */
static void find_held_axes(const coupling *c, bool *held)
{
    const mis_block *block = c->block;
    for (size_t axis = 0; axis < block->dimension; axis++) {
        held[axis] = is_gaussian_axis(c, axis);
    }
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t k = 0; k < block->count * block->dimension; k++) {
            const size_t axis = k % block->dimension;
            if (!held[axis] &&
                mis_bend_tethers(block, &block->factors[k / block->dimension], held, axis)) {
                held[axis] = grew = true;
            }
        }
    }
}

/* Bounds each factor that couples axes by a product of powers of 1 + |x_k|. What is left is a
 * Gaussian, which outweighs all powers if it is positive definite, and factors that separate. */
static bool separable_bound_converges(const coupling *c)
{
    const size_t n = c->block->dimension;
    double power = c->growth;
    for (size_t k = 0; k < c->block->count; k++) {
        const mis_factor *factor = &c->block->factors[k];
        const mis_shape shape = mis_density_shape(factor->function);
        if (shape.kind == MIS_SHAPE_STUDENT && factor->function->dimension > 1 && !c->all_round) {
            power += fmax(-factor->power, 0) * (shape.degrees + (double)n);
        }
    }
    power += !c->all_round ? 0 : c->round_order > 0 ? c->round_order : c->round_order / (double)n;
    minor_form part = {0};
    bool held[MIS_GAUSSIAN_AXES];
    find_held_axes(c, held);
    for (size_t axis = 0; axis < n && isfinite(power); axis++) {
        const bool gaussian = is_gaussian_axis(c, axis);
        const mis_growth tail = order(held[axis] ? -ANY_ORDER : power);
        const mis_density *line = line_of(c, axis, gaussian ? SLOW_DECAY : tail, 1);
        if (line_converges(c->arena, line, axis).truth != MIS_YES) {
            return false;
        }
        const mis_interval support = mis_density_support(line, 0);
        if (gaussian && isinf(support.upper - support.lower)) {
            part.axes[part.count++] = axis;
        }
    }
    return isfinite(power) && factor_minor(c->arena, &c->form, &part, TIE) == part.count;
}

/* At a pivot k that is not positive, v = (-L^-T l_k, 1, 0, ...) has v . P v equal to the pivot. */
static const char *direction_at(const coupling *c, const minor_form *part, size_t k)
{
    double *row = part->matrix + k * part->count;
    mis_matrix_solve_transposed(part->count, k, part->matrix, row);
    mis_buffer text = {0};
    size_t shown = 0;
    for (size_t i = 0; i <= k && shown <= SHOWN_AXES; i++) {
        if (i == k || row[i] != 0) {
            mis_buffer_format(&text, "%sx%zu: %.8g", shown++ > 0 ? ", " : "",
                              c->block->first + part->axes[i] + 1, i < k ? -row[i] : 1);
        }
    }
    const char *place = mis_arena_format(c->arena, "along the direction (%s%s)",
                                         mis_buffer_text(&text), shown > SHOWN_AXES ? ", ..." : "");
    mis_buffer_clear(&text);
    return place;
}

/* For normals the form is 2 inv(S_u) - inv(S_q). Where it is negative the Gaussian grows, and where
 * it is zero nothing but a Student factor could make the product fall. */
static mis_finding gaussian_grows(const coupling *c, bool *tie)
{
    minor_form part = {0};
    bool level = !c->has_student;
    for (size_t axis = 0; axis < c->block->dimension; axis++) {
        if (is_gaussian_axis(c, axis) && stays_bounded(c, axis, SLOW_DECAY, -1)) {
            part.axes[part.count++] = axis;
            level &= stays_bounded(c, axis, order(0), -1);
        }
    }
    const size_t k = factor_minor(c->arena, &c->form, &part, TIE);
    if (k >= part.count) {
        return UNSURE;
    }
    *tie = part.matrix[k * part.count + k] >= -TIE * part.sizes[k];
    if (*tie) {
        mis_quadratic plain;
        minor_form same = part;
        if (!level || !mis_quadratic_of(c->arena, c->block, NULL, true, &plain) ||
            factor_minor(c->arena, &plain, &same, WELL_POSED) != same.count) {
            return UNSURE;
        }
    }
    return (mis_finding){.truth = MIS_NO, .reason = direction_at(c, &part, k)};
}

/* On the ridge of a bend, x is of the order of y^2 or more. A Gaussian that grows along x then
 * outweighs all that is quadratic in y, so a banana has no normal proposal with tails enough. */
static mis_finding ridge_grows(const coupling *c)
{
    const size_t n = c->block->dimension;
    for (size_t k = 0; k < c->block->count * n && c->nonpolynomial_count == 1; k++) {
        const size_t axis = k % n;
        size_t leader = 0;
        if (c->form.precision[axis * n + axis] < -TIE * c->form.sizes[axis] &&
            mis_bend_follows(c->block, &c->block->factors[k / n], axis, &leader) &&
            stays_bounded(c, axis, SLOW_DECAY, -1) && stays_bounded(c, leader, SLOW_DECAY, -1)) {
            const size_t first = c->block->first + 1;
            return (mis_finding){
                .truth = MIS_NO,
                .reason = mis_arena_format(c->arena, "along the ridge on which x%zu follows x%zu",
                                           first + axis, first + leader)};
        }
    }
    return UNSURE;
}

/* exp(a x) outweighs any power, as when g is an exponential and the target a Student density. */
static mis_finding slope_grows(const coupling *c)
{
    const size_t n = c->block->dimension;
    for (size_t axis = 0; axis < n && c->only_polynomial; axis++) {
        bool linear = c->form.sizes[axis] == 0 && fabs(c->form.linear[axis]) > TIE;
        for (size_t j = 0; j < n; j++) {
            linear &= c->form.precision[axis * n + j] == 0;
        }
        if (linear && stays_bounded(c, axis, order(-ANY_ORDER), -1)) {
            return (mis_finding){.truth = MIS_NO,
                                 .reason =
                                     mis_arena_format(c->arena, "along the direction (x%zu: %d)",
                                                      c->block->first + axis + 1,
                                                      c->form.linear[axis] > 0 ? 1 : -1)};
        }
    }
    return UNSURE;
}

/* Without Gaussians the product is of some order in |x|, and converges if that is below -n. */
static mis_finding by_order(const coupling *c)
{
    const size_t n = c->block->dimension;
    double total = c->round_order + c->growth + (double)n;
    bool tight = c->only_polynomial;
    for (size_t axis = 0; axis < n; axis++) {
        if (is_gaussian_axis(c, axis) || !c->all_round) {
            return UNSURE;
        }
        const mis_finding tube = axis_converges(c, axis, order(c->round_order));
        if (tube.truth == MIS_NO && c->only_polynomial) {
            return tube;
        }
        size_t power = 0;
        while (power <= HIGHEST_ORDER && !stays_bounded(c, axis, order(-(double)power), 1)) {
            power++;
        }
        total += power <= HIGHEST_ORDER ? (double)power : INFINITY;
        tight &= stays_bounded(c, axis, order((double)power), -1);
    }
    if (total < -1e-12) {
        return c->locally_bounded ? FINE : UNSURE;
    }
    return tight ? (mis_finding){.truth = MIS_NO, .reason = "in every direction"} : UNSURE;
}

static mis_integrability of_coupled(mis_arena *arena, const mis_block *block)
{
    coupling c = {arena, block, .all_round = true, .only_polynomial = true,
                  .locally_bounded = true};
    if (!mis_quadratic_of(arena, block, NULL, false, &c.form)) {
        return (mis_integrability){.finding = UNSURE, .locally_bounded = false};
    }
    for (const mis_factor *factor = block->factors; factor < block->factors + block->count;
         factor++) {
        if (factor->function->dimension > 1 && !mis_factor_is_gaussian(factor)) {
            sort_coupled(&c, factor);
        }
    }
    if (separable_bound_converges(&c)) {
        return (mis_integrability){.finding = FINE, .locally_bounded = true};
    }
    for (size_t axis = 0; axis < block->dimension; axis++) {
        const mis_finding poles = axis_converges(&c, axis, NO_TAILS);
        if (poles.truth == MIS_NO && c.growth == 0 && c.only_polynomial) {
            return (mis_integrability){.finding = poles, .locally_bounded = false};
        }
        c.locally_bounded &= poles.truth == MIS_YES;
    }
    bool tie = false;
    const mis_finding grows = c.only_polynomial ? gaussian_grows(&c, &tie) : ridge_grows(&c);
    if (grows.truth == MIS_NO) {
        return (mis_integrability){grows, c.locally_bounded, tie};
    }
    const mis_finding slope = slope_grows(&c);
    return (mis_integrability){slope.truth == MIS_NO ? slope : by_order(&c), c.locally_bounded,
                               tie || slope.truth == MIS_NO};
}

static mis_integrability of_line(mis_arena *arena, const mis_block *block)
{
    const mis_density *line = mis_compound_create(arena, block->factors, block->count, order(0));
    const mis_finding found = line_converges(arena, line, block->first);
    if (found.truth == MIS_YES) {
        return (mis_integrability){.finding = found, .locally_bounded = true};
    }
    line = mis_compound_create(arena, block->factors, block->count, NO_TAILS);
    return (mis_integrability){found, line_converges(arena, line, block->first).truth == MIS_YES,
                               false};
}

/* Whether the factors' supports have no room in common. */
static bool vanishes(mis_term term)
{
    for (const mis_factor *a = term.factors; a != NULL; a = a->next) {
        for (const mis_factor *b = a->next; b != NULL && a->function->dimension == 1; b = b->next) {
            if (b->first == a->first && b->function->dimension == 1) {
                const mis_interval one = mis_density_support(a->function, 0);
                const mis_interval other = mis_density_support(b->function, 0);
                if (fmax(one.lower, other.lower) >= fmin(one.upper, other.upper)) {
                    return true;
                }
            }
        }
    }
    return term.coefficient.sign == 0;
}

mis_integrability mis_term_integrability(mis_arena *arena, mis_term term, size_t dimension)
{
    if (vanishes(term)) {
        return (mis_integrability){.finding = FINE, .locally_bounded = true};
    }
    size_t count = 0;
    const mis_block *blocks = mis_term_blocks(arena, term, dimension, &count);
    mis_integrability total = {blocks != NULL ? FINE : UNSURE, blocks != NULL, false};
    for (size_t k = 0; blocks != NULL && k < count && total.finding.truth != MIS_NO; k++) {
        const mis_integrability own =
            blocks[k].dimension == 1 ? of_line(arena, &blocks[k]) : of_coupled(arena, &blocks[k]);
        total = (mis_integrability){mis_finding_both(total.finding, own.finding),
                                    total.locally_bounded && own.locally_bounded, own.one_sided};
    }
    return total;
}
