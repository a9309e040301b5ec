/* Bounds on the integrands of a compiled set, on the box that was last enclosed. */
#ifndef MIS_CUBATURE_BOXES_BOUND_H
#define MIS_CUBATURE_BOXES_BOUND_H

#include "cubature/boxes/box.h"
#include "cubature/boxes/compiled.h"

/* The logarithms are minus infinity where the integrand is zero. None is divided by Z. */
typedef struct {
    double log_integral; /* of its size */
    double log_rough;    /* of the part of that which is not shown to be smooth */
    double log_least;    /* a lower bound on the integrand times the Jacobian */
    mis_model weighed;   /* of its roughest term, or else of its largest */
} mis_integrand_bound;

/* Of each integrand from `first` to before `end`. */
void mis_integrands_bound(const mis_compiled_set *compiled, const mis_box_enclosure *enclosure,
                          size_t first, size_t end, mis_integrand_bound *bounds);

const mis_model *mis_output_model(const mis_box_enclosure *enclosure, size_t output);

#endif
