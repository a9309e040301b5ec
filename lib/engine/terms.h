/* From a batch's logarithms to its terms and estimates, for each estimator. */
#ifndef MIS_ENGINE_TERMS_H
#define MIS_ENGINE_TERMS_H

#include "engine/engine.h"

/* A term is sign * exp(log_weight + log_g)/normaliser + control * control_unit. */
typedef struct {
    size_t replicate_count;
    size_t term_count;
    double *log_weights;
    double *log_g; /* null where the weight is all there is */
    int8_t *sign;
    double *control; /* null but for `optimal` */
    mis_number control_unit;
    double *terms;
    double *estimates;
    double *scratch; /* for the self-normalised estimator: two entries a replicate */
} mis_batch_terms;

/* Fills in the terms and the estimates, and returns their unit. A zero `unit` asks for a choice. */
mis_number mis_batch_terms_finish(mis_batch_terms *batch, mis_estimator estimator,
                                  mis_number normaliser, mis_number unit);

#endif
