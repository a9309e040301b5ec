#include "reports/page/pages.h"

#include "formula/claim.h"
#include "oracle/oracle.h"

#include <math.h>
#include <string.h>

enum {
    MOST_CASES_SHOWN = 24,
    SIDE_WIDTH = 24,      /* of a claim's side, in a figure */
    LONGEST_FRACTION = 17 /* likewise */
};

const char *mis_answer_probe(mis_arena *arena, const mis_study *study)
{
    return mis_arena_format(arena, "%s. %s", mis_study_text(study, "claim"), study->summary);
}

static const char *side_text(mis_arena *arena, const mis_claim *claim, size_t side, bool bracketed)
{
    const char *text = mis_claim_side_text(claim, side);
    const char *shown = mis_text_shorten(arena, mis_notation_formula(arena, text), SIDE_WIDTH);
    return bracketed && strpbrk(text, "+-*/") != NULL ? mis_arena_format(arena, "(%s)", shown)
                                                      : shown;
}

static void add_ratios(mis_page *page, const mis_claim *claim, const mis_rows *rows,
                       const mis_rows *witnesses)
{
    mis_arena *arena = &page->arena;
    mis_figure figure = {
        "ratios", "probe-ratios",
        .caption =
            "The ratio of the claim's sides, at the case most against it that the search found.",
        .axes = {{"number of proposals, " MIS_VARIABLE "N", .whole = true},
                 {mis_arena_format(arena, "%s/%s", side_text(arena, claim, 0, true),
                                   side_text(arena, claim, 1, true)),
                  .guide = mis_arena_format(arena, "%s = %s", side_text(arena, claim, 0, false),
                                            side_text(arena, claim, 1, false)),
                  .level = 1}}};
    mis_rows_columns(&figure.data, "verdict N ratio");
    for (size_t k = 0; k < mis_rows_length(rows); k++) {
        const bool further = mis_rows_is(rows, k, "verdict", "refuted") &&
                             mis_rows_get_count(witnesses, k, "unbounded") > 0;
        MIS_FIGURE_ROW(&figure, further ? "goes further" : mis_rows_get_text(rows, k, "verdict"),
                       mis_rows_get_double(rows, k, "N"), mis_rows_get_double(rows, k, "ratio"));
    }
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, "N ratio", "not refuted",
                                               "not refuted", .look = {0x0072B2, 6, 1, 1.2}});
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, "N ratio", "refuted", "refuted",
                                               .look = {0xD55E00, 7, 1, 1.2}});
    mis_figure_layer(&figure, (mis_plot_layer){MIS_MARK_POINT, "N ratio", "refuted; goes further",
                                               "goes further", .look = {0xD55E00, 13, 1, 1.4}});
    mis_page_plot(page, &figure);
}

/* The claim's sides as the oracle gives them: in the figure's title, and whole in a paragraph. */
static void add_sides(mis_page *page, const mis_claim *claim, const mis_problem *problem)
{
    mis_arena *arena = &page->arena;
    mis_oracle *oracle = NULL;
    mis_claim_outcome outcome = {0};
    if (mis_oracle_create(problem, 0, MIS_ESTIMATOR_I, &oracle, NULL) == MIS_OK) {
        mis_oracle_decide(oracle, claim, &outcome, NULL);
    }
    const mis_value *sides[] = {&outcome.left, &outcome.right};
    const bool fractions = sides[0]->rational != NULL && sides[1]->rational != NULL;
    const bool brief = fractions && strlen(sides[0]->rational) <= LONGEST_FRACTION &&
                       strlen(sides[1]->rational) <= LONGEST_FRACTION;
    int32_t digits = 4;
    while (digits < 9 && outcome.holds == MIS_NO &&
           strcmp(mis_number_format(sides[0]->number, digits).text,
                  mis_number_format(sides[1]->number, digits).text) == 0) {
        digits++;
    }
    const char *title = "";
    for (size_t side = 0; side < 2 && sides[side]->status != MIS_UNDECIDED; side++) {
        const mis_number value =
            sides[side]->status == MIS_FINITE
                ? sides[side]->number
                : mis_number_from_double(sides[side]->number.sign < 0 ? -INFINITY : INFINITY);
        title = mis_arena_format(arena, "%s%s%s = %s", title, side > 0 ? ", " : "",
                                 side_text(arena, claim, side, false),
                                 brief ? mis_notation_numeral(arena, sides[side]->rational)
                                       : mis_notation_number(arena, value, digits));
    }
    if (fractions) {
        mis_page_paragraph(
            page, "As fractions, %s is %s, and %s is %s.", mis_claim_side_text(claim, 0),
            mis_text_shorten(arena, sides[0]->rational, 200), mis_claim_side_text(claim, 1),
            mis_text_shorten(arena, sides[1]->rational, 200));
    }
    mis_page_witness(page, problem, title);
    mis_oracle_free(oracle);
}

static void add_case(mis_page *page, const mis_claim *claim, const mis_rows *rows, size_t k,
                     const char *text)
{
    const bool refuted = mis_rows_is(rows, k, "verdict", "refuted");
    const char *path = mis_rows_get_text(rows, k, "witness");
    mis_page_heading(page, 3, "N = %zu: %s", mis_rows_get_count(rows, k, "N"),
                     refuted ? "a counterexample" : "the closest approach");
    mis_open_case open;
    if (mis_case_open_text(text, "witness", &open, NULL) == MIS_OK) {
        add_sides(page, claim, open.problem);
    } else {
        page->arena.failed = true; /* the probe has bound this text, so only memory can fail */
    }
    mis_open_case_close(&open);
    mis_page_code(page, text);
    if (path != NULL) {
        mis_page_paragraph(page, "To replay it, from the folder in which the probe ran:");
        mis_page_code(page, mis_arena_format(&page->arena, "mislab verify %s%s --no-report",
                                             *path == '-' ? "./" : "",
                                             mis_shell_word(&page->arena, path)));
    }
}

void mis_page_probe(mis_page *page, const mis_study *study)
{
    const mis_rows *rows = &study->result.rows;
    const mis_rows *witnesses = mis_result_find(&study->result, "witnesses");
    const mis_claim *claim = NULL;
    page->title = "Search for a counterexample";
    page->tone = mis_rows_matches(rows, "verdict", "refuted") > 0 ? MIS_TONE_BAD : MIS_TONE_PLAIN;
    if (mis_claim_parse(&page->arena, mis_study_text(study, "claim"), (mis_origin){0}, NULL, &claim,
                        NULL) != MIS_OK) {
        page->arena.failed = true; /* likewise */
        return;
    }
    mis_rows linked = {0};
    mis_rows_columns(&linked, "%s href_witness", study->type->command.columns);
    mis_rows_append(&linked, rows);
    for (size_t k = 0; k < mis_rows_length(&linked); k++) {
        const char *path = mis_rows_get_text(rows, k, "witness");
        if (path != NULL) {
            mis_rows_set_text(&linked, k, "href_witness", mis_page_link(page, path));
        }
    }
    mis_page_heading(page, 2, "The search");
    mis_page_table(page, &linked);
    mis_rows_clear(&linked);
    add_ratios(page, claim, rows, witnesses);

    mis_page_heading(page, 2, "The cases");
    size_t shown = 0;
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t k = 0; k < mis_rows_length(rows) && shown < MOST_CASES_SHOWN; k++) {
            const char *text = mis_rows_get_text(witnesses, k, "text");
            if (mis_rows_is(rows, k, "verdict", "refuted") == (pass == 0) && text != NULL) {
                add_case(page, claim, rows, k, text);
                shown++;
            }
        }
    }
    if (shown == MOST_CASES_SHOWN && mis_rows_length(rows) > shown) {
        mis_page_paragraph(page, "Only the first %d cases are shown.", MOST_CASES_SHOWN);
    }
}
