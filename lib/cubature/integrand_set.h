/* The functions that a survey tabulates: the problem's own, or stand-ins in fewer dimensions. */
#ifndef MIS_CUBATURE_INTEGRAND_SET_H
#define MIS_CUBATURE_INTEGRAND_SET_H

#include "cubature/treecode/sum.h"

enum {
    MIS_TABLE_AXES = 3,     /* the most that a mesh can have */
    MIS_SAMPLED_AXES = 12,  /* that a table of sampled points can */
    MIS_MAX_PLACE_AXES = 20 /* and that a sum can */
};

/* An answer about convergence or coverage. Here and in a table, `evidence` is null if the basis is
 * `estimated`. Otherwise the basis is `heuristic`, and it says why, as base/basis.h asks. Z and I
 * carry their own basis. */
typedef struct {
    mis_truth truth;
    const char *reason; /* unless the truth is MIS_YES */
    const char *evidence;
} mis_finding;

/* Both must hold: a no outranks an unknown, and the first of equals gives the reason, unless only
 * the second is a no by a rule. A yes rests on the evidence of either. */
mis_finding mis_finding_both(mis_finding first, mis_finding second);

/* Proposals with the same density form one group, numbered by first appearance. */
typedef struct {
    size_t count;
    const size_t *sizes;
    const size_t *group_of; /* for each of the N proposals */
    const mis_density *const *densities;
} mis_groups;

/* u = target * (g - centre) / exp(log_z) */
typedef struct {
    size_t dimension;
    const mis_density *target; /* null stands for 1, and so does a null g */
    const mis_density *g;
    mis_number centre;
    double log_z;
    mis_groups groups;
    size_t proposal_count;
    const mis_treecode *treecode; /* null, or that of the groups, with their mean */
    const mis_power_sum *psi;
    bool sampled;         /* its tables are, even in few dimensions */
    bool keeps_points;    /* its tables hold x, even beside the densities */
    const bool *whole;    /* null, or for each axis whether it is summed over; some axis then is */
    const char *legend;   /* null, or what a message that names a place must add */
    const char *variable; /* what messages call a lone axis; null for x */
} mis_integrand_set;

/* Where the set stands in a list of limits by dimension. A sum is as exact as a line's integral. */
static inline size_t mis_integrand_set_grade(const mis_integrand_set *set)
{
    return set->whole != NULL ? 0 : set->dimension - 1;
}

/* Some of the groups, whose densities are summed. */
typedef struct {
    size_t count;
    const size_t *groups;
} mis_mixture_of;

/* The greatest and the most negative values of the target that were seen, as logarithms. */
typedef struct {
    double positive;
    double negative;
    double place[MIS_MAX_PLACE_AXES];
} mis_extremes;

/* log |u| and its sign at up to MIS_BATCH points. It fails where u is undefined. */
mis_status mis_integrand_set_u(const mis_integrand_set *set, const mis_points *points,
                               double *log_u, int8_t *sign, mis_extremes *extremes,
                               mis_error *error);

/* The failure for a point at which the target, or else the rest of u, has no value. */
mis_status mis_integrand_set_fail_undefined(const mis_integrand_set *set, bool in_target,
                                            const double *x, mis_error *error);

/* Fails if the target was negative by more than rounding. */
mis_status mis_integrand_set_check_sign(const mis_integrand_set *set, const mis_extremes *extremes,
                                        mis_error *error);

/* Words for messages, such as "proposal 2", "the mixture of proposals 1, 3" or "x = (1, 2)". */
const char *mis_mixture_name(mis_arena *arena, const mis_integrand_set *set,
                             mis_mixture_of mixture);
const char *mis_place_name(mis_arena *arena, size_t dimension, const double *x);

/* One value of a function. */
mis_number mis_function_value(const mis_density *function, const double *x);

#endif
