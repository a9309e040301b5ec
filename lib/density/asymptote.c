#include "density/asymptote.h"

#include <float.h>
#include <math.h>

static const mis_pace log_pace = {.log_power = 1};
static const mis_pace log_log_pace = {.log_log_power = 1};

mis_asymptote mis_asymptote_unknown(void)
{
    return (mis_asymptote){.kind = MIS_ASYMPTOTE_UNKNOWN};
}

mis_asymptote mis_asymptote_zero(void)
{
    return (mis_asymptote){.kind = MIS_ASYMPTOTE_ZERO};
}

mis_asymptote mis_asymptote_exactly(const mis_exponent *exponent)
{
    return (mis_asymptote){MIS_ASYMPTOTE_KNOWN, true, true, true, *exponent, *exponent};
}

mis_asymptote mis_asymptote_between(const mis_exponent *lower, const mis_exponent *upper)
{
    const bool tight = mis_exponent_compare(upper, lower) != 1;
    return (mis_asymptote){MIS_ASYMPTOTE_KNOWN, true, true, tight, *upper, *lower};
}

mis_asymptote mis_asymptote_order(double power)
{
    const mis_asymptote constant = mis_asymptote_exactly(&(mis_exponent){0});
    return mis_asymptote_grow(&constant, (mis_growth){power, 0, 1});
}

mis_asymptote mis_asymptote_oscillating(bool attained)
{
    return (mis_asymptote){.kind = MIS_ASYMPTOTE_KNOWN, .has_upper = true, .attained = attained};
}

mis_asymptote mis_asymptote_inexact(const mis_asymptote *f)
{
    mis_asymptote result = *f;
    result.upper.inexact = true;
    result.lower.inexact = true;
    return result;
}

mis_asymptote mis_asymptote_grow(const mis_asymptote *f, mis_growth term)
{
    const mis_pace pace = {.power = term.power, .log_power = term.log_power};
    /* A power of t is most often a shape less one, and has the rounding error of that one. */
    const double size = fabs(term.coefficient) + (mis_pace_compare(&pace, &log_pace) == 0);
    const mis_exponent_term rounded = {term.coefficient, 4 * DBL_EPSILON * size, pace};
    mis_asymptote result = *f;
    if (term.coefficient != 0) {
        mis_exponent_include(&result.upper, rounded);
        mis_exponent_include(&result.lower, rounded);
    }
    return result;
}

static mis_asymptote settle(mis_asymptote *f)
{
    f->kind = f->has_upper || f->has_lower ? MIS_ASYMPTOTE_KNOWN : MIS_ASYMPTOTE_UNKNOWN;
    f->attained = f->attained && f->has_upper;
    return *f;
}

static bool is_tight(const mis_asymptote *f)
{
    return f->attained && f->has_lower && mis_exponent_compare(&f->upper, &f->lower) != 1;
}

mis_asymptote mis_asymptote_multiply(const mis_asymptote *f, const mis_asymptote *g)
{
    if (f->kind == MIS_ASYMPTOTE_ZERO || g->kind == MIS_ASYMPTOTE_ZERO) {
        return mis_asymptote_zero();
    }
    mis_asymptote product = *f;
    product.has_upper = f->has_upper && g->has_upper;
    product.has_lower = f->has_lower && g->has_lower;
    product.attained = f->attained && g->attained;
    mis_exponent_add(&product.upper, &g->upper, 1);
    mis_exponent_add(&product.lower, &g->lower, 1);
    return settle(&product);
}

mis_asymptote mis_asymptote_power(const mis_asymptote *f, double power)
{
    if (power == 0) {
        return mis_asymptote_order(0);
    }
    if (f->kind != MIS_ASYMPTOTE_KNOWN) {
        return power > 0 ? *f : mis_asymptote_unknown();
    }
    const bool keeps = power > 0;
    mis_asymptote result = {.has_upper = keeps ? f->has_upper : f->has_lower,
                            .has_lower = keeps ? f->has_lower : f->has_upper,
                            .attained = keeps ? f->attained : is_tight(f)};
    mis_exponent_add(&result.upper, keeps ? &f->upper : &f->lower, power);
    mis_exponent_add(&result.lower, keeps ? &f->lower : &f->upper, power);
    return settle(&result);
}

mis_asymptote mis_asymptote_add(const mis_asymptote *f, const mis_asymptote *g)
{
    if (f->kind == MIS_ASYMPTOTE_ZERO || g->kind == MIS_ASYMPTOTE_ZERO) {
        return f->kind == MIS_ASYMPTOTE_ZERO ? *g : *f;
    }
    const int32_t order = mis_exponent_compare(&f->upper, &g->upper);
    mis_asymptote sum = {.has_upper = f->has_upper && g->has_upper,
                         .has_lower = f->has_lower || g->has_lower,
                         .attained = (f->attained && g->attained) ||
                                     (f->attained && (order == 0 || order == 1)) ||
                                     (g->attained && order <= 0),
                         .upper = mis_exponent_larger(&f->upper, &g->upper),
                         .lower = f->has_lower ? f->lower : g->lower};
    if (f->has_lower && g->has_lower) {
        sum.lower = mis_exponent_larger(&f->lower, &g->lower);
    }
    return settle(&sum);
}

/* Bertrand's test. The integral of dt / (t log t) just diverges, so that of exp(exponent) dx
 * converges when exp(exponent) |dx/dt| t log t falls like some power of log t, and diverges when it
 * does not fall. At a finite end |dx/dt| is 1/t^2. */
static mis_truth converges(const mis_exponent *exponent, mis_approach end)
{
    mis_exponent excess = *exponent;
    mis_exponent_include(&excess, (mis_exponent_term){isinf(end.at) ? 1 : -1, 0, log_pace});
    mis_exponent_include(&excess, (mis_exponent_term){1, 0, log_log_pace});
    const int32_t sign = mis_exponent_sign(&excess);
    if (sign < 0) {
        return mis_pace_compare(&excess.terms[0].pace, &log_log_pace) >= 0 ? MIS_YES : MIS_UNKNOWN;
    }
    return sign == MIS_SIGN_UNSURE ? MIS_UNKNOWN : MIS_NO;
}

static mis_truth stays_bounded(const mis_exponent *exponent)
{
    const int32_t sign = mis_exponent_sign(exponent);
    if (sign == MIS_SIGN_UNSURE) {
        return MIS_UNKNOWN;
    }
    return sign <= 0 ? MIS_YES : MIS_NO;
}

/* A property that smaller functions inherit, given whether each bound has it. */
static mis_truth conclude(const mis_asymptote *f, mis_truth of_upper, mis_truth of_lower)
{
    if (f->kind == MIS_ASYMPTOTE_ZERO || (f->has_upper && of_upper == MIS_YES)) {
        return MIS_YES;
    }
    if ((f->attained && of_upper == MIS_NO) || (f->has_lower && of_lower == MIS_NO)) {
        return MIS_NO;
    }
    return MIS_UNKNOWN;
}

mis_truth mis_asymptote_integrable(const mis_asymptote *f, mis_approach end)
{
    return conclude(f, converges(&f->upper, end), converges(&f->lower, end));
}

mis_truth mis_asymptote_bounded(const mis_asymptote *f)
{
    return conclude(f, stays_bounded(&f->upper), stays_bounded(&f->lower));
}

bool mis_asymptote_is_sharp(const mis_asymptote *f)
{
    if (f->kind != MIS_ASYMPTOTE_KNOWN || !f->has_upper || !f->has_lower) {
        return f->kind == MIS_ASYMPTOTE_ZERO;
    }
    return mis_exponent_compare(&f->upper, &f->lower) == 0;
}
