/* A finite variance in floating point, by the quickest method that reaches it. */
#include "oracle/laplace_transform/polynomial.h"
#include "oracle/numeric/optimal.h"
#include "oracle/numeric/sums.h"
#include "oracle/state.h"

/* Operations on one table, of about a nanosecond each. */
static const double MOST_WORK = 2e10;
static const double MOST_FORCED_WORK = 2e12;

static mis_status enumerate(mis_oracle *oracle, const mis_design *design, bool unbiased,
                            mis_value *variance, mis_error *error)
{
    const double most_work =
        oracle->method == MIS_METHOD_ENUMERATION ? MOST_FORCED_WORK : MOST_WORK;
    const mis_moment_functional functional = {
        .base =
            mis_functional_precise(mis_moment_functional_read, design, &oracle->arena, most_work),
        .sum = {.order = 2, .separately = unbiased},
        .blocks = 1};
    return mis_refine(oracle->survey, &functional.base, variance, error);
}

/* The polynomial forms subtract, so where they lose too much, enumeration has its turn. */
static mis_status use_either(mis_oracle *oracle, const mis_design *design, bool unbiased,
                             const mis_table *table, mis_value *variance, mis_error *error)
{
    const size_t node_count = table->node_count;
    const mis_walk_size size = mis_walk_measure(design, true);
    const double walk_work = mis_ratio_table_work(design, &size, node_count);
    const bool forced = oracle->method == MIS_METHOD_POLYNOMIAL;
    const bool walkable = walk_work <= MOST_WORK / 2 && !forced;
    if (walkable && walk_work <= mis_polynomial_work(design, node_count)) {
        return enumerate(oracle, design, unbiased, variance, error);
    }
    const mis_functional functional = mis_functional_precise(
        mis_polynomial_read_variance, design, &oracle->arena, walkable ? 4 * walk_work : MOST_WORK);
    MIS_TRY(mis_refine(oracle->survey, &functional, variance, error));
    const bool good = variance->status == MIS_FINITE &&
                      (table->replicates != NULL ||
                       mis_number_ratio(variance->error, variance->number) <= 30 * functional.goal);
    return walkable && !good ? enumerate(oracle, design, unbiased, variance, error) : MIS_OK;
}

/* Elvira et al. (2019), Eqs. 6.1 and 6.4: R1 = N1 = (mean_k of the integral of u^2/q_k - I^2)/N. */
static mis_status use_second_moments(mis_oracle *oracle, const mis_design *design,
                                     mis_value *variance, mis_error *error)
{
    const double count = (double)design->all.total;
    mis_value integral = {.status =
                              MIS_FINITE}; /* u is centred for the self-normalised estimator */
    if (oracle->estimator != MIS_ESTIMATOR_SELF) {
        MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    }
    const mis_number bound = mis_number_add(mis_number_abs(integral.number), integral.error);
    mis_value sum = {.status = MIS_FINITE,
                     .number = mis_number_negate(mis_number_power(integral.number, 2)),
                     .error = mis_number_scale(mis_number_multiply(bound, integral.error), 2)};
    for (size_t m = 0; m < design->all.count; m++) {
        mis_value second;
        MIS_TRY(mis_survey_second_moment(oracle->survey, design->all.groups[m], &second, error));
        if (second.status != MIS_FINITE) {
            return MIS_OK;
        }
        second = mis_value_scaled(second, (double)design->all.copies[m] / count);
        const double rounding = 1e-15 * (4 + fabs(second.number.log_abs));
        sum.number = mis_number_add(sum.number, second.number);
        sum.error =
            mis_number_add(mis_number_add(sum.error, second.error),
                           mis_number_scale(second.number, second.number.sign ? rounding : 0));
    }
    const mis_functional functional =
        mis_functional_precise(NULL, design, NULL, 0); /* for its accuracy */
    if (mis_number_ratio(sum.error, mis_number_abs(sum.number)) <= functional.tolerable &&
        sum.number.sign > 0) {
        *variance = mis_value_scaled(sum, 1 / count);
    } else if (mis_number_ratio(sum.error, mis_number_power(bound, 2)) <= functional.goal &&
               mis_number_compare(sum.number, sum.error) <= 0) {
        sum.error = mis_number_scale(sum.error, 2);
        sum.number = mis_number_from_double(0);
        *variance = mis_value_scaled(sum, 1 / count);
    }
    return MIS_OK;
}

static mis_status use_tables(mis_oracle *oracle, const mis_design *design, bool unbiased,
                             mis_value *variance, mis_error *error)
{
    if (design->controlled) {
        mis_functional functional =
            mis_functional_precise(mis_optimal_read_variance, design, &oracle->arena, INFINITY);
        functional.whole = true;
        return mis_refine(oracle->survey, &functional, variance, error);
    }
    if (oracle->method != MIS_METHOD_ENUMERATION && mis_polynomial_applies(design, unbiased)) {
        const mis_table *table = NULL;
        const char *reason = NULL;
        MIS_TRY(mis_survey_table(oracle->survey, (mis_table_request){2, 0, false}, &table, &reason,
                                 error));
        if (table != NULL) {
            return use_either(oracle, design, unbiased, table, variance, error);
        }
    }
    return enumerate(oracle, design, unbiased, variance, error);
}

mis_status mis_oracle_variance(mis_oracle *oracle, const mis_design *design, bool unbiased,
                               mis_value *variance, mis_error *error)
{
    const bool own_weights = mis_design_is_over(design, MIS_OVER_OWN) || design->all.count == 1;
    bool sampled = false;
    MIS_TRY(mis_survey_is_sampled(oracle->survey, &sampled, error));
    *variance = mis_undecided(NULL);
    if (sampled && unbiased && own_weights) { /* a closed form is far sharper */
        MIS_TRY(use_second_moments(oracle, design, variance, error));
    }
    if (variance->status == MIS_UNDECIDED) {
        MIS_TRY(use_tables(oracle, design, unbiased, variance, error));
    }
    /* On a line there is always a table, unless a guard has withdrawn I as well. */
    if (variance->status == MIS_UNDECIDED && unbiased && own_weights && !sampled &&
        oracle->problem->dimension > 1) {
        MIS_TRY(use_second_moments(oracle, design, variance, error));
    }
    return MIS_OK;
}
