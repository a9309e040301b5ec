#include "cubature/boxes/root.h"

#include <float.h>
#include <string.h>

enum {
    MAX_STEPS = 200,
    SLOW_STEPS = 6 /* after so many steps, every other one bisects */
};

static const double FAR = 1e300;

/* Regula falsi, with the end that stays scaled down as by Anderson and Bjorck (1973). */
double mis_equation_solve(mis_equation *equation, mis_interval bracket, double at_lower,
                          double at_upper)
{
    const bool lower_is_nearer = fabs(at_lower) < fabs(at_upper);
    double x = lower_is_nearer ? bracket.lower : bracket.upper;
    double kept = lower_is_nearer ? bracket.upper : bracket.lower;
    double at_x = lower_is_nearer ? at_lower : at_upper;
    double at_kept = lower_is_nearer ? at_upper : at_lower;
    for (size_t k = 0; k < MAX_STEPS && at_x != 0; k++) {
        const double step = (kept - x) * (at_x / (at_x - at_kept));
        const bool secant = fabs(step) > 0 && fabs(step) <= fabs(kept - x);
        if (fabs(secant ? step : kept - x) <= DBL_EPSILON * fabs(x) / 2) {
            break;
        }
        const double next = secant && (k < SLOW_STEPS || k % 2 == 0) ? x + step : x / 2 + kept / 2;
        const double at_next = equation->residual(equation, next);
        if ((at_next < 0) != (at_x < 0)) {
            kept = x;
            at_kept = at_x;
        } else {
            const double scale = 1 - at_next / at_x;
            at_kept *= scale > 0 ? scale : 0.5;
        }
        x = next;
        at_x = at_next;
    }
    return x;
}

double mis_equation_zero(mis_equation *equation, mis_interval side, int8_t direction)
{
    side = (mis_interval){mis_greatest(side.lower, -FAR), mis_least(side.upper, FAR)};
    const double at_lower = equation->residual(equation, side.lower);
    const double at_upper = equation->residual(equation, side.upper);
    if (at_lower * direction <= 0 && at_upper * direction >= 0) {
        return mis_equation_solve(equation, side, at_lower, at_upper);
    }
    const double slope = (at_upper - at_lower) / mis_interval_width(side);
    const bool below = at_lower * direction > 0;
    if (!(slope * direction > 0)) {
        return below ? -FAR : FAR;
    }
    return below ? mis_greatest(side.lower - at_lower / slope, -FAR)
                 : mis_least(side.upper - at_upper / slope, FAR);
}

typedef struct {
    mis_equation base;
    const mis_level *level;
    double value;
    size_t axis;
    double x[MIS_BOX_AXES];
} level_equation;

static double level_residual(mis_equation *equation, double x)
{
    level_equation *self = (level_equation *)equation;
    self->x[self->axis] = x;
    return mis_level_value(self->level, self->x) - self->value;
}

double mis_level_solve(const mis_level *level, double value, const double *x, size_t axis,
                       mis_interval side, int8_t direction)
{
    level_equation equation = {{level_residual}, level, value, axis, {0}};
    memcpy(equation.x, x, sizeof equation.x);
    return mis_equation_zero(&equation.base, side, direction);
}
