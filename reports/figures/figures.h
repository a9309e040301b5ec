/* The figures. Each turns rows, and some a problem, into a table and its layers, which
 * reports/plot draws. `name` begins the names of a figure's files. */
#ifndef MIS_REPORTS_FIGURES_FIGURES_H
#define MIS_REPORTS_FIGURES_FIGURES_H

#include "problem/problem.h"
#include "reports/format/notation.h"
#include "reports/page/page.h"

/* In inches: three panels stand side by side on a page. */
#define MIS_PANEL_SIZE .width = 4, .height = 3.1

/* What a row's g and estimator are, in a few words. */
const char *mis_rows_title(mis_arena *arena, const mis_rows *rows, size_t row);

/* What the oracle's variance is for a row's estimator: "exact", or "first-order". */
const char *mis_rows_accuracy(const mis_rows *rows, size_t row);

/* The target and the proposals: curves in one dimension, and contours in more. */
void mis_page_densities(mis_page *page, const char *name, const mis_problem *problem);

/* Adds them to a figure that has no table yet, and gives the words for its caption. */
const char *mis_figure_densities(mis_figure *figure, const mis_problem *problem);

/* Adds the contours of a function over a box of the first two axes, as segments. They are where a
 * normal would be at 2 standard deviations or, if `all`, at 1, 2 and 3. Any further axes
 * of the box are held at their middles, and a function of one variable takes it from y. */
void mis_figure_contours(mis_figure *figure, const char *series, const mis_density *density,
                         const mis_interval *box, const bool *whole, bool all);

/* The integrand and the proposals of a probe's case. */
void mis_page_witness(mis_page *page, const mis_problem *problem, const char *title);

/* From the table "trials", or the rows of `exact`: the variances of one g, in order. */
void mis_page_variances(mis_page *page, const mis_rows *trials);

/* The running variance over the exact one or, where there is no finite one, by itself. */
void mis_page_running(mis_page *page, const mis_rows *trials, const mis_rows *traces);

/* From the table "cells" of `check`: the rows of one proposal. */
void mis_page_cells(mis_page *page, const mis_rows *cells);

/* Over all the cases: exact against simulated variance, and each theorem's margin. */
void mis_page_agreement(mis_page *page, const mis_rows *trials);
void mis_page_margins(mis_page *page, const mis_rows *checks);

/* From the tables of these names, of an adaptive run and of one that chooses its subsets. */
void mis_page_errors(mis_page *page, const char *name, const mis_rows *errors);
void mis_page_paths(mis_page *page, const mis_problem *problem, const char *method,
                    const mis_rows *paths);
void mis_page_subsets(mis_page *page, const char *name, const mis_rows *subsets);

/* One measure of an experiment. Each point names its row among the findings. */
void mis_page_measure(mis_page *page, const mis_rows *points, const mis_rows *findings);

/* The values of a parameter in a sweep's figure, from the least to the greatest. */
typedef struct {
    const char *name;
    const char *column; /* param_NAME */
    size_t count;
    double *values;
    bool logarithmic; /* it was given so, or is a list that grows so */
    bool whole;
} mis_grid_axis;

/* A sweep's table "variances" or "ratios" for one g and one subgrid, arranged by its series. */
typedef struct {
    const char *title;
    const char *accuracy;
    bool simulated;
    double level;
    bool level_given;
    mis_grid_axis axes[2]; /* the second has one value, unless this is a map */
    const mis_rows *rows;
    mis_rows crossings; /* those of this g */
    mis_texts series;
    size_t *index; /* for each series, x and y: its row, or one that the table lacks */
} mis_plot_grid;

static inline size_t *mis_grid_row(const mis_plot_grid *grid, size_t series, size_t i, size_t j)
{
    return &grid->index[(series * grid->axes[0].count + i) * grid->axes[1].count + j];
}

/* Whether a comparison is one scheme's variance over another's. */
bool mis_grid_is_ratio(const mis_plot_grid *grid, size_t series);

/* The axis of a parameter, and that of the comparisons from `first` to before `end`. */
mis_figure_axis mis_grid_parameter(mis_arena *arena, const mis_plot_grid *grid, size_t side);
mis_figure_axis mis_grid_compared(mis_arena *arena, const mis_plot_grid *grid, size_t first,
                                  size_t end);

void mis_page_sweep_variances(mis_page *page, const mis_plot_grid *grid);
void mis_page_sweep_self_normalised(mis_page *page, const mis_plot_grid *given);
void mis_page_sweep_costs(mis_page *page, const mis_plot_grid *grid);
void mis_page_sweep_ratios(mis_page *page, const mis_plot_grid *grid);
void mis_page_sweep_map(mis_page *page, const mis_plot_grid *grid, size_t series);

#endif
