/* A gnuplot script while it is being written. */
#ifndef MIS_REPORTS_PLOT_SCRIPT_H
#define MIS_REPORTS_PLOT_SCRIPT_H

#include "reports/plot/layout.h"

typedef struct {
    const mis_plot_layout *layout;
    const mis_figure *figure;
    mis_arena *arena;
    bool latex;
    mis_buffer *out;
    size_t plotted; /* elements of the plot command */
    size_t key_count;
    size_t key_width; /* of its widest entry */
    double band; /* the height of one that holds infinite values, or zeros on a logarithmic axis */
} mis_script;

/* A string, which chooses its form by the format if LaTeX's differs. */
const char *mis_script_text(const mis_script *w, const char *text);

/* A place as gnuplot is given it, to a millionth of the frame. */
const char *mis_script_place(const mis_script *w, size_t axis, double place);

/* The place of an axis's guide, or NaN, and whether that is in the frame. */
double mis_script_level(const mis_script *w, size_t axis);
bool mis_script_shows_guide(const mis_script *w, size_t axis);

/* The plot command, which also counts the key's entries, and the line styles that it uses. */
void mis_script_plot(mis_script *w);
void mis_script_styles(const mis_script *w);

#endif
