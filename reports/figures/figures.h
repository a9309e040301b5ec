/* The figures. Each is drawn from rows, by the names of their columns, and some from a problem.
 * `name` begins the names of a figure's files. */
#ifndef MIS_REPORTS_FIGURES_FIGURES_H
#define MIS_REPORTS_FIGURES_FIGURES_H

#include "problem/problem.h"
#include "reports/format/escape.h"
#include "reports/page/page.h"

/* In inches: three panels stand side by side on a page. */
#define MIS_PANEL_WIDTH  4.3
#define MIS_PANEL_HEIGHT 3.2

/* What a row's g and estimator are, in a few words. */
const char *mis_rows_title(mis_arena *arena, const mis_rows *rows, size_t row);

/* The target and the proposals: curves in one dimension, and contours in more. */
void mis_page_densities(mis_page *page, const char *name, const mis_problem *problem);

/* The integrand of a probe's case, above its proposals. */
void mis_page_witness(mis_page *page, const mis_problem *problem);

/* From the table "trials", or the rows of `exact`: the variances of one g, in order. */
void mis_page_variances(mis_page *page, const mis_rows *trials);

/* The running variance over the exact one or, where no exact one is finite, by itself. */
void mis_page_running(mis_page *page, const mis_rows *trials, const mis_rows *traces);

/* The simulated variance (side 0) or an end of its error bar (-1, 1); zero if there is none. */
mis_number mis_trial_bar(const mis_rows *trials, size_t row, int32_t side);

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
    size_t count;
    double *values;
    bool logarithmic; /* it was given so, or is a list that grows so */
} mis_plot_axis;

/* A sweep's table "variances" or "ratios" for one g and one subgrid, arranged by its series. */
typedef struct {
    const char *title;
    mis_plot_axis axes[2]; /* the second has one value, unless this is a map */
    const mis_rows *rows;
    mis_texts series;
    size_t *index; /* for each series, x and y: its row, or one that the table lacks */
} mis_plot;

static inline size_t *mis_plot_row(const mis_plot *plot, size_t series, size_t i, size_t j)
{
    return &plot->index[(series * plot->axes[0].count + i) * plot->axes[1].count + j];
}

void mis_page_sweep_variances(mis_page *page, const mis_plot *plot, bool simulated);
void mis_page_sweep_costs(mis_page *page, const mis_plot *plot);
void mis_page_sweep_ratios(mis_page *page, const mis_plot *plot);
void mis_page_sweep_map(mis_page *page, const mis_plot *plot, size_t series);

#endif
