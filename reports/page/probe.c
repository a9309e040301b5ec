#include "reports/page/probe.h"

#include "reports/figures/ratio_axis.h"
#include "reports/format/escape.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_CASES_SHOWN = 24,
    CLAIM_WIDTH = 60
};

void mis_probe_rows(mis_rows *rows, const mis_probe_report *report)
{
    mis_rows_columns(rows,
                     "claim N verdict certificate lhs rhs ratio witness starts evaluations reason");
    for (size_t k = 0; k < report->count; k++) {
        const mis_probe_result *result = &report->results[k];
        mis_rows_text(rows, report->claim);
        mis_rows_count(rows, result->proposal_count);
        mis_rows_text(rows, result->refuted ? "refuted" : "not refuted");
        mis_rows_text(rows, !result->refuted ? NULL : result->exact ? "exact" : "numerical");
        mis_rows_value(rows, &result->left);
        mis_rows_value(rows, &result->right);
        mis_rows_double(rows, result->ratio);
        mis_rows_text(rows, report->witnesses[k]);
        mis_rows_count(rows, result->starts);
        mis_rows_count(rows, result->evaluations);
        mis_rows_text(rows, result->note);
    }
}

/* The values of N with one verdict, as in "2, 3 and 6 to 12". Null if there are none. */
static const char *list_counts(mis_arena *arena, const mis_probe_report *report, bool refuted)
{
    const mis_probe_result *results = report->results;
    const char *list = NULL;
    for (size_t first = 0, end = 1; first < report->count; first = end++) {
        if (results[first].refuted != refuted) {
            continue;
        }
        while (end < report->count && results[end].refuted == refuted &&
               results[end].proposal_count == results[end - 1].proposal_count + 1) {
            end++;
        }
        list = mis_arena_format(arena, "%s%s%zu", list == NULL ? "" : list,
                                list == NULL ? "" : ", ", results[first].proposal_count);
        if (end > first + 1) {
            list = mis_arena_format(arena, "%s%s%zu", list, end > first + 2 ? " to " : ", ",
                                    results[end - 1].proposal_count);
        }
    }
    return list;
}

const char *mis_probe_summary(mis_arena *arena, const mis_probe_report *report)
{
    const char *refuted = list_counts(arena, report, true);
    const char *standing = list_counts(arena, report, false);
    const char *first =
        refuted == NULL ? "" : mis_arena_format(arena, "Refuted at N = %s.", refuted);
    if (standing == NULL) {
        return first;
    }
    return mis_arena_format(arena,
                            "%s%sNot refuted at N = %s, after %" PRIu64
                            " starts for each N. A wider search may still find a counterexample.",
                            first, refuted == NULL ? "" : " ", standing, report->results[0].starts);
}

static void add_ratios(mis_page *page, const mis_probe_report *report)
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
    for (size_t k = 0; k < report->count; k++) {
        const mis_probe_result *result = &report->results[k];
        const bool ordinary = result->ratio > 0 && isfinite(result->ratio);
        mis_rows_count(&figure.data, result->proposal_count);
        mis_rows_count(&figure.data, result->refuted);
        mis_rows_count(&figure.data, result->unbounded);
        mis_extent_add_log10(&extent, &figure,
                             mis_number_from_double(ordinary ? result->ratio : 0));
        mis_rows_double(&figure.data, result->ratio == INFINITY ? 1 : result->ratio <= 0 ? -1 : 0);
        drawn += isnan(result->ratio) ? 0 : 1;
    }
    if (drawn == 0) {
        mis_figure_clear(&figure);
        return;
    }
    mis_figure_text(&figure, "claim", mis_text_shorten(&page->arena, report->claim, CLAIM_WIDTH));
    mis_ratio_axis_set(&extent, &figure);
    mis_page_plot(page, &figure);
}

static void add_case(mis_page *page, const mis_probe_result *result, const char *path)
{
    mis_page_heading(page, 3, "N = %zu: %s", result->proposal_count,
                     result->refuted ? "a counterexample" : "the closest approach");
    if (result->refuted) {
        mis_page_paragraph(page, "%s To replay it, run mislab verify on %s.",
                           result->exact ? "The sides were compared as exact fractions."
                                         : "The gap between the sides is far beyond their errors.",
                           path);
    }
    mis_page_witness(page, result);
    mis_page_code(page, result->case_text);
}

void mis_page_probe(mis_page *page, const mis_probe_report *report)
{
    mis_page_heading(page, 2, "%s", report->claim);
    mis_page_paragraph(page, "%s", mis_probe_summary(&page->arena, report));
    mis_rows rows = {0};
    mis_probe_rows(&rows, report);
    mis_page_table(page, &rows);
    mis_rows_clear(&rows);
    add_ratios(page, report);

    mis_page_heading(page, 2, "The cases");
    size_t shown = 0;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t k = 0; k < report->count && shown < MOST_CASES_SHOWN; k++) {
            const mis_probe_result *result = &report->results[k];
            if (result->refuted == (pass == 0) && result->case_text != NULL) {
                add_case(page, result, report->witnesses[k]);
                shown++;
            }
        }
    }
    if (shown == MOST_CASES_SHOWN && report->count > shown) {
        mis_page_paragraph(page, "Only the first %d cases are shown.", MOST_CASES_SHOWN);
    }
}
