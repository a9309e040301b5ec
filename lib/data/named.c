/* The columns that a header names. */
#include "data/layout.h"

#include <stdlib.h>

static size_t count_named(const mis_layout *layout, mis_heading heading)
{
    size_t count = 0;
    for (size_t k = 0; k < layout->width; k++) {
        count += layout->columns[k].heading == heading;
    }
    return count;
}

static bool holds_values(const mis_column *column)
{
    return column->heading == MIS_HEADING_TERM || column->heading == MIS_HEADING_ESTIMATE;
}

/* Where several kinds of value stand side by side, the lowest rank is read. A column `weight`
 * beside `term` may well be a heuristic's weight. */
static size_t rank_of(const mis_column *column, const mis_data_options *options)
{
    return (mis_heading_is_weight(column->name) ? 2U : 0U) +
           (mis_heading_is_logarithm(column->name) != options->logarithms ? 1U : 0U);
}

static mis_status mark_std_error(mis_arena *arena, const char *name, mis_layout *layout,
                                 mis_error *error)
{
    mis_layout selection = *layout;
    const mis_status status = mis_layout_select(arena, name, &selection, error);
    if (status != MIS_OK) {
        mis_error_prefix(error, "for --std-error, ");
        return status;
    }
    if (selection.chosen_count != 1) {
        return MIS_FAIL(error, MIS_INVALID, "--std-error takes one column");
    }
    layout->columns[selection.chosen[0]].heading = MIS_HEADING_STD_ERROR;
    return MIS_OK;
}

mis_status mis_layout_read_headings(mis_arena *arena, const mis_data_options *options,
                                    mis_layout *layout, mis_error *error)
{
    for (size_t k = 0; k < layout->width; k++) {
        layout->columns[k].heading = mis_heading_of(layout->columns[k].name);
    }
    MIS_TRY(options->std_error != NULL ? mark_std_error(arena, options->std_error, layout, error)
                                       : MIS_OK);
    size_t best = SIZE_MAX;
    for (size_t k = 0; k < layout->width; k++) {
        const mis_column *column = &layout->columns[k];
        best = holds_values(column) ? mis_min(best, rank_of(column, options)) : best;
    }
    const bool lone_x = count_named(layout, MIS_HEADING_X) == 1;
    for (size_t k = 0; k < layout->width; k++) {
        mis_column *column = &layout->columns[k];
        if (holds_values(column) && rank_of(column, options) > best) {
            column->heading = MIS_HEADING_OTHER;
        }
        if (lone_x && ((options->dimension >= 2 && mis_substring_is(column->name, "y")) ||
                       (options->dimension == 3 && mis_substring_is(column->name, "z")))) {
            column->heading = MIS_HEADING_X;
        }
    }
    return MIS_OK;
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
    if (order == 0 && a->name.length == 1 && b->name.length == 1) {
        return (a->name.start[0] | ' ') - (b->name.start[0] | ' '); /* x, y and z */
    }
    return order != 0 ? order : (a->column > b->column) - (a->column < b->column);
}

/* In the order of the numbers in their names, for sorting by name puts term10 before term2. */
static mis_status add_named(mis_arena *arena, mis_heading heading, mis_layout *layout,
                            mis_error *error)
{
    named_column *found = MIS_NEW(arena, named_column, count_named(layout, heading));
    if (found == NULL) {
        return MIS_FAIL_MEMORY(error);
    }
    size_t count = 0;
    for (size_t k = 0; k < layout->width; k++) {
        if (layout->columns[k].heading == heading) {
            found[count++] = (named_column){layout->columns[k].name, k};
        }
    }
    qsort(found, count, sizeof *found, compare_columns);
    for (size_t k = 0; k < count; k++) {
        MIS_TRY(mis_layout_add(arena, found[k].column, layout, error));
    }
    return MIS_OK;
}

/* Only the term is needed, and the proposal if there is a choice. */
static mis_status choose_samples(mis_arena *arena, const mis_data_options *options,
                                 mis_layout *layout, mis_error *error)
{
    static const char *const names[] = {"replicate", "block",       "n",
                                        "proposal",  "x1, x2, ...", "term, weight or log_weight"};
    mis_data_content *content = &layout->content;
    content->has_replicate = count_named(layout, MIS_HEADING_REPLICATE) > 0;
    content->has_proposal = count_named(layout, MIS_HEADING_PROPOSAL) > 0;
    content->dimension = count_named(layout, MIS_HEADING_X) > 0 ? options->dimension : 0;
    for (mis_heading heading = MIS_HEADING_REPLICATE; heading <= MIS_HEADING_TERM; heading++) {
        const size_t wanted = heading == MIS_HEADING_X ? options->dimension : 1;
        const size_t found = count_named(layout, heading);
        if ((found == 0 && heading != MIS_HEADING_TERM) ||
            (heading < MIS_HEADING_PROPOSAL && !content->has_replicate)) {
            continue;
        }
        if (found != wanted) {
            return MIS_FAIL(error, MIS_INVALID,
                            "samples need %zu column%s called %s, but the header has %zu", wanted,
                            wanted == 1 ? "" : "s", names[heading], found);
        }
        MIS_TRY(add_named(arena, heading, layout, error));
        content->number_count += heading <= MIS_HEADING_PROPOSAL;
    }
    return MIS_OK;
}

mis_status mis_layout_choose_named(mis_arena *arena, const mis_data_options *options,
                                   mis_layout *layout, mis_error *error)
{
    const size_t estimates = count_named(layout, MIS_HEADING_ESTIMATE);
    const size_t terms = count_named(layout, MIS_HEADING_TERM);
    const bool lacks_term =
        terms + estimates == 0 && layout->width < MIS_SAMPLE_NUMBERS + options->dimension + 1;
    const bool samples = count_named(layout, MIS_HEADING_PROPOSAL) > 0
                             ? terms == 1 || lacks_term
                             : terms == 1 && options->one_technique &&
                                   count_named(layout, MIS_HEADING_X) == options->dimension;
    bool weights = false;
    for (size_t k = 0; k < layout->width; k++) {
        weights |=
            holds_values(&layout->columns[k]) && mis_heading_is_weight(layout->columns[k].name);
    }
    if (options->ratios && options->form == MIS_DATA_UNKNOWN && !weights) {
        layout->content.form = MIS_DATA_ESTIMATES;
    }
    mis_data_form form = layout->content.form;
    if (form == MIS_DATA_UNKNOWN) {
        if (estimates > 0 && terms > 0 && !samples) {
            return MIS_FAIL(error, MIS_INVALID,
                            "there are both estimates and terms; say which to judge with --input");
        }
        form = samples ? MIS_DATA_SAMPLES : terms > 0 ? MIS_DATA_TERMS : MIS_DATA_ESTIMATES;
    }
    if (form == MIS_DATA_SAMPLES && samples) {
        MIS_TRY(choose_samples(arena, options, layout, error));
    } else if (form != MIS_DATA_SAMPLES) {
        MIS_TRY(add_named(arena, form == MIS_DATA_TERMS ? MIS_HEADING_TERM : MIS_HEADING_ESTIMATE,
                          layout, error));
    }
    layout->content.form = layout->chosen_count > 0 ? form : layout->content.form;
    return MIS_OK;
}

mis_status mis_layout_complete(mis_arena *arena, const mis_data_options *options,
                               mis_layout *layout, mis_error *error)
{
    mis_data_content *content = &layout->content;
    const mis_substring name = layout->columns[layout->chosen[layout->chosen_count - 1]].name;
    content->logarithms = options->logarithms || mis_heading_is_logarithm(name);
    content->weights = content->form != MIS_DATA_ESTIMATES && mis_heading_is_weight(name);
    layout->sign_count = content->logarithms ? count_named(layout, MIS_HEADING_SIGN) : 0;
    layout->has_std_error = options->std_error != NULL;
    for (size_t k = 0; k < layout->chosen_count; k++) {
        const mis_heading heading = layout->columns[layout->chosen[k]].heading;
        if (heading == MIS_HEADING_STD_ERROR ||
            (heading == MIS_HEADING_SIGN && content->logarithms)) {
            return MIS_FAIL(error, MIS_INVALID, "column %zu holds %s, and so not the values",
                            layout->chosen[k] + 1,
                            heading == MIS_HEADING_SIGN ? "signs" : "the standard errors");
        }
    }
    const size_t values = content->form == MIS_DATA_SAMPLES ? 1 : layout->chosen_count;
    if (layout->sign_count > 0 && layout->sign_count != values) {
        return MIS_FAIL(error, MIS_INVALID, "there are %zu columns of logarithms, and %zu of signs",
                        values, layout->sign_count);
    }
    if (layout->has_std_error && (content->form == MIS_DATA_SAMPLES || layout->transposed)) {
        return MIS_FAIL(error, MIS_INVALID, "--std-error needs a row for each replicate");
    }
    layout->ragged &= layout->sign_count == 0 && !layout->has_std_error;
    MIS_TRY(layout->sign_count > 0 ? add_named(arena, MIS_HEADING_SIGN, layout, error) : MIS_OK);
    return add_named(arena, MIS_HEADING_STD_ERROR, layout, error);
}
