/* Whether a scheme with a formula is unbiased, whether its moments are finite, and which tables
 * serve it. */
#ifndef MIS_ORACLE_WEIGHTS_FINITENESS_H
#define MIS_ORACLE_WEIGHTS_FINITENESS_H

#include "oracle/patterns/design.h"

/* Null without memory. */
mis_weight_analysis *mis_weight_analysis_create(mis_arena *arena, const mis_allocation *allocation);

/* For a design of the kind MIS_DESIGN_FORMULA: whether the mean of |term|^power is finite. For the
 * power 0, whether the weights are known to sum to 1 wherever the survey's u is not zero. */
mis_status mis_weights_require(mis_survey *survey, const mis_design *design, uint32_t power,
                               mis_finding *finding, mis_error *error);

/* Whether such a design misses just what N3 does, and its terms are of the size of N3's. */
bool mis_weights_are_like_balance(const mis_design *design);

/* mis_survey_table, for any design. Its mesh knows the jumps and the tails of a formula. */
mis_status mis_design_table(mis_survey *survey, const mis_design *design, mis_table_request request,
                            const mis_table **table, const char **reason, mis_error *error);

/* Likewise mis_survey_is_sampled: a formula may keep a problem from being reduced, and its tables
 * are sampled where no mesh can follow it. */
mis_status mis_design_is_sampled(mis_survey *survey, const mis_design *design, bool *sampled,
                                 mis_error *error);

#endif
