/* Directions. The unit sphere is charted by the height z = x3 and the azimuth phi:
 *
 *     x1 = sqrt(1 - z^2) cos(phi),  x2 = sqrt(1 - z^2) sin(phi),  -pi <= phi <= pi
 *
 * The chart keeps areas (Archimedes), so a density per solid angle is a density in (z, phi), and a
 * problem on the sphere is an ordinary one on a rectangle. */
#ifndef MIS_FORMULA_SPHERE_H
#define MIS_FORMULA_SPHERE_H

#include "formula/algebra/expression.h"

enum {
    MIS_SPHERE_AXES = 2,
    MIS_SPHERE_COORDINATES = 3
};

/* What a message must say of a place or an axis of the chart. */
#define MIS_SPHERE_LEGEND " (here x1 stands for the height x3, and x2 for the azimuth)"

/* A function of x1, x2 and x3 as one of z and phi. */
const mis_expression *mis_sphere_restrict(mis_builder *builder, const mis_expression *function);

void mis_sphere_direction(const double *chart, double *direction);

/* The vector is scaled to length 1 first. */
void mis_sphere_chart(const double *direction, double *chart);

#endif
