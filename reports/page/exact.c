#include "reports/page/pages.h"

#include "problem/case.h"

#include <math.h>

enum {
    DIGITS = 4,
    LONGEST_CASE = 4000 /* characters; one may hold a table of data */
};

/* N2_printed is no estimator's variance. */
static bool is_ranked(const mis_rows *rows, size_t row)
{
    return mis_rows_get_kind(rows, row, "variance") != MIS_CELL_MISSING &&
           !mis_rows_is(rows, row, "scheme", "N2_printed");
}

/* The schemes whose variance is this one, but for rounding. Adds them to the count. */
static const char *name_ties(mis_arena *arena, const mis_rows *rows, mis_number value,
                             size_t *count)
{
    const char *names = "";
    size_t ties = 0;
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        const mis_number own = mis_rows_get_number(rows, row, "variance");
        if (is_ranked(rows, row) && (mis_number_compare(own, value) == 0 ||
                                     fabs(mis_number_log(own) - mis_number_log(value)) < 1e-9)) {
            const bool biased = mis_rows_get_text(rows, row, "status") != NULL &&
                                mis_rows_get_number(rows, row, "bias").sign != 0;
            names = mis_arena_format(arena, "%s%s%s%s", names, ties++ > 0 ? ", " : "",
                                     mis_rows_get_text(rows, row, "scheme"),
                                     biased ? ", which is biased" : "");
        }
    }
    *count += ties;
    return mis_arena_format(arena, "%s (%s)", mis_notation_number(arena, value, DIGITS), names);
}

const char *mis_answer_ranking(mis_arena *arena, const mis_rows *rows, const char *adjective)
{
    const mis_rows first = mis_rows_group(rows, 0, "g");
    mis_number range[] = {{INFINITY, 1}, {0, 0}};
    size_t ranked = 0;
    size_t unknown = 0;
    for (size_t row = 0; row < mis_rows_length(&first); row++) {
        const mis_number value = mis_rows_get_number(&first, row, "variance");
        unknown += mis_rows_get_kind(&first, row, "variance") == MIS_CELL_MISSING;
        if (is_ranked(&first, row)) {
            range[0] = mis_number_compare(value, range[0]) < 0 ? value : range[0];
            range[1] = mis_number_compare(value, range[1]) > 0 ? value : range[1];
            ranked++;
        }
    }
    const char *start = first.cell_count < rows->cell_count
                            ? mis_arena_format(arena, "For %s, the", mis_rows_title(arena, rows, 0))
                            : "The";
    const char *rest = unknown > 0 ? mis_arena_format(arena, " It is not known for %zu scheme%s.",
                                                      unknown, mis_plural(unknown))
                                   : "";
    if (ranked == 0) {
        return unknown > 0
                   ? mis_arena_format(arena,
                                      "%s %s variance is not known; the rows give the reason.",
                                      start, adjective)
                   : NULL;
    }
    size_t named = 0;
    const char *least = name_ties(arena, &first, range[0], &named);
    return named == ranked
               ? mis_arena_format(arena, "%s %s variance is %s.%s", start, adjective, least, rest)
               : mis_arena_format(arena, "%s least %s variance is %s, and the greatest is %s.%s",
                                  start, adjective, least,
                                  name_ties(arena, &first, range[1], &named), rest);
}

const char *mis_answer_exact(mis_arena *arena, const mis_study *study)
{
    const mis_rows *rows = &study->result.rows;
    if (study->cases.count == 1) {
        return mis_answer_ranking(arena, rows, mis_rows_accuracy(rows, 0));
    }
    return mis_arena_format(
        arena,
        "Of the %zu %s variances in %zu cases, %zu are finite, %zu infinite and %zu undecided.",
        mis_rows_length(rows), mis_rows_accuracy(rows, 0), study->cases.count,
        mis_rows_matches(rows, "status", "finite"), mis_rows_matches(rows, "status", "infinite"),
        mis_rows_matches(rows, "status", "undecided"));
}

void mis_page_problem(mis_page *page, const mis_study *study, const mis_open_case *open)
{
    if (open->source == NULL) {
        mis_page_paragraph(page, "N = %zu. %s", open->problem->proposal_count,
                           open->problem->description);
        return;
    }
    mis_buffer text = {0};
    for (size_t k = 0; k < study->cases.setting_count; k++) {
        const mis_setting *setting = &study->cases.settings[k];
        if (mis_case_has_parameter(open->source, setting->name)) {
            mis_buffer_format(&text, "# Here %s is set to %s.\n", setting->name, setting->value);
        }
    }
    mis_case_write(open->source, &text);
    mis_page_code(
        page, mis_text_shorten(&page->arena, mis_arena_take(&page->arena, &text), LONGEST_CASE));
}

void mis_page_exact(mis_page *page, const mis_study *study)
{
    const mis_rows *cases = mis_result_find(&study->result, "cases");
    page->title = study->estimator == MIS_ESTIMATOR_SELF ? "The self-normalised estimator"
                                                         : "Exact variances";
    mis_page_bad_input(page, "Bad input", mis_result_find(&study->result, "messages"));
    for (size_t k = 0, first = 0; k < mis_rows_length(cases); k++) {
        const mis_rows rows =
            mis_rows_slice(&study->result.rows, first, mis_rows_get_count(cases, k, "rows"));
        first += mis_rows_length(&rows);
        if (mis_rows_length(&rows) == 0) {
            continue;
        }
        mis_page_heading(page, 2, "%s", mis_rows_get_text(&rows, 0, "case"));
        mis_page_table(page, &rows);
        MIS_FOR_GROUPS (group, &rows, "g") {
            mis_page_variances(page, &group);
        }
        mis_open_case open = {0};
        if (mis_case_list_bind(&study->cases, k, &open, NULL) == MIS_OK) {
            mis_page_densities(page, open.problem->name, open.problem);
            mis_page_problem(page, study, &open);
        }
        mis_open_case_close(&open);
    }
}
