/* A hat is an upper bound on a function that is easy to draw from, for rejection sampling. On one
 * box it is the exponential of a linear function of the parameters that lead the box's chart, taken
 * from the function's Taylor model. So it follows poles, tails and thin ridges as the box does. */
#ifndef MIS_CUBATURE_BOXES_HAT_H
#define MIS_CUBATURE_BOXES_HAT_H

#include "cubature/boxes/box.h"

/* The parameter t of side `lead` sets one axis. The hat falls away from one end of its range. */
typedef struct {
    uint8_t axis;
    uint8_t lead;
    int8_t direction; /* of the lead's coordinate, along the axis */
    double start;
    double step; /* to the other end */
    double fall; /* of the hat's logarithm over that step */
} mis_hat_layer;

typedef struct {
    mis_box box;
    mis_hat_layer layers[MIS_BOX_AXES]; /* the outermost first */
    double log_top;                     /* of the hat, at the start of every layer */
    double log_mass;
    double
        log_lost; /* a bound on the mass that is left out because doubles cannot hold its points */
} mis_hat;

/* For the first output of the enclosure's program. `offsets` are the sizes of what will be added to
 * each coordinate before it is rounded. False if the box is empty, or the function zero on it. */
bool mis_hat_make(const mis_box *box, mis_box_enclosure *enclosure, const double *offsets,
                  mis_hat *hat);

/* Turns a uniform variate for each axis into a point z, and gives the logarithm of the hat there.
 * That is infinite if the point lies outside the box. */
double mis_hat_place(const mis_hat *hat, const double *uniforms, double *z);

#endif
