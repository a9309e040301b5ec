/* A scheme that a probe's claim names. One with a formula is bound to a stand-in: a problem that
 * has the same number of proposals as those that are searched. */
#ifndef MIS_STUDY_PROBE_SCHEME_H
#define MIS_STUDY_PROBE_SCHEME_H

#include "oracle/weights/divisors.h"
#include "study/probe/space.h"

typedef struct {
    const mis_scheme_descriptor *descriptor; /* of the built-in scheme that it restates, if any */
    const mis_design *design;                /* null unless that has a formula */
    bool poolable;  /* a heuristic that draws each once, and knows of no technique by its number */
    bool with_bias; /* the quantity is the mean squared error */

    /* A workspace, for a formula that is not poolable. */
    mis_divisors *divisors;
    double *laws;
} mis_probe_scheme;

/* Sets space->schemes_text from the study's --schemes, and says whether stand-ins are needed. */
bool mis_probe_schemes_read(mis_study *study, const mis_claim *claim, mis_probe_space *space);

/* Close it even after a failure. */
mis_status mis_probe_stand_in_open(const mis_probe_space *space, size_t proposal_count,
                                   mis_open_case *open, mis_error *error);

mis_status mis_probe_scheme_create(mis_arena *arena, const mis_probe_space *space, const char *name,
                                   mis_probe_scheme *scheme, mis_error *error);

/* The scheme's cost where no two proposals are the same. */
mis_status mis_probe_scheme_cost(const mis_probe_space *space, const char *name, double *cost,
                                 mis_error *error);

#endif
