/* From the law of a block's sum to the moments of an estimate, with their rounding errors. */
#include "oracle/numeric/sums.h"
#include "oracle/numeric/treecode_terms.h"

#include <float.h>
#include <math.h>

/* Laws held at once, at 96 bytes each. */
static const double MOST_LAWS = 4e6;

/* If a tree code loses more of the variance than this, the sums are taken in full where they can
 * be. */
static const double WORST_CANCELLATION = 1e-7;

/* How far rounding may move the terms of a block: the root of the sum of their squared errors.
 * Where tanh is not flat, a term is of the size of the centre and the scale, and an error in Z
 * moves it too. */
static mis_number term_errors(const mis_moment_functional *functional,
                              const mis_ratio_table *ratios, const mis_sum_law *block)
{
    const mis_transform *transform = &functional->sum.transform;
    const mis_number root_count =
        mis_number_from_double(sqrt((double)functional->base.design->draws));
    mis_number size = mis_number_scale(root_count, ratios->cancelled);
    if (!transform->bounded) {
        size = mis_number_add(size, mis_number_power(block->squares, 0.5));
        return mis_number_scale(size, 2 * ratios->noise);
    }
    size = mis_number_multiply(size, mis_number_from_log(ratios->log_unit));
    size = mis_number_add(size, mis_number_multiply(root_count, mis_number_abs(transform->centre)));
    size = mis_number_add(mis_number_divide(size, transform->scale), root_count);
    return mis_number_scale(size, 2 * ratios->noise + ratios->table->psi_floor);
}

/* If a sum moves by at most e, the r-th root of its r-th central moment moves by no more. */
static mis_number moment_error(mis_number moment, mis_number e, double r)
{
    const mis_number root = mis_number_add(mis_number_power(moment, 1 / r), e);
    return mis_number_scale(mis_number_multiply(e, mis_number_power(root, r - 1)), r);
}

/* Logarithms lose digits with their size, and each step of a long walk loses a little more. */
static double walk_noise(const mis_ratio_table *ratios, mis_number moment, double steps)
{
    const double log_size = moment.sign != 0 ? fabs(moment.log_abs) : 0;
    const double count = (double)ratios->design->all.total;
    return ratios->noise + DBL_EPSILON * ((4 + log_size) * sqrt(steps) + count * log(count));
}

static mis_estimate rescale(mis_estimate estimate, mis_number unit, double r)
{
    const mis_number factor = mis_number_power(unit, r);
    return (mis_estimate){mis_number_multiply(estimate.value, factor),
                          mis_number_multiply(estimate.scale, factor),
                          mis_number_multiply(estimate.rounding, factor),
                          mis_number_multiply(estimate.shared_error, factor)};
}

/* What a moment of the sum of `count` values of f may be off by. */
typedef struct {
    double count;
    mis_number moved; /* the root of the sum of the values' squared errors */
    double steps;
} allowance;

/* The errors of terms add in squares in the spread, and at worst in line in the mean. */
static mis_number rounding_of(mis_number moment, double r, allowance allowed)
{
    const mis_number drift = mis_number_scale(allowed.moved, sqrt(allowed.count));
    return mis_number_add(moment_error(moment, allowed.moved, r), mis_number_power(drift, r));
}

static mis_estimate read_plain(const mis_ratio_table *ratios, mis_number moment, double r,
                               allowance allowed)
{
    const mis_number size = mis_number_abs(moment);
    const double relative = walk_noise(ratios, size, allowed.steps) + r * ratios->floor;
    const mis_estimate estimate = {.value = moment,
                                   .scale = r == 1 ? mis_number_from_double(allowed.count) : size,
                                   .rounding = rounding_of(size, r, allowed),
                                   .shared_error = mis_number_scale(size, relative)};
    return rescale(estimate, mis_number_from_log(ratios->log_unit - log(allowed.count)), r);
}

/* Mass that the ratio table leaves out moves a value by 2 at most. */
static mis_estimate read_bounded(const mis_ratio_table *ratios, mis_number moment, double r,
                                 mis_number variance, allowance allowed)
{
    const mis_number size = mis_number_abs(moment);
    const double lost = ratios->left_out * pow(2, r) * pow(allowed.count, ceil(r / 2));
    const mis_number own = mis_number_scale(size, walk_noise(ratios, size, allowed.steps));
    const mis_estimate estimate = {
        .value = moment,
        .scale = r == 1 ? mis_number_power(variance, 0.5) : size,
        .rounding = mis_number_add(rounding_of(size, r, allowed),
                                   mis_number_add(own, mis_number_from_double(lost)))};
    return rescale(estimate, mis_number_from_double(1 / allowed.count), r);
}

static void report(const mis_moment_functional *functional, const mis_ratio_table *ratios,
                   const mis_sum_law *block, double steps, mis_estimate *items)
{
    const double blocks = (double)functional->blocks;
    const allowance allowed = {
        (double)functional->base.design->draws * blocks,
        mis_number_scale(term_errors(functional, ratios, block), sqrt(blocks)), steps};
    mis_sum_law sum = {0};
    mis_sum_law_add(&sum, block, functional->blocks, functional->sum.order);
    const mis_number moments[] = {sum.variance, sum.mean, sum.fourth};
    const double orders[] = {2, 1, 4};
    for (size_t k = 0; k < MIS_COUNT(moments); k++) {
        items[k] = functional->sum.transform.bounded
                       ? read_bounded(ratios, moments[k], orders[k], sum.variance, allowed)
                       : read_plain(ratios, moments[k], orders[k], allowed);
    }
    if (!functional->sum.transform.bounded) {
        const mis_estimate unseen = {.rounding =
                                         mis_number_scale(block->squares, blocks * ratios->unseen)};
        const mis_number unit = mis_number_from_log(ratios->log_unit - log(allowed.count));
        items[0].rounding = mis_number_add(items[0].rounding, rescale(unseen, unit, 2).rounding);
    }
    /* The sum's fourth moment has its terms' own, and 3 times the square of its variance. */
    const mis_number of_variance = mis_number_scale(ratios->variance_error, blocks);
    const mis_number errors[] = {
        of_variance, mis_number_from_double(0),
        mis_number_add(
            mis_number_scale(ratios->fourth_error, blocks),
            mis_number_multiply(mis_number_scale(mis_number_abs(sum.variance), 6), of_variance))};
    const double log_unit = functional->sum.transform.bounded ? 0 : ratios->log_unit;
    for (size_t k = 0; k < MIS_COUNT(errors); k++) {
        const mis_number unit = mis_number_from_log(orders[k] * (log_unit - log(allowed.count)));
        items[k].shared_error =
            mis_number_add(items[k].shared_error, mis_number_multiply(errors[k], unit));
    }
}

static mis_status refuse(const mis_functional *base, double work, mis_estimates *estimates)
{
    estimates->refusal =
        mis_refusal(base->arena, "going through the index patterns", work, base->most_work);
    return MIS_OK;
}

mis_status mis_moment_functional_read(const mis_functional *base, const mis_table *table,
                                      mis_estimates *estimates, mis_error *error)
{
    const mis_moment_functional *functional = (const mis_moment_functional *)base;
    const mis_walk_size size = mis_walk_measure(base->design, functional->sum.separately);
    const double work = mis_ratio_table_work(base->design, &size, table->node_count);
    mis_sum_options options = functional->sum;
    options.by_treecode = mis_treecode_suits(table, base->design, options.transform.bounded);
    if (!(work <= base->most_work) && !options.by_treecode) {
        return refuse(base, work, estimates);
    }
    if (size.laws > MOST_LAWS) {
        estimates->refusal = "out of reach: the subsets of the proposals do not fit in memory";
        return MIS_OK;
    }
    mis_ratio_table ratios;
    mis_sum_law block = {0};
    mis_ratio_table_options holding = functional->options;
    holding.streamed = options.by_treecode;
    holding.power = base->power;
    mis_status status = mis_ratio_table_create(table, base->design, &holding, &ratios, error);
    if (status == MIS_OK) {
        status = mis_ratio_table_sum(&ratios, &options, &block, error);
    }
    const bool too_steep = status == MIS_LIMIT;
    const bool cancelled =
        status == MIS_OK &&
        mis_number_ratio(ratios.variance_error, mis_number_abs(block.variance)) >
            WORST_CANCELLATION &&
        mis_number_compare(ratios.variance_error,
                           mis_number_power(term_errors(functional, &ratios, &block), 2)) > 0;
    if ((too_steep || cancelled) && work <= base->most_work) {
        status = mis_ratio_table_sum(&ratios, &functional->sum, &block, error);
    }
    if (status == MIS_OK) {
        report(functional, &ratios, &block, size.steps, estimates->items);
    } else if (status == MIS_LIMIT) {
        status = refuse(base, work, estimates);
    }
    mis_ratio_table_clear(&ratios);
    return status;
}
