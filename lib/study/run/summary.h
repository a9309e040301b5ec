/* Sums over some replicates, which merge without loss and hold values beyond a double's range. */
#ifndef MIS_STUDY_RUN_SUMMARY_H
#define MIS_STUDY_RUN_SUMMARY_H

#include "base/buffer.h"
#include "engine/engine.h"

/* {0} is empty. */
typedef struct {
    uint64_t count; /* of the estimates that are defined */
    double log_unit;
    double origin;  /* an estimate, so that the mean of the rest about it keeps its small digits */
    double offset;  /* the mean less the origin */
    double squares; /* about the mean */
} mis_spread;

/* Of estimates first ... end - 1. */
mis_spread mis_spread_of(const mis_draws *draws, size_t first, size_t end);
void mis_spread_merge(mis_spread *total, const mis_spread *part);

/* Merges the next spread of a record. */
void mis_spread_read(mis_spread *total, mis_reader *record);

mis_number mis_spread_mean(const mis_spread *spread);

/* For a count of 2 or more. */
mis_number mis_spread_variance(const mis_spread *spread);
mis_number mis_spread_mse(const mis_spread *spread, mis_number truth);

/* The sums of the weights and of their squares, in units of the largest. {0} is empty. */
typedef struct {
    double log_largest;
    double sum;
    double squares;
} mis_weight_sums;

mis_weight_sums mis_weight_sums_of(size_t count, const double *log_weights);
void mis_weight_sums_merge(mis_weight_sums *total, const mis_weight_sums *part);

#endif
