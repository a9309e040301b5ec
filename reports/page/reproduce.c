#include "reports/page/pages.h"

#include "study/reproduce/band.h"

void mis_page_reproduce(mis_page *page, const mis_study *study)
{
    const mis_rows *sections = mis_result_find(&study->result, "sections");
    page->title = "Experiments reproduced";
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
