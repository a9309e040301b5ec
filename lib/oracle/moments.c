/* The moments of an estimate, and of a bounded transform of its terms, and the kurtosis. */
#include "base/basis.h"
#include "oracle/laplace_transform/polynomial.h"
#include "oracle/numeric/sums.h"
#include "oracle/state.h"

/* Operations on one table. These moments come unasked, so they get less than a variance does,
 * unless the work is only linear in N. */
static const double MOST_WORK = 1.5e9;
static const double MOST_LINEAR_WORK = 2e10;

/* So little that four times as much will not be felt. */
static const double SLIGHT_WORK = 3e5;

/* A node with less mass than this cannot matter to a bounded function. */
static const double NEGLIGIBLE_MASS = 1e-13;

static mis_moment_functional make_functional(mis_oracle *oracle, const mis_design *design,
                                             const mis_number *coefficients)
{
    const bool linear = mis_walk_measure(design, false).members <= 3 * (double)design->all.total;
    mis_functional base = mis_functional_precise(mis_moment_functional_read, design, &oracle->arena,
                                                 linear ? MOST_LINEAR_WORK : MOST_WORK);
    base.whole = coefficients != NULL;
    base.count = MIS_MOST_ESTIMATES;
    return (mis_moment_functional){
        base, {.coefficients = coefficients}, {.order = 4}, oracle->problem->blocks};
}

mis_status mis_oracle_spare_levels(mis_oracle *oracle, const mis_design *design, uint32_t *levels,
                                   mis_error *error)
{
    const mis_table *table = NULL;
    const char *reason = NULL;
    MIS_TRY(mis_design_table(oracle->survey, design, (mis_table_request){2, 1, false}, &table,
                             &reason, error));
    const mis_walk_size walk = mis_walk_measure(design, false);
    const bool slight = table != NULL && oracle->problem->dimension == 1 &&
                        mis_ratio_table_work(design, &walk, table->node_count) <= SLIGHT_WORK;
    *levels = slight ? 2 : 0;
    return MIS_OK;
}

static mis_status bounded_moments(mis_oracle *oracle, mis_moment_functional functional,
                                  const mis_transform *transform, mis_moments *moments,
                                  mis_error *error)
{
    if (transform->scale.sign <= 0 || !isfinite(transform->scale.log_abs)) {
        return MIS_FAIL(error, MIS_INVALID, "a bounded transform needs a positive, finite scale");
    }
    MIS_TRY(mis_oracle_spare_levels(oracle, functional.base.design, &functional.base.first_level,
                                    error));
    functional.base.goal = 5e-4;
    functional.base.tolerable = 3e-2;
    functional.base.rough = true;
    functional.options.negligible = NEGLIGIBLE_MASS;
    functional.sum.transform = *transform;
    mis_value values[MIS_MOST_ESTIMATES];
    MIS_TRY(mis_refine(oracle->survey, &functional.base, values, error));
    *moments =
        (mis_moments){values[MIS_READ_MEAN], values[MIS_READ_VARIANCE], values[MIS_READ_FOURTH]};
    return mis_oracle_qualify(oracle, (mis_finding){.truth = MIS_YES}, &moments->mean, error);
}

static void offer_bound(mis_value bound, double factor, mis_value *fourth)
{
    if (bound.status == MIS_FINITE) {
        const mis_number half =
            mis_number_scale(mis_number_add(bound.number, bound.error), factor / 2);
        *fourth = (mis_value){MIS_FINITE, half, half, NULL, "only an upper bound is in reach"};
    }
}

/* Given the deal, the P subsets are independent and have fixed means, so the fourth moment is at
 * most 3 P times the sum of theirs. Dealing each separately gives no less than that sum. */
static mis_status bound_dealt(mis_oracle *oracle, mis_moment_functional functional,
                              mis_value *fourth, mis_error *error)
{
    functional.sum.separately = true;
    mis_value values[MIS_MOST_ESTIMATES];
    MIS_TRY(mis_refine(oracle->survey, &functional.base, values, error));
    offer_bound(values[MIS_READ_FOURTH], 3 * (double)functional.base.design->part_count, fourth);
    return MIS_OK;
}

/* Over k blocks the fourth moment is at most (3 - 2/k)/k^2 times one block's. */
static mis_status bound_fourth(mis_oracle *oracle, mis_moment_functional walked, mis_value *fourth,
                               mis_error *error)
{
    const mis_design *design = walked.base.design;
    mis_finding covered;
    MIS_TRY(mis_oracle_unbiased(oracle, design, &covered, error));
    const bool unbiased = covered.truth == MIS_YES;
    if (unbiased && design->kind == MIS_DESIGN_DEALT) {
        return bound_dealt(oracle, walked, fourth, error);
    }
    if (!unbiased || !(mis_design_is_over(design, MIS_OVER_DRAWN) ||
                       mis_design_is_over(design, MIS_OVER_UNUSED))) {
        return MIS_OK;
    }
    const mis_functional functional = {mis_polynomial_read_fourth_bound,
                                       design,
                                       &oracle->arena,
                                       MOST_WORK,
                                       .count = 1,
                                       .power = 4,
                                       .goal = 1e-2,
                                       .tolerable = 1e-1};
    const double blocks = (double)oracle->problem->blocks;
    mis_value bound;
    MIS_TRY(mis_refine(oracle->survey, &functional, &bound, error));
    offer_bound(bound, (3 - 2 / blocks) / (blocks * blocks), fourth);
    return MIS_OK;
}

static mis_status fourth_moment(mis_oracle *oracle, mis_moment_functional functional,
                                mis_moments *moments, mis_error *error)
{
    mis_finding finite;
    MIS_TRY(
        mis_oracle_require(oracle, functional.base.design, MIS_FOURTH_CONVERGES, &finite, error));
    if (finite.truth != MIS_YES) {
        moments->fourth = mis_oracle_unbounded(oracle, finite);
        return MIS_OK;
    }
    functional.base.power = 4;
    functional.base.goal = oracle->problem->dimension == 1 ? 1e-7 : 1e-4;
    functional.base.tolerable = 1e-3;
    mis_value values[MIS_MOST_ESTIMATES];
    MIS_TRY(mis_refine(oracle->survey, &functional.base, values, error));
    moments->fourth = values[MIS_READ_FOURTH];
    if (functional.base.design->controlled && moments->variance.status == MIS_UNDECIDED) {
        /* The least variance may be unknown, but not that with the coefficients in use. */
        moments->variance = values[MIS_READ_VARIANCE];
    }
    if (moments->fourth.status == MIS_UNDECIDED) {
        MIS_TRY(bound_fourth(oracle, functional, &moments->fourth, error));
    }
    return mis_oracle_qualify(oracle, finite, &moments->fourth, error);
}

static mis_status plain_moments(mis_oracle *oracle, mis_scheme scheme,
                                mis_moment_functional functional, mis_moments *moments,
                                mis_error *error)
{
    mis_exact exact;
    MIS_TRY(mis_oracle_solve(oracle, scheme, &exact, error));
    moments->variance = exact.variance;
    moments->mean = (mis_value){.status = MIS_FINITE}; /* of the centred u, if self-normalised */
    if (oracle->estimator != MIS_ESTIMATOR_SELF) {
        mis_value integral;
        MIS_TRY(mis_oracle_integral(oracle, &integral, error));
        moments->mean = (mis_value){.status = exact.bias.status,
                                    .number = mis_number_add(integral.number, exact.bias.number),
                                    .error = mis_number_add(integral.error, exact.bias.error),
                                    .reason = exact.bias.reason};
    }
    if (exact.variance.status == MIS_INFINITE) {
        moments->fourth = exact.variance;
        return MIS_OK;
    }
    return fourth_moment(oracle, functional, moments, error);
}

mis_status mis_oracle_moments(mis_oracle *oracle, mis_scheme scheme, const mis_transform *transform,
                              mis_moments *moments, mis_error *error)
{
    mis_scheme_record *record = NULL;
    const mis_number *coefficients = NULL;
    const char *obstacle = NULL;
    MIS_TRY(mis_oracle_record(oracle, scheme, &record, error));
    const mis_design *design = &record->design;
    MIS_TRY(mis_oracle_controls(oracle, design, &coefficients, &obstacle, error));
    if (obstacle != NULL) {
        moments->mean = moments->variance = moments->fourth = mis_undecided(obstacle);
        return MIS_OK;
    }
    const mis_moment_functional functional = make_functional(oracle, design, coefficients);
    if (transform->bounded) {
        return bounded_moments(oracle, functional, transform, moments, error);
    }
    const mis_moments **kept = &record->plain_moments;
    if (*kept == NULL) {
        mis_moments *found = MIS_NEW(&oracle->arena, mis_moments, 1);
        if (found == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
        MIS_TRY(plain_moments(oracle, scheme, functional, found, error));
        *kept = found;
    }
    *moments = **kept;
    return MIS_OK;
}

static mis_status find_kurtosis(mis_oracle *oracle, mis_scheme scheme, mis_value *value,
                                mis_error *error)
{
    const mis_design *design = NULL;
    MIS_TRY(mis_oracle_design(oracle, scheme, &design, error));
    if (oracle->estimator == MIS_ESTIMATOR_SELF) {
        *value = mis_undecided("only the variance of the self-normalised estimator is known");
        return MIS_OK;
    }
    const mis_transform plain = {0};
    mis_moments moments;
    MIS_TRY(mis_oracle_moments(oracle, scheme, &plain, &moments, error));
    const mis_value variance = moments.variance;
    const mis_value fourth = moments.fourth;
    if (variance.status != MIS_FINITE) {
        *value = mis_undecided(variance.status == MIS_INFINITE
                                   ? mis_arena_format(&oracle->arena, "the variance %s",
                                                      mis_value_infinity_phrase(&variance))
                                   : variance.reason);
    } else if (fourth.status != MIS_FINITE) {
        *value = fourth;
    } else {
        const double relative = mis_number_ratio(fourth.error, fourth.number) +
                                2 * mis_number_ratio(variance.error, variance.number);
        const mis_number kurtosis =
            mis_number_divide(fourth.number, mis_number_power(variance.number, 2));
        *value =
            (mis_value){MIS_FINITE, kurtosis, mis_number_scale(kurtosis, relative), NULL, NULL};
        if (!(relative <= 1e-2)) {
            *value =
                mis_undecided(fourth.reason != NULL ? fourth.reason
                                                    : "the estimate is constant, but for rounding");
        }
    }
    mis_value_inherit(&oracle->arena, &variance, value);
    mis_value_inherit(&oracle->arena, &fourth, value);
    return MIS_OK;
}

mis_status mis_oracle_kurtosis(mis_oracle *oracle, mis_scheme scheme, mis_value *value,
                               mis_error *error)
{
    MIS_REQUIRE(error, oracle != NULL && value != NULL);
    const mis_call call = mis_call_begin();
    return mis_oracle_answer(oracle, call, find_kurtosis(oracle, scheme, value, error), error);
}
