/* The sum of two forms, whose exponents may differ. */
#include "oracle/certified/bound/asymptote.h"

#include <math.h>

enum {
    MODEST_LOG = 8 /* a ball whose ends have a greater ratio than its exp may lose its sign */
};

/* A form as a logarithm and a range. */
typedef struct {
    const mis_tail_form *form;
    mis_growth_sum logarithm;
    arb_t range;
} addend;

/* If b/a is bounded, b goes into the ball of a's first term. */
static bool add_lesser(mis_tail_form *result, const addend *a, const addend *b,
                       const mis_half_line *line)
{
    mis_growth_sum ratio;
    arb_t bound;
    mis_growth_init(&ratio);
    arb_init(bound);
    mis_growth_set(&ratio, &b->logarithm);
    mis_growth_subtract(&ratio, &a->logarithm, line);
    mis_growth_get_bound(bound, &ratio, 1, line);
    const bool lesser = arb_is_finite(bound) && arf_cmp_si(arb_midref(bound), MODEST_LOG) < 0;
    if (lesser) {
        mis_ball_up_to_exp(bound, line->precision);
        mis_tail_form_set(result, a->form);
        arb_addmul(result->factor.terms->coefficient, bound, b->range, line->precision);
    }
    mis_growth_clear(&ratio);
    arb_clear(bound);
    return lesser;
}

/* Adds to a logarithm that of a bound on the size of a ball. */
static void add_log_size(mis_growth_sum *logarithm, const arb_t range, bool upper,
                         const mis_half_line *line)
{
    arb_t size;
    arb_init(size);
    (upper ? arb_get_abs_ubound_arf : arb_get_abs_lbound_arf)(arb_midref(size), range, MAG_BITS);
    arb_log(size, size, line->precision);
    mis_growth_add_term(logarithm, size, 0, 0, line);
    arb_clear(size);
}

/* |a + b| is at most twice the greater size. If they have one sign, it is at least |a|. */
static void add_unordered(mis_tail_form *result, addend *a, addend *b, bool alike,
                          const mis_half_line *line)
{
    const int32_t sign = arb_sgn_nonzero(a->range);
    const bool signed_sum = sign != 0 && (alike || sign == arb_sgn_nonzero(b->range));
    mis_tail_form_set_range(result, signed_sum ? fmin(sign, 2 * sign) : -2,
                            signed_sum ? fmax(sign, 2 * sign) : 2, line);
    mis_growth_set(&result->exponent, &a->logarithm);
    add_log_size(&result->exponent, a->range, !signed_sum, line);
    add_log_size(&a->logarithm, a->range, true, line);
    add_log_size(&b->logarithm, b->range, true, line);
    mis_growth_widen(&result->exponent, &a->logarithm, line);
    mis_growth_widen(&result->exponent, &b->logarithm, line);
    mis_tail_form_normalise(result, line);
}

/* Whether b is the better one to keep: it is known to have a sign and a is not, or it seems to be
 * the greater in the end. */
static bool prefers_second(const addend *a, const addend *b, const mis_half_line *line)
{
    if (arb_contains_zero(a->range) != arb_contains_zero(b->range)) {
        return arb_contains_zero(a->range);
    }
    mis_growth_sum ratio;
    mis_growth_init(&ratio);
    mis_growth_set(&ratio, &b->logarithm);
    mis_growth_subtract(&ratio, &a->logarithm, line);
    int sign = 0;
    for (size_t k = 0; sign == 0 && k < ratio.count; k++) {
        sign = arb_sgn_nonzero(ratio.terms[k].coefficient);
    }
    mis_growth_clear(&ratio);
    return sign > 0;
}

static void add_exponential(mis_tail_form *result, const mis_tail_form *a, const mis_tail_form *b,
                            bool alike, const mis_half_line *line)
{
    addend both[2] = {{.form = a}, {.form = b}};
    for (size_t k = 0; k < 2; k++) {
        mis_growth_init(&both[k].logarithm);
        arb_init(both[k].range);
        mis_tail_form_split(&both[k].logarithm, both[k].range, both[k].form, line);
    }
    const bool second = prefers_second(&both[0], &both[1], line);
    addend *kept = &both[second];
    addend *other = &both[!second];
    if (!add_lesser(result, kept, other, line) &&
        (arb_contains_zero(other->range) || !add_lesser(result, other, kept, line))) {
        add_unordered(result, kept, other, alike, line);
    }
    for (size_t k = 0; k < 2; k++) {
        mis_growth_clear(&both[k].logarithm);
        arb_clear(both[k].range);
    }
}

void mis_tail_form_add(mis_tail_form *result, const mis_tail_form *a, const mis_tail_form *b,
                       bool alike, const mis_half_line *line)
{
    if (!mis_tail_form_is_known(a) || !mis_tail_form_is_known(b)) {
        mis_tail_form_set_range(result, -INFINITY, INFINITY, line);
    } else if (a->factor.count == 0 || b->factor.count == 0) {
        mis_tail_form_set(result, a->factor.count == 0 ? b : a);
    } else if (a->exponent.count > 0 || b->exponent.count > 0) {
        add_exponential(result, a, b, alike, line);
    } else {
        mis_growth_sum sum;
        arb_t one;
        mis_growth_init(&sum);
        arb_init(one);
        arb_one(one);
        mis_growth_set(&sum, &a->factor);
        mis_growth_add(&sum, &b->factor, one, line);
        mis_growth_set(&result->factor, &sum);
        result->exponent.count = 0;
        mis_growth_clear(&sum);
        arb_clear(one);
    }
}
