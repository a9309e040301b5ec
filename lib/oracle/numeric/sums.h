/* The law of the sum of f(term) over a block, by walking the patterns on a ratio table. */
#ifndef MIS_ORACLE_NUMERIC_SUMS_H
#define MIS_ORACLE_NUMERIC_SUMS_H

#include "oracle/numeric/law.h"
#include "oracle/numeric/ratio_table.h"
#include "oracle/numeric/refine.h"
#include "oracle/oracle.h"

typedef struct {
    mis_transform transform;
    uint32_t order; /* 2 or 4 */
    bool separately;
    bool by_treecode; /* where mis_treecode_suits allows it */
} mis_sum_options;

enum {
    MIS_READ_VARIANCE,
    MIS_READ_MEAN,
    MIS_READ_FOURTH
};

/* Reads the moments, in the order above, off a table. They are those of the mean of f(term) over
 * `blocks` blocks. */
typedef struct {
    mis_functional base;
    mis_ratio_table_options options;
    mis_sum_options sum;
    size_t blocks;
} mis_moment_functional;

mis_functional_reader mis_moment_functional_read;

/* The law of the sum over one block, in the ratio table's unit unless f is bounded. The caller has
 * checked that the walk is within reach. */
mis_status mis_ratio_table_sum(mis_ratio_table *ratios, const mis_sum_options *options,
                               mis_sum_law *law, mis_error *error);

#endif
