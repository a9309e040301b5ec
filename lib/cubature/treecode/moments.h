/* The moments of a term under each proposal in turn, by the transpose of the tree's sums. */
#ifndef MIS_CUBATURE_TREECODE_MOMENTS_H
#define MIS_CUBATURE_TREECODE_MOMENTS_H

#include "cubature/treecode/tree.h"

enum {
    MIS_TREECODE_TOP_ORDER = 4
};

/* A term t on a rule's nodes, which are in rising order. */
typedef struct {
    mis_points points;
    const double *log_weight;
    const double *log_psi;    /* the mean of the proposals */
    const mis_number *values; /* null at order 0 */
    double own_power;         /* t is the value times the proposal's own q to this power */
    uint32_t order;           /* of the highest moment that is wanted: 0, 2 or 4 */
} mis_term_table;

typedef struct {
    double mass; /* of the proposal, on the nodes */
    mis_number mean;
    mis_number central[MIS_TREECODE_TOP_ORDER + 1]; /* by order, from 2 */
    mis_number error[MIS_TREECODE_TOP_ORDER + 1];   /* of the even ones, from cancellation */
} mis_term_moments;

/* Fills one for each proposal. */
mis_status mis_treecode_moments(const mis_treecode *tree, const mis_term_table *term,
                                mis_term_moments *moments, mis_error *error);

#endif
