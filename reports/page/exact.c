#include "reports/page/pages.h"

void mis_page_exact(mis_page *page, const mis_study *study)
{
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    page->title = "Exact variances";
    mis_page_bad_input(page, "Bad input", mis_result_find(&study->result, "messages"));
    for (size_t k = 0, first = 0; k < mis_rows_length(cases); k++) {
        const mis_rows rows =
            mis_rows_slice(&study->result.rows, first, mis_rows_get_count(cases, k, "rows"));
        mis_open_case open = {0};
        if (mis_rows_length(&rows) > 0 &&
            mis_case_list_bind(&study->cases, k, &open, NULL) == MIS_OK) {
            mis_page_heading(page, 2, "%s", open.problem->name);
            mis_page_paragraph(page, "%s", open.problem->description);
            mis_page_densities(page, open.problem->name, open.problem);
        }
        mis_open_case_close(&open);
        MIS_FOR_GROUPS (group, &rows, "g") {
            mis_page_variances(page, &group);
        }
        mis_page_table(page, &rows);
        first += mis_rows_length(&rows);
    }
}
