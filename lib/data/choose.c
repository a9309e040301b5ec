/* Which columns hold the data, and in which form. */
#include "data/layout.h"

#include <stdlib.h>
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

static size_t count_named(const mis_layout *layout, mis_heading heading)
{
    size_t count = 0;
    for (size_t k = 0; k < layout->width; k++) {
        count += mis_heading_of(layout->columns[k].name) == heading;
    }
    return count;
}

typedef struct {
    mis_substring name;
    size_t column;
} named_column;

static int compare_columns(const void *left, const void *right)
{
    const named_column *a = left;
    const named_column *b = right;
    const int32_t order = mis_heading_compare(a->name, b->name);
    return order != 0 ? order : (a->column > b->column) - (a->column < b->column);
}

/* In the order of the numbers in their names, for sorting by name puts term10 before term2. */
static mis_status add_named(const chooser *self, mis_heading heading, mis_error *error)
{
    mis_layout *layout = self->layout;
    named_column *found = MIS_NEW(self->arena, named_column, count_named(layout, heading));
    if (found == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    size_t count = 0;
    for (size_t k = 0; k < layout->width; k++) {
        if (mis_heading_of(layout->columns[k].name) == heading) {
            found[count++] = (named_column){layout->columns[k].name, k};
        }
    }
    qsort(found, count, sizeof *found, compare_columns);
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(mis_layout_add(self->arena, found[k].column, layout, error));
    }
    return MIS_OK;
}

static mis_status choose_named_samples(const chooser *self, mis_error *error)
{
    static const char *const names[] = {"replicate", "block",       "n",
                                        "proposal",  "x1, x2, ...", "term"};
    for (mis_heading heading = MIS_HEADING_REPLICATE; heading <= MIS_HEADING_TERM; heading++) {
        const size_t wanted = heading == MIS_HEADING_X ? self->options->dimension : 1;
        const size_t found = count_named(self->layout, heading);
        if (found != wanted) {
            return MIS_FAIL(error, MIS_INVALID,
                            "samples need %zu column%s called %s, but the header has %zu", wanted,
                            wanted == 1 ? "" : "s", names[heading], found);
        }
        MIS_TRY(add_named(self, heading, error));
    }
    return MIS_OK;
}

/* Leaves nothing chosen if the header does not say. */
static mis_status choose_by_name(const chooser *self, mis_error *error)
{
    mis_layout *layout = self->layout;
    const size_t estimates = count_named(layout, MIS_HEADING_ESTIMATE);
    const size_t terms = count_named(layout, MIS_HEADING_TERM);
    const bool samples =
        count_named(layout, MIS_HEADING_PROPOSAL) > 0 &&
        (terms == 1 || (terms + estimates == 0 &&
                        layout->width < MIS_SAMPLE_NUMBERS + self->options->dimension + 1));
    mis_data_form form = self->options->form;
    if (form == MIS_DATA_UNKNOWN) {
        if (estimates > 0 && terms > 0 && !samples) {
            return MIS_FAIL(error, MIS_INVALID,
                            "there are both estimates and terms; say which to judge with --input");
        }
        form = samples ? MIS_DATA_SAMPLES : terms > 0 ? MIS_DATA_TERMS : MIS_DATA_ESTIMATES;
    }
    if (form == MIS_DATA_SAMPLES && samples) {
        MIS_TRY(choose_named_samples(self, error));
    } else if (form != MIS_DATA_SAMPLES) {
        MIS_TRY(add_named(self, form == MIS_DATA_TERMS ? MIS_HEADING_TERM : MIS_HEADING_ESTIMATE,
                          error));
    }
    layout->form = layout->chosen_count > 0 ? form : layout->form;
    return MIS_OK;
}

/* Whether the chosen columns from `first` on can be samples, in which replicate, block and n tell
 * each row from the one before. */
static bool fits_samples(const chooser *self, size_t first)
{
    const mis_layout *layout = self->layout;
    if (layout->chosen_count != first + MIS_SAMPLE_NUMBERS + self->options->dimension + 1) {
        return false;
    }
    const size_t *chosen = layout->chosen + first;
    for (size_t k = 0; k < MIS_SAMPLE_NUMBERS; k++) {
        const mis_column *column = &layout->columns[chosen[k]];
        if (column->fractional || column->first < 0 || (k > 0 && k < 3 && column->first > 1)) {
            return false;
        }
    }
    return layout->columns[chosen[MIS_SAMPLE_NUMBERS]].fractional;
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
        if (column->numbers + column->missing > 0 &&
            column->numbers + column->missing >= column->texts) {
            MIS_TRY(mis_layout_add(self->arena, k, layout, error));
        }
    }
    if (layout->chosen_count == 0) {
        return MIS_FAIL(error, MIS_INVALID, "no column holds numbers");
    }
    const bool samples_wanted =
        self->options->form == MIS_DATA_SAMPLES &&
        layout->chosen_count == MIS_SAMPLE_NUMBERS + self->options->dimension + 1;
    while (!samples_wanted && !(self->options->form == MIS_DATA_UNKNOWN && fits_samples(self, 0)) &&
           is_index(self)) {
        layout->chosen++;
        layout->chosen_count--;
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
        layout->form = term ? MIS_DATA_TERMS : MIS_DATA_ESTIMATES;
    } else if (fits_samples(self, 0)) {
        layout->form = MIS_DATA_SAMPLES;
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
        layout->form = MIS_DATA_ESTIMATES;
    } else {
        layout->form = MIS_DATA_TERMS;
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

static mis_status check_width(const chooser *self, bool selected, mis_error *error)
{
    mis_layout *layout = self->layout;
    const mis_data_options *options = self->options;
    const size_t count = layout->chosen_count;
    const size_t sample_width = MIS_SAMPLE_NUMBERS + options->dimension + 1;
    MIS_TRY(layout->row_count == 1 && !selected ? check_lone_row(layout, error) : MIS_OK);
    if (layout->form == MIS_DATA_ESTIMATES && count > 1) {
        layout->transposed = layout->row_count == 1 && self->head->complete;
        if (!layout->transposed) {
            return MIS_FAIL(error, MIS_INVALID,
                            "estimates are one column, but there are %zu; name one with --columns",
                            count);
        }
    }
    if (layout->form == MIS_DATA_SAMPLES && count != sample_width) {
        return MIS_FAIL(error, MIS_INVALID,
                        "samples are %zu columns (replicate, block, n, proposal, %zu of x, term), "
                        "but there are %zu",
                        sample_width, options->dimension, count);
    }
    if (layout->form == MIS_DATA_TERMS && !options->any_length && count != options->term_count) {
        return MIS_FAIL(error, MIS_INVALID,
                        "there %s %zu column%s of numbers, but a replicate has %zu terms, an "
                        "estimate 1 and a sample %zu; name the columns with --columns",
                        count == 1 ? "is" : "are", count, count == 1 ? "" : "s",
                        options->term_count, sample_width);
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
    layout->form = options->form;
    if (layout->commented && !selected) {
        reject_unfit_comment(layout);
    }
    MIS_TRY(selected ? mis_layout_select(arena, options->columns, layout, error)
                     : choose_by_name(&self, error));
    if (layout->chosen_count == 0) {
        MIS_TRY(choose_numeric(&self, error));
    }
    if (layout->form == MIS_DATA_UNKNOWN) {
        MIS_TRY(infer_form(&self, selected, error));
    }
    layout->ragged =
        layout->form == MIS_DATA_TERMS && options->any_length && !selected && is_ragged(layout);
    return check_width(&self, selected, error);
}

void mis_layout_describe(const mis_data_head *head, const mis_layout *layout, mis_buffer *text)
{
    const size_t first = layout->chosen[0];
    const size_t last = layout->chosen[layout->chosen_count - 1];
    mis_buffer_format(text, "%s from ", mis_data_form_name(layout->form));
    if (layout->chosen_count == 1) {
        const mis_substring name = layout->columns[first].name;
        mis_buffer_format(text, "column %zu%s%s%s", first + 1, name.length > 0 ? " (" : "",
                          mis_substring_excerpt(name).text, name.length > 0 ? ")" : "");
    } else if (last + 1 == first + layout->chosen_count) {
        mis_buffer_format(text, "columns %zu to %zu", first + 1, last + 1);
    } else {
        mis_buffer_format(text, "%zu of the %zu columns", layout->chosen_count, layout->width);
    }
    mis_buffer_format(text, ", from line %zu%s", head->lines[layout->body].number,
                      layout->dialect.mark == ',' ? ", with decimal commas" : "");
}
