/* The figures that cover every case of a verification. */
#include "reports/figures/figures.h"

#include <math.h>

/* Gives the number of those drawn that are decided. */
static size_t fill_agreement(mis_page *page, mis_figure *figure, const mis_rows *trials)
{
    mis_texts schemes = {0};
    mis_rows_columns(&figure->data, "case scheme decided exact simulated low high");
    for (size_t row = 0; row < mis_rows_length(trials); row++) {
        const mis_number exact = mis_rows_get_number(trials, row, "variance");
        if (exact.sign > 0 && isfinite(exact.log_abs) && mis_trial_bar(trials, row, 0).sign > 0) {
            mis_texts_place(&page->arena, &schemes, mis_rows_get_text(trials, row, "scheme"));
            mis_rows_add(&figure->data, mis_rows_get(trials, row, "case"));
            mis_rows_add(&figure->data, mis_rows_get(trials, row, "scheme"));
            mis_rows_add(&figure->data, mis_rows_get(trials, row, "decided"));
            mis_rows_log10(&figure->data, exact);
            mis_rows_log10(&figure->data, mis_trial_bar(trials, row, 0));
            mis_rows_log10(&figure->data, mis_trial_bar(trials, row, -1));
            mis_rows_log10(&figure->data, mis_trial_bar(trials, row, 1));
        }
    }
    mis_figure_texts(figure, "schemes", schemes.items, schemes.count);
    return mis_rows_total(&figure->data, "decided");
}

void mis_page_agreement(mis_page *page, const mis_rows *trials)
{
    mis_figure scatter = {
        .name = "agreement",
        .template_name = "agreement.gp",
        .caption = "Simulated against exact variance, with two standard errors. Grey marks are "
                   "undecided checks: far below the line, the variance comes from events too rare "
                   "to simulate. A value beyond an axis stands at its edge.",
        .height = 4.6,
    };
    mis_figure ratios = {
        .name = "agreement-ratios",
        .template_name = "agreement_ratios.gp",
        .caption = "The same, close up, for the checks that are decided: the ratio of simulated to "
                   "exact variance, with two standard errors, case after case.",
        .height = 4.6,
    };
    fill_agreement(page, &scatter, trials);
    const size_t omitted = mis_rows_length(trials) - mis_rows_length(&scatter.data);
    if (mis_rows_length(&scatter.data) > 0) {
        mis_page_heading(page, 2, "Engine against oracle");
        if (omitted > 0) {
            mis_page_paragraph(
                page, "Not drawn here: %zu variances that are zero, infinite or unknown.", omitted);
        }
        mis_page_plot(page, &scatter);
    }
    if (fill_agreement(page, &ratios, trials) > 0) {
        mis_page_plot(page, &ratios);
    }
    mis_figure_clear(&scatter);
    mis_figure_clear(&ratios);
}

/* log10 of a theorem's left side over its right. NaN where the sides have no ratio, and for the
 * other checks: those of a scheme, those of a sampler, which have no estimator, and the case's own.
 */
static double margin(const mis_rows *checks, size_t row)
{
    if (mis_rows_get_text(checks, row, "scheme") != NULL ||
        mis_rows_get_text(checks, row, "estimator") == NULL ||
        mis_rows_is(checks, row, "source", "expect") ||
        mis_rows_is(checks, row, "verdict", "skipped") ||
        isnan(mis_rows_get_double(checks, row, "observed")) ||
        isnan(mis_rows_get_double(checks, row, "expected"))) {
        return NAN;
    }
    return (mis_number_log(mis_rows_get_number(checks, row, "observed")) -
            mis_number_log(mis_rows_get_number(checks, row, "expected"))) /
           M_LN10;
}

void mis_page_margins(mis_page *page, const mis_rows *checks)
{
    mis_figure figure = {
        .name = "margins",
        .template_name = "margins.gp",
        .caption = "Each theorem's left side over its right side, with a dot for each case. An "
                   "equality lies on the line at 1. A cross is a failure.",
        .width = 9,
    };
    mis_texts claims = {0};
    mis_texts sources = {0};
    mis_rows_columns(&figure.data, "case claim place failed infinite margin");
    for (size_t row = 0; row < mis_rows_length(checks); row++) {
        const double y = margin(checks, row);
        if (isnan(y)) {
            continue;
        }
        const size_t place =
            mis_texts_place(&page->arena, &claims, mis_rows_get_text(checks, row, "check"));
        if (place == sources.count) {
            mis_texts_add(&page->arena, &sources, mis_rows_get_text(checks, row, "source"));
        }
        mis_rows_add(&figure.data, mis_rows_get(checks, row, "case"));
        mis_rows_add(&figure.data, mis_rows_get(checks, row, "check"));
        mis_rows_count(&figure.data, place + 1);
        mis_rows_count(&figure.data, mis_rows_is(checks, row, "verdict", "fail"));
        mis_rows_double(&figure.data, isinf(y) ? copysign(1, y) : 0);
        mis_rows_double(&figure.data, isinf(y) ? NAN : y);
    }
    if (claims.count > 0) {
        figure.height = 1.2 + 0.32 * (double)claims.count;
        mis_figure_texts(&figure, "claims", claims.items, claims.count);
        mis_figure_texts(&figure, "sources", sources.items, sources.count);
        mis_page_heading(page, 2, "Theorems");
        mis_page_plot(page, &figure);
    }
    mis_figure_clear(&figure);
}
