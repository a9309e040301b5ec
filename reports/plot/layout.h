/* What is worked out from a figure before it is written: its series and its scales. */
#ifndef MIS_REPORTS_PLOT_LAYOUT_H
#define MIS_REPORTS_PLOT_LAYOUT_H

#include "reports/plot/figure.h"

/* A place on an axis is the value or, if the axis is logarithmic, its log10. */
typedef struct {
    bool logarithmic;
    bool in_logs;     /* the data file holds places too, since gnuplot could not take the values */
    double ends[2];   /* of the frame, without its bands */
    size_t count;     /* of the values that have a place */
    size_t beyond[2]; /* those of them that lie below and above the frame */
    size_t edges[2];  /* values with no place: minus infinity or zero, and infinity */
    size_t negative;  /* on a logarithmic axis */
} mis_scale;

typedef struct {
    mis_arena *arena;
    const mis_figure *figure;
    mis_texts series;
    size_t *series_of; /* each row's */
    mis_scale scales[MIS_FIGURE_AXES];
} mis_plot_layout;

/* A letter for each column of a mark: x, y, c for colour, b for an end of a bar, and t for text. */
const char *mis_mark_roles(mis_plot_mark mark);

/* The axis of such a letter, or MIS_FIGURE_AXES. */
size_t mis_role_axis(char role);

/* The index in the table of a layer's k-th column. */
size_t mis_layer_column(const mis_plot_layout *layout, const mis_plot_layer *layer, size_t k);

/* Whether the layer is for this series, whether or not it has values there. */
bool mis_layer_takes(const mis_plot_layout *layout, const mis_plot_layer *layer, size_t series);

/* NaN for a missing cell, and for a negative one on a logarithmic scale. */
double mis_scale_place(const mis_scale *scale, const mis_cell *cell);
mis_number mis_scale_value(const mis_scale *scale, double place);

/* False if gnuplot's arithmetic could not take it. */
bool mis_scale_fit(mis_plot_layout *layout, size_t axis);

enum {
    MIS_MOST_TICKS = 8
};

typedef struct {
    size_t count;
    double places[MIS_MOST_TICKS];
    const char *labels[MIS_MOST_TICKS];
} mis_ticks;

/* As many round values as there is room for. */
mis_ticks mis_scale_ticks(const mis_plot_layout *layout, size_t axis);

void mis_script_write(const mis_plot_layout *layout, const char *stem, bool latex,
                      mis_buffer *script);

#endif
