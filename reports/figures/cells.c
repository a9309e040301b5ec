/* Where a proposal's samples and its density differ. */
#include "reports/figures/figures.h"

#include <math.h>

/* Residuals within this are common among a few hundred cells, so the scale always reaches it. */
static const double usual_residual = 6;

static void fill_map(mis_figure *figure, const mis_rows *cells)
{
    static const char *const fields[] = {"x_low", "x_high", "y_low", "y_high", "residual"};
    double largest = usual_residual;
    mis_rows_columns(&figure->data, "series left right bottom top residual");
    for (size_t row = 0; row < mis_rows_length(cells); row++) {
        double values[MIS_COUNT(fields)];
        for (size_t k = 0; k < MIS_COUNT(fields); k++) {
            values[k] = mis_rows_get_double(cells, row, fields[k]);
        }
        largest = fmax(largest, fabs(values[4]));
        mis_figure_row(figure, "cells", values, MIS_COUNT(values));
    }
    figure->axes[MIS_Y] =
        (mis_figure_axis){mis_rows_get_text(cells, 0, "y"), MIS_SCALE_LINEAR, .tight = true};
    figure->axes[MIS_COLOUR] =
        (mis_figure_axis){"excess of samples, in standard errors", MIS_SCALE_LINEAR,
                          .fixed = {true, true}, .ends = {-largest, largest}, .guide = "none"};
    mis_figure_layer(figure, (mis_plot_layer){MIS_MARK_CELL, "left right bottom top residual",
                                              .series = "cells"});
}

static void fill_line(mis_figure *figure, const mis_rows *cells)
{
    mis_rows_columns(&figure->data, "series x residual");
    for (size_t row = 0; row < mis_rows_length(cells); row++) {
        const double residual = mis_rows_get_double(cells, row, "residual");
        MIS_FIGURE_ROW(figure, "cells", mis_rows_get_double(cells, row, "x_low"), residual);
        MIS_FIGURE_ROW(figure, "cells", mis_rows_get_double(cells, row, "x_high"), residual);
    }
    figure->axes[MIS_Y] =
        (mis_figure_axis){"excess, in standard errors", MIS_SCALE_LINEAR, .guide = "no excess"};
    mis_figure_layer(figure, (mis_plot_layer){MIS_MARK_LINE, "x residual", .series = "cells"});
}

void mis_page_cells(mis_page *page, const mis_rows *cells)
{
    const char *source = mis_rows_get_text(cells, 0, "source");
    const bool map = mis_rows_get_text(cells, 0, "y") != NULL;
    mis_figure figure = {
        "cells",
        mis_arena_format(&page->arena, "cells-%s", source),
        mis_arena_format(&page->arena, "%s: %s", source, mis_rows_get_text(cells, 0, "verdict")),
        .caption = mis_arena_format(
            &page->arena,
            "The samples in each cell, less the number that the density gives it%s. Chance "
            "explains about three standard errors. The outer cells also hold all beyond them.",
            map ? ": too many are orange, and too few blue" : ""),
        .width = map ? 5 : 4,
        .height = map ? 3.8 : 3.1};
    figure.axes[MIS_X] =
        (mis_figure_axis){mis_rows_get_text(cells, 0, "x"), MIS_SCALE_LINEAR, .tight = true};
    (map ? fill_map : fill_line)(&figure, cells);
    mis_page_plot(page, &figure);
}
