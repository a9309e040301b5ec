#include "reports/page/pages.h"

#include <math.h>

enum {
    MOST_CASES_SHOWN = 24,
    CLAIM_WIDTH = 60
};

static void add_ratios(mis_page *page, const mis_rows *rows, const mis_rows *witnesses)
{
    mis_figure figure = {
        .name = "probe-ratios",
        .template_name = "probe_ratios.gp",
        .caption =
            "The ratio of the claim's sides at the case most against it. An arrow means that "
            "the search took it much further. A triangle at an edge is a ratio that is "
            "infinite, or not positive.",
    };
    mis_extent extent = {0};
    size_t drawn = 0;
    mis_rows_columns(&figure.data, "N refuted unbounded log10_ratio edge");
    for (size_t k = 0; k < mis_rows_length(rows); k++) {
        const double ratio = mis_rows_get_double(rows, k, "ratio");
        mis_rows_add(&figure.data, mis_rows_get(rows, k, "N"));
        mis_rows_count(&figure.data, mis_rows_is(rows, k, "verdict", "refuted"));
        mis_rows_add(&figure.data, mis_rows_get(witnesses, k, "unbounded"));
        mis_extent_add_log10(&extent, &figure, mis_number_from_double(ratio > 0 ? ratio : 0));
        mis_rows_double(&figure.data, ratio == INFINITY ? 1 : ratio <= 0 ? -1 : 0);
        drawn += isnan(ratio) ? 0 : 1;
    }
    if (drawn == 0) {
        mis_figure_clear(&figure);
        return;
    }
    mis_figure_text(
        &figure, "claim",
        mis_text_shorten(&page->arena, mis_rows_get_text(rows, 0, "claim"), CLAIM_WIDTH));
    mis_ratio_axis_set(&extent, &figure);
    mis_page_plot(page, &figure);
}

static void add_case(mis_page *page, const mis_rows *rows, size_t k, const char *text)
{
    const bool refuted = mis_rows_is(rows, k, "verdict", "refuted");
    const char *path = mis_rows_get_text(rows, k, "witness");
    mis_page_heading(page, 3, "N = %zu: %s", mis_rows_get_count(rows, k, "N"),
                     refuted ? "a counterexample" : "the closest approach");
    if (refuted) {
        mis_page_paragraph(page, "%s To replay it, run mislab verify on %s.",
                           mis_rows_is(rows, k, "certificate", "exact")
                               ? "The sides were compared as exact fractions."
                               : "The gap between the sides is far beyond their errors.",
                           path != NULL ? path : "the text below");
    }
    mis_open_case open;
    if (mis_case_open_text(text, "witness", &open, NULL) == MIS_OK) {
        mis_page_witness(page, open.problem);
    } else {
        page->arena.failed =
            true; /* the probe has bound this text before, so only memory can fail */
    }
    mis_open_case_close(&open);
    mis_page_code(page, text);
}

void mis_page_probe(mis_page *page, const mis_study *study)
{
    const mis_rows *rows = &study->result.rows;
    const mis_rows *witnesses = mis_result_find(&study->result, "witnesses");
    page->title = "Search for a counterexample";
    mis_page_heading(page, 2, "%s", mis_rows_get_text(rows, 0, "claim"));
    mis_page_paragraph(page, "%s", study->summary);
    mis_page_table(page, rows);
    add_ratios(page, rows, witnesses);

    mis_page_heading(page, 2, "The cases");
    size_t shown = 0;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t k = 0; k < mis_rows_length(rows) && shown < MOST_CASES_SHOWN; k++) {
            const char *text = mis_rows_get_text(witnesses, k, "text");
            if (mis_rows_is(rows, k, "verdict", "refuted") == (pass == 0) && text != NULL) {
                add_case(page, rows, k, text);
                shown++;
            }
        }
    }
    if (shown == MOST_CASES_SHOWN && mis_rows_length(rows) > shown) {
        mis_page_paragraph(page, "Only the first %d cases are shown.", MOST_CASES_SHOWN);
    }
}
