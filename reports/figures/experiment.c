/* One measure of a part: against the varied parameter if there is one, and else by scheme. */
#include "reports/figures/figures.h"

#include "study/reproduce/band.h"

#include <math.h>
#include <string.h>

void mis_page_measure(mis_page *page, const mis_rows *points, const mis_rows *findings)
{
    static const double aside = 0.15; /* between our value and the published one */
    mis_arena *arena = &page->arena;
    const mis_rows first_scheme = mis_rows_group(points, 0, "scheme");
    const bool curves = mis_rows_length(&first_scheme) > 1;
    const char *measure = mis_rows_get_text(points, 0, "measure");
    const size_t runs = mis_rows_get_count(points, 0, "runs");
    mis_figure figure = {
        "measure", mis_rows_get_text(points, 0, "figure"), mis_rows_get_text(points, 0, "label"),
        .keyed = curves,
        .axes = {{curves ? mis_rows_get_text(points, 0, "axis") : "scheme", .whole = true},
                 {measure, .scale = mis_rows_get_count(points, 0, "logarithmic") > 0
                                        ? MIS_SCALE_AUTO
                                        : MIS_SCALE_LINEAR}}};
    bool has_published = false;
    bool has_simulated = false;
    mis_rows_columns(
        &figure.data,
        "scheme x ours low high x_published published simulated simulated_low simulated_high");
    for (size_t k = 0; k < mis_rows_length(points); k++) {
        const size_t row = mis_rows_get_count(points, k, "row");
        const char *scheme = mis_rows_get_text(points, k, "scheme");
        const double x = curves ? mis_rows_get_double(points, k, "x") : (double)k + 1;
        const double low = mis_rows_get_double(findings, row, "low");
        const double published = mis_rows_get_double(findings, row, "published");
        const bool paired =
            curves && mis_rows_get_kind(points, k, "simulated_row") == MIS_CELL_COUNT;
        const size_t run = paired ? mis_rows_get_count(points, k, "simulated_row") : SIZE_MAX;
        const double shift = curves || isnan(published) ? 0 : aside;
        /* An exact value whose error bound reaches zero is zero but for rounding. */
        MIS_FIGURE_ROW(&figure, scheme, x - shift,
                       runs == 0 && low == 0 ? 0 : mis_rows_get_double(findings, row, "ours"), low,
                       mis_rows_get_double(findings, row, "high"), x + shift, published,
                       mis_rows_get_double(findings, run, "ours"),
                       mis_rows_get_double(findings, run, "low"),
                       mis_rows_get_double(findings, run, "high"));
        if (!curves) {
            mis_texts_add(arena, &figure.axes[MIS_X].names, scheme);
        }
        figure.axes[MIS_X].whole &= x == floor(x);
        has_published |= !isnan(published);
        has_simulated |= paired;
    }
    const bool biased = mis_rows_matches(points, "scheme", "hDM") > 0;
    figure.caption = mis_arena_format(
        arena, "The %s%s.%s", measure,
        runs == 0 ? ", from the oracle"
                  : mis_arena_format(
                        arena, " in %zu runs. Bars are %.0f%% %s", runs, 100 * MIS_BAND_CONFIDENCE,
                        has_published ? "bands for the published figure" : "intervals"),
        biased ? " hDM is biased." : "");
    if (curves) {
        mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_LINE, "x ours",
                                                   .title = has_simulated ? "exact" : NULL});
    }
    if (runs > 0 || !has_simulated) {
        mis_figure_layer(&figure, (mis_plot_layer){runs > 0 ? MIS_MARK_ESTIMATE : MIS_MARK_POINT,
                                                   "x ours low high",
                                                   .title = has_published ? "ours" : NULL});
    }
    mis_figure_layer(&figure,
                     (mis_plot_layer){MIS_MARK_ESTIMATE, "x simulated simulated_low simulated_high",
                                      .title = "simulated MSE"});
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, "x_published published", "published",
                                               .look.marker = 12});
    mis_page_plot(page, &figure);
}
