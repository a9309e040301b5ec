/* The joint Laplace transform of the self-normalised estimator's two sums, on a table.
 *
 * With each sample's weight w and its deviation h = g - c from some centre, the estimate is
 * c + A/B, where A = sum w h and B = sum w over all the blocks. This gives
 *
 *     M_k(t) = E[(tA)^k exp(-tB)] / k!
 *
 * on a run of equally spaced values of log t. For independent parts the M_k multiply as the
 * coefficients of power series do, and for alternatives they average, so the walk over the index
 * patterns finds them for every scheme. */
#ifndef MIS_ORACLE_SELF_NORMALISED_TRANSFORM_H
#define MIS_ORACLE_SELF_NORMALISED_TRANSFORM_H

#include "oracle/numeric/ratio_table.h"

enum {
    MIS_RATIO_MOST_ORDER = 4,
    MIS_RATIO_MOST_POINTS = 192
};

/* The spacing of log t. The trapezoid rule then errs by about exp(-pi^2/spacing) times a power of
 * 1/spacing, which is 4e-15 for the second moment and 5e-13 for the fourth. */
#define MIS_RATIO_STEP 0.25

/* A node is left out if its probability, times its deviation to the order, is below this. */
#define MIS_RATIO_NEGLIGIBLE 1e-40

typedef struct {
    double empty;                            /* P(B = 0) */
    double filled;                           /* P(B > 0), which keeps its digits when it is small */
    double deficit[MIS_RATIO_MOST_POINTS];   /* 1 - M_0, likewise */
    double remaining[MIS_RATIO_MOST_POINTS]; /* E[exp(-tB); B > 0] */
    double series[MIS_RATIO_MOST_ORDER + 1][MIS_RATIO_MOST_POINTS];
    bool mixed; /* it has taken an alternative */
} mis_ratio_law;

/* The values log t = (first + j) MIS_RATIO_STEP, for j below the count. */
typedef struct {
    int64_t first;
    size_t count;

    /* What the walk found of the nodes that can be drawn. A weight is alive unless exp(-tw) is
     * negligible at the first t. */
    double log_largest_alive;
    double log_reach; /* the largest |h| min(1, tw), at the first t */
    double log_largest_deviation;
} mis_ratio_run;

typedef struct mis_ratio_transform mis_ratio_transform;

/* The ratio table's terms are the weights, and `deviations` has h at each of its nodes. Both must
 * outlive the result, which lies in the arena and is null if that fails. */
mis_ratio_transform *mis_ratio_transform_create(mis_arena *arena, mis_ratio_table *weights,
                                                const double *deviations, uint32_t order);

/* The law is valid until the next call. */
mis_status mis_ratio_transform_evaluate(mis_ratio_transform *transform, mis_ratio_run *run,
                                        const mis_ratio_law **law, mis_error *error);

/* From now on, a log w that lies d below the threshold is taken to lie s log(1 + d/s) below it.
 * That keeps the order of the weights, and brings a range of 1e13 down to 30 times the scale s. */
void mis_ratio_transform_compress(mis_ratio_transform *transform, double threshold, double scale);

/* Roughly the operations that the calls so far have taken, and that a full run may take. */
double mis_ratio_transform_work(const mis_ratio_transform *transform);
double mis_ratio_run_work(const mis_design *design, size_t node_count);

#endif
