/* A case's variances, exact and simulated. */
#include "reports/figures/case.h"

#include "reports/figures/extent.h"
#include "reports/format/escape.h"

#include <math.h>

enum {
    TITLE_WIDTH = 44
};

const char *mis_trial_title(mis_arena *arena, const char *g, mis_estimator estimator)
{
    if (estimator == MIS_ESTIMATOR_Z || g == NULL) {
        return "normalising constant";
    }
    return mis_text_shorten(
        arena,
        mis_arena_format(arena, "%sg = %s",
                         estimator == MIS_ESTIMATOR_SELF ? "self-normalised, " : "", g),
        TITLE_WIDTH);
}

mis_number mis_trial_bar(const mis_trial_result *trial, int32_t side)
{
    const mis_value *simulated = &trial->simulated;
    if (simulated->status != MIS_FINITE) {
        return (mis_number){0};
    }
    const double reach =
        simulated->error.sign == 0 ? 0 : 2 * mis_number_ratio(simulated->error, simulated->number);
    return mis_number_scale(simulated->number, fmax(1 + side * reach, 0.01));
}

bool mis_trial_is_decided(const mis_trial_result *trial)
{
    return trial->verdict == MIS_VERDICT_PASS || trial->verdict == MIS_VERDICT_FAIL;
}

static mis_figure panel(mis_page *page, const char *name, const char *kind, const char *title)
{
    mis_figure figure = {
        .name = mis_arena_format(&page->arena, "%.60s-%s", name, kind),
        .template_name = mis_arena_format(&page->arena, "%s.gp", kind),
        .width = MIS_PANEL_WIDTH,
        .height = MIS_PANEL_HEIGHT,
    };
    mis_figure_text(&figure, "title_text", title);
    return figure;
}

static mis_number rank(const mis_trial_result *trial)
{
    if (trial->exact.status == MIS_INFINITE) {
        return mis_number_from_log(INFINITY);
    }
    return trial->exact.status == MIS_FINITE ? trial->exact.number : trial->simulated.number;
}

/* From the greatest down. Values that differ by rounding alone keep their order. */
static size_t sort(const mis_trial_result *trials, size_t count, const mis_trial_result **order)
{
    size_t kept = 0;
    for (size_t k = 0; k < count && kept < MIS_SCHEME_COUNT; k++) {
        if (trials[k].exact.status == MIS_UNDECIDED && trials[k].simulated.status != MIS_FINITE) {
            continue;
        }
        size_t place = kept++;
        const mis_number lowered = mis_number_scale(rank(&trials[k]), 1 - 1e-9);
        for (; place > 0 && mis_number_compare(rank(order[place - 1]), lowered) < 0; place--) {
            order[place] = order[place - 1];
        }
        order[place] = &trials[k];
    }
    return kept;
}

void mis_page_variances(mis_page *page, const char *name, const char *title,
                        const mis_trial_result *trials, size_t count)
{
    const mis_trial_result *order[MIS_SCHEME_COUNT];
    const char *schemes[MIS_SCHEME_COUNT];
    count = sort(trials, count, order);
    if (count == 0) {
        return;
    }
    mis_figure figure = panel(page, name, "variances", title);
    mis_extent extent = {0};
    const mis_number none = {0};
    bool infinities = false;
    bool zeros = false;
    bool exact = false;
    bool simulated = false;
    mis_rows_columns(&figure.data, "scheme exact simulated low high decided bound");
    for (size_t k = 0; k < count; k++) {
        const mis_trial_result *trial = order[k];
        const bool finite = trial->exact.status == MIS_FINITE;
        const bool zero = finite && trial->exact.number.sign == 0;
        schemes[k] = mis_scheme_name(trial->scheme);
        mis_rows_text(&figure.data, schemes[k]);
        mis_extent_add_log10(&extent, &figure, finite ? trial->exact.number : none);
        /* Where the variance is zero, a simulated one is rounding, and would stretch the axis. */
        mis_extent_add_log10(&extent, &figure, zero ? none : mis_trial_bar(trial, 0));
        mis_rows_log10(&figure.data, mis_trial_bar(trial, -1));
        mis_rows_log10(&figure.data, mis_trial_bar(trial, 1));
        mis_rows_count(&figure.data, mis_trial_is_decided(trial));
        mis_rows_double(&figure.data, trial->exact.status == MIS_INFINITE ? 1 : -(double)zero);
        infinities |= trial->exact.status == MIS_INFINITE;
        zeros |= zero;
        exact |= trial->exact.status != MIS_UNDECIDED;
        simulated |= trial->simulated.status == MIS_FINITE;
    }
    figure.caption = !simulated ? "The exact variances, in order."
                     : exact ? "Bars are the exact variances, in order. Dots are simulated, with "
                               "two standard errors, and hollow where simulation cannot decide."
                             : "The simulated variances, in order.";
    mis_figure_count(&figure, "infinities", infinities);
    mis_figure_count(&figure, "zeros", zeros);
    mis_figure_count(&figure, "any_finite", extent.count > 0);
    mis_figure_count(&figure, "any_exact", exact);
    mis_extent_set(&extent, &figure, "low", "high");
    mis_figure_texts(&figure, "schemes", schemes, count);
    mis_page_plot(page, &figure);
}

static bool has_scale(const mis_trial_result *trial)
{
    return trial->exact.status == MIS_FINITE && trial->exact.number.sign > 0;
}

void mis_page_running(mis_page *page, const char *name, const char *title,
                      const mis_trial_result *trials, size_t count)
{
    bool relative = false;
    for (size_t k = 0; k < count; k++) {
        relative |= has_scale(&trials[k]) && trials[k].trace_count > 0;
    }
    mis_figure figure = panel(page, name, "running", title);
    mis_extent across = {0};
    mis_extent up = {.count = relative}; /* a ratio's axis always shows 1 */
    const char *schemes[MIS_SCHEME_COUNT];
    size_t drawn = 0;
    mis_rows_columns(&figure.data, "scheme replicates variance");
    for (size_t k = 0; k < count && drawn < MIS_SCHEME_COUNT; k++) {
        const mis_trial_result *trial = &trials[k];
        if (trial->trace_count == 0 || (relative && !has_scale(trial))) {
            continue;
        }
        schemes[drawn++] = mis_scheme_name(trial->scheme);
        for (size_t j = 0; j < trial->trace_count; j++) {
            const mis_trace_point *point = &trial->trace[j];
            mis_rows_text(&figure.data, mis_scheme_name(trial->scheme));
            mis_extent_add_log10(&across, &figure,
                                 mis_number_from_double((double)point->replicates));
            mis_extent_add_log10(&up, &figure,
                                 relative ? mis_number_divide(point->variance, trial->exact.number)
                                          : point->variance);
        }
    }
    if (up.count <= relative) {
        mis_figure_clear(&figure);
        return;
    }
    figure.caption =
        relative
            ? "The running variance over the exact one, where that is neither zero nor infinite."
            : "The running variance. No exact one is known that is neither zero nor infinite.";
    mis_figure_count(&figure, "relative", relative);
    mis_extent_set(&across, &figure, "first", "last");
    mis_extent_set(&up, &figure, "low", "high");
    mis_figure_texts(&figure, "schemes", schemes, drawn);
    mis_page_plot(page, &figure);
}
