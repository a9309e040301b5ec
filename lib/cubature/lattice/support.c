#include "cubature/lattice/support.h"

#include "formula/analysis/enclosure.h"
#include "formula/symbolic.h"

/* A function that is not seen to end before this is taken to go on for ever. */
static const double FARTHEST_END = 0x1p51;

/* A bound on a wide box is seldom of use, so the boxes number about the octaves to the power of the
 * dimension. On a line, k^-1.2 has a share of 1e-12 beyond the reach. */
double mis_lattice_reach(size_t dimension)
{
    return dimension == 1 ? 0x1p200 : dimension == 2 ? 0x1p53 : dimension == 3 ? 0x1p20 : 0x1p10;
}

/* Whether the function is zero wherever direction * x is above k. */
static bool ends_by(const mis_expression *function, mis_interval *box, size_t axis,
                    double direction, double k)
{
    const mis_interval side = box[axis];
    box[axis] = direction > 0 ? (mis_interval){k + 1, INFINITY} : (mis_interval){-INFINITY, -k - 1};
    const mis_span values = mis_enclose(function, box);
    box[axis] = side;
    return values.lower.mantissa == 0 && values.upper.mantissa == 0;
}

static double find_end(const mis_expression *function, mis_interval *box, size_t axis,
                       double direction)
{
    double before = -FARTHEST_END;
    double end = FARTHEST_END;
    if (!ends_by(function, box, axis, direction, end)) {
        return direction * INFINITY;
    }
    while (end - before > 1) {
        const double middle = floor(before / 2 + end / 2);
        *(ends_by(function, box, axis, direction, middle) ? &end : &before) = middle;
    }
    return direction * end;
}

/* The second pass finds the ends that follow from those of other axes, as in x1 + x2 <= 10. */
static void narrow(const mis_integrand_set *set, const mis_density *function, mis_interval *box)
{
    mis_arena scratch = {0};
    const mis_expression *root =
        function != NULL ? mis_density_expression(&(mis_builder){.arena = &scratch}, function)
                         : NULL;
    for (size_t pass = 0; pass < (set->dimension > 1 ? 2 : 1); pass++) {
        for (size_t axis = 0; root != NULL && axis < set->dimension; axis++) {
            if (set->whole[axis]) {
                box[axis] = (mis_interval){fmax(box[axis].lower, find_end(root, box, axis, -1)),
                                           fmin(box[axis].upper, find_end(root, box, axis, 1))};
                root = box[axis].lower <= box[axis].upper ? root : NULL;
            }
        }
    }
    mis_arena_clear(&scratch);
}

mis_lattice_box mis_lattice_support(mis_arena *arena, const mis_integrand_set *set,
                                    bool with_proposals, double reach)
{
    const size_t dimension = set->dimension;
    mis_interval *all = MIS_NEW(arena, mis_interval, 2 * dimension);
    if (all == NULL) {
        return (mis_lattice_box){0};
    }
    const mis_lattice_box own = {dimension, all + dimension};
    for (size_t axis = 0; axis < dimension; axis++) {
        all[axis] = (mis_interval){INFINITY, -INFINITY};
    }
    for (size_t k = 0; k <= (with_proposals ? set->groups.count : 0); k++) {
        for (size_t axis = 0; axis < dimension; axis++) {
            own.sides[axis] = (mis_interval){-INFINITY, INFINITY};
        }
        narrow(set, k > 0 ? set->groups.densities[k - 1] : set->target, own.sides);
        if (k == 0 && set->centre.sign == 0 && mis_lattice_box_count(&own) > 0) {
            narrow(set, set->g, own.sides);
        }
        for (size_t axis = 0; axis < dimension && mis_lattice_box_count(&own) > 0; axis++) {
            all[axis] = (mis_interval){fmin(all[axis].lower, own.sides[axis].lower),
                                       fmax(all[axis].upper, own.sides[axis].upper)};
        }
    }
    for (size_t axis = 0; axis < dimension; axis++) {
        const mis_interval side = {fmax(all[axis].lower, -reach), fmin(all[axis].upper, reach)};
        all[axis] = side.lower <= side.upper ? side : (mis_interval){1, 0};
    }
    return (mis_lattice_box){dimension, all};
}
