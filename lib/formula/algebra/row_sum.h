/* A sum over the rows of a table, as a function of a few arguments:
 *
 *     S(a_1, ..., a_m) = sum over rows r of  w_r body(a_1, ..., a_m, c_1r, c_2r, ...)
 *
 * The body is an ordinary expression, whose first m axes are the arguments and whose other axes are
 * the columns. So whatever works on expressions works on one row, and each needs only a loop. In a
 * node MIS_OP_ROW_SUM the arguments are functions of x, and x reaches the sum through them alone.
 */
#ifndef MIS_FORMULA_ALGEBRA_ROW_SUM_H
#define MIS_FORMULA_ALGEBRA_ROW_SUM_H

#include "formula/program/program.h"

enum {
    MIS_ROW_CLUSTERS = 40,
    MIS_ROW_AXES = 64,       /* arguments and columns together */
    MIS_ROW_OPERATIONS = 400 /* distinct ones, in a body */
};

/* Rows that are alike. On a wide box one enclosure, with intervals for the cells, serves them all.
 */
typedef struct {
    const mis_interval *ranges; /* of each column */
    double weight;
    size_t member; /* one of its rows */
} mis_row_cluster;

/* It is immutable. Its body holds no other sum over rows. */
struct mis_row_sum {
    size_t argument_count;
    size_t column_count;
    size_t row_count;
    const double *const *columns;
    const mis_interval *ranges; /* of each column */
    const double *weights;      /* how many rows of the table each stands for */
    double scale;               /* the largest of the cells' sizes and their inverses */
    size_t cluster_count;       /* 0 for a short table */
    const mis_row_cluster *clusters;
    const mis_expression *body;
    const mis_program *program; /* of the body, whose value is a plain double */
    uint64_t key;
};

#endif
