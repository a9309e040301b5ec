/* A product Gauss rule on a patch, and an estimate of its error along each layer.
 *
 * Summed over the other layers, the integrand is a function of one variable, whose Legendre
 * coefficients the rule's own nodes give up to degree n - 1. The rule errs by about the coefficient
 * of degree 2n, which their rate of decay foretells (Berntsen and Espelid 1991). */
#ifndef MIS_CUBATURE_BOXES_RULE_H
#define MIS_CUBATURE_BOXES_RULE_H

#include "cubature/boxes/sampler.h"

/* Of one integrand. All but the first are shares of the mass. */
typedef struct {
    double log_mass; /* the integral of its size */
    double value;
    double rounding;
    float tail[MIS_BOX_AXES];  /* the size of the last two coefficients */
    float decay[MIS_BOX_AXES]; /* the factor by which they fall in two degrees */
} mis_patch_sum;

typedef struct {
    mis_patch_sampler sampler;
    size_t order; /* of the rule that estimates errors, on every layer */
    double legendre[MIS_RULE_ORDERS][MIS_RULE_ORDERS]; /* by degree, at that rule's nodes */
    double *terms;                                     /* by integrand, for each node */
    int8_t *signs;
    double *batch;
    int8_t *batch_signs;
} mis_patch_rule;

size_t mis_patch_rule_order(size_t dimension);

mis_status mis_patch_rule_open(mis_arena *arena, const mis_compiled_set *compiled,
                               const mis_rules *rules, mis_patch_rule *rule, mis_error *error);

/* A sum for each integrand. With null orders it takes the rule's own, and estimates the errors. */
mis_status mis_patch_rule_apply(mis_patch_rule *rule, const mis_chart *chart,
                                const mis_patch *patch, const uint8_t *orders, mis_patch_sum *sums,
                                mis_error *error);

/* The error of a rule of any order along one layer, as a share of the mass. */
double mis_patch_error(const mis_patch_sum *sum, size_t dimension, size_t layer, size_t order);

#endif
