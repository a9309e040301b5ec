/* What the families of one variable share. */
#ifndef MIS_DENSITY_SCALAR_H
#define MIS_DENSITY_SCALAR_H

#include "base/vector.h"
#include "density/families/families.h"

#include <math.h>

/* Under a power law with an exponent below this, samples leave the range of a double. */
#define MIS_HEAVY_EXPONENT 0.25

#define MIS_LOG_SQRT_2PI 0.918938533204672741780329736406

typedef struct {
    mis_density base;
    double location;
    double scale;
    double shape;
    double second_shape;
    double log_constant;
    double mode; /* less the location: the density is monotone on each side of it */
} mis_scalar;

static inline const mis_scalar *mis_scalar_of(const mis_density *density)
{
    return (const mis_scalar *)density;
}

/* Copies the model, which gives the operations, the numbers, and whether its shape calls for
 * anchors, and fills in the rest. */
mis_status mis_scalar_create(mis_arena *arena, const mis_family *family, const mis_scalar *model,
                             const mis_density **density, mis_error *error);

/* The same for a family with a definition, which also keeps the arguments. */
mis_status mis_scalar_define(mis_arena *arena, const mis_family *family,
                             const mis_argument *arguments, const mis_scalar *model,
                             const mis_density **density, mis_error *error);

/* Turns the standard variates in points->x into location + scale * x. */
void mis_scalar_shift(const mis_scalar *scalar, mis_points *points);

/* Sets the points to location + scale * exp(log_z), with the signs of `signs` if that is not null.
 */
void mis_scalar_place(const mis_scalar *scalar, const double *log_z, const double *signs,
                      mis_points *points);

/* Standard exponential variates. */
void mis_scalar_exponentials(mis_random *random, size_t count, double *result);

/* As operations: the support from the location upwards, and one peak at the location. */
mis_interval mis_scalar_half_line(const mis_density *density, size_t axis);
void mis_scalar_peak(const mis_density *density, size_t axis, mis_landmarks *landmarks);

/* As an operation: the values at the ends of the range, and at the mode. */
mis_interval mis_scalar_bounds(const mis_density *density, const mis_interval *box);

/* The asymptote of exp(-|z|^power), where z = (x - location) / scale. */
mis_asymptote mis_scalar_decay(double location, double scale, double power, mis_approach end);

#endif
