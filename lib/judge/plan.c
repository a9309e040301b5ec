/* Planning a trial: the only place where the judge asks the oracle. */
#include "judge/trial.h"

#include "judge/tail.h"
#include "oracle/self_normalised/self_normalised.h"

#include <float.h>
#include <math.h>

enum {
    LEVEL_ROUNDS = 4
};

/* The unit keeps the fourth power of every likely term, and the bounded scale, within a double. */
static const double largest_term = 1e60;
static const double least_scale = 1e-200;

/* A finer scale would magnify the rounding of a difference until it looked like spread. */
static const double least_cancelled_scale = 1e-6;

/* A Z that a case gives may have been rounded. */
static const double given_z_error = 1e-3;

static mis_value sum_of(const mis_value *x, const mis_value *y)
{
    if (x->status != MIS_FINITE || y->status != MIS_FINITE) {
        return x->status != MIS_FINITE ? *x : *y;
    }
    return (mis_value){.status = MIS_FINITE,
                       .number = mis_number_add(x->number, y->number),
                       .error = mis_number_add(x->error, y->error),
                       .reason = mis_value_basis(x) == MIS_BASIS_HEURISTIC ? x->reason : y->reason};
}

/* The true moments of the self-normalised estimate, if the oracle knows them. They are given that
 * some weight is positive. If none may be, the count of such replicates is tested too, with half of
 * the false-alarm rate. */
static mis_status ask_self(mis_oracle *oracle, mis_trial *trial, mis_moments *moments,
                           bool *approximate, mis_error *error)
{
    mis_self_normalised self;
    MIS_TRY(mis_oracle_self_normalised(oracle, trial->design.scheme, &self, error));
    if (self.variance.status == MIS_UNDECIDED ||
        (self.variance.status == MIS_FINITE && self.bias.status != MIS_FINITE)) {
        return MIS_OK;
    }
    *approximate = false;
    trial->empty = self.empty > 0 ? self.empty : 0;
    trial->design.alpha /= trial->empty > 0 ? 2 : 1;
    return mis_oracle_self_moments(oracle, trial->design.scheme, moments, error);
}

/* The mean and the variance are those that the oracle tells its users. The check of Z that goes
 * with the estimator of I is of the Z that it divides by, which the case may have given. */
static mis_status ask_plain(mis_oracle *oracle, const mis_problem *problem, mis_trial *trial,
                            mis_moments *moments, bool *approximate, mis_error *error)
{
    const mis_scheme scheme = trial->design.scheme;
    mis_value integral;
    mis_exact exact;
    MIS_TRY(mis_oracle_solve(oracle, scheme, &exact, error)); /* first, as it may withdraw I */
    MIS_TRY(mis_oracle_integral(oracle, &integral, error));
    if (trial->design.mean_only && trial->design.estimator == MIS_ESTIMATOR_Z && problem->z_given) {
        integral = (mis_value){.status = MIS_FINITE,
                               .number = problem->z,
                               .error = mis_number_scale(problem->z, given_z_error)};
    }
    *moments = (mis_moments){0};
    trial->proposal_evaluations = exact.proposal_evaluations;
    *approximate = trial->design.estimator == MIS_ESTIMATOR_SELF;
    if (*approximate &&
        trial->design.term_count == problem->blocks * mis_problem_draws(problem, scheme)) {
        MIS_TRY(ask_self(oracle, trial, moments, approximate, error));
        if (!*approximate) {
            return MIS_OK;
        }
    }
    if (exact.variance.status == MIS_FINITE && !trial->design.mean_only) {
        MIS_TRY(mis_oracle_moments(oracle, scheme, &(mis_transform){0}, moments, error));
    }
    const bool first_order = *approximate && exact.bias.status != MIS_FINITE;
    moments->mean = first_order ? integral : sum_of(&integral, &exact.bias);
    moments->variance = exact.variance;
    return MIS_OK;
}

/* A level for every term of so many replicates, and so for their means. */
static mis_status ask_level(mis_oracle *oracle, const mis_trial_design *design,
                            const mis_value *mean, double replicates, mis_value *level,
                            mis_error *error)
{
    *level = (mis_value){0};
    if (mean->status != MIS_FINITE || design->estimator == MIS_ESTIMATOR_SELF) {
        return MIS_OK;
    }
    const double log_probability =
        log(mis_law_share(design->alpha)) - log(replicates) - log((double)design->term_count);
    MIS_TRY(mis_oracle_level(oracle, design->scheme, mean->number, log_probability, level, error));
    level->number = mis_number_add(level->number, level->error);
    return MIS_OK;
}

static void take_level(const mis_value *level, double replicates, mis_law *law)
{
    const bool known = level->status == MIS_FINITE;
    law->level = known ? mis_number_ratio(level->number, law->frame.unit) : INFINITY;
    law->level_replicates = replicates;
}

/* A term is the exponential of a sum of logarithms, so its relative error grows with their size.
 * The estimator of I is also off by as much as the Z that it was handed. */
static mis_status ask_rounding(mis_oracle *oracle, const mis_trial *trial, double *rounding,
                               mis_error *error)
{
    mis_value z;
    MIS_TRY(mis_oracle_normaliser(oracle, &z, error));
    const bool known = z.status == MIS_FINITE && z.number.sign != 0;
    *rounding = 64 * DBL_EPSILON *
                (16 + fabs(trial->design.unit.log_abs) + (known ? fabs(z.number.log_abs) : 0));
    if (known && trial->design.estimator == MIS_ESTIMATOR_I) {
        *rounding += mis_number_ratio(z.error, z.number);
    }
    return MIS_OK;
}

/* A term of `optimal` is a difference, and may be far smaller than what was rounded. */
static mis_status ask_cancelled(mis_oracle *oracle, const mis_problem *problem, mis_scheme scheme,
                                mis_number *cancelled, mis_error *error)
{
    const mis_number *coefficients = NULL;
    const char *reason = NULL;
    *cancelled = (mis_number){0};
    const mis_scheme_descriptor *descriptor = NULL;
    MIS_TRY(mis_problem_scheme(problem, scheme, &descriptor, error));
    if (descriptor->control_variates) {
        MIS_TRY(mis_oracle_coefficients(oracle, &coefficients, &reason, error));
    }
    for (size_t k = 0; coefficients != NULL && k < problem->proposal_count; k++) {
        *cancelled = mis_number_add(*cancelled, mis_number_abs(coefficients[k]));
    }
    return MIS_OK;
}

/* The size of a usual term. Where nearly all terms are zero the transform's scale is far above it,
 * and the small variance of a rare event would then be taken for rounding. */
static mis_status ask_size(mis_oracle *oracle, mis_scheme scheme, const mis_moments *moments,
                           const mis_transform *transform, mis_number *size, mis_error *error)
{
    const bool known = moments->mean.status == MIS_FINITE && moments->variance.status == MIS_FINITE;
    const mis_number mean =
        moments->mean.status == MIS_FINITE ? mis_number_abs(moments->mean.number) : (mis_number){0};
    const mis_number deviation =
        known ? mis_number_power(moments->variance.number, 0.5) : (mis_number){0};
    *size = transform->bounded ? mis_number_add(mis_number_abs(transform->centre), transform->scale)
                               : deviation;
    if (known && transform->bounded &&
        mis_number_ratio(mis_number_max(mean, deviation), *size) < 1e-3) {
        mis_value level;
        MIS_TRY(mis_oracle_level(oracle, scheme, (mis_number){0}, log(0.01), &level, error));
        if (level.status == MIS_FINITE && mis_number_compare(level.number, *size) < 0) {
            *size = level.number;
        }
    }
    *size = mis_number_max(*size, mean);
    return MIS_OK;
}

static mis_number choose_unit(mis_number size, const mis_value *level)
{
    mis_number unit = size;
    if (level->status == MIS_FINITE) {
        unit = mis_number_max(unit, mis_number_scale(level->number, 1 / largest_term));
    }
    return unit.sign > 0 ? unit : mis_number_from_double(1);
}

static mis_status plan_bounded(mis_oracle *oracle, size_t case_terms, mis_transform transform,
                               double cancelled, mis_trial *trial, mis_error *error)
{
    const char *obstacle = trial->laws[MIS_STATISTIC_PLAIN].reason;
    mis_moments moments = {.mean.reason =
                               obstacle[0] != '\0' ? obstacle : "it has no table of this problem"};
    transform.scale = mis_number_max(
        transform.scale,
        mis_number_scale(trial->design.unit, fmax(least_scale, least_cancelled_scale * cancelled)));
    trial->design.transform = transform;
    trial->centre = mis_number_ratio(transform.centre, trial->design.unit);
    trial->scale = transform.bounded ? mis_number_ratio(transform.scale, trial->design.unit) : 1;
    if (transform.bounded) {
        MIS_TRY(mis_oracle_moments(oracle, trial->design.scheme, &transform, &moments, error));
        moments = mis_moments_regroup(&moments, case_terms, trial->design.term_count);
    }
    /* A relative error e in t moves tanh by at most e |t| sech^2 / scale <= e * size. */
    const mis_law_frame frame = {.unit = mis_number_from_double(1),
                                 .size = 1 + (fabs(trial->centre) + cancelled) / trial->scale,
                                 .rounding = trial->laws[MIS_STATISTIC_PLAIN].frame.rounding,
                                 .bounded = true,
                                 .detect = trial->design.detect};
    trial->laws[MIS_STATISTIC_BOUNDED] = mis_law_make(&moments, &frame);
    trial->statistic_count = MIS_STATISTIC_COUNT;
    return MIS_OK;
}

/* More replicates need a higher level, which may need more replicates. */
static mis_status count_needed(mis_oracle *oracle, mis_statistic statistic, mis_moment moment,
                               mis_trial *trial, mis_error *error)
{
    mis_test test = mis_trial_test(trial, statistic, moment);
    mis_law law = *test.law;
    test.law = &law;
    double *needed = &trial->needed[statistic][moment];
    for (size_t round = 0; round < LEVEL_ROUNDS && isfinite(law.level); round++) {
        const double most_replicates = law.level_replicates;
        law.level_replicates = INFINITY;
        *needed = mis_test_replicates(&test, mis_law_detect(&law));
        if (*needed <= most_replicates || !isfinite(*needed)) {
            return MIS_OK;
        }
        if (moment == MIS_MOMENT_VARIANCE) {
            break; /* its cut-off squares need no level */
        }
        mis_value level;
        MIS_TRY(ask_level(oracle, &trial->design, &law.exact_mean, 100 * *needed, &level, error));
        take_level(&level, 100 * *needed, &law);
    }
    law.level = INFINITY;
    *needed = mis_test_replicates(&test, mis_law_detect(&law));
    return MIS_OK;
}

mis_status mis_trial_plan(mis_oracle *oracle, const mis_problem *problem,
                          const mis_trial_design *design, mis_trial *trial, mis_error *error)
{
    *trial = (mis_trial){.design = *design,
                         .statistic_count = 1,
                         .moment_count = design->mean_only ? 1 : MIS_MOMENT_COUNT};
    const size_t case_terms = problem->blocks * mis_problem_draws(problem, design->scheme);
    const double most_replicates = fmax(design->most_replicates, 1);
    mis_law_frame frame = {.detect = design->detect};
    mis_moments moments;
    mis_transform transform = design->transform;
    mis_value level;
    MIS_TRY(ask_plain(oracle, problem, trial, &moments, &frame.approximate, error));
    moments = mis_moments_regroup(&moments, case_terms, design->term_count);
    if (!transform.bounded && (design->estimator != MIS_ESTIMATOR_SELF || frame.approximate)) {
        MIS_TRY(mis_oracle_transform(oracle, design->scheme, &transform, error));
    }
    MIS_TRY(ask_level(oracle, design, &moments.mean, most_replicates, &level, error));

    mis_number cancelled;
    MIS_TRY(ask_cancelled(oracle, problem, design->scheme, &cancelled, error));
    mis_number size;
    MIS_TRY(ask_size(oracle, design->scheme, &moments, &transform, &size, error));
    size = mis_number_max(size, cancelled);
    trial->design.unit = design->unit.sign > 0 ? design->unit : choose_unit(size, &level);
    frame.unit = trial->design.unit;
    frame.size = mis_number_ratio(size, trial->design.unit);
    MIS_TRY(ask_rounding(oracle, trial, &frame.rounding, error));
    trial->laws[MIS_STATISTIC_PLAIN] = mis_law_make(&moments, &frame);
    take_level(&level, most_replicates, &trial->laws[MIS_STATISTIC_PLAIN]);
    if (design->with_terms) {
        MIS_TRY(plan_bounded(oracle, case_terms, transform, mis_number_ratio(cancelled, frame.unit),
                             trial, error));
    }

    for (mis_statistic statistic = 0; statistic < trial->statistic_count; statistic++) {
        for (mis_moment moment = 0; moment < trial->moment_count; moment++) {
            MIS_TRY(count_needed(oracle, statistic, moment, trial, error));
        }
    }
    return MIS_OK;
}

mis_status mis_trial_extend(mis_oracle *oracle, double replicates, mis_trial *trial,
                            mis_error *error)
{
    mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    if (replicates > law->level_replicates) {
        mis_value level;
        MIS_TRY(ask_level(oracle, &trial->design, &law->exact_mean, replicates, &level, error));
        take_level(&level, replicates, law);
    }
    return MIS_OK;
}
