/* One measure of a part: against the varied parameter if there is one, and else by scheme. */
#include "reports/page/reproduce.h"

#include "reports/figures/extent.h"

#include <math.h>

/* An axis is logarithmic when its largest value is this many times its least. */
static const double wide_ratio = 10;

/* The ends of a rough band may lie far out, and widen the frame by this many decades at most. */
static const double band_reach = 0.5;

typedef struct {
    mis_figure figure;
    bool logarithmic;
    mis_extent heights;
    bool has_published;
    bool has_zero;
} drawing;

/* `anchor` is the value that this one is an end of a band for, or NaN. */
static void add_height(drawing *self, double x, double anchor)
{
    const double y = !self->logarithmic ? x : x > 0 ? log10(x) : NAN;
    mis_rows_double(&self->figure.data, isfinite(y) ? y : NAN);
    double seen = y;
    if (self->logarithmic && anchor > 0) {
        seen = fmin(fmax(y, log10(anchor) - band_reach), log10(anchor) + band_reach);
    }
    if (isfinite(y)) {
        mis_extent_add(&self->heights, seen);
    }
}

static void add_finding(drawing *self, const mis_finding *finding, const mis_finding *simulated)
{
    /* An exact value whose error bound reaches zero is zero but for rounding. */
    const mis_band *band = &finding->band;
    const bool zero =
        self->logarithmic && (band->value == 0 || (finding->runs == 0 && band->low == 0));
    add_height(self, zero ? NAN : band->value, NAN);
    add_height(self, zero ? NAN : band->low, band->value);
    add_height(self, zero ? NAN : band->high, band->value);
    add_height(self, finding->published, NAN);
    add_height(self, simulated != NULL ? simulated->band.value : NAN, NAN);
    const double below = finding->published == 0 ? -2 : -1;
    mis_rows_double(&self->figure.data, zero ? below : isinf(band->value) ? 1 : 0);
    self->has_published = self->has_published || !isnan(finding->published);
    self->has_zero = self->has_zero || zero || isinf(band->value);
}

/* The measure whose mean an exact variance is, or the count of measures if there is none. */
static size_t find_simulated(const mis_part *part, size_t measure)
{
    const mis_measure *exact = part->measures[measure];
    size_t m = 0;
    while (m < part->measure_count &&
           (exact->kind != MIS_SUMMARY_EXACT || part->measures[m]->kind != MIS_SUMMARY_MEAN ||
            part->measures[m]->seen != exact->seen)) {
        m++;
    }
    return m;
}

static bool has_wide_values(const mis_part *part)
{
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t value = 0; value < part->value_count; value++) {
        least = fmin(least, part->numbers[value]);
        most = fmax(most, part->numbers[value]);
    }
    return least > 0 && most >= wide_ratio * least;
}

static void set_labels(mis_page *page, const mis_part *part, mis_figure *figure)
{
    const char *schemes[MIS_SCHEME_COUNT];
    const char *titles[MIS_SCHEME_COUNT];
    for (size_t k = 0; k < part->scheme_count; k++) {
        schemes[k] = mis_scheme_name(part->schemes[k]);
        titles[k] = part->schemes[k] == MIS_HDM
                        ? mis_arena_format(&page->arena, "%s (biased)", schemes[k])
                        : schemes[k];
    }
    mis_figure_texts(figure, "schemes", schemes, part->scheme_count);
    mis_figure_texts(figure, "titles", titles, part->scheme_count);
    mis_figure_texts(figure, "values", part->values, part->value_count);
    mis_figure_text(figure, "title_text", part->label);
    mis_figure_text(figure, "x_text", part->vary != NULL ? part->axis : "scheme");
}

static const char *caption(mis_page *page, const mis_reproduced_part *result, size_t measure,
                           bool with_simulated, bool with_published)
{
    const mis_measure *shown = result->part->measures[measure];
    if (shown->kind == MIS_SUMMARY_EXACT) {
        return mis_arena_format(&page->arena, "The %s, from the oracle%s.", shown->title,
                                with_simulated ? " (lines), and the simulated MSE (points)" : "");
    }
    return mis_arena_format(&page->arena, "The %s in %.0f runs. Bars are %.0f%% %s.", shown->title,
                            (double)result->runs, 100 * MIS_BAND_CONFIDENCE,
                            with_published ? "bands for the published figure" : "intervals");
}

void mis_page_measure(mis_page *page, const char *name, const mis_reproduced_part *result,
                      size_t measure)
{
    const mis_part *part = result->part;
    const mis_measure *shown = part->measures[measure];
    const size_t simulated = find_simulated(part, measure);
    const bool with_simulated = simulated < part->measure_count;
    drawing self = {
        .figure = {.name = mis_arena_format(&page->arena, "%s-%s", name, shown->name),
                   .template_name =
                       part->value_count > 1 ? "experiment_curves.gp" : "experiment_schemes.gp",
                   .width = 5.6,
                   .height = 3.5},
        .logarithmic = shown->seen != MIS_SEEN_ERROR_Z && shown->seen != MIS_SEEN_Z,
    };
    mis_figure *figure = &self.figure;
    mis_rows_columns(&figure->data, "scheme x ours low high published simulated bound");
    for (size_t scheme = 0; scheme < part->scheme_count; scheme++) {
        for (size_t value = 0; value < part->value_count; value++) {
            mis_rows_text(&figure->data, mis_scheme_name(part->schemes[scheme]));
            mis_rows_double(&figure->data, part->numbers[value]);
            add_finding(&self, &result->findings[mis_part_entry(part, measure, value, scheme)],
                        with_simulated
                            ? &result->findings[mis_part_entry(part, simulated, value, scheme)]
                            : NULL);
        }
    }
    figure->caption =
        caption(page, result, measure, with_simulated && part->value_count > 1, self.has_published);
    set_labels(page, part, figure);
    const bool as_lines = with_simulated && part->value_count > 1;
    mis_figure_text(figure, "y_text",
                    as_lines ? "exact (lines), simulated (points) MSE" : shown->title);
    mis_extent_set(&self.heights, figure, "low", "high");
    mis_figure_count(figure, "log_x", has_wide_values(part));
    mis_figure_count(figure, "log_y", self.logarithmic);
    mis_figure_count(figure, "exact", shown->kind == MIS_SUMMARY_EXACT);
    mis_figure_count(figure, "published", self.has_published);
    mis_figure_count(figure, "off_scale", self.has_zero);
    mis_page_plot(page, figure);
}
