/* Feeding a checker. Samples wait in a batch, and terms until their replicates are whole. */
#include "study/check/checker.h"

#include "problem/domain.h"

#include <math.h>
#include <string.h>

/* With points that are rounded more finely than this, g is as good as the weights are. */
static const double fine_rounding = 2e-5;

static void tally_waiting(mis_checker *self)
{
    const mis_trial_design *design = &self->trial.design;
    const mis_law *law = &self->trial.laws[MIS_STATISTIC_PLAIN];
    const size_t length = design->with_terms ? design->term_count : 1;
    const size_t count = self->waiting_count / length;
    for (size_t r = 0; r < count; r++) {
        double sum = 0;
        for (size_t n = 0; n < length; n++) {
            sum += self->waiting[r * length + n];
        }
        self->means[r] = sum / (double)length;
        self->negative |= sum < 0;
        if (!isnan(sum)) {
            mis_size_tally_add(&self->sizes, law, 1, &self->means[r]);
        }
    }
    mis_trial_add(&self->trial, count, self->means, design->with_terms ? self->waiting : NULL,
                  &self->tally);
    if (self->far.design.with_terms) {
        mis_trial_add(&self->far, count, self->means, self->waiting, &self->far_tally);
    }
    self->waiting_count -= count * length;
    memmove(self->waiting, self->waiting + count * length, self->waiting_count * sizeof(double));
}

static void add_waiting(mis_checker *self, double value)
{
    self->waiting[self->waiting_count++] = value;
    if (self->waiting_count == self->capacity) {
        tally_waiting(self);
    }
}

static void end_partial(mis_checker *self)
{
    add_waiting(self, self->partial_sum / (double)self->partial_count);
    self->partial_sum = 0;
    self->partial_count = 0;
}

/* In the trial's unit. The first row may yet change the length of a replicate. */
static void add_term(mis_checker *self, double term)
{
    if (self->trial.design.with_terms) {
        add_waiting(self, term);
        return;
    }
    self->partial_sum += term;
    if (++self->partial_count == self->trial.design.term_count &&
        (self->row_count > 0 || self->settings.unordered)) {
        end_partial(self);
    }
}

static mis_status pass_on(mis_checker *self, size_t proposal, double term, mis_error *error)
{
    if (self->strata != NULL) {
        return mis_strata_add(self->strata, proposal, term, error);
    }
    add_term(self, term);
    return MIS_OK;
}

/* The weights of some samples times g/Z, at one arm of their points. */
static void form_terms(mis_checker *self, size_t first, size_t count, size_t arm, double *terms)
{
    const mis_sample_batch *batch = &self->batch;
    const mis_points points = mis_points_range(&batch->points, first, count);
    int8_t sign[MIS_BATCH];
    for (size_t k = 0; k < count; k++) {
        mis_batch_arm(batch, first + k, arm, &points, k);
    }
    mis_density_evaluate(self->problem->g[self->options.g].function, &points, terms, sign);
    for (size_t k = 0; k < count; k++) {
        const double weight = batch->value[first + k] * self->per_unit;
        terms[k] =
            weight == 0 ? 0 : weight * sign[k] * exp(terms[k] - self->trial.design.unit.log_abs);
    }
}

/* A point that has rounded onto a pole of g takes the value at an arm. */
static void form_rounded_terms(mis_checker *self, size_t first, size_t count, double *terms)
{
    const mis_sample_batch *batch = &self->batch;
    form_terms(self, first, count, 0, terms);
    bool coarse = batch->rounding.relative > fine_rounding ||
                  batch->rounding.absolute > fine_rounding * self->point_digits.largest;
    for (size_t k = 0; k < count; k++) {
        coarse |= !isfinite(terms[k]);
    }
    double errors[MIS_BATCH] = {0};
    for (size_t arm = coarse ? mis_batch_arm_count(batch) : 0; arm-- > 0;) { /* the centre last */
        double moved[MIS_BATCH];
        form_terms(self, first, count, arm, moved);
        for (size_t k = 0; k < count; k++) {
            terms[k] = isfinite(terms[k]) ? terms[k] : moved[k];
            errors[k] += isfinite(moved[k]) ? fabs(moved[k] - terms[k]) : 0;
        }
    }
    for (size_t k = 0; k < count; k++) {
        self->g_error_squares += pow(errors[k] / mis_batch_arm_scale(batch), 2);
    }
}

static mis_status flush_batch(mis_checker *self, mis_error *error)
{
    mis_sample_batch *batch = &self->batch;
    if (batch->count == 0) {
        return MIS_OK;
    }
    mis_batch_place(batch, self->denominator, mis_digits_rounding(&self->point_digits).plain);
    if (self->audit != NULL) {
        mis_audit_add(self->audit, batch, mis_digits_rounding(&self->value_digits));
    }
    for (size_t first = 0; first < batch->count; first += MIS_BATCH) {
        const size_t count = mis_min(MIS_BATCH, batch->count - first);
        const bool formed = self->settings.weights && self->options.estimator == MIS_ESTIMATOR_I;
        double terms[MIS_BATCH];
        if (formed) {
            form_rounded_terms(self, first, count, terms);
        }
        for (size_t k = 0; k < count; k++) {
            MIS_TRY(pass_on(self, batch->proposal[first + k],
                            formed ? terms[k] : batch->value[first + k] * self->per_unit, error));
        }
    }
    if (self->samplers != NULL) {
        mis_batch_feed_samplers(batch, self->samplers);
    }
    const uint64_t before = batch->before + batch->count;
    if (batch->before == 0) {
        const mis_sample_batch empty = self->first_batch;
        self->first_batch = *batch;
        *batch = empty;
    }
    batch->before = before;
    batch->count = 0;
    return MIS_OK;
}

void mis_checker_take_estimate(mis_checker *checker, double estimate)
{
    add_waiting(checker, estimate * checker->per_unit);
}

mis_status mis_checker_take_sample(mis_checker *checker, size_t proposal, const double *x,
                                   double value, size_t line, mis_error *error)
{
    checker->row_length += !checker->settings.unordered;
    if (x == NULL) {
        return pass_on(checker, proposal, value * checker->per_unit, error);
    }
    mis_sample_batch *batch = &checker->batch;
    const size_t n = batch->count++;
    batch->proposal[n] = proposal;
    batch->line[n] = line;
    batch->value[n] = value;
    memcpy(&batch->coordinates[n * batch->width], x, batch->width * sizeof *x);
    return batch->count == batch->capacity ? flush_batch(checker, error) : MIS_OK;
}

/* Terms that are alike are regrouped, whatever their rows: into replicates as long as the case's,
 * or as the first row if that is shorter. Single terms would hide any dependence between them.
 * Where only the variance is bounded, only whole rows are known to be independent. */
mis_status mis_checker_close_replicate(mis_checker *checker, mis_error *error)
{
    const size_t length = checker->row_length;
    const size_t usual = mis_checker_case_terms(checker);
    const bool whole_rows = checker->settings.variance_factor > 0 || checker->settings.std_errors;
    checker->row_length = 0;
    if (length == 0) {
        return MIS_OK;
    }
    if (length != usual && (!checker->alike || checker->settings.std_errors)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "a replicate of %s has %zu terms (blocks times N), and this one has %zu",
                        mis_problem_scheme_name(checker->problem, checker->options.scheme), usual,
                        length);
    }
    mis_trial_design design = checker->trial.design;
    if (checker->row_count > 0) {
        checker->row_count++;
        return !whole_rows || length == design.term_count
                   ? MIS_OK
                   : MIS_FAIL(error, MIS_INVALID,
                              "with --variance-at-most every replicate must have the %zu terms of "
                              "the first, and this one has %zu",
                              design.term_count, length);
    }
    if (length < usual || (length > usual && whole_rows)) {
        design.term_count = length;
        MIS_TRY(mis_checker_replan(checker, design, error));
    }
    checker->row_count = 1;
    if (checker->partial_count == length) {
        end_partial(checker);
    }
    return MIS_OK;
}

mis_status mis_checker_finish(mis_checker *checker, mis_error *error)
{
    MIS_TRY(mis_checker_end_replicate(checker, error));
    MIS_TRY(flush_batch(checker, error));
    for (bool more = checker->strata != NULL; more;) {
        const double *terms = NULL;
        MIS_TRY(mis_strata_next(checker->strata, &terms, error));
        more = terms != NULL;
        for (size_t n = 0; more && n < checker->trial.design.term_count; n++) {
            add_term(checker, terms[n]);
        }
    }
    tally_waiting(checker);
    return MIS_OK;
}

/* The public calls. A self-normalised estimate may be 0/0, and a draw that failed has no point. */
static mis_status add(mis_checker *self, mis_input input, size_t proposal, const double *x,
                      double value, mis_error *error)
{
    static const char *const names[] = {"estimates", "terms", "samples"};
    const mis_problem *problem = self->problem;
    if (input != self->options.input) {
        return MIS_FAIL(error, MIS_INVALID, "this checker takes %s, and not %s",
                        names[self->options.input], names[input]);
    }
    if (!isfinite(value) && !(isnan(value) && self->trial.empty > 0)) {
        return MIS_FAIL(error, MIS_INVALID, "%s is %s",
                        input == MIS_INPUT_ESTIMATES ? "an estimate" : "a term",
                        isnan(value) ? "NaN" : "infinite");
    }
    if (proposal >= problem->proposal_count) {
        return MIS_FAIL(error, MIS_INVALID, "the case has only %zu proposals",
                        problem->proposal_count);
    }
    if (input == MIS_INPUT_SAMPLES && x == NULL) {
        return MIS_FAIL(error, MIS_INVALID, "mis_checker_add_sample needs x != NULL");
    }
    for (size_t axis = 0; x != NULL && axis < self->batch.width; axis++) {
        if (isnan(x[axis]) && !mis_problem_has_failing_draws(problem)) {
            return MIS_FAIL(error, MIS_INVALID, "a coordinate is NaN");
        }
        mis_digits_add(&self->point_digits, mis_problem_is_whole(problem, axis) ? 0 : x[axis],
                       NULL);
    }
    mis_digits_add(&self->value_digits, value, NULL);
    if (self->head_count < MIS_HEAD_VALUES && !isnan(value)) {
        self->head[self->head_count++] = mis_number_scale(self->unit, value);
    }
    if (input == MIS_INPUT_ESTIMATES) {
        mis_checker_take_estimate(self, value);
        return MIS_OK;
    }
    return mis_checker_take_sample(self, proposal, x, value, 0, error);
}

/* A refusal stands: nothing is taken after it. */
static mis_status standing(const mis_checker *checker, mis_error *error)
{
    if (checker->refusal.status != MIS_OK && error != NULL) {
        *error = checker->refusal;
    }
    return checker->refusal.status;
}

static mis_status offer(mis_checker *checker, mis_input input, size_t proposal, const double *x,
                        double value, mis_error *error)
{
    if (checker->refusal.status == MIS_OK) {
        add(checker, input, proposal, x, value, &checker->refusal);
    }
    return standing(checker, error);
}

mis_status mis_checker_add_estimate(mis_checker *checker, double estimate, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    return offer(checker, MIS_INPUT_ESTIMATES, 0, NULL, estimate, error);
}

mis_status mis_checker_add_term(mis_checker *checker, double term, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    return offer(checker, MIS_INPUT_TERMS, 0, NULL, term, error);
}

mis_status mis_checker_add_sample(mis_checker *checker, size_t proposal, const double *x,
                                  double term, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    return offer(checker, MIS_INPUT_SAMPLES, proposal, x, term, error);
}

mis_status mis_checker_end_replicate(mis_checker *checker, mis_error *error)
{
    MIS_REQUIRE(error, checker != NULL);
    if (checker->refusal.status == MIS_OK) {
        mis_checker_close_replicate(checker, &checker->refusal);
    }
    return standing(checker, error);
}
