#include "formula/algebra/functions.h"

static const mis_expression *plus(mis_builder *builder, long a, const mis_expression *b)
{
    return mis_build_binary(builder, MIS_OP_ADD, mis_build_integer(builder, a), b);
}

static const mis_expression *times(mis_builder *builder, const mis_expression *a,
                                   const mis_expression *b)
{
    return mis_build_binary(builder, MIS_OP_MULTIPLY, a, b);
}

static const mis_expression *over(mis_builder *builder, const mis_expression *a,
                                  const mis_expression *b)
{
    return mis_build_binary(builder, MIS_OP_DIVIDE, a, b);
}

static const mis_expression *minus(mis_builder *builder, const mis_expression *a)
{
    return mis_build_unary(builder, MIS_OP_NEGATE, a);
}

static const mis_expression *halve(mis_builder *builder, const mis_expression *a)
{
    return over(builder, a, mis_build_integer(builder, 2));
}

/* Constants are folded in doubles, in which the terms of a function of a small one would cancel. */
static bool is_small_constant(const mis_expression *a)
{
    return mis_expression_is_constant(a) && !mis_expression_equals(a, 0) &&
           fabs(mis_wide_to_double(a->constant.value)) < 1;
}

static const mis_expression *fold(mis_builder *builder, double (*function)(double),
                                  const mis_expression *a)
{
    return mis_build_constant(
        builder, (mis_literal){.value = mis_wide_near_identity(function, a->constant.value)});
}

const mis_expression *mis_build_sqrt(mis_builder *builder, const mis_expression *a)
{
    const mis_literal half = mis_literal_from_text(builder->arena, "0.5");
    return mis_build_binary(builder, MIS_OP_POWER, a, mis_build_constant(builder, half));
}

const mis_expression *mis_build_log1p(mis_builder *builder, const mis_expression *a)
{
    if (is_small_constant(a) && a->constant.exact == NULL) {
        return mis_build_rounded(builder, log1p(mis_wide_to_double(a->constant.value)));
    }
    return mis_build_unary(builder, MIS_OP_LOG, plus(builder, 1, a));
}

const mis_expression *mis_build_expm1(mis_builder *builder, const mis_expression *a)
{
    return is_small_constant(a)
               ? fold(builder, expm1, a)
               : mis_build_difference(builder, mis_build_unary(builder, MIS_OP_EXP, a),
                                      mis_build_integer(builder, 1));
}

/* That of a power of ten is exact. */
const mis_expression *mis_build_log10(mis_builder *builder, const mis_expression *a)
{
    const mis_expression *result =
        over(builder, mis_build_unary(builder, MIS_OP_LOG, a), mis_build_rounded(builder, M_LN10));
    const double nearest = round(mis_wide_to_double(result->constant.value));
    if (a->constant.exact == NULL || !(fabs(nearest) < 1e4)) {
        return result;
    }
    const mis_expression *whole = mis_build_integer(builder, (long)nearest);
    const mis_expression *power =
        mis_build_binary(builder, MIS_OP_POWER, mis_build_integer(builder, 10), whole);
    return mis_expression_equals(over(builder, a, power), 1) ? whole : result;
}

/* Gamma(a) = exp(lgamma(a)), but negative where a < 0 and sin(pi a) < 0. */
const mis_expression *mis_build_tgamma(mis_builder *builder, const mis_expression *a)
{
    if (mis_expression_is_constant(a)) {
        return mis_build_constant(builder, mis_literal_gamma(builder->arena, &a->constant));
    }
    const mis_expression *depth =
        mis_build_binary(builder, MIS_OP_MAX, minus(builder, a), mis_build_integer(builder, 0));
    const mis_expression *wave = mis_build_unary(
        builder, MIS_OP_SIN, times(builder, mis_build_rounded(builder, M_PI), depth));
    const mis_expression *sign =
        mis_build_difference(builder, mis_build_integer(builder, 1),
                             times(builder, mis_build_integer(builder, 2),
                                   mis_build_unary(builder, MIS_OP_POSITIVE, wave)));
    const mis_expression *log_size = mis_build_unary(builder, MIS_OP_LGAMMA, a);
    return times(builder, sign, mis_build_unary(builder, MIS_OP_EXP, log_size));
}

const mis_expression *mis_build_floor(mis_builder *builder, const mis_expression *a)
{
    const mis_expression *phase = times(builder, mis_build_rounded(builder, M_PI), a);
    return mis_build_binary(builder, MIS_OP_FLOOR, a, mis_build_unary(builder, MIS_OP_SIN, phase));
}

const mis_expression *mis_build_ceil(mis_builder *builder, const mis_expression *a)
{
    return minus(builder, mis_build_floor(builder, minus(builder, a)));
}

const mis_expression *mis_build_sign(mis_builder *builder, const mis_expression *a)
{
    return mis_build_difference(builder, mis_build_unary(builder, MIS_OP_POSITIVE, a),
                                mis_build_unary(builder, MIS_OP_POSITIVE, minus(builder, a)));
}

const mis_expression *mis_build_tan(mis_builder *builder, const mis_expression *a)
{
    return over(builder, mis_build_unary(builder, MIS_OP_SIN, a),
                mis_build_unary(builder, MIS_OP_COS, a));
}

static const mis_expression *twice_atan(mis_builder *builder, const mis_expression *a)
{
    return times(builder, mis_build_integer(builder, 2), mis_build_unary(builder, MIS_OP_ATAN, a));
}

/* By the tangent of the half angle, asin a = 2 atan(a / (1 + sqrt(1 - a) sqrt(1 + a))). */
const mis_expression *mis_build_asin(mis_builder *builder, const mis_expression *a)
{
    const mis_expression *cosine =
        times(builder, mis_build_sqrt(builder, plus(builder, 1, minus(builder, a))),
              mis_build_sqrt(builder, plus(builder, 1, a)));
    return twice_atan(builder, over(builder, a, plus(builder, 1, cosine)));
}

/* acos a = 4 atan(sqrt(1 - a) / (sqrt(2) + sqrt(1 + a))), which keeps the digits of a small angle,
 * and has no pole at -1. */
const mis_expression *mis_build_acos(mis_builder *builder, const mis_expression *a)
{
    const mis_expression *tangent =
        over(builder, mis_build_sqrt(builder, plus(builder, 1, minus(builder, a))),
             mis_build_binary(builder, MIS_OP_ADD, mis_build_rounded(builder, M_SQRT2),
                              mis_build_sqrt(builder, plus(builder, 1, a))));
    return times(builder, mis_build_integer(builder, 4),
                 mis_build_unary(builder, MIS_OP_ATAN, tangent));
}

/* atan(y/|x|) for x >= 0. For x < 0 that is taken from pi, or from -pi if y < 0. */
const mis_expression *mis_build_atan2(mis_builder *builder, const mis_expression *y,
                                      const mis_expression *x)
{
    const mis_expression *angle = mis_build_unary(
        builder, MIS_OP_ATAN, over(builder, y, mis_build_unary(builder, MIS_OP_ABS, x)));
    const mis_expression *half_turn =
        times(builder, mis_build_rounded(builder, M_PI),
              mis_build_difference(builder, mis_build_unary(builder, MIS_OP_NOT_NEGATIVE, y),
                                   mis_build_unary(builder, MIS_OP_POSITIVE, minus(builder, y))));
    return mis_build_binary(builder, MIS_OP_ADD,
                            times(builder, mis_build_unary(builder, MIS_OP_NOT_NEGATIVE, x), angle),
                            times(builder,
                                  mis_build_unary(builder, MIS_OP_POSITIVE, minus(builder, x)),
                                  mis_build_difference(builder, half_turn, angle)));
}

const mis_expression *mis_build_sinh(mis_builder *builder, const mis_expression *a)
{
    if (is_small_constant(a)) {
        return fold(builder, sinh, a);
    }
    return halve(builder,
                 mis_build_difference(builder, mis_build_unary(builder, MIS_OP_EXP, a),
                                      mis_build_unary(builder, MIS_OP_EXP, minus(builder, a))));
}

const mis_expression *mis_build_cosh(mis_builder *builder, const mis_expression *a)
{
    return halve(builder,
                 mis_build_binary(builder, MIS_OP_ADD, mis_build_unary(builder, MIS_OP_EXP, a),
                                  mis_build_unary(builder, MIS_OP_EXP, minus(builder, a))));
}

const mis_expression *mis_build_logit(mis_builder *builder, const mis_expression *a)
{
    return mis_build_unary(builder, MIS_OP_LOG, over(builder, a, mis_build_complement(builder, a)));
}

/* exp(-log(1 + exp(-a))), whose logarithm is then accurate at either end. */
const mis_expression *mis_build_inv_logit(mis_builder *builder, const mis_expression *a)
{
    if (mis_expression_equals(a, 0)) {
        return halve(builder, mis_build_integer(builder, 1));
    }
    return mis_build_unary(
        builder, MIS_OP_EXP,
        minus(builder, mis_build_unary(builder, MIS_OP_SOFTPLUS, minus(builder, a))));
}

const mis_expression *mis_build_normal_cdf(mis_builder *builder, const mis_expression *a)
{
    const mis_expression *scaled = times(builder, mis_build_rounded(builder, -M_SQRT1_2), a);
    return halve(builder, mis_build_unary(builder, MIS_OP_ERFC, scaled));
}

/* The a of p = inv_logit(a), 1/(1 + exp(-a)) or exp(a)/(1 + exp(a)), and otherwise null. */
static const mis_expression *log_odds(mis_builder *builder, const mis_expression *p)
{
    if (p->operation == MIS_OP_EXP && p->a->operation == MIS_OP_NEGATE &&
        p->a->a->operation == MIS_OP_SOFTPLUS) {
        return minus(builder, p->a->a->a);
    }
    if (p->operation != MIS_OP_DIVIDE || p->b->operation != MIS_OP_ADD) {
        return NULL;
    }
    const mis_expression *odds = mis_expression_equals(p->b->a, 1)   ? p->b->b
                                 : mis_expression_equals(p->b->b, 1) ? p->b->a
                                                                     : p;
    return odds->operation != MIS_OP_EXP    ? NULL
           : mis_expression_equals(p->a, 1) ? minus(builder, odds->a)
           : p->a->key == odds->key         ? odds->a
                                            : NULL;
}

const mis_expression *mis_build_scaled_link(mis_builder *builder, const mis_expression *p,
                                            const mis_expression *factor)
{
    const mis_expression *logit = log_odds(builder, p);
    if (logit != NULL) {
        return mis_build_inv_logit(builder, mis_expression_equals(factor, -1)
                                                ? minus(builder, logit)
                                                : times(builder, factor, logit));
    }
    if (p->operation == MIS_OP_DIVIDE && p->a->operation == MIS_OP_ERFC &&
        mis_expression_equals(p->b, 2)) {
        return halve(builder,
                     mis_build_unary(builder, MIS_OP_ERFC, times(builder, factor, p->a->a)));
    }
    return NULL;
}

bool mis_logistic_difference_match(mis_builder *builder, const mis_expression *p,
                                   const mis_expression **upper, const mis_expression **lower)
{
    if (p->operation != MIS_OP_ADD || p->b->operation != MIS_OP_NEGATE) {
        return false;
    }
    *upper = log_odds(builder, p->a);
    *lower = log_odds(builder, p->b->a);
    return *upper != NULL && *lower != NULL;
}

/* total - (g + w F(a)) = (total - g - w) + w F(-a), as with a rate of guessing. Else null. */
static const mis_expression *remainder_of(mis_builder *builder, const mis_expression *total,
                                          const mis_expression *p)
{
    if (p->operation == MIS_OP_ADD) {
        return remainder_of(builder, mis_build_difference(builder, total, p->a), p->b);
    }
    const bool weighted = p->operation == MIS_OP_MULTIPLY;
    const mis_expression *weight = weighted ? p->a : mis_build_integer(builder, 1);
    const mis_expression *opposite =
        mis_build_scaled_link(builder, weighted ? p->b : p, mis_build_integer(builder, -1));
    if (opposite == NULL) {
        return NULL;
    }
    const mis_expression *rest = total->key == weight->key
                                     ? mis_build_integer(builder, 0)
                                     : mis_build_difference(builder, total, weight);
    return mis_build_binary(builder, MIS_OP_ADD, rest, times(builder, weight, opposite));
}

const mis_expression *mis_build_complement(mis_builder *builder, const mis_expression *p)
{
    const mis_expression *opposite = remainder_of(builder, mis_build_integer(builder, 1), p);
    if (opposite != NULL) {
        return opposite;
    }
    const bool complement = p->operation == MIS_OP_ADD && mis_expression_equals(p->a, 1) &&
                            p->b->operation == MIS_OP_NEGATE;
    return complement ? p->b->a : plus(builder, 1, minus(builder, p));
}
