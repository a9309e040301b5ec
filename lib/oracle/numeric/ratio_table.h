/* A table as the schemes see it: everything relative to psi, and u in units of about the integral
 * of |u|, so that no logarithm is large without need. It finds the terms of any weighing. */
#ifndef MIS_ORACLE_NUMERIC_RATIO_TABLE_H
#define MIS_ORACLE_NUMERIC_RATIO_TABLE_H

#include "oracle/weights/divisors.h"

enum {
    MIS_RATIO_TABLE_PADDING = 8 /* zeros that follow the shares, so that a loop may overshoot */
};

typedef struct {
    /* Nodes are left out where every proposal has less mass than this. 0 keeps all that have any.
     */
    double negligible;

    /* For `optimal`, one a proposal: u becomes u - sum b_k (q_k - psi). Otherwise null. */
    const mis_number *coefficients;

    uint32_t power; /* the highest power of a term that is summed, or 0 if that is not said */

    bool bounded;  /* a large term counts for no more than its node's mass, as in a ratio of sums */
    bool streamed; /* the ratios are not held, even if there is room */
} mis_ratio_table_options;

typedef struct {
    mis_log_densities densities; /* private */
    mis_arena arena;
    const mis_table *table;
    const mis_design *design;
    size_t node_count;
    size_t *nodes;   /* their places in the table */
    double left_out; /* bounds any proposal's mass on the other nodes */
    double log_unit;
    double noise;     /* the relative rounding error of a term */
    double floor;     /* the table's, for this design */
    double unseen;    /* what the nodes may miss of a variance, as a share of the second moment */
    double cancelled; /* the size of what cancels in a term, and adds to its rounding error */

    mis_number variance_error; /* of the last sum over a block, from cancellation in a tree code */
    mis_number fourth_error;

    double *log_mass; /* weight * psi */
    double *log_f;    /* |u|/psi, in the unit */
    double *sign;

    /* Of the last weighing: the mass of what is drawn, and |term| in the unit. */
    double *log_drawn;
    double *log_term;

    mis_error fault; /* its status is MIS_OK until a scheme's formula has had no proper value */

    /* The rest is private. Each r = q/psi is held, with its logarithm, if there is room. */
    double least_log_r; /* a positive ratio is raised to this */
    double *log_r;
    double *r;
    double *table_row;
    double *row;
    double *log_phi; /* relative to psi */
    double *inverse_phi;
    size_t *faint; /* nodes at which phi/psi is too small for a double */
    size_t faint_count;
    bool drawn_alone;
    mis_divisors *divisors; /* null but for a scheme with a formula */
    mis_points points;
    double *shares;
} mis_ratio_table;

/* The design must outlive the ratio table, which must stay where it is. Clear the ratio table even
 * if this fails. */
mis_status mis_ratio_table_create(const mis_table *table, const mis_design *design,
                                  const mis_ratio_table_options *options, mis_ratio_table *ratios,
                                  mis_error *error);
void mis_ratio_table_clear(mis_ratio_table *ratios);

/* log(q/psi) of a group at every node, valid until the next call on the ratio table. */
const double *mis_ratio_table_row(mis_ratio_table *ratios, size_t group);

/* Fills log_drawn and log_term. Where nothing is drawn, the term is 0. */
void mis_ratio_table_weigh(mis_ratio_table *ratios, const mis_weighing *weighing);

/* A drawn group's density over that of all that is drawn, valid until the next call. */
const double *mis_ratio_table_shares(mis_ratio_table *ratios, size_t group);

/* Roughly the arithmetic operations that a walk takes on a table, at a nanosecond or so each. */
double mis_ratio_table_work(const mis_design *design, const mis_walk_size *size, size_t node_count);

#endif
