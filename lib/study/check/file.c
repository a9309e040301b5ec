#include "study/check/file.h"

#include "problem/domain.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum {
    BLOCKS_AHEAD = 64, /* a proposal is missing from so many with a chance of exp(-64) */
    MOST_HELD_BYTES = 1 << 20
};

/* A value whose logarithm is beyond this needs a unit of its own. */
static const double widest_log = 300;

mis_data_options mis_check_data_options(const mis_problem *problem, mis_scheme scheme)
{
    const mis_scheme_rule rule = mis_scheme_rule_of(problem, scheme);
    return (mis_data_options){.term_count = problem->blocks * rule.draws,
                              .any_length = rule.alike,
                              .dimension = mis_problem_coordinate_count(problem),
                              .proposal_count = problem->proposal_count,
                              .one_technique = problem->technique_count == 1,
                              .draws_may_fail = mis_problem_has_failing_draws(problem)};
}

void mis_check_describe_data(const mis_data_content *content, mis_checker_options *options,
                             mis_check_settings *settings)
{
    options->input = content->form == MIS_DATA_ESTIMATES ? MIS_INPUT_ESTIMATES
                     : content->dimension > 0            ? MIS_INPUT_SAMPLES
                                                         : MIS_INPUT_TERMS;
    settings->weights = content->weights;
    settings->logarithms = content->logarithms;
    settings->binary = content->binary;
    settings->unordered = content->form == MIS_DATA_SAMPLES && !content->has_replicate;
}

/* A sample as it was read. Only the coordinates that it has are held. */
typedef struct {
    size_t line;
    double replicate;
    double proposal;
    double value;
    double x[MIS_MAX_DIMENSION];
} sample;

typedef struct {
    mis_checker *checker;
    const mis_data_content *content;
    size_t line;         /* of the row that is being fed */
    bool unit_settled;   /* a value other than zero has been seen */
    mis_truth log_error; /* a logarithm's standard error is itself given as a logarithm */
    double replicate;

    bool numbering_known;
    double lowest; /* of the proposals' numbers so far */
    double highest;
    bool by_technique;
    const mis_technique *techniques;

    /* Samples wait here until the numbering is known. */
    mis_buffer held;
    FILE *overflow;
    size_t held_count;
    double last;
    size_t turns;
} feeder;

static mis_number number_at(const feeder *self, const mis_data_row *row, size_t index, size_t sign)
{
    const double x = row->values[index];
    if (!self->content->logarithms) {
        return mis_data_row_number(row, index);
    }
    const int32_t side = row->signs != NULL ? (int32_t)row->signs[sign] : 1;
    if (x == -INFINITY || side == 0) {
        return (mis_number){0};
    }
    return (mis_number){x, side};
}

/* Notes the digits of a number that is not a logarithm, and gives it in the checker's unit. */
static double in_unit(const feeder *self, const mis_data_row *row, size_t index, mis_digits *digits)
{
    const mis_number unit = self->checker->unit;
    const mis_written *written = row->written != NULL ? &row->written[index] : NULL;
    if (unit.log_abs == 0) {
        mis_digits_add(digits, row->values[index], written);
        return row->values[index];
    }
    const double x = mis_number_ratio(mis_data_row_number(row, index), unit);
    mis_written moved = written != NULL ? *written : (mis_written){0};
    moved.last_place =
        (int32_t)fmax(-999, fmin(999, moved.last_place - floor(unit.log_abs / log(10))));
    mis_digits_add(digits, x, written != NULL ? &moved : NULL);
    return x;
}

static mis_status settle_unit(feeder *self, mis_number first, mis_error *error)
{
    mis_checker *checker = self->checker;
    self->unit_settled = first.sign != 0;
    const bool open = checker->trial.laws[MIS_STATISTIC_PLAIN].exact_mean.status != MIS_FINITE &&
                      !(checker->settings.weights && checker->options.estimator == MIS_ESTIMATOR_I);
    return self->unit_settled && open && fabs(first.log_abs) > widest_log
               ? mis_checker_adopt_unit(checker, mis_number_abs(first), error)
               : MIS_OK;
}

static mis_status read_value(feeder *self, const mis_data_row *row, size_t index, size_t sign,
                             double *value, mis_error *error)
{
    mis_checker *checker = self->checker;
    if (isnan(row->values[index])) {
        *value = NAN;
        return checker->trial.empty > 0
                   ? MIS_OK
                   : MIS_FAIL(error, MIS_INVALID,
                              "an estimate is NaN, which this case cannot give");
    }
    if (checker->head_count < MIS_HEAD_VALUES) {
        checker->head[checker->head_count++] = number_at(self, row, index, sign);
    }
    MIS_TRY(self->unit_settled ? MIS_OK
                               : settle_unit(self, number_at(self, row, index, sign), error));
    if (!self->content->logarithms) {
        *value = in_unit(self, row, index, &checker->value_digits);
        return MIS_OK;
    }
    mis_digits_add(&checker->value_digits, row->values[index],
                   row->written != NULL ? &row->written[index] : NULL);
    *value = mis_number_ratio(number_at(self, row, index, sign), checker->unit);
    return MIS_OK;
}

/* Beside a logarithm stands its own standard error, which for terms of one sign lies from 0 to 1,
 * or else the logarithm of the estimate's. The first row says which. */
static mis_status read_std_error(feeder *self, const mis_data_row *row, double estimate,
                                 mis_error *error)
{
    mis_checker *checker = self->checker;
    const double given = row->values[row->std_error];
    double std_error = 0;
    if (self->content->logarithms) {
        if (self->log_error == MIS_UNKNOWN) {
            self->log_error = given < 0 || given > 1 ? MIS_YES : MIS_NO;
        }
        checker->error_digits.logarithms = self->log_error == MIS_YES;
        mis_digits_add(&checker->error_digits, given,
                       row->written != NULL ? &row->written[row->std_error] : NULL);
        std_error = self->log_error == MIS_YES ? exp(given - checker->unit.log_abs)
                                               : given * fabs(estimate);
    } else {
        std_error = in_unit(self, row, row->std_error, &checker->error_digits);
    }
    if (std_error < 0) {
        return MIS_FAIL(error, MIS_INVALID, "the standard error %g is negative", given);
    }
    mis_error_bar_add(&checker->error_bar, std_error * checker->per_unit);
    return MIS_OK;
}

/* A lone column of terms that are not alike holds the replicates one after another. */
static mis_status feed_values(feeder *self, const mis_data_row *row, mis_error *error)
{
    mis_checker *checker = self->checker;
    double sum = 0;
    for (size_t n = 0; n < row->count; n++) {
        double value = 0;
        MIS_TRY(read_value(self, row, n, n, &value, error));
        sum += value;
        if (checker->options.input == MIS_INPUT_ESTIMATES) {
            mis_checker_take_estimate(checker, value);
        } else {
            MIS_TRY(mis_checker_take_sample(checker, 0, NULL, value, row->line, error));
        }
    }
    MIS_TRY(row->std_error > 0 ? read_std_error(self, row, sum / (double)row->count, error)
                               : MIS_OK);
    const bool goes_on =
        row->count == 1 && !checker->alike && checker->row_length < mis_checker_case_terms(checker);
    return goes_on ? MIS_OK : mis_checker_close_replicate(checker, error);
}

/* Any copy of a technique stands for the others. */
static mis_status feed_sample(feeder *self, const sample *next, mis_error *error)
{
    self->line = next->line;
    if (next->replicate != self->replicate) {
        MIS_TRY(mis_checker_close_replicate(self->checker, error));
        self->replicate = next->replicate;
    }
    const mis_problem *problem = self->checker->problem;
    const size_t count = self->by_technique ? problem->technique_count : problem->proposal_count;
    const double proposal = next->proposal - self->lowest;
    if (proposal < 0 || proposal >= (double)count) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "there is no proposal %.0f: the case has %zu, and the file numbers them from %.0f",
            next->proposal, count, self->lowest);
    }
    return mis_checker_take_sample(
        self->checker,
        self->by_technique ? self->techniques[(size_t)proposal].first : (size_t)proposal,
        self->content->dimension > 0 ? next->x : NULL, next->value, next->line, error);
}

static size_t held_size(const feeder *self)
{
    return offsetof(sample, x) + self->content->dimension * sizeof(double);
}

static mis_status refuse_overflow(mis_error *error)
{
    return MIS_FAIL(error, MIS_IO, "the temporary file for a long table failed: %s",
                    strerror(errno));
}

static mis_status hold(feeder *self, const sample *next, mis_error *error)
{
    self->held_count++;
    if (self->held.size < MOST_HELD_BYTES) {
        mis_buffer_append(&self->held, next, held_size(self));
        return self->held.failed ? MIS_FAIL_MEMORY(error) : MIS_OK;
    }
    self->overflow = self->overflow != NULL ? self->overflow : tmpfile();
    return self->overflow != NULL && fwrite(next, held_size(self), 1, self->overflow) == 1
               ? MIS_OK
               : refuse_overflow(error);
}

static mis_status release_held(feeder *self, mis_error *error)
{
    const mis_problem *problem = self->checker->problem;
    self->numbering_known = true;
    self->by_technique = problem->technique_count < problem->proposal_count &&
                         !self->checker->rule.in_subsets &&
                         self->highest - self->lowest + 1 == (double)problem->technique_count;
    if (self->overflow != NULL && fseeko(self->overflow, 0, SEEK_SET) != 0) {
        return refuse_overflow(error);
    }
    mis_reader reader = mis_reader_open(&self->held);
    for (size_t k = 0; k < self->held_count; k++) {
        sample next;
        if (reader.left > 0) {
            mis_reader_take(&reader, &next, held_size(self));
        } else if (self->overflow == NULL ||
                   fread(&next, held_size(self), 1, self->overflow) != 1) {
            return refuse_overflow(error);
        }
        MIS_TRY(feed_sample(self, &next, error));
    }
    return MIS_OK;
}

/* Whether the file counts from 0 or from 1, and proposals or techniques. The first blocks show
 * that. A table that is sorted by proposal may not show it before its end. */
static bool numbering_shows(const feeder *self)
{
    const mis_problem *problem = self->checker->problem;
    const double count = (double)problem->proposal_count;
    const bool ends_known = self->lowest == 0 || self->highest >= count;
    const bool kind_known = problem->technique_count == problem->proposal_count ||
                            problem->technique_count == 1 ||
                            self->highest > (double)problem->technique_count;
    const bool mixed = !self->checker->settings.unordered ||
                       (self->turns >= BLOCKS_AHEAD &&
                        self->highest - self->lowest + 1 >= (double)problem->technique_count);
    return self->held_count >= BLOCKS_AHEAD * problem->proposal_count &&
           (mixed || (ends_known && kind_known));
}

static mis_status read_sample(feeder *self, const mis_data_row *row, mis_error *error)
{
    const mis_data_content *content = self->content;
    mis_checker *checker = self->checker;
    const bool named = content->has_proposal;
    sample next;
    next.line = row->line;
    next.replicate = content->has_replicate ? row->values[0] : 0;
    next.proposal = named ? row->values[content->number_count - 1] : 1;
    MIS_TRY(read_value(self, row, row->count - 1, 0, &next.value, error));
    for (size_t axis = 0, k = content->number_count; axis < content->dimension; axis++, k++) {
        next.x[axis] = row->values[k];
        if (!mis_problem_is_whole(checker->problem, axis)) {
            mis_digits_add(&checker->point_digits, next.x[axis],
                           row->written != NULL ? &row->written[k] : NULL);
        }
    }
    if (self->numbering_known || !named) {
        return feed_sample(self, &next, error);
    }
    self->lowest = fmin(self->lowest, next.proposal);
    self->highest = fmax(self->highest, next.proposal);
    self->turns += next.proposal < self->last;
    self->last = next.proposal;
    MIS_TRY(hold(self, &next, error));
    return numbering_shows(self) ? release_held(self, error) : MIS_OK;
}

static mis_status feed_row(feeder *self, const mis_data_row *row, mis_error *error)
{
    if (row->count == 0) {
        MIS_TRY(self->numbering_known ? MIS_OK : release_held(self, error));
        return mis_checker_close_replicate(self->checker, error);
    }
    self->line = row->line;
    return self->content->form == MIS_DATA_SAMPLES ? read_sample(self, row, error)
                                                   : feed_values(self, row, error);
}

mis_status mis_checker_read(mis_checker *checker, mis_datafile *file, mis_error *error)
{
    const mis_problem *problem = checker->problem;
    feeder self = {
        .checker = checker,
        .content = mis_datafile_content(file),
        .lowest = 1,
        .replicate = NAN,
        .techniques = mis_scheme_techniques(
            &checker->arena, problem, mis_problem_describe(problem, checker->options.scheme))};
    mis_data_row row = {.count = 1};
    mis_status status = self.techniques != NULL ? MIS_OK : MIS_FAIL_MEMORY(error);
    while (status == MIS_OK && row.count > 0) {
        status = mis_datafile_next(file, &row, error);
        if (status == MIS_OK) {
            status = feed_row(&self, &row, error);
            if (status != MIS_OK) {
                mis_error_prefix(error, "%s:%zu: ", mis_datafile_label(file), self.line);
            }
        }
    }
    if (self.overflow != NULL) {
        fclose(self.overflow);
    }
    mis_buffer_clear(&self.held);
    return status;
}
