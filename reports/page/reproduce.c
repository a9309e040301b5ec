#include "reports/page/pages.h"

#include "study/reproduce/band.h"

const char *mis_answer_reproduce(mis_arena *arena, const mis_study *study)
{
    const mis_rows *rows = &study->result.rows;
    const size_t matching = mis_rows_matches(rows, "verdict", "matches");
    const size_t differing = mis_rows_matches(rows, "verdict", "differs");
    if (matching + differing == 0) {
        return mis_rows_get_text(rows, 0, "verdict") != NULL
                   ? "No published figure could be compared with these values."
                   : NULL;
    }
    return differing == 0
               ? mis_arena_format(arena, "Every published figure matches: %zu of %zu.", matching,
                                  matching)
               : mis_arena_format(
                     arena, "Published figures that match: %zu of %zu, and %zu differ%s.", matching,
                     matching + differing, differing, differing == 1 ? "s" : "");
}

/* Each with where it lies, and the assumptions of its experiment, which are the likely causes. */
static void add_differing(mis_page *page, const mis_rows *findings)
{
    mis_rows rows = mis_rows_where(findings, "verdict", "differs");
    for (size_t k = 0; k < mis_rows_length(&rows); k++) {
        const char *reason = mis_rows_get_text(&rows, k, "reason");
        const bool below =
            mis_rows_get_double(&rows, k, "published") < mis_rows_get_double(&rows, k, "low");
        mis_rows_set_text(&rows, k, "reason",
                          mis_arena_format(&page->arena,
                                           "the published figure lies %s our band%s%s",
                                           below ? "below" : "above", reason != NULL ? "; " : "",
                                           reason != NULL ? reason : ""));
    }
    if (mis_rows_length(&rows) > 0) {
        mis_page_heading(page, 2, "What differs");
        page->tone = MIS_TONE_DOUBTFUL;
    }
    MIS_FOR_GROUPS (group, &rows, "experiment") {
        mis_page_table(page, &group);
        mis_page_paragraph(page, "%s", mis_rows_get_text(&group, 0, "assumptions"));
    }
    mis_rows_clear(&rows);
}

void mis_page_reproduce(mis_page *page, const mis_study *study)
{
    const mis_rows *sections = mis_result_find(&study->result, "sections");
    page->title = "Experiments reproduced";
    add_differing(page, &study->result.rows);
    mis_page_paragraph(page,
                       "A published figure matches if it lies between low and high. That is a "
                       "%.0f%% band, which allows for our Monte Carlo error, for the paper's, and "
                       "for its rounding. A figure that differs is a finding, and not a failure.",
                       100 * MIS_BAND_CONFIDENCE);
    for (size_t k = 0, first = 0; k < mis_rows_length(sections); k++) {
        const char *heading = mis_rows_get_text(sections, k, "heading");
        if (heading != NULL) {
            mis_page_heading(page, (int32_t)mis_rows_get_count(sections, k, "level"), "%s",
                             heading);
        }
        mis_page_paragraph(page, "%s", mis_rows_get_text(sections, k, "text"));
        MIS_FOR_GROUPS (points, mis_result_find(&study->result, "points"), "section figure") {
            if (mis_rows_get_count(&points, 0, "section") == k) {
                mis_page_measure(page, &points, &study->result.rows);
            }
        }
        const mis_rows own =
            mis_rows_slice(&study->result.rows, first, mis_rows_get_count(sections, k, "rows"));
        mis_rows rows =
            mis_rows_select(&own, "quantity published ours low high verdict runs reason");
        mis_page_table(page, &rows);
        mis_rows_clear(&rows);
        first += mis_rows_length(&own);
    }
}
