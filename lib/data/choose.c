/* Which columns hold the data, and in which form. */
#include "data/layout.h"

#include <string.h>
#include <strings.h>

enum {
    SURE_COUNT = 4 /* fewer rows of data than this may rise by one by chance */
};

typedef struct {
    mis_arena *arena;
    const mis_data_head *head;
    const mis_data_options *options;
    mis_layout *layout;
} chooser;

static const char *const form_names[] = {"unknown", "estimates", "terms", "samples"};

const char *mis_data_form_name(mis_data_form form)
{
    return form_names[form];
}

static const mis_column *chosen_column(const mis_layout *layout, size_t k)
{
    return &layout->columns[layout->chosen[k]];
}

/* Whether the chosen columns can be replicate, block, n, proposal, a point and its term. */
static bool fits_numbered_samples(const chooser *self)
{
    const mis_layout *layout = self->layout;
    if (layout->chosen_count != MIS_SAMPLE_NUMBERS + self->options->dimension + 1) {
        return false;
    }
    for (size_t k = 0; k < MIS_SAMPLE_NUMBERS; k++) {
        const mis_column *column = chosen_column(layout, k);
        if (column->fractional || column->first < 0 || (k > 0 && k < 3 && column->first > 1)) {
            return false;
        }
    }
    return chosen_column(layout, MIS_SAMPLE_NUMBERS)->fractional ||
           chosen_column(layout, layout->chosen_count - 1)->fractional;
}

static bool is_mostly_real(const mis_column *column)
{
    return column->fractional && 2 * column->zeros < column->numbers;
}

/* Or a proposal, a point and its term. If a replicate has as many terms as that, the first column
 * must span just the proposals' numbers, and be no indicator. */
static bool fits_long_table(const chooser *self)
{
    const mis_layout *layout = self->layout;
    const mis_data_options *options = self->options;
    const mis_column *first = chosen_column(layout, 0);
    const double count = (double)options->proposal_count;
    const bool may_be_terms = layout->chosen_count == options->term_count && !options->any_length &&
                              !options->one_technique;
    const bool spans = first->most > 1 && first->most - first->least + 1 == count;
    return layout->chosen_count == options->dimension + 2 && (spans || !may_be_terms) &&
           !first->fractional && first->numbers >= SURE_COUNT && first->least >= 0 &&
           first->most <= count &&
           (is_mostly_real(chosen_column(layout, 1)) ||
            is_mostly_real(chosen_column(layout, layout->chosen_count - 1)));
}

static bool fits_samples(const chooser *self)
{
    return fits_numbered_samples(self) || fits_long_table(self);
}

static bool is_index(const chooser *self)
{
    const mis_layout *layout = self->layout;
    const mis_column *column = &layout->columns[layout->chosen[0]];
    const mis_heading heading = mis_heading_of(column->name);
    if (layout->chosen_count < 2 || column->fractional) {
        return false;
    }
    if (heading == MIS_HEADING_INDEX || heading == MIS_HEADING_REPLICATE ||
        (layout->header.length > 0 && column->name.length == 0)) {
        return true;
    }
    return column->counts &&
           (column->numbers >= SURE_COUNT || (column->numbers > 1 && column->first <= 1 &&
                                              layout->chosen_count != self->options->term_count));
}

static mis_status choose_numeric(const chooser *self, mis_error *error)
{
    mis_layout *layout = self->layout;
    for (size_t k = 0; k < layout->width; k++) {
        const mis_column *column = &layout->columns[k];
        const bool aside = column->heading == MIS_HEADING_STD_ERROR ||
                           (column->heading == MIS_HEADING_SIGN && self->options->logarithms);
        if (!aside && column->numbers + column->missing > 0 &&
            column->numbers + column->missing >= column->texts) {
            MIS_TRY(mis_layout_add(self->arena, k, layout, error));
        }
    }
    if (layout->chosen_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "no column holds numbers");
    }
    const bool samples_wanted =
        self->options->form == MIS_DATA_SAMPLES &&
        (layout->chosen_count == MIS_SAMPLE_NUMBERS + self->options->dimension + 1 ||
         layout->chosen_count == self->options->dimension + 2);
    while (!samples_wanted && !(self->options->form == MIS_DATA_UNKNOWN && fits_samples(self)) &&
           is_index(self)) {
        memmove(layout->chosen, layout->chosen + 1,
                --layout->chosen_count * sizeof *layout->chosen);
        if (self->options->form == MIS_DATA_SAMPLES) {
            break;
        }
    }
    return MIS_OK;
}

/* Names such as V1, V2, V3 number the columns, and say nothing against their being terms. */
static bool has_neutral_names(const mis_layout *layout)
{
    const mis_substring stem = mis_heading_stem(layout->columns[layout->chosen[0]].name);
    bool neutral = mis_heading_of(stem) != MIS_HEADING_ESTIMATE;
    for (size_t k = 0; k < layout->chosen_count; k++) {
        const mis_substring name = layout->columns[layout->chosen[k]].name;
        const bool same =
            mis_heading_stem(name).length == stem.length &&
            (stem.length == 0 || strncasecmp(name.start, stem.start, stem.length) == 0);
        neutral &= same && !mis_heading_is_scheme(name);
    }
    return neutral;
}

static mis_status infer_form(const chooser *self, bool selected, mis_error *error)
{
    mis_layout *layout = self->layout;
    const size_t count = layout->chosen_count;
    const bool one_line = layout->row_count == 1 && self->head->complete;
    if (count == 1) {
        const bool term =
            mis_heading_of(layout->columns[layout->chosen[0]].name) == MIS_HEADING_TERM;
        layout->content.form = term ? MIS_DATA_TERMS : MIS_DATA_ESTIMATES;
    } else if (fits_samples(self)) {
        layout->content.form = MIS_DATA_SAMPLES;
    } else if (!selected && !has_neutral_names(layout)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "the header '%s' does not say which of the %zu columns of numbers to "
                        "judge; name one of estimates with --columns, or say --input terms",
                        mis_substring_excerpt(layout->header).text, count);
    } else if (one_line && count != self->options->term_count) {
        if (self->options->any_length) {
            return MIS_FAIL(
                error, MIS_INVALID,
                "its one row of %zu numbers may be estimates or terms; say which with --input",
                count);
        }
        layout->content.form = MIS_DATA_ESTIMATES;
    } else {
        layout->content.form = MIS_DATA_TERMS;
    }
    return MIS_OK;
}

/* With one row there is nothing to show that a cell of text is a label, and no spoilt number. */
static mis_status check_lone_row(const mis_layout *layout, mis_error *error)
{
    for (size_t k = layout->chosen[0]; k < layout->chosen[layout->chosen_count - 1]; k++) {
        if (layout->columns[k].texts > 0 && layout->columns[k].name.length == 0) {
            return MIS_FAIL(error, MIS_INVALID, "cell %zu of the only row is not a number", k + 1);
        }
    }
    return MIS_OK;
}

/* What to do about a table of the wrong width. */
static const char *advice(const chooser *self, const char *otherwise)
{
    const mis_data_head *head = self->head;
    const size_t rows = head->array_rows > 0 ? head->array_rows : self->layout->row_count;
    const size_t dimension = self->options->dimension;
    const bool all_seen = head->array_rows > 0 || head->complete;
    const bool fits = rows == self->options->term_count || rows == dimension + 2 ||
                      rows == MIS_SAMPLE_NUMBERS + dimension + 1;
    return rows < self->layout->chosen_count && (fits || !all_seen)
               ? "the table looks transposed, for replicates or samples must be its rows"
               : otherwise;
}

/* Samples whose columns were not found by their names are told apart by their number. */
static mis_status count_sample_columns(const chooser *self, mis_error *error)
{
    const size_t dimension = self->options->dimension;
    const size_t count = self->layout->chosen_count;
    const size_t numbers = count - dimension - 1;
    if (numbers != MIS_SAMPLE_NUMBERS && numbers != 1 &&
        !(numbers == 0 && self->options->one_technique)) {
        return MIS_FAIL(error, MIS_INVALID,
                        "samples are %zu columns (replicate, block, n, proposal, %zu of x, term), "
                        "or the last %zu of those, but there are %zu; %s",
                        MIS_SAMPLE_NUMBERS + dimension + 1, dimension, dimension + 2, count,
                        advice(self, "name them with --columns"));
    }
    self->layout->content = (mis_data_content){.form = MIS_DATA_SAMPLES,
                                               .number_count = numbers,
                                               .has_replicate = numbers > 1,
                                               .has_proposal = numbers > 0,
                                               .dimension = dimension};
    return MIS_OK;
}

static mis_status check_width(const chooser *self, bool selected, mis_error *error)
{
    mis_layout *layout = self->layout;
    const mis_data_options *options = self->options;
    const size_t count = layout->chosen_count;
    const size_t sample_width = MIS_SAMPLE_NUMBERS + options->dimension + 1;
    MIS_TRY(layout->row_count == 1 && !selected ? check_lone_row(layout, error) : MIS_OK);
    if (layout->content.form == MIS_DATA_ESTIMATES && count > 1) {
        layout->transposed = layout->row_count == 1 && self->head->complete;
        if (!layout->transposed) {
            return MIS_FAIL(error, MIS_INVALID, "estimates are one column, but there are %zu; %s",
                            count, advice(self, "name one with --columns"));
        }
    }
    if (layout->content.form == MIS_DATA_SAMPLES && layout->content.number_count == 0 &&
        layout->content.dimension == 0) {
        MIS_TRY(count_sample_columns(self, error));
    }
    /* Terms of one technique are alike, but a few long rows of them were meant to be columns. */
    const char *remedy = advice(self, NULL);
    const bool any_width =
        options->any_length || count == 1 ||
        (options->one_technique && remedy == NULL && options->form == MIS_DATA_TERMS);
    if (layout->content.form == MIS_DATA_TERMS && !any_width && count != options->term_count) {
        return MIS_FAIL(error, MIS_INVALID,
                        "there are %zu columns of numbers, but a replicate has %zu term%s, an "
                        "estimate 1 and a sample %zu or %zu; %s",
                        count, options->term_count, options->term_count == 1 ? "" : "s",
                        options->dimension + 2, sample_width,
                        remedy != NULL ? remedy
                        : options->one_technique
                            ? "name the columns with --columns, or say --input terms"
                            : "name the columns with --columns");
    }
    const mis_column *first = &layout->columns[layout->chosen[0]];
    if (!selected && count == 1 && first->counts && first->numbers >= SURE_COUNT &&
        mis_heading_of(first->name) != MIS_HEADING_ESTIMATE) {
        return MIS_FAIL(error, MIS_INVALID,
                        "its only column of numbers counts the rows, so the values are missing");
    }
    return MIS_OK;
}

/* Whether rows of terms run on from the last chosen column, and may end anywhere. */
static bool is_ragged(const mis_layout *layout)
{
    bool ragged = true;
    for (size_t k = 1; k < layout->chosen_count; k++) {
        ragged &= layout->chosen[k] > layout->chosen[k - 1];
    }
    for (size_t k = layout->chosen[layout->chosen_count - 1] + 1; k < layout->width; k++) {
        ragged &= layout->columns[k].name.length == 0 && layout->columns[k].texts == 0;
    }
    return ragged;
}

/* A comment above the table may have as many words as there are columns by chance. */
static void reject_unfit_comment(mis_layout *layout)
{
    const mis_substring first = layout->columns[0].name;
    bool names = layout->width == 1 || mis_heading_is_scheme(first) ||
                 (mis_heading_of(first) != MIS_HEADING_OTHER && !mis_substring_is(first, "terms") &&
                  !mis_substring_is(first, "estimates"));
    for (size_t k = 0; k < layout->width; k++) {
        const mis_substring name = layout->columns[k].name;
        names |= mis_substring_is(name, "estimate") || mis_substring_is(name, "term1");
    }
    for (size_t k = 0; !names && k < layout->width; k++) {
        layout->columns[k].name = layout->header = (mis_substring){"", 0};
    }
}

mis_status mis_layout_choose(mis_arena *arena, const mis_data_head *head,
                             const mis_data_options *options, mis_layout *layout, mis_error *error)
{
    const chooser self = {arena, head, options, layout};
    const bool selected = options->columns != NULL;
    layout->content.form = options->form;
    if (layout->commented && !selected) {
        reject_unfit_comment(layout);
    }
    MIS_TRY(mis_layout_read_headings(arena, options, layout, error));
    MIS_TRY(selected ? mis_layout_select(arena, options->columns, layout, error)
                     : mis_layout_choose_named(arena, options, layout, error));
    if (selected && options->ratios && options->form == MIS_DATA_UNKNOWN) {
        layout->content.form = MIS_DATA_ESTIMATES;
    }
    if (layout->chosen_count == 0) {
        MIS_TRY(choose_numeric(&self, error));
    }
    if (layout->content.form == MIS_DATA_UNKNOWN) {
        MIS_TRY(infer_form(&self, selected, error));
    }
    layout->ragged = layout->content.form == MIS_DATA_TERMS && options->any_length && !selected &&
                     is_ragged(layout);
    MIS_TRY(check_width(&self, selected, error));
    return options->dimension > 0 ? mis_layout_complete(arena, options, layout, error) : MIS_OK;
}

void mis_layout_describe(const mis_data_head *head, const mis_layout *layout, mis_buffer *text)
{
    const size_t count = layout->chosen_count - layout->sign_count - layout->has_std_error;
    const size_t first = layout->chosen[0];
    const size_t last = layout->chosen[count - 1];
    const mis_data_content *content = &layout->content;
    mis_buffer_format(text, "%s from ", mis_data_form_name(content->form));
    if (count == 1) {
        const mis_substring name = layout->columns[first].name;
        mis_buffer_format(text, "column %zu%s%s%s", first + 1, name.length > 0 ? " (" : "",
                          mis_substring_excerpt(name).text, name.length > 0 ? ")" : "");
    } else if (last + 1 == first + count) {
        mis_buffer_format(text, "columns %zu to %zu", first + 1, last + 1);
    } else {
        mis_buffer_format(text, "%zu of the %zu columns", count, layout->width);
    }
    if (head->array_rows > 0) {
        mis_buffer_format(text, ", in %zu rows", head->array_rows);
    } else {
        mis_buffer_format(text, ", from line %zu", head->lines[layout->body].number);
    }
    mis_buffer_format(text, "%s%s%s", layout->dialect.mark == ',' ? ", with decimal commas" : "",
                      content->weights ? ", as weights" : "",
                      content->logarithms ? ", in logarithms" : "");
}
