/* Adaptive cubature in two and three dimensions that misses no mass.
 *
 * The domain is cut into boxes. On each, enclosures either bound an integrand's mass so low that it
 * needs no nodes, or show that it is smooth, so that Gauss rules see all of it. Whatever has the
 * largest error is cut next: a box with a high bound, or a patch whose rule is too coarse. */
#ifndef MIS_CUBATURE_BOXES_CUBATURE_H
#define MIS_CUBATURE_BOXES_CUBATURE_H

#include "cubature/monitor.h"

typedef struct mis_cubature mis_cubature;

/* The set and the integrands must outlive it. The result is null in one dimension, and for a
 * set that has no enclosures. */
mis_status mis_cubature_create(const mis_integrand_set *set,
                               const mis_monitored_integrand *integrands, size_t count,
                               mis_cubature **result, mis_error *error);
void mis_cubature_free(mis_cubature *cubature);

/* Each integral must converge. A missed tolerance is no failure, so read the errors. It fails if u
 * is undefined somewhere, or the target negative.
 *
 * With a remainder, no box gets nodes for the proposals' sake alone. Their masses are then known to
 * be 1, and a table ends in a node of weight 1 at which u is zero. */
mis_status mis_cubature_adapt(mis_cubature *cubature, double tolerance, bool has_remainder,
                              mis_error *error);

/* Holds each patch's rule against one of another order, and adapts further where they disagree. */
mis_status mis_cubature_confirm(mis_cubature *cubature, mis_error *error);

/* The integral's `log_stuck` holds the other two, which are shares of its mass. */
typedef struct {
    mis_integral integral;
    double left_out; /* a bound on what the nodes cannot see */
    double rounding;
} mis_cubature_result;

mis_cubature_result mis_cubature_integral(const mis_cubature *cubature, size_t integrand);

/* Null, or what the integrals rest on beside enclosures. */
const char *mis_cubature_evidence(const mis_cubature *cubature);

/* The nodes, with the values of u and of each group's density there. The arrays are in an arena. */
typedef struct {
    size_t count;
    double *log_weight;
    double *log_u;
    int8_t *sign_u;
    double *rows;      /* log q by group, unless they are more than `most_values` */
    mis_points points; /* and in that case x, rounded */
} mis_cubature_nodes;

/* Level 0 has the least orders that meet the tolerance, for the integrals that do. MIS_LIMIT if
 * there are too many nodes. */
mis_status mis_cubature_tabulate(mis_cubature *cubature, uint32_t level, size_t most_values,
                                 mis_arena *arena, mis_cubature_nodes *nodes, mis_error *error);

#endif
