#include "reports/figures/adaptive.h"

#include "reports/figures/extent.h"

void mis_page_errors(mis_page *page, const char *name, const char *title, size_t count,
                     const char *const *schemes, const mis_adapt_result *results, size_t fact)
{
    const bool has_mse = results->estimates[fact].run.has_mse;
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
    for (size_t k = 0; k < count; k++) {
        for (size_t mark = 0; mark < results[k].mark_count; mark++) {
            mis_rows_text(&figure.data, schemes[k]);
            mis_rows_count(&figure.data, results[k].marks[mark]);
            mis_extent_add_log10(&extent, &figure, results[k].estimates[fact].errors[mark]);
        }
    }
    if (extent.count == 0) {
        mis_figure_clear(&figure);
        mis_page_paragraph(page, "There is no error to draw for %s.", title);
        return;
    }
    mis_extent_set(&extent, &figure, "low", "high");
    mis_figure_count(&figure, "iterations", results->marks[results->mark_count - 1]);
    mis_figure_texts(&figure, "schemes", schemes, count);
    mis_figure_text(&figure, "title_text", title);
    mis_figure_text(&figure, "y_text", has_mse ? "MSE" : "variance");
    mis_page_plot(page, &figure);
}

void mis_page_choices(mis_page *page, const mis_problem *problem, const mis_adapt_result *result)
{
    mis_figure figure = {.name = mis_arena_format(&page->arena, "%s-subsets", problem->name),
                         .template_name = "adaptive_choices.gp",
                         .caption = "The number of subsets at which the estimate settled.",
                         .width = 6.4,
                         .height = 3.2};
    mis_rows_columns(&figure.data, "subsets share");
    const double replicates = (double)result->estimates->run.replicates;
    size_t subsets = problem->proposal_count;
    for (size_t level = 0; subsets > 0; level++, subsets = subsets > 1 ? (subsets + 1) / 2 : 0) {
        mis_rows_count(&figure.data, subsets);
        mis_rows_double(&figure.data, (double)result->stopped[level] / replicates);
    }
    mis_page_plot(page, &figure);
}
