/* The plot command of a script: a line for each series of each layer, the bands, and the key. */
#include "reports/plot/script.h"

#include "reports/format/escape.h"

#include <math.h>
#include <string.h>

enum {
    MOST_KEYED = 12,  /* among more series than this, those with no look of their own share one */
    MOST_MARKERS = 12 /* on a curve */
};

static const mis_look guide_look = {0x000000, 0, 2, 0.6};

const char *mis_script_text(const mis_script *w, const char *text)
{
    const char *plain = mis_escape_text(w->arena, MIS_ESCAPE_GNUPLOT, text);
    const char *latex = mis_escape_text(w->arena, MIS_ESCAPE_GNUPLOT,
                                        mis_escape_text(w->arena, MIS_ESCAPE_LATEX, text));
    return w->latex && strcmp(plain, latex) != 0
               ? mis_arena_format(w->arena, "say(%s, %s)", plain, latex)
               : plain;
}

const char *mis_script_place(const mis_script *w, size_t axis, double place)
{
    const mis_scale *scale = &w->layout->scales[axis];
    const bool raised = scale->logarithmic && !scale->in_logs;
    const double share = (raised ? 1 : fabs(place)) / (scale->ends[1] - scale->ends[0]);
    return mis_arena_format(w->arena, "%.*g", (int)fmin(6 + fmax(log10(share), 0), 17),
                            raised ? pow(10, place) : place);
}

double mis_script_level(const mis_script *w, size_t axis)
{
    const mis_figure_axis *given = &w->figure->axes[axis];
    return given->guide == NULL
               ? NAN
               : mis_scale_place(&w->layout->scales[axis],
                                 &(mis_cell){MIS_CELL_DOUBLE, .real = given->level});
}

bool mis_script_shows_guide(const mis_script *w, size_t axis)
{
    const double *ends = w->layout->scales[axis].ends;
    return mis_script_level(w, axis) >= ends[0] && mis_script_level(w, axis) <= ends[1];
}

static mis_look series_look(const mis_script *w, size_t series)
{
    const mis_texts *all = &w->layout->series;
    return mis_look_of(all->items[series], all->count <= MOST_KEYED ? series : SIZE_MAX);
}

static const char *look_text(const mis_script *w, mis_look look, mis_plot_mark mark)
{
    const bool lined = mark <= MIS_MARK_CURVE || mark == MIS_MARK_SEGMENT;
    const bool pointed =
        mark == MIS_MARK_CURVE || mark == MIS_MARK_POINT || mark == MIS_MARK_ESTIMATE;
    return mis_arena_format(
        w->arena, "lc rgb '#%06X'%s%s", look.colour,
        lined ? mis_arena_format(w->arena, " dt %d lw %.2g", look.dashes, 1.5 * look.weight) : "",
        !pointed ? ""
        : look.weight == 1
            ? mis_arena_format(w->arena, " pt %d", look.marker)
            : mis_arena_format(w->arena, " pt %d ps %.2g*dot", look.marker, look.weight));
}

static void write_element(mis_script *w, const char *source, const char *style, const char *title)
{
    mis_buffer_format(w->out, "%s%s with %s%s%s", w->plotted++ == 0 ? "plot " : ", \\\n     ",
                      source, style, title != NULL ? " title " : "",
                      title != NULL ? mis_script_text(w, title) : "");
}

/* `look` is gnuplot's words for one. A curve has a marker at every `interval` points. */
static const char *style_of(const mis_script *w, mis_plot_mark mark, const char *look,
                            size_t interval)
{
    static const char *const styles[MIS_MARK_COUNT][2] = {
        [MIS_MARK_LINE] = {"lines", ""},
        [MIS_MARK_GUIDE] = {"lines", ""},
        [MIS_MARK_CURVE] = {"linespoints", ""},
        [MIS_MARK_POINT] = {"points", ""},
        [MIS_MARK_DASH] = {"vectors nohead", " dt solid lw 2.5"},
        [MIS_MARK_ESTIMATE] = {"yerrorbars", " dt solid lw 0.8"},
        [MIS_MARK_SEGMENT] = {"vectors nohead", ""},
        [MIS_MARK_BOX] = {"boxxyerror fill solid", ""},
        [MIS_MARK_CELL] = {"boxxyerror fill solid lc palette", ""},
        [MIS_MARK_TEXT] = {"labels offset 0, 0.6", ""}};
    return mis_arena_format(w->arena, "%s%s%s%s%s", styles[mark][0],
                            mark < MIS_MARK_CELL ? " " : "", mark < MIS_MARK_CELL ? look : "",
                            styles[mark][1],
                            mark == MIS_MARK_CURVE && interval > 1
                                ? mis_arena_format(w->arena, " pointinterval %zu", interval)
                                : "");
}

/* What a layer has in one series. */
typedef struct {
    size_t columns[5]; /* from 1 */
    size_t count;      /* of the rows with a place */
    bool edges[2];
    bool long_bars; /* some reach past the frame, and perhaps to where the axis has no place */
} contents;

static contents survey(const mis_script *w, const mis_plot_layer *layer, size_t series)
{
    const mis_rows *data = &w->figure->data;
    const mis_scale *scale = &w->layout->scales[MIS_Y];
    const char *roles = mis_mark_roles(layer->mark);
    contents found = {0};
    for (size_t k = 0; roles[k] != '\0'; k++) {
        found.columns[k] = 1 + mis_layer_column(w->layout, layer, k);
    }
    const size_t y = found.columns[strchr(roles, 'y') - roles] - 1;
    for (size_t row = 0; mis_layer_takes(w->layout, layer, series) && row < mis_rows_length(data);
         row++) {
        const double place = w->layout->series_of[row] == series
                                 ? mis_scale_place(scale, mis_rows_cell(data, row, y))
                                 : NAN;
        found.count += isfinite(place);
        found.edges[place > 0] |= isinf(place);
        for (size_t k = 2; isfinite(place) && roles[k] == 'b'; k++) {
            found.long_bars |=
                !isfinite(mis_scale_place(scale, mis_rows_cell(data, row, found.columns[k] - 1)));
        }
    }
    return found;
}

/* `y` is the expression of the height. */
static const char *source_of(const mis_script *w, mis_plot_mark mark, size_t series,
                             const contents *found, const char *y)
{
    const size_t *c = found->columns;
    const mis_scale *across = &w->layout->scales[MIS_X];
    const double *ends = w->layout->scales[MIS_Y].ends;
    const double half =
        w->figure->axes[MIS_X].names.count > 0 ? 0.35 : 0.02 * (across->ends[1] - across->ends[0]);
    mis_arena *arena = w->arena;
    const char *fields = mis_arena_format(arena, "%zu:%s", c[0], y);
    if (mark == MIS_MARK_DASH) {
        const bool raised = across->logarithmic && !across->in_logs;
        fields = raised ? mis_arena_format(arena, "($%zu*%.4g):%s:($%zu*%.3g):(0)", c[0],
                                           pow(10, -half), y, c[0], pow(10, half) - pow(10, -half))
                        : mis_arena_format(arena, "($%zu - %.3g):%s:(%.3g):(0)", c[0], half, y,
                                           2 * half);
    } else if (mark == MIS_MARK_ESTIMATE && found->long_bars) {
        const char *low = mis_script_place(w, MIS_Y, ends[0]);
        const char *high = mis_script_place(w, MIS_Y, ends[1]);
        fields = mis_arena_format(arena, "%s:($%zu > %s ? $%zu : %s):($%zu < %s ? $%zu : %s)",
                                  fields, c[2], low, c[2], low, c[3], high, c[3], high);
    } else if (mark == MIS_MARK_ESTIMATE) {
        fields = mis_arena_format(arena, "%s:%zu:%zu", fields, c[2], c[3]);
    } else if (mark == MIS_MARK_TEXT) {
        fields = mis_arena_format(arena, "%s:%zu", fields, c[2]);
    } else if (mark == MIS_MARK_SEGMENT) {
        fields = mis_arena_format(arena, "%s:($%zu - $%zu):($%zu - $%zu)", fields, c[2], c[0], c[3],
                                  c[1]);
    } else if (mark == MIS_MARK_BOX || mark == MIS_MARK_CELL) {
        fields =
            mis_arena_format(arena, "%zu:%zu:%zu:%zu:%zu:%zu%s", c[0], c[2], c[0], c[1], c[2], c[3],
                             mark == MIS_MARK_CELL ? mis_arena_format(arena, ":%zu", c[4]) : "");
    }
    return mis_arena_format(arena, "data index %zu using %s", series, fields);
}

static const char *look_in(const mis_script *w, const mis_plot_layer *layer, size_t series,
                           mis_plot_mark mark)
{
    return layer->look.weight > 0   ? look_text(w, layer->look, mark)
           : layer->look.marker > 0 ? mis_arena_format(w->arena, "ls %zu pt %d ps 1.4*dot",
                                                       series + 1, layer->look.marker)
                                    : mis_arena_format(w->arena, "ls %zu", series + 1);
}

/* Gives whether anything was drawn. */
static bool write_layer(mis_script *w, const mis_plot_layer *layer)
{
    const mis_scale *scale = &w->layout->scales[MIS_Y];
    bool drawn = false;
    for (size_t series = 0; series < w->layout->series.count; series++) {
        const contents found = survey(w, layer, series);
        const size_t y = found.columns[1];
        const bool broken = layer->mark <= MIS_MARK_CURVE && (found.edges[0] || found.edges[1]);
        if (found.count > 0) {
            const char *height =
                !broken ? mis_arena_format(w->arena, "%zu", y)
                : scale->logarithmic && !scale->in_logs
                    ? mis_arena_format(w->arena, "($%zu > 0 && $%zu < 1e308 ? $%zu : NaN)", y, y, y)
                    : mis_arena_format(w->arena, "(abs($%zu) < 1e308 ? $%zu : NaN)", y, y);
            write_element(w, source_of(w, layer->mark, series, &found, height),
                          style_of(w, layer->mark, look_in(w, layer, series, layer->mark),
                                   (found.count + MOST_MARKERS / 2) / MOST_MARKERS),
                          NULL);
        }
        drawn |= found.count > 0 || found.edges[0] || found.edges[1];
    }
    return drawn;
}

/* The band covers curves that leave the frame. In it each series has its own lane. */
static void write_band(mis_script *w, size_t end)
{
    const mis_plot_layout *layout = w->layout;
    const mis_scale *scale = &layout->scales[MIS_Y];
    const double height = end == 0 ? -w->band : w->band;
    const char *test = end == 1                                ? "> 1e308"
                       : scale->logarithmic && !scale->in_logs ? "== 0"
                                                               : "< -1e308";
    const double *across = layout->scales[MIS_X].ends;
    const char *left = mis_script_place(w, MIS_X, across[0]);
    const char *inner = mis_script_place(w, MIS_Y, scale->ends[end]);
    write_element(w,
                  mis_arena_format(w->arena,
                                   "data every ::0::1 index 0 using (%s):(%s):(%s):(%s):(%s):(%s)",
                                   left, inner, left, mis_script_place(w, MIS_X, across[1]), inner,
                                   mis_script_place(w, MIS_Y, scale->ends[end] + height)),
                  "boxxyerror fill solid noborder lc rgb '#EBEBEB'", NULL);
    for (size_t k = 0; k < w->figure->layer_count; k++) {
        const mis_plot_layer *layer = &w->figure->layers[k];
        const mis_plot_mark mark = layer->mark == MIS_MARK_DASH || layer->mark == MIS_MARK_LINE
                                       ? MIS_MARK_DASH
                                       : MIS_MARK_POINT;
        size_t lanes = 0;
        for (size_t series = 0; series < layout->series.count; series++) {
            lanes += survey(w, layer, series).edges[end];
        }
        for (size_t series = 0, lane = 1; series < layout->series.count; series++) {
            const contents found = survey(w, layer, series);
            if (found.edges[end]) {
                const double share = w->figure->axes[MIS_X].names.count > 0
                                         ? 0.5
                                         : (double)lane++ / (double)(lanes + 1);
                const char *y =
                    mis_arena_format(w->arena, "($%zu %s ? %s : NaN)", found.columns[1], test,
                                     mis_script_place(w, MIS_Y, scale->ends[end] + share * height));
                write_element(w, source_of(w, mark, series, &found, y),
                              style_of(w, mark, look_in(w, layer, series, mark), 1), NULL);
            }
        }
    }
}

static void write_entry(mis_script *w, mis_plot_mark mark, const char *look, const char *title)
{
    const mis_plot_mark shown = mark == MIS_MARK_SEGMENT    ? MIS_MARK_LINE
                                : mark == MIS_MARK_ESTIMATE ? MIS_MARK_POINT
                                                            : mark;
    const char *style = mark == MIS_MARK_BOX
                            ? mis_arena_format(w->arena, "boxes fill solid %s", look)
                            : style_of(w, shown, look, 1);
    write_element(w, "keyentry", style, title);
    w->key_count++;
    w->key_width = mis_text_width(title) > w->key_width ? mis_text_width(title) : w->key_width;
}

static void write_key(mis_script *w, const bool *drawn)
{
    const mis_figure *figure = w->figure;
    for (size_t series = 0, others = 0; figure->keyed && series < w->layout->series.count;
         series++) {
        bool marks[2] = {false}; /* lines, and points */
        for (const mis_plot_layer *layer = figure->layers;
             layer < figure->layers + figure->layer_count; layer++) {
            const contents found = survey(w, layer, series);
            if (layer->series == NULL && layer->mark < MIS_MARK_SEGMENT &&
                layer->look.weight == 0) {
                marks[0] |= found.count > 0 && layer->mark != MIS_MARK_POINT &&
                            layer->mark != MIS_MARK_ESTIMATE;
                marks[1] |= (found.count > 0 && layer->mark != MIS_MARK_LINE &&
                             layer->mark != MIS_MARK_DASH) ||
                            found.edges[0] || found.edges[1];
            }
        }
        const bool other = series_look(w, series).colour == mis_look_of("", SIZE_MAX).colour;
        if ((marks[0] || marks[1]) && (!other || others++ == 0)) {
            write_entry(w,
                        !marks[1]  ? MIS_MARK_LINE
                        : marks[0] ? MIS_MARK_CURVE
                                   : MIS_MARK_POINT,
                        mis_arena_format(w->arena, "ls %zu", series + 1),
                        other ? "others" : w->layout->series.items[series]);
        }
    }
    for (size_t k = 0; k < figure->layer_count; k++) {
        const mis_plot_layer *layer = &figure->layers[k];
        if (layer->title != NULL && drawn[k]) {
            const int32_t marker = layer->look.marker > 0 ? layer->look.marker : 7;
            const mis_look look =
                layer->look.weight > 0 ? layer->look : (mis_look){0x444444, marker, 1, 1};
            write_entry(w, layer->mark, look_text(w, look, layer->mark), layer->title);
        }
    }
    for (size_t axis = MIS_X; axis <= MIS_Y; axis++) {
        if (mis_script_shows_guide(w, axis)) {
            write_entry(w, MIS_MARK_LINE, look_text(w, guide_look, MIS_MARK_LINE),
                        figure->axes[axis].guide);
        }
    }
}

void mis_script_plot(mis_script *w)
{
    const mis_figure *figure = w->figure;
    bool drawn[MIS_FIGURE_LAYERS] = {false};
    for (size_t k = 0; k < figure->layer_count; k++) {
        drawn[k] = write_layer(w, &figure->layers[k]);
    }
    for (size_t end = 0; end < 2; end++) {
        if (w->layout->scales[MIS_Y].edges[end] > 0) {
            write_band(w, end);
        }
    }
    write_key(w, drawn);
}

void mis_script_styles(const mis_script *w)
{
    const mis_figure *figure = w->figure;
    for (size_t series = 0; series < w->layout->series.count; series++) {
        bool own = false;
        for (size_t k = 0; k < figure->layer_count; k++) {
            own |= figure->layers[k].look.weight == 0 && figure->layers[k].mark < MIS_MARK_CELL &&
                   mis_layer_takes(w->layout, &figure->layers[k], series);
        }
        if (own) {
            const char *name = w->layout->series.items[series];
            mis_buffer_format(w->out, "set style line %zu %s  # %s\n", series + 1,
                              look_text(w, series_look(w, series), MIS_MARK_CURVE),
                              mis_escape_text(w->arena, MIS_ESCAPE_GNUPLOT, name));
        }
    }
}
