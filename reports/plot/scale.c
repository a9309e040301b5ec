/* The frame of an axis, and its ticks. */
#include "reports/plot/layout.h"

#include "reports/format/escape.h"
#include "reports/format/notation.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const double wide_decades = 1;      /* values that span more get a logarithmic axis */
static const double extreme_decades = 150; /* gnuplot multiplies the ends of its axes */
static const double flat_share = 1e-10;    /* values that differ by less differ by rounding */
static const double margin_share = 0.05;

double mis_scale_place(const mis_scale *scale, const mis_cell *cell)
{
    const double x = cell->kind == MIS_CELL_DOUBLE  ? cell->real
                     : cell->kind == MIS_CELL_COUNT ? (double)cell->count
                                                    : NAN;
    if (cell->kind != MIS_CELL_NUMBER) {
        return scale->logarithmic ? log10(x) : x;
    }
    return !scale->logarithmic ? cell->sign * fmin(exp(cell->real), 1e300)
           : cell->sign > 0    ? cell->real / M_LN10
                               : NAN;
}

mis_number mis_scale_value(const mis_scale *scale, double place)
{
    return scale->logarithmic ? mis_number_from_log(place * M_LN10) : mis_number_from_double(place);
}

/* Counts an axis's values afresh. Sorts their finite places into `places`, and puts the extremes of
 * the error bars in `bars`. */
static void gather(mis_plot_layout *layout, size_t axis, double *places, double bars[2])
{
    const mis_figure *figure = layout->figure;
    mis_scale *scale = &layout->scales[axis];
    *scale = (mis_scale){.logarithmic = scale->logarithmic};
    bars[0] = bars[1] = NAN;
    for (const mis_plot_layer *layer = figure->layers; layer < figure->layers + figure->layer_count;
         layer++) {
        const char *roles = layer->mark == MIS_MARK_GUIDE ? "" : mis_mark_roles(layer->mark);
        for (size_t k = 0; roles[k] != '\0'; k++) {
            const size_t column = mis_layer_column(layout, layer, k);
            for (size_t row = 0;
                 mis_role_axis(roles[k]) == axis && row < mis_rows_length(&figure->data); row++) {
                const mis_cell *cell = mis_rows_cell(&figure->data, row, column);
                const double place = mis_scale_place(scale, cell);
                if (cell->kind == MIS_CELL_MISSING ||
                    !mis_layer_takes(layout, layer, layout->series_of[row])) {
                    continue;
                }
                if (roles[k] == 'b') {
                    bars[0] = fmin(bars[0], isnan(place) ? -INFINITY : place);
                    bars[1] = fmax(bars[1], place);
                } else if (isfinite(place)) {
                    places[scale->count++] = place;
                } else {
                    ++*(isnan(place) ? &scale->negative : &scale->edges[place > 0]);
                }
            }
        }
    }
    gsl_sort(places, 1, scale->count);
}

/* The places are logarithms. */
static bool suits_logarithms(const mis_figure_axis *axis, const mis_scale *scale,
                             const double *places)
{
    if (axis->names.count > 0 || axis->scale == MIS_SCALE_LINEAR ||
        (axis->fixed[0] && axis->ends[0] <= 0) || (axis->fixed[1] && axis->ends[1] <= 0)) {
        return false;
    }
    if (axis->scale == MIS_SCALE_LOG) {
        return true;
    }
    if (scale->count == 0 || scale->negative > 0 || (axis->guide != NULL && axis->level <= 0)) {
        return false;
    }
    const double level = axis->guide != NULL ? log10(axis->level) : places[0];
    const double low = axis->fixed[0] ? log10(axis->ends[0]) : fmin(places[0], level);
    const double high =
        axis->fixed[1] ? log10(axis->ends[1]) : fmax(places[scale->count - 1], level);
    return high - low > wide_decades || fmax(high, -low) > extreme_decades;
}

/* Values that soar, as a variance does near a divergence, would flatten all the others. So a
 * logarithmic frame ends three decades and three interquartile ranges beyond the quartiles. If
 * there are values on both sides of a guide, the nearer side also keeps a tenth of the frame. */
static void trim(const double *places, size_t count, double level, double ends[2])
{
    const double quartiles[] = {gsl_stats_quantile_from_sorted_data(places, 1, count, 0.25),
                                gsl_stats_quantile_from_sorted_data(places, 1, count, 0.75)};
    const double reach = 3 + 3 * (quartiles[1] - quartiles[0]);
    double limits[] = {quartiles[0] - reach, quartiles[1] + reach};
    const double nearer = fmin(level - ends[0], ends[1] - level);
    if (nearer > 1e-6) {
        limits[0] = fmax(limits[0], level - fmax(10 * nearer, 1));
        limits[1] = fmin(limits[1], level + fmax(10 * nearer, 1));
    }
    ends[0] = ends[0] < limits[0] - 1 ? round(limits[0]) : ends[0];
    ends[1] = ends[1] > limits[1] + 1 ? round(limits[1]) : ends[1];
}

static void choose_ends(const mis_figure_axis *axis, const double *places, const double bars[2],
                        bool trims, mis_scale *scale)
{
    double *ends = scale->ends;
    if (axis->names.count > 0) {
        ends[0] = 0.4;
        ends[1] = (double)axis->names.count + 0.6;
        return;
    }
    const double level =
        mis_scale_place(scale, &(mis_cell){axis->guide != NULL ? MIS_CELL_DOUBLE : MIS_CELL_MISSING,
                                           .real = axis->level});
    ends[0] = scale->count > 0 ? places[0] : isfinite(level) ? level : 0;
    ends[1] = scale->count > 0 ? places[scale->count - 1] : ends[0];
    if (trims && scale->logarithmic && scale->count > 0) {
        trim(places, scale->count, level, ends);
    }
    const double overhang = scale->logarithmic ? 0.5 : INFINITY;
    ends[0] = fmax(fmin(ends[0], isfinite(bars[0]) ? bars[0] : NAN), ends[0] - overhang);
    ends[1] = fmin(fmax(ends[1], isfinite(bars[1]) ? bars[1] : NAN), ends[1] + overhang);
    for (size_t end = 0; end < 2; end++) {
        ends[end] = isfinite(level) ? (end == 0 ? fmin : fmax)(ends[end], level) : ends[end];
        ends[end] = !axis->fixed[end]    ? ends[end]
                    : scale->logarithmic ? log10(axis->ends[end])
                                         : axis->ends[end];
    }
    ends[!axis->fixed[1]] = ends[0] > ends[1] ? ends[axis->fixed[1]] : ends[!axis->fixed[1]];
    const double size = scale->logarithmic ? 1 : fmax(fabs(ends[0]), fabs(ends[1]));
    const bool flat = ends[1] - ends[0] <= flat_share * size;
    const double margin = flat          ? (size > 0 && !axis->whole ? 0.1 * size : 0.5)
                          : axis->tight ? 0
                                        : margin_share * (ends[1] - ends[0]);
    const bool keeps_sign = flat && size == 0; /* a variance of 0 has no ticks below it */
    ends[0] -= axis->fixed[0] && !(flat && axis->fixed[1]) ? 0
               : keeps_sign                                ? margin_share * margin
                                                           : margin;
    ends[1] += axis->fixed[1] ? 0 : margin;
}

bool mis_scale_fit(mis_plot_layout *layout, size_t axis)
{
    const mis_figure *figure = layout->figure;
    mis_scale *scale = &layout->scales[axis];
    double *places =
        MIS_NEW(layout->arena, double, 2 * figure->layer_count * mis_rows_length(&figure->data));
    if (places == NULL) {
        return false;
    }
    double bars[2];
    scale->logarithmic = true;
    gather(layout, axis, places, bars);
    scale->logarithmic = suits_logarithms(&figure->axes[axis], scale, places);
    gather(layout, axis, places, bars);
    choose_ends(&figure->axes[axis], places, bars, !figure->axes[axis].tight || axis == MIS_COLOUR,
                scale);
    for (size_t k = 0; axis == MIS_Y && !figure->axes[axis].fixed[1] && k < figure->layer_count;
         k++) {
        scale->ends[1] += figure->layers[k].mark == MIS_MARK_TEXT
                              ? margin_share * (scale->ends[1] - scale->ends[0])
                              : 0;
    }
    const double slack = flat_share * (scale->ends[1] - scale->ends[0]);
    for (size_t k = 0; k < scale->count; k++) {
        scale->beyond[0] += places[k] < scale->ends[0] - slack;
        scale->beyond[1] += places[k] > scale->ends[1] + slack;
    }
    const double size = fmax(fabs(scale->ends[0]), fabs(scale->ends[1]));
    scale->in_logs = scale->logarithmic &&
                     fmax(size, scale->count > 0 ? fmax(-places[0], places[scale->count - 1]) : 0) >
                         extreme_decades;
    return scale->logarithmic || fabs(log10(size)) < extreme_decades;
}

/* The ways to tick an axis, from the finest. Within a decade, on a logarithmic one: */
static const double mantissas[][7] = {{1, 1.5, 2, 3, 5, 7}, {1, 2, 5}, {1, 3}};

/* and otherwise at multiples of 1, 2, 5, 10, 20 ... times a power of ten. */
static double round_step(double least, size_t rank)
{
    static const double digits[] = {1, 2, 5};
    return digits[rank % 3] * pow(10, floor(log10(least)) + floor((double)rank / 3));
}

typedef struct {
    const mis_plot_layout *layout;
    const mis_scale *scale;
    bool whole;
    bool powers; /* the labels are powers of ten */
    mis_ticks ticks;
    bool crowded;
} ticking;

/* Of the value mantissa * 10^exponent. */
static void add_tick(ticking *self, double mantissa, double exponent)
{
    const mis_scale *scale = self->scale;
    const double value = mantissa * pow(10, exponent);
    const double place = scale->logarithmic ? log10(mantissa) + exponent : value;
    const double slack = 1e-9 * (scale->ends[1] - scale->ends[0]);
    if (!(place >= scale->ends[0] - slack && place <= scale->ends[1] + slack) ||
        (self->whole && fabs(value - round(value)) > 1e-9)) {
        return;
    }
    self->crowded |= self->ticks.count == MIS_MOST_TICKS;
    if (!self->crowded) {
        mis_arena *arena = self->layout->arena;
        const double shift = mantissa != 0 ? floor(log10(fabs(mantissa)) + 1e-13) : 0;
        self->ticks.places[self->ticks.count] = place;
        self->ticks.labels[self->ticks.count++] = mis_notation_numeral(
            arena,
            self->powers && mantissa != 0 && (exponent + shift < 0 || exponent + shift > 1)
                ? mis_arena_format(arena, "%.12ge%.0f", mantissa / pow(10, shift), exponent + shift)
                : mis_arena_format(arena, "%.12g", value + 0.0));
    }
}

static void add_ticks(ticking *self, size_t rank)
{
    const mis_scale *scale = self->scale;
    const double span = scale->ends[1] - scale->ends[0];
    const bool decades = scale->logarithmic && span > 0.8;
    if (decades && rank < MIS_COUNT(mantissas)) {
        self->crowded = span > 3.5;
        for (int32_t k = 0; !self->crowded && k <= span + 1; k++) {
            for (size_t n = 0; mantissas[rank][n] > 0; n++) {
                add_tick(self, mantissas[rank][n], floor(scale->ends[0]) + k);
            }
        }
        return;
    }
    const double base = scale->logarithmic && !decades ? floor(scale->ends[0]) : 0;
    double ends[2];
    for (size_t end = 0; end < 2; end++) {
        ends[end] =
            scale->logarithmic && !decades ? pow(10, scale->ends[end] - base) : scale->ends[end];
    }
    const double least = (ends[1] - ends[0]) / MIS_MOST_TICKS;
    const double step = decades
                            ? round_step(fmax(least, 1), rank - MIS_COUNT(mantissas))
                            : round_step(self->whole ? fmax(least, pow(10, -base)) : least, rank);
    for (int32_t k = 0; !self->crowded && k <= (ends[1] - ends[0]) / step + 2; k++) {
        const double x = (floor(ends[0] / step) + k) * step;
        add_tick(self, decades ? 1 : x, decades ? x : base);
    }
}

mis_ticks mis_scale_ticks(const mis_plot_layout *layout, size_t axis)
{
    const mis_figure *figure = layout->figure;
    const mis_scale *scale = &layout->scales[axis];
    const double *ends = scale->ends;
    const double size = log10(fmax(fabs(ends[0]), fabs(ends[1])));
    const bool powers = scale->logarithmic ? ends[0] < -4 || ends[1] >= 5 : size < -3 || size >= 5;
    /* In ems, less what the labels and the key take. */
    const double length =
        72 * (axis == MIS_X ? figure->width : figure->height) / figure->font_size - 7;
    for (size_t rank = 0;; rank++) {
        ticking self = {layout, scale, figure->axes[axis].whole, .powers = powers};
        add_ticks(&self, rank);
        for (size_t k = 1; k < self.ticks.count; k++) {
            const size_t widths =
                mis_text_width(self.ticks.labels[k - 1]) + mis_text_width(self.ticks.labels[k]);
            const double gap =
                (self.ticks.places[k] - self.ticks.places[k - 1]) / (ends[1] - ends[0]);
            self.crowded |= self.ticks.count > 3 &&
                            gap * length < (axis == MIS_X ? 1 + 0.3 * (double)widths : 1.4);
        }
        if (!self.crowded || layout->arena->failed) {
            return self.ticks;
        }
    }
}
