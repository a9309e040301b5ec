/* A figure is a table, some named values and a gnuplot template. Its script is the values, then
 * templates/style.gp, which gives every scheme its colour, and then the template. */
#ifndef MIS_REPORTS_FIGURE_H
#define MIS_REPORTS_FIGURE_H

#include "reports/rows.h"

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

#endif
