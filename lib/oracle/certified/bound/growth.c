#include "oracle/certified/bound/growth.h"

static void term_init(mis_growth_term *term)
{
    fmpq_init(term->rate);
    fmpq_init(term->power);
    arb_init(term->coefficient);
}

static void term_clear(mis_growth_term *term)
{
    fmpq_clear(term->rate);
    fmpq_clear(term->power);
    arb_clear(term->coefficient);
}

static void term_set(mis_growth_term *term, const mis_growth_term *other)
{
    fmpq_set(term->rate, other->rate);
    fmpq_set(term->power, other->power);
    arb_set(term->coefficient, other->coefficient);
}

static void term_swap(mis_growth_term *a, mis_growth_term *b)
{
    const mis_growth_term kept = *a;
    *a = *b;
    *b = kept;
}

/* Above 0 if a grows faster than b. */
static int term_compare(const mis_growth_term *a, const mis_growth_term *b)
{
    const int order = fmpq_cmp(a->rate, b->rate);
    return order != 0 ? order : fmpq_cmp(a->power, b->power);
}

void mis_growth_init(mis_growth_sum *x)
{
    x->count = 0;
    for (size_t k = 0; k <= MIS_GROWTH_TERMS; k++) {
        term_init(&x->terms[k]);
    }
}

void mis_growth_clear(mis_growth_sum *x)
{
    for (size_t k = 0; k <= MIS_GROWTH_TERMS; k++) {
        term_clear(&x->terms[k]);
    }
}

void mis_growth_set(mis_growth_sum *x, const mis_growth_sum *y)
{
    x->count = y->count;
    for (size_t k = 0; k < y->count; k++) {
        term_set(&x->terms[k], &y->terms[k]);
    }
}

bool mis_growth_is_finite(const mis_growth_sum *x)
{
    bool finite = true;
    for (size_t k = 0; k < x->count; k++) {
        finite = finite && arb_is_finite(x->terms[k].coefficient);
    }
    return finite;
}

bool mis_growth_is_unbounded(const mis_growth_sum *x)
{
    const int rate = x->count > 0 ? fmpq_sgn(x->terms->rate) : -1;
    return rate > 0 || (rate == 0 && fmpq_sgn(x->terms->power) > 0);
}

/* The greatest ratio of a slower term to a faster one, without their coefficients. The function
 * exp(r t) t^p rises only until t = -p/r. */
static void greatest_ratio(arb_t ratio, const mis_growth_term *slow, const mis_growth_term *fast,
                           const mis_half_line *line)
{
    const slong precision = line->precision;
    mis_growth_term quotient;
    arb_t summit;
    arb_t part;
    term_init(&quotient);
    arb_init(summit);
    arb_init(part);
    fmpq_sub(quotient.rate, slow->rate, fast->rate);
    fmpq_sub(quotient.power, slow->power, fast->power);
    arb_set_fmpq(ratio, quotient.rate, precision);
    arb_set_fmpq(part, quotient.power, precision);
    arb_set(summit, line->start);
    if (fmpq_sgn(quotient.power) > 0) {
        arb_div(summit, part, ratio, precision);
        arb_neg(summit, summit);
        arb_max(summit, summit, line->start, precision);
    }
    arb_mul(ratio, ratio, summit, precision);
    if (!fmpq_is_zero(quotient.power)) {
        arb_log(summit, summit, precision);
        arb_addmul(ratio, part, summit, precision);
    }
    arb_exp(ratio, ratio, MAG_BITS);
    term_clear(&quotient);
    arb_clear(summit);
    arb_clear(part);
}

static void absorb(mis_growth_term *fast, const mis_growth_term *slow, const mis_half_line *line)
{
    arb_t share;
    arb_t zero;
    arb_init(share);
    arb_init(zero);
    greatest_ratio(share, slow, fast, line);
    arb_mul(share, share, slow->coefficient, line->precision);
    arb_union(share, share, zero, line->precision);
    arb_add(fast->coefficient, fast->coefficient, share, line->precision);
    arb_clear(share);
    arb_clear(zero);
}

static void insert(mis_growth_sum *x, const mis_growth_term *term, const mis_half_line *line)
{
    size_t place = 0;
    while (place < x->count && term_compare(&x->terms[place], term) > 0) {
        place++;
    }
    mis_growth_term *there = &x->terms[place];
    if (place < x->count && term_compare(there, term) == 0) {
        arb_add(there->coefficient, there->coefficient, term->coefficient, line->precision);
    } else {
        term_set(&x->terms[x->count], term);
        for (size_t k = x->count++; k > place; k--) {
            term_swap(&x->terms[k], &x->terms[k - 1]);
        }
    }
    if (arb_is_zero(there->coefficient)) {
        x->count--;
        for (size_t k = place; k < x->count; k++) {
            term_swap(&x->terms[k], &x->terms[k + 1]);
        }
    }
    if (x->count > MIS_GROWTH_TERMS) {
        x->count--;
        absorb(&x->terms[x->count - 1], &x->terms[x->count], line);
    }
}

void mis_growth_add_term(mis_growth_sum *x, const arb_t c, slong rate, slong power,
                         const mis_half_line *line)
{
    mis_growth_term term;
    term_init(&term);
    fmpq_set_si(term.rate, rate, 1);
    fmpq_set_si(term.power, power, 1);
    arb_set(term.coefficient, c);
    insert(x, &term, line);
    term_clear(&term);
}

void mis_growth_add(mis_growth_sum *x, const mis_growth_sum *y, const arb_t factor,
                    const mis_half_line *line)
{
    mis_growth_term term;
    term_init(&term);
    for (size_t k = 0; k < y->count; k++) {
        term_set(&term, &y->terms[k]);
        arb_mul(term.coefficient, term.coefficient, factor, line->precision);
        insert(x, &term, line);
    }
    term_clear(&term);
}

void mis_growth_subtract(mis_growth_sum *x, const mis_growth_sum *y, const mis_half_line *line)
{
    arb_t factor;
    arb_init(factor);
    arb_set_si(factor, -1);
    mis_growth_add(x, y, factor, line);
    arb_clear(factor);
}

void mis_growth_multiply(mis_growth_sum *result, const mis_growth_sum *a, const mis_growth_sum *b,
                         const mis_half_line *line)
{
    mis_growth_sum product;
    mis_growth_term term;
    mis_growth_init(&product);
    term_init(&term);
    for (size_t k = 0; k < a->count * b->count; k++) {
        const mis_growth_term *left = &a->terms[k / b->count];
        const mis_growth_term *right = &b->terms[k % b->count];
        fmpq_add(term.rate, left->rate, right->rate);
        fmpq_add(term.power, left->power, right->power);
        arb_mul(term.coefficient, left->coefficient, right->coefficient, line->precision);
        insert(&product, &term, line);
    }
    mis_growth_set(result, &product);
    mis_growth_clear(&product);
    term_clear(&term);
}

void mis_growth_widen(mis_growth_sum *x, const mis_growth_sum *y, const mis_half_line *line)
{
    mis_growth_sum excess;
    arb_t zero;
    mis_growth_init(&excess);
    arb_init(zero);
    mis_growth_set(&excess, y);
    mis_growth_subtract(&excess, x, line);
    for (size_t k = 0; k < excess.count; k++) {
        arb_ptr c = excess.terms[k].coefficient;
        if (!arb_is_nonpositive(c)) {
            arb_max(c, c, zero, line->precision);
            arb_union(c, c, zero, line->precision);
            insert(x, &excess.terms[k], line);
        }
    }
    mis_growth_clear(&excess);
    arb_clear(zero);
}

void mis_growth_collapse(mis_growth_sum *x, const mis_half_line *line)
{
    for (; x->count > 1; x->count--) {
        absorb(x->terms, &x->terms[x->count - 1], line);
    }
}

void mis_growth_get_bound(arb_t bound, const mis_growth_sum *x, int32_t sign,
                          const mis_half_line *line)
{
    mis_growth_sum whole;
    mis_growth_term constant;
    mis_growth_init(&whole);
    term_init(&constant);
    mis_growth_set(&whole, x);
    if (mis_growth_is_unbounded(x)) {
        /* It is at most its ball, if that is negative, times the least value of its first term. */
        mis_growth_collapse(&whole, line);
        greatest_ratio(bound, &constant, whole.terms, line);
        arb_get_ubound_arf(arb_midref(bound), bound, MAG_BITS);
        mag_zero(arb_radref(bound));
        arb_mul_si(constant.coefficient, whole.terms->coefficient, sign, line->precision);
        if (arb_is_nonpositive(constant.coefficient)) {
            arb_div(bound, constant.coefficient, bound, line->precision);
        } else {
            arb_indeterminate(bound);
        }
    } else {
        for (size_t k = 0; k < x->count; k++) {
            if (term_compare(&x->terms[k], &constant) == 0) {
                arb_set(constant.coefficient, x->terms[k].coefficient);
            } else {
                absorb(&constant, &x->terms[k], line);
            }
        }
        arb_mul_si(bound, constant.coefficient, sign, line->precision);
    }
    if (arb_is_finite(bound)) {
        arb_get_ubound_arf(arb_midref(bound), bound, line->precision);
        mag_zero(arb_radref(bound));
    }
    mis_growth_clear(&whole);
    term_clear(&constant);
}
