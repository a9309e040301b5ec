#include "cubature/lattice/box.h"

#include <math.h>
#include <string.h>

enum {
    NEWTON_STEPS = 200
};

static double side_count(mis_interval side)
{
    return fmax(side.upper - side.lower + 1, 0);
}

double mis_lattice_box_count(const mis_lattice_box *box)
{
    double count = 1;
    for (size_t axis = 0; axis < box->dimension; axis++) {
        const double own = side_count(box->sides[axis]);
        count = own > 0 && count > 0 ? count * own : 0;
    }
    return count;
}

/* The ratio between the sizes of the ends, where zero counts as 1/2. */
static double side_ratio(mis_interval side)
{
    const double least =
        side.lower * side.upper <= 0 ? 0.5 : fmin(fabs(side.lower), fabs(side.upper));
    return side.lower < side.upper ? fmax(fabs(side.lower), fabs(side.upper)) / least : 0;
}

/* The last point of the first part. Zero gets a part of its own, since supports end there. */
static double side_cut(mis_interval side)
{
    if (side.lower <= 0 && side.upper >= 0) {
        return side.lower < 0 ? -1 : 0;
    }
    const double middle =
        side_ratio(side) > 4 ? copysign(sqrt(fabs(side.lower)) * sqrt(fabs(side.upper)), side.upper)
                             : side.lower / 2 + side.upper / 2;
    return floor(middle);
}

bool mis_lattice_box_split(mis_arena *arena, const mis_lattice_box *box, mis_lattice_box *parts)
{
    const size_t dimension = box->dimension;
    size_t widest = 0;
    size_t longest = 0;
    for (size_t axis = 1; axis < dimension; axis++) {
        widest = side_ratio(box->sides[axis]) > side_ratio(box->sides[widest]) ? axis : widest;
        longest = side_count(box->sides[axis]) > side_count(box->sides[longest]) ? axis : longest;
    }
    const size_t axis = side_ratio(box->sides[widest]) >= 2 ? widest : longest;
    mis_interval *sides = MIS_NEW(arena, mis_interval, 2 * dimension);
    if (sides == NULL) {
        return false;
    }
    const double cut = side_cut(box->sides[axis]);
    for (size_t k = 0; k < 2; k++) {
        parts[k] = (mis_lattice_box){dimension, sides + k * dimension};
        memcpy(parts[k].sides, box->sides, dimension * sizeof *sides);
    }
    parts[0].sides[axis].upper = cut;
    parts[1].sides[axis].lower = cut + 1;
    return true;
}

void mis_lattice_box_point(const mis_lattice_box *box, size_t n, size_t stride, double *x)
{
    for (size_t axis = box->dimension; axis-- > 0;) {
        const size_t count = (size_t)side_count(box->sides[axis]);
        x[axis * stride] = box->sides[axis].lower + (double)(n % count);
        n /= count;
    }
}

/* The polynomials that are orthonormal on m equally spaced points, scaled to lie within [-1, 1],
 * satisfy b(k + 1) p(k + 1) = t p(k) - b(k) p(k - 1), with
 *
 *     b(k)^2 = k^2 (1 - k^2/m^2) / (4 k^2 - 1)
 *
 * (Gautschi 2004, table 1.2). This gives p(order)/p'(order), and the sum of the lower p(k)^2. */
static double newton_step(uint32_t order, double m, double t, double *squares)
{
    double p[2] = {0, 1};
    double slope[2] = {0, 0};
    double before = 0;
    *squares = 0;
    for (uint32_t k = 1; k <= order; k++) {
        const double square = (double)k * k;
        const double b = sqrt(square * (1 - square / m / m) / (4 * square - 1));
        const double next = (t * p[1] - before * p[0]) / b;
        const double next_slope = (p[1] + t * slope[1] - before * slope[0]) / b;
        *squares += p[1] * p[1];
        p[0] = p[1];
        p[1] = next;
        slope[0] = slope[1];
        slope[1] = next_slope;
        before = b;
    }
    return p[1] / slope[1];
}

/* Newton's method, with the roots already found divided out, comes down on the greatest that is
 * left. A node's weight is m over the sum of squares there. */
static void make_gauss(mis_interval side, uint32_t order, double *nodes, double *log_weights)
{
    const double m = side_count(side);
    double roots[MIS_LATTICE_ORDER];
    for (uint32_t j = 0; j < order; j++) {
        double t = j == 0 ? 1 : roots[j - 1] - 0.1 / order / order;
        double squares = 1;
        double step = 1;
        for (size_t round = 0; round < NEWTON_STEPS && fabs(step) > 2e-16; round++) {
            const double plain = newton_step(order, m, t, &squares);
            double deflation = 0;
            for (uint32_t i = 0; i < j; i++) {
                deflation += 1 / (t - roots[i]);
            }
            step = plain / (1 - plain * deflation);
            t -= step;
        }
        roots[j] = t;
        nodes[j] = (side.lower / 2 + side.upper / 2) + t * m / 2;
        log_weights[j] = log(m / squares);
    }
}

static bool has_gauss(mis_interval side, uint32_t order)
{
    return order > 0 && side_count(side) > 2 * order;
}

static double side_nodes(mis_interval side, uint32_t order)
{
    return has_gauss(side, order) ? order : side_count(side);
}

double mis_lattice_rule_count(const mis_lattice_box *box, uint32_t order)
{
    double count = 1;
    for (size_t axis = 0; axis < box->dimension; axis++) {
        count *= side_nodes(box->sides[axis], order);
    }
    return count;
}

void mis_lattice_rule_make(const mis_lattice_box *box, uint32_t order, mis_lattice_rule *rule)
{
    rule->box = box;
    rule->order = order;
    rule->count = (size_t)mis_lattice_rule_count(box, order);
    for (size_t axis = 0; axis < box->dimension; axis++) {
        if (has_gauss(box->sides[axis], order)) {
            make_gauss(box->sides[axis], order, rule->nodes[axis], rule->log_weights[axis]);
        }
    }
}

void mis_lattice_rule_nodes(const mis_lattice_rule *rule, size_t first, mis_points *points,
                            double *log_weight)
{
    for (size_t n = 0; n < points->count; n++) {
        size_t rest = first + n;
        log_weight[n] = 0;
        for (size_t axis = points->dimension; axis-- > 0;) {
            const mis_interval side = rule->box->sides[axis];
            const bool gauss = has_gauss(side, rule->order);
            const size_t count = (size_t)side_nodes(side, rule->order);
            const size_t k = rest % count;
            points->x[axis * points->stride + n] =
                gauss ? rule->nodes[axis][k] : side.lower + (double)k;
            log_weight[n] += gauss ? rule->log_weights[axis][k] : 0;
            rest /= count;
        }
    }
}
