/* An integrand set's functions as programs in the coordinates of its boxes. */
#ifndef MIS_CUBATURE_BOXES_COMPILED_H
#define MIS_CUBATURE_BOXES_COMPILED_H

#include "cubature/boxes/frame.h"
#include "cubature/monitor.h"

/* The outputs that both programs begin with. u is not yet divided by Z. */
enum {
    MIS_OUTPUT_TARGET,
    MIS_OUTPUT_U,
    MIS_OUTPUT_GROUPS /* a density for each group, or 0 for one that no integrand needs */
};

/* The quotients |u_a|^power / q_b^(power - 1) of the terms of u and of a proposal, each in its
 * normal form. What cancels between the two has then gone, which no enclosure of each alone could
 * see. Quotient (a, b) is output first + a * count + b. For the power 1 there is one q_b, which
 * is 1. */
typedef struct {
    size_t count; /* 0 if there are none */
    size_t first;
    bool whole;    /* the one q_b is the whole proposal, without its conditions */
    bool complete; /* the q_b add up to it */
} mis_quotients;

typedef struct {
    const mis_integrand_set *set;
    mis_frame frame;
    const mis_monitored_integrand *integrands;
    size_t integrand_count;
    const mis_program *values;
    const mis_program *bounds; /* with the quotients */
    size_t term_count;         /* of u */
    bool has_max; /* they keep it whole, which bounds better than its pieces but hides its kink */
    mis_quotients u_terms;
    mis_quotients *quotients[2]; /* by group: for the power 2, and for the higher one */
} mis_compiled_set;

/* The integrands may have one power above 2. MIS_UNSUPPORTED if a function is a callback, or is too
 * large to be written out. */
mis_status mis_integrand_set_compile(mis_arena *arena, const mis_integrand_set *set,
                                     const mis_frame *frame,
                                     const mis_monitored_integrand *integrands,
                                     size_t integrand_count, mis_compiled_set *compiled,
                                     mis_error *error);

#endif
