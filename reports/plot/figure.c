#include "reports/plot/layout.h"

#include "reports/format/format.h"
#include "reports/format/notation.h"

#include <math.h>
#include <string.h>

enum {
    DESCRIBED_SERIES = 8
};

void mis_figure_layer(mis_figure *figure, mis_plot_layer layer)
{
    if (figure->layer_count < MIS_FIGURE_LAYERS) {
        figure->layers[figure->layer_count++] = layer;
    }
}

void mis_figure_row(mis_figure *figure, const char *series, const double *values, size_t count)
{
    mis_rows_text(&figure->data, series);
    for (size_t k = 0; k + 1 < figure->data.column_count; k++) {
        mis_rows_double(&figure->data, k < count ? values[k] : NAN);
    }
}

void mis_figure_estimate(mis_figure *figure, mis_cell value, mis_number std_error, bool positive)
{
    const mis_number centre = mis_cell_number(&value);
    mis_rows_add(&figure->data, value);
    for (int32_t side = -2; side <= 2; side += 4) {
        if (value.kind == MIS_CELL_MISSING || (centre.sign != 0 && isinf(centre.log_abs))) {
            mis_rows_add(&figure->data, value);
        } else if (positive && centre.sign > 0) {
            mis_rows_number(
                &figure->data,
                mis_number_scale(centre, exp(side * mis_number_ratio(std_error, centre))));
        } else {
            mis_rows_number(&figure->data,
                            mis_number_add(centre, mis_number_scale(std_error, side)));
        }
    }
}

/* The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
 * Schemes with replacement are warm and those without are cool. Markers and dashes differ too, for
 * print in grey. */
mis_look mis_look_of(const char *series, size_t place)
{
    static const struct {
        const char *name;
        mis_look look;
    } schemes[] = {
        {"R1", {0xD55E00, 4, 1, 1}},     {"R2", {0xE69F00, 8, 4, 1}},
        {"R3", {0xCC79A7, 6, 5, 1}},     {"N1", {0x0072B2, 13, 2, 1}},
        {"N2", {0x56B4E9, 11, 3, 1}},    {"N3", {0x009E73, 7, 1, 1}},
        {"pDM", {0x000000, 2, 2, 1}},    {"hDM", {0x882255, 3, 2, 1}},
        {"power", {0x332288, 14, 2, 1}}, {"optimal", {0x999933, 15, 2, 1}},
    };
    static const uint32_t colours[] = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                       0xE69F00, 0x56B4E9, 0x444444};
    static const int32_t markers[] = {7, 5, 9, 13, 11, 6, 4, 8};
    for (size_t k = 0; k < MIS_COUNT(schemes); k++) {
        if (strcmp(series, schemes[k].name) == 0) {
            return schemes[k].look;
        }
    }
    return place == SIZE_MAX
               ? (mis_look){0x999999, 1, 1, 0.6}
               : (mis_look){colours[place % MIS_COUNT(colours)],
                            markers[place % MIS_COUNT(markers)], 1 + (int32_t)(place % 5), 1};
}

const char *mis_mark_roles(mis_plot_mark mark)
{
    static const char *const roles[MIS_MARK_COUNT] = {
        [MIS_MARK_LINE] = "xy",      [MIS_MARK_GUIDE] = "xy", [MIS_MARK_CURVE] = "xy",
        [MIS_MARK_POINT] = "xy",     [MIS_MARK_DASH] = "xy",  [MIS_MARK_ESTIMATE] = "xybb",
        [MIS_MARK_SEGMENT] = "xyxy", [MIS_MARK_BOX] = "xxyy", [MIS_MARK_CELL] = "xxyyc",
        [MIS_MARK_TEXT] = "xyt"};
    return roles[mark];
}

size_t mis_role_axis(char role)
{
    return role == 'x' ? MIS_X : role == 'c' ? MIS_COLOUR : role == 't' ? MIS_FIGURE_AXES : MIS_Y;
}

size_t mis_layer_column(const mis_plot_layout *layout, const mis_plot_layer *layer, size_t k)
{
    const mis_rows *data = &layout->figure->data;
    const char *name = layer->columns;
    for (; k > 0 && strchr(name, ' ') != NULL; k--) {
        name = strchr(name, ' ') + 1;
    }
    const size_t length = strcspn(name, " ");
    size_t column = data->column_count - 1;
    while (column > 0 && (strlen(data->columns[column]) != length ||
                          strncmp(data->columns[column], name, length) != 0)) {
        column--;
    }
    return column;
}

bool mis_layer_takes(const mis_plot_layout *layout, const mis_plot_layer *layer, size_t series)
{
    const mis_figure *figure = layout->figure;
    const char *name = layout->series.items[series];
    bool named = false;
    for (size_t k = 0; k < figure->layer_count; k++) {
        named |= figure->layers[k].series != NULL && strcmp(figure->layers[k].series, name) == 0;
    }
    return layer->series != NULL ? strcmp(layer->series, name) == 0 : !named;
}

/* The scale whose logarithms a column is written in, or null if it is written as it is. */
static const mis_scale *logarithms_of(const mis_plot_layout *layout, size_t column)
{
    for (size_t k = 0; k < layout->figure->layer_count; k++) {
        const mis_plot_layer *layer = &layout->figure->layers[k];
        const char *roles = mis_mark_roles(layer->mark);
        for (size_t n = 0; roles[n] != '\0'; n++) {
            const size_t axis = mis_role_axis(roles[n]);
            if (axis < MIS_FIGURE_AXES && layout->scales[axis].in_logs &&
                mis_layer_column(layout, layer, n) == column) {
                return &layout->scales[axis];
            }
        }
    }
    return NULL;
}

static void append_cell(mis_buffer *text, const mis_cell *cell, const mis_scale *logarithms)
{
    const double place = logarithms != NULL ? mis_scale_place(logarithms, cell) : 0;
    if (cell->kind == MIS_CELL_TEXT) {
        mis_escape_append(text, MIS_ESCAPE_DATA, cell->text);
    } else if (cell->kind == MIS_CELL_MISSING || isnan(place)) {
        mis_buffer_format(text, "NaN");
    } else {
        mis_cell_append_number(
            text, logarithms != NULL ? &(mis_cell){MIS_CELL_DOUBLE, .real = place} : cell, 15);
    }
}

/* A header, and then each series, with the two blank lines between them that gnuplot counts. */
static void write_data(const mis_plot_layout *layout, mis_buffer *text)
{
    const mis_rows *rows = &layout->figure->data;
    const mis_scale **logarithms = MIS_NEW(layout->arena, const mis_scale *, rows->column_count);
    for (size_t k = 0; logarithms != NULL && k < rows->column_count; k++) {
        logarithms[k] = logarithms_of(layout, k);
        mis_buffer_format(text, "%s%s%c", logarithms[k] != NULL ? "log10_" : "", rows->columns[k],
                          k + 1 < rows->column_count ? '\t' : '\n');
    }
    for (size_t series = 0; logarithms != NULL && series < layout->series.count; series++) {
        mis_buffer_append(text, "\n\n", series > 0 ? 2 : 0);
        for (size_t row = 0; row < mis_rows_length(rows); row++) {
            for (size_t k = 0; layout->series_of[row] == series && k < rows->column_count; k++) {
                append_cell(text, mis_rows_cell(rows, row, k), logarithms[k]);
                mis_buffer_append(text, k + 1 < rows->column_count ? "\t" : "\n", 1);
            }
        }
    }
}

/* The extremes of a series along an axis, as in "0.5 to ∞". Null if it has no value there. */
static const char *describe_range(const mis_plot_layout *layout, size_t series, size_t axis)
{
    const mis_figure *figure = layout->figure;
    const mis_scale *scale = &layout->scales[axis];
    double range[] = {NAN, NAN};
    for (size_t k = 0; k < figure->layer_count && isnan(range[0]); k++) {
        const mis_plot_layer *layer = &figure->layers[k];
        const char *roles = mis_mark_roles(layer->mark);
        const char *role = strchr(roles, "xyc"[axis]);
        if (role == NULL || layer->mark == MIS_MARK_GUIDE ||
            !mis_layer_takes(layout, layer, series)) {
            continue;
        }
        const size_t column = mis_layer_column(layout, layer, (size_t)(role - roles));
        for (size_t row = 0; row < mis_rows_length(&figure->data); row++) {
            const double place =
                layout->series_of[row] == series
                    ? mis_scale_place(scale, mis_rows_cell(&figure->data, row, column))
                    : NAN;
            range[0] = fmin(range[0], place);
            range[1] = fmax(range[1], place);
        }
    }
    const char *low = mis_notation_number(layout->arena, mis_scale_value(scale, range[0]), 3);
    const char *high = mis_notation_number(layout->arena, mis_scale_value(scale, range[1]), 3);
    return isnan(range[0])          ? NULL
           : strcmp(low, high) == 0 ? low
                                    : mis_arena_format(layout->arena, "%s to %s", low, high);
}

static const char *describe(const mis_plot_layout *layout)
{
    const mis_figure *figure = layout->figure;
    const mis_figure_axis *axes = figure->axes;
    const size_t shown = axes[MIS_COLOUR].label != NULL ? MIS_COLOUR
                         : axes[MIS_Y].names.count > 0  ? MIS_X
                                                        : MIS_Y;
    const bool titled = figure->title != NULL && *figure->title != '\0';
    const char *text = mis_arena_format(
        layout->arena, "Plot of %s against %s%s%s%s%s.", axes[shown].label,
        axes[shown == MIS_X ? MIS_Y : MIS_X].label, shown == MIS_COLOUR ? " and " : "",
        shown == MIS_COLOUR ? axes[MIS_Y].label : "", titled ? ", for " : "",
        titled ? figure->title : "");
    for (size_t k = 0; k < layout->series.count && k < DESCRIBED_SERIES; k++) {
        const char *range = describe_range(layout, k, shown);
        if (range != NULL) {
            text =
                mis_arena_format(layout->arena, "%s %s: %s.", text, layout->series.items[k], range);
        }
    }
    return text;
}

static const char *list_caveats(const mis_plot_layout *layout)
{
    const mis_scale *x = &layout->scales[MIS_X];
    const mis_scale *y = &layout->scales[MIS_Y];
    const mis_scale *colour = &layout->scales[MIS_COLOUR];
    const size_t lost = x->beyond[0] + x->beyond[1] + x->edges[0] + x->edges[1] + x->negative +
                        y->beyond[0] + y->beyond[1] + y->negative;
    return mis_arena_format(
        layout->arena, "%s%s%s%s",
        y->edges[1] > 0 ? " Infinite values stand in the band at the top." : "",
        y->edges[0] > 0 && y->logarithmic ? " Zeros stand in the band at the foot." : "",
        lost > 0 ? mis_arena_format(layout->arena, " Values outside the frame: %zu.", lost) : "",
        colour->beyond[0] + colour->beyond[1] > 0
            ? " Values beyond an end of the colour scale have that end's colour."
            : "");
}

bool mis_figure_draw(mis_arena *arena, const mis_figure *figure, const char *stem, bool latex,
                     mis_drawing *drawing)
{
    const size_t length = mis_rows_length(&figure->data);
    mis_arena scratch = {.failed = figure->data.arena.failed};
    mis_plot_layout layout = {&scratch, figure, .series_of = MIS_NEW(&scratch, size_t, length)};
    for (size_t row = 0; row < length && !scratch.failed; row++) {
        layout.series_of[row] =
            mis_texts_place(&scratch, &layout.series, mis_rows_cell(&figure->data, row, 0)->text);
    }
    bool drawable = !scratch.failed;
    for (size_t axis = 0; drawable && axis < MIS_FIGURE_AXES; axis++) {
        drawable = mis_scale_fit(&layout, axis);
    }
    const mis_scale *y = &layout.scales[MIS_Y];
    drawable =
        drawable && layout.scales[MIS_X].count > 0 && y->count + y->edges[0] + y->edges[1] > 0;
    if (drawable) {
        mis_script_write(&layout, stem, latex, &drawing->script);
        write_data(&layout, &drawing->data);
        drawing->alternative = mis_arena_format(arena, "%s", describe(&layout));
        drawing->caveats = mis_arena_format(arena, "%s", list_caveats(&layout));
    }
    arena->failed |= scratch.failed;
    mis_arena_clear(&scratch);
    return drawable;
}
