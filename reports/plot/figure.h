/* A figure is a table, axes, and layers of marks that name the table's columns. From these alone
 * come its scales, its ticks, its key, its data file, its gnuplot script and its alternative text.
 *
 * The table holds the values themselves, which may be missing, infinite or beyond a double. A
 * missing value breaks a line. Its first column is text, and names each row's series. */
#ifndef MIS_REPORTS_PLOT_FIGURE_H
#define MIS_REPORTS_PLOT_FIGURE_H

#include "study/rows.h"

enum {
    MIS_X,
    MIS_Y,
    MIS_COLOUR,
    MIS_FIGURE_AXES,
    MIS_FIGURE_LAYERS = 8
};

typedef enum {
    MIS_SCALE_AUTO = 0, /* logarithmic if no value is negative, and they span a decade or so */
    MIS_SCALE_LINEAR,
    MIS_SCALE_LOG
} mis_scale_kind;

typedef struct {
    const char *label;
    mis_scale_kind scale;
    bool whole;      /* its ticks are whole numbers */
    bool tight;      /* the frame leaves no room around the values */
    mis_texts names; /* if there are any, the values 1, 2, ... stand for them */
    bool fixed[2];   /* whether each end of the frame is given */
    double ends[2];
    const char *guide; /* the name of a line at `level`, which the frame then takes in; or null */
    double level;
} mis_figure_axis;

/* Each with the columns that it takes. */
typedef enum {
    MIS_MARK_LINE,     /* x y */
    MIS_MARK_GUIDE,    /* x y: a line that has no part in choosing the frame */
    MIS_MARK_CURVE,    /* x y: a line with some markers on it */
    MIS_MARK_POINT,    /* x y */
    MIS_MARK_DASH,     /* x y: a short level stroke */
    MIS_MARK_ESTIMATE, /* x y low high: a point with an error bar */
    MIS_MARK_SEGMENT,  /* x y x y */
    MIS_MARK_BOX,      /* x x y y */
    MIS_MARK_CELL,     /* x x y y colour */
    MIS_MARK_TEXT,     /* x y text: just above the point */
    MIS_MARK_COUNT
} mis_plot_mark;

typedef struct {
    uint32_t colour; /* 0xRRGGBB; a fourth byte in front makes it transparent */
    int32_t marker;  /* gnuplot's point type */
    int32_t dashes;  /* gnuplot's dash type */
    double weight;   /* scales its lines and markers */
} mis_look;

typedef struct {
    mis_plot_mark mark;
    const char *columns; /* separated by spaces */
    const char *title;   /* in the key, or null */
    const char *series;  /* the one that it draws; null for all that no layer names */
    mis_look look;       /* with no weight, each series has its own, but for any marker here */

} mis_plot_layer;

typedef struct {
    const char *kind;  /* one of MIS_FIGURE_KINDS */
    const char *name;  /* the stem of its files; any text */
    const char *title; /* may be null */
    const char *caption;
    double width; /* in inches; 0 for the usual size */
    double height;
    double font_size; /* in points; likewise */
    bool keyed;       /* the key lists the series */
    mis_figure_axis axes[MIS_FIGURE_AXES];
    mis_plot_layer layers[MIS_FIGURE_LAYERS];
    size_t layer_count;
    mis_rows data;
} mis_figure;

#define MIS_FIGURE_KINDS                                                                           \
    "ratios map variances costs densities running cells agreement margins witness error paths "    \
    "subsets "                                                                                     \
    "measure biases objective"

/* Later layers lie on top. */
void mis_figure_layer(mis_figure *figure, mis_plot_layer layer);

/* Adds a row of numbers, and leaves its other cells missing. */
#define MIS_FIGURE_ROW(figure, series, ...)                                                        \
    mis_figure_row(figure, series, (const double[]){__VA_ARGS__},                                  \
                   sizeof((const double[]){__VA_ARGS__}) / sizeof(double))
void mis_figure_row(mis_figure *figure, const char *series, const double *values, size_t count);

/* Adds the three cells of an estimate whose bar is two standard errors each way: those of its
 * logarithm, if the quantity is `positive` by nature. */
void mis_figure_estimate(mis_figure *figure, mis_cell value, mis_number std_error, bool positive);

/* A scheme has the same look in every figure. Other series take theirs from their place, and
 * are grey if that is SIZE_MAX. */
mis_look mis_look_of(const char *series, size_t place);

/* What a figure comes to. */
typedef struct {
    mis_buffer script;
    mis_buffer data;
    const char *alternative; /* what it shows, for a reader who cannot see it */
    const char *caveats;     /* sentences on what the frame cuts off or sets apart, or "" */
} mis_drawing;

/* The script draws STEM.dat, and with `latex` can also leave its text to LaTeX. False if there are
 * no values, or none that gnuplot's arithmetic can take. */
bool mis_figure_draw(mis_arena *arena, const mis_figure *figure, const char *stem, bool latex,
                     mis_drawing *drawing);

#endif
