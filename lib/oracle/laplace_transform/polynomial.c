#include "oracle/laplace_transform/polynomial.h"

#include "oracle/laplace_transform/expansion.h"

#include <float.h>
#include <math.h>

static const double FINE_STEP = 0.27;
static const double COARSE_STEP = 0.6;

/* The most by which centring can raise a fourth moment: E (t - E t)^4 <= 2.2 E t^4. */
static const double CENTRING = 2.2;

/* About half of the nodes matter, with 50 values of t each. The squared means then need some 30
 * columns, of 24 rows against 24. */
double mis_polynomial_work(const mis_design *design, size_t node_count)
{
    mis_arena arena = {0};
    const mis_expansion expansion = mis_expand(design, &arena);
    const double work = 50 * mis_inverse_work(&design->all, &expansion.second_moments) +
                        30 * 24 * 24 * mis_gram_work(&design->all, &expansion.squared_means);
    mis_arena_clear(&arena);
    return (double)node_count / 2 * work;
}

/* The relative error of a sum of positive parts. */
static double relative_error(const mis_ratio_table *ratios, mis_number sum)
{
    const double log_size = sum.sign != 0 ? fabs(sum.log_abs) : 0;
    return mis_laplace_error(FINE_STEP) + 4 * ratios->noise +
           DBL_EPSILON * (2 * (double)ratios->design->all.total + 4 * log_size);
}

/* Divided by the mass that the nodes hold, as the walk's means are. */
static double squared_integral(const mis_ratio_table *ratios)
{
    double integral = 0;
    double mass = 0;
    for (size_t n = 0; n < ratios->node_count; n++) {
        integral += ratios->sign[n] * exp(ratios->log_mass[n] + ratios->log_f[n]);
        mass += exp(ratios->log_mass[n]);
    }
    return integral * integral / mass;
}

/* They are sought only as well as the difference from `rest` needs them, which takes a second try
 * if the two nearly cancel. In the ratio table's unit, a subset's squared means sum to 1 at most.
 */
static mis_status find_squared_means(const mis_ratio_table *ratios, const mis_subset_sums *sums,
                                     double rest, double goal, mis_budget *budget,
                                     mis_squared_means *means, mis_error *error)
{
    const double ceiling = fmin(rest, mis_subset_sums_weight(sums));
    double tolerance = goal * rest / 8;
    *means = (mis_squared_means){0};
    for (size_t attempt = 0; attempt < 2 && ceiling > 0 && budget->left >= 0; attempt++) {
        MIS_TRY(mis_gram_squared_means(ratios, sums, tolerance, ceiling, budget, means, error));
        const double needed = fmax(goal * (rest - means->value) / 8, 1e-14 * rest);
        if (tolerance <= 50 * needed) {
            break;
        }
        tolerance = needed;
    }
    return MIS_OK;
}

static mis_status find_variance(const mis_functional *functional, mis_ratio_table *ratios,
                                mis_budget *budget, mis_estimate *estimate, mis_error *error)
{
    const mis_expansion expansion = mis_expand(functional->design, &ratios->arena);
    if (ratios->arena.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    mis_number second;
    double uncovered = 0;
    MIS_TRY(mis_inverse_moment(ratios, &expansion.second_moments, 1, FINE_STEP, budget, &second,
                               error));
    if (expansion.second_moments.replace) {
        MIS_TRY(mis_uncovered_variance(ratios, budget, &uncovered, error));
    }
    const mis_number rest =
        mis_number_add(second, mis_number_from_double(uncovered - expansion.squared_integral *
                                                                      squared_integral(ratios)));
    mis_squared_means means;
    MIS_TRY(find_squared_means(ratios, &expansion.squared_means,
                               fmin(mis_number_to_double(rest), 1e30), functional->goal, budget,
                               &means, error));

    const mis_number value = mis_number_subtract(rest, mis_number_from_double(means.value));
    mis_number shared_error =
        mis_number_scale(second, 2 * relative_error(ratios, second) + ratios->unseen);
    shared_error = mis_number_add(shared_error, mis_number_from_double(means.error));
    shared_error =
        mis_number_add(shared_error, mis_number_scale(mis_number_abs(value), 2 * ratios->floor));
    const mis_number unit = mis_number_from_log(2 * ratios->log_unit);
    estimate->value = mis_number_multiply(value, unit);
    estimate->scale = mis_number_abs(estimate->value);
    estimate->shared_error = mis_number_multiply(shared_error, unit);
    return MIS_OK;
}

/* R2's terms are independent given the indices, and their means sum to N I. So the centred sum has
 * E^4 <= sum m4 + 3 (sum var)^2 <= (2.2 + 3 N) sum E t^4, and sum E t^4 = N^4 E[integral u^4/S^3].
 *
 * N2's centred terms are martingale differences, so by Rio's inequality E^4 <= 9 (sum sqrt m4_s)^2,
 * and by Cauchy-Schwarz that is at most 9 (1 + log N) sum s m4_s. Here t^4 brings s^3/S^3. */
static mis_status find_fourth_bound(const mis_functional *functional, mis_ratio_table *ratios,
                                    mis_budget *budget, mis_estimate *estimate, mis_error *error)
{
    const size_t count = functional->design->all.total;
    const double total = (double)count;
    double *weights = MIS_NEW(&ratios->arena, double, count + 1);
    if (weights == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    for (size_t size = 1; size <= count; size++) {
        weights[size] = pow((double)size / total, 4);
    }
    const mis_subset_sums sums = {mis_design_is_over(functional->design, MIS_OVER_DRAWN), count,
                                  weights};
    mis_number sum;
    MIS_TRY(mis_inverse_moment(ratios, &sums, 3, COARSE_STEP, budget, &sum, error));
    const double factor = sums.replace ? CENTRING + 3 * total : 9 * (1 + log(total)) * CENTRING;
    estimate->value = mis_number_scale(
        mis_number_multiply(sum, mis_number_from_log(4 * ratios->log_unit)), factor);
    estimate->scale = estimate->value;
    estimate->shared_error = mis_number_scale(estimate->value, 1e-3 + 4 * ratios->floor);
    return MIS_OK;
}

typedef mis_status finder(const mis_functional *functional, mis_ratio_table *ratios,
                          mis_budget *budget, mis_estimate *estimate, mis_error *error);

static mis_status read_with(finder *find, double usual_work, const mis_functional *functional,
                            const mis_table *table, mis_estimates *estimates, mis_error *error)
{
    if (usual_work > functional->most_work) {
        estimates->refusal = mis_refusal(functional->arena, "even the polynomial form", usual_work,
                                         functional->most_work);
        return MIS_OK;
    }
    const mis_ratio_table_options options = {0};
    mis_budget budget = {functional->most_work, functional->tolerable / functional->goal / 10};
    mis_ratio_table ratios;
    mis_status status = mis_ratio_table_create(table, functional->design, &options, &ratios, error);
    if (status == MIS_OK && ratios.log_r != NULL) {
        status = find(functional, &ratios, &budget, &estimates->items[0], error);
    }
    if (ratios.log_r == NULL || budget.left < 0) {
        estimates->refusal = "out of reach: the polynomial form needs too much work or memory here";
    }
    estimates->cause = "the polynomial form loses too many digits to cancellation";
    mis_ratio_table_clear(&ratios);
    return status;
}

mis_status mis_polynomial_read_variance(const mis_functional *functional, const mis_table *table,
                                        mis_estimates *estimates, mis_error *error)
{
    const double work = mis_polynomial_work(functional->design, table->node_count);
    return read_with(find_variance, work, functional, table, estimates, error);
}

mis_status mis_polynomial_read_fourth_bound(const mis_functional *functional,
                                            const mis_table *table, mis_estimates *estimates,
                                            mis_error *error)
{
    const mis_pool *all = &functional->design->all;
    const mis_subset_sums sums = {mis_design_is_over(functional->design, MIS_OVER_DRAWN),
                                  all->total, NULL};
    const double work = 12 * (double)table->node_count * mis_inverse_work(all, &sums);
    return read_with(find_fourth_bound, work, functional, table, estimates, error);
}
