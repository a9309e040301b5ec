#include "oracle/certified/integral/gauss.h"

#include <math.h>

/* If |f| <= M on the Bernstein ellipse of parameter rho, the rule with n >= 2 nodes on a panel of
 * half-width h errs by at most h M (64/15) rho^(2 - 2n)/(rho^2 - 1) (Trefethen 2013, Approximation
 * Theory and Approximation Practice, Theorem 19.3). The disc of radius 2 h holds the ellipse with
 * rho = 2 + sqrt(3). So the error is under (2 h M) error_factor/gain^n. */
static const double error_factor = 2.3;
static const double gain = 13.9;

const mis_ball_rule *mis_ball_rule_of(mis_ball_rules *rules, slong count)
{
    size_t place = 0;
    slong size = 2;
    for (; size < count; place++) {
        size += 2 * (1 + size / 16);
    }
    mis_ball_rule *rule = &rules->rules[place];
    if (rule->count == 0) {
        *rule = (mis_ball_rule){size, _arb_vec_init(size), _arb_vec_init(size)};
        for (slong k = 0; k < size / 2; k++) {
            arb_ptr node = rule->nodes + k;
            arb_ptr weight = rule->weights + k;
            arb_hypgeom_legendre_p_ui_root(node, weight, (ulong)size, (ulong)k, rules->precision);
            arb_add_ui(node, node, 1, rules->precision);
            arb_mul_2exp_si(node, node, -1);
            arb_mul_2exp_si(weight, weight, -1);
            arb_ptr mirrored = rule->nodes + (size - 1 - k);
            arb_sub_ui(mirrored, node, 1, rules->precision);
            arb_neg(mirrored, mirrored);
            arb_set(rule->weights + (size - 1 - k), weight);
        }
    }
    return rule;
}

void mis_ball_rules_clear(mis_ball_rules *rules)
{
    for (size_t k = 0; k < MIS_GAUSS_SIZES; k++) {
        if (rules->rules[k].count > 0) {
            _arb_vec_clear(rules->rules[k].nodes, rules->rules[k].count);
            _arb_vec_clear(rules->rules[k].weights, rules->rules[k].count);
        }
    }
    *rules = (mis_ball_rules){0};
}

void mis_ball_rule_error(mag_t error, const mag_t mass, slong count)
{
    mag_t factor;
    mag_init(factor);
    mag_set_d_lower(factor, gain);
    mag_pow_ui_lower(factor, factor, (ulong)count);
    mag_div(error, mass, factor);
    mag_set_d(factor, error_factor);
    mag_mul(error, error, factor);
    mag_clear(factor);
}

double mis_ball_rule_size(const mag_t mass, const mag_t allowed)
{
    mag_t ratio;
    mag_init(ratio);
    mag_div(ratio, mass, allowed);
    const double bits = mag_is_finite(ratio) ? mag_get_d_log2_approx(ratio) : INFINITY;
    mag_clear(ratio);
    return ceil((bits + log2(error_factor)) / log2(gain));
}
