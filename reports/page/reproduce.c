#include "reports/page/reproduce.h"

void mis_experiment_columns(mis_rows *rows, bool assumptions)
{
    mis_rows_columns(rows, "experiment quantity published ours low high verdict runs reason%s",
                     assumptions ? " assumptions" : "");
}

static void add_part(mis_rows *rows, const char *name, const char *assumptions,
                     const mis_reproduced_part *result)
{
    for (size_t k = 0; k < mis_part_entry_count(result->part); k++) {
        const mis_finding *finding = &result->findings[k];
        mis_rows_text(rows, name);
        mis_rows_text(rows, finding->quantity);
        mis_rows_double(rows, finding->published);
        mis_rows_double(rows, finding->band.value);
        mis_rows_double(rows, finding->band.low);
        mis_rows_double(rows, finding->band.high);
        mis_rows_text(rows, mis_agreement_name(finding->agreement));
        if (finding->runs > 0) {
            mis_rows_count(rows, finding->runs);
        } else {
            mis_rows_missing(rows);
        }
        mis_rows_text(rows, finding->caveat);
        if (assumptions != NULL) {
            mis_rows_text(rows, assumptions);
        }
    }
}

void mis_experiment_cells(mis_rows *rows, bool assumptions, const mis_experiment *experiment,
                          const mis_reproduced_part *results)
{
    mis_buffer text = {0};
    for (size_t k = 0; k < experiment->assumption_count; k++) {
        mis_buffer_format(&text, "%s%s", k > 0 ? " " : "", experiment->assumptions[k]);
    }
    for (size_t k = 0; k < experiment->part_count; k++) {
        add_part(rows, experiment->name, assumptions ? mis_buffer_text(&text) : NULL, &results[k]);
    }
    rows->arena.failed |= text.failed;
    mis_buffer_clear(&text);
}

/* Measure by measure, so that exact counts do not pad out the score of the errors. */
static const char *count_matches(mis_arena *arena, const mis_reproduced_part *result)
{
    const mis_part *part = result->part;
    const char *text = NULL;
    for (size_t m = 0; m < part->measure_count; m++) {
        size_t counts[MIS_DIFFERS + 1] = {0};
        for (size_t k = mis_part_entry(part, m, 0, 0); k < mis_part_entry(part, m + 1, 0, 0); k++) {
            counts[result->findings[k].agreement]++;
        }
        const size_t published = counts[MIS_MATCHES] + counts[MIS_DIFFERS];
        if (published > 0) {
            text = mis_arena_format(arena, "%s%s %zu of %zu for the %s",
                                    text != NULL ? text : "Published figures that match",
                                    text != NULL ? "," : ":", counts[MIS_MATCHES], published,
                                    part->measures[m]->title);
        }
    }
    return text != NULL ? mis_arena_format(arena, "%s.", text) : NULL;
}

const char *mis_part_summary(mis_arena *arena, const mis_reproduced_part *result)
{
    const char *const sentences[] = {count_matches(arena, result), result->order, result->remark};
    const char *text = "";
    for (size_t k = 0; k < MIS_COUNT(sentences); k++) {
        if (sentences[k] != NULL) {
            text =
                mis_arena_format(arena, "%s%s%s", text, text[0] != '\0' ? " " : "", sentences[k]);
        }
    }
    return text;
}

void mis_page_experiment(mis_page *page, const mis_experiment *experiment,
                         const mis_reproduced_part *results)
{
    mis_page_heading(page, 2, "%s: %s", experiment->name, experiment->title);
    mis_page_paragraph(page, "%s", experiment->source);
    if (experiment->assumption_count > 0) {
        mis_page_heading(page, 3, "Assumptions");
    }
    for (size_t k = 0; k < experiment->assumption_count; k++) {
        mis_page_paragraph(page, "%s", experiment->assumptions[k]);
    }
    for (size_t k = 0; k < experiment->part_count; k++) {
        const mis_part *part = results[k].part;
        mis_page_heading(page, 3, "Part %zu%s%s", k + 1, part->label[0] != '\0' ? ": " : "",
                         part->label);
        mis_page_paragraph(page, "%s", mis_part_summary(&page->arena, &results[k]));
        const char *name = mis_arena_format(&page->arena, "%s-%zu", experiment->name, k + 1);
        for (size_t m = 0; m < part->measure_count; m++) {
            if (part->measures[m]->seen != MIS_SEEN_EVALUATIONS) {
                mis_page_measure(page, name, &results[k], m);
            }
        }
        mis_rows rows = {0};
        mis_experiment_columns(&rows, false);
        add_part(&rows, NULL, NULL, &results[k]);
        mis_page_table(page, &rows);
        mis_rows_clear(&rows);
    }
}
