/* Sums of terms c exp(rate t) t^power, for all t from some start on. Each c is a ball, and may
 * stand for a different number at each t. The rates and powers are fractions, so that a tie between
 * them is seen. A result may be one of the operands. */
#ifndef MIS_ORACLE_CERTIFIED_BOUND_GROWTH_H
#define MIS_ORACLE_CERTIFIED_BOUND_GROWTH_H

#include "base/balls.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MIS_GROWTH_TERMS = 6, /* any more are taken into the last one's ball */
    MIS_LEAST_TAIL_START = 4
};

/* The half-line from `start`, which is exact and at least MIS_LEAST_TAIL_START. */
typedef struct {
    arb_t start;
    slong precision;
} mis_half_line;

typedef struct {
    fmpq_t rate;
    fmpq_t power;
    arb_t coefficient;
} mis_growth_term;

/* The fastest term is first. With no terms it is zero. */
typedef struct {
    size_t count;
    mis_growth_term terms[MIS_GROWTH_TERMS + 1];
} mis_growth_sum;

void mis_growth_init(mis_growth_sum *x);
void mis_growth_clear(mis_growth_sum *x);
void mis_growth_set(mis_growth_sum *x, const mis_growth_sum *y);
bool mis_growth_is_finite(const mis_growth_sum *x);

/* Whether its first term grows without bound. */
bool mis_growth_is_unbounded(const mis_growth_sum *x);

/* Adds c exp(rate t) t^power. */
void mis_growth_add_term(mis_growth_sum *x, const arb_t c, slong rate, slong power,
                         const mis_half_line *line);

/* x += factor * y, where y is not x. */
void mis_growth_add(mis_growth_sum *x, const mis_growth_sum *y, const arb_t factor,
                    const mis_half_line *line);
void mis_growth_subtract(mis_growth_sum *x, const mis_growth_sum *y, const mis_half_line *line);
void mis_growth_multiply(mis_growth_sum *result, const mis_growth_sum *a, const mis_growth_sum *b,
                         const mis_half_line *line);

/* Widens x, term by term, so that it holds all from itself up to the greater of itself and y. */
void mis_growth_widen(mis_growth_sum *x, const mis_growth_sum *y, const mis_half_line *line);

/* Takes all of it into its first term, whose ball is then the range of x over exp(rate t) t^power.
 */
void mis_growth_collapse(mis_growth_sum *x, const mis_half_line *line);

/* An exact upper bound on x, or on -x if the sign is -1. It is not finite if there is none. */
void mis_growth_get_bound(arb_t bound, const mis_growth_sum *x, int32_t sign,
                          const mis_half_line *line);

#endif
