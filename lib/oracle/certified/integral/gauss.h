/* Gauss-Legendre rules in balls, and their error for a function that is analytic on a disc. */
#ifndef MIS_ORACLE_CERTIFIED_INTEGRAL_GAUSS_H
#define MIS_ORACLE_CERTIFIED_INTEGRAL_GAUSS_H

#include "base/balls.h"

#include <stddef.h>

enum {
    MIS_GAUSS_SIZES = 128
};

/* On [0, 1]. */
typedef struct {
    slong count;
    arb_ptr nodes;
    arb_ptr weights;
} mis_ball_rule;

/* The rules that have been needed, all at one precision. Start as {.precision = ...}. */
typedef struct {
    slong precision;
    mis_ball_rule rules[MIS_GAUSS_SIZES];
} mis_ball_rules;

/* One with at least so many nodes, which must be under a million. */
const mis_ball_rule *mis_ball_rule_of(mis_ball_rules *rules, slong count);
void mis_ball_rules_clear(mis_ball_rules *rules);

/* `mass` is a panel's width times a bound on the function on its disc. The first gives the error of
 * a rule, and the second about the fewest nodes that make that `allowed` or less. */
void mis_ball_rule_error(mag_t error, const mag_t mass, slong count);
double mis_ball_rule_size(const mag_t mass, const mag_t allowed);

#endif
