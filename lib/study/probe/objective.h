/* A claim as something to minimise. The score is the logarithm of the side that should be the
 * larger over the other side, so a negative score is against the claim. It is taken with every
 * quantity moved in the claim's favour by its rounding error, so noise never looks like a find. */
#ifndef MIS_STUDY_PROBE_OBJECTIVE_H
#define MIS_STUDY_PROBE_OBJECTIVE_H

#include "formula/claim.h"
#include "formula/limits.h"
#include "study/probe/scheme.h"

enum {
    MIS_PROBE_MAX_QUANTITIES = MIS_CLAIM_QUANTITIES
};

/* The score of a point at which the claim has no value. */
#define MIS_PROBE_WORST_SCORE 500.0

/* At this score the ratio is past 1e-9 or 1e9, and a search need go no further. */
#define MIS_PROBE_UNBOUNDED_SCORE (-20.75)

typedef enum {
    MIS_PROBE_VARIANCE, /* or a mean squared error */
    MIS_PROBE_BIAS,
    MIS_PROBE_INTEGRAL,
    MIS_PROBE_CONSTANT /* N, a cost, or Z, which is 1 for an integrand */
} mis_probe_quantity_kind;

typedef struct {
    mis_probe_quantity_kind kind;
    mis_probe_scheme scheme; /* of a variance or a bias */
    double constant;
} mis_probe_quantity;

/* Two sums of variances, with weights that are not negative. */
typedef struct {
    double left[MIS_PROBE_MAX_QUANTITIES];
    double right[MIS_PROBE_MAX_QUANTITIES];
} mis_probe_weights;

typedef struct {
    const mis_claim *claim;
    size_t count;
    mis_probe_quantity quantities[MIS_PROBE_MAX_QUANTITIES];
    bool linear;               /* the claim compares two such sums ... */
    mis_probe_weights weights; /* ... which are these, once negative terms have changed sides */
    bool scale_free;           /* the size of the integrand does not matter */
    bool odd;                  /* its sign may matter */
    bool one_signed;           /* the sides have the same sign, so their ratio can steer */
} mis_probe_objective;

/* The quantities of a point, in the claim's order, and bounds on their rounding errors. */
typedef struct {
    double values[MIS_PROBE_MAX_QUANTITIES];
    double noise[MIS_PROBE_MAX_QUANTITIES];
} mis_probe_quantities;

/* The structure of the claim is found by trying it on made-up values. */
mis_status mis_probe_objective_init(mis_arena *arena, const mis_claim *claim,
                                    const mis_probe_space *space, mis_probe_objective *objective,
                                    mis_error *error);

/* Fails if a probe of the space would refuse the claim at its first N. */
mis_status mis_probe_objective_try(mis_study *study, const mis_claim *claim,
                                   const mis_probe_space *space, mis_error *error);

double mis_probe_objective_score(const mis_probe_objective *objective,
                                 const mis_probe_quantities *reading, int32_t direction);

/* The linear claim that is tangent at the reading. False if one of its sides has no variance. */
bool mis_probe_objective_tangent(const mis_probe_objective *objective,
                                 const mis_probe_quantities *reading, mis_probe_weights *weights);

#endif
