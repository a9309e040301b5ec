#include "cubature/boxes/frame.h"

#include "formula/analysis/search.h"
#include "formula/polynomial/normal_form.h"
#include "formula/polynomial/polynomial.h"
#include "formula/symbolic.h"

#include <float.h>
#include <string.h>

/* A fraction p/q with |p| q below this is the only such one within a rounding. */
static const double SIMPLE = 1e13;

/* A rounded corner may be a pole if a function is exp(this) higher there than along each of its
 * edges. */
static const double PROMINENCE = 8;

static mis_interval support_of_u(const mis_integrand_set *set, size_t axis)
{
    mis_interval side = {-INFINITY, INFINITY};
    const mis_density *factors[] = {set->target, set->centre.sign == 0 ? set->g : NULL};
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        const mis_interval own = factors[k] != NULL ? mis_density_support(factors[k], axis) : side;
        side =
            (mis_interval){mis_greatest(own.lower, side.lower), mis_least(own.upper, side.upper)};
    }
    side.upper = mis_greatest(side.upper, side.lower);
    return side;
}

static mis_interval domain_of(const mis_integrand_set *set, size_t axis)
{
    mis_interval side = support_of_u(set, axis);
    for (size_t k = 0; k < set->groups.count; k++) {
        side = mis_interval_hull(side, mis_density_support(set->groups.densities[k], axis));
    }
    return side;
}

mis_frame mis_frame_identity(mis_builder *builder, const mis_integrand_set *set)
{
    mis_frame frame = {.dimension = set->dimension, .jacobian = mis_build_integer(builder, 1)};
    for (size_t axis = 0; axis < set->dimension; axis++) {
        frame.axes[axis] = mis_build_variable(builder, axis);
        frame.domain[axis] = domain_of(set, axis);
    }
    return frame;
}

bool mis_frame_is_endless(const mis_frame *frame, size_t axis)
{
    return isinf(frame->domain[axis].lower) && isinf(frame->domain[axis].upper);
}

void mis_frame_point(const mis_frame *frame, const double *z, double *x)
{
    for (size_t axis = 0; axis < frame->dimension; axis++) {
        x[axis] = mis_wide_to_double(mis_expression_value(frame->axes[axis], z));
    }
}

/* Each function has the builder's whole allowance of work. */
const mis_expression *mis_frame_express(mis_builder *builder, const mis_frame *frame,
                                        const mis_expression *node)
{
    builder->work = 0;
    return mis_expression_normal_form(builder, mis_build_substitute(builder, node, frame->axes));
}

static void substitute(mis_builder *builder, const mis_expression *const *values, mis_frame *frame)
{
    for (size_t axis = 0; axis < frame->dimension; axis++) {
        frame->axes[axis] = mis_build_substitute(builder, frame->axes[axis], values);
    }
}

static const mis_expression *exactly(mis_builder *builder, double value)
{
    mpq_ptr fraction = mis_arena_fractions(builder->arena, 1);
    if (fraction == NULL) {
        return mis_build_rounded(builder, value);
    }
    mpq_set_d(fraction, value);
    return mis_build_constant(builder, mis_literal_from_fraction(fraction));
}

void mis_frame_transform(mis_builder *builder, const double *origin,
                         const double (*matrix)[MIS_BOX_AXES], mis_frame *frame)
{
    const mis_expression *values[MIS_BOX_AXES] = {NULL};
    for (size_t i = 0; i < frame->dimension; i++) {
        values[i] = exactly(builder, origin[i]);
        for (size_t j = 0; j <= i; j++) {
            const mis_expression *term =
                mis_build_binary(builder, MIS_OP_MULTIPLY, exactly(builder, matrix[i][j]),
                                 mis_build_variable(builder, j));
            values[i] = mis_build_binary(builder, MIS_OP_ADD, values[i], term);
        }
        frame->log_determinant += log(matrix[i][i]);
    }
    substitute(builder, values, frame);
}

/* A base a z_axis + r, where a is a constant and r is a function of the other axes. */
typedef struct {
    mis_ridges kind;
    size_t axis;
    const mis_expression *base;
    const mis_expression *slope;
} ridge;

/* The a of a polynomial, or null if it is not of that form. */
static mpq_srcptr slope_along(const mis_polynomial *base, size_t axis)
{
    mpq_srcptr slope = NULL;
    size_t others = 0;
    for (const mis_monomial *term = base->terms; term < base->terms + base->count; term++) {
        bool uses = false;
        for (size_t k = 0; k < term->count; k++) {
            uses |= mis_expression_uses(term->factors[k].atom, axis);
        }
        if (uses && (mis_monomial_degree(term) > 1 || term->factors[0].atom->a != NULL)) {
            return NULL;
        }
        slope = uses ? term->coefficient : slope;
        others += !uses && term->count > 0;
    }
    return others > 0 ? slope : NULL;
}

static void consider(mis_builder *builder, const mis_frame *frame, const mis_expression *base,
                     const bool *sheared, ridge *best)
{
    mis_collector collector;
    mis_collector_open(&collector, builder);
    const mis_polynomial polynomial = mis_polynomial_collect(&collector, base);
    const mis_ridges kind =
        mis_polynomial_degree(&polynomial) == 1 ? MIS_RIDGES_STRAIGHT : MIS_RIDGES_CURVED;
    for (size_t axis = 0; axis < frame->dimension; axis++) {
        mpq_srcptr slope = slope_along(&polynomial, axis);
        if (slope != NULL && !sheared[axis] && mis_frame_is_endless(frame, axis) &&
            (best->kind == MIS_RIDGES_NONE || kind < best->kind)) {
            *best = (ridge){kind, axis, base, mis_collector_constant(&collector, slope)};
        }
    }
    best->kind = mis_collector_close(&collector) ? best->kind : MIS_RIDGES_NONE;
}

/* The first straight ridge, or else the first curved one. */
static ridge find_ridge(mis_builder *builder, const mis_frame *frame, const mis_expression *node,
                        const bool *sheared)
{
    const mis_expression *normal = mis_frame_express(builder, frame, node);
    const mis_program *program = mis_program_list(builder->arena, 1, &normal);
    ridge best = {0};
    for (size_t k = 0; program != NULL && k < program->count && best.kind != MIS_RIDGES_STRAIGHT;
         k++) {
        const mis_instruction *user = &program->instructions[k];
        if ((user->operation == MIS_OP_POWER || user->operation == MIS_OP_ABS) &&
            user->node->a->operation == MIS_OP_ADD) {
            consider(builder, frame, user->node->a, sheared, &best);
        }
    }
    return best;
}

mis_ridges mis_frame_straighten(mis_builder *builder, const mis_expression *node, mis_ridges most,
                                mis_frame *frame)
{
    bool sheared[MIS_BOX_AXES] = {false};
    mis_ridges done = MIS_RIDGES_NONE;
    for (ridge found = find_ridge(builder, frame, node, sheared);
         found.kind != MIS_RIDGES_NONE && found.kind <= most;
         found = find_ridge(builder, frame, node, sheared)) {
        const mis_expression *values[MIS_BOX_AXES] = {NULL};
        for (size_t axis = 0; axis < frame->dimension; axis++) {
            values[axis] = axis == found.axis ? mis_build_integer(builder, 0)
                                              : mis_build_variable(builder, axis);
        }
        const mis_expression *rest = mis_build_substitute(builder, found.base, values);
        values[found.axis] =
            mis_build_difference(builder, mis_build_variable(builder, found.axis),
                                 mis_build_binary(builder, MIS_OP_DIVIDE, rest, found.slope));
        substitute(builder, values, frame);
        sheared[found.axis] = true;
        done = found.kind > done ? found.kind : done;
    }
    return done;
}

/* The simplest fraction that rounds to an end, since 0.3 is 3/10 in a formula and not a double. */
static const mis_expression *as_written(mis_builder *builder, double end)
{
    const double margin = DBL_EPSILON * fabs(end);
    double p = 0;
    double q = 1;
    if (!mis_range_simplest((mis_interval){end - margin, end + margin}, SIMPLE, &p, &q)) {
        return exactly(builder, end);
    }
    return mis_build_binary(builder, MIS_OP_DIVIDE, exactly(builder, p), exactly(builder, q));
}

/* Moves the origin to a corner of the domain. The true corner may be a rounding away from there, so
 * the domain gets that much more. */
static void move_to_corner(mis_builder *builder, const double *corner, mis_frame *frame)
{
    for (size_t k = 0; k < frame->dimension; k++) {
        const double margin = corner[k] == floor(corner[k]) ? 0 : 8 * DBL_EPSILON * fabs(corner[k]);
        frame->axes[k] =
            mis_build_binary(builder, MIS_OP_ADD, as_written(builder, corner[k]), frame->axes[k]);
        frame->domain[k] = (mis_interval){frame->domain[k].lower - corner[k] - margin,
                                          frame->domain[k].upper - corner[k] + margin};
    }
}

mis_frame mis_frame_orthant(mis_builder *builder, const mis_frame *identity, size_t corner)
{
    mis_frame frame = *identity;
    double origin[MIS_BOX_AXES] = {0};
    for (size_t axis = 0; axis < frame.dimension; axis++) {
        mis_interval *ends = &frame.domain[axis];
        const double middle = ends->lower / 2 + ends->upper / 2;
        const bool upper = (corner >> axis & 1) != 0;
        origin[axis] = upper ? ends->upper : ends->lower;
        *ends = upper ? (mis_interval){middle, ends->upper} : (mis_interval){ends->lower, middle};
    }
    move_to_corner(builder, origin, &frame);
    return frame;
}

mis_frame mis_frame_pyramid(mis_builder *builder, size_t dimension, size_t face)
{
    const mis_expression *distance = mis_build_variable(builder, 0);
    mis_frame frame = {.dimension = dimension,
                       .jacobian =
                           mis_build_binary(builder, MIS_OP_POWER, distance,
                                            mis_build_integer(builder, (long)dimension - 1))};
    for (size_t k = 0; k < dimension; k++) {
        const mis_expression *slope = k > 0 ? mis_build_variable(builder, k)
                                            : mis_build_integer(builder, face % 2 == 0 ? 1 : -1);
        frame.axes[(face / 2 + k) % dimension] =
            mis_build_binary(builder, MIS_OP_MULTIPLY, slope, distance);
        frame.domain[k] = k > 0 ? (mis_interval){-1, 1} : (mis_interval){0, INFINITY};
    }
    return frame;
}

const mis_expression *mis_build_without_conditions(mis_builder *builder, const mis_expression *node)
{
    if (mis_operation_compares(node->operation)) {
        return mis_build_integer(builder, 1);
    }
    if (!node->switches ||
        (node->operation != MIS_OP_MULTIPLY && node->operation != MIS_OP_DIVIDE)) {
        return node;
    }
    const mis_expression *b = node->operation == MIS_OP_MULTIPLY
                                  ? mis_build_without_conditions(builder, node->b)
                                  : node->b;
    return mis_build_binary(builder, node->operation,
                            mis_build_without_conditions(builder, node->a), b);
}

/* A corner at which the function has a pole, and the edges that meet there have none. Doubles are
 * dense enough to follow such a pole only at the origin. */
static void find_corner(const mis_expression *function, const mis_frame *frame, double *origin)
{
    for (size_t corner = 0; corner < (size_t)1 << frame->dimension; corner++) {
        double x[MIS_BOX_AXES] = {0};
        bool isolated = true;
        bool rounded = false;
        for (size_t k = 0; k < frame->dimension; k++) {
            x[k] = (corner >> k & 1) != 0 ? frame->domain[k].upper : frame->domain[k].lower;
            isolated &= isfinite(x[k]) != 0;
            rounded |= x[k] != floor(x[k]);
        }
        const double top =
            isolated ? mis_least(mis_wide_log(mis_expression_value(function, x)), INFINITY) : 0;
        for (size_t k = 0; k < frame->dimension && isolated; k++) {
            double along[MIS_BOX_AXES] = {x[0], x[1], x[2]};
            const double step = mis_least(mis_interval_width(frame->domain[k]), 1) / 3;
            along[k] = (corner >> k & 1) != 0 ? x[k] - step : x[k] + step;
            isolated = mis_wide_log(mis_expression_value(function, along)) < top - PROMINENCE;
        }
        if (isolated && (rounded || top == INFINITY)) {
            memcpy(origin, x, sizeof x);
            return;
        }
    }
}

mis_frame mis_frame_at_corner(mis_builder *builder, const mis_integrand_set *set)
{
    mis_frame frame = mis_frame_identity(builder, set);
    double origin[MIS_BOX_AXES] = {0};
    mis_frame of_u = frame;
    for (size_t k = 0; k < frame.dimension; k++) {
        of_u.domain[k] = support_of_u(set, k);
    }
    const mis_density *factors[] = {set->g, set->target};
    for (size_t k = 0; k < MIS_COUNT(factors); k++) {
        const mis_expression *node =
            factors[k] != NULL ? mis_density_expression(builder, factors[k]) : NULL;
        if (node != NULL) {
            find_corner(mis_build_without_conditions(builder, node), &of_u, origin);
        }
    }
    move_to_corner(builder, origin, &frame);
    return frame;
}
