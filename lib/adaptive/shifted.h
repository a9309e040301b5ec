/* Any proposal, carried to another place with its shape unchanged. */
#ifndef MIS_ADAPTIVE_SHIFTED_H
#define MIS_ADAPTIVE_SHIFTED_H

#include "adaptive/location_scale.h"

/* q(x - shift), where the shift takes the location_scale's location to this one. */
typedef struct {
    mis_density density;
    const mis_location_scale *location_scale;
    const double *location;
} mis_shifted;

/* Its two arguments must outlive the density. */
mis_shifted mis_shifted_make(const mis_location_scale *location_scale, const double *location);

#endif
