/* A figure's gnuplot script, written for a person to edit: settings, then a line for each thing
 * that is drawn. It works in gnuplot 5.4 and 6. */
#include "reports/plot/layout.h"

#include "reports/format/escape.h"
#include "reports/format/notation.h"
#include "reports/template.h"

#include <math.h>
#include <string.h>

enum {
    MOST_KEYED = 12,  /* among more series than this, those with no look of their own share one */
    MOST_MARKERS = 12 /* on a curve */
};

static const double em_share = 0.55; /* a character's mean width */
static const char *const axis_names[] = {"x", "y", "cb"};

static const mis_look guide_look = {0x000000, 0, 2, 0.6};

typedef struct {
    const mis_layout *layout;
    const mis_figure *figure;
    mis_arena *arena;
    bool latex;
    mis_buffer *out;
    size_t plotted;
    size_t key_count;
    size_t key_width; /* of its widest entry */
    double band; /* the height of one that holds infinite values, or zeros on a logarithmic axis */
} writer;

/* A string, which chooses its form by the format if LaTeX's differs. */
static const char *quote(const writer *w, const char *text)
{
    const char *plain = mis_escape_text(w->arena, MIS_ESCAPE_GNUPLOT, text);
    const char *latex = mis_escape_text(w->arena, MIS_ESCAPE_GNUPLOT,
                                        mis_escape_text(w->arena, MIS_ESCAPE_LATEX, text));
    return w->latex && strcmp(plain, latex) != 0
               ? mis_arena_format(w->arena, "say(%s, %s)", plain, latex)
               : plain;
}

/* A place as gnuplot is given it, to a millionth of the frame. */
static const char *at(const writer *w, size_t axis, double place)
{
    const mis_scale *scale = &w->layout->scales[axis];
    const bool raised = scale->logarithmic && !scale->in_logs;
    const double share = (raised ? 1 : fabs(place)) / (scale->ends[1] - scale->ends[0]);
    return mis_arena_format(w->arena, "%.*g", (int)fmin(6 + fmax(log10(share), 0), 17),
                            raised ? pow(10, place) : place);
}

static double level_of(const writer *w, size_t axis)
{
    const mis_figure_axis *given = &w->figure->axes[axis];
    return given->guide == NULL
               ? NAN
               : mis_scale_place(&w->layout->scales[axis],
                                 &(mis_cell){MIS_CELL_DOUBLE, .real = given->level});
}

static bool shows_guide(const writer *w, size_t axis)
{
    const double *ends = w->layout->scales[axis].ends;
    return level_of(w, axis) >= ends[0] && level_of(w, axis) <= ends[1];
}

static void write_terminals(const writer *w, const char *stem)
{
    mis_buffer_format(w->out,
                      "# Draw again with: gnuplot -e \"plot_format='pdf'\" %s.gp\n"
                      "width = %g; height = %g; font_size = %g  # in inches and points\n"
                      "if (!exists('stem')) { stem = '%s' }\n%s%s"
                      "set output stem.'.'.plot_format\n\n",
                      stem, w->figure->width, w->figure->height, w->figure->font_size, stem,
                      mis_template("terminals.gp"), w->latex ? mis_template("latex.gp") : "");
}

/* gnuplot takes a tick's label as a format. */
static void write_tick(const writer *w, size_t axis, const char *label, double place, size_t *count)
{
    mis_buffer_format(w->out, "%s",
                      *count == 0                        ? ""
                      : *count % (w->latex ? 4 : 8) == 0 ? ", \\\n    "
                                                         : ", ");
    for (const char *c = quote(w, label); *c != '\0'; c++) {
        mis_buffer_append(w->out, *c == '%' ? "%%" : c, *c == '%' ? 2 : 1);
    }
    mis_buffer_format(w->out, " %s", at(w, axis, place));
    ++*count;
}

/* Names along x stand upright if they would touch. Gives the lines that they then take besides. */
static double slant_depth(const writer *w)
{
    const mis_texts *names = &w->figure->axes[MIS_X].names;
    double widest = 0;
    for (size_t k = 0; k < names->count; k++) {
        widest = fmax(widest, em_share * (double)mis_text_width(names->items[k]));
    }
    const double ems = 72 * w->figure->width / w->figure->font_size - 5;
    return (double)names->count * (widest + 0.3) > ems ? fmax(widest - 0.6, 0.3) : 0;
}

static void write_ticks(const writer *w, size_t axis)
{
    const mis_scale *scale = &w->layout->scales[axis];
    const mis_texts *names = &w->figure->axes[axis].names;
    mis_ticks ticks = {0};
    if (names->count == 0 && scale->count > 0) {
        ticks = mis_scale_ticks(w->layout, axis);
    }
    const double near = 0.07 * (scale->ends[1] - scale->ends[0]);
    bool named[2]; /* the ends of a colour scale, but for one that would crowd the guide's tick */
    for (size_t end = 0; end < 2; end++) {
        named[end] = axis == MIS_COLOUR && (scale->beyond[end] > 0 ||
                                            !(fabs(level_of(w, axis) - scale->ends[end]) < near));
    }
    size_t count = 0;

    mis_buffer_format(w->out, "set %stics (", axis_names[axis]);
    for (size_t k = 0; k < names->count; k++) {
        write_tick(w, axis, names->items[k], (double)k + 1, &count);
    }
    for (size_t k = 0; k < ticks.count; k++) {
        if (!(named[0] && ticks.places[k] < scale->ends[0] + near) &&
            !(named[1] && ticks.places[k] > scale->ends[1] - near)) {
            write_tick(w, axis, ticks.labels[k], ticks.places[k], &count);
        }
    }
    for (size_t end = 0; end < 2; end++) {
        const double place = scale->ends[end];
        const char *value = mis_notation_number(
            w->arena, mis_scale_value(scale, place),
            (int32_t)fmin(fmax(1.5 + log10((scale->logarithmic ? 1 : fabs(place)) / near), 2), 12));
        if (named[end]) {
            write_tick(w, axis,
                       mis_arena_format(w->arena, "%s%s",
                                        scale->beyond[end] == 0 ? ""
                                        : end == 0              ? "≤ "
                                                                : "≥ ",
                                        value),
                       place + (end == 0 ? near : -near) / 1000, &count);
        } else if (axis == MIS_Y && scale->edges[end] > 0) {
            write_tick(w, axis,
                       end == 1             ? "∞"
                       : scale->logarithmic ? "0"
                                            : "−∞",
                       place + (end == 0 ? -w->band : w->band) / 2, &count);
        }
    }
    const char *const placings[] = {slant_depth(w) > 0 ? " right rotate by 90" : " offset 0, 0.3",
                                    " offset 0.4, 0", " offset -0.4, 0"};
    mis_buffer_format(w->out, ")%s\n", placings[axis]);
}

static void write_axis(const writer *w, size_t axis)
{
    const mis_scale *scale = &w->layout->scales[axis];
    const char *name = axis_names[axis];
    const char *const offsets[] = {
        mis_arena_format(w->arena, " offset 0, %.1f", 0.7 - slant_depth(w)), " offset 0.3, 0",
        " offset -0.5, 0"};
    double ends[] = {scale->ends[0], scale->ends[1]};
    for (size_t end = 0; axis == MIS_Y && end < 2; end++) {
        ends[end] += scale->edges[end] == 0 ? 0 : end == 0 ? -w->band : w->band;
    }
    mis_buffer_format(w->out, "set %slabel %s%s\nset %srange [%s:%s]", name,
                      quote(w, w->figure->axes[axis].label), offsets[axis], name,
                      at(w, axis, ends[0]), at(w, axis, ends[1]));
    mis_buffer_format(w->out, "%s%s\n",
                      scale->in_logs       ? "  # log10 of the values"
                      : scale->logarithmic ? "; set logscale "
                                           : "",
                      scale->logarithmic && !scale->in_logs ? name : "");
    write_ticks(w, axis);
    if (axis != MIS_COLOUR && shows_guide(w, axis)) {
        const char *level = at(w, axis, level_of(w, axis));
        const char *const forms[][2] = {{"first ", ", graph "}, {"graph ", ", first "}};
        mis_buffer_format(w->out,
                          "set arrow from %s%s%s%s to %s%s%s%s nohead dashtype 2 linewidth 0.9\n",
                          forms[axis][0], axis == MIS_X ? level : "0", forms[axis][1],
                          axis == MIS_X ? "0" : level, forms[axis][0], axis == MIS_X ? level : "1",
                          forms[axis][1], axis == MIS_X ? "1" : level);
    }
}

/* The colour at a share of the way from white. */
static uint32_t tint(uint32_t colour, double share)
{
    uint32_t mixed = 0;
    for (uint32_t shift = 0; shift < 24; shift += 8) {
        mixed |= (uint32_t)lround(0xF7 + share * ((double)(colour >> shift & 0xFF) - 0xF7))
                 << shift;
    }
    return mixed;
}

/* White at the guide, blue below it and orange above. The shorter side ends in a paler colour. */
static void write_palette(const writer *w)
{
    const double *ends = w->layout->scales[MIS_COLOUR].ends;
    const double white =
        fmin(fmax((level_of(w, MIS_COLOUR) - ends[0]) / (ends[1] - ends[0]), 0), 1);
    const double longer = fmax(white, 1 - white);
    mis_buffer_format(w->out, "set palette defined (0 '#%06X', %.4f '#F7F7F7', 1 '#%06X')\n",
                      tint(0x0072B2, sqrt(white / longer)), white,
                      tint(0xD55E00, sqrt((1 - white) / longer)));
}

static mis_look series_look(const writer *w, size_t series)
{
    const mis_texts *all = &w->layout->series;
    return mis_look_of(all->items[series], all->count <= MOST_KEYED ? series : SIZE_MAX);
}

static const char *look_text(const writer *w, mis_look look, mis_mark mark)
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

static void write_element(writer *w, const char *source, const char *style, const char *title)
{
    mis_buffer_format(w->out, "%s%s with %s%s%s", w->plotted++ == 0 ? "plot " : ", \\\n     ",
                      source, style, title != NULL ? " title " : "",
                      title != NULL ? quote(w, title) : "");
}

/* `look` is gnuplot's words for one. A curve has a marker at every `interval` points. */
static const char *style_of(const writer *w, mis_mark mark, const char *look, size_t interval)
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

static contents survey(const writer *w, const mis_layer *layer, size_t series)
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
static const char *source_of(const writer *w, mis_mark mark, size_t series, const contents *found,
                             const char *y)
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
        const char *low = at(w, MIS_Y, ends[0]);
        const char *high = at(w, MIS_Y, ends[1]);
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

static const char *look_in(const writer *w, const mis_layer *layer, size_t series, mis_mark mark)
{
    return layer->look.weight > 0   ? look_text(w, layer->look, mark)
           : layer->look.marker > 0 ? mis_arena_format(w->arena, "ls %zu pt %d ps 1.4*dot",
                                                       series + 1, layer->look.marker)
                                    : mis_arena_format(w->arena, "ls %zu", series + 1);
}

/* Gives whether anything was drawn. */
static bool write_layer(writer *w, const mis_layer *layer)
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
static void write_band(writer *w, size_t end)
{
    const mis_layout *layout = w->layout;
    const mis_scale *scale = &layout->scales[MIS_Y];
    const double height = end == 0 ? -w->band : w->band;
    const char *test = end == 1                                ? "> 1e308"
                       : scale->logarithmic && !scale->in_logs ? "== 0"
                                                               : "< -1e308";
    const double *across = layout->scales[MIS_X].ends;
    const char *left = at(w, MIS_X, across[0]);
    const char *inner = at(w, MIS_Y, scale->ends[end]);
    write_element(w,
                  mis_arena_format(w->arena,
                                   "data every ::0::1 index 0 using (%s):(%s):(%s):(%s):(%s):(%s)",
                                   left, inner, left, at(w, MIS_X, across[1]), inner,
                                   at(w, MIS_Y, scale->ends[end] + height)),
                  "boxxyerror fill solid noborder lc rgb '#EBEBEB'", NULL);
    for (size_t k = 0; k < w->figure->layer_count; k++) {
        const mis_layer *layer = &w->figure->layers[k];
        const mis_mark mark = layer->mark == MIS_MARK_DASH ? MIS_MARK_DASH : MIS_MARK_POINT;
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
                                     at(w, MIS_Y, scale->ends[end] + share * height));
                write_element(w, source_of(w, mark, series, &found, y),
                              style_of(w, mark, look_in(w, layer, series, mark), 1), NULL);
            }
        }
    }
}

static void write_entry(writer *w, mis_mark mark, const char *look, const char *title)
{
    const mis_mark shown = mark == MIS_MARK_SEGMENT    ? MIS_MARK_LINE
                           : mark == MIS_MARK_ESTIMATE ? MIS_MARK_POINT
                                                       : mark;
    const char *style = mark == MIS_MARK_BOX
                            ? mis_arena_format(w->arena, "boxes fill solid %s", look)
                            : style_of(w, shown, look, 1);
    write_element(w, "keyentry", style, title);
    w->key_count++;
    w->key_width = mis_text_width(title) > w->key_width ? mis_text_width(title) : w->key_width;
}

static void write_key(writer *w, const bool *drawn)
{
    const mis_figure *figure = w->figure;
    for (size_t series = 0, others = 0; figure->keyed && series < w->layout->series.count;
         series++) {
        bool marks[2] = {false}; /* lines, and points */
        for (const mis_layer *layer = figure->layers; layer < figure->layers + figure->layer_count;
             layer++) {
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
        const mis_layer *layer = &figure->layers[k];
        if (layer->title != NULL && drawn[k]) {
            const int32_t marker = layer->look.marker > 0 ? layer->look.marker : 7;
            const mis_look look =
                layer->look.weight > 0 ? layer->look : (mis_look){0x444444, marker, 1, 1};
            write_entry(w, layer->mark, look_text(w, look, layer->mark), layer->title);
        }
    }
    for (size_t axis = MIS_X; axis <= MIS_Y; axis++) {
        if (shows_guide(w, axis)) {
            write_entry(w, MIS_MARK_LINE, look_text(w, guide_look, MIS_MARK_LINE),
                        figure->axes[axis].guide);
        }
    }
}

/* The key stands at the foot, in as few rows as fit. gnuplot's own margins would waste a fifth of a
 * column's figure, and leave no gap above the key. */
static void write_margins(const writer *w, bool titled)
{
    const double ems = 72 * w->figure->width / w->figure->font_size;
    const double columns = fmax(floor(ems / (em_share * (double)w->key_width + 4)), 1);
    const double rows = ceil((double)w->key_count / columns);
    mis_buffer_format(w->out, "set tmargin %g; set bmargin %.1f\nset key noautotitle",
                      titled ? 1.8 : 0.7, 2.9 + slant_depth(w) + (rows > 0 ? rows + 0.6 : 0));
    if (rows > 0) {
        mis_buffer_format(
            w->out,
            " at screen 0.52, 0.01 center bottom maxrows %g reverse Left samplen 1.6 width 1",
            rows);
    }
    mis_buffer_format(w->out, "\n");
}

static void write_settings(const writer *w, const char *stem)
{
    const mis_figure *figure = w->figure;
    const bool map = figure->axes[MIS_COLOUR].label != NULL;
    write_terminals(w, stem);
    const bool titled = figure->title != NULL && *figure->title != '\0';
    if (titled) {
        mis_buffer_format(w->out, "set title %s offset 0, -0.7\n", quote(w, figure->title));
    }
    mis_buffer_format(w->out, "set border %d; set tics nomirror out scale 0.5; %s\n", map ? 15 : 3,
                      map ? "set tics front" : "set grid lt 1 lw 0.5 lc rgb '#E4E4E4'");
    for (size_t axis = 0; axis < (map ? MIS_FIGURE_AXES : MIS_COLOUR); axis++) {
        write_axis(w, axis);
    }
    if (map) {
        write_palette(w);
    }
    write_margins(w, titled);
    mis_buffer_format(w->out,
                      "set pointsize dot; set errorbars 0; set pointintervalbox 0; set clip two\n");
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
    mis_buffer_format(w->out, "\n# Columns:");
    for (size_t k = 0; k < figure->data.column_count; k++) {
        mis_buffer_format(w->out, " %zu %s%s", k + 1, figure->data.columns[k],
                          k + 1 < figure->data.column_count ? "," : "\n");
    }
    mis_buffer_format(w->out, "data = '%s.dat'; set datafile separator tab\n", stem);
}

void mis_script_write(const mis_layout *layout, const char *stem, bool latex, mis_buffer *script)
{
    const mis_figure *figure = layout->figure;
    const mis_scale *y = &layout->scales[MIS_Y];
    const double lanes =
        figure->axes[MIS_X].names.count > 0 ? 2 : fmin((double)layout->series.count, 5);
    mis_buffer plot = {0};
    writer w = {layout, figure, layout->arena,
                latex,  &plot,  .band = (0.06 + 0.025 * lanes) * (y->ends[1] - y->ends[0])};
    bool drawn[MIS_FIGURE_LAYERS] = {false};
    for (size_t k = 0; k < figure->layer_count; k++) {
        drawn[k] = write_layer(&w, &figure->layers[k]);
    }
    for (size_t end = 0; end < 2; end++) {
        if (y->edges[end] > 0) {
            write_band(&w, end);
        }
    }
    write_key(&w, drawn);
    w.out = script;
    write_settings(&w, stem);
    mis_buffer_format(script, "%s\nunset output\n", mis_buffer_text(&plot));
    script->failed |= plot.failed;
    mis_buffer_clear(&plot);
}
