/* A reproduced experiment as rows. */
#include "study/reproduce/reproduce.h"

#include <math.h>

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

static const char *sum_up(mis_arena *arena, const mis_reproduced_part *result)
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

/* The measure whose mean an exact variance is, or the count of measures if there is none. */
static size_t find_simulated(const mis_part *part, size_t measure)
{
    const mis_measure *exact = part->measures[measure];
    size_t m = 0;
    while (m < part->measure_count &&
           (exact->kind != MIS_SUMMARY_EXACT || part->measures[m]->kind != MIS_SUMMARY_MEAN ||
            part->measures[m]->observable != exact->observable)) {
        m++;
    }
    return m;
}

static void add_findings(const mis_experiment *experiment, const char *assumptions,
                         const mis_reproduced_part *result, mis_rows *rows)
{
    for (size_t k = 0; k < mis_part_entry_count(result->part); k++) {
        const mis_reproduced_value *finding = &result->findings[k];
        mis_rows_text(rows, experiment->name);
        mis_rows_text(rows, finding->quantity);
        mis_rows_double(rows, finding->published);
        mis_rows_double(rows, finding->band.value);
        mis_rows_double(rows, finding->band.low);
        mis_rows_double(rows, finding->band.high);
        mis_rows_text(rows, mis_agreement_name(finding->agreement));
        mis_rows_add(rows, (mis_cell){finding->runs > 0 ? MIS_CELL_COUNT : MIS_CELL_MISSING,
                                      .count = finding->runs});
        mis_rows_text(rows, finding->caveat);
        mis_rows_text(rows, assumptions);
    }
}

/* A point for each of the rows from `first` on that is drawn, scheme after scheme. */
static void add_points(const char *name, const mis_reproduced_part *result, size_t measure,
                       size_t first, mis_result *tables)
{
    const mis_part *part = result->part;
    const mis_measure *shown = part->measures[measure];
    const size_t simulated = find_simulated(part, measure);
    mis_rows *rows = mis_result_table(
        tables, "points",
        "section figure label measure axis logarithmic runs scheme value x row simulated_row");
    for (size_t scheme = 0; scheme < part->schemes.count; scheme++) {
        for (size_t value = 0; value < part->value_count; value++) {
            mis_rows_count(rows, mis_rows_length(mis_result_find(tables, "sections")) - 1);
            mis_rows_text(rows, mis_arena_format(&rows->arena, "%s-%s", name, shown->name));
            mis_rows_text(rows, part->label);
            mis_rows_text(rows, shown->title);
            mis_rows_text(rows, part->vary != NULL ? part->axis : "scheme");
            mis_rows_count(rows, shown->observable != MIS_OBSERVABLE_ERROR_Z &&
                                     shown->observable != MIS_OBSERVABLE_Z);
            mis_rows_count(rows, shown->kind == MIS_SUMMARY_EXACT ? 0 : result->runs);
            mis_rows_text(rows, mis_scheme_name(part->schemes.items[scheme]));
            mis_rows_text(rows, part->values[value]);
            mis_rows_double(rows, part->numbers[value]);
            mis_rows_count(rows, first + mis_part_entry(part, measure, value, scheme));
            mis_rows_add(
                rows,
                (mis_cell){simulated < part->measure_count ? MIS_CELL_COUNT : MIS_CELL_MISSING,
                           .count = first + mis_part_entry(part, simulated, value, scheme)});
        }
    }
}

static void add_section(mis_result *tables, size_t level, const char *heading, const char *text,
                        size_t row_count)
{
    mis_rows *rows = mis_result_table(tables, "sections", "level heading text rows");
    mis_rows_count(rows, level);
    mis_rows_text(rows, heading);
    mis_rows_text(rows, text);
    mis_rows_count(rows, row_count);
}

void mis_reproduced_add(const mis_experiment *experiment, const mis_reproduced_part *results,
                        mis_result *tables)
{
    mis_arena *arena = &tables->arena;
    const char *title = mis_arena_format(arena, "%s: %s", experiment->name, experiment->title);
    const char *assumptions = "";
    mis_result_remark(tables, "%s", title);
    add_section(tables, 2, title, experiment->source, 0);
    for (size_t k = 0; k < experiment->assumption_count; k++) {
        assumptions = mis_arena_format(arena, "%s%s%s", assumptions, k > 0 ? " " : "",
                                       experiment->assumptions[k]);
        mis_result_remark(tables, "  - %s", experiment->assumptions[k]);
        add_section(tables, 3, k == 0 ? "Assumptions" : NULL, experiment->assumptions[k], 0);
    }
    for (size_t k = 0; k < experiment->part_count; k++) {
        const mis_part *part = results[k].part;
        const char *colon = part->label[0] != '\0' ? ": " : "";
        const char *summary = sum_up(arena, &results[k]);
        if (summary[0] != '\0') {
            mis_result_remark(tables, "  %s%s%s", part->label, colon, summary);
        }
        add_section(tables, 3, mis_arena_format(arena, "Part %zu%s%s", k + 1, colon, part->label),
                    summary, mis_part_entry_count(part));
        for (size_t m = 0; m < part->measure_count; m++) {
            if (part->measures[m]->observable != MIS_OBSERVABLE_EVALUATIONS) {
                add_points(mis_arena_format(arena, "%s-%zu", experiment->name, k + 1), &results[k],
                           m, mis_rows_length(&tables->rows), tables);
            }
        }
        add_findings(experiment, assumptions, &results[k], &tables->rows);
    }
}
