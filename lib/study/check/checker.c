/* Making and feeding a checker. Its verdicts are in judge.c. */
#include "study/check/checker.h"

#include "base/context.h"
#include "study/check/rule.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LEAST_CAPACITY = 2048
};

/* The oracle is asked for a level again if more replicates than this arrive. */
static const double usual_replicates = 1e7;

static const double widest_unit = 1e280;

static size_t case_terms(const mis_problem *problem)
{
    return problem->blocks * problem->proposal_count;
}

static mis_status validate(const mis_problem *problem, const mis_checker_options *options,
                           mis_error *error)
{
    if (mis_scheme_describe(options->scheme) == NULL ||
        (size_t)options->estimator > MIS_ESTIMATOR_SELF ||
        (size_t)options->input > MIS_INPUT_SAMPLES) {
        return MIS_FAIL(error, MIS_INVALID, "there is no such scheme, estimator or form of input");
    }
    if (mis_scheme_describe(options->scheme)->given_indices) {
        return MIS_FAIL(error, MIS_INVALID, "N2_printed is a quantity with no estimator behind it");
    }
    if (options->g >= problem->g_count) {
        return MIS_FAIL(error, MIS_INVALID, "the case has %zu functions g, and not %zu",
                        problem->g_count, options->g + 1);
    }
    if (options->estimator == MIS_ESTIMATOR_SELF && options->input != MIS_INPUT_ESTIMATES) {
        return MIS_FAIL(error, MIS_UNSUPPORTED,
                        "a self-normalised estimate is no mean of terms, so give the estimates; or "
                        "check the terms of the estimators I and Z");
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

/* The four checks of the trial and the samplers get equal shares, whatever the input. */
static mis_status prepare(mis_checker *self, mis_error *error)
{
    const mis_problem *problem = self->problem;
    const mis_checker_options *options = &self->options;
    MIS_TRY(validate(problem, options, error));
    MIS_TRY(mis_alpha_choose(options->alpha, &self->options.alpha, error));
    MIS_TRY(mis_oracle_create(problem, options->g, options->estimator, &self->oracle, error));
    const bool lone_terms = case_terms(problem) == 1 && options->estimator != MIS_ESTIMATOR_SELF;
    const mis_trial_design design = {.scheme = options->scheme,
                                     .estimator = options->estimator,
                                     .term_count = case_terms(problem),
                                     .with_terms =
                                         options->input != MIS_INPUT_ESTIMATES || lone_terms,
                                     .alpha = options->alpha / (MIS_TRIAL_CHECKS + 1),
                                     .most_replicates = usual_replicates};
    MIS_TRY(mis_trial_plan(self->oracle, problem, &design, &self->trial, error));
    const mis_number usual = self->trial.design.unit;
    self->unit = fabs(usual.log_abs) < log(widest_unit) ? mis_number_from_double(1) : usual;
    self->per_unit = mis_number_ratio(self->unit, usual);
    self->g = options->estimator == MIS_ESTIMATOR_Z ? NULL : problem->g[options->g].text;
    self->capacity = LEAST_CAPACITY + (design.with_terms ? design.term_count : 0);
    self->waiting = MIS_NEW(&self->arena, double, self->capacity);
    self->means = MIS_NEW(&self->arena, double, self->capacity);
    if (options->input == MIS_INPUT_SAMPLES) {
        self->kept = mis_kept_samples_make(&self->arena, problem);
        self->point = (mis_points){1, problem->dimension, 1,
                                   MIS_NEW(&self->arena, double, problem->dimension), NULL};
        MIS_TRY(mis_samplers_plan(&self->arena, problem, design.alpha, &self->samplers, error));
    }
    return self->arena.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
}

mis_status mis_checker_create(const mis_problem *problem, const mis_checker_options *options,
                              mis_checker **result, mis_error *error)
{
    MIS_REQUIRE_RESULT(error, result, problem != NULL && options != NULL);
    mis_checker *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    self->problem = problem;
    self->options = *options;
    const mis_call call = mis_call_begin();
    const mis_status status = mis_call_end(call, prepare(self, error), error);
    if (status == MIS_OK) {
        *result = self;
    } else {
        mis_checker_free(self);
    }
    return status;
}

void mis_checker_free(mis_checker *checker)
{
    if (checker != NULL) {
        mis_oracle_free(checker->oracle);
        mis_arena_clear(&checker->arena);
        free(checker);
    }
}

mis_number mis_checker_unit(const mis_checker *checker)
{
    return checker != NULL ? checker->unit : (mis_number){0};
}

void mis_checker_flush(mis_checker *checker)
{
    const mis_trial_design *design = &checker->trial.design;
    const size_t length = design->with_terms ? design->term_count : 1;
    const size_t count = checker->waiting_count / length;
    for (size_t r = 0; r < count; r++) {
        double sum = 0;
        for (size_t n = 0; n < length; n++) {
            sum += checker->waiting[r * length + n];
        }
        checker->means[r] = sum / (double)length;
    }
    mis_trial_add(&checker->trial, count, checker->means,
                  design->with_terms ? checker->waiting : NULL, &checker->tally);
    checker->waiting_count -= count * length;
    memmove(checker->waiting, checker->waiting + count * length,
            checker->waiting_count * sizeof(double));
}

static mis_status add_value(mis_checker *checker, mis_input input, double value, mis_error *error)
{
    static const char *const names[] = {"estimates", "terms", "samples"};
    if (input != checker->options.input) {
        return MIS_FAIL(error, MIS_INVALID, "this checker takes %s, and not %s",
                        names[checker->options.input], names[input]);
    }
    if (!isfinite(value)) {
        return MIS_FAIL(error, MIS_INVALID, "%s is %s",
                        input == MIS_INPUT_ESTIMATES ? "an estimate" : "a term",
                        isnan(value) ? "NaN" : "infinite");
    }
    mis_digits_add(&checker->value_digits, value);
    checker->waiting[checker->waiting_count++] = value * checker->per_unit;
    checker->row_length += input != MIS_INPUT_ESTIMATES;
    if (checker->waiting_count == checker->capacity) {
        mis_checker_flush(checker);
    }
    return MIS_OK;
}

static mis_status add_sample(mis_checker *checker, size_t proposal, const double *x, double term,
                             mis_error *error)
{
    const mis_problem *problem = checker->problem;
    MIS_REQUIRE(error, x != NULL);
    if (proposal >= problem->proposal_count) {
        return MIS_FAIL(error, MIS_INVALID, "the case has only %zu proposals",
                        problem->proposal_count);
    }
    for (size_t axis = 0; axis < problem->dimension; axis++) {
        if (isnan(x[axis])) {
            return MIS_FAIL(error, MIS_INVALID, "a coordinate is NaN");
        }
        mis_digits_add(&checker->point_digits, x[axis]);
    }
    MIS_TRY(add_value(checker, MIS_INPUT_SAMPLES, term, error));
    mis_kept_samples_add(&checker->kept, problem->dimension, proposal, x, term);
    memcpy(checker->point.x, x, problem->dimension * sizeof *x);
    mis_samplers_add(checker->samplers, &checker->point, &proposal);
    return MIS_OK;
}

/* Terms that are alike are regrouped, whatever their rows: into replicates as long as the case's,
 * or as the first row if that is shorter. Single terms would hide any dependence between them. */
static mis_status end_replicate(mis_checker *checker, mis_error *error)
{
    const mis_problem *problem = checker->problem;
    const size_t length = checker->row_length;
    checker->row_length = 0;
    if (length == 0) {
        return MIS_OK;
    }
    const bool first = checker->row_count++ == 0;
    if (length != case_terms(problem) && !mis_scheme_rule_of(checker->options.scheme).alike) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a replicate of %s has %zu terms (blocks times N), and this one has %zu",
                        mis_scheme_name(checker->options.scheme), case_terms(problem), length);
    }
    if (!first || length >= case_terms(problem)) {
        return MIS_OK;
    }
    mis_trial_design design = checker->trial.design;
    design.term_count = length;
    return mis_trial_plan(checker->oracle, problem, &design, &checker->trial, error);
}

/* A refusal stands: nothing is taken after it. */
static mis_status standing(const mis_checker *checker, mis_error *error)
{
    if (checker->refusal.status != MIS_OK && error != NULL) {
        *error = checker->refusal;
    }
    return checker->refusal.status;
}

mis_status mis_checker_add_estimate(mis_checker *checker, double estimate, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    if (checker->refusal.status == MIS_OK) {
        add_value(checker, MIS_INPUT_ESTIMATES, estimate, &checker->refusal);
    }
    return standing(checker, error);
}

mis_status mis_checker_add_term(mis_checker *checker, double term, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    if (checker->refusal.status == MIS_OK) {
        add_value(checker, MIS_INPUT_TERMS, term, &checker->refusal);
    }
    return standing(checker, error);
}

mis_status mis_checker_add_sample(mis_checker *checker, size_t proposal, const double *x,
                                  double term, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    if (checker->refusal.status == MIS_OK) {
        add_sample(checker, proposal, x, term, &checker->refusal);
    }
    return standing(checker, error);
}

mis_status mis_checker_end_replicate(mis_checker *checker, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    if (checker->refusal.status == MIS_OK) {
        end_replicate(checker, &checker->refusal);
    }
    return standing(checker, error);
}
