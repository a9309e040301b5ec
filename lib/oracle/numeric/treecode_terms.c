/* The power heuristic (Veach and Guibas 1995) gives a technique of n samples the term
 *
 *     t = (n q)^(beta - 1) N u / S,    with S = sum_k (n_k q_k)^beta.
 *
 * With beta = 1 that is u/psi, the term of R3 and N3. That of R1 and N1 is u/q. */
#include "oracle/numeric/treecode_terms.h"

#include "cubature/treecode/sum.h"

#include <math.h>

/* The power of its own density in a term. NaN if the term has no such form. */
static double own_power(const mis_design *design)
{
    if (design->kind == MIS_DESIGN_FORMULA) {
        const mis_weighting *weighting = &design->allocation->weighting;
        const bool plain = weighting->scheme->selection == MIS_SELECT_EACH &&
                           weighting->scheme->shares == NULL && design->draws == design->all.total;
        return plain && mis_weighting_is_power(weighting) ? weighting->degree - 1 : NAN;
    }
    return mis_design_is_over(design, MIS_OVER_ALL)   ? 0
           : mis_design_is_over(design, MIS_OVER_OWN) ? -1
                                                      : NAN;
}

bool mis_treecode_suits(const mis_table *table, const mis_design *design, bool bounded)
{
    const double power = own_power(design);
    return table->treecode != NULL &&
           (power == 0 || (!bounded && (power > 0 || (power < 0 && table->treecode_divides))));
}

mis_number mis_treecode_term_factor(const mis_design *design, size_t samples)
{
    const double power = design->kind == MIS_DESIGN_FORMULA ? own_power(design) : 0;
    return mis_number_from_log(power * log((double)samples));
}

/* log(S/N) at each node of the table. */
static mis_status sum_weights(const mis_ratio_table *ratios, mis_arena *arena, double *log_mean,
                              mis_error *error)
{
    const mis_design *design = ratios->design;
    const double beta = design->allocation->weighting.degree;
    double *log_factors = MIS_NEW(arena, double, design->all.count);
    if (log_factors == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const mis_pool *kept = &design->allocation->kept;
    for (size_t m = 0; m < kept->count; m++) {
        log_factors[design->allocation->group_of[kept->groups[m]]] +=
            pow((double)kept->copies[m], beta);
    }
    for (size_t group = 0; group < design->all.count; group++) {
        log_factors[group] = log(log_factors[group] / (double)design->all.total);
    }
    const mis_power_sum *sum = NULL;
    MIS_TRY(mis_power_sum_create(arena, ratios->table->treecode, beta, log_factors, &sum, error));
    if (sum == NULL) {
        return MIS_FAIL(error, MIS_LIMIT, "the weights are too steep to interpolate");
    }
    mis_power_sum_evaluate(sum, mis_table_points(ratios->table), log_mean);
    return MIS_OK;
}

/* The part of the term that all the proposals share, at each node of the table. */
static mis_status find_values(const mis_ratio_table *ratios, const double *transformed,
                              mis_arena *arena, mis_number *values, mis_error *error)
{
    const mis_table *table = ratios->table;
    const double power = own_power(ratios->design);
    double *log_divisor = MIS_NEW(arena, double, table->node_count);
    if (log_divisor == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    const bool weighted = ratios->design->kind == MIS_DESIGN_FORMULA && power != 0;
    MIS_TRY(weighted ? sum_weights(ratios, arena, log_divisor, error) : MIS_OK);
    for (size_t n = 0; n < ratios->node_count; n++) {
        const size_t node = ratios->nodes[n];
        const mis_number size = mis_number_from_log(
            power == 0 ? ratios->log_f[n]
                       : table->log_u[node] - ratios->log_unit - log_divisor[node]);
        values[node] = transformed != NULL   ? mis_number_from_double(transformed[n])
                       : ratios->sign[n] < 0 ? mis_number_negate(size)
                                             : size;
    }
    return MIS_OK;
}

static void add_errors(mis_ratio_table *ratios, const mis_term_moments *moments)
{
    const mis_design *design = ratios->design;
    for (size_t group = 0; group < design->all.count; group++) {
        const size_t copies = design->all.copies[group];
        const mis_number factor =
            mis_treecode_term_factor(design, own_power(design) > 0 ? copies : 1); /* at most */
        mis_number *const totals[] = {&ratios->variance_error, &ratios->fourth_error};
        for (uint32_t k = 0, r = 2; k < MIS_COUNT(totals); k++, r += 2) {
            const mis_number own =
                mis_number_multiply(moments[group].error[r], mis_number_power(factor, r));
            *totals[k] = mis_number_add(*totals[k], mis_number_scale(own, (double)copies));
        }
    }
}

mis_status mis_treecode_terms(mis_ratio_table *ratios, const double *transformed, uint32_t order,
                              mis_term_moments *moments, mis_error *error)
{
    const mis_table *table = ratios->table;
    mis_arena arena = {0};
    mis_number *values = MIS_NEW(&arena, mis_number, table->node_count);
    mis_status status = values != NULL ? find_values(ratios, transformed, &arena, values, error)
                                       : MIS_FAIL_MEMORY(error);
    if (status == MIS_OK) {
        const mis_term_table term = {*mis_table_points(table),
                                     table->log_weight,
                                     table->log_psi,
                                     values,
                                     own_power(ratios->design),
                                     order};
        status = mis_treecode_moments(table->treecode, &term, moments, error);
    }
    if (status == MIS_OK) {
        add_errors(ratios, moments);
    }
    mis_arena_clear(&arena);
    return status;
}
