#include "cubature/boxes/rule.h"

#include "base/vector.h"

#include <gsl/gsl_sf_legendre.h>
#include <string.h>

enum {
    ROUNDING_ORDER = 3 /* of the rule that averages the bounds on rounding */
};

size_t mis_patch_rule_order(size_t dimension)
{
    return dimension < 3 ? 14 : 10;
}

mis_status mis_patch_rule_open(mis_arena *arena, const mis_compiled_set *compiled,
                               const mis_rules *rules, mis_patch_rule *rule, mis_error *error)
{
    MIS_TRY(mis_patch_sampler_open(arena, compiled, rules, &rule->sampler, error));
    const size_t terms = compiled->integrand_count * rule->sampler.nodes.points.stride;
    rule->order = mis_patch_rule_order(compiled->set->dimension);
    rule->terms = MIS_NEW(arena, double, terms);
    rule->signs = MIS_NEW(arena, int8_t, terms);
    rule->batch = MIS_NEW(arena, double, compiled->integrand_count *MIS_BATCH);
    rule->batch_signs = MIS_NEW(arena, int8_t, compiled->integrand_count * MIS_BATCH);
    for (size_t degree = 0; degree < rule->order; degree++) {
        for (size_t k = 0; k < rule->order; k++) {
            rule->legendre[degree][k] =
                gsl_sf_legendre_Pl((int)degree, 2 * rules->of[rule->order].at[k] - 1);
        }
    }
    return arena->failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

/* Fills the terms with log |weight * integrand|. */
static mis_status sample(mis_patch_rule *rule, bool with_rounding, mis_error *error)
{
    mis_patch_sampler *sampler = &rule->sampler;
    const size_t total = sampler->nodes.points.count;
    for (size_t first = 0; first < total; first += MIS_BATCH) {
        const size_t count = total - first < MIS_BATCH ? total - first : MIS_BATCH;
        MIS_TRY(mis_patch_sampler_evaluate(sampler, first, count, with_rounding, error));
        mis_patch_sampler_combine(sampler, count, rule->batch, rule->batch_signs);
        for (size_t c = 0; c < sampler->compiled->integrand_count; c++) {
            mis_vector_add_multiple(count, rule->batch + c * count, 1,
                                    sampler->nodes.log_weight + first,
                                    rule->terms + c * total + first);
            memcpy(rule->signs + c * total + first, rule->batch_signs + c * count, count);
        }
    }
    return MIS_OK;
}

/* Turns an integrand's terms into shares of the largest, and gives the sum of their sizes. */
static double add_up(mis_patch_rule *rule, size_t c, mis_patch_sum *sum)
{
    const size_t count = rule->sampler.nodes.points.count;
    double *terms = rule->terms + c * count;
    const double top = mis_vector_largest(count, terms);
    mis_vector_signed_exp(count, terms, rule->signs + c * count, top, terms);
    double total = 0;
    double mass = 0;
    for (size_t n = 0; n < count; n++) {
        total += terms[n];
        mass += fabs(terms[n]);
    }
    if (!(top > -INFINITY && mass > 0)) {
        *sum = (mis_patch_sum){.log_mass = -INFINITY};
        return 0;
    }
    *sum = (mis_patch_sum){.log_mass = top + log(mass), .value = total / mass};
    return mass;
}

/* The size of the two coefficients below a degree. */
static double coefficients(const mis_patch_rule *rule, const double *marginal, size_t degree)
{
    double squares = 0;
    for (size_t k = degree - 2; k < degree; k++) {
        double sum = 0;
        for (size_t j = 0; j < rule->order; j++) {
            sum += marginal[j] * rule->legendre[k][j];
        }
        squares += sum * sum * (double)((2 * k + 1) * (2 * k + 1));
    }
    return sqrt(squares) + 1e-30;
}

static void estimate_errors(const mis_patch_rule *rule, const double *terms, double mass,
                            mis_patch_sum *sum)
{
    const size_t n = rule->order;
    const size_t dimension = rule->sampler.compiled->set->dimension;
    double marginals[MIS_BOX_AXES][MIS_RULE_ORDERS] = {{0}};
    for (size_t line = 0; line < rule->sampler.nodes.points.count / n; line++) {
        double total = 0;
        for (size_t j = 0; j < n; j++) {
            marginals[dimension - 1][j] += terms[line * n + j] / mass;
            total += terms[line * n + j];
        }
        marginals[dimension - 2][line % n] += total / mass;
        marginals[0][line / n] += dimension == 3 ? total / mass : 0;
    }
    for (size_t layer = 0; layer < dimension; layer++) {
        const double tail = coefficients(rule, marginals[layer], n);
        const double decay = mis_greatest(tail / coefficients(rule, marginals[layer], n - 2),
                                          sqrt(tail / coefficients(rule, marginals[layer], n - 4)));
        sum->tail[layer] = (float)tail;
        /* Aliasing makes a slow decay look quicker than it is. */
        sum->decay[layer] = (float)mis_least(decay * (1 + 2 * decay), 1);
    }
}

/* Each integrand is summed twice on a few nodes: as it is, and with u raised and each q lowered by
 * the bounds on their rounding. */
static mis_status estimate_rounding(mis_patch_rule *rule, const mis_chart *chart,
                                    const mis_patch *patch, mis_patch_sum *sums, mis_error *error)
{
    static const uint8_t orders[MIS_BOX_AXES] = {ROUNDING_ORDER, ROUNDING_ORDER, ROUNDING_ORDER};
    static const double GAIN = 1024; /* so that the change is not itself lost to rounding */
    mis_patch_sampler *sampler = &rule->sampler;
    MIS_TRY(mis_patch_sampler_start(sampler, chart, patch, orders, error));
    MIS_TRY(sample(rule, true, error));
    const size_t count = sampler->nodes.points.count;
    for (size_t k = MIS_OUTPUT_U; k < sampler->compiled->values->output_count; k++) {
        double *row = sampler->log_abs + k * MIS_BATCH;
        mis_vector_add_multiple(count, row, k == MIS_OUTPUT_U ? GAIN : -GAIN,
                                sampler->rounding + k * MIS_BATCH, row);
    }
    mis_patch_sampler_combine(sampler, count, rule->batch, rule->batch_signs);
    for (size_t c = 0; c < sampler->compiled->integrand_count; c++) {
        const double *terms = rule->terms + c * count;
        const double top = mis_vector_largest(count, terms);
        double mass = 0;
        double change = 0;
        for (size_t n = 0; n < count; n++) {
            const double weight = terms[n] > top - 30 ? exp(terms[n] - top) : 0;
            mass += weight;
            change += mis_times(
                weight, fabs(rule->batch[c * count + n] + sampler->nodes.log_weight[n] - terms[n]));
        }
        sums[c].rounding = mass > 0 ? mis_least(change / (GAIN * mass), 1) : 0;
    }
    return MIS_OK;
}

mis_status mis_patch_rule_apply(mis_patch_rule *rule, const mis_chart *chart,
                                const mis_patch *patch, const uint8_t *orders, mis_patch_sum *sums,
                                mis_error *error)
{
    const uint8_t own[MIS_BOX_AXES] = {(uint8_t)rule->order, (uint8_t)rule->order,
                                       (uint8_t)rule->order};
    MIS_TRY(mis_patch_sampler_start(&rule->sampler, chart, patch, orders != NULL ? orders : own,
                                    error));
    MIS_TRY(sample(rule, false, error));
    const size_t count = rule->sampler.nodes.points.count;
    for (size_t c = 0; c < rule->sampler.compiled->integrand_count; c++) {
        const double mass = add_up(rule, c, &sums[c]);
        if (orders == NULL && mass > 0) {
            estimate_errors(rule, rule->terms + c * count, mass, &sums[c]);
        }
    }
    return orders == NULL ? estimate_rounding(rule, chart, patch, sums, error) : MIS_OK;
}

/* Below the degree of the tail, the coefficients are taken to fall evenly from 4 to it. */
double mis_patch_error(const mis_patch_sum *sum, size_t dimension, size_t layer, size_t order)
{
    const double degree = (double)mis_patch_rule_order(dimension) - 1.5;
    const double wanted = 2 * (double)order;
    if (wanted < degree) {
        return 16 * pow(sum->tail[layer] / 4, wanted / degree);
    }
    return sum->tail[layer] * pow(sum->decay[layer], (wanted - degree) / 2);
}
