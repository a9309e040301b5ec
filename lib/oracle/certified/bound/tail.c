#include "oracle/certified/bound/tail.h"

#include "oracle/certified/symbol/function.h"

/* Forms to work in. */
typedef struct {
    const mis_half_line *line;
    mis_tail_form first;
    mis_tail_form second;
    mis_bounds bounds;
    arb_t ball;
} scratch;

static void add_constant(mis_tail_form *x, double lower, double upper, scratch *work)
{
    mis_tail_form_set_range(&work->second, lower, upper, work->line);
    mis_tail_form_add(x, x, &work->second, false, work->line);
}

static void times_ball(mis_tail_form *x, const arb_t ball, scratch *work)
{
    mis_tail_form_set_term(&work->second, ball, 0, work->line);
    mis_tail_form_multiply(x, x, &work->second, work->line);
}

static void add_up(mis_tail_form *slots, const mis_symbol *sum, scratch *work)
{
    const mis_half_line *line = work->line;
    mis_tail_form *result = &slots[sum->slot];
    const bool alike = sum->signs != MIS_SIGN_ANY;
    arb_set_fmpq(work->ball, &sum->weights[sum->count], line->precision);
    mis_tail_form_set_term(result, work->ball, 0, line);
    for (size_t k = 0; k < sum->count; k++) {
        arb_set_fmpq(work->ball, &sum->weights[k], line->precision);
        mis_tail_form_set(&work->first, &slots[sum->operands[k]->slot]);
        times_ball(&work->first, work->ball, work);
        mis_tail_form_add(result, result, &work->first, alike, line);
    }
}

static void take_size(mis_tail_form *x, const mis_half_line *line)
{
    const int32_t sign = mis_tail_form_sign(x, line);
    mis_tail_form_scale(x, sign != 0 ? sign : -1, sign != 0 ? sign : 1, line);
}

/* Where neither is seen to be the greater, the greater of two positive numbers is between half
 * their sum and all of it. */
static void take_max(mis_tail_form *result, const mis_tail_form *a, const mis_tail_form *b,
                     scratch *work)
{
    const mis_half_line *line = work->line;
    mis_tail_form_set(&work->first, b);
    mis_tail_form_scale(&work->first, -1, -1, line);
    mis_tail_form_add(&work->first, a, &work->first, false, line);
    const int32_t order = mis_tail_form_sign(&work->first, line);
    if (order != 0) {
        mis_tail_form_set(result, order > 0 ? a : b);
        return;
    }
    const bool positive = mis_tail_form_sign(a, line) > 0 && mis_tail_form_sign(b, line) > 0;
    mis_tail_form_set(result, a);
    mis_tail_form_set(&work->first, b);
    take_size(result, line);
    take_size(&work->first, line);
    mis_tail_form_add(result, result, &work->first, true, line);
    mis_tail_form_scale(result, positive ? 0.5 : -1, 1, line);
}

/* f(w) = f'(0) w (1 + h w), with |h| <= 1. */
static void apply_near_origin(mis_tail_form *result, mis_symbol_kind kind, const mis_tail_form *a,
                              scratch *work)
{
    mis_tail_form_set(result, a);
    mis_tail_form_scale(result, -1, 1, work->line);
    add_constant(result, 1, 1, work);
    mis_tail_form_multiply(result, result, a, work->line);
    mis_analytic_slope(work->ball, kind, work->line->precision);
    times_ball(result, work->ball, work);
}

/* For w >= 1, erfc(w) w exp(w^2) lies between 1/(2 sqrt(pi)) and 1/sqrt(pi) (Olver et al., NIST
 * Handbook of Mathematical Functions, 7.12.1). */
static void apply_far_erfc(mis_tail_form *result, const mis_tail_form *a, scratch *work)
{
    const mis_half_line *line = work->line;
    mis_tail_form_multiply(result, a, a, line);
    mis_tail_form_scale(result, -1, -1, line);
    mis_tail_form_exp(result, result, line);
    arb_set_si(work->ball, -1);
    mis_tail_form_power(&work->first, a, work->ball, &(fmpq){-1, 1}, line);
    mis_tail_form_multiply(result, result, &work->first, line);
    mis_tail_form_scale(result, 0.28, 0.57, line);
}

/* For w >= 1, lgamma(w) - (w - 1/2) log w + w lies between log(2 pi)/2 and 1 (the same, 5.6.1). */
static void apply_far_lgamma(mis_tail_form *result, const mis_tail_form *a, scratch *work)
{
    const mis_half_line *line = work->line;
    mis_tail_form_log(result, a, line);
    mis_tail_form_set(&work->first, a);
    add_constant(&work->first, -0.5, -0.5, work);
    mis_tail_form_multiply(result, result, &work->first, line);
    mis_tail_form_set(&work->first, a);
    mis_tail_form_scale(&work->first, -1, -1, line);
    mis_tail_form_add(result, result, &work->first, false, line);
    add_constant(result, 0.91, 1.01, work);
}

/* A constant that holds all the values, from bounds on the operand. */
static void apply_to_bounds(mis_tail_form *result, mis_symbol_kind kind, scratch *work)
{
    mis_bounds values;
    mis_bounds_init(&values);
    mis_bounds_apply(&values, kind, &work->bounds, work->line->precision);
    mis_bounds_get_ball(work->ball, &values, work->line->precision);
    mis_tail_form_set_term(result, work->ball, 0, work->line);
    mis_bounds_clear(&values);
}

static void apply(mis_tail_form *result, mis_symbol_kind kind, const mis_tail_form *a,
                  scratch *work)
{
    const mis_half_line *line = work->line;
    const mis_analytic_function *function = mis_analytic_function_of(kind);
    mis_tail_form_get_bounds(&work->bounds, a, line);
    const bool small =
        arf_cmp_d(work->bounds.lower, -0.5) >= 0 && arf_cmp_d(work->bounds.upper, 0.5) <= 0;
    const bool far = arf_cmp_si(work->bounds.lower, 1) >= 0 && !arf_is_finite(work->bounds.upper);
    const bool bounded = arf_is_finite(work->bounds.lower) && arf_is_finite(work->bounds.upper);
    if (function != NULL && function->through_origin && small) {
        apply_near_origin(result, kind, a, work);
    } else if (kind == MIS_SYMBOL_EXPM1) {
        mis_tail_form_exp(result, a, line);
        add_constant(result, -1, -1, work);
    } else if (kind == MIS_SYMBOL_LOG1P) {
        mis_tail_form_set(result, a);
        add_constant(result, 1, 1, work);
        mis_tail_form_log(result, result, line);
    } else if (kind == MIS_SYMBOL_ERFC && far) {
        apply_far_erfc(result, a, work);
    } else if (kind == MIS_SYMBOL_LGAMMA && far) {
        apply_far_lgamma(result, a, work);
    } else if (kind == MIS_SYMBOL_FLOOR && !bounded) {
        mis_tail_form_set(result, a);
        add_constant(result, -1, 0, work);
    } else if (kind == MIS_SYMBOL_PROPORTION && bounded) {
        mis_tail_form_set(result, a);
    } else {
        apply_to_bounds(result, kind, work);
    }
}

static void compute(mis_tail_form *slots, const mis_symbol *symbol, scratch *work)
{
    const mis_half_line *line = work->line;
    mis_tail_form *result = &slots[symbol->slot];
    const mis_tail_form *a = &slots[symbol->operands[0]->slot];
    const mis_symbol *last = symbol->operands[symbol->count - 1];
    const bool compares =
        symbol->kind == MIS_SYMBOL_POSITIVE || symbol->kind == MIS_SYMBOL_NOT_NEGATIVE;
    const int32_t sign = compares ? mis_tail_form_sign(a, line) : 0;
    if (sign != 0) {
        mis_tail_form_set_range(result, sign > 0, sign > 0, line);
        return;
    }
    switch (symbol->kind) {
    case MIS_SYMBOL_SUM:
        add_up(slots, symbol, work);
        break;
    case MIS_SYMBOL_PRODUCT:
        mis_tail_form_multiply(result, a, &slots[last->slot], line);
        break;
    case MIS_SYMBOL_POWER:
        mis_tail_form_power(result, a, last->value, mis_symbol_as_fraction(last), line);
        break;
    case MIS_SYMBOL_MAX:
        take_max(result, a, &slots[last->slot], work);
        break;
    case MIS_SYMBOL_ABS:
        mis_tail_form_set(result, a);
        take_size(result, line);
        break;
    case MIS_SYMBOL_EXP:
        mis_tail_form_exp(result, a, line);
        break;
    case MIS_SYMBOL_LOG:
        mis_tail_form_log(result, a, line);
        break;
    default:
        apply(result, symbol->kind, a, work);
    }
}

void mis_tail_compute(mis_tail_form *slots, const mis_symbol *symbol, const mis_half_line *line)
{
    scratch work = {.line = line};
    mis_tail_form_init(&work.first);
    mis_tail_form_init(&work.second);
    mis_bounds_init(&work.bounds);
    arb_init(work.ball);
    compute(slots, symbol, &work);
    mis_tail_form_clear(&work.first);
    mis_tail_form_clear(&work.second);
    mis_bounds_clear(&work.bounds);
    arb_clear(work.ball);
}

/* If log |x| + t/T <= C from the start T on, the integral is at most T exp(C - 1). */
void mis_tail_get_mass(mag_t mass, const mis_tail_form *x, const mis_half_line *line)
{
    mag_zero(mass);
    if (x->factor.count == 0) {
        return;
    }
    mis_growth_sum logarithm;
    arb_t range;
    arb_t bound;
    mis_growth_init(&logarithm);
    arb_init(range);
    arb_init(bound);
    mis_tail_form_split(&logarithm, range, x, line);
    arb_inv(bound, line->start, line->precision);
    mis_growth_add_term(&logarithm, bound, 0, 1, line);
    mis_growth_get_bound(bound, &logarithm, 1, line);
    if (mis_tail_form_is_known(x) && arb_is_finite(bound) && arb_is_finite(range)) {
        arb_exp(bound, bound, MAG_BITS);
        arb_mul(bound, bound, range, MAG_BITS);
        arb_mul(bound, bound, line->start, MAG_BITS);
        arb_get_mag(mass, bound);
    } else {
        mag_inf(mass);
    }
    mis_growth_clear(&logarithm);
    arb_clear(range);
    arb_clear(bound);
}

bool mis_tail_diverges(const mis_tail_form *x, const mis_half_line *line)
{
    if (mis_tail_form_sign(x, line) == 0) {
        return false;
    }
    if (x->exponent.count == 0) { /* its first term decides, and 1/t is the last to diverge */
        const int rate = fmpq_sgn(x->factor.terms->rate);
        return rate > 0 || (rate == 0 && fmpq_cmp_si(x->factor.terms->power, -1) >= 0);
    }
    mis_growth_sum logarithm;
    arb_t bound;
    mis_growth_init(&logarithm);
    arb_init(bound);
    mis_tail_form_split(&logarithm, bound, x, line);
    mis_growth_get_bound(bound, &logarithm, -1, line);
    const bool diverges = arb_is_finite(bound);
    mis_growth_clear(&logarithm);
    arb_clear(bound);
    return diverges;
}
