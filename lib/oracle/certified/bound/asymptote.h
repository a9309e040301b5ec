/* A function of t on a whole half-line, enclosed as exp(exponent) * factor, where both are sums of
 * terms c exp(rate t) t^power. With x = exp(t) that is B |x|^a exp(P(x)), and with x = a + exp(-t)
 * it describes a pole or a zero at a. A result may be one of the operands. */
#ifndef MIS_ORACLE_CERTIFIED_BOUND_ASYMPTOTE_H
#define MIS_ORACLE_CERTIFIED_BOUND_ASYMPTOTE_H

#include "oracle/certified/bound/growth.h"
#include "oracle/certified/bound/interval.h"

typedef struct {
    mis_growth_sum exponent; /* it has no terms unless it is unbounded */
    mis_growth_sum factor;
} mis_tail_form;

void mis_tail_form_init(mis_tail_form *x);
void mis_tail_form_clear(mis_tail_form *x);
void mis_tail_form_set(mis_tail_form *x, const mis_tail_form *y);

/* c exp(rate t). A ball that is not finite makes a form that claims nothing. */
void mis_tail_form_set_term(mis_tail_form *x, const arb_t c, slong rate, const mis_half_line *line);
void mis_tail_form_set_range(mis_tail_form *x, double lower, double upper,
                             const mis_half_line *line);
bool mis_tail_form_is_known(const mis_tail_form *x);

/* Takes a bounded exponent into the factor. */
void mis_tail_form_normalise(mis_tail_form *x, const mis_half_line *line);

/* Turns an upper bound into the ball from 0 to its exp. */
void mis_ball_up_to_exp(arb_t x, slong precision);

/* Of one that is not zero: x = exp(logarithm) * range, with a ball for the range. */
void mis_tail_form_split(mis_growth_sum *logarithm, arb_t range, const mis_tail_form *x,
                         const mis_half_line *line);

/* 1, -1, or 0 if it is not known to keep one sign. */
int32_t mis_tail_form_sign(const mis_tail_form *x, const mis_half_line *line);
void mis_tail_form_get_bounds(mis_bounds *bounds, const mis_tail_form *x,
                              const mis_half_line *line);

/* `alike` says that the two are never of opposite signs. */
void mis_tail_form_add(mis_tail_form *result, const mis_tail_form *a, const mis_tail_form *b,
                       bool alike, const mis_half_line *line);
void mis_tail_form_multiply(mis_tail_form *result, const mis_tail_form *a, const mis_tail_form *b,
                            const mis_half_line *line);
void mis_tail_form_scale(mis_tail_form *x, double lower, double upper, const mis_half_line *line);

/* `exact` is null, or the exponent as a fraction. */
void mis_tail_form_power(mis_tail_form *result, const mis_tail_form *a, const arb_t exponent,
                         const fmpq *exact, const mis_half_line *line);
void mis_tail_form_exp(mis_tail_form *result, const mis_tail_form *a, const mis_half_line *line);
void mis_tail_form_log(mis_tail_form *result, const mis_tail_form *a, const mis_half_line *line);

#endif
