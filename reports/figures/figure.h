/* A figure is a table, some named values and a gnuplot template. Its script is the values, then
 * templates/style.gp, which gives every scheme its colour, and then the template. */
#ifndef MIS_REPORTS_FIGURES_FIGURE_H
#define MIS_REPORTS_FIGURES_FIGURE_H

#include "study/rows.h"

/* Set the first three members, and leave the rest zero. In the template, `data` names the data
 * file. It has a header, so columns go by name: using "x":"y", or strcol("scheme"). A missing cell
 * is NaN. Log axes drop 0 and infinity in silence, so plot logarithms and mark those points. */
typedef struct {
    const char *name;          /* the stem of its files; any text */
    const char *template_name; /* such as "margins.gp" */
    const char *caption;
    double width; /* in inches; 6.4 by 4 if they are 0 */
    double height;
    size_t break_every; /* a blank line after so many rows, as the scans of a map need */
    mis_rows data;
    mis_buffer values;
} mis_figure;

/* Sets a variable for the template. */
void mis_figure_text(mis_figure *figure, const char *variable, const char *text);
void mis_figure_double(mis_figure *figure, const char *variable, double x);
void mis_figure_count(mis_figure *figure, const char *variable, size_t count);

/* Sets an array of strings, from 1, and VARIABLE_count. */
void mis_figure_texts(mis_figure *figure, const char *variable, const char *const *texts,
                      size_t count);

/* The contents of STEM.gp and STEM.dat. */
void mis_figure_script(const mis_figure *figure, const char *stem, mis_buffer *script);
void mis_figure_data(const mis_figure *figure, mis_buffer *data);

void mis_figure_clear(mis_figure *figure);

/* Where a logarithmic axis puts a cell: 1 if it is infinite, -1 if it is zero, and otherwise 0. */
int32_t mis_rows_edge(const mis_rows *rows, size_t row, const char *column);

/* The least and greatest of the values on a figure's axis. Start from {0}. */
typedef struct {
    size_t count;
    double low;
    double high;
} mis_extent;

void mis_extent_add(mis_extent *extent, double y);

/* Adds log10 |x| to the figure's data, and takes it into the extent. Zero and infinity are missing.
 */
void mis_extent_add_log10(mis_extent *extent, mis_figure *figure, mis_number x);

/* Sets two variables of the template; both are 0 if there was no value. */
void mis_extent_set(const mis_extent *extent, mis_figure *figure, const char *low,
                    const char *high);

/* An axis for ratios, which may run from 0.99 to 1e50 in one figure. It is logarithmic near 1, and
 * squeezed far from it, so that the place where an order flips can always be seen.
 *
 * The extent is of log10 of the ratios. For the template, this defines squeeze(log10 ratio), the
 * place on the axis; its ends ratio_low and ratio_high, which always take in the ratio 1; and the
 * arrays ratio_labels and ratio_places, for the tics. */
void mis_ratio_axis_set(const mis_extent *extent, mis_figure *figure);

#endif
