/* How good a table is: its rounding, and the errors that finer tables share. */
#include "oracle/survey/state.h"

#include "base/vector.h"

#include <float.h>
#include <math.h>

/* A smooth integrand has no more panels than this whose errors are near the tolerance. */
static const double FEW_PANELS = 4;

/* The error bound of a formula that loses no digits is within this many times the usual noise. */
static const double MAGNIFIED = 8;

/* Two levels may agree by chance to below the tolerance, so this share of it is always counted. An
 * iterated mesh adapts its inner lines afresh for each level, and keeps more of their errors. */
static const double UNSEEN = 0.1;
static const double UNSEEN_ITERATED = 0.5;

/* A logarithm of size L is off by about L units of rounding, and so is its exponential, relatively.
 * This is the mean of that size under |u|^power / m^(power - 1). Where g - I is far smaller than I,
 * the rounding of g counts for more. */
static double noise_under(const mis_integrand_set *set, const mis_table *table, double power,
                          const double *log_m, double *terms)
{
    for (size_t n = 0; n < table->node_count; n++) {
        const double term = table->log_weight[n] + power * table->log_u[n] - (power - 1) * log_m[n];
        terms[n] = term < INFINITY ? term : -INFINITY;
    }
    const double top = mis_vector_largest(table->node_count, terms);
    if (top == -INFINITY) {
        return 4 * DBL_EPSILON;
    }
    mis_vector_signed_exp(table->node_count, terms, NULL, top, terms);
    const double log_centre = mis_number_log(set->centre);
    double mass = 0;
    double size = 0;
    for (size_t n = 0; n < table->node_count; n++) {
        if (terms[n] > 1e-20) {
            const double lost = set->centre.sign == 0
                                    ? 0
                                    : fmin(exp(log_centre + log_m[n] - table->log_u[n]), 1e16) *
                                          (1 + fabs(log_centre));
            mass += terms[n];
            size += terms[n] * (fabs(table->log_u[n]) + fabs(log_m[n]) + lost);
        }
    }
    return 2 * DBL_EPSILON * (2 + fabs(set->log_z) + size / mass);
}

static bool is_stepped(const mis_density *function)
{
    mis_arena arena = {0};
    mis_steps steps;
    const bool stepped = function == NULL || mis_density_steps(function, &arena, &steps);
    mis_arena_clear(&arena);
    return stepped;
}

/* Every rule is exact on the cells of step functions, whatever its tolerance. */
static bool is_integrated_exactly(const mis_integrand_set *set)
{
    bool exact = set->dimension == 1 && is_stepped(set->target) && is_stepped(set->g);
    for (size_t k = 0; exact && k < set->groups.count; k++) {
        exact = is_stepped(set->groups.densities[k]);
    }
    return exact;
}

/* Under an oscillating tail, scores of panels each just meet the tolerance, and finer levels do
 * little better there. So what their errors add up to, beyond a few panels' worth, is shared. */
static double crowd_error(const mis_plan *plan, const mis_integral *integral)
{
    const double settled = exp(integral->log_error - integral->log_mass) -
                           exp(integral->log_stuck - integral->log_mass);
    return fmax(settled - FEW_PANELS * plan->tolerance, 0);
}

/* A formula's rounding is noise like that of any logarithm, unless the formula magnifies it. It is
 * then as likely the same at every node, as that of a constant is. */
static void add_rounding(const mis_plan *plan, mis_table *table)
{
    double all = 0;
    double by_psi = 0;
    for (size_t c = 0; c < plan->integrand_count; c++) {
        const double rounding = plan->results[c].rounding;
        all = fmax(all, rounding);
        by_psi = plan->integrands[c].kind != MIS_INTEGRAND_RATIOS ? fmax(by_psi, rounding) : by_psi;
    }
    table->floor += all > MAGNIFIED * table->noise ? all : 0;
    table->psi_floor += by_psi > MAGNIFIED * table->psi_noise ? by_psi : 0;
    table->psi_noise = fmax(table->psi_noise, fmin(by_psi, MAGNIFIED * table->psi_noise));
    table->noise = fmax(fmax(table->noise, table->psi_noise), fmin(all, MAGNIFIED * table->noise));
    table->floor = fmax(table->floor, table->psi_floor);
}

/* A sampled I is the centre of g for the self-normalised estimator. Its error counts beside the
 * mean of |g - I|. */
static double centre_error(const mis_survey *survey, const mis_plan *plan)
{
    const bool counts = plan->sobol != NULL && survey->estimator == MIS_ESTIMATOR_SELF &&
                        plan->integrand_count > 1 && plan->integrands[1].kind == MIS_INTEGRAND_U;
    return counts ? exp(mis_number_log(survey->integral.error) - plan->results[1].integral.log_mass)
                  : 0;
}

void mis_table_appraise(const mis_survey *survey, const mis_plan *plan, double *row, double *terms,
                        mis_table *table)
{
    const mis_integrand_set *set = &survey->set;
    table->psi_noise = noise_under(set, table, 1, table->log_psi, terms);
    for (size_t c = 0; c < plan->integrand_count; c++) {
        const mis_monitored_integrand *integrand = &plan->integrands[c];
        const mis_integral integral = plan->results[c].integral;
        double floor = fmax(exp(integral.log_stuck - integral.log_mass), 0);
        floor += set->dimension == 1 ? crowd_error(plan, &integral) : 0;
        if (integrand->kind == MIS_INTEGRAND_PSI || integrand->kind == MIS_INTEGRAND_DENSITY) {
            const double excess = fabs(expm1(mis_number_log(integral.value)));
            floor += survey->is_part ? 0 : fmax(excess - exp(integral.log_error), 0);
        } else if (integrand->kind == MIS_INTEGRAND_PSI_RATIO) {
            const double noise = noise_under(set, table, integrand->power, table->log_psi, terms);
            table->psi_noise = fmax(table->psi_noise, noise);
        }
        table->left_out = fmax(table->left_out, plan->results[c].left_out);
        if (integrand->kind != MIS_INTEGRAND_RATIOS) {
            table->psi_left_out = fmax(table->psi_left_out, plan->results[c].left_out);
            table->psi_floor = fmax(table->psi_floor, floor);
        }
        table->floor = fmax(table->floor, floor);
        table->treecode_divides |= integrand->sum != NULL && integrand->power == plan->power;
        for (size_t m = 0; m < integrand->mixture_count; m += 1 + integrand->mixture_count / 16) {
            if (integrand->mixtures[m].count == 1) {
                const double *log_q = mis_table_row(table, integrand->mixtures[m].groups[0], row);
                table->noise =
                    fmax(table->noise, noise_under(set, table, integrand->power, log_q, terms));
            }
        }
    }
    table->psi_noise += set->treecode != NULL ? MIS_TREECODE_TOLERANCE : 0;
    table->noise = fmax(table->noise, table->psi_noise);
    add_rounding(plan, table);
    const double share = plan->iterated != NULL && set->dimension > 1 ? UNSEEN_ITERATED : UNSEEN;
    const double unseen =
        plan->lattice != NULL || is_integrated_exactly(set) ? 0 : share * plan->tolerance;
    const double shared = survey->constant_error + unseen + centre_error(survey, plan);
    table->floor += shared;
    table->psi_floor += shared;
}
