/* Where a proposal sits and how wide it is: what a mover has to know of it. */
#ifndef MIS_ADAPTIVE_LOCATION_SCALE_H
#define MIS_ADAPTIVE_LOCATION_SCALE_H

#include "density/density.h"

/* A normal, a Student t or a product of normals has its own location and Cholesky factor. For any
 * other proposal the shape is opaque, and they come from the quartiles of a fixed sample. */
typedef struct {
    const mis_density *density;
    mis_shape shape;
    bool diagonal; /* whether the factor is */
} mis_location_scale;

/* Equal factors of neighbours are stored once. */
mis_status mis_location_scales_create(mis_arena *arena, size_t count,
                                      const mis_density *const *proposals,
                                      const mis_location_scale **location_scales, mis_error *error);

/* An entry of the covariance or scale matrix. */
double mis_location_scale_entry(const mis_location_scale *location_scale, size_t row,
                                size_t column);

#endif
