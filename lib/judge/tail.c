#include "judge/tail.h"

#include <math.h>
#include <stddef.h>

enum {
    NEWTON_STEPS = 6
};

static const double most_count = 1e300;

/* An upper bound on the root of h(x) = (1 + x) log(1 + x) - x = y. Bernstein's inequality gives the
 * start, and since h is convex Newton's steps stay above the root. For a small y the start is
 * already sharp, and h would cancel. */
static double invert_bennett(double y)
{
    double x = y / 3 + sqrt(y) * sqrt(y / 9 + 2);
    for (size_t step = 0; y > 1e-4 && step < NEWTON_STEPS; step++) {
        x = (x + y) / log1p(x) - 1;
    }
    return x;
}

/* Bennett: P(mean - expectation > t) <= exp(-count * v / b^2 * h(b t / v)). */
double mis_tail_bennett(double variance, double range, double count, double probability)
{
    if (!isfinite(variance) || !isfinite(range)) {
        return INFINITY;
    }
    if (variance <= 0 || range <= 0) {
        return 0;
    }
    const double y = -log(probability) * (range / count) * (range / variance);
    return isfinite(y) ? fmin(range, invert_bennett(y) * (variance / range)) : range;
}

/* Dvoretzky, Kiefer and Wolfowitz, with Massart's constant: P(sup > d) <= 2 exp(-2 count d^2). */
double mis_tail_dkw(double count, double probability)
{
    return sqrt(log(2 / probability) / (2 * count));
}

double mis_round_count(double count)
{
    if (!isfinite(count) || count <= 100) {
        return ceil(count);
    }
    const double step = pow(10, floor(log10(count)) - 1);
    return ceil(count / step) * step;
}

double mis_least_count(mis_detectable_error *detectable, const void *test, double error)
{
    double few = 0.5;
    double enough = 2;
    while (!(detectable(test, enough) <= error)) {
        if (enough >= most_count) {
            return INFINITY;
        }
        few = enough;
        enough = fmin(enough * enough, most_count);
    }
    while (enough > 1.005 * few) {
        const double middle = sqrt(few) * sqrt(enough);
        if (detectable(test, middle) <= error) {
            enough = middle;
        } else {
            few = middle;
        }
    }
    return mis_round_count(enough);
}
