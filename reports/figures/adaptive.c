/* The figures of an adaptive run, and of a run that chooses its number of subsets. */
#include "reports/figures/figures.h"

void mis_page_errors(mis_page *page, const char *name, const mis_rows *errors)
{
    const char *title = mis_rows_title(&page->arena, errors, 0);
    const bool has_mse = mis_rows_is(errors, 0, "measure", "MSE");
    mis_figure figure = {
        .name = mis_arena_format(&page->arena, "%s-error", name),
        .template_name = "adaptive_error.gp",
        .caption = has_mse ? "The MSE of the estimate from all the samples so far."
                           : "The variance of the estimate from all the samples so far. The true "
                             "value is not known, so any bias goes unseen.",
        .width = 5.6,
        .height = 3.5};
    mis_extent extent = {0};
    mis_rows_columns(&figure.data, "scheme iteration error");
    mis_texts schemes = {0};
    for (size_t row = 0; row < mis_rows_length(errors); row++) {
        mis_texts_place(&page->arena, &schemes, mis_rows_get_text(errors, row, "scheme"));
        mis_rows_add(&figure.data, mis_rows_get(errors, row, "scheme"));
        mis_rows_add(&figure.data, mis_rows_get(errors, row, "iteration"));
        mis_extent_add_log10(&extent, &figure, mis_rows_get_number(errors, row, "error"));
    }
    if (extent.count == 0) {
        mis_figure_clear(&figure);
        mis_page_paragraph(page, "There is no error to draw for %s.", title);
        return;
    }
    mis_extent_set(&extent, &figure, "low", "high");
    mis_figure_count(&figure, "iterations",
                     mis_rows_get_count(errors, mis_rows_length(errors) - 1, "iteration"));
    mis_figure_texts(&figure, "schemes", schemes.items, schemes.count);
    mis_figure_text(&figure, "title_text", title);
    mis_figure_text(&figure, "y_text", has_mse ? "MSE" : "variance");
    mis_page_plot(page, &figure);
}

void mis_page_subsets(mis_page *page, const char *name, const mis_rows *subsets)
{
    mis_figure figure = {.name = mis_arena_format(&page->arena, "%s-subsets", name),
                         .template_name = "adaptive_choices.gp",
                         .caption = "The number of subsets at which the estimate settled.",
                         .width = 6.4,
                         .height = 3.2};
    mis_rows_append(&figure.data, subsets);
    mis_page_plot(page, &figure);
}
