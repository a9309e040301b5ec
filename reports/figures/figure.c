#include "reports/figures/figure.h"

#include "reports/format/format.h"
#include "reports/template.h"

#include <math.h>

void mis_figure_text(mis_figure *figure, const char *variable, const char *text)
{
    mis_buffer_format(&figure->values, "%s = ", variable);
    mis_escape_append(&figure->values, MIS_ESCAPE_GNUPLOT, text);
    mis_buffer_format(&figure->values, "\n");
}

void mis_figure_double(mis_figure *figure, const char *variable, double x)
{
    if (isfinite(x)) {
        /* With a point or an exponent, or gnuplot would divide it as an integer. */
        mis_buffer_format(&figure->values, "%s = %#.15g\n", variable, x);
    } else {
        mis_buffer_format(&figure->values, "%s = NaN\n", variable);
    }
}

void mis_figure_count(mis_figure *figure, const char *variable, size_t count)
{
    mis_buffer_format(&figure->values, "%s = %zu\n", variable, count);
}

void mis_figure_texts(mis_figure *figure, const char *variable, const char *const *texts,
                      size_t count)
{
    mis_buffer_format(&figure->values, "%s_count = %zu\narray %s[%zu]\n", variable, count, variable,
                      count > 0 ? count : 1);
    for (size_t k = 0; k < count; k++) {
        char element[96];
        snprintf(element, sizeof element, "%s[%zu]", variable, k + 1);
        mis_figure_text(figure, element, texts[k]);
    }
}

void mis_figure_script(const mis_figure *figure, const char *stem, mis_buffer *script)
{
    mis_buffer_format(script,
                      "# Draw again with:  gnuplot %s.gp\n"
                      "# or, as PNG or PDF: gnuplot -e \"plot_format='pdf'\" %s.gp\n\n"
                      "set encoding utf8\nstem = \"%s\"\nwidth = %#.4g\nheight = "
                      "%#.4g\n%s\n%s\n%s\nunset output\n",
                      stem, stem, stem, figure->width > 0 ? figure->width : 6.4,
                      figure->height > 0 ? figure->height : 4.0, mis_buffer_text(&figure->values),
                      mis_template("style.gp"), mis_template(figure->template_name));
    script->failed |= figure->values.failed;
}

void mis_figure_data(const mis_figure *figure, mis_buffer *data)
{
    const mis_rows *rows = &figure->data;
    for (size_t column = 0; column < rows->column_count; column++) {
        mis_buffer_format(data, "%s%s", column > 0 ? "\t" : "", rows->columns[column]);
    }
    for (size_t row = 0; row < mis_rows_length(rows); row++) {
        const bool scan_ends = figure->break_every > 0 && row > 0 && row % figure->break_every == 0;
        mis_buffer_append(data, "\n\n", scan_ends ? 2 : 1);
        for (size_t column = 0; column < rows->column_count; column++) {
            const mis_cell *cell = mis_rows_cell(rows, row, column);
            mis_buffer_append(data, "\t", column > 0);
            if (cell->kind == MIS_CELL_TEXT) {
                mis_escape_append(data, MIS_ESCAPE_DATA, cell->text);
            } else if (cell->kind == MIS_CELL_MISSING) {
                mis_buffer_format(data, "NaN");
            } else {
                mis_cell_append_number(data, cell, 15);
            }
        }
    }
    mis_buffer_append(data, "\n", 1);
    data->failed |= rows->arena.failed;
}

void mis_figure_clear(mis_figure *figure)
{
    mis_rows_clear(&figure->data);
    mis_buffer_clear(&figure->values);
}

int32_t mis_rows_edge(const mis_rows *rows, size_t row, const char *column)
{
    const mis_cell cell = mis_rows_get(rows, row, column);
    return cell.kind != MIS_CELL_DOUBLE ? 0 : isinf(cell.real) ? 1 : cell.real == 0 ? -1 : 0;
}

void mis_extent_add(mis_extent *extent, double y)
{
    extent->low = extent->count > 0 ? fmin(extent->low, y) : y;
    extent->high = extent->count > 0 ? fmax(extent->high, y) : y;
    extent->count++;
}

void mis_extent_add_log10(mis_extent *extent, mis_figure *figure, mis_number x)
{
    const double y = mis_number_log(x) / M_LN10;
    mis_rows_double(&figure->data, isfinite(y) ? y : NAN);
    if (isfinite(y)) {
        mis_extent_add(extent, y);
    }
}

void mis_extent_set(const mis_extent *extent, mis_figure *figure, const char *low, const char *high)
{
    mis_figure_double(figure, low, extent->low);
    mis_figure_double(figure, high, extent->high);
}
