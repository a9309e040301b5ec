/* The figures that cover every case of a verification. */
#include "reports/figures/figures.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

static const mis_look grey = {0x999999, 6, 1, 0.8};

static bool is_ordinary(mis_number x)
{
    return x.sign > 0 && isfinite(x.log_abs);
}

void mis_page_agreement(mis_page *page, const mis_rows *trials)
{
    mis_figure scatter = {
        "agreement",
        "agreement",
        .caption =
            "Simulated against the oracle's variance, with two standard errors. Far below the "
            "line, the variance comes from events too rare to simulate.",
        .height = 4.2,
        .keyed = true,
        .axes = {{.label = "the oracle's variance"}, {.label = "simulated variance"}}};
    mis_figure ratios = {
        "agreement",
        "agreement-ratios",
        .caption = "The same, close up, for the checks that are decided.",
        .height = 4.2,
        .keyed = true,
        .axes = {{"check, in the order of the cases", MIS_SCALE_LINEAR, .whole = true},
                 {"simulated/oracle's variance", .guide = "equal", .level = 1}}};
    mis_rows_columns(&scatter.data, "scheme exact simulated low high case");
    mis_rows_columns(&ratios.data, "scheme check ratio low high case");
    double *diagonal = MIS_NEW(&page->arena, double, mis_rows_length(trials));
    for (size_t row = 0; diagonal != NULL && row < mis_rows_length(trials); row++) {
        const mis_number exact = mis_rows_get_number(trials, row, "variance");
        const mis_number simulated = mis_rows_get_number(trials, row, "simulated");
        const mis_number error = mis_rows_get_number(trials, row, "std_error");
        const bool decided = mis_rows_get_count(trials, row, "decided") > 0;
        if (!is_ordinary(exact) || !is_ordinary(simulated)) {
            continue;
        }
        diagonal[mis_rows_length(&scatter.data)] = exact.log_abs;
        mis_rows_text(&scatter.data,
                      decided ? mis_rows_get_text(trials, row, "scheme") : "undecided");
        mis_rows_number(&scatter.data, exact);
        mis_figure_estimate(&scatter, mis_rows_get(trials, row, "simulated"), error, true);
        mis_rows_add(&scatter.data, mis_rows_get(trials, row, "case"));
        if (decided) {
            mis_rows_add(&ratios.data, mis_rows_get(trials, row, "scheme"));
            mis_rows_count(&ratios.data, mis_rows_length(&ratios.data) + 1);
            mis_figure_estimate(
                &ratios, (mis_cell){MIS_CELL_DOUBLE, .real = mis_number_ratio(simulated, exact)},
                mis_number_divide(error, exact), true);
            mis_rows_add(&ratios.data, mis_rows_get(trials, row, "case"));
        }
    }
    const size_t drawn = mis_rows_length(&scatter.data);
    gsl_sort(diagonal, 1, drawn);
    for (size_t n = 0; n < drawn; n++) {
        const mis_number x = mis_number_from_log(diagonal[n]);
        mis_rows_text(&scatter.data, "equal");
        for (size_t k = 0; k < 4; k++) {
            mis_rows_number(&scatter.data, x);
        }
        mis_rows_text(&scatter.data, NULL);
    }
    mis_figure_layer(&scatter, (mis_plot_layer){MIS_MARK_GUIDE, "exact simulated", "equal", "equal",
                                                .look = {0, 0, 2, 0.6}});
    mis_figure_layer(&scatter, (mis_plot_layer){MIS_MARK_ESTIMATE, "exact simulated low high",
                                                "undecided", "undecided", .look = grey});
    mis_figure_layer(&scatter,
                     (mis_plot_layer){MIS_MARK_ESTIMATE, .columns = "exact simulated low high"});
    mis_figure_layer(&ratios,
                     (mis_plot_layer){MIS_MARK_ESTIMATE, .columns = "check ratio low high"});
    if (drawn > 0) {
        mis_page_heading(page, 2, "Engine against oracle");
    }
    if (drawn > 0 && drawn < mis_rows_length(trials)) {
        mis_page_paragraph(page,
                           "Not drawn here: %zu variances that are zero, infinite or unknown.",
                           mis_rows_length(trials) - drawn);
    }
    mis_page_plot(page, &scatter);
    mis_page_plot(page, &ratios);
}

/* The other checks are a scheme's, a sampler's, which have no estimator, and the case's own. */
static bool is_theorem(const mis_rows *checks, size_t row)
{
    return mis_rows_get_text(checks, row, "scheme") == NULL &&
           mis_rows_get_text(checks, row, "estimator") != NULL &&
           !mis_rows_is(checks, row, "source", "expect") &&
           !mis_rows_is(checks, row, "verdict", "skipped");
}

void mis_page_margins(mis_page *page, const mis_rows *checks)
{
    static const double golden = 0.618034; /* its multiples spread the dots of a row evenly */
    mis_figure figure = {
        "margins", "margins",
        .caption = "The ratio of each theorem's two sides, with a dot for each case "
                   "in which both are positive and finite.",
        .width = 7,
        .axes = {{"ratio of the two sides: R1/R3 for R1 ≥ R3", .guide = "equality", .level = 1},
                 {.label = "theorem"}}};
    mis_texts *claims = &figure.axes[MIS_Y].names;
    mis_rows_columns(&figure.data, "verdict place ratio case theorem");
    for (size_t row = 0; row < mis_rows_length(checks); row++) {
        const mis_number left = mis_rows_get_number(checks, row, "observed");
        const mis_number right = mis_rows_get_number(checks, row, "expected");
        if (is_theorem(checks, row) && is_ordinary(left) && is_ordinary(right)) {
            const char *claim = mis_rows_get_text(checks, row, "check");
            const size_t place = mis_texts_place(
                &page->arena, claims,
                mis_arena_format(&page->arena, "%s (%s)", mis_notation_formula(&page->arena, claim),
                                 mis_rows_get_text(checks, row, "source")));
            mis_rows_text(&figure.data,
                          mis_rows_is(checks, row, "verdict", "fail") ? "fails" : "cases");
            mis_rows_double(&figure.data,
                            (double)place + 0.75 + 0.5 * fmod(golden * (double)row, 1));
            mis_rows_number(&figure.data, mis_number_divide(left, right));
            mis_rows_add(&figure.data, mis_rows_get(checks, row, "case"));
            mis_rows_text(&figure.data, claim);
        }
    }
    figure.height = 1.3 + 0.28 * (double)claims->count;
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, "ratio place", "a case", "cases",
                                               .look = {0x66333333, 7, 1, 0.6}});
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, "ratio place", "a failure", "fails",
                                               .look = {0xB33C00, 2, 1, 1.5}});
    if (claims->count > 0) {
        mis_page_heading(page, 2, "Theorems");
    }
    mis_page_plot(page, &figure);
}
