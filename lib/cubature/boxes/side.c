#include "cubature/boxes/side.h"

/* An endless axis is linear this far out, which holds most of a standardised density. */
static const double CORE = 4;

/* A logarithmic side is wide beyond this in t, and is made linear within this. */
static const double WIDE = 24;
static const double NARROW = 0.8;

/* Linear sides stay within exp(+-this), so that products of their coordinates are doubles. */
static const double LINEAR_LOG = 130;

/* A side is not cut below this share of its parameter. */
static const double RESOLUTION = 1e-13;

/* A frame puts a corner of the support at zero, so a range with an end is cut there. */
size_t mis_sides_cover(mis_interval interval, double reach, mis_side *sides)
{
    mis_interval core = interval;
    if (isinf(interval.lower)) {
        core.lower = interval.upper < 0 ? 2 * interval.upper - CORE : -CORE;
    }
    if (isinf(interval.upper)) {
        core.upper = interval.lower > 0 ? 2 * interval.lower + CORE : CORE;
    }
    size_t count = 0;
    if (isinf(interval.lower)) {
        sides[count++] = (mis_side){{log(-core.lower), reach}, -1};
    }
    if (core.lower < 0 && core.upper > 0 && !(isinf(interval.lower) && isinf(interval.upper))) {
        sides[count++] = (mis_side){{core.lower, 0}, 0};
        core.lower = 0;
    }
    sides[count++] = (mis_side){core, 0};
    if (isinf(interval.upper)) {
        sides[count++] = (mis_side){{log(core.upper), reach}, 1};
    }
    return count;
}

double mis_side_value(const mis_side *side, double t)
{
    return side->sign == 0 ? t : side->sign * exp(t);
}

mis_interval mis_side_values(const mis_side *side)
{
    if (side->sign == 0) {
        return side->t;
    }
    const mis_interval sizes = {exp(mis_least(side->t.lower, 700)), exp(side->t.upper)};
    return side->sign > 0 ? sizes : mis_interval_negate(sizes);
}

double mis_side_parameter(const mis_side *side, double value)
{
    return side->sign == 0 ? value : side->sign * value > 0 ? log(fabs(value)) : -INFINITY;
}

bool mis_side_is_wide(const mis_side *side)
{
    return side->sign != 0 && mis_interval_width(side->t) > WIDE;
}

static double nearest_zero(mis_interval t)
{
    return mis_greatest(t.lower, mis_least(t.upper, 0));
}

double mis_side_origin(const mis_side *side)
{
    if (mis_side_is_wide(side) || !isfinite(mis_interval_width(side->t))) {
        return nearest_zero(side->t);
    }
    return side->t.lower + mis_interval_width(side->t) / 2;
}

double mis_side_log_length(const mis_side *side)
{
    const double width = mis_interval_width(side->t);
    return side->sign == 0 ? log(width) : side->t.lower + width / 2 + log(mis_least(width, 4));
}

mis_side mis_side_logarithmic(const mis_side *side, double reach)
{
    return (mis_side){{-reach, log(mis_interval_magnitude(side->t))}, side->t.upper > 0 ? 1 : -1};
}

void mis_side_cut(const mis_side *side, double t, mis_side parts[2])
{
    parts[0] = (mis_side){{side->t.lower, t}, side->sign};
    parts[1] = (mis_side){{t, side->t.upper}, side->sign};
    for (size_t k = 0; k < 2 && side->sign != 0; k++) {
        if (mis_interval_width(parts[k].t) < NARROW &&
            mis_interval_magnitude(parts[k].t) < LINEAR_LOG) {
            parts[k] = (mis_side){mis_side_values(&parts[k]), 0};
        }
    }
}

/* A logarithmic side is cut at twice its near end, so that the cuts reach any depth in a few steps.
 * Past the depths at which integrals have mass, it is cut at the geometric mean of its ends. */
static double cut_of(const mis_side *side)
{
    const double middle = side->t.lower + mis_interval_width(side->t) / 2;
    if (side->sign == 0) {
        return middle;
    }
    const double near = nearest_zero(side->t);
    const double far = -side->t.lower > side->t.upper ? side->t.lower : side->t.upper;
    if (near > side->t.lower && near < side->t.upper && mis_interval_mignitude(side->t) == 0 &&
        mis_least(-side->t.lower, side->t.upper) > WIDE) {
        return 0;
    }
    const double step = mis_greatest(fabs(near), 2);
    if (fabs(far - near) < 3 * step) {
        return middle;
    }
    return step > 1000 && far / near > 16 ? copysign(sqrt(near * far), far)
                                          : near + copysign(step, far);
}

bool mis_side_split(const mis_side *side, mis_side parts[2])
{
    const double size = mis_interval_magnitude(side->t);
    if (!(mis_interval_width(side->t) > RESOLUTION * size) || size < exp(-2 * LINEAR_LOG)) {
        return false;
    }
    mis_side_cut(side, cut_of(side), parts);
    return true;
}

bool mis_side_ends_at_zero(const mis_side *side)
{
    return side->sign == 0 && (side->t.lower == 0 || side->t.upper == 0);
}

double mis_side_breadth(const mis_side *side)
{
    const double size = side->sign != 0 ? mis_greatest(mis_interval_mignitude(side->t), 2)
                                        : mis_interval_magnitude(side->t);
    return mis_interval_width(side->t) / size;
}
