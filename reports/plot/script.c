/* A figure's gnuplot script, written for a person to edit: settings, then a line for each thing
 * that is drawn. It works in gnuplot 5.4 and 6. */
#include "reports/plot/script.h"

#include "reports/format/escape.h"
#include "reports/format/notation.h"
#include "reports/template.h"

#include <math.h>

static const double em_share = 0.55; /* a character's mean width */
static const char *const axis_names[] = {"x", "y", "cb"};

static void write_terminals(const mis_script *w, const char *stem)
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
static void write_tick(const mis_script *w, size_t axis, const char *label, double place,
                       size_t *count)
{
    mis_buffer_format(w->out, "%s",
                      *count == 0                        ? ""
                      : *count % (w->latex ? 4 : 8) == 0 ? ", \\\n    "
                                                         : ", ");
    for (const char *c = mis_script_text(w, label); *c != '\0'; c++) {
        mis_buffer_append(w->out, *c == '%' ? "%%" : c, *c == '%' ? 2 : 1);
    }
    mis_buffer_format(w->out, " %s", mis_script_place(w, axis, place));
    ++*count;
}

/* Names along x stand upright if they would touch. Gives the lines that they then take besides. */
static double slant_depth(const mis_script *w)
{
    const mis_texts *names = &w->figure->axes[MIS_X].names;
    double widest = 0;
    for (size_t k = 0; k < names->count; k++) {
        widest = fmax(widest, em_share * (double)mis_text_width(names->items[k]));
    }
    const double ems = 72 * w->figure->width / w->figure->font_size - 5;
    return (double)names->count * (widest + 0.3) > ems ? fmax(widest - 0.6, 0.3) : 0;
}

static void write_ticks(const mis_script *w, size_t axis)
{
    const mis_scale *scale = &w->layout->scales[axis];
    const mis_texts *names = &w->figure->axes[axis].names;
    mis_ticks ticks = {0};
    if (names->count == 0 && scale->count > 0) {
        ticks = mis_scale_ticks(w->layout, axis);
    }
    const double near = 0.07 * (scale->ends[1] - scale->ends[0]);
    const bool banded[] = {axis == MIS_Y && scale->edges[0] > 0,
                           axis == MIS_Y && scale->edges[1] > 0};
    bool named[2]; /* the ends of a colour scale, but for one that would crowd the guide's tick */
    for (size_t end = 0; end < 2; end++) {
        named[end] =
            axis == MIS_COLOUR && (scale->beyond[end] > 0 ||
                                   !(fabs(mis_script_level(w, axis) - scale->ends[end]) < near));
    }
    size_t count = 0;

    mis_buffer_format(w->out, "set %stics (", axis_names[axis]);
    for (size_t k = 0; k < names->count; k++) {
        write_tick(w, axis, names->items[k], (double)k + 1, &count);
    }
    for (size_t k = 0; k < ticks.count; k++) {
        if (!(banded[0] && ticks.places[k] < scale->ends[0] + near / 3) &&
            !(banded[1] && ticks.places[k] > scale->ends[1] - near / 3) &&
            !(named[0] && ticks.places[k] < scale->ends[0] + near) &&
            !(named[1] && ticks.places[k] > scale->ends[1] - near)) {
            write_tick(w, axis, ticks.labels[k], ticks.places[k], &count);
        }
    }
    for (size_t end = 0; end < 2; end++) {
        const double place = scale->ends[end];
        const char *value = mis_notation_number(
            w->arena, mis_scale_value(scale, place),
            (int32_t)fmin(fmax(1.5 + log10((scale->logarithmic ? 1 : fabs(place)) / near), 3), 12));
        if (named[end]) {
            write_tick(w, axis,
                       mis_arena_format(w->arena, "%s%s",
                                        scale->beyond[end] == 0 ? ""
                                        : end == 0              ? "≤ "
                                                                : "≥ ",
                                        value),
                       place + (end == 0 ? near : -near) / 1000, &count);
        } else if (banded[end]) {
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

static void write_axis(const mis_script *w, size_t axis)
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
                      mis_script_text(w, w->figure->axes[axis].label), offsets[axis], name,
                      mis_script_place(w, axis, ends[0]), mis_script_place(w, axis, ends[1]));
    mis_buffer_format(w->out, "%s%s\n",
                      scale->in_logs       ? "  # log10 of the values"
                      : scale->logarithmic ? "; set logscale "
                                           : "",
                      scale->logarithmic && !scale->in_logs ? name : "");
    write_ticks(w, axis);
    if (axis != MIS_COLOUR && mis_script_shows_guide(w, axis)) {
        const char *level = mis_script_place(w, axis, mis_script_level(w, axis));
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

/* White at the guide, blue below it and orange above, with a tint that shows the side at once. The
 * shorter side ends in a paler colour. */
static void write_palette(const mis_script *w)
{
    static const uint32_t colours[] = {0x0072B2, 0xD55E00};
    static const double palest = 0.1;
    static const double hair = 0.001; /* of the scale, on each side of white */
    const double *ends = w->layout->scales[MIS_COLOUR].ends;
    const double white =
        fmin(fmax((mis_script_level(w, MIS_COLOUR) - ends[0]) / (ends[1] - ends[0]), 0), 1);
    const double shares[] = {white / fmax(white, 1 - white), (1 - white) / fmax(white, 1 - white)};
    mis_buffer_format(w->out, "set palette defined (");
    if (white > 2 * hair) {
        mis_buffer_format(w->out, "0 '#%06X', %.4f '#%06X', ",
                          tint(colours[0], palest + (1 - palest) * sqrt(shares[0])), white - hair,
                          tint(colours[0], palest));
    }
    mis_buffer_format(w->out, "%.4f '#F7F7F7'", white);
    if (white < 1 - 2 * hair) {
        mis_buffer_format(w->out, ", %.4f '#%06X', 1 '#%06X'", white + hair,
                          tint(colours[1], palest),
                          tint(colours[1], palest + (1 - palest) * sqrt(shares[1])));
    }
    mis_buffer_format(w->out, ")\n");
}

/* The key stands at the foot, in as few rows as fit. gnuplot's own margins would waste a fifth of a
 * column's figure, and leave no gap above the key. */
static void write_margins(const mis_script *w, bool titled)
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

static void write_settings(const mis_script *w, const char *stem)
{
    const mis_figure *figure = w->figure;
    const bool map = figure->axes[MIS_COLOUR].label != NULL;
    write_terminals(w, stem);
    const bool titled = figure->title != NULL && *figure->title != '\0';
    if (titled) {
        mis_buffer_format(w->out, "set title %s offset 0, -0.7\n",
                          mis_script_text(w, figure->title));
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
    mis_script_styles(w);
    mis_buffer_format(w->out, "\n# Columns:");
    for (size_t k = 0; k < figure->data.column_count; k++) {
        mis_buffer_format(w->out, " %zu %s%s", k + 1, figure->data.columns[k],
                          k + 1 < figure->data.column_count ? "," : "\n");
    }
    mis_buffer_format(w->out, "data = '%s.dat'; set datafile separator tab\n", stem);
}

void mis_script_write(const mis_plot_layout *layout, const char *stem, bool latex,
                      mis_buffer *script)
{
    const mis_figure *figure = layout->figure;
    const mis_scale *y = &layout->scales[MIS_Y];
    const double lanes =
        figure->axes[MIS_X].names.count > 0 ? 2 : fmin((double)layout->series.count, 5);
    mis_buffer plot = {0};
    mis_script w = {layout, figure, layout->arena,
                    latex,  &plot,  .band = (0.06 + 0.025 * lanes) * (y->ends[1] - y->ends[0])};
    mis_script_plot(&w);
    w.out = script;
    write_settings(&w, stem);
    mis_buffer_format(script, "%s\nunset output\n", mis_buffer_text(&plot));
    script->failed |= plot.failed;
    mis_buffer_clear(&plot);
}
