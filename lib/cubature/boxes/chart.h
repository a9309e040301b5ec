/* The part of a box between its level sets, as an iterated integral (Saye 2015, "High-order
 * quadrature methods for implicitly defined surfaces and volumes in hyperrectangles").
 *
 * The axes are put in an order in which each level set is a graph along the innermost axis that it
 * depends on. Its heights then bound that axis. Where two such bounds meet, the integral over that
 * axis has a kink, so those places cut the next axis out. */
#ifndef MIS_CUBATURE_BOXES_CHART_H
#define MIS_CUBATURE_BOXES_CHART_H

#include "cubature/boxes/box.h"

enum {
    MIS_LAYER_SURFACES = 28
};

typedef enum {
    MIS_SURFACE_FACE,    /* the axis has `value` */
    MIS_SURFACE_LEVEL,   /* the level of side `parameter` has `value` */
    MIS_SURFACE_MEETING, /* surfaces `first` and `second` of the next layer in have one height */
} mis_surface_kind;

typedef struct {
    mis_surface_kind kind;
    size_t parameter;
    double value;
    size_t first;
    size_t second;
    int8_t direction; /* 1 or -1 as its equation rises or falls along the axis; 0 if it is flat */
    int8_t bound;     /* -1 for a lower bound of the axis, 1 for an upper one, and 0 for a cut */
} mis_surface;

/* One axis of the iterated integral. Its rule is laid along the side `lead`: that of the axis, or
 * of a level in which the box is far thinner, whose values doubles could not tell from the axis. */
typedef struct {
    size_t axis;
    size_t lead;
    int8_t direction; /* of the lead coordinate, along the axis */
    size_t count;
    mis_surface surfaces[MIS_LAYER_SURFACES];
} mis_layer;

typedef struct {
    const mis_box *box;
    mis_interval axes[MIS_BOX_AXES];
    mis_layer layers[MIS_BOX_AXES]; /* the outermost first */
} mis_chart;

/* The box must have been enclosed, and must outlive the chart. False if no order of the axes
 * serves.
 */
bool mis_chart_make(const mis_box *box, mis_chart *chart);

/* Where a surface of a layer lies on its axis, given the coordinates of the layers outside it. A
 * meeting that is flat along the axis has no height, and gives the residual of its equation. */
double mis_chart_height(const mis_chart *chart, size_t layer, size_t surface, const double *x);

#endif
