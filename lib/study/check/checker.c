/* Making a checker. It is fed in feed.c, and its verdicts are in judge.c. */
#include "study/check/checker.h"

#include "base/context.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_CAPACITY = 2048
};

/* The oracle is asked for a level again if more replicates than this arrive. */
static const double usual_replicates = 1e7;

static const double widest_unit = 1e280;

/* The share of the terms that lie beyond the far scale: a usual file has a hundred of them. */
static const double far_share = 1e-3;

size_t mis_checker_case_terms(const mis_checker *checker)
{
    return checker->problem->blocks * checker->rule.draws;
}

bool mis_checker_wants(const mis_checker *checker, mis_check_kind kind)
{
    const mis_check_settings *settings = &checker->settings;
    const bool needs_exact_law = kind != MIS_CHECK_MEAN && kind != MIS_CHECK_VARIANCE;
    return settings->checks != 0 ? (settings->checks >> kind & 1) != 0
                                 : settings->variance_factor == 0 || !needs_exact_law;
}

static mis_status validate(const mis_problem *problem, const mis_checker_options *options,
                           const mis_check_settings *settings, mis_error *error)
{
    const mis_scheme_descriptor *scheme = mis_problem_describe(problem, options->scheme);
    if (scheme == NULL || (size_t)options->estimator > MIS_ESTIMATOR_SELF ||
        (size_t)options->input > MIS_INPUT_SAMPLES) {
        return MIS_FAIL(error, MIS_INVALID, "there is no such scheme, estimator or form of input");
    }
    if (scheme->given_indices) {
        return MIS_FAIL(error, MIS_INVALID, "N2_printed is a quantity with no estimator behind it");
    }
    if (options->g >= problem->g_count) {
        return MIS_FAIL(error, MIS_INVALID, "the case has %zu functions g, and not %zu",
                        problem->g_count, options->g + 1);
    }
    if (options->estimator == MIS_ESTIMATOR_SELF && options->input != MIS_INPUT_ESTIMATES &&
        !settings->weights) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "a self-normalised estimate is no mean of terms, so give the estimates, or "
                        "a column `weight`; or check the terms of the estimators I and Z");
    }
    if (problem->adaptive_count > 0) {
        return MIS_FAIL(
            error, MIS_UNSUPPORTED,
            "an adaptive run has no exact values to check against; check one iteration, "
            "with its proposals in a case that has no `adaptive`");
    }
    if (problem->redraw) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "a case with redraw has no exact values to check against");
    }
    return MIS_OK;
}

/* Weights give the terms of I only with their points and Z. They are those of Z as they stand. */
static mis_status create_oracle(mis_checker *self, mis_error *error)
{
    const mis_problem *problem = self->problem;
    mis_checker_options *options = &self->options;
    mis_check_settings *settings = &self->settings;
    const bool has_points = options->input == MIS_INPUT_SAMPLES;
    if (settings->weights && options->estimator == MIS_ESTIMATOR_SELF) {
        options->estimator = has_points ? MIS_ESTIMATOR_I : MIS_ESTIMATOR_Z;
    }
    settings->weights &= problem->target != NULL;
    MIS_TRY(mis_oracle_create(problem, options->g, options->estimator, &self->oracle, error));
    MIS_TRY(mis_oracle_normaliser(self->oracle, &self->normaliser, error));
    if (settings->weights && options->estimator == MIS_ESTIMATOR_I &&
        (!has_points || self->normaliser.status != MIS_FINITE)) {
        options->estimator = MIS_ESTIMATOR_Z;
        mis_oracle_free(self->oracle);
        self->oracle = NULL;
        MIS_TRY(mis_oracle_create(problem, options->g, options->estimator, &self->oracle, error));
        MIS_TRY(mis_oracle_normaliser(self->oracle, &self->normaliser, error));
    }
    return MIS_OK;
}

/* Under a heavy tail the mean is seldom decided, and the bounded checks do not see the tail, so
 * clipped weights would pass. A wider transform sees it. Without a fourth moment the variance
 * cannot be shown too low, and this takes the share of the rate that is meant for that. */
static mis_status plan_far(mis_checker *self, mis_error *error)
{
    const mis_trial *trial = &self->trial;
    const mis_law *law = &trial->laws[MIS_STATISTIC_PLAIN];
    mis_trial_design design = trial->design;
    self->far.design.with_terms = false;
    if (!design.with_terms || isfinite(law->kurtosis) || law->constant ||
        trial->laws[MIS_STATISTIC_BOUNDED].exact_mean.status != MIS_FINITE ||
        !mis_checker_wants(self, MIS_CHECK_BOUNDED_MEAN)) {
        return MIS_OK;
    }
    mis_value level = {0};
    MIS_TRY(mis_oracle_level(self->oracle, design.scheme, design.transform.centre, log(far_share),
                             &level, error));
    if (level.status != MIS_FINITE ||
        mis_number_compare(level.number, design.transform.scale) <= 0) {
        return MIS_OK;
    }
    design.transform.scale = level.number;
    design.alpha = mis_law_share(design.alpha);
    return mis_trial_plan(self->oracle, self->problem, &design, &self->far, error);
}

mis_status mis_checker_replan(mis_checker *checker, mis_trial_design design, mis_error *error)
{
    MIS_TRY(mis_trial_plan(checker->oracle, checker->problem, &design, &checker->trial, error));
    MIS_TRY(mis_known_law_find(checker->oracle, checker->problem, checker->options.g,
                               &checker->trial, &checker->known, error));
    return plan_far(checker, error);
}

/* The terms of a long table make replicates that are as short as they can be. */
static mis_status count_terms(mis_checker *self, size_t *count, mis_error *error)
{
    *count = mis_checker_case_terms(self);
    if (!self->settings.unordered) {
        return MIS_OK;
    }
    if (!self->alike && !self->rule.stratified) {
        return MIS_FAIL(error, MIS_INVALID,
                        "the terms of %s depend on the other draws of their block, so its samples "
                        "must be in the order drawn, with a column `replicate`",
                        mis_problem_scheme_name(self->problem, self->options.scheme));
    }
    if (!self->alike) {
        self->strata = mis_strata_create(self->problem, !self->rule.in_subsets);
        if (self->strata == NULL) {
            return MIS_FAIL_MEMORY(error);
        }
    }
    *count = self->alike ? 1 : mis_strata_length(self->strata);
    return MIS_OK;
}

static bool forms_terms(const mis_checker *self)
{
    return self->settings.weights && self->options.estimator == MIS_ESTIMATOR_I;
}

mis_audit_design mis_checker_audit_design(const mis_checker *checker)
{
    const mis_law *law = &checker->trial.laws[MIS_STATISTIC_PLAIN];
    return (mis_audit_design){.problem = checker->problem,
                              .options = checker->options,
                              .weights = checker->settings.weights,
                              .unordered = checker->settings.unordered,
                              .normaliser = checker->normaliser,
                              .unit = checker->unit,
                              .usual_value =
                                  forms_terms(checker)
                                      ? mis_number_ratio(checker->normaliser.number, checker->unit)
                                      : law->frame.size / checker->per_unit,
                              .detect = checker->settings.detect};
}

static mis_status create_audit(mis_checker *self, mis_error *error)
{
    const mis_audit_design design = mis_checker_audit_design(self);
    return self->options.input == MIS_INPUT_SAMPLES && mis_checker_wants(self, MIS_CHECK_TERMS)
               ? mis_audit_create(&self->arena, &design, &self->batch, &self->audit, error)
               : MIS_OK;
}

mis_status mis_checker_adopt_unit(mis_checker *checker, mis_number unit, mis_error *error)
{
    mis_trial_design design = checker->trial.design;
    checker->unit = design.unit = unit;
    checker->per_unit = 1;
    MIS_TRY(mis_checker_replan(checker, design, error));
    return create_audit(checker, error);
}

static mis_status prepare_samples(mis_checker *self, double alpha, mis_error *error)
{
    const mis_problem *problem = self->problem;
    self->batch = mis_batch_make(&self->arena, problem, self->rule.draws);
    self->first_batch = mis_batch_make(&self->arena, problem, self->rule.draws);
    MIS_TRY(
        mis_weigher_create(&self->arena, problem, self->options.scheme, &self->denominator, error));
    const mis_sampler_design design = {alpha, self->settings.detect, .foreign = true};
    MIS_TRY(mis_checker_wants(self, MIS_CHECK_SAMPLER)
                ? mis_samplers_plan(&self->arena, problem, &design, &self->samplers, error)
                : MIS_OK);
    return create_audit(self, error);
}

/* The four checks of the trial get a fifth of the rate each, whatever the input. The last fifth
 * goes to the samplers or to the error bar, which never come together. */
static mis_status prepare(mis_checker *self, mis_error *error)
{
    const mis_problem *problem = self->problem;
    const mis_checker_options *options = &self->options;
    mis_check_settings *settings = &self->settings;
    MIS_TRY(validate(problem, options, settings, error));
    MIS_TRY(mis_alpha_choose(options->alpha, &self->options.alpha, error));
    MIS_TRY(create_oracle(self, error));
    settings->detect = settings->detect > 0 ? settings->detect : MIS_DECIDING_ERROR;
    self->rule = mis_scheme_rule_of(problem, options->scheme);
    self->alike = self->rule.alike || problem->technique_count == 1;
    const double alpha = options->alpha / (MIS_TRIAL_CHECKS + 1);
    mis_trial_design design = {.scheme = options->scheme,
                               .estimator = options->estimator,
                               .alpha = alpha,
                               .detect = settings->detect,
                               .most_replicates = usual_replicates};
    MIS_TRY(count_terms(self, &design.term_count, error));
    const bool lone_terms = design.term_count == 1 && options->estimator != MIS_ESTIMATOR_SELF;
    design.with_terms =
        (options->input != MIS_INPUT_ESTIMATES || lone_terms) && settings->variance_factor == 0;
    MIS_TRY(mis_checker_replan(self, design, error));

    const mis_number usual = forms_terms(self) ? self->normaliser.number : self->trial.design.unit;
    self->unit = fabs(usual.log_abs) < log(widest_unit) ? mis_number_from_double(1) : usual;
    self->per_unit = mis_number_ratio(self->unit, usual);
    self->g = options->estimator == MIS_ESTIMATOR_Z ? NULL : problem->g[options->g].text;
    self->value_digits = (mis_digits){settings->logarithms, .binary = settings->binary};
    self->point_digits.binary = self->error_digits.binary = settings->binary;
    self->capacity = LEAST_CAPACITY + (design.with_terms ? design.term_count : 0);
    self->waiting = MIS_NEW(&self->arena, double, self->capacity);
    self->means = MIS_NEW(&self->arena, double, self->capacity);
    self->head = MIS_NEW(&self->arena, mis_number, MIS_HEAD_VALUES);
    MIS_TRY(options->input == MIS_INPUT_SAMPLES ? prepare_samples(self, alpha, error) : MIS_OK);
    MIS_TRY(settings->std_errors
                ? mis_error_bar_plan(self->oracle, problem, &self->trial, &self->error_bar, error)
                : MIS_OK);
    return self->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_checker_open(const mis_problem *problem, const mis_checker_options *options,
                            const mis_check_settings *settings, mis_checker **result,
                            mis_error *error)
{
    *result = NULL;
    mis_checker *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    self->problem = problem;
    self->options = *options;
    self->settings = *settings;
    const mis_call call = mis_call_begin();
    const mis_status status = mis_call_end(call, prepare(self, error), error);
    if (status == MIS_OK) {
        *result = self;
    } else {
        mis_checker_free(self);
    }
    return status;
}

mis_status mis_checker_create(const mis_problem *problem, const mis_checker_options *options,
                              mis_checker **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, problem != NULL && options != NULL);
    return mis_checker_open(problem, options, &(mis_check_settings){0}, result, error);
}

void mis_checker_free(mis_checker *checker)
{
    if (checker != NULL) {
        mis_oracle_free(checker->oracle);
        mis_strata_free(checker->strata);
        mis_arena_clear(&checker->arena);
        free(checker);
    }
}

mis_number mis_checker_unit(const mis_checker *checker)
{
    return checker != NULL ? checker->unit : (mis_number){0};
}
