/* The mean and the variance of the sum of a block's terms, as symbols. They hold with gaps too: a
 * term whose denominator is zero cannot be drawn. */
#ifndef MIS_ORACLE_CERTIFIED_VARIANCE_SCHEMES_H
#define MIS_ORACLE_CERTIFIED_VARIANCE_SCHEMES_H

#include "oracle/certified/reading/case.h"
#include "oracle/certified/variance/counts.h"

/* mixtures.c: a scheme whose denominators are mixtures of the proposals. */
mis_total mis_total_of_mixtures(mis_translator *translator, const mis_exact_case *read,
                                const mis_scheme_descriptor *scheme);

/* weighted.c: a scheme with a formula for its weighting or its denominator. */
mis_total mis_total_of_formula(mis_translator *translator, const mis_exact_case *read,
                               const mis_scheme_descriptor *scheme);

#endif
