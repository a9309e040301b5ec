#include "study/check/file.h"

#include "study/check/checker.h"
#include "study/check/rule.h"

#include <math.h>

enum {
    REPLICATE_COLUMN = 0,
    PROPOSAL_COLUMN = 3,
    POINT_COLUMN = 4,
    BLOCKS_AHEAD = 64 /* a proposal is missing from so many with a chance of exp(-64) */
};

mis_data_options mis_check_data_options(const mis_problem *problem, mis_scheme scheme)
{
    return (mis_data_options){.term_count = problem->blocks * problem->proposal_count,
                              .any_length = mis_scheme_rule_of(scheme).alike,
                              .dimension = problem->dimension};
}

mis_input mis_check_input_of(mis_data_form form)
{
    return form == MIS_DATA_ESTIMATES ? MIS_INPUT_ESTIMATES
           : form == MIS_DATA_TERMS   ? MIS_INPUT_TERMS
                                      : MIS_INPUT_SAMPLES;
}

typedef struct {
    mis_checker *checker;
    size_t line; /* of the row that is being fed */

    bool numbering_known;
    double first_proposal;
    double highest; /* of the numbers in the held samples */
    bool by_technique;
    double replicate;
    mis_buffer held; /* samples, each after its line, until the numbering is known */
    size_t held_count;
} feeder;

static double value_at(const feeder *self, const mis_data_row *row, size_t index)
{
    const mis_number unit = mis_checker_unit(self->checker);
    return unit.log_abs == 0 ? row->values[index]
                             : mis_number_ratio(mis_data_row_number(row, index), unit);
}

static mis_status feed_terms(const feeder *self, const mis_data_row *row, mis_error *error)
{
    for (size_t n = 0; n < row->count; n++) {
        MIS_TRY(mis_checker_add_term(self->checker, value_at(self, row, n), error));
    }
    return mis_checker_end_replicate(self->checker, error);
}

/* Any copy of a technique stands for the others. */
static size_t first_copy(const mis_problem *problem, size_t technique)
{
    size_t proposal = technique;
    while (problem->technique_of[proposal] != technique) {
        proposal++;
    }
    return proposal;
}

static mis_status feed_sample(feeder *self, const double *values, double term, mis_error *error)
{
    if (values[REPLICATE_COLUMN] != self->replicate) {
        MIS_TRY(mis_checker_end_replicate(self->checker, error));
        self->replicate = values[REPLICATE_COLUMN];
    }
    const mis_problem *problem = self->checker->problem;
    const size_t count = self->by_technique ? problem->technique_count : problem->proposal_count;
    const double proposal = values[PROPOSAL_COLUMN] - self->first_proposal;
    if (proposal < 0 || proposal >= (double)count) {
        return MIS_FAIL(
            error, MIS_INVALID,
            "there is no proposal %.0f: the case has %zu, and the file numbers them from %.0f",
            values[PROPOSAL_COLUMN], count, self->first_proposal);
    }
    const size_t index =
        self->by_technique ? first_copy(problem, (size_t)proposal) : (size_t)proposal;
    return mis_checker_add_sample(self->checker, index, values + POINT_COLUMN, term, error);
}

static mis_status release_held(feeder *self, mis_error *error)
{
    const mis_problem *problem = self->checker->problem;
    const size_t width = POINT_COLUMN + problem->dimension;
    if (self->held.failed) {
        return MIS_FAIL_MEMORY(error);
    }
    self->numbering_known = true;
    self->by_technique =
        problem->technique_count < problem->proposal_count &&
        !mis_scheme_rule_of(self->checker->options.scheme).in_subsets &&
        self->highest - self->first_proposal + 1 == (double)problem->technique_count;
    mis_reader reader = mis_reader_open(&self->held);
    for (size_t k = 0; k < self->held_count; k++) {
        double held[2 + POINT_COLUMN + MIS_MAX_DIMENSION];
        mis_reader_take(&reader, held, (2 + width) * sizeof *held);
        self->line = (size_t)held[0];
        MIS_TRY(feed_sample(self, held + 2, held[1], error));
    }
    return MIS_OK;
}

/* The first samples show whether the file counts from 0 or 1, and proposals or techniques. */
static mis_status take_sample(feeder *self, const mis_data_row *row, mis_error *error)
{
    const double term = value_at(self, row, row->count - 1);
    if (self->numbering_known) {
        return feed_sample(self, row->values, term, error);
    }
    const double head[] = {(double)row->line, term};
    mis_buffer_append(&self->held, head, sizeof head);
    mis_buffer_append(&self->held, row->values, (row->count - 1) * sizeof *row->values);
    const size_t count = self->checker->problem->proposal_count;
    const double proposal = row->values[PROPOSAL_COLUMN];
    self->first_proposal = fmin(self->first_proposal, proposal);
    self->highest = fmax(self->highest, proposal);
    return ++self->held_count == BLOCKS_AHEAD * count ? release_held(self, error) : MIS_OK;
}

static mis_status feed_row(feeder *self, const mis_data_row *row, mis_error *error)
{
    if (row->count == 0) {
        MIS_TRY(self->numbering_known ? MIS_OK : release_held(self, error));
        return mis_checker_end_replicate(self->checker, error);
    }
    self->line = row->line;
    switch (self->checker->options.input) {
    case MIS_INPUT_ESTIMATES:
        return mis_checker_add_estimate(self->checker, value_at(self, row, 0), error);
    case MIS_INPUT_TERMS:
        return feed_terms(self, row, error);
    default:
        return take_sample(self, row, error);
    }
}

mis_status mis_checker_read(mis_checker *checker, mis_datafile *file, mis_error *error)
{
    feeder self = {.checker = checker, .first_proposal = 1, .replicate = NAN};
    mis_data_row row = {.count = 1};
    mis_status status = MIS_OK;
    while (status == MIS_OK && row.count > 0) {
        status = mis_datafile_next(file, &row, error);
        if (status == MIS_OK) {
            status = feed_row(&self, &row, error);
            if (status != MIS_OK) {
                mis_error_prefix(error, "%s:%zu: ", mis_datafile_label(file), self.line);
            }
        }
    }
    mis_buffer_clear(&self.held);
    return status;
}
