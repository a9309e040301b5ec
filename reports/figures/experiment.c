/* One measure of a part: against the varied parameter if there is one, and else by scheme. */
#include "reports/figures/figures.h"

#include "study/reproduce/band.h"

#include <math.h>
#include <string.h>

/* An axis is logarithmic when its largest value is this many times its least. */
static const double wide_ratio = 10;

/* The ends of a rough band may lie far out, and widen the frame by this many decades at most. */
static const double band_overhang = 0.5;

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
        seen = fmin(fmax(y, log10(anchor) - band_overhang), log10(anchor) + band_overhang);
    }
    if (isfinite(y)) {
        mis_extent_add(&self->heights, seen);
    }
}

static void add_finding(drawing *self, const mis_rows *findings, size_t row, double simulated)
{
    /* An exact value whose error bound reaches zero is zero but for rounding. */
    const double value = mis_rows_get_double(findings, row, "ours");
    const double low = mis_rows_get_double(findings, row, "low");
    const double published = mis_rows_get_double(findings, row, "published");
    const bool zero = self->logarithmic &&
                      (value == 0 || (mis_rows_get_count(findings, row, "runs") == 0 && low == 0));
    add_height(self, zero ? NAN : value, NAN);
    add_height(self, zero ? NAN : low, value);
    add_height(self, zero ? NAN : mis_rows_get_double(findings, row, "high"), value);
    add_height(self, published, NAN);
    add_height(self, simulated, NAN);
    mis_rows_double(&self->figure.data, zero ? (published == 0 ? -2 : -1) : isinf(value) ? 1 : 0);
    self->has_published = self->has_published || !isnan(published);
    self->has_zero = self->has_zero || zero || isinf(value);
}

static void set_labels(mis_page *page, const mis_rows *points, size_t value_count,
                       mis_figure *figure)
{
    mis_texts schemes = {0};
    mis_texts titles = {0};
    mis_texts values = {0};
    mis_extent across = {0};
    for (size_t row = 0; row < mis_rows_length(points); row += value_count) {
        const char *scheme = mis_rows_get_text(points, row, "scheme");
        mis_texts_add(&page->arena, &schemes, scheme);
        mis_texts_add(&page->arena, &titles, strcmp(scheme, "hDM") == 0 ? "hDM (biased)" : scheme);
    }
    for (size_t row = 0; row < value_count; row++) {
        mis_texts_add(&page->arena, &values, mis_rows_get_text(points, row, "value"));
        mis_extent_add(&across, mis_rows_get_double(points, row, "x"));
    }
    mis_figure_texts(figure, "schemes", schemes.items, schemes.count);
    mis_figure_texts(figure, "titles", titles.items, titles.count);
    mis_figure_texts(figure, "values", values.items, values.count);
    mis_figure_text(figure, "title_text", mis_rows_get_text(points, 0, "label"));
    mis_figure_text(figure, "x_text", mis_rows_get_text(points, 0, "axis"));
    mis_figure_count(figure, "log_x", across.low > 0 && across.high >= wide_ratio * across.low);
}

void mis_page_measure(mis_page *page, const mis_rows *points, const mis_rows *findings)
{
    const mis_rows first_scheme = mis_rows_group(points, 0, "scheme");
    const size_t value_count = mis_rows_length(&first_scheme);
    const char *measure = mis_rows_get_text(points, 0, "measure");
    const size_t runs = mis_rows_get_count(points, 0, "runs");
    drawing self = {
        .figure = {.name = mis_rows_get_text(points, 0, "figure"),
                   .template_name =
                       value_count > 1 ? "experiment_curves.gp" : "experiment_schemes.gp",
                   .width = 5.6,
                   .height = 3.5},
        .logarithmic = mis_rows_get_count(points, 0, "logarithmic") > 0,
    };
    mis_figure *figure = &self.figure;
    bool as_lines = false;
    mis_rows_columns(&figure->data, "scheme x ours low high published simulated bound");
    for (size_t row = 0; row < mis_rows_length(points); row++) {
        const double simulated = mis_rows_get_double(points, row, "simulated");
        mis_rows_add(&figure->data, mis_rows_get(points, row, "scheme"));
        mis_rows_add(&figure->data, mis_rows_get(points, row, "x"));
        add_finding(&self, findings, mis_rows_get_count(points, row, "row"), simulated);
        as_lines |= value_count > 1 && !isnan(simulated);
    }
    figure->caption =
        runs == 0
            ? mis_arena_format(&page->arena, "The %s, from the oracle%s.", measure,
                               as_lines ? " (lines), and the simulated MSE (points)" : "")
            : mis_arena_format(&page->arena, "The %s in %zu runs. Bars are %.0f%% %s.", measure,
                               runs, 100 * MIS_BAND_CONFIDENCE,
                               self.has_published ? "bands for the published figure" : "intervals");
    set_labels(page, points, value_count, figure);
    mis_figure_text(figure, "y_text", as_lines ? "exact (lines), simulated (points) MSE" : measure);
    mis_extent_set(&self.heights, figure, "low", "high");
    mis_figure_count(figure, "log_y", self.logarithmic);
    mis_figure_count(figure, "exact", runs == 0);
    mis_figure_count(figure, "published", self.has_published);
    mis_figure_count(figure, "off_scale", self.has_zero);
    mis_page_plot(page, figure);
}
