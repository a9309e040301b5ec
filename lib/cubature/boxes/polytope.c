/* Any d independent coordinates give each other one as a linear combination, by Cramer's rule, and
 * so bound it. By the duality of linear programs, the best of these bounds is exact. */
#include "cubature/boxes/polytope.h"

#include <float.h>
#include <string.h>

static const double ROUNDING = 64 * DBL_EPSILON;

/* A narrowed axis has a margin of these shares of its width and of its size, so that its faces keep
 * clear of the level sets. */
static const double MARGIN = 0.125;
static const double CLEARANCE = 1e-6;

/* The coordinates gradient . x of the polytope, of which the first are the axes. */
typedef struct {
    size_t dimension;
    size_t count;
    double gradients[MIS_MODEL_PARAMETERS][MIS_BOX_AXES];
    mis_interval ranges[MIS_MODEL_PARAMETERS];
} polytope;

static mis_interval widen(mis_interval a, double share)
{
    return (mis_interval){a.lower - share * fabs(a.lower), a.upper + share * fabs(a.upper)};
}

/* Of some of the gradients. It is exactly zero if each of its terms is. */
static mis_interval determinant(const polytope *shape, const size_t *rows)
{
    const double *a = shape->gradients[rows[0]];
    const double *b = shape->gradients[rows[1]];
    const double *c = shape->dimension == 3 ? shape->gradients[rows[2]] : (const double[]){0, 0, 1};
    double sum = 0;
    double size = 0;
    for (size_t k = 0; k < MIS_BOX_AXES; k++) {
        const double even = a[k] * b[(k + 1) % 3] * c[(k + 2) % 3];
        const double odd = a[k] * b[(k + 2) % 3] * c[(k + 1) % 3];
        sum += even - odd;
        size += fabs(even) + fabs(odd);
    }
    return (mis_interval){sum - ROUNDING * size, sum + ROUNDING * size};
}

/* Narrows every other range by those of a basis. False if one comes out empty. */
static bool narrow_by(polytope *shape, const size_t *basis, uint32_t members)
{
    const mis_interval whole = determinant(shape, basis);
    for (size_t j = 0; j < shape->count && !mis_interval_holds_zero(whole); j++) {
        mis_interval sum = {0, 0};
        for (size_t m = 0; m < shape->dimension && (members >> j & 1) == 0; m++) {
            size_t rows[MIS_BOX_AXES] = {basis[0], basis[1], basis[2]};
            rows[m] = j;
            const mis_interval factor =
                mis_interval_multiply(determinant(shape, rows), mis_interval_invert(whole));
            sum = mis_interval_add(sum, mis_interval_multiply(factor, shape->ranges[basis[m]]));
        }
        mis_interval *range = &shape->ranges[j];
        if ((members >> j & 1) == 0) {
            *range = (mis_interval){mis_greatest(sum.lower, range->lower),
                                    mis_least(sum.upper, range->upper)};
        }
        if (range->lower > range->upper) {
            return false;
        }
    }
    return true;
}

/* A side's values, where those beyond the range of a double still count. */
static mis_interval values_of(const mis_side *side)
{
    const mis_interval values = widen(mis_side_values(side), side->sign != 0 ? 1e-12 : 0);
    return (mis_interval){mis_least(values.lower, 1e100) - DBL_MIN,
                          mis_greatest(values.upper, -1e100) + DBL_MIN};
}

static void narrow_axis(mis_box *box, size_t k, mis_interval range)
{
    mis_side *side = &box->sides[k];
    range = widen(range, CLEARANCE);
    const mis_interval ends =
        mis_interval_hull(mis_interval_point(mis_side_parameter(side, range.lower)),
                          mis_interval_point(mis_side_parameter(side, range.upper)));
    const double margin = MARGIN * mis_interval_width(ends);
    const mis_interval t = {mis_greatest(ends.lower - margin, side->t.lower),
                            mis_least(ends.upper + margin, side->t.upper)};
    const bool within_doubles = side->sign == 0 || mis_interval_magnitude(t) < 200;
    if (within_doubles && t.lower < t.upper &&
        2 * mis_interval_width(t) < mis_interval_width(side->t)) {
        box->jumps[k][0] = t.lower == side->t.lower ? box->jumps[k][0] : 0;
        box->jumps[k][1] = t.upper == side->t.upper ? box->jumps[k][1] : 0;
        side->t = t;
    }
}

bool mis_box_contract(mis_box *box)
{
    polytope shape = {.dimension = box->dimension, .count = box->dimension};
    for (size_t i = box->dimension; i < MIS_MODEL_PARAMETERS; i++) {
        const mis_level *level = box->levels[i];
        if (level != NULL && level->affine) {
            memcpy(shape.gradients[shape.count], level->gradient, sizeof level->gradient);
            shape.ranges[shape.count++] =
                widen(mis_interval_subtract(values_of(&box->sides[i]), level->offset), ROUNDING);
        }
    }
    if (shape.count == box->dimension) {
        return true;
    }
    for (size_t k = 0; k < box->dimension; k++) {
        shape.gradients[k][k] = 1;
        shape.ranges[k] = values_of(&box->sides[k]);
    }
    for (uint32_t members = 1U << box->dimension; members < 1U << shape.count; members++) {
        size_t basis[MIS_MODEL_PARAMETERS] = {0};
        size_t size = 0;
        for (size_t j = 0; j < shape.count; j++) {
            basis[size] = j;
            size += members >> j & 1 && size <= box->dimension;
        }
        if (size == box->dimension && !narrow_by(&shape, basis, members)) {
            return false;
        }
    }
    for (size_t k = 0; k < box->dimension; k++) {
        narrow_axis(box, k, shape.ranges[k]);
    }
    return true;
}
